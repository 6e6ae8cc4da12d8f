// The doubts that show only once all rows of a table of edges have been read.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_LATE_DOUBTS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_LATE_DOUBTS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "absl/status/status.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/excerpt.h"

namespace pathlift::formats {

// For a table without a header that gave so many `edges`. Refuses it if its first row may count the
// vertices and edges, as that of a contest's input or a sparse matrix does.
absl::Status CheckLineOfCounts(const Excerpt& table, Ends ends, uint64_t edges, Sink& sink);

// For a table that gave no edge. Refuses it unless it is a list of vertices.
absl::Status CheckListOfVertices(const Excerpt& table);

// Comments that may be edges of a vertex such as "#tag". `tags` are RowScanner's. `width` is that
// of the rows, or 0 if there is none. `numbered` if their labels are numbers.
absl::Status CheckTags(const Source& source, std::span<const std::string_view> tags, size_t width,
                       bool numbered, Sink& sink);

// Rows of a delimited text that may be comments. `starts` are their first cells, with the # or %.
absl::Status CheckMarkedRows(const Excerpt& table, std::span<const std::string_view> starts,
                             const Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_LATE_DOUBTS_H_
