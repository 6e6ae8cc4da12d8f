// `pathlift count` and `pathlift sample`.

#include <array>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/follower.h"
#include "client/cli/pin_file.h"

namespace pathlift::cli {
namespace {

uint64_t DrawSeed() {
  std::random_device device;
  return std::uniform_int_distribution<uint64_t>()(device);
}

// In JSON a count is a string, since many readers round large numbers.
std::string CountLine(const client::CountRow& row, const Options& options) {
  const std::string key = row.label.empty() ? std::to_string(row.key) : row.label;
  std::string line;
  if (options.format() != OutputFormat::kJsonl) {
    if (options.by == client::CountBy::kTotal) return row.count + '\n';
    AppendLine(options.format(), std::array<std::string_view, 2>{key, row.count}, line);
    return line;
  }
  if (options.by == client::CountBy::kLength) line = absl::StrCat(R"("length":)", key, ",");
  if (options.by == client::CountBy::kVertex) {
    line = R"("vertex":)";
    AppendField(OutputFormat::kJsonl, key, line);
    line += ',';
  }
  return absl::StrCat("{", line, R"("count":")", row.count, "\"}\n");
}

}  // namespace

absl::Status Count(const Context& context) {
  Follower follower(context, "counting");
  const absl::StatusOr<client::GraphInfo> graph = follower.Open();
  if (!graph.ok()) return graph.status();
  client::StreamOptions options = follower.stream_options();
  options.threads = context.options.jobs;
  const absl::StatusOr<client::Query> query = PinnedQuery(context, graph->id, Task::kCounting);
  if (!query.ok()) return query.status();
  const auto stream = context.client.CountPaths(graph->id, *query, context.options.by, options);
  if (const auto plan = follower.AwaitPlan(*stream); !plan.ok()) return plan.status();
  client::Counts counts;
  const absl::StatusOr<client::StreamEnd> end =
      follower.Drain(*stream, [&](const client::Counts& whole) {
        counts = whole;
        return absl::OkStatus();
      });
  if (!end.ok() || context.console.closed()) return end.status();
  if (counts.total.empty()) return absl::DataLossError("the server sent no count");

  if (context.options.by == client::CountBy::kTotal) counts.rows = {{0, "", counts.total}};
  std::string text;
  for (const client::CountRow& row : counts.rows) text += CountLine(row, context.options);
  if (absl::Status status = follower.WriteWhole(text); !status.ok()) return status;
  if (counts.total == "0") follower.NoteNoSolution(*graph);
  return absl::OkStatus();
}

absl::Status Sample(const Context& context) {
  Follower follower(context, "sampling");
  const absl::StatusOr<client::GraphInfo> graph = follower.Open();
  if (!graph.ok()) return graph.status();
  LineFormatter formatter(context.options.format(), graph->vertex_count,
                          context.options.query.rules);

  const std::optional<uint64_t>& seed = context.options.seed;
  const client::Sampling sampling = {.size = context.options.sample_size,
                                     .seed = seed ? *seed : DrawSeed()};
  if (!seed && follower.talkative()) {
    context.console.Note(absl::StrCat("drew --seed ", sampling.seed));
  }
  const auto stream = context.client.SamplePaths(graph->id, context.options.query, sampling,
                                                 follower.stream_options());
  if (const auto plan = follower.AwaitPlan(*stream); !plan.ok()) return plan.status();
  if (absl::Status status = follower.StartOutput(); !status.ok()) return status;
  const absl::StatusOr<client::StreamEnd> end = follower.Print(*stream, formatter);
  if (end.ok() && !context.console.closed() && sampling.size != 0 && context.console.paths() == 0) {
    context.console.Note("there is no solution to draw from");
    follower.NoteNoSolution(*graph);
  }
  return end.status();
}

}  // namespace pathlift::cli
