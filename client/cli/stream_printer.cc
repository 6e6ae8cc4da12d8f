#include "client/cli/stream_printer.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/no_solution.h"
#include "client/cli/whole_file.h"

namespace pathlift::cli {
namespace {

absl::Status UnknownVertex() { return absl::DataLossError("the server sent an unknown vertex"); }

// Blocks that outlive their stream's next message. Reuse one, and it stops allocating.
class HeldBlocks {
 public:
  wire::Blocks Hold(wire::Blocks blocks) {
    shapes_.assign(blocks.shapes.begin(), blocks.shapes.end());
    slots_.assign(blocks.slots.begin(), blocks.slots.end());
    parts_.assign(blocks.parts.begin(), blocks.parts.end());
    blocks.shapes = shapes_;
    blocks.slots = slots_;
    blocks.parts = parts_;
    blocks.texts = texts_.assign(blocks.texts);
    return blocks;
  }

 private:
  std::vector<wire::Shape> shapes_;
  std::vector<wire::Slot> slots_;
  std::vector<int64_t> parts_;
  std::string texts_;
};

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

// Two threads take turns: while one prints its batch, the other receives the next. Each takes the
// turn to print before it gives up the turn to receive, so the order stays.
absl::StatusOr<client::StreamEnd> StreamPrinter::Print(client::BatchStream& stream,
                                                       LineFormatter& formatter) const {
  Console& console = context_.console;
  const TextSink sink = [this](std::string_view text) { Write(text); };
  const auto watch = CancelOnClose(stream);
  std::mutex receiving;
  std::mutex printing;
  absl::Status status;  // Under `receiving`.
  const auto take_turns = [&] {
    HeldBlocks held;
    std::vector<char> buffer;
    std::vector<client::Vertex> last;
    std::vector<uint32_t> last_edges;
    while (true) {
      std::unique_lock receive(receiving);
      const client::PathBatch* batch = console.closed() || !status.ok() ? nullptr : stream.Next();
      if (batch == nullptr) return;
      formatter.Learn(batch->new_labels, batch->new_edge_names);
      status = formatter.Knows(batch->blocks) ? StartOutput() : UnknownVertex();
      if (!status.ok()) return;
      const wire::Blocks blocks = held.Hold(batch->blocks);
      const std::scoped_lock print(printing);
      receive.unlock();
      formatter.Format(blocks, buffer, sink);
      console.AddPaths(blocks.solution_count);
      if (checkpoints_ == nullptr) continue;
      blocks.CopyLast(last, last_edges);
      if (checkpoints_->Reach(blocks.solution_count, last, last_edges).ok()) continue;
      stream.Cancel();  // The checkpoints keep the cause.
      return;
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
