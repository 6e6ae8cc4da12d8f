// Internal to the client library: a stream over as many calls as it takes.

#ifndef PATHLIFT_CLIENT_RPC_STREAM_H_
#define PATHLIFT_CLIENT_RPC_STREAM_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "client/attempts.h"
#include "client/connection.h"
#include "client/decoders.h"
#include "pathlift/client/stream.h"

namespace pathlift::client {

template <typename Request>
void ResumeAfter(const ResumePoint& point, Request& request) {
  v1::ResumePoint& proto = *request.mutable_resume_after();
  proto.set_plan_id(AsText(point.plan_id));
  proto.mutable_vertices()->Assign(point.last_path.begin(), point.last_path.end());
  proto.mutable_edges()->Assign(point.last_edges.begin(), point.last_edges.end());
}

// When a call fails and Attempts allows, the stream calls again. A listing then resumes after the
// last path that it gave out. Any other answer is the same every time, so what was given out is
// skipped.
template <typename Decoder, typename Request>
class RpcStream final : public Stream<typename Decoder::Item> {
 public:
  using Item = typename Decoder::Item;
  using Reader = grpc::ClientReader<typename Decoder::Response>;
  using Method = std::unique_ptr<Reader> (v1::PathliftService::Stub::*)(grpc::ClientContext*,
                                                                        const Request&);

  RpcStream(Connection connection, Method method, Request request, const StreamOptions& options)
      : connection_(std::move(connection)),
        method_(method),
        request_(std::move(request)),
        options_(options),
        attempts_(connection_, request_.graph_id(), options.on_reconnect) {
    if (options.resume_after) point_ = *options.resume_after;
    StartCall();
  }

  ~RpcStream() override { Finish().IgnoreError(); }

  PlanInfo Plan() override {
    while (plan_.id.empty() && !end_) {
      if (Step()) RefuseMessage();
    }
    return plan_;
  }

  const Item* Next() override {
    inbox_.Clear();
    while (!end_) {
      if (!Step()) continue;
      const std::optional<const Item*> item = decoder_.Decode(response_);
      if (!item) RefuseMessage();
      if (!item || *item == nullptr) continue;
      if (to_skip_ == 0) return GiveOut(**item);
      --to_skip_;
    }
    return nullptr;
  }

  absl::StatusOr<StreamEnd> Finish() override {
    if (!end_) Abandon(absl::CancelledError("the stream was left before its end"));
    return *end_;
  }

  void Cancel() override {
    const std::scoped_lock lock(mutex_);
    attempts_.Cancel();
    call_->context.TryCancel();
  }

 private:
  static constexpr bool kResumes = requires(Request request) { request.resume_after(); };
  static constexpr bool kLabeled = requires(Item item) { item.new_labels; };

  struct Call {
    explicit Call(const Connection& connection) : context(connection) {}

    CallContext context;
    std::unique_ptr<Reader> reader;  // Null once the call is over.
    bool has_metadata = false;
    bool has_plan = false;
  };

  void StartCall() {
    auto call = std::make_unique<Call>(connection_);
    {
      const std::scoped_lock lock(mutex_);
      call_.swap(call);
      if (attempts_.cancelled()) call_->context.TryCancel();
    }
    call_->reader = std::invoke(method_, *connection_.stub, &call_->context, request_);
  }

  // Waits for one event. True if it is a message for the decoder.
  bool Step() {
    if (call_->reader == nullptr) {
      CatchUp();
      StartCall();
    } else if (!std::exchange(call_->has_metadata, true)) {
      call_->reader->WaitForInitialMetadata();
      const auto& metadata = call_->context.GetServerInitialMetadata();
      const PlanInfo plan = {.id = ValueOf(metadata, "pathlift-plan"),
                             .kernel = ValueOf(metadata, "pathlift-kernel"),
                             .reason = ValueOf(metadata, "pathlift-reason")};
      LearnPlan(plan);
    } else if (!call_->reader->Read(&response_)) {
      EndCall();
    } else if (response_.has_progress()) {
      // After long planning, the plan comes with progress.
      const v1::Progress& progress = response_.progress();
      const v1::Plan& plan = progress.plan();
      LearnPlan({plan.id(), plan.kernel(), plan.reason()});
      if (options_.on_progress) {
        options_.on_progress({.steps = progress.steps(),
                              .planning = !progress.has_plan(),
                              .advice = progress.advice()});
      }
    } else {
      return TakeLabels();
    }
    return false;
  }

