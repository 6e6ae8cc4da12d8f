// `pathlift paths` and `pathlift cycles`.

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

#include "client/cli/checkpoints.h"
#include "client/cli/commands.h"
#include "client/cli/forecast.h"
#include "client/cli/pin_file.h"
#include "client/cli/stream_printer.h"
#include "client/cli/unmarked_file.h"

namespace pathlift::cli {
namespace {

using End = absl::StatusOr<client::StreamEnd>;

bool DeliverEach(const Context& context) {
  const Options& options = context.options;
  if (options.hops()) return false;
  if (options.delivery != Delivery::kAuto) return options.delivery == Delivery::kEach;
  return context.console.stdout_is_terminal() && !options.writes_file();
}

// Jobs are shards whose lines mix, so they cannot serve what rests on one order.
uint32_t CountJobs(const Context& context) {
  const Options& options = context.options;
  // The server shares groups among its own threads.
  if (options.jobs <= 1 || options.has_groups()) return 1;
  const bool ordered = !options.query.rules.order.empty();
  if (!ordered && !options.limit && !options.resume && options.query.shard.count == 1)
    return options.jobs;
  context.console.Note(
      "running one stream, since --order, --limit, --resume and --shard need its order");
  return 1;
}

class Listing {
 public:
  explicit Listing(const Context& context)
      : context_(context), printer_(context, "searching"), jobs_(CountJobs(context)) {}

  absl::Status Run() {
    const absl::StatusOr<client::GraphInfo> graph = printer_.Open();
    if (!graph.ok()) return graph.status();
    graph_id_ = graph->id;
    absl::StatusOr<client::Query> query = PinnedQuery(context_, graph_id_, Task::kListing);
    if (!query.ok()) return query.status();
    query_ = *std::move(query);
    stream_options_ = printer_.stream_options();
    stream_options_.hops = options().hops();
    LineFormatter formatter(options().format(), *graph, query_.rules);
    if (absl::Status status = OpenCheckpoints(); !status.ok()) return status;

    const uint64_t earlier = checkpoints_ ? checkpoints_->lines_before() : 0;
    formatter.GoOnAfter(earlier);

    const End end = DeliverEach(context_) ? List(&client::Client::StreamPaths, formatter)
                                          : List(&client::Client::StreamPathBatches, formatter);
    if (absl::Status status = end.ok() ? printer_.StartOutput() : absl::OkStatus(); !status.ok())
      return status;
    if (end.ok()) formatter.Begin({[this](std::string_view header) { printer_.Write(header); }});
    if (begun_) {
      const bool ended = end.ok() && !context_.console.closed();
      if (absl::Status status = checkpoints_->Finish(ended); !status.ok()) return status;
    }
    const bool complete = end.ok() && *end == client::StreamEnd::kComplete;
    if (complete && earlier + context_.console.paths() == 0 && !options().has_groups()) {
      printer_.NoteNoSolution(*graph);
    }
    const absl::Status status = printer_.Conclude(end, earlier);
    // Whoever runs a command until it succeeds will not run it again after a loss of power.
    return status.ok() && options().resume ? printer_.file()->Sync() : status;
  }

 private:
  const Options& options() const { return context_.options; }

  absl::Status OpenCheckpoints() {
    OutputFile* const file = printer_.file();
    if (!options().resume && (file == nullptr || !file->regular() || jobs_ > 1))
      return absl::OkStatus();
    checkpoints_.emplace(
        *file, context_.console,
        PlanFile{.graph_id = graph_id_,
                 .plan_id = "",
                 .output_format = Name(options().format()),
                 .version = options().resumes_version_2 ? 2 : PlanFile::kLatestVersion});
    if (!options().resume) return absl::OkStatus();
    context_.console.SetActivity("checking the file");
    absl::Status status = checkpoints_->Recover(UnmarkedEndsReader(context_, graph_id_, query_));
    stream_options_.resume_after = checkpoints_->start();
    // The limit is for the file as a whole, so that one command can be run until it succeeds.
    if (options().limit && !query_.rules.owns_limit()) {
      // The marks count solutions, but a solution's hops take several lines.
      const uint64_t before = checkpoints_->lines_before();
      const uint64_t held = options().hops() ? before : checkpoints_->lines_held();
      stream_options_.limit = std::max(*options().limit, held) - before;
    }
    return status;
  }

