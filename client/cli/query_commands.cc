// `pathlift count` and `pathlift sample`.

#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/counting.h"
#include "client/cli/stream_printer.h"

namespace pathlift::cli {
namespace {

// The user's, or else a random one.
uint64_t SeedOf(const Context& context, const StreamPrinter& printer) {
  if (context.options.seed) return *context.options.seed;
  std::random_device device;
  const uint64_t seed = std::uniform_int_distribution<uint64_t>()(device);
  if (printer.talkative()) context.console.Note(absl::StrCat("drew --seed ", seed));
  return seed;
}

// In JSON a count is a string, since many readers round large numbers.
std::string CountLine(const client::CountRow& row, const Options& options) {
  const std::string key =
      row.edge_name.value_or(row.label.empty() ? std::to_string(row.key) : row.label);
  const bool has_two_keys = options.by == client::CountBy::kEdge && !row.edge_name;
  std::string line;
  if (options.format() != OutputFormat::kJsonl) {
    if (options.by == client::CountBy::kTotal) return row.count + '\n';
    std::vector<std::string_view> fields = {key, row.count};
    if (has_two_keys) fields.insert(fields.begin() + 1, row.second_label);
    AppendLine(options.format(), fields, line);
    return line;
  }
  if (options.by == client::CountBy::kLength) line = absl::StrCat(R"("length":)", key, ",");
  const auto add = [&](const char* name, std::string_view label) {
    absl::StrAppend(&line, "\"", name, "\":");
    AppendField(OutputFormat::kJsonl, label, line);
    line += ',';
  };
  if (options.by == client::CountBy::kVertex) add("vertex", key);
  if (row.edge_name) add("edge", key);
  if (has_two_keys) {
    add("from", key);
    add("to", row.second_label);
  }
  return absl::StrCat("{", line, R"("count":")", row.count, "\"}\n");
}

// No script can take this line for a count.
std::string EstimateLine(const client::Estimate& it, OutputFormat format) {
  if (format == OutputFormat::kJsonl) {
    const auto end = [](const std::string& text) {
      return text.empty() ? "null" : '"' + text + '"';
    };
    return absl::StrCat(R"({"estimate":")", it.value, R"(","low":)", end(it.low), R"(,"high":)",
                        end(it.high), R"(,"confidence":)", it.confidence, "}\n");
  }
  const char* const gap = format == OutputFormat::kCsv ? "," : "\t";
  return absl::StrCat("estimate", gap, it.value, gap, it.low, gap, it.high, "\n");
}

absl::Status Estimate(const Context& context) {
  StreamPrinter printer(context, "estimating");
  const absl::StatusOr<client::GraphInfo> graph = printer.Open();
  if (!graph.ok()) return graph.status();
  const auto stream = context.client.EstimateCount(
      graph->id, context.options.query, {SeedOf(context, printer), context.options.effort},
      printer.stream_options());
  if (const auto plan = printer.AwaitPlan(*stream); !plan.ok()) return plan.status();
  client::Estimate estimate;
  const absl::StatusOr<client::StreamEnd> end =
      printer.Drain(*stream, [&](const client::Estimate& whole) {
        estimate = whole;
        return absl::OkStatus();
      });
  if (!end.ok() || context.console.closed()) return end.status();
  if (estimate.value.empty()) return absl::DataLossError("the server sent no estimate");
  if (estimate.low.empty()) {
    context.console.Note("no interval, and the estimate may be far too low: " + estimate.basis +
                         "; a higher --effort may help");
  } else if (printer.talkative()) {
    context.console.Note(absl::StrCat("an estimate and its ", 100 * estimate.confidence,
                                      "% interval: ", estimate.basis));
  }
  return printer.WriteWhole(EstimateLine(estimate, context.options.format()));
}

}  // namespace

absl::Status Count(const Context& context) {
  if (context.options.estimate) return Estimate(context);
  if (context.options.has_groups()) return Table(context);
  StreamPrinter printer(context, "counting");
  const absl::StatusOr<Counting> counting = OpenCounting(context, printer);
  if (!counting.ok()) return counting.status();
  const auto& [graph, query, options] = *counting;
  const auto stream = context.client.CountPaths(graph.id, query, context.options.by, options);
  if (const auto plan = printer.AwaitPlan(*stream); !plan.ok()) return plan.status();
  client::Counts counts;
  const absl::StatusOr<client::StreamEnd> end =
      printer.Drain(*stream, [&](const client::Counts& whole) {
        counts = whole;
        return absl::OkStatus();
      });
  if (!end.ok() || context.console.closed()) return end.status();
  if (counts.total.empty()) return absl::DataLossError("the server sent no count");

  if (context.options.by == client::CountBy::kTotal) counts.rows = {{0, "", counts.total}};
  std::string text;
  for (const client::CountRow& row : counts.rows) text += CountLine(row, context.options);
  if (absl::Status status = printer.WriteWhole(text); !status.ok()) return status;
  if (counts.total == "0") printer.NoteNoSolution(graph);
  return absl::OkStatus();
}

absl::Status Sample(const Context& context) {
  StreamPrinter printer(context, "sampling");
  const absl::StatusOr<client::GraphInfo> graph = printer.Open();
  if (!graph.ok()) return graph.status();
  LineFormatter formatter(context.options.format(), *graph, context.options.query.rules);

  const client::Sampling sampling = {.size = context.options.sample_size,
                                     .seed = SeedOf(context, printer)};
  const auto stream = context.client.SamplePaths(graph->id, context.options.query, sampling,
                                                 printer.stream_options());
  if (const auto plan = printer.AwaitPlan(*stream); !plan.ok()) return plan.status();
  const absl::StatusOr<client::StreamEnd> end = printer.Print(*stream, formatter);
  if (!end.ok()) return end.status();
  if (!context.console.closed() && sampling.size != 0 && context.console.paths() == 0) {
    context.console.Note("there is no solution to draw from");
    printer.NoteNoSolution(*graph);
  }
  return printer.StartOutput();
}

}  // namespace pathlift::cli
