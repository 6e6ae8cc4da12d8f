#ifndef PATHLIFT_SERVER_GRAPH_GRAPH_BUILDER_H_
#define PATHLIFT_SERVER_GRAPH_GRAPH_BUILDER_H_

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "server/base/interrupt.h"
#include "server/graph/graph.h"
#include "server/graph/label_index.h"
#include "server/graph/labels.h"

namespace pathlift {

// Collects labelled vertices and edges. Vertices are numbered in order of first appearance.
// To find vertices by label in the finished graph, see FindVertices in label_index.h.
class GraphBuilder {
 public:
  // `input_bytes` is about the size of the text being read. It affects only speed and memory.
  // Once the interrupt has stopped, the vertices returned mean nothing, and nothing is built.
  GraphBuilder(size_t input_bytes, Interrupt& interrupt);

  // The label's vertex, which is new if the label is. The caller keeps vertex_count() below
  // kNoVertex.
  Vertex AddVertex(std::string_view label) { return index_.Intern(label); }
  // The same for each label in turn. The fast way, given some hundred a call.
  void AddVertices(std::span<const std::string_view> labels, std::span<Vertex> vertices) {
    index_.InternAll(labels, vertices);
  }
  // Requires both ends to have come from AddVertex.
  void AddEdge(Vertex from, Vertex to) {
    if (edges_.size() < edges_.capacity() || Grow()) edges_.push_back({from, to});
  }

  // kNoVertex if the label has not been added.
  Vertex Find(std::string_view label) const { return index_.Find(label); }
  const Labels& labels() const { return index_.labels(); }
  Vertex vertex_count() const { return index_.size(); }
  size_t edge_count() const { return edges_.size(); }  // Loops and repeats included.
  Edge edge(size_t index) const { return edges_[index]; }

  // Drops loops and merges repeated edges.
  std::optional<LabeledGraph> Build(bool directed, Simplification* simplification) &&;

 private:
  bool Grow();

  Interrupt& interrupt_;
  LabelIndex index_;
  std::vector<Edge> edges_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_GRAPH_BUILDER_H_