  // Whether the response holds more than new labels.
  bool TakeLabels() {
    if constexpr (kLabeled) {
      if (!response_.has_new_labels()) return true;
      v1::NewLabels& labels = *response_.mutable_new_labels();
      if (!edge_names_.Take(labels) || !inbox_.Take(labels)) RefuseMessage();
      if constexpr (std::is_same_v<Item, Groups>) {
        return !end_ && response_.has_groups();
      } else {
        return !end_ && !response_.vertices().empty();
      }
    } else {
      return true;
    }
  }

  void LearnPlan(const PlanInfo& plan) {
    if (plan.id.empty() || std::exchange(call_->has_plan, true)) return;
    ++connection_.history->contacts;
    if (absl::Status known = CheckVersion(call_->context); !known.ok()) return Abandon(known);
    const bool begun = kResumes || given_ != 0;
    if (plan_.id.empty() || !begun) plan_ = plan;
    if (plan.id == plan_.id) return;
    Abandon(absl::FailedPreconditionError("the server came back with another plan"));
  }

  const Item* GiveOut(const Item& item) {
    attempts_.Forgive();
    if constexpr (std::is_same_v<Item, PathBatch>) {
      given_ += item.path_count;
      item.blocks.CopyLast(point_.last_path, point_.last_edges);
    } else if constexpr (std::is_same_v<Item, Groups>) {
      given_ += item.size;
    } else {
      ++given_;
      if constexpr (kResumes) {
        point_.last_path.assign(item.vertices.begin(), item.vertices.end());
        point_.last_edges.assign(item.details.edges.begin(), item.details.edges.end());
      }
    }
    if constexpr (kLabeled) {
      labeled_ = item;
      labeled_.new_labels = inbox_.labels();
      if constexpr (std::is_same_v<Item, PathBatch>) {
        labeled_.new_edge_names = edge_names_.TakeNew();
        labeled_.name_of = [this](uint32_t edge) { return edge_names_.Find(edge); };
      }
      return &labeled_;
    } else {
      return &item;
    }
  }

  void EndCall() {
    const absl::Status status = connection_.Explain(call_->reader->Finish(), call_->context);
    call_->reader.reset();
    const std::string end = ValueOf(call_->context.GetServerTrailingMetadata(), "pathlift-end");
    if (!status.ok()) {
      if (absl::Status last = attempts_.Recover(status); !last.ok()) end_ = last;
    } else if (end == "complete" || end == "limit") {
      end_ = end == "limit" ? StreamEnd::kLimit : StreamEnd::kComplete;
    } else {
      end_ = absl::DataLossError("the server did not say whether the stream is complete");
    }
  }

  void CatchUp() {
    decoder_ = Decoder();
    if constexpr (kResumes) {
      if (plan_.id.empty()) return;
      point_.plan_id = plan_.id;
      ResumeAfter(point_, request_);
      const v1::Rules& rules = request_.query().rules();
      const bool owned = Rules{.ties = rules.ties(), .disjoint = rules.disjoint()}.owns_limit();
      if (options_.limit && !owned) request_.set_limit(*options_.limit - given_);
    } else if constexpr (std::is_same_v<Item, Groups>) {
      request_.mutable_table()->set_skip(given_);
    } else {
      to_skip_ = given_;
    }
  }

  void RefuseMessage() { Abandon(absl::DataLossError("the server sent a malformed message")); }

  void Abandon(const absl::Status& why) {
    DropCall();
    end_ = why;
  }

  void DropCall() {
    if (call_->reader == nullptr) return;
    call_->context.TryCancel();
    for (typename Decoder::Response unread; call_->reader->Read(&unread);) {
    }
    call_->reader->Finish();
    call_->reader.reset();
  }

  const Connection connection_;
  const Method method_;
  Request request_;
  const StreamOptions options_;
  Attempts attempts_;

  std::mutex mutex_;  // For cancelling `call_`, and for replacing it.
  std::unique_ptr<Call> call_;

  typename Decoder::Response response_;
  Decoder decoder_;
  LabelInbox inbox_;
  EdgeNames edge_names_;
  Item labeled_;  // The item that was given out.
  PlanInfo plan_;
  std::optional<absl::StatusOr<StreamEnd>> end_;

  ResumePoint point_;
  uint64_t given_ = 0;
  uint64_t to_skip_ = 0;
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_RPC_STREAM_H_
