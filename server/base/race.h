#ifndef PATHLIFT_SERVER_BASE_RACE_H_
#define PATHLIFT_SERVER_BASE_RACE_H_

// Runs several ways to one result in turns, until one of them finishes.
//
// Nobody can tell in advance which way of counting suits a graph, so all get an equal share of the
// work, and the whole costs at most their number times the best. Each runner is plain code on a
// thread of its own, and is paused inside the polls of its Interrupt. Shares are measured in steps
// and not in time, so the same runner can win on every machine.
//
//   steps  0        1M       2M
//   sweep  ==  ==  ==  x                 ran out of memory, and withdrew
//   search   ==  ==  ====  ====
//   merged ==  ==  ====  ====| done

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "absl/functional/function_ref.h"
#include "server/base/interrupt.h"

namespace pathlift {

// What a piece of work has to work with: an interrupt, and perhaps several threads.
class Workers {
 public:
  using Lane = absl::FunctionRef<void(unsigned lane, Interrupt& interrupt)>;

  // The calling thread alone.
  explicit Workers(Interrupt& interrupt) : interrupt_(interrupt) {}
  virtual ~Workers() = default;

  Interrupt& interrupt() { return interrupt_; }
  virtual unsigned threads() const { return 1; }
  // Lets rivals go first for so many steps, if there are any. That is no work.
  virtual void Wait(uint64_t /*steps*/) {}
  // The opposite: its next so many steps count for a 32nd, so rivals get few turns meanwhile.
  virtual void Hurry(uint64_t /*steps*/) {}
  // Calls `work` for each lane below `lanes`, side by side if there are threads, and waits for all.
  // If a lane was stopped, so is interrupt() afterwards.
  virtual void Share(unsigned lanes, Lane work) {
    for (unsigned lane = 0; lane < lanes; ++lane) work(lane, interrupt_);
  }

 private:
  Interrupt& interrupt_;
};

// Returns true if it has finished, and false if it withdraws or was stopped.
using Runner = std::function<bool(Workers& workers)>;

struct RaceRules {
  unsigned threads = 1;  // How many may work at a time.
  // If set, the winner is the runner that needs the fewest steps, and each runner has one lane.
  // Otherwise it is the first to finish.
  bool repeatable = false;
  uint64_t most_steps = UINT64_MAX;  // For each runner.
};

// The index of the winner; nothing if all withdrew or `interrupt` stopped. That is polled on the
// calling thread only, and is told of all work. A runner that throws withdraws, and its exception
// is thrown here if nobody wins.
std::optional<size_t> Race(std::span<const Runner> runners, const RaceRules& rules,
                           Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_RACE_H_
