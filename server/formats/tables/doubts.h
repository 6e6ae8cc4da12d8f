// Signs that the rows of a table are not edges at all. Each is refused, or noted where the rows are
// also a plain edge list.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_DOUBTS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_DOUBTS_H_

#include <cstdint>
#include <span>
#include <string_view>

#include "absl/status/status.h"
#include "server/formats/sink.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/layout.h"

namespace pathlift::formats {

// Before anything else: "(1, 2)" or "1: 2 3".
absl::Status CheckPunctuation(const Source& source, Rows rows);

// Before the ends are chosen: edges in columns, prose, and the lines of an unknown format.
absl::Status CheckRowShapes(const Excerpt& table, Sink& sink);

// "Ann Lee chess" is no edge from Ann to Lee.
absl::Status CheckSpacedLabels(const Excerpt& table, const Layout& layout, Sink& sink);

// The rest need the sink to have the whole table.

// Lists of neighbours, a first row that counts the rest, and text without an edge.
absl::Status CheckWhatWasRead(const Excerpt& table, const Layout& layout, uint64_t edges,
                              Sink& sink);

// Comments that may be edges of a vertex such as "#tag". `tags` are RowScanner's.
absl::Status CheckTags(const Source& source, std::span<const std::string_view> tags, size_t width,
                       Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_DOUBTS_H_
