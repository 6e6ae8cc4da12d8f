#include "server/store/graph_store.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <limits>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <stop_token>
#include <thread>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "server/graph/columns.h"
#include "server/store/archive.h"
#include "server/store/data_folder.h"
#include "server/store/derived_cache.h"
#include "server/store/graph_bytes.h"
#include "server/store/graph_id.h"
#include "server/store/kernel_definitions.h"
#include "server/store/loaded_graphs.h"
#include "transport/refusals.h"

namespace pathlift {
namespace {

using GraphPointer = std::shared_ptr<const LabeledGraph>;

constexpr std::chrono::milliseconds kPollInterval(5);
// About what a graph takes beside its content, so that tiny graphs cannot pile up.
constexpr size_t kEntryBytes = 1024;

size_t StoredBytes(const GraphInfo& info) { return info.bytes + kEntryBytes; }

// What a LabeledGraph takes, known before it is read.
size_t LoadedBytes(const GraphInfo& info) {
  const size_t text = info.plain_bytes() - BytesBesideLabels(info.vertex_count, info.edge_count);
  const size_t offsets = (info.directed ? 3 : 2) * size_t{info.vertex_count};
  return text + offsets * sizeof(uint64_t) + 2 * info.edge_count * sizeof(Vertex) + kEntryBytes +
         (info.columns ? info.columns->memory_bytes : 0);
}

// Graphs with one id may come from files with other names or lines, which messages name.
bool SameOrigins(const LabeledGraph& a, const LabeledGraph& b) {
  const auto same = [](const Column& x, const Column& y) {
    return x.origin && y.origin ? *x.origin == *y.origin : x.origin == y.origin;
  };
  return a.columns == nullptr || std::ranges::equal(a.columns->all(), b.columns->all(), same);
}

absl::Status Missing(const std::string& id) {
  if (IsGraphId(id)) return absl::NotFoundError("the server has no graph " + id);
  return absl::InvalidArgumentError("'" + id +
                                    "' is not a graph id, which is graphs/ and 32 hex digits");
}

absl::Status NoRoom(const char* flag, size_t limit, size_t wanted, const std::string& advice) {
  return absl::ResourceExhaustedError(absl::StrCat(
      "the graph takes ", wanted, " bytes, and the server's ", flag, " is ", limit, " bytes",
      wanted > limit ? "" : absl::StrCat(", which other graphs fill", advice)));
}

class Store final : public GraphStore {
 public:
  explicit Store(const StoreOptions& options)
      : options_(options),
        loaded_(options.graph_memory_bytes, /*evicts=*/!options.data_dir.empty(),
                [this](const std::string& id) { kernels_.Drop(id); }),
        kernels_(options.kernel_bytes) {}

