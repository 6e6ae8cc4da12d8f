#ifndef PATHLIFT_SERVER_BASE_INTERRUPT_H_
#define PATHLIFT_SERVER_BASE_INTERRUPT_H_

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>

#include "absl/status/status.h"

namespace pathlift {

// Lets long work notice that nobody waits for it any more. The work reports what it has done, and
// about once a millisecond's worth the question is put to `should_stop`. One thread only.
class Interrupt {
 public:
  // Never stops.
  Interrupt() = default;
  explicit Interrupt(std::function<bool()> should_stop) : should_stop_(std::move(should_stop)) {}
  // Whether to give up after `work` more steps. Once true, it stays true.
  bool After(uint64_t work) {
    work_ += work;
    return work_ >= next_poll_ ? Now() : stopped_;
  }

  bool Now() {
    next_poll_ = std::min(work_ + kWorkPerPoll, most_work_);
    if (whole_ != nullptr) {
      stopped_ = whole_->After(work_ - std::exchange(passed_on_, work_)) || work_ >= most_work_;
    }
    stopped_ = stopped_ || (should_stop_ && should_stop_());
    return stopped_;
  }

  bool stopped() const { return stopped_; }
  uint64_t work() const { return work_; }
  static absl::Status Error() { return absl::CancelledError("the request was cancelled"); }

 private:
  friend class Allowance;

  static constexpr uint64_t kWorkPerPoll = 200'000;

  std::function<bool()> should_stop_;
  Interrupt* whole_ = nullptr;
  uint64_t most_work_ = UINT64_MAX;
  uint64_t passed_on_ = 0;  // To `whole_`.
  uint64_t work_ = 0;
  uint64_t next_poll_ = kWorkPerPoll;
  bool stopped_ = false;
};

// An interrupt for a part of another's work, which also stops after about `steps` steps of its own.
// Its work counts in the whole too, once it is destroyed at the latest.
class Allowance : public Interrupt {
 public:
  Allowance(Interrupt& whole, uint64_t steps) {
    whole_ = &whole;
    most_work_ = steps;
    next_poll_ = std::min(steps, kWorkPerPoll);
  }
  Allowance(const Allowance&) = delete;
  Allowance& operator=(const Allowance&) = delete;
  ~Allowance() { whole_->work_ += work_ - passed_on_; }
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_INTERRUPT_H_
