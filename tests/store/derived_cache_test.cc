#include "server/store/derived_cache.h"

#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <latch>
#include <new>
#include <utility>
#include <vector>

#include "server/engine/kernel/kernel.h"
#include "server/store/graph_store.h"

namespace pathlift {
namespace {

using Result = DerivedOr;

constexpr size_t kKernelBytes = 100'000;

Result MakeKernel() {
  auto kernel = std::make_shared<Kernel>();
  kernel->roles.resize(kKernelBytes);
  return kernel;
}

// Whether the kernel had to be built.
bool Builds(DerivedCache& cache, const std::string& graph_id, const std::string& key) {
  Interrupt never;
  bool built = false;
  const auto build = [&] {
    built = true;
    return MakeKernel();
  };
  EXPECT_TRUE(cache.Get(graph_id, key, build, never).ok());
  return built;
}

// Requests for one kernel, of which the first is held in its build.
class Race {
 public:
  // `end` is how the first build ends.
  Race(DerivedCache& cache, DerivedBuilder end) : cache_(cache), end_(std::move(end)) {
    first_ = std::async(std::launch::async, [this] {
      Interrupt never;
      const auto build = [this] {
        started_.count_down();
        released_.wait();
        return end_();
      };
      return cache_.Get("g", "k", build, never);
    });
    started_.wait();
  }

  // Returns once the request waits.
  std::future<Result> AddWaiter() {
    const auto waits = std::make_shared<std::atomic<bool>>(false);
    auto result = std::async(std::launch::async, [this, waits] {
      Interrupt interrupt([&] {
        *waits = true;
        waits->notify_all();
        return cancel_waiters.load();
      });
      const auto build = [this] {
        ++later_builds;
        return MakeKernel();
      };
      return cache_.Get("g", "k", build, interrupt);
    });
    waits->wait(false);
    return result;
  }

  Result Release() {
    released_.count_down();
    return first_.get();
  }

  std::atomic<bool> cancel_waiters = false;
  std::atomic<int> later_builds = 0;

 private:
  DerivedCache& cache_;
  DerivedBuilder end_;
  std::latch started_{1};
  std::latch released_{1};
  std::future<Result> first_;
};

TEST(DerivedCacheTest, EvictsTheLeastRecentlyUsed) {
  DerivedCache cache(kKernelBytes * 5 / 2);
  EXPECT_TRUE(Builds(cache, "g", "a"));
  EXPECT_TRUE(Builds(cache, "h", "a"));
  EXPECT_FALSE(Builds(cache, "g", "a"));
  EXPECT_TRUE(Builds(cache, "g", "b"));
  EXPECT_LE(cache.memory_bytes(), kKernelBytes * 5 / 2);
  EXPECT_FALSE(Builds(cache, "g", "a"));
  EXPECT_TRUE(Builds(cache, "h", "a"));
}

TEST(DerivedCacheTest, RequestsShareOneBuildEvenIfItIsNotKept) {
  for (const size_t allowance : {size_t{0}, 2 * kKernelBytes}) {
    DerivedCache cache(allowance);
    Race race(cache, MakeKernel);
    std::vector<std::future<Result>> waiters(4);
    for (auto& waiter : waiters) waiter = race.AddWaiter();
    EXPECT_TRUE(Builds(cache, "g", "another"));
    const auto kernel = race.Release().value();
    for (auto& waiter : waiters) EXPECT_EQ(waiter.get().value(), kernel);
    EXPECT_EQ(race.later_builds, 0);
    EXPECT_EQ(Builds(cache, "g", "k"), allowance == 0);
  }
}

TEST(DerivedCacheTest, ACancelledBuilderHandsOver) {
  DerivedCache cache(2 * kKernelBytes);
  Race race(cache, Interrupt::Error);
  auto second = race.AddWaiter();
  auto third = race.AddWaiter();
  EXPECT_TRUE(absl::IsCancelled(race.Release().status()));
  EXPECT_EQ(second.get().value(), third.get().value());
  EXPECT_EQ(race.later_builds, 1);
}

TEST(DerivedCacheTest, ABuilderOutOfMemoryHandsOver) {
  DerivedCache cache(2 * kKernelBytes);
  Race race(cache, []() -> Result { throw std::bad_alloc(); });
  auto second = race.AddWaiter();
  EXPECT_THROW(race.Release().IgnoreError(), std::bad_alloc);
  EXPECT_TRUE(second.get().ok());
}

TEST(DerivedCacheTest, AWaiterCanBeCancelled) {
  DerivedCache cache(2 * kKernelBytes);
  Race race(cache, MakeKernel);
  auto second = race.AddWaiter();
  race.cancel_waiters = true;
  EXPECT_TRUE(absl::IsCancelled(second.get().status()));
  EXPECT_TRUE(race.Release().ok());
  EXPECT_FALSE(Builds(cache, "g", "k"));
}

TEST(DerivedCacheTest, DroppingTakesOneGraphsKernelsEvenUnfinishedOnes) {
  DerivedCache cache(10 * kKernelBytes);
  for (const char* id : {"f", "g", "gg"}) EXPECT_TRUE(Builds(cache, id, "a"));
  Race race(cache, MakeKernel);
  cache.Drop("g");
  EXPECT_TRUE(race.Release().ok());
  for (const char* id : {"f", "gg"}) EXPECT_FALSE(Builds(cache, id, "a"));
  for (const char* key : {"a", "k"}) EXPECT_TRUE(Builds(cache, "g", key));
}

TEST(GraphStoreTest, KernelsGoWithTheirGraph) {
  const std::unique_ptr<GraphStore> store = GraphStore::Open({}).value();
  Interrupt never;
  const std::string id = store->Put(LabeledGraph(), never).value().id;
  const DerivedSource kernels = store->DerivedOf(id, never);
  EXPECT_EQ(kernels("k", MakeKernel).value(), kernels("k", MakeKernel).value());
  EXPECT_GE(store->kernel_bytes(), kKernelBytes);
  ASSERT_TRUE(store->Delete(id, never).ok());
  EXPECT_EQ(store->kernel_bytes(), 0);
  EXPECT_TRUE(kernels("k", MakeKernel).ok());
  EXPECT_EQ(store->kernel_bytes(), 0);
}

}  // namespace
}  // namespace pathlift
