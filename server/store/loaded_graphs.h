#ifndef PATHLIFT_SERVER_STORE_LOADED_GRAPHS_H_
#define PATHLIFT_SERVER_STORE_LOADED_GRAPHS_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "server/graph/labels.h"
#include "server/store/graph_info.h"

namespace pathlift {

// The graphs in memory, under an allowance. Thread-safe. A graph counts against the allowance from
// before it is read until nobody holds it any more. A graph is idle while nobody else holds it.
class LoadedGraphs {
 public:
  using Clock = std::chrono::steady_clock;

  // Idle graphs make room for others, the least recently used first: all if `evicts`, and else only
  // temporary ones. `on_forgotten` gets the id of each temporary graph that is evicted.
  LoadedGraphs(size_t allowance_bytes, bool evicts,
               std::function<void(const std::string&)> on_forgotten)
      : allowance_bytes_(allowance_bytes),
        evicts_(evicts),
        on_forgotten_(std::move(on_forgotten)) {}

  // An empty graph to be filled, which counts as `bytes`. Null if there is no room, and then
  // nothing has been evicted.
  std::shared_ptr<LabeledGraph> Reserve(size_t bytes);
  // Requires a graph from Reserve(bytes), and an id that is not here.
  void Keep(const GraphInfo& info, std::shared_ptr<const LabeledGraph> graph, size_t bytes,
            bool temporary);
  // Nothing unless it is here, and temporary.
  std::optional<GraphInfo> DescribeTemporary(const std::string& id) const;
  // Null if it is not here.
  std::shared_ptr<const LabeledGraph> Find(const std::string& id);
  void Drop(const std::string& id);
  // Evicts graphs of at least `bytes`, or all that it can. False if that is none.
  bool Evict(size_t bytes);

  // Evicts the temporary graphs that have been idle for this long. It must be called often, since
  // that is how it sees when they become idle.
  void Expire(Clock::duration idle_for);

  size_t bytes() const { return *bytes_; }
  size_t temporary_bytes() const;

 private:
  struct Entry {
    std::string id;
    std::shared_ptr<const LabeledGraph> graph;
    size_t bytes;
    std::optional<GraphInfo> temporary;
    Clock::time_point used_at = Clock::now();
    bool found = false;  // Since it was kept.
  };
  using Entries = std::list<Entry>;

  // Moves graphs of at least `bytes` that nobody else holds to the result. If there are too few, it
  // moves none, unless `or_fewer`. Requires `reserving_`.
  Entries TakeIdle(size_t bytes, bool or_fewer);
  // Requires the lock.
  bool MayEvict(const Entry& entry) const;
  void Take(Entries::iterator entry, Entries& taken);

  const size_t allowance_bytes_;
  const bool evicts_;
  const std::function<void(const std::string&)> on_forgotten_;
  // Graphs may outlive this object.
  const std::shared_ptr<std::atomic<size_t>> bytes_ = std::make_shared<std::atomic<size_t>>(0);
  std::mutex reserving_;  // Freeing a large graph takes a while, and must not hold up Find.
  mutable std::mutex mutex_;
  Entries entries_;  // The least recently used first.
  std::map<std::string, Entries::iterator> places_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_LOADED_GRAPHS_H_
