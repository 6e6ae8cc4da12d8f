#ifndef PATHLIFT_CLIENT_CLI_STREAM_PRINTER_H_
#define PATHLIFT_CLIENT_CLI_STREAM_PRINTER_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/status/statusor.h"
#include "client/cli/checkpoints.h"
#include "client/cli/commands.h"
#include "client/cli/line_formatter.h"
#include "client/cli/output_file.h"

namespace pathlift::cli {

// Reads the streams of one command into its output, and keeps its user informed on stderr.
class StreamPrinter {
 public:
  // `activity` is for the progress line, such as "counting".
  StreamPrinter(const Context& context, std::string activity)
      : context_(context), activity_(std::move(activity)) {}
  ~StreamPrinter();

  // Opens --output, if there is one, and the graph.
  absl::StatusOr<client::GraphInfo> Open();
  // Null for stdout.
  OutputFile* file() const { return file_.get(); }
  // Empties the file, the first time that it is called. Print calls it for its first solution, and
  // a command must call it if it succeeds without one.
  absl::Status StartOutput() const;
  // Has StartOutput call this in place of emptying the file.
  void set_start(std::function<absl::Status()> start) { start_file_ = std::move(start); }
  // In place of printing: for an answer that a part of would pass for the whole.
  absl::Status WriteWhole(std::string_view text);
  // From now on, Print passes its lines through `checkpoints`. For one stream only.
  void set_checkpoints(Checkpoints* checkpoints) { checkpoints_ = checkpoints; }

  // Whether the user wants to hear of choices: with --verbose, or on a terminal.
  bool talkative() const;
  // With the limit and new labels, and with progress if there is a terminal to show it on.
  client::StreamOptions stream_options() const;

  // Waits until the server has accepted the query, or returns why it has not.
  template <typename Item>
  absl::StatusOr<client::PlanInfo> AwaitPlan(client::Stream<Item>& stream) {
    const auto watch = CancelOnClose(stream);
    if (!planned_) context_.console.SetActivity("planning");
    const client::PlanInfo plan = stream.Plan();
    if (plan.id.empty() && !context_.console.closed()) {
      const absl::Status status = stream.Finish().status();
      return status.ok() ? absl::DataLossError("the server named no plan") : status;
    }
    NotePlan(plan);
    context_.console.SetActivity(activity_);
    return plan;
  }

  // Gives every item to `print`, until the stream ends or nobody reads the output any more.
  // Several threads may drain a stream each.
  template <typename Item, typename Print>
  absl::StatusOr<client::StreamEnd> Drain(client::Stream<Item>& stream, Print print) const {
    const Console& console = context_.console;
    const auto watch = CancelOnClose(stream);
    while (const Item* item = console.closed() ? nullptr : stream.Next()) {
      if (absl::Status status = print(*item); !status.ok()) return status;
    }
    return Finish(stream);
  }

  // Drains paths into lines. `formatter` learns the new labels that they bring.
  absl::StatusOr<client::StreamEnd> Print(client::PathStream& stream,
                                          LineFormatter& formatter) const;
  absl::StatusOr<client::StreamEnd> Print(client::BatchStream& stream,
                                          LineFormatter& formatter) const;

  // Writes whole lines, past any checkpoints.
  void Write(std::string_view text) const;

  // With --limit, says whether it was reached, counting `earlier` solutions too. Returns the
  // status of `end`.
  absl::Status Conclude(const absl::StatusOr<client::StreamEnd>& end, uint64_t earlier = 0) const;
  // For a query without solutions: a hint if it looks like one for cycles, or else the likely
  // reason if the user wants to hear it.
  void NoteNoSolution(const client::GraphInfo& graph) const;

 private:
  bool EndBatch(uint64_t solutions, const wire::Blocks& last_portion) const;
  template <typename Item>
  auto CancelOnClose(client::Stream<Item>& stream) const {
    Console& console = context_.console;
    const auto handle = console.OnClosed([&stream] { stream.Cancel(); });
    return absl::Cleanup([&console, handle] { console.Forget(handle); });
  }

  template <typename Item>
  absl::StatusOr<client::StreamEnd> Finish(client::Stream<Item>& stream) const {
    absl::StatusOr<client::StreamEnd> end = stream.Finish();
    return context_.console.closed() ? client::StreamEnd::kLimit : end;
  }

  void NotePlan(const client::PlanInfo& plan);

  const Context& context_;
  std::string activity_;
  std::unique_ptr<OutputFile> file_;
  std::function<absl::Status()> start_file_;
  mutable std::once_flag started_;
  mutable absl::Status start_status_;
  Checkpoints* checkpoints_ = nullptr;
  bool planned_ = false;
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_STREAM_PRINTER_H_
