#ifndef PATHLIFT_CLIENT_ATTEMPTS_H_
#define PATHLIFT_CLIENT_ATTEMPTS_H_

// Internal to the client library: the table of retries in docs/api.md. The Python package has the
// same table in _attempts.py.

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "client/connection.h"

namespace pathlift::client {

// As many calls as one answer takes. Only Cancel is for other threads.
class Attempts {
 public:
  // `connection` must outlive it. `graph_id` is the graph that the calls need, if any.
  Attempts(const Connection& connection, std::string graph_id,
           std::function<void(std::string_view)> on_loss = nullptr);

  // Takes a call's failure as Connection::Explain gives it. Returns OK when it is time for the next
  // call, and else the status to give up with.
  absl::Status Recover(absl::Status failure);
  // A part of the answer has come, so the next failure is a first one again.
  void Forgive();

  // Ends a wait.
  void Cancel();
  bool cancelled() const { return cancelled_; }

 private:
  using Clock = std::chrono::steady_clock;
  enum class Trouble : uint8_t { kFinal, kLost, kStalled, kBusy, kCrowded, kMissing };

  static Trouble Classify(const absl::Status& failure);
  // How long that trouble may last.
  std::optional<std::chrono::milliseconds> Allowance(Trouble trouble) const;
  void Announce(Trouble trouble, const absl::Status& failure) const;
  // Submits the graph again. Returns `failure` if that is not possible.
  absl::Status Resubmit(const absl::Status& failure);
  void Pause();
  void StartClock();

  const Connection& connection_;
  const std::string graph_id_;
  const std::function<void(std::string_view)> on_loss_;

  Clock::time_point called_at_;     // Of the last call,
  uint64_t contacts_before_ = 0;    // and History::contacts then.
  std::optional<Trouble> trouble_;  // That of the last calls,
  Clock::time_point since_;         // and when it began.
  std::chrono::milliseconds pause_{0};
  int resubmissions_ = 0;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::atomic<bool> cancelled_ = false;
};

// Repeats `call`, which returns a StatusOr, for as long as the table says.
template <typename Call>
std::invoke_result_t<Call> Persist(const Connection& connection, const std::string& graph_id,
                                   Call call) {
  Attempts attempts(connection, graph_id);
  while (true) {
    auto result = call();
    if (result.ok()) return result;
    if (absl::Status end = attempts.Recover(result.status()); !end.ok()) return end;
  }
}

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_ATTEMPTS_H_
