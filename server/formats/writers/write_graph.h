#ifndef PATHLIFT_SERVER_FORMATS_WRITERS_WRITE_GRAPH_H_
#define PATHLIFT_SERVER_FORMATS_WRITERS_WRITE_GRAPH_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/labels.h"

namespace pathlift {

// The graph as a file that ReadGraph gives back with the same labels and edges, though perhaps
// with other vertex numbers. `format` is "edge-list", "graphml" or "dot".
//
// INVALID_ARGUMENT is for another format, FAILED_PRECONDITION names a label that the format cannot
// hold, and CANCELLED follows `interrupt`.
absl::StatusOr<std::string> WriteGraph(const LabeledGraph& graph, std::string_view format,
                                       Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_FORMATS_WRITERS_WRITE_GRAPH_H_
