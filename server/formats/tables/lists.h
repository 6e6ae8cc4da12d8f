// Tables in which a row holds several edges. `rows` are the first of the source, and not none.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_LISTS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_LISTS_H_

#include "absl/status/status.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/formats/tables/rows.h"
#include "server/formats/tables/style.h"

namespace pathlift::formats {

// Each row has a vertex and then its neighbours: "a b c", "a: b c" or "a -> b c".
absl::Status ReadNeighbourLists(const Source& source, const TableStyle& style, Rows rows,
                                Sink& sink);

// One row has the edges' first ends, and the next their second ends.
absl::Status ReadEdgesInColumns(const Source& source, const TableStyle& style, Rows rows,
                                Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_LISTS_H_
