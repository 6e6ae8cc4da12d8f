#include "client/attempts.h"

#include <algorithm>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "transport/refusals.h"

namespace pathlift::client {
namespace {

constexpr std::chrono::milliseconds kFirstPause{50};
constexpr std::chrono::milliseconds kLongestPause{2000};
// In a row. Behind one address, each call may reach another server.
constexpr int kMostResubmissions = 20;

}  // namespace

Attempts::Attempts(const Connection& connection, std::string graph_id,
                   std::function<void(std::string_view)> on_loss)
    : connection_(connection), graph_id_(std::move(graph_id)), on_loss_(std::move(on_loss)) {
  StartClock();
}

Attempts::Trouble Attempts::Classify(const absl::Status& failure) {
  const std::string retry = refusals::RetryOf(failure);
  if (retry == kLost) return Trouble::kLost;
  if (retry == kStalled) return Trouble::kStalled;
  if (retry == refusals::kBusy) return Trouble::kBusy;
  if (retry == refusals::kCrowded) return Trouble::kCrowded;
  return absl::IsNotFound(failure) ? Trouble::kMissing : Trouble::kFinal;
}

absl::Status Attempts::Recover(absl::Status failure) {
  if (!cancelled_ && Classify(failure) == Trouble::kMissing) failure = Resubmit(failure);
  if (cancelled_) return absl::CancelledError("the stream was cancelled");
  if (failure.ok()) {
    StartClock();
    return failure;
  }
  const Trouble trouble = Classify(failure);
  if (trouble == Trouble::kFinal || trouble == Trouble::kMissing) return failure;

  // A server that accepts the call and then fails at once, again and again, is as good as gone. One
  // that worked for a while is not.
  const Clock::time_point now = Clock::now();
  const bool worked =
      connection_.history->contacts != contacts_before_ && now - called_at_ > kLongestPause;
  const bool broke = trouble == Trouble::kLost || trouble == Trouble::kStalled;
  const bool fresh = trouble != trouble_ || (broke && worked);
  if (worked) resubmissions_ = 0;
  if (fresh) {
    trouble_ = trouble;
    since_ = now;
    pause_ = kFirstPause;
  }
  const std::optional<std::chrono::milliseconds> allowance = Allowance(trouble);
  if (allowance && std::chrono::floor<std::chrono::milliseconds>(now - since_) >= *allowance) {
    return failure;
  }
  if (fresh) Announce(trouble, failure);
  Pause();
  StartClock();
  return absl::OkStatus();  // The next call tells of a cancel or of the deadline.
}

void Attempts::Forgive() {
  trouble_.reset();
  resubmissions_ = 0;
}

void Attempts::Cancel() {
  const std::scoped_lock lock(mutex_);
  cancelled_ = true;
  wake_.notify_all();
}

std::optional<std::chrono::milliseconds> Attempts::Allowance(Trouble trouble) const {
  const Patience& patience = connection_.patience;
  if (trouble == Trouble::kBusy) return patience.busy_for;
  if (trouble == Trouble::kCrowded) {
    return std::min(patience.reconnect_for, patience.busy_for.value_or(patience.reconnect_for));
  }
  const bool known = patience.wait || connection_.history->contacts != 0;
  return known ? patience.reconnect_for : std::chrono::milliseconds(0);
}

void Attempts::Announce(Trouble trouble, const absl::Status& failure) const {
  if (trouble == Trouble::kLost && on_loss_) on_loss_(std::string(failure.message()));
  if (trouble == Trouble::kStalled || !connection_.patience.on_wait) return;
  const absl::string_view cause = absl::StripSuffix(failure.message(), refusals::kBusyEnding);
  connection_.patience.on_wait(
      absl::StrCat(cause, trouble == Trouble::kLost ? "; reconnecting" : "; waiting"));
}

absl::Status Attempts::Resubmit(const absl::Status& failure) {
  const Sender send = connection_.history->FactsOf(graph_id_).send;
  if (send == nullptr || resubmissions_ == kMostResubmissions) return failure;
  const absl::StatusOr<Submission> stored = send(connection_);
  if (!stored.ok()) return stored.status();
  ++resubmissions_;
  trouble_.reset();
  if (stored->graph.id == graph_id_) return absl::OkStatus();
  return absl::NotFoundError("the server lacks " + graph_id_ + ", and its file has changed");
}

void Attempts::Pause() {
  // By chance, so that a server's clients do not all return at once.
  const auto pause = pause_ / 2 + pause_ * (std::random_device()() % 512) / 1024;
  pause_ = std::min(2 * pause_, kLongestPause);
  const Deadline end = std::min<Deadline>(connection_.deadline, Deadline::clock::now() + pause);
  // A channel makes headway only while a thread waits inside gRPC.
  grpc::Channel& channel = *connection_.channel;
  while (!cancelled_ && Deadline::clock::now() < end &&
         channel.GetState(true) != GRPC_CHANNEL_READY) {
    if (channel.WaitForConnected(std::min(end, Deadline::clock::now() + kFirstPause))) return;
  }
  std::unique_lock lock(mutex_);
  wake_.wait_until(lock, end, [this] { return cancelled(); });
}

void Attempts::StartClock() {
  called_at_ = Clock::now();
  contacts_before_ = connection_.history->contacts;
}

}  // namespace pathlift::client