  absl::Status OpenFolder() {
    absl::StatusOr<std::unique_ptr<DataFolder>> folder = DataFolder::Open(options_.data_dir);
    if (!folder.ok()) return folder.status();
    folder_ = *std::move(folder);
    const absl::StatusOr<std::vector<GraphInfo>> graphs =
        archive_.emplace(folder_->database()).Recover();
    if (!graphs.ok()) return graphs.status();
    if (absl::Status status = folder_->Upgrade(); !status.ok()) return status;
    for (const GraphInfo& info : *graphs) {
      graphs_.emplace(info.id, info);
      stored_bytes_ += StoredBytes(info);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<GraphInfo> Put(LabeledGraph graph, Interrupt& interrupt) override {
    absl::StatusOr<GraphInfo> info = Identify(graph, interrupt);
    if (!info.ok()) return info;
    if (interrupt.Now() || !Claim(info->id, interrupt)) return Interrupt::Error();
    const absl::Cleanup release = [this, id = info->id] { Release(id); };
    if (LoadedBytes(*info) > options_.graph_memory_bytes) return NoMemory(*info);

    bool known = DescribeStored(info->id).ok();
    if (known && archive_) {
      absl::Status status = archive_->Verify(*info, interrupt);
      known = status.ok();
      if (absl::IsDataLoss(status)) status = Remove(*info, interrupt);
      if (!status.ok()) return status;
    }
    if (!known) {
      if (absl::Status status = Add(*info, graph, interrupt); !status.ok()) return status;
    }
    const GraphPointer loaded = loaded_.Find(info->id);
    if (loaded == nullptr || (known && !SameOrigins(*loaded, graph))) {
      Keep(*info, graph);  // If there is room.
    }
    return info;
  }

  absl::StatusOr<GraphInfo> PutTemporary(LabeledGraph graph, Interrupt& interrupt) override {
    std::call_once(expiring_, [this] {
      expirer_ = std::jthread([this](const std::stop_token& stop) { ExpireTemporaries(stop); });
    });
    absl::StatusOr<GraphInfo> info = Identify(graph, interrupt);
    if (!info.ok()) return info;
    if (interrupt.Now() || !Claim(info->id, interrupt)) return Interrupt::Error();
    const absl::Cleanup release = [this, id = info->id] { Release(id); };
    const bool stored = DescribeStored(info->id).ok();
    const GraphPointer loaded = loaded_.Find(info->id);
    if (loaded != nullptr && SameOrigins(*loaded, graph)) return info;
    if (Keep(*info, graph, /*temporary=*/!stored) || loaded != nullptr) return info;
    return NoMemory(*info);
  }

  absl::StatusOr<GraphInfo> Describe(const std::string& id) const override {
    if (std::optional<GraphInfo> info = loaded_.DescribeTemporary(id)) return *std::move(info);
    return DescribeStored(id);
  }

  absl::StatusOr<GraphPointer> Get(const std::string& id, Interrupt& interrupt) override {
    if (GraphPointer graph = loaded_.Find(id)) return graph;
    if (!Claim(id, interrupt)) return Interrupt::Error();
    const absl::Cleanup release = [&] { Release(id); };
    if (GraphPointer graph = loaded_.Find(id)) return graph;
    const absl::StatusOr<GraphInfo> info = DescribeStored(id);
    if (!info.ok()) return info.status();

    const std::shared_ptr<LabeledGraph> graph = loaded_.Reserve(LoadedBytes(*info));
    if (graph == nullptr) return NoMemory(*info);
    absl::StatusOr<LabeledGraph> read = archive_.value().Read(*info, interrupt);
    if (!read.ok()) return read.status();
    *graph = *std::move(read);
    loaded_.Keep(*info, graph, LoadedBytes(*info), /*temporary=*/false);
    return GraphPointer(graph);
  }

  std::vector<GraphInfo> List(const std::string& after, size_t most) const override {
    std::vector<GraphInfo> page;
    const std::scoped_lock lock(mutex_);
    for (auto entry = graphs_.upper_bound(after); entry != graphs_.end() && page.size() < most;
         ++entry) {
      page.push_back(entry->second);
    }
    return page;
  }

  absl::Status Delete(const std::string& id, Interrupt& interrupt) override {
    if (!Claim(id, interrupt)) return Interrupt::Error();
    const absl::Cleanup release = [&] { Release(id); };
    const absl::StatusOr<GraphInfo> info = DescribeStored(id);
    if (info.ok()) return Remove(*info, interrupt);
    if (!loaded_.DescribeTemporary(id)) return info.status();
    Unload(id);
    return absl::OkStatus();
  }

  DerivedSource DerivedOf(const std::string& id, Interrupt& interrupt) override {
    return [this, id, &interrupt](const std::string& key, const DerivedBuilder& build) {
      const auto make = [&] {
        const bool durable = folder_ != nullptr && DescribeStored(id).ok();
        const GraphPointer graph = durable ? loaded_.Find(id) : nullptr;
        if (graph == nullptr) return build();
        return RestoreOrBuild(folder_->database(), id, *graph, key, build, interrupt);
      };
      auto kernel = kernels_.Get(id, key, make, interrupt);
      if (!Describe(id).ok()) kernels_.Drop(id);  // The caller has outlived the graph.
      return kernel;
    };
  }

  bool Shed(size_t bytes) override {
    if (loaded_.Evict(bytes)) return true;
    const size_t before = kernels_.memory_bytes();
    if (before == 0) return false;
    kernels_.DropAll();
    return kernels_.memory_bytes() < before;
  }

  size_t graph_count() const override {
    const std::scoped_lock lock(mutex_);
    return graphs_.size();
  }
  size_t stored_bytes() const override { return stored_bytes_; }
  size_t loaded_bytes() const override { return loaded_.bytes(); }
  size_t kernel_bytes() const override { return kernels_.memory_bytes(); }

 private:
  absl::StatusOr<GraphInfo> DescribeStored(const std::string& id) const {
    const std::scoped_lock lock(mutex_);
    const auto entry = graphs_.find(id);
    if (entry == graphs_.end()) return Missing(id);
    return entry->second;
  }

  void ExpireTemporaries(const std::stop_token& stop) {
    const auto period = std::clamp<std::chrono::nanoseconds>(
        options_.temporary_for / 4, kPollInterval, std::chrono::seconds(1));
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any stopped;
    while (!stopped.wait_for(lock, stop, period, [&] { return stop.stop_requested(); })) {
      loaded_.Expire(options_.temporary_for);
    }
  }

  // Waits until no other call adds, loads or removes this graph. False if interrupted.
  bool Claim(const std::string& id, Interrupt& interrupt) {
    std::unique_lock lock(mutex_);
    while (!claimed_.insert(id).second) {
      lock.unlock();  // The question may take a while.
      if (interrupt.Now()) return false;
      lock.lock();
      released_.wait_for(lock, kPollInterval, [&] { return !claimed_.contains(id); });
    }
    return true;
  }

  void Release(const std::string& id) {
    const std::scoped_lock lock(mutex_);
    claimed_.erase(id);
    released_.notify_all();
  }

  // Add, Keep and Remove require the claim. Without an archive, this takes the graph.
  absl::Status Add(const GraphInfo& info, LabeledGraph& graph, Interrupt& interrupt) {
    const size_t bytes = StoredBytes(info);
    {
      const std::scoped_lock lock(mutex_);
      if (stored_bytes_ + bytes > options_.max_stored_bytes) {
        return NoRoom("--max-stored", options_.max_stored_bytes, bytes, "; delete some");
      }
      stored_bytes_ += bytes;
    }
    absl::Cleanup refund = [&] { stored_bytes_ -= bytes; };
    std::map<std::string, GraphInfo> entry = {{info.id, info}};  // So that listing it cannot fail.
    if (archive_) {
      if (absl::Status status = archive_->Write(info, graph, interrupt); !status.ok())
        return status;
    } else if (!Keep(info, graph)) {
      return NoMemory(info);
    }
    std::move(refund).Cancel();
    const std::scoped_lock lock(mutex_);
    graphs_.merge(entry);
    return absl::OkStatus();
  }

  // Takes the graph, in place of any copy in memory, if there is room for it.
  bool Keep(const GraphInfo& info, LabeledGraph& graph, bool temporary = false) {
    std::shared_ptr<LabeledGraph> place = loaded_.Reserve(LoadedBytes(info));
    if (place == nullptr) return false;
    *place = std::move(graph);
    loaded_.Drop(info.id);
    loaded_.Keep(info, std::move(place), LoadedBytes(info), temporary);
    return true;
  }

  absl::Status Remove(const GraphInfo& info, Interrupt& interrupt) {
    if (archive_) {
      if (absl::Status status = archive_->Delete(info.id, interrupt); !status.ok()) return status;
    }
    {
      const std::scoped_lock lock(mutex_);
      graphs_.erase(info.id);
      stored_bytes_ -= StoredBytes(info);
    }
    Unload(info.id);
    return absl::OkStatus();
  }

  void Unload(const std::string& id) {
    loaded_.Drop(id);
    kernels_.Drop(id);
  }

  absl::Status NoMemory(const GraphInfo& info) const {
    const size_t limit = options_.graph_memory_bytes;
    const size_t wanted = LoadedBytes(info);
    const size_t held = loaded_.bytes();
    const size_t staying = archive_ ? 0 : held - std::min(held, loaded_.temporary_bytes());
    if (staying + wanted > limit) {
      return NoRoom("--graph-memory", limit, wanted,
                    "; delete some, or give the server a --data-dir");
    }
    return refusals::Busy(
        NoRoom("--graph-memory", limit, wanted, " while they are in use").message());
  }

  const StoreOptions options_;
  std::unique_ptr<DataFolder> folder_;  // These two are absent without a data folder.
  std::optional<Archive> archive_;
  LoadedGraphs loaded_;
  DerivedCache kernels_;

  mutable std::mutex mutex_;  // Never held over reading, writing or freeing a graph.
  std::condition_variable released_;
  std::map<std::string, GraphInfo> graphs_;
  std::set<std::string> claimed_;
  std::atomic<size_t> stored_bytes_ = 0;  // With the graphs that are being written.
  std::once_flag expiring_;
  std::jthread expirer_;  // Last, so that it ends first.
};

}  // namespace

absl::StatusOr<std::unique_ptr<GraphStore>> GraphStore::Open(const StoreOptions& options) {
  StoreOptions limited = options;
  for (size_t* limit : {&limited.graph_memory_bytes, &limited.max_stored_bytes}) {
    if (*limit == 0) *limit = std::numeric_limits<size_t>::max();
  }
  auto store = std::make_unique<Store>(limited);
  const absl::Status status = options.data_dir.empty() ? absl::OkStatus() : store->OpenFolder();
  if (status.ok()) return store;
  return absl::Status(status.code(),
                      absl::StrCat("--data-dir ", options.data_dir, ": ", status.message()));
}

}  // namespace pathlift
