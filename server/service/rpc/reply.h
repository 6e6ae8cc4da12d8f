#ifndef PATHLIFT_SERVER_SERVICE_RPC_REPLY_H_
#define PATHLIFT_SERVER_SERVICE_RPC_REPLY_H_

#include <algorithm>
#include <chrono>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "server/service/gate/call.h"

namespace pathlift::rpc {

template <typename Request>
std::optional<uint64_t> LimitOf(const Request& request) {
  return request.has_limit() ? std::optional(request.limit()) : std::nullopt;
}

// What the answers to all queries share: the plan at the start, progress, and the end.
template <typename Response>
class Reply {
 public:
  Reply(Call& call, grpc::ServerWriter<Response>& writer) : call_(call), writer_(writer) {}
  Reply(const Reply&) = delete;
  Reply& operator=(const Reply&) = delete;
  ~Reply() { call_.on_poll = nullptr; }

  // Plans the request's query, and tells the client the plan. Call it before any Write.
  template <typename Request>
  absl::StatusOr<Job> Begin(const Request& request, Task task = Task::kList) {
    absl::StatusOr<Job> job = Prepare(request, task);
    if (job.ok()) Announce(job->plan);
    return job;
  }

  // The same for a listing, with its cursor. A resume point that is refused gets no plan, so a
  // client that has the plan knows that the stream fits what it holds. With `hops`, the point has
  // edges even if the query's solutions have none.
  template <typename Request>
  absl::StatusOr<std::pair<Job, std::unique_ptr<Cursor>>> BeginListing(const Request& request,
                                                                       bool hops = false) {
    absl::StatusOr<Job> job =
        Prepare(request, Task::kList, request.resume_after().plan_id(), LimitOf(request));
    if (!job.ok()) return job.status();
    const v1::ResumePoint& point = request.resume_after();
    const size_t edges = hops && !job->query.rules.HasEdges() ? 0 : point.edges_size();
    auto cursor = job->plan.Resume(request.has_resume_after() ? point.plan_id() : job->plan.id(),
                                   {point.vertices().data(), size_t(point.vertices_size())},
                                   {point.edges().data(), edges});
    if (!cursor.ok()) return cursor.status();
    Announce(job->plan);
    return std::pair(*std::move(job), *std::move(cursor));
  }

  // With `more`, the message may wait for the next one, which must be in hand.
  absl::Status Write(const Response& response, bool more = false) {
    has_written_ = true;
    grpc::WriteOptions options;
    if (more && call_.options.write_hint) options.set_buffer_hint();
    return call_.Write(writer_, response, options) ? absl::OkStatus() : Interrupt::Error();
  }

  absl::Status End(bool complete) {
    call_.context.AddTrailingMetadata("pathlift-end", complete ? "complete" : "limit");
    return absl::OkStatus();
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kProgressInterval{250};
  static constexpr std::chrono::seconds kSilenceBeforeAdvice{3};

  template <typename Request>
  absl::StatusOr<Job> Prepare(const Request& request, Task task, const std::string& plan_id = "",
                              std::optional<uint64_t> limit = std::nullopt) {
    if (request.include_progress()) {
      call_.on_poll = [this] {
        if (Clock::now() >= progress_due_) SendProgress();
      };
    }
    return call_.Prepare(request.graph_id(), request.query(), task, plan_id, limit);
  }

  // gRPC aborts on a metadata value that is not printable ASCII.
  void AddMetadata(const std::string& key, std::string value) {
    std::ranges::replace_if(
        value, [](char c) { return c < ' ' || c > '~'; }, '?');
    call_.context.AddInitialMetadata(key, value);
  }

  void Announce(const Plan& plan) {
    v1::Plan& proto = *progress_.mutable_progress()->mutable_plan();
    proto.set_id(plan.id());
    proto.set_kernel(plan.kernel_name());
    proto.set_reason(plan.reason());
    if (call_.on_poll) advice_ = plan.Advice();
    if (sent_progress_) {
      SendProgress();
      return;
    }
    AddMetadata("pathlift-plan", proto.id());
    AddMetadata("pathlift-kernel", proto.kernel());
    AddMetadata("pathlift-reason", proto.reason());
    call_.ticket.Await([this] {
      writer_.SendInitialMetadata();  // Without this, a hint on the first write hangs the call.
      return true;
    });
  }

  void SendProgress() {
    progress_.mutable_progress()->set_steps(call_.interrupt.work());
    if (std::exchange(has_written_, false)) silent_since_ = Clock::now();
    const bool silent = Clock::now() >= silent_since_ + kSilenceBeforeAdvice;
    progress_.mutable_progress()->set_advice(silent ? advice_ : "");
    call_.Write(writer_, progress_);  // If it fails, the interrupt will say so.
    sent_progress_ = true;
    progress_due_ = Clock::now() + kProgressInterval;
  }

  Call& call_;
  grpc::ServerWriter<Response>& writer_;
  Response progress_;
  std::string advice_;
  bool has_written_ = false;  // Since the last progress.
  Clock::time_point silent_since_ = Clock::now();
  bool sent_progress_ = false;
  Clock::time_point progress_due_ = Clock::now() + kProgressInterval;
};

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_REPLY_H_
