#include "server/base/race.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <future>
#include <list>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "platform/linux.h"

namespace pathlift {
namespace {

// A runner keeps its thread until it is so far ahead of one that waits.
constexpr uint64_t kStepsPerTurn = 2'000'000;
constexpr uint64_t kHurry = 32;
constexpr std::chrono::milliseconds kSupervisorInterval(2);

// Says which threads may work. A thread works only while it holds one of the permits.
class Referee {
 public:
  Referee(size_t runners, const RaceRules& rules)
      : rules_(rules),
        clocks_(runners),
        credits_(runners),
        permits_(rules.threads),
        running_(runners) {}

  // Runs `work` on this thread for a runner, with an interrupt that pauses and stops it.
  void Work(size_t runner, absl::FunctionRef<void(Interrupt&)> work) {
    uint64_t reported = 0;
    const platform::ThreadId self = platform::ThisThread();
    Interrupt interrupt([&] {
      // The caller's priority may be lowered while it waits for the race.
      platform::SetNiceness(self, platform::NicenessOf(caller_));
      return Poll(runner, interrupt.work() - std::exchange(reported, interrupt.work()));
    });
    Acquire(runner);
    const absl::Cleanup release = [&] { Release(runner, interrupt.work() - reported); };
    work(interrupt);
  }

  void Acquire(size_t runner) {
    std::unique_lock lock(mutex_);
    AwaitPermit(runner, lock);
  }

  void Release(size_t runner, uint64_t steps) {
    const std::scoped_lock lock(mutex_);
    Charge(runner, steps);
    ++permits_;
    changed_.notify_all();
  }

  void Delay(size_t runner, uint64_t steps) {
    const std::scoped_lock lock(mutex_);
    clocks_[runner] += steps;
  }

  void Credit(size_t runner, uint64_t steps) {
    const std::scoped_lock lock(mutex_);
    credits_[runner] += steps;
  }

  void Leave(size_t runner, bool finished) {
    const std::scoped_lock lock(mutex_);
    --running_;
    if (finished && !Beaten(runner)) winner_ = runner;
    changed_.notify_all();
    if (running_ == 0) ended_.notify_all();
  }

  // Waits until all runners have left, and passes their work on to `interrupt`.
  std::optional<size_t> Supervise(Interrupt& interrupt) {
    std::unique_lock lock(mutex_);
    while (!ended_.wait_for(lock, kSupervisorInterval, [&] { return running_ == 0; })) {
      const uint64_t steps = std::exchange(unreported_, 0);
      lock.unlock();
      if (interrupt.After(steps) || interrupt.Now()) Cancel();
      lock.lock();
    }
    return cancelled_ ? std::nullopt : winner_;
  }

  void Cancel() {
    const std::scoped_lock lock(mutex_);
    cancelled_ = true;
    changed_.notify_all();
  }

 private:
  // The functions below require the lock, but for Poll.

  void Charge(size_t runner, uint64_t steps) {
    const uint64_t free = std::min(steps, credits_[runner]);
    credits_[runner] -= free;
    clocks_[runner] += steps - free + free / kHurry;
    unreported_ += steps;
  }

  bool Beaten(size_t runner) const {
    if (cancelled_ || clocks_[runner] > rules_.most_steps) return true;
    return winner_ && (!rules_.repeatable ||
                       std::pair(clocks_[runner], runner) > std::pair(clocks_[*winner_], *winner_));
  }

  bool AnyWaitsBefore(uint64_t clock) const {
    return std::ranges::any_of(waiting_, [&](size_t other) { return clocks_[other] < clock; });
  }

  // A beaten runner takes a permit that is not there, as it only has to unwind.
  void AwaitPermit(size_t runner, std::unique_lock<std::mutex>& lock) {
    const auto place = waiting_.insert(waiting_.end(), runner);
    changed_.wait(
        lock, [&] { return Beaten(runner) || (permits_ > 0 && !AnyWaitsBefore(clocks_[runner])); });
    waiting_.erase(place);
    --permits_;
    changed_.notify_all();
  }

  bool Poll(size_t runner, uint64_t steps) {
    std::unique_lock lock(mutex_);
    Charge(runner, steps);
    if (AnyWaitsBefore(clocks_[runner] - std::min(clocks_[runner], kStepsPerTurn))) {
      ++permits_;
      changed_.notify_all();
      AwaitPermit(runner, lock);
    }
    return Beaten(runner);
  }

  const RaceRules rules_;
  const platform::ThreadId caller_ = platform::ThisThread();
  std::mutex mutex_;
  std::condition_variable changed_;
  std::condition_variable ended_;
  std::vector<uint64_t> clocks_;  // By runner: the steps of all its lanes.
  std::vector<uint64_t> credits_;
  std::list<size_t> waiting_;  // The runner of each thread that waits for a permit.
  int64_t permits_;
  size_t running_;
  uint64_t unreported_ = 0;
  std::optional<size_t> winner_;
  bool cancelled_ = false;
};

class RacingWorkers final : public Workers {
 public:
  RacingWorkers(Interrupt& interrupt, Referee& referee, size_t runner, unsigned threads)
      : Workers(interrupt), referee_(referee), runner_(runner), threads_(threads) {}

  unsigned threads() const override { return threads_; }

  void Wait(uint64_t steps) override {
    referee_.Delay(runner_, steps);
    interrupt().Now();
  }

  void Hurry(uint64_t steps) override { referee_.Credit(runner_, steps); }

  void Share(unsigned lanes, Lane work) override {
    if (lanes == 1 || threads_ == 1) return Workers::Share(lanes, work);
    std::vector<std::future<void>> others;
    try {
      for (unsigned lane = 1; lane < lanes; ++lane) {
        others.push_back(std::async(std::launch::async, [&, lane] {
          referee_.Work(runner_, [&](Interrupt& own) { work(lane, own); });
        }));
      }
      work(0, interrupt());
    } catch (...) {
      referee_.Cancel();  // The other lanes must not run on to their end.
      throw;
    }
    referee_.Release(runner_, 0);
    for (const std::future<void>& other : others) other.wait();
    referee_.Acquire(runner_);
    for (std::future<void>& other : others) other.get();
    interrupt().Now();
  }

 private:
  Referee& referee_;
  size_t runner_;
  unsigned threads_;
};

}  // namespace

std::optional<size_t> Race(std::span<const Runner> runners, const RaceRules& rules,
                           Interrupt& interrupt) {
  Referee referee(runners.size(), rules);
  std::vector<std::future<void>> threads;
  const absl::Cleanup cancel = [&] { referee.Cancel(); };  // For an exception on this thread.
  for (size_t runner = 0; runner < runners.size(); ++runner) {
    threads.push_back(std::async(std::launch::async, [&, runner] {
      bool finished = false;
      const absl::Cleanup leave = [&] { referee.Leave(runner, finished); };
      referee.Work(runner, [&](Interrupt& own) {
        RacingWorkers workers(own, referee, runner, rules.repeatable ? 1 : rules.threads);
        finished = !own.Now() && runners[runner](workers) && !own.stopped();
      });
    }));
  }
  const std::optional<size_t> winner = referee.Supervise(interrupt);
  if (!winner) {
    for (std::future<void>& thread : threads) thread.get();
  }
  return winner;
}

}  // namespace pathlift
