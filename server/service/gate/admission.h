#ifndef PATHLIFT_SERVER_SERVICE_GATE_ADMISSION_H_
#define PATHLIFT_SERVER_SERVICE_GATE_ADMISSION_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>

#include "absl/status/status.h"

namespace pathlift {

// What keeps one client from taking a server from the others. Zero is no limit.
struct Limits {
  size_t upload_bytes = 1ULL << 30;                                   // --max-upload
  size_t memory_bytes = 0;                                            // --max-memory
  unsigned streams = 64;                                              // --max-streams
  unsigned builds = 8;                                                // --max-builds
  std::chrono::nanoseconds stall_timeout = std::chrono::minutes(10);  // --stall-timeout

  static Limits None() { return {0, 0, 0, 0, {}}; }
};

enum class Weight : uint8_t {
  kLight,    // Over at once, and never refused for a limit.
  kBounded,  // Takes as long as its graph is large. A server that stops lets it finish.
  kEndless,  // May take any time. A server that stops ends it, and its client goes on elsewhere.
};

// Knows the calls in progress: lets them in, and ends them from outside. Thread-safe.
class Admission {
 public:
  // One call's stay. For that call's thread only.
  class Ticket {
   public:
    // `cancel` ends the call with a status, waking it if it waits. Any thread may run it.
    Ticket(Admission& admission, Weight weight, std::function<void(const absl::Status&)> cancel);
    Ticket(const Ticket&) = delete;
    Ticket& operator=(const Ticket&) = delete;
    ~Ticket();

    // OK, or why the call was refused or has to stop.
    absl::Status status() const;
    // The status for a call that memory has run out on. If other calls ran beside it, it invites
    // another try.
    absl::Status OutOfMemory(const std::string& cause) const;
    // The calls that count against the limit on streams just now.
    unsigned streams() const { return admission_.streams(); }

    // Runs a read or a write, which the peer can hold up until the stall timeout.
    template <typename Transfer>
    bool Await(Transfer transfer) {
      waits_.store(waits_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
      const bool done = transfer();
      waits_.store(waits_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
      return done;
    }

    // While one lives, the call's work is a build. It takes one of the places for builds only once
    // it proves long, so a small one is never refused. `work` is the call's steps so far.
    class Build {
     public:
      Build(Ticket& ticket, uint64_t work);
      Build(const Build&) = delete;
      Build& operator=(const Build&) = delete;
      ~Build();

     private:
      Ticket* ticket_;  // Null within another build.
    };

    // For the call's Interrupt.
    bool ShouldStop(uint64_t work);

   private:
    friend class Admission;

    // These two require the admission's lock.
    void Stop(const absl::Status& why);
    void Cancel(const absl::Status& why);

    Admission& admission_;
    const Weight weight_;
    const std::function<void(const absl::Status&)> cancel_;
    std::optional<uint64_t> alone_since_;  // `admitted_` when it came, if no other stream ran then.
    std::atomic<bool> stopped_ = false;
    absl::Status status_;  // Set once, before `stopped_`.

    std::atomic<uint64_t> waits_ = 0;                   // Odd during a transfer.
    uint64_t waits_seen_ = 0;                           // By the watchdog,
    std::chrono::steady_clock::time_point seen_since_;  // and since when.

    std::optional<uint64_t> next_build_check_;  // In steps; set during a build.
    bool has_build_place_ = false;
  };

  explicit Admission(const Limits& limits);

  // Refuses new calls and ends the endless ones, with UNAVAILABLE. The others have until
  // `deadline`. Returns when none is left, or when the last have been told to end.
  void Drain(std::chrono::steady_clock::time_point deadline);

  unsigned streams() const { return streams_; }
  unsigned builds() const { return builds_; }

 private:
  void WatchForStalls(const std::stop_token& stop);

  const Limits limits_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::set<Ticket*> tickets_;
  bool draining_ = false;
  std::atomic<unsigned> streams_ = 0;   // These three change under the lock.
  std::atomic<uint64_t> admitted_ = 0;  // All streams so far.
  std::atomic<unsigned> builds_ = 0;
  std::jthread watchdog_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_GATE_ADMISSION_H_
