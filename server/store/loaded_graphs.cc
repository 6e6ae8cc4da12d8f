#include "server/store/loaded_graphs.h"

#include <utility>
#include <vector>

namespace pathlift {

// Only Find, which takes the lock, could give an idle graph another holder.
bool LoadedGraphs::MayEvict(const Entry& entry) const {
  if (entry.graph.use_count() != 1) return false;
  if (!entry.temporary) return evicts_;
  // Else two uploads could push each other out for ever, each before its query has come.
  constexpr std::chrono::seconds kWaitForQuery(2);
  return entry.found || Clock::now() - entry.used_at > kWaitForQuery;
}

void LoadedGraphs::Take(Entries::iterator entry, Entries& taken) {
  if (entry->temporary) on_forgotten_(entry->id);
  places_.erase(entry->id);
  taken.splice(taken.end(), entries_, entry);
}

LoadedGraphs::Entries LoadedGraphs::TakeIdle(size_t bytes, bool or_fewer) {
  const std::scoped_lock lock(mutex_);
  std::vector<Entries::iterator> idle;
  size_t total = 0;
  for (auto entry = entries_.begin(); entry != entries_.end() && total < bytes; ++entry) {
    if (!MayEvict(*entry)) continue;
    idle.push_back(entry);
    total += entry->bytes;
  }
  Entries taken;
  if (total < bytes && !or_fewer) return taken;
  for (const Entries::iterator entry : idle) Take(entry, taken);
  return taken;
}

bool LoadedGraphs::Evict(size_t bytes) {
  const std::scoped_lock reserving(reserving_);
  return !TakeIdle(bytes, /*or_fewer=*/true).empty();
}

void LoadedGraphs::Expire(Clock::duration idle_for) {
  const std::scoped_lock reserving(reserving_);
  Entries expired;
  const std::scoped_lock lock(mutex_);
  const Clock::time_point now = Clock::now();
  for (auto next = entries_.begin(); next != entries_.end();) {
    const auto entry = next++;
    if (entry->graph.use_count() != 1) {
      entry->used_at = now;
    } else if (entry->temporary && now - entry->used_at > idle_for) {
      Take(entry, expired);
    }
  }
}

size_t LoadedGraphs::temporary_bytes() const {
  const std::scoped_lock lock(mutex_);
  size_t total = 0;
  for (const Entry& entry : entries_) total += entry.temporary ? entry.bytes : 0;
  return total;
}

std::shared_ptr<LabeledGraph> LoadedGraphs::Reserve(size_t bytes) {
  const std::scoped_lock reserving(reserving_);
  const size_t total = *bytes_ + bytes;
  if (total > allowance_bytes_ && TakeIdle(total - allowance_bytes_, /*or_fewer=*/false).empty())
    return nullptr;
  auto graph = std::make_unique<LabeledGraph>();
  *bytes_ += bytes;
  return {graph.release(), [total = bytes_, bytes](const LabeledGraph* ended) {
            delete ended;
            *total -= bytes;
          }};
}

void LoadedGraphs::Keep(const GraphInfo& info, std::shared_ptr<const LabeledGraph> graph,
                        size_t bytes, bool temporary) {
  Entries fresh = {
      {info.id, std::move(graph), bytes, temporary ? std::optional(info) : std::nullopt}};
  const std::scoped_lock lock(mutex_);
  places_.emplace(info.id, fresh.begin());
  entries_.splice(entries_.end(), fresh);
}

std::optional<GraphInfo> LoadedGraphs::DescribeTemporary(const std::string& id) const {
  const std::scoped_lock lock(mutex_);
  const auto place = places_.find(id);
  return place != places_.end() ? place->second->temporary : std::nullopt;
}

std::shared_ptr<const LabeledGraph> LoadedGraphs::Find(const std::string& id) {
  const std::scoped_lock lock(mutex_);
  const auto place = places_.find(id);
  if (place == places_.end()) return nullptr;
  entries_.splice(entries_.end(), entries_, place->second);
  place->second->used_at = Clock::now();
  place->second->found = true;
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
