#ifndef PATHLIFT_SERVER_FORMATS_TABLES_LAYOUT_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_LAYOUT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/formats/sink.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/excerpt.h"

namespace pathlift::formats {

// What each column of a table of edges is for. The columns not named here hold data of the edges.
struct Layout {
  std::vector<std::string> header;  // A name for each column, or none.
  Ends ends;
  bool guessed = false;  // Neither the header nor the user named the ends.
  std::optional<size_t> index_column;
  std::optional<size_t> direction_column;  // Gephi's: "Directed" or "Undirected".
};

// Judges from the table and the sink's options, by the rules in docs/formats.md, and notes what it
// had to interpret. Refuses what is ambiguous, naming the option that settles it. Shifts a header
// that has no cell above the row numbers.
absl::StatusOr<Layout> FindLayout(Excerpt& table, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_LAYOUT_H_
