#ifndef PATHLIFT_SERVER_GRAPH_COMPONENTS_H_
#define PATHLIFT_SERVER_GRAPH_COMPONENTS_H_

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/graph.h"

namespace pathlift {

struct ComponentCensus {
  Vertex count = 0;
  Vertex largest = 0;   // In vertices.
  Vertex isolated = 0;  // Components of one vertex.
};

// Counts the connected components without regard to direction, in linear time. Fails only when
// interrupted.
absl::StatusOr<ComponentCensus> CountComponents(const Graph& graph, Interrupt& interrupt);

// Calls `visit` with the vertices of each strong component, after the components that it has an arc
// to. Linear time. After an interrupt the calls mean nothing.
void ForEachStrongComponent(const Graph& graph, Interrupt& interrupt,
                            absl::FunctionRef<void(Vertices)> visit);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_COMPONENTS_H_
