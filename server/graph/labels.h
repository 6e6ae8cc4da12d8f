#ifndef PATHLIFT_SERVER_GRAPH_LABELS_H_
#define PATHLIFT_SERVER_GRAPH_LABELS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/graph/graph.h"

namespace pathlift {

// The text of each vertex, by vertex number, in one block of memory.
class Labels {
 public:
  // Gives `label` the next vertex number. The caller keeps labels distinct.
  void Append(std::string_view label) {
    text_.append(label);
    offsets_.push_back(text_.size());
  }

  // Keeps the memory.
  void Clear() {
    text_.clear();
    offsets_.resize(1);
  }

  void ShrinkToFit() {
    text_.shrink_to_fit();
    offsets_.shrink_to_fit();
  }

  size_t text_bytes() const { return text_.size(); }
  Vertex size() const { return static_cast<Vertex>(offsets_.size() - 1); }
  size_t memory_bytes() const { return text_.capacity() + offsets_.capacity() * sizeof(uint64_t); }

  std::string_view operator[](Vertex v) const {
    return {text_.data() + offsets_[v], offsets_[v + 1] - offsets_[v]};
  }

 private:
  std::string text_;
  std::vector<uint64_t> offsets_ = {0};
};

class Columns;

struct LabeledGraph {
  Graph graph;
  Labels labels;
  std::shared_ptr<const Columns> columns = nullptr;  // See columns.h. Null unless they were kept.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_LABELS_H_
