#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_MATCHING_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_MATCHING_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/engine/tree/tree.h"

namespace pathlift {

// Distinct representatives for a stack of blanks: a bipartite matching kept up to date.
class Matching {
 public:
  explicit Matching(Vertex vertex_count) : owners_(vertex_count, kNone) {}

  size_t size() const { return blanks_.size(); }

  // Adds a blank if all can then still have distinct candidates that are not `used`. The span must
  // last while the blank does. A long list costs no more than a list of size() + 1 unused ones.
  bool Add(Vertices candidates, const Flag* used, uint64_t& steps) {
    const auto added = static_cast<uint32_t>(blanks_.size());
    blanks_.push_back({.candidates = candidates, .search = ++search_});
    queue_.assign(1, added);
    for (size_t i = 0; i < queue_.size(); ++i) {
      const uint32_t blank = queue_[i];
      for (const Vertex v : blanks_[blank].candidates) {
        ++steps;
        if (used[v] != 0) continue;
        if (owners_[v] == kNone) {
          Shift(blank, v);
          return true;
        }
        Blank& owner = blanks_[owners_[v]];
        if (owner.search == search_) continue;
        owner.search = search_;
        owner.rival = blank;
        queue_.push_back(owners_[v]);
      }
    }
    blanks_.pop_back();
    return false;
  }

  // Removes the blanks added last, until `size` are left.
  void Truncate(size_t size) {
    for (; blanks_.size() > size; blanks_.pop_back()) owners_[blanks_.back().vertex] = kNone;
  }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Blank {
    Vertices candidates;
    uint64_t search = 0;  // The last to reach it,
    uint32_t rival = 0;   // from this blank, which would like its vertex.
    Vertex vertex = kNoVertex;
  };

  // Gives `v` to a blank, that blank's vertex to its rival, and so on back to the new blank.
  void Shift(uint32_t blank, Vertex v) {
    for (; v != kNoVertex; blank = blanks_[blank].rival) {
      owners_[v] = blank;
      std::swap(blanks_[blank].vertex, v);
    }
  }

  std::vector<uint32_t> owners_;  // By vertex.
  std::vector<Blank> blanks_;
  std::vector<uint32_t> queue_;
  uint64_t search_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_MATCHING_H_