  template <typename Method>
  End List(Method method, LineFormatter& formatter) {
    const auto open = [&](uint32_t job, const std::string& pin) {
      client::Query query = query_;
      if (jobs_ > 1) query.shard = {job, jobs_, pin};
      return (context_.client.*method)(graph_id_, query, stream_options_);
    };
    auto first = open(0, "");
    const absl::StatusOr<client::PlanInfo> plan = printer_.AwaitPlan(*first);
    if (!plan.ok()) return ExplainRefusal(plan.status());
    if (checkpoints_) printer_.set_start([this, id = plan->id] { return BeginCheckpoints(id); });
    const std::jthread forecast = Forecast();
    if (jobs_ == 1) return printer_.Print(*first, formatter);
    std::vector<decltype(open(0, ""))> streams;
    streams.push_back(std::move(first));
    for (uint32_t job = 1; job < jobs_; ++job) streams.push_back(open(job, plan->id));
    return PrintSideBySide(streams, formatter);
  }

  std::jthread Forecast() const {
    const OutputFile* const file = printer_.file();
    // No count tells the length of a listing by groups, or of one that picks among the best.
    const client::Rules& rules = query_.rules;
    if (options().has_groups() || rules.owns_limit() || !rules.max_overlap.empty()) return {};
    // Without a terminal it can only warn of the disk, and only if the user wants to hear.
    if (!context_.console.stderr_is_terminal() && !(options().verbose && file != nullptr))
      return {};
    return StartForecast(context_, graph_id_, file != nullptr ? file->descriptor() : STDOUT_FILENO,
                         checkpoints_ ? checkpoints_->lines_before() : 0);
  }

  absl::Status ExplainRefusal(const absl::Status& status) const {
    if (!stream_options_.resume_after || !absl::IsFailedPrecondition(status)) return status;
    return CannotResume(*printer_.file(), std::string(status.message()));
  }

  // The file is emptied before its plan is replaced, so no crash pairs it with the wrong one.
  absl::Status BeginCheckpoints(const std::string& plan_id) {
    if (checkpoints_->lines_held() == 0) {
      if (absl::Status status = printer_.file()->Clear(); !status.ok()) return status;
    }
    const absl::Status status = checkpoints_->Begin(plan_id);
    begun_ = status.ok();
    if (begun_) printer_.set_checkpoints(&*checkpoints_);
    if (begun_ || options().resume) return status;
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
        const End end = printer_.Print(*own, formatter);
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
  StreamPrinter printer_;
  uint32_t jobs_;
  std::string graph_id_;
  client::Query query_;
  client::StreamOptions stream_options_;
  std::optional<Checkpoints> checkpoints_;  // For a file that can be resumed,
  bool begun_ = false;                      // and whether the output passes through it.
};

// A listing finishes as it began, so the version of its plan file has a say in the options.
Options AsBegun(Options options) {
  std::error_code error;
  if (!options.resume || !options.output || std::filesystem::is_empty(*options.output, error) ||
      error)
    return options;
  const absl::StatusOr<std::optional<PlanFile>> plan = PlanFile::Read(*options.output);
  if (!plan.ok() || plan->value_or(PlanFile()).version > 2) return options;
  options.resumes_version_2 = options.reading.consecutive_edge_numbers = true;
  if (options.format() == OutputFormat::kTsv) options.output_format = OutputFormat::kRawTsv;
  return options;
}

}  // namespace

absl::Status Paths(const Context& context) {
  const Options options = AsBegun(context.options);
  return Listing({.options = options, .client = context.client, .console = context.console}).Run();
}

}  // namespace pathlift::cli
