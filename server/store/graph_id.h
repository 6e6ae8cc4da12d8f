#ifndef PATHLIFT_SERVER_STORE_GRAPH_ID_H_
#define PATHLIFT_SERVER_STORE_GRAPH_ID_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/labels.h"
#include "server/store/graph_info.h"

namespace pathlift {

inline constexpr std::string_view kGraphIdPrefix = "graphs/";

// A graph's sizes and its id, which is the prefix and the Digest of its encoding. Equal ids thus
// mean equal vertex numbers.
absl::StatusOr<GraphInfo> Identify(const LabeledGraph& graph, Interrupt& interrupt);

// Whether `text` has the form of an id.
bool IsGraphId(std::string_view text);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_GRAPH_ID_H_
