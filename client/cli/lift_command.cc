#include <unistd.h>

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/commands.h"
#include "client/cli/line_reader.h"
#include "client/cli/stream_printer.h"

namespace pathlift::cli {
namespace {

// Reads a line in any format that we print. One line can be in two: "a,b" is two labels in CSV and
// one in TSV. A reading with as many labels as a solution may have comes first. Other solvers print
// spaces, so what is in no format is split at its tabs, or else at its spaces.
class SolutionParser {
 public:
  // `labels` must outlive the parser.
  SolutionParser(const std::vector<std::string>& labels, client::Lengths lengths)
      : labels_(labels), lengths_(lengths) {}

  // Nothing for a blank line. Fails if the line could stand for two solutions.
  absl::StatusOr<std::optional<client::KernelSolution>> Parse(const Line& line) {
    const std::string name = absl::StrCat("line ", line.number);
    std::optional<client::KernelSolution> misfit;
    // A label may start or end with a space.
    for (const std::string* text : {&line.raw, &line.text}) {
      for (const OutputFormat format :
           {OutputFormat::kTsv, OutputFormat::kJsonl, OutputFormat::kCsv, OutputFormat::kRawTsv}) {
        std::optional<std::vector<std::string>> labels = ParseAs(format, *text);
        if (!labels) continue;
        const size_t count = labels->size();
        if (std::ranges::count(*labels, "") != 0) {
          return absl::InvalidArgumentError(
              absl::StrCat(name, ": two labels are spelled alike in ", Name(format),
                           "; print the solutions with --output-format jsonl"));
        }
        const bool fits = count >= lengths_.min && count <= lengths_.max.value_or(UINT32_MAX);
        if (fits) return client::KernelSolution{*std::move(labels), name};
        if (!misfit) misfit = {*std::move(labels), name};
      }
    }
    if (line.text.empty()) return std::nullopt;
    if (misfit) return misfit;
    const bool tabs = line.text.find('\t') != std::string::npos;
    return client::KernelSolution{absl::StrSplit(line.text, tabs ? '\t' : ' ', absl::SkipEmpty()),
                                  name};
  }

 private:
  using Spellings = std::unordered_map<std::string, std::string_view>;

  std::optional<std::vector<std::string>> ParseAs(OutputFormat format, const std::string& line) {
    std::vector<std::string> labels;
    for (const std::string_view field : SplitLine(format, line)) {
      const Spellings& known = SpellingsIn(format);
      const auto entry = known.find(std::string(field));
      if (entry == known.end()) return std::nullopt;
      labels.emplace_back(entry->second);
    }
    return labels.empty() ? std::nullopt : std::optional(std::move(labels));
  }

  // A spelling that two labels share gets the empty label, which no vertex has.
  const Spellings& SpellingsIn(OutputFormat format) {
    Spellings& spellings = spellings_[format];
    if (!spellings.empty()) return spellings;
    for (const std::string& label : labels_) {
      std::string field;
      AppendField(format, label, field);
      if (const auto [entry, fresh] = spellings.emplace(field, label); !fresh) entry->second = "";
    }
    return spellings;
  }

  const std::vector<std::string>& labels_;
  const client::Lengths lengths_;
  std::map<OutputFormat, Spellings> spellings_;
};

// Those at hand, once there is one. None at the end of the input.
absl::StatusOr<std::vector<client::KernelSolution>> NextSolutions(LineReader& input,
                                                                  SolutionParser& parser) {
  std::vector<client::KernelSolution> solutions;
  while (solutions.empty()) {
    const absl::StatusOr<std::vector<Line>> lines = input.Next();
    if (!lines.ok()) return lines.status();
    if (lines->empty()) break;
    for (const Line& line : *lines) {
      auto parsed = parser.Parse(line);
      if (!parsed.ok()) return parsed.status();
      if (std::optional<client::KernelSolution>& solution = *parsed)
        solutions.push_back(*std::move(solution));
    }
  }
  return solutions;
}

}  // namespace

absl::Status Lift(const Context& context) {
  StreamPrinter printer(context, "lifting");
  const absl::StatusOr<client::GraphInfo> graph = printer.Open();
  if (!graph.ok()) return graph.status();
  const absl::StatusOr<std::vector<std::string>> labels = context.client.GetLabels(graph->id);
  if (!labels.ok()) return labels.status();
  LineFormatter formatter(context.options.format(), *labels);
  SolutionParser parser(*labels, context.options.query.lengths);
  LineReader input("stdin", STDIN_FILENO, context.client.deadline());

  // One call for all the lines at hand, since each plans anew. The first has none, so that a bad
  // query is refused before any input is read.
  std::vector<client::KernelSolution> solutions;
  absl::StatusOr<client::StreamEnd> end;
  do {
    client::StreamOptions options = printer.stream_options();
    if (options.limit) *options.limit -= context.console.paths();
    const auto stream =
        context.client.LiftSolutions(graph->id, context.options.query, solutions, options);
    if (const auto plan = printer.AwaitPlan(*stream); !plan.ok()) return plan.status();
    end = printer.Print(*stream, formatter);
    if (!end.ok()) return printer.Conclude(end);
    if (*end != client::StreamEnd::kComplete) break;

    if (isatty(STDIN_FILENO) != 0) context.console.SetActivity("");  // Someone is typing.
    absl::StatusOr<std::vector<client::KernelSolution>> next = NextSolutions(input, parser);
    if (!next.ok()) return next.status();
    solutions = *std::move(next);
  } while (!solutions.empty());
  if (absl::Status status = printer.StartOutput(); !status.ok()) return status;
  return printer.Conclude(end);
}

}  // namespace pathlift::cli
