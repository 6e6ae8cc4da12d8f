#include "client/cli/stream_printer.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/no_solution.h"
#include "client/cli/portions.h"
#include "client/cli/whole_file.h"

namespace pathlift::cli {
namespace {

absl::Status UnknownVertex() { return absl::DataLossError("the server sent an unknown vertex"); }

// A portion's text then stays in the cache.
constexpr uint64_t kSpelledSlotsOfAPortion = 1 << 18;

}  // namespace

StreamPrinter::~StreamPrinter() {
  if (file_) context_.console.Redirect(STDOUT_FILENO);
}

absl::StatusOr<client::GraphInfo> StreamPrinter::Open() {
  if (const Options& options = context_.options; options.writes_file()) {
    auto file = OpenOutput(options, *options.output);
    if (!file.ok()) return file.status();
    file_ = *std::move(file);
    context_.console.Redirect(file_->descriptor());
    // A file must not be left short in silence because the reader of stdout has gone.
    if (context_.console.closed()) return absl::CancelledError("stdout was closed at the start");
    if (!options.output_format)
      NoteMisleadingEnding(context_.console, file_->path(), Name(options.format()));
  }
  return OpenGraph(context_);
}

absl::Status StreamPrinter::StartOutput() const {
  std::call_once(started_, [this] {
    if (file_) start_status_ = start_file_ ? start_file_() : file_->Clear();
  });
  return start_status_;
}

absl::Status StreamPrinter::WriteWhole(std::string_view text) {
  if (!file_) {
    context_.console.Write(text);
    return absl::OkStatus();
  }
  return file_->Replace(text, context_.client.deadline());
}

bool StreamPrinter::talkative() const {
  return context_.options.verbose || context_.console.stderr_is_terminal();
}

client::StreamOptions StreamPrinter::stream_options() const {
  Console& console = context_.console;
  client::StreamOptions options = {.limit = context_.options.limit, .include_new_labels = true};
  if (talkative()) {
    options.on_progress = [&console, advised = std::make_shared<std::atomic_flag>()](
                              const client::Progress& progress) {
      console.SetSteps(progress.steps);
      if (!progress.advice.empty() && !advised->test_and_set()) console.Note(progress.advice);
    };
  }
  return options;
}

absl::StatusOr<client::StreamEnd> StreamPrinter::Print(client::PathStream& stream,
                                                       LineFormatter& formatter) const {
  std::string line;
  return Drain(stream, [&](const client::Path& path) {
    formatter.Learn(path.new_labels);
    if (!formatter.Knows(path.vertices)) return UnknownVertex();
    if (absl::Status status = StartOutput(); !status.ok()) return status;
    line.clear();
    formatter.Append(path.vertices, line, path.details);
    context_.console.Queue(checkpoints_ != nullptr ? checkpoints_->Pass(line) : line);
    context_.console.AddPaths(1);
    return checkpoints_ != nullptr ? checkpoints_->Reach(1, path.vertices, path.details.edges)
                                   : absl::OkStatus();
  });
}

void StreamPrinter::Write(std::string_view text) const {
  context_.console.Write(checkpoints_ != nullptr ? checkpoints_->Pass(text) : text);
}

// If it fails, the checkpoints keep the cause.
bool StreamPrinter::EndBatch(uint64_t solutions, const wire::Blocks& last_portion) const {
  context_.console.AddPaths(solutions);
  if (checkpoints_ == nullptr) return true;
  std::vector<client::Vertex> last;
  std::vector<uint32_t> last_edges;
  last_portion.CopyLast(last, last_edges);
  return checkpoints_->Reach(solutions, last, last_edges).ok();
}

// Two threads each cut a portion off the stream, spell it, and write it when its turn has come.
absl::StatusOr<client::StreamEnd> StreamPrinter::Print(client::BatchStream& stream,
                                                       LineFormatter& formatter) const {
  Console& console = context_.console;
  const auto watch = CancelOnClose(stream);
  // A thread that waits for its turn within Format keeps the formatter from learning. If other
  // streams share that, one of them could so hold up the thread whose turn it is.
  const bool is_serial = formatter.numbers_solutions() || context_.options.jobs > 1;
  Turns turns;
  std::mutex cutting;  // Guards the next three.
  absl::Status status;
  wire::Blocks rest;
  uint64_t in_batch = 0;  // Its solutions.
  const auto receive = [&] {
    const client::PathBatch* const batch = status.ok() ? stream.Next() : nullptr;
    if (batch == nullptr) return false;
    formatter.Learn(batch->new_labels, batch->new_edge_names);
    status = formatter.Knows(batch->blocks) ? StartOutput() : UnknownVertex();
    if (status.ok()) rest = batch->blocks;
    in_batch = rest.solution_count;
    return status.ok();
  };
  const auto take_turns = [&] {
    Portion portion;
    std::vector<char> buffer;
    uint32_t turn = 0;
    const auto write = [&](std::string_view text) {
      turns.Await(turn);
      Write(text);
    };
    const TextSink sink = {write, [&] { return !turns.HasCome(turn); }};
    for (bool goes_on = true; goes_on; turns.End()) {
      std::unique_lock cut(cutting);
      if (console.closed() || (rest.shapes.empty() && !receive())) return;
      const wire::Blocks blocks =
          portion.Cut(rest, is_serial ? UINT64_MAX : kSpelledSlotsOfAPortion);
      const uint64_t completed = rest.shapes.empty() ? in_batch : 0;
      turn = turns.Draw();
      cut.unlock();
      if (is_serial) turns.Await(turn);
      formatter.Format(blocks, buffer, sink);
      turns.Await(turn);
      goes_on = completed == 0 || EndBatch(completed, blocks);
      if (!goes_on) stream.Cancel();
    }
  };
  {
    const std::jthread other(take_turns);
    take_turns();
  }
  return status.ok() ? Finish(stream) : status;
}

absl::Status StreamPrinter::Conclude(const absl::StatusOr<client::StreamEnd>& end,
                                     uint64_t earlier) const {
  Console& console = context_.console;
  console.Flush().IgnoreError();  // It is reported later, and closes the console now.
  if (!end.ok() || console.closed() || !context_.options.limit) return end.status();
  const uint64_t paths = earlier + console.paths();
  const std::string found = absl::StrCat(paths, context_.options.query.cycles ? " cycle" : " path",
                                         paths == 1 ? "" : "s");
  if (paths > *context_.options.limit && !context_.options.query.rules.owns_limit()) {
    console.Note("the file already holds " + found + ", which is past the limit");
    return absl::OkStatus();
  }
  // Such a stream is complete once it has what the limit asks for.
  const bool owns_limit = context_.options.query.rules.owns_limit();
  if (*end == client::StreamEnd::kComplete && (!owns_limit || paths < *context_.options.limit)) {
    console.Note("complete: " + found);
  } else if (context_.options.query.rules.ties) {
    console.Note(found + ", with all that tie with the last; there may be worse ones");
  } else {
    console.Note("reached the limit of " + found + "; there may be more");
  }
  return absl::OkStatus();
}

void StreamPrinter::NoteNoSolution(const client::GraphInfo& graph) const {
  const client::Query& query = context_.options.query;
  const auto both = std::ranges::find_first_of(query.sources, query.targets);
  if (both == query.sources.end()) {
    if (talkative()) context_.console.Note(ExplainNoSolution(context_, graph));
    return;
  }
  context_.console.Note(absl::StrCat(
      "a path never returns to its start; for round trips, use cycles --through ", *both));
}

void StreamPrinter::NotePlan(const client::PlanInfo& plan) {
  if (std::exchange(planned_, true) || plan.id.empty()) return;
  if (talkative() && context_.options.query.kernel == "auto") {
    context_.console.Note(absl::StrCat("chose --kernel ", plan.kernel, ": ", plan.reason));
  }
}

}  // namespace pathlift::cli
