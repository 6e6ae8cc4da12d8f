#ifndef PATHLIFT_SERVER_GRAPH_LABEL_FINDER_H_
#define PATHLIFT_SERVER_GRAPH_LABEL_FINDER_H_

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/base/memo.h"
#include "server/graph/labels.h"

namespace pathlift {

// The vertex of each wanted label, or kNoVertex. The first call for a graph builds a hash table of
// 6 bytes a vertex, which `memo` keeps; after that a label takes constant time.
absl::StatusOr<std::vector<Vertex>> FindVertices(const Labels& labels,
                                                 std::span<const std::string_view> wanted,
                                                 const Memo& memo, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_LABEL_FINDER_H_
