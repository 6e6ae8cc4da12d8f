#ifndef PATHLIFT_SERVER_STORE_LOADED_GRAPHS_H_
#define PATHLIFT_SERVER_STORE_LOADED_GRAPHS_H_

#include <atomic>
#include <cstddef>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "server/graph/labels.h"

namespace pathlift {

// The graphs in memory, under a budget. Thread-safe. A graph counts against the budget from before
// it is read until nobody holds it any more.
class LoadedGraphs {
 public:
  // If `evicts`, graphs that nobody else holds make room for others, the least recently used first.
  LoadedGraphs(size_t budget_bytes, bool evicts) : budget_bytes_(budget_bytes), evicts_(evicts) {}

  // An empty graph to be filled, which counts as `bytes`. Null if there is no room, and then
  // nothing has been evicted.
  std::shared_ptr<LabeledGraph> Reserve(size_t bytes);
  // Requires a graph from Reserve(bytes), and an id that is not here.
  void Keep(const std::string& id, std::shared_ptr<const LabeledGraph> graph, size_t bytes);
  // Null if it is not here.
  std::shared_ptr<const LabeledGraph> Find(const std::string& id);
  void Drop(const std::string& id);
  // Evicts graphs of at least `bytes`, or all that it can. False if that is none.
  bool Evict(size_t bytes);

  size_t bytes() const { return *bytes_; }

 private:
  struct Entry {
    std::string id;
    std::shared_ptr<const LabeledGraph> graph;
    size_t bytes;
  };
  using Entries = std::list<Entry>;

  // Moves graphs of at least `bytes` that nobody else holds to the result. If there are too few, it
  // moves none, unless `or_fewer`. Requires `reserving_`.
  Entries TakeIdle(size_t bytes, bool or_fewer);

  const size_t budget_bytes_;
  const bool evicts_;
  // Graphs may outlive this object.
  const std::shared_ptr<std::atomic<size_t>> bytes_ = std::make_shared<std::atomic<size_t>>(0);
  std::mutex reserving_;  // Freeing a large graph takes a while, and must not hold up Find.
  std::mutex mutex_;
  Entries entries_;  // The least recently used first.
  std::map<std::string, Entries::iterator> places_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_LOADED_GRAPHS_H_
