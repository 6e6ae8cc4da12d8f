#include "server/engine/plan/count.h"

#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <future>

#include "absl/cleanup/cleanup.h"
#include "server/engine/tree/counter.h"
#include "server/engine/tree/probe.h"

namespace pathlift {
namespace {

constexpr uint64_t kStepsPerPoll = 200'000;
// Less work than this is over before threads could help.
constexpr double kLeastSharedSteps = 2e6;

// The lanes for up to `threads` threads; the index is still to be set.
Split FindLanes(const Problem& problem, unsigned threads, Interrupt& interrupt) {
  if (threads <= 1) return {};
  const auto shortcut = [&]<typename Tree>(Tree& tree) {
    if constexpr (HasFormula<Tree>) {
      const uint64_t before = tree.steps();
      if (tree.Sizable()) {
        tree.Size(nullptr);
        return static_cast<double>(tree.steps() - before);
      }
    }
    return StepsToCountEnds(tree);
  };
  const Profile profile = WithSizedTree(
      problem, [&](auto tree) { return Prober(tree, shortcut).Run(500, 500'000, interrupt); });
  if (profile.TotalSteps() < kLeastSharedSteps) return {};
  return {.index = 0, .count = threads, .depth = profile.SplitDepth(threads)};
}

void CountLane(const Problem& problem, Split lane, Tally& tally, absl::FunctionRef<bool()> stop) {
  WithSizedTree(problem, [&]<typename Tree>(Tree tree) {
    Traversal traversal(std::move(tree), problem.shard, lane);
    Counter<Tree> counter(problem, tally);
    while (!traversal.done() && !stop()) traversal.Advance(counter, kStepsPerPoll);
  });
}

}  // namespace

absl::StatusOr<Counts> Count(const Plan& plan, CountBy by, unsigned threads, Interrupt& interrupt) {
  const Problem& problem = *plan.problem();
  const Split lanes = FindLanes(problem, threads, interrupt);
  std::vector<Tally> tallies(lanes.count, Tally(problem, by));
  std::atomic<bool> stopped = false;
  std::atomic<uint64_t> polls = 0;  // By the other threads, for the caller's measure of work.
  const pid_t caller = gettid();
  std::vector<std::future<void>> others;
  // An exception must not wait for the other lanes to finish.
  const absl::Cleanup stop_others = [&] { stopped = true; };
  for (uint32_t index = 1; index < lanes.count; ++index) {
    others.push_back(std::async(std::launch::async, [&, index] {
      CountLane(problem, {index, lanes.count, lanes.depth}, tallies[index], [&] {
        ++polls;
        // The caller's priority may be lowered while it counts.
        setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, caller));
        return stopped.load();
      });
    }));
  }
  const auto stop = [&](uint64_t own_polls) {
    stopped = interrupt.After((own_polls + polls.exchange(0)) * kStepsPerPoll) || interrupt.Now();
    return stopped.load();
  };
  CountLane(problem, lanes, tallies[0], [&] { return stop(1); });
  for (std::future<void>& other : others) {
    while (other.wait_for(std::chrono::milliseconds(2)) != std::future_status::ready) stop(0);
    other.get();
  }
  if (interrupt.stopped()) return Interrupt::Error();
  return Tally::Sum(tallies);
}

}  // namespace pathlift
