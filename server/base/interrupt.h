#ifndef PATHLIFT_SERVER_BASE_INTERRUPT_H_
#define PATHLIFT_SERVER_BASE_INTERRUPT_H_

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
    next_poll_ = work_ + kWorkPerPoll;
    stopped_ = stopped_ || (should_stop_ && should_stop_());
    return stopped_;
  }

  bool stopped() const { return stopped_; }
  uint64_t work() const { return work_; }
  static absl::Status Error() { return absl::CancelledError("the request was cancelled"); }

 private:
  static constexpr uint64_t kWorkPerPoll = 200'000;

  std::function<bool()> should_stop_;
  uint64_t work_ = 0;
  uint64_t next_poll_ = kWorkPerPoll;
  bool stopped_ = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_INTERRUPT_H_
