#include "server/store/derived_cache.h"

#include <chrono>

#include "absl/cleanup/cleanup.h"

namespace pathlift {
namespace {

constexpr std::chrono::milliseconds kBuildPollInterval(5);
// About what an entry takes beside the item's arrays, so that tiny items cannot pile up.
constexpr size_t kCacheEntryBytes = 1024;

}  // namespace

DerivedOr DerivedCache::Get(const std::string& graph_id, const std::string& key,
                            const DerivedBuilder& build, Interrupt& interrupt) {
  const Key name(graph_id, key);
  std::unique_lock lock(mutex_);
  for (auto place = entries_.find(name); place != entries_.end(); place = entries_.find(name)) {
    const std::shared_ptr<Entry> entry = place->second;
    while (entry->building) {
      lock.unlock();  // The question may take a while.
      if (interrupt.Now()) return Interrupt::Error();
      lock.lock();
      build_ended_.wait_for(lock, kBuildPollInterval, [&] { return !entry->building; });
    }
    if (entry->bytes != 0) uses_.splice(uses_.begin(), uses_, entry->use);
    if (entry->item != nullptr) return entry->item;
  }
  const auto entry = std::make_shared<Entry>();
  entries_.emplace(name, entry);
  lock.unlock();

  std::shared_ptr<const Derived> built;
  const absl::Cleanup end = [&] { EndBuild(name, entry, built); };  // Also on std::bad_alloc.
  DerivedOr item = build();
  if (item.ok()) built = *item;
  return item;
}

void DerivedCache::EndBuild(const Key& key, const std::shared_ptr<Entry>& entry,
                            std::shared_ptr<const Derived> item) {
  const std::scoped_lock lock(mutex_);
  entry->building = false;
  entry->item = std::move(item);
  build_ended_.notify_all();

  const auto place = entries_.find(key);
  if (place == entries_.end() || place->second != entry) return;  // Dropped meanwhile.
  const size_t bytes = entry->item != nullptr ? entry->item->memory_bytes() + kCacheEntryBytes : 0;
  if (bytes == 0 || bytes > allowance_bytes_) {
    Erase(place);
    return;
  }
  while (bytes_ + bytes > allowance_bytes_) Erase(entries_.find(uses_.back()));
  entry->use = uses_.insert(uses_.begin(), key);
  entry->bytes = bytes;
  bytes_ += bytes;
}

DerivedCache::Entries::iterator DerivedCache::Erase(Entries::iterator place) {
  Entry& entry = *place->second;
  if (entry.bytes != 0) uses_.erase(entry.use);
  bytes_ -= std::exchange(entry.bytes, 0);
  return entries_.erase(place);
}

void DerivedCache::Drop(const std::string& graph_id) {
  const std::scoped_lock lock(mutex_);
  auto place = entries_.lower_bound({graph_id, ""});
  while (place != entries_.end() && place->first.first == graph_id) place = Erase(place);
}

void DerivedCache::DropAll() {
  const std::scoped_lock lock(mutex_);
  for (auto place = entries_.begin(); place != entries_.end();) place = Erase(place);
}

size_t DerivedCache::memory_bytes() const {
  const std::scoped_lock lock(mutex_);
  return bytes_;
}

}  // namespace pathlift
