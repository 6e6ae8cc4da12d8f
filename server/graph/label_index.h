#ifndef PATHLIFT_SERVER_GRAPH_LABEL_INDEX_H_
#define PATHLIFT_SERVER_GRAPH_LABEL_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "server/base/interrupt.h"
#include "server/graph/graph.h"
#include "server/graph/labels.h"

namespace pathlift {

// Numbers labels in order of first appearance. Labels are text: "1" and "01" differ.
//
// A label that spells a small number is looked up in a direct table, any other in a hash table
// whose slots hold short labels and numbers whole. Either way a look-up is one cache miss.
class LabelIndex {
 public:
  // Numbers below `direct_limit` use the direct table, which takes up to 4 bytes for each.
  // Growing a table polls the interrupt. Once that has stopped, the vertices returned mean nothing.
  LabelIndex(size_t direct_limit, Interrupt& interrupt)
      : direct_limit_(direct_limit), interrupt_(interrupt) {}

  // The label's vertex, which is new if the label is. Requires size() < kNoVertex.
  Vertex Intern(std::string_view label) { return Intern(label, KeyOf(label)); }
  // The same for each label in turn, but faster, as their cache misses overlap.
  void InternAll(std::span<const std::string_view> labels, std::span<Vertex> vertices);

  // kNoVertex if the label is unknown.
  Vertex Find(std::string_view label) const;

  Vertex size() const { return labels_.size(); }
  const Labels& labels() const { return labels_; }
  // Frees the tables.
  Labels TakeLabels() &&;

 private:
  struct [[gnu::packed]] Slot {
    uint64_t key = 0;
    Vertex vertex = kNoVertex;
  };

  static uint64_t KeyOf(std::string_view label);
  Vertex Intern(std::string_view label, uint64_t key);
  size_t Home(uint64_t key) const;
  // The slot that holds the label, or the free one where it belongs.
  size_t Probe(std::string_view label, uint64_t key) const;
  void Grow();

  Labels labels_;
  size_t direct_limit_;
  Interrupt& interrupt_;
  std::vector<Vertex> direct_;
  std::vector<Slot> slots_ = std::vector<Slot>(16);  // A power of two, at most 3/4 full.
  size_t used_slots_ = 0;
};

// The vertex of each wanted label, or kNoVertex. One pass over `labels`, and no memory that grows
// with them.
std::vector<Vertex> FindVertices(const Labels& labels, std::span<const std::string_view> wanted);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_LABEL_INDEX_H_
