#include "server/service/gate/admission.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/time.h"
#include "server/service/gate/memory_cap.h"
#include "transport/refusals.h"

namespace pathlift {
namespace {

using Clock = std::chrono::steady_clock;

// A build is checked against the limits after each so many steps: some tens of milliseconds.
constexpr uint64_t kStepsPerBuildCheck = 4'000'000;

absl::Status Stopping() { return absl::UnavailableError("the server is stopping"); }

absl::Status Full(unsigned limit, const char* what, const char* flag) {
  return refusals::Busy(absl::StrCat("the server is at its limit of ", limit, " ", what,
                                     limit == 1 ? "" : "s", " at a time (", flag, ")"));
}

}  // namespace

Admission::Ticket::Ticket(Admission& admission, Weight weight,
                          std::function<void(const absl::Status&)> cancel)
    : admission_(admission), weight_(weight), cancel_(std::move(cancel)) {
  const Limits& limits = admission.limits_;
  const bool counts = weight != Weight::kLight;
  const bool fits = !counts || MemoryCap::Fits(limits.memory_bytes);
  const std::scoped_lock lock(admission.mutex_);
  if (admission.draining_) {
    Stop(Stopping());
  } else if (!fits && admission.streams_ != 0) {  // Else waiting is no use, and it may need little.
    Stop(refusals::Busy(MemoryCap::Cause(limits.memory_bytes)));
  } else if (counts && limits.streams != 0 && admission.streams_ >= limits.streams) {
    Stop(Full(limits.streams, "stream", "--max-streams"));
  } else {
    admission.tickets_.insert(this);
    if (counts) ++admission.admitted_;
    if (admission.streams_ == 0) alone_since_ = admission.admitted_;
    if (counts) ++admission.streams_;
  }
}

Admission::Ticket::~Ticket() {
  const std::scoped_lock lock(admission_.mutex_);
  if (admission_.tickets_.erase(this) != 0 && weight_ != Weight::kLight) --admission_.streams_;
  if (admission_.draining_) admission_.changed_.notify_all();
}

absl::Status Admission::Ticket::status() const { return stopped_ ? status_ : absl::OkStatus(); }

absl::Status Admission::Ticket::OutOfMemory(const std::string& cause) const {
  const bool alone = alone_since_ == admission_.admitted_.load();
  return alone ? absl::ResourceExhaustedError(cause) : refusals::Crowded(cause);
}

void Admission::Ticket::Stop(const absl::Status& why) {
  if (stopped_) return;
  status_ = why;
  stopped_ = true;
}

void Admission::Ticket::Cancel(const absl::Status& why) {
  Stop(why);
  cancel_(status_);
}

Admission::Ticket::Build::Build(Ticket& ticket, uint64_t work)
    : ticket_(ticket.next_build_check_ ? nullptr : &ticket) {
  if (ticket_ != nullptr) ticket.next_build_check_ = work + kStepsPerBuildCheck;
}

Admission::Ticket::Build::~Build() {
  if (ticket_ == nullptr) return;
  ticket_->next_build_check_.reset();
  const std::scoped_lock lock(ticket_->admission_.mutex_);
  if (std::exchange(ticket_->has_build_place_, false)) --ticket_->admission_.builds_;
}

bool Admission::Ticket::ShouldStop(uint64_t work) {
  if (!next_build_check_ || work < *next_build_check_) return stopped_;
  next_build_check_ = work + kStepsPerBuildCheck;
  const Limits& limits = admission_.limits_;
  // Memory that was granted counts only once it is used, and small pieces add up.
  const bool fits = MemoryCap::Fits(limits.memory_bytes);
  const std::scoped_lock lock(admission_.mutex_);
  if (!fits) Stop(OutOfMemory(MemoryCap::Cause(limits.memory_bytes)));
  if (has_build_place_) return stopped_;
  if (limits.builds != 0 && admission_.builds_ >= limits.builds) {
    Stop(Full(limits.builds, "long build", "--max-builds"));
  } else {
    has_build_place_ = true;
    ++admission_.builds_;
  }
  return stopped_;
}

Admission::Admission(const Limits& limits) : limits_(limits) {
  if (limits.stall_timeout.count() == 0) return;
  watchdog_ = std::jthread([this](const std::stop_token& stop) { WatchForStalls(stop); });
}

void Admission::WatchForStalls(const std::stop_token& stop) {
  const auto period = std::clamp<std::chrono::nanoseconds>(
      limits_.stall_timeout / 8, std::chrono::milliseconds(1), std::chrono::seconds(1));
  const absl::Status stalled = absl::ResourceExhaustedError(
      absl::StrCat("the client kept the server waiting for ",
                   absl::FormatDuration(absl::FromChrono(limits_.stall_timeout)), " ",
                   refusals::kStalledEnding));
  std::unique_lock lock(mutex_);
  while (!changed_.wait_for(lock, stop, period, [&] { return stop.stop_requested(); })) {
    const Clock::time_point now = Clock::now();
    for (Ticket* ticket : tickets_) {
      const uint64_t waits = ticket->waits_.load(std::memory_order_relaxed);
      if (std::exchange(ticket->waits_seen_, waits) != waits) ticket->seen_since_ = now;
      if (waits % 2 == 1 && now - ticket->seen_since_ >= limits_.stall_timeout) {
        ticket->Cancel(stalled);
      }
    }
  }
}

void Admission::Drain(Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  draining_ = true;
  for (Ticket* ticket : tickets_) {
    if (ticket->weight_ == Weight::kEndless) ticket->Cancel(Stopping());
  }
  changed_.wait_until(lock, deadline, [this] { return tickets_.empty(); });
  for (Ticket* ticket : tickets_) ticket->Cancel(Stopping());
}

}  // namespace pathlift
