#include <unistd.h>

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/commands.h"
#include "client/cli/follower.h"
#include "client/cli/line_reader.h"

namespace pathlift::cli {
namespace {

// Reads a line in any format that we print. Other solvers print spaces, so what is none of these
// is split at its tabs, or else at its spaces.
class SolutionParser {
 public:
  // `labels` must outlive the parser.
  explicit SolutionParser(const std::vector<std::string>& labels) : labels_(labels) {}

  client::KernelSolution Parse(const Line& line) {
    const std::string name = absl::StrCat("line ", line.number);
    const bool tabs = line.text.find('\t') != std::string::npos;
    for (const OutputFormat format :
         {OutputFormat::kTsv, OutputFormat::kJsonl, OutputFormat::kCsv}) {
      if (auto labels = ParseAs(format, line.text)) return {*std::move(labels), name};
    }
    return {absl::StrSplit(line.text, tabs ? '\t' : ' ', absl::SkipEmpty()), name};
  }

 private:
  using Spellings = std::unordered_map<std::string, const std::string*>;

  std::optional<std::vector<std::string>> ParseAs(OutputFormat format, const std::string& line) {
    std::vector<std::string> labels;
    for (const std::string_view field : SplitLine(format, line)) {
      const Spellings& known = SpellingsIn(format);
      const auto entry = known.find(std::string(field));
      if (entry == known.end()) return std::nullopt;
      labels.push_back(*entry->second);
    }
    return labels.empty() ? std::nullopt : std::optional(std::move(labels));
  }

  // Of two labels that are spelled alike, the one that is spelled as it is wins.
  const Spellings& SpellingsIn(OutputFormat format) {
    Spellings& spellings = spellings_[format];
    if (!spellings.empty()) return spellings;
    for (const std::string& label : labels_) {
      std::string field;
      AppendField(format, label, field);
      if (field == label || !spellings.contains(field)) spellings[field] = &label;
    }
    return spellings;
  }

  const std::vector<std::string>& labels_;
  std::map<OutputFormat, Spellings> spellings_;
};

}  // namespace

absl::Status Lift(const Context& context) {
  Follower follower(context, "lifting");
  const absl::StatusOr<client::GraphInfo> graph = follower.Open();
  if (!graph.ok()) return graph.status();
  const absl::StatusOr<std::vector<std::string>> labels = context.client.GetLabels(graph->id);
  if (!labels.ok()) return labels.status();
  LineFormatter formatter(context.options.format(), *labels);
  SolutionParser parser(*labels);
  LineReader input("stdin", STDIN_FILENO, context.client.deadline());

  // One call for all the lines at hand, since each plans anew. The first has none, so that a bad
  // query is refused before any input is read.
  std::vector<client::KernelSolution> solutions;
  do {
    client::StreamOptions options = follower.stream_options();
    if (options.limit) *options.limit -= context.console.paths();
    const auto stream =
        context.client.LiftSolutions(graph->id, context.options.query, solutions, options);
    if (const auto plan = follower.AwaitPlan(*stream); !plan.ok()) return plan.status();
    const absl::StatusOr<client::StreamEnd> end = follower.Print(*stream, formatter);
    if (end.ok() && solutions.empty()) {
      if (absl::Status status = follower.StartOutput(); !status.ok()) return status;
    }
    if (!end.ok() || *end != client::StreamEnd::kComplete) return follower.Conclude(end);

    if (isatty(STDIN_FILENO) != 0) context.console.SetActivity("");  // Someone is typing.
    const absl::StatusOr<std::vector<Line>> lines = input.Next();
    if (!lines.ok()) return lines.status();
    solutions.clear();
    for (const Line& line : *lines) solutions.push_back(parser.Parse(line));
  } while (!solutions.empty());
  return follower.Conclude(client::StreamEnd::kComplete);
}

}  // namespace pathlift::cli
