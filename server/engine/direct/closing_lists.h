#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_CLOSING_LISTS_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_CLOSING_LISTS_H_

// For the cycles from one start: by vertex, its successors that can be last. The search then reads
// just those, where it would test all successors on every visit.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "platform/zeroed.h"
#include "server/engine/batch.h"
#include "server/graph/graph.h"

namespace pathlift {

class ClosingLists {
 public:
  explicit ClosingLists(const Graph& graph) : graph_(graph) {}

  // Up to `most` last vertices will be added, in rising order. `steps` is the search's count.
  void Restart(size_t most, uint64_t steps) {
    for (const Vertex v : listed_) lists_[v] = {};
    listed_.clear();
    waiting_.clear();
    most_ = most;
    pool_size_ = 0;
    due_at_ = steps;
  }

  void Add(Vertex last) {
    waiting_.push_back(last);
    due_at_ += graph_.Predecessors(last).size();
  }

  // Brings the lists up to date, unless that costs more than the search from this start has so far.
  bool Update(uint64_t& steps) {
    if (lists_.size() != 0 && waiting_.empty()) return true;
    if (steps < due_at_) return false;
    if (lists_.size() == 0) lists_ = Zeroed<List>::Sparse(graph_.vertex_count());
    for (const Vertex last : waiting_) {
      for (const Vertex v : graph_.Predecessors(last)) Append(v, last);
      steps += graph_.Predecessors(last).size();
    }
    waiting_.clear();
    return true;
  }

  // Requires an update. It may be read Batch::kOverread past its end.
  Vertices After(Vertex v) const { return {pool_.data() + lists_[v].first, lists_[v].size}; }

 private:
  struct List {
    size_t first;  // In the pool.
    size_t size;
  };

  void Append(Vertex v, Vertex last) {
    List& list = lists_[v];
    if (list.size == 0) {
      listed_.push_back(v);
      list.first = pool_size_;
      pool_size_ += std::min<size_t>(most_, graph_.Degree(v));
      if (pool_.size() < pool_size_ + Batch::kOverread)
        pool_.resize(2 * pool_size_ + Batch::kOverread);
    }
    pool_[list.first + list.size++] = last;
  }

  const Graph& graph_;
  Zeroed<List> lists_;
  std::vector<Vertex> listed_;
  std::vector<Vertex> waiting_;  // Last vertices that are in no list yet.
  std::vector<Vertex> pool_ = std::vector<Vertex>(Batch::kOverread);
  size_t pool_size_ = 0;
  size_t most_ = 0;
  uint64_t due_at_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_CLOSING_LISTS_H_
