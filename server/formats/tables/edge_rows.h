#ifndef PATHLIFT_SERVER_FORMATS_TABLES_EDGE_ROWS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_EDGE_ROWS_H_

#include <cstddef>
#include <cstdint>

#include "absl/status/statusor.h"
#include "server/formats/sink.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/layout.h"
#include "server/formats/tables/style.h"

namespace pathlift::formats {

// Passes the edge of each row below the top to the sink, and counts them. This is
// the loop in which a large edge list spends its time.
absl::StatusOr<uint64_t> ReadEdgeRows(const Excerpt& table, const TableStyle& style,
                                      const Layout& layout, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_EDGE_ROWS_H_
