#include "server/store/loaded_graphs.h"

#include <utility>
#include <vector>

namespace pathlift {

LoadedGraphs::Entries LoadedGraphs::TakeIdle(size_t bytes, bool or_fewer) {
  const std::scoped_lock lock(mutex_);
  std::vector<Entries::iterator> idle;
  size_t total = 0;
  for (auto entry = entries_.begin(); evicts_ && entry != entries_.end() && total < bytes;
       ++entry) {
    // Only Find, which takes the lock, could give such a graph another holder.
    if (entry->graph.use_count() != 1) continue;
    idle.push_back(entry);
    total += entry->bytes;
  }
  Entries taken;
  if (total < bytes && !or_fewer) return taken;
  for (const Entries::iterator entry : idle) {
    places_.erase(entry->id);
    taken.splice(taken.end(), entries_, entry);
  }
  return taken;
}

bool LoadedGraphs::Evict(size_t bytes) {
  const std::scoped_lock reserving(reserving_);
  return !TakeIdle(bytes, /*or_fewer=*/true).empty();
}

std::shared_ptr<LabeledGraph> LoadedGraphs::Reserve(size_t bytes) {
  const std::scoped_lock reserving(reserving_);
  const size_t total = *bytes_ + bytes;
  if (total > budget_bytes_ && TakeIdle(total - budget_bytes_, /*or_fewer=*/false).empty())
    return nullptr;
  auto graph = std::make_unique<LabeledGraph>();
  *bytes_ += bytes;
  return {graph.release(), [total = bytes_, bytes](const LabeledGraph* ended) {
            delete ended;
            *total -= bytes;
          }};
}

void LoadedGraphs::Keep(const std::string& id, std::shared_ptr<const LabeledGraph> graph,
                        size_t bytes) {
  Entries fresh = {{id, std::move(graph), bytes}};
  const std::scoped_lock lock(mutex_);
  places_.emplace(id, fresh.begin());
  entries_.splice(entries_.end(), fresh);
}

std::shared_ptr<const LabeledGraph> LoadedGraphs::Find(const std::string& id) {
  const std::scoped_lock lock(mutex_);
  const auto place = places_.find(id);
  if (place == places_.end()) return nullptr;
  entries_.splice(entries_.end(), entries_, place->second);
  return place->second->graph;
}

void LoadedGraphs::Drop(const std::string& id) {
  const std::scoped_lock reserving(reserving_);
  Entries dropped;
  const std::scoped_lock lock(mutex_);
  if (const auto place = places_.extract(id)) {
    dropped.splice(dropped.end(), entries_, place.mapped());
  }
}

}  // namespace pathlift
