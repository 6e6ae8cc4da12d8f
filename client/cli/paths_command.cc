// `pathlift paths` and `pathlift cycles`.

#include <algorithm>
#include <chrono>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "client/cli/commands.h"
#include "client/cli/follower.h"
#include "client/cli/pin_file.h"
#include "client/cli/plan_file.h"
#include "client/cli/resumption.h"

namespace pathlift::cli {
namespace {

using End = absl::StatusOr<client::StreamEnd>;

bool DeliverEach(const Context& context) {
  const Options& options = context.options;
  if (options.delivery != Delivery::kAuto) return options.delivery == Delivery::kEach;
  return context.console.stdout_is_terminal() && !options.writes_file();
}

// Jobs are shards whose lines mix, so they cannot serve what rests on one order.
uint32_t CountJobs(const Context& context) {
  const Options& options = context.options;
  if (options.jobs <= 1) return 1;
  if (!options.limit && !options.resume && options.query.shard.count == 1) return options.jobs;
  context.console.Note("running one stream, since --limit, --resume and --shard need its order");
  return 1;
}

class Listing {
 public:
  explicit Listing(const Context& context)
      : context_(context), follower_(context, "searching"), jobs_(CountJobs(context)) {}

  absl::Status Run() {
    const absl::StatusOr<client::GraphInfo> graph = follower_.Open();
    if (!graph.ok()) return graph.status();
    graph_id_ = graph->id;
    absl::StatusOr<client::Query> query = PinnedQuery(context_, graph_id_, Task::kListing);
    if (!query.ok()) return query.status();
    query_ = *std::move(query);
    stream_options_ = follower_.stream_options();
    LineFormatter formatter(options().format(), graph->vertex_count);
    if (options().resume) {
      if (absl::Status status = FindResumption(); !status.ok()) return status;
    }

    const End end = DeliverEach(context_) ? List(&client::Client::StreamPaths, formatter)
                                          : List(&client::Client::StreamPathBatches, formatter);
    const bool complete = end.ok() && *end == client::StreamEnd::kComplete;
    if (complete && context_.console.paths() == 0 && resumption_.kept_bytes == 0) {
      follower_.NoteNoSolution();
    }
    const absl::Status status = follower_.Conclude(end, earlier_);
    // Whoever runs a command until it succeeds will not run it again after a loss of power.
    return status.ok() && options().resume ? follower_.file()->Sync() : status;
  }

 private:
  const Options& options() const { return context_.options; }

  // The limit is for the file as a whole, so that one command can be run until it succeeds.
  absl::Status FindResumption() {
    const auto labels = context_.client.GetLabels(graph_id_);
    if (!labels.ok()) return labels.status();
    absl::StatusOr<Resumption> found =
        Resumption::Find(*follower_.file(), graph_id_, options().format(), *labels);
    if (!found.ok()) return found.status();
    resumption_ = *std::move(found);
    stream_options_.resume_after = resumption_.point;
    if (!options().limit) return absl::OkStatus();
    const absl::StatusOr<uint64_t> lines = resumption_.CountLines(*follower_.file());
    if (!lines.ok()) return lines.status();
    earlier_ = *lines;
    stream_options_.limit = *options().limit - std::min(earlier_, *options().limit);
    return absl::OkStatus();
  }

  template <typename Method>
  End List(Method method, LineFormatter& formatter) {
    const auto open = [&](uint32_t job, const std::string& pin) {
      client::Query query = query_;
      if (jobs_ > 1) query.shard = {job, jobs_, pin};
      return (context_.client.*method)(graph_id_, query, stream_options_);
    };
    auto first = open(0, "");
    const absl::StatusOr<client::PlanInfo> plan = follower_.AwaitPlan(*first);
    if (!plan.ok()) return ExplainRefusal(plan.status());
    if (resumption_.kept_bytes != 0 && !FirstLineFits(formatter)) {
      return ExplainRefusal(absl::FailedPreconditionError(
          "it does not begin as this query does; something else has written it"));
    }
    if (absl::Status status = StartOutput(*plan); !status.ok()) return status;
    if (jobs_ == 1) return follower_.Print(*first, formatter);
    std::vector<decltype(open(0, ""))> streams;
    streams.push_back(std::move(first));
    for (uint32_t job = 1; job < jobs_; ++job) streams.push_back(open(job, plan->id));
    return PrintSideBySide(streams, formatter);
  }

  // A plan outlives its file if a shell's > replaces that. A first path that takes long to find is
  // not waited for: resuming is there to save that time.
  bool FirstLineFits(LineFormatter& formatter) const {
    const auto stream = context_.client.StreamPaths(
        graph_id_, options().query,
        {.limit = 1, .timeout = std::chrono::seconds(2), .include_new_labels = true});
    const client::Path* path = stream->Next();
    if (path == nullptr) return true;
    formatter.Learn(path->new_labels);
    if (!formatter.Knows(path->vertices)) return false;
    std::string line;
    formatter.Append(path->vertices, line);
    return Resumption::BeginsWith(*follower_.file(), line);
  }

  absl::Status ExplainRefusal(const absl::Status& status) const {
    if (!resumption_.point || !absl::IsFailedPrecondition(status)) return status;
    return absl::FailedPreconditionError("cannot resume " + follower_.file()->path() + ": " +
                                         std::string(status.message()));
  }

  // The file is emptied before its plan is replaced, so no crash pairs it with the wrong one.
  absl::Status StartOutput(const client::PlanInfo& plan) {
    if (absl::Status status = follower_.StartOutput(resumption_.kept_bytes); !status.ok()) {
      return status;
    }
    const OutputFile* file = follower_.file();
    const bool resumable = file != nullptr && file->regular() && jobs_ == 1;
    if (!resumable || resumption_.kept_bytes != 0) return absl::OkStatus();
    const absl::Status status =
        PlanFile{graph_id_, plan.id, Name(options().format())}.Write(file->path());
    if (status.ok() || options().resume) return status;
    context_.console.Note("the output cannot be resumed: " + std::string(status.message()));
    return absl::OkStatus();
  }

  // A stream that has no place on the server yet waits on its own thread, while the others make
  // room. The first failure ends all.
  template <typename Streams>
  End PrintSideBySide(const Streams& streams, LineFormatter& formatter) {
    std::mutex mutex;
    absl::Status failure;
    bool complete = true;
    std::vector<std::jthread> threads;
    threads.reserve(streams.size());
    for (const auto& stream : streams) {
      threads.emplace_back([&, own = stream.get()] {
        const End end = follower_.Print(*own, formatter);
        const std::scoped_lock lock(mutex);
        failure.Update(end.status());
        complete = complete && end.ok() && *end == client::StreamEnd::kComplete;
        if (end.ok()) return;
        for (const auto& other : streams) other->Cancel();
      });
    }
    threads.clear();
    if (!failure.ok()) return failure;
    return complete ? client::StreamEnd::kComplete : client::StreamEnd::kLimit;
  }

  const Context& context_;
  Follower follower_;
  uint32_t jobs_;
  std::string graph_id_;
  client::Query query_;
  client::StreamOptions stream_options_;
  Resumption resumption_;
  uint64_t earlier_ = 0;  // The solutions that the file held already, if there is a limit.
};

}  // namespace

absl::Status Paths(const Context& context) { return Listing(context).Run(); }

}  // namespace pathlift::cli
