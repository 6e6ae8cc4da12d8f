// A feed over as many calls as it takes.

#include "pathlift/client/feed.h"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "client/attempts.h"
#include "client/connection.h"
#include "pathlift/client/client.h"

namespace pathlift::client {
namespace {

// Each call has a thread that sends. The thread that reads results also starts and ends the calls.
class RpcFeed final : public Feed {
 public:
  RpcFeed(Connection connection, const WatchOptions& options)
      : connection_(std::move(connection)), attempts_(connection_, "") {
    v1::FeedOptions& proto = *first_.mutable_options();
    proto.mutable_lengths()->set_min(options.lengths.min);
    if (options.lengths.max) proto.mutable_lengths()->set_max(*options.lengths.max);
    *proto.mutable_rules() = ToProto(options.rules);
    *proto.mutable_read_options() = ToProto(options.reading);
    proto.set_directed(options.reading.directed);
    proto.set_undirected(options.reading.undirected);
    proto.set_name(AsText(options.name));
    proto.set_count(options.count);
    proto.set_resumable(true);
    StartCall();
  }
  ~RpcFeed() override { Finish().IgnoreError(); }

  bool Write(std::string_view bytes) override {
    std::unique_lock lock(mutex_);
    while (!bytes.empty()) {
      has_room_.wait(lock, [this] { return is_over_ || input_.size() < kMostUnanswered; });
      if (is_over_ || is_closed_) return false;
      const std::string_view chunk = bytes.substr(0, kMessageBytes);
      input_ += chunk;
      bytes.remove_prefix(chunk.size());
      has_input_.notify_one();
    }
    return !is_over_;
  }

  void Close() override {
    const std::scoped_lock lock(mutex_);
    is_closed_ = true;
    has_input_.notify_one();
  }

  const FeedResult* Next() override {
    while (next_ == response_.lengths_size()) {
      rows_done_ = first_.position().rows_done();
      if (end_) return nullptr;
      Receive();
    }
    const uint32_t length = response_.lengths(next_);
    names_.clear();
    for (uint64_t i = 0; i < SlotsOf(length); ++i) {
      names_.push_back(response_.names(static_cast<int>(response_.slots(next_slot_++))));
    }
    result_ = {length, names_, {}, next_ + 1 < response_.lengths_size()};
    if (!response_.values().empty()) result_.value = response_.values(next_);
    ++next_;
    return &result_;
  }

  absl::StatusOr<StreamEnd> Finish() override {
    if (!end_) Abandon(absl::CancelledError("the feed was left before its end"));
    return *end_;
  }

  void Cancel() override {
    const std::scoped_lock lock(mutex_);
    attempts_.Cancel();
    context_->TryCancel();
    is_over_ = true;
    has_room_.notify_all();
  }

  PlanInfo Plan() override { return {}; }
  uint64_t rows_done() const override { return rows_done_; }

 private:
  using Kept = std::shared_ptr<const v1::WatchCyclesRequest>;
  static constexpr size_t kMessageBytes = 128 << 10;
  static constexpr size_t kMostUnanswered = 1 << 20;  // More than the longest row.

  uint64_t SlotsOf(uint32_t length) const {
    return first_.options().count() ? 1 : uint64_t{2} * length;
  }

  void StartCall() {
    auto context = std::make_unique<CallContext>(connection_);
    {
      const std::scoped_lock lock(mutex_);
      context_.swap(context);
      if (attempts_.cancelled()) context_->TryCancel();
      is_sending_ = true;
    }
    has_answer_ = false;
    stream_ = connection_.stub->WatchCycles(context_.get());
    std::deque<Kept> kept = seniors_;
    kept.insert(kept.end(), window_.begin(), window_.end());
    sender_ = std::thread([this, first = first_, kept = std::move(kept)]() mutable {
      if (!stream_->Write(first)) return;
      for (; !kept.empty(); kept.pop_front()) {
        if (!stream_->Write(*kept.front())) return;
      }
      SendInput(first.position().offset());
    });
  }

  void SendInput(uint64_t offset) {
    for (v1::WatchCyclesRequest request; !request.last(); offset += request.data().size()) {
      std::unique_lock lock(mutex_);
      const auto end = [this] { return input_offset_ + input_.size(); };
      has_input_.wait(lock, [&] { return !is_sending_ || is_closed_ || offset < end(); });
      if (!is_sending_ || offset < input_offset_) return;
      request.mutable_data()->assign(input_, offset - input_offset_, kMessageBytes);
      request.set_last(is_closed_ && offset + request.data().size() == end());
      lock.unlock();
      if (!stream_->Write(request)) return;
    }
    stream_->WritesDone();
  }

