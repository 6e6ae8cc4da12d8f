#include "server/graph/graph_builder.h"

#include <algorithm>
#include <utility>

#include "server/base/in_steps.h"

namespace pathlift {

// The direct table stays below half of a large input, whatever numbers that holds.
GraphBuilder::GraphBuilder(size_t input_bytes, Interrupt& interrupt)
    : interrupt_(interrupt),
      index_(/*direct_limit=*/std::max<size_t>(1 << 16, input_bytes / 8), interrupt) {}

bool GraphBuilder::Grow() { return MoveInSteps(edges_, 2 * edges_.size() + 16, interrupt_); }

std::optional<LabeledGraph> GraphBuilder::Build(bool directed, Simplification* simplification) && {
  Labels labels = std::move(index_).TakeLabels();
  std::optional<Graph> graph =
      Graph::FromEdges(labels.size(), std::move(edges_), directed, simplification, interrupt_);
  if (!graph.has_value()) return std::nullopt;
  return LabeledGraph{.graph = *std::move(graph), .labels = std::move(labels)};
}

}  // namespace pathlift
