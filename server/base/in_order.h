#ifndef PATHLIFT_SERVER_BASE_IN_ORDER_H_
#define PATHLIFT_SERVER_BASE_IN_ORDER_H_

// Threads work on the numbered parts of a job side by side, and one reader takes the outputs that
// they give in the order of the parts. They run ahead of a slow part, or of a slow reader, by a
// bounded number of outputs, or of their bytes if they have memory_bytes().

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "platform/linux.h"
#include "server/base/interrupt.h"
#include "server/base/status_macros.h"

namespace pathlift {

template <typename Output>
class InOrder {
 public:
  using Emit = absl::FunctionRef<bool(Output)>;  // False once nobody reads any more.
  // `lane` is the number of the thread.
  using Work = std::function<absl::Status(size_t part, unsigned lane, Interrupt&, Emit)>;

  // The threads start with the first call of Next, and stop when this is destroyed.
  InOrder(size_t parts, unsigned threads, Work work)
      : part_count_(parts), lanes_(std::min<size_t>(threads, parts)), work_(std::move(work)) {}
  ~InOrder() {
    {
      const std::scoped_lock lock(mutex_);
      stopped_ = true;
    }
    has_room_.notify_all();
  }

  bool done() const { return reading_ == part_count_; }
  uint64_t steps() const { return steps_; }

  // The next output, if one comes within `patience`. What a part returns or throws is passed on
  // after its outputs.
  absl::StatusOr<std::optional<Output>> Next(std::chrono::microseconds patience) {
    while (threads_.size() < lanes_)
      threads_.emplace_back([this, lane = threads_.size()] { RunLane(lane); });
    const auto deadline = std::chrono::steady_clock::now() + patience;
    std::unique_lock lock(mutex_);
    for (; !done(); parts_.erase(reading_++), has_room_.notify_all()) {
      Part& part = parts_[reading_];
      const auto has_news = [&] { return part.finished || !part.outputs.empty(); };
      if (!has_news_.wait_until(lock, deadline, has_news)) break;
      if (!part.outputs.empty()) {
        Output output = std::move(part.outputs.front());
        part.outputs.pop_front();
        held_ -= SizeOf(output);
        has_room_.notify_all();
        return output;
      }
      if (part.exception) std::rethrow_exception(part.exception);
      if (!part.status.ok()) return part.status;
    }
    return std::nullopt;
  }

  // Gives all outputs to `take`, and tells `interrupt` of the threads' work.
  absl::Status Finish(Interrupt& interrupt, absl::FunctionRef<absl::Status(Output&)> take) {
    for (uint64_t told = 0; !done();) {
      PATHLIFT_LET(auto output, Next(std::chrono::milliseconds(2)));
      if (output) PATHLIFT_TRY(take(*output));
      const uint64_t steps = steps_;
      if (interrupt.After(steps - std::exchange(told, steps)) || (!output && interrupt.Now()))
        return Interrupt::Error();
    }
    return absl::OkStatus();
  }

 private:
  static constexpr size_t kMostPartsAhead = 4096;
  static constexpr size_t kMostHeldPerLane = 8 << 20;  // More would leave the cache.

  static size_t SizeOf(const Output& output) {
    if constexpr (requires { output.memory_bytes(); }) {
      return output.memory_bytes() + kMostHeldPerLane / 1024;
    } else {
      return kMostHeldPerLane / 32;
    }
  }

  struct Part {
    std::deque<Output> outputs;
    bool finished = false;
    absl::Status status;
    std::exception_ptr exception;
  };

  void RunLane(unsigned lane) {
    uint64_t told = 0;
    const platform::ThreadId self = platform::ThisThread();
    Interrupt interrupt([&] {
      platform::SetNiceness(self, platform::NicenessOf(reader_));  // It may have been lowered.
      steps_ += interrupt.work() - std::exchange(told, interrupt.work());
      return stopped_.load();
    });
    std::unique_lock lock(mutex_);
    while (next_ < part_count_) {
      const size_t number = next_++;
      has_room_.wait(lock, [&] { return stopped_ || number < reading_ + kMostPartsAhead; });
      if (stopped_) return;
      Part& part = parts_[number];
      lock.unlock();
      try {
        part.status = work_(number, lane, interrupt,
                            [&](Output output) { return Add(number, part, std::move(output)); });
      } catch (...) {
        part.exception = std::current_exception();
      }
      steps_ += interrupt.work() - std::exchange(told, interrupt.work());
      lock.lock();
      part.finished = true;
      if (number == reading_) has_news_.notify_one();
      if (part.exception || !part.status.ok()) return;
    }
  }

  bool Add(size_t number, Part& part, Output output) {
    std::unique_lock lock(mutex_);
    has_room_.wait(lock, [&] {
      return stopped_ || held_ < kMostHeldPerLane * lanes_ ||
             (number == reading_ && part.outputs.empty());
    });
    held_ += SizeOf(output);
    part.outputs.push_back(std::move(output));
    if (number == reading_) has_news_.notify_one();
    return !stopped_;
  }

  const size_t part_count_;
  const size_t lanes_;
  const Work work_;
  const platform::ThreadId reader_ = platform::ThisThread();
  std::atomic<uint64_t> steps_ = 0;
  std::atomic<bool> stopped_ = false;

  std::mutex mutex_;
  std::condition_variable has_news_;
  std::condition_variable has_room_;
  std::map<size_t, Part> parts_;  // Those that are begun and not yet read.
  size_t next_ = 0;               // The part that a thread takes next,
  size_t reading_ = 0;            // and the one that the reader is at.
  size_t held_ = 0;               // The size of the outputs.
  std::vector<std::jthread> threads_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_IN_ORDER_H_