  // Waits for a response, or deals with the end of a call.
  void Receive() {
    next_ = next_slot_ = 0;
    if (!stream_->Read(&response_)) {
      response_.Clear();
      const absl::Status status = connection_.Explain(EndCall(), *context_);
      const absl::Status verdict = status.ok() ? status : attempts_.Recover(status);
      if (!verdict.ok()) return End(verdict);
      return status.ok() ? End(StreamEnd::kComplete) : StartCall();
    }
    if (!std::exchange(has_answer_, true)) {
      ++connection_.history->contacts;
      if (absl::Status known = CheckVersion(*context_); !known.ok()) return Abandon(known);
    }
    if (!IsWellFormed() || !DropAnsweredInput()) {
      return Abandon(absl::DataLossError("the server sent a malformed message"));
    }
    const v1::FeedPosition& at = response_.position();
    if (at.offset() != first_.position().offset() || !response_.lengths().empty())
      attempts_.Forgive();
    *first_.mutable_position() = at;
    if (!response_.head().empty()) first_.set_head(response_.head());
    if (!response_.seniors().empty()) {
      auto seniors = std::make_shared<v1::WatchCyclesRequest>();
      seniors->mutable_seniors()->Swap(response_.mutable_seniors());
      seniors_.push_back(std::move(seniors));
    }
    if (!response_.kept().numbers().empty()) {
      auto kept = std::make_shared<v1::WatchCyclesRequest>();
      kept->mutable_kept()->Swap(response_.mutable_kept());
      window_.push_back(std::move(kept));
    }
    while (!window_.empty() && *window_.front()->kept().numbers().rbegin() < at.first_kept_row()) {
      window_.pop_front();
    }
  }

  bool IsWellFormed() const {
    uint64_t slots = 0;
    for (const uint32_t length : response_.lengths()) slots += SlotsOf(length);
    const auto is_name = [this](uint32_t slot) {
      return std::cmp_less(slot, response_.names_size());
    };
    return std::cmp_equal(slots, response_.slots_size()) &&
           std::all_of(response_.slots().begin(), response_.slots().end(), is_name) &&
           (response_.values().empty() || response_.values_size() == response_.lengths_size());
  }

  bool DropAnsweredInput() {
    const std::scoped_lock lock(mutex_);
    const uint64_t answered = response_.position().offset() - input_offset_;
    if (answered > input_.size()) return false;
    input_.erase(0, answered);
    input_offset_ += answered;
    has_room_.notify_all();
    return true;
  }

  // Requires that no response is left.
  grpc::Status EndCall() {
    {
      const std::scoped_lock lock(mutex_);
      is_sending_ = false;
      has_input_.notify_one();
    }
    sender_.join();
    grpc::Status status = stream_->Finish();
    stream_.reset();
    return status;
  }

  void Abandon(const absl::Status& why) {
    context_->TryCancel();
    while (stream_->Read(&response_)) {
    }
    response_.Clear();
    next_ = 0;
    EndCall();
    End(why);
  }

  void End(absl::StatusOr<StreamEnd> end) {
    end_ = std::move(end);
    const std::scoped_lock lock(mutex_);
    is_over_ = true;
    has_room_.notify_all();
  }

  const Connection connection_;
  Attempts attempts_;
  v1::WatchCyclesRequest first_;  // Of the next call.
  std::deque<Kept> seniors_;
  std::deque<Kept> window_;

  std::mutex mutex_;  // For this group.
  std::condition_variable has_input_;
  std::condition_variable has_room_;
  std::string input_;          // What is unanswered,
  uint64_t input_offset_ = 0;  // and where that starts in the feed.
  bool is_closed_ = false;
  bool is_over_ = false;
  bool is_sending_ = false;
  std::unique_ptr<CallContext> context_;

  std::unique_ptr<grpc::ClientReaderWriter<v1::WatchCyclesRequest, v1::WatchCyclesResponse>>
      stream_;
  std::thread sender_;
  bool has_answer_ = false;
  std::optional<absl::StatusOr<StreamEnd>> end_;

  v1::WatchCyclesResponse response_;
  int next_ = 0;
  int next_slot_ = 0;
  std::vector<std::string_view> names_;
  FeedResult result_;
  uint64_t rows_done_ = 0;
};

}  // namespace

std::unique_ptr<Feed> Client::Watch(const WatchOptions& options) const {
  return std::make_unique<RpcFeed>(*connection_, options);
}

}  // namespace pathlift::client
