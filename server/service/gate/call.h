#ifndef PATHLIFT_SERVER_SERVICE_GATE_CALL_H_
#define PATHLIFT_SERVER_SERVICE_GATE_CALL_H_

#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "pathlift/v1/pathlift.grpc.pb.h"
#include "server/base/interrupt.h"
#include "server/service/gate/admission.h"
#include "server/service/gate/log.h"
#include "server/service/gate/memory_cap.h"
#include "server/service/gate/metrics.h"
#include "server/service/gate/priority.h"
#include "server/service/process/server.h"
#include "server/service/rpc/file_names.h"
#include "server/service/rpc/job.h"
#include "server/store/graph_store.h"

namespace pathlift::rpc {

inline constexpr size_t kChunkBytes = 1 << 20;  // Where a long answer is cut into messages.
inline constexpr size_t kNumberBytes =
    5;  // The most that a vertex, or the frame of a label, takes.

// One call in progress, and the server's state.
struct Call {
  using Clock = std::chrono::steady_clock;

  Call(grpc::ServerContext& context, const ServerOptions& options, GraphStore& store,
       Admission::Ticket& ticket, CallRecord& record, Metrics* metrics)
      : context(context),
        options(options),
        store(store),
        ticket(ticket),
        record(record),
        metrics(metrics) {}
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  // What it builds counts against the limit on builds. It must not outlive the call.
  Memo MemoOf(const std::string& graph_id) {
    return Memo([this, cache = store.DerivedOf(graph_id, interrupt)](const std::string& key,
                                                                     const DerivedBuilder& build) {
      return cache(key, [&] {
        const Admission::Ticket::Build building(ticket, interrupt.work());
        return build();
      });
    });
  }

  // `resumed_plan` is the id of the plan of a stream that is to go on.
  absl::StatusOr<Job> Prepare(const std::string& graph_id, const v1::Query& query, Task task,
                              const std::string& resumed_plan = "",
                              std::optional<uint64_t> limit = std::nullopt) {
    if (query.has_rules()) context.AddInitialMetadata("pathlift-rules", "1");
    auto graph = store.Get(graph_id, interrupt);
    if (!graph.ok()) return graph.status();
    std::optional<Admission::Ticket::Build> precomputing;
    if (query.precompute()) precomputing.emplace(ticket, interrupt.work());
    absl::StatusOr<Job> job = Job::Make(*std::move(graph), query, limit,
                                        {.task = task,
                                         .memo = MemoOf(graph_id),
                                         .precompute_bytes = options.precompute_bytes,
                                         .graph_id = graph_id,
                                         .plan_id = resumed_plan},
                                        options.count_threads, interrupt);
    if (job.ok()) return job;
    return WithFileNames(job.status(), query);
  }

  // For a feed, which may be quiet for any time.
  template <typename Reader, typename Message>
  static bool ReadWheneverItComes(Reader& reader, Message& message) {
    const MemoryCap none(0);  // Nothing may be thrown through gRPC.
    return reader.Read(&message);
  }
  // All other messages go through these two, so that a peer that stalls is noticed.
  template <typename Reader, typename Message>
  bool Read(Reader& reader, Message& message) {
    return ticket.Await([&] { return ReadWheneverItComes(reader, message); });
  }
  template <typename Writer, typename Message>
  bool Write(Writer& writer, const Message& message, grpc::WriteOptions how = {}) {
    return ticket.Await([&] { return writer.Write(message, how); });
  }

  // Runs `send`, which writes `count` paths and flushes them, and keeps the books.
  template <typename Send>
  absl::Status Deliver(uint64_t count, Send send) {
    if (count == 0) return absl::OkStatus();
    delivers.store(true, std::memory_order_relaxed);
    const Clock::time_point found = metrics != nullptr ? Clock::now() : searching_since;
    if (absl::Status status = send(); !status.ok()) return status;
    GiveWay();
    if (metrics != nullptr) {
      const std::chrono::duration<double> search = found - searching_since;
      metrics->PathsSent(count, /*first=*/record.paths == 0, search.count());
      searching_since = Clock::now();
    }
    record.paths += count;
    return absl::OkStatus();
  }

  void GiveWay() {
    if (options.shared) pacer.GiveWay(ticket.streams());
  }

  grpc::ServerContext& context;
  const ServerOptions& options;
  GraphStore& store;
  Admission::Ticket& ticket;
  CallRecord& record;
  Metrics* metrics;  // May be null.
  Clock::time_point searching_since = Clock::now();
  std::atomic<bool> delivers = false;  // Whether it has had paths to send.
  Pacer pacer;
  std::function<void()> on_poll;  // If set, called whenever `interrupt` is polled.
  // Follows cancelling, the deadline, the limits and shutdown.
  Interrupt interrupt{[this] {
    GiveWay();
    if (on_poll) on_poll();
    return ticket.ShouldStop(interrupt.work()) || context.IsCancelled();
  }};
};

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_GATE_CALL_H_
