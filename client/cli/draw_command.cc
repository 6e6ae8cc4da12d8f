#include <algorithm>
#include <cstddef>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "client/cli/commands.h"
#include "client/cli/graphviz.h"
#include "client/cli/whole_file.h"

namespace pathlift::cli {
namespace {

// Whether `line` is a solution in jsonl. If so, it becomes the path.
bool ReadJsonPath(const std::string& line, client::DrawOptions& how) {
  using nlohmann::json;
  const json whole = json::parse(line, nullptr, /*allow_exceptions=*/false);
  const json vertices = whole.is_object() ? whole.value("vertices", json()) : whole;
  const json edges = whole.is_object() ? whole.value("edges", json::array()) : json::array();
  if (!vertices.is_array() || !edges.is_array() || vertices.empty()) return false;
  const auto text = [](const json& one) {
    return one.is_string() ? one.get<std::string>() : one.dump();
  };
  how.path_has_total = whole.contains("weight");
  how.path_has_edges = !edges.empty();
  if (how.path_has_total) {
    // As it was printed, since the parser rounds.
    const size_t start = line.find_first_not_of(": ", line.find("\"weight\"") + 8);
    how.path.push_back(line.substr(start, line.find_first_of(",}", start) - start));
  }
  for (size_t i = 0; i < vertices.size(); ++i) {
    how.path.push_back(text(vertices[i]));
    if (i < edges.size()) how.path.push_back(text(edges[i]));
  }
  return true;
}

// A picture shows only the weight's total, so this drops the sums of --total from a printed line.
// A path that does not start with so many numbers is taken for bare labels.
void DropSums(const client::TotalReader& totals, std::vector<std::string>& fields) {
  const std::ptrdiff_t first = totals.has_weight() ? 1 : 0;
  const std::ptrdiff_t end = first + std::ssize(totals.columns());
  const auto is_number = [](const std::string& field) {
    return field.find_first_not_of("0123456789.-+e") == std::string::npos;
  };
  if (end < std::ssize(fields) && std::all_of(fields.begin(), fields.begin() + end, is_number))
    fields.erase(fields.begin() + first, fields.begin() + end);
}

client::DrawOptions DrawOptionsOf(const Options& options) {
  client::DrawOptions how = options.drawing;
  how.rules = options.query.rules;
  how.cycle = options.query.cycles;
  how.path_has_total = how.rules.gives_weight();
  how.path_has_edges = how.rules.gives_edges();
  if (const std::string& line = options.drawn_path; !ReadJsonPath(line, how) && !line.empty()) {
    const bool tabs = line.find('\t') != std::string::npos;
    const OutputFormat format = tabs ? OutputFormat::kTsv : OutputFormat::kCsv;
    for (const std::string_view field : SplitLine(format, line)) {
      if (!field.empty()) how.path.push_back(ReadField(format, field));
    }
    DropSums(client::TotalReader(how.rules), how.path);
  }
  if (how.path.empty() || how.kernel_only || options.query.kernel != "auto") {
    how.kernel_query = options.query;
    how.kernel_query->rules = {.allow_unknown = how.rules.allow_unknown};
  } else {
    how.context = how.context.value_or(0);
  }
  return how;
}

absl::StatusOr<std::string> Render(const std::string& dot, const std::string& ending,
                                   client::Deadline deadline) {
  if (ending == ".dot" || ending == ".gv") return dot;
  const bool named = ending == ".png" || ending == ".pdf";
  return RunGraphviz(dot, named ? ending.substr(1) : "svg", deadline);
}

}  // namespace

absl::Status Draw(const Context& context) {
  const Options& options = context.options;
  const absl::StatusOr<client::GraphInfo> graph = OpenGraph(context);
  if (!graph.ok()) return graph.status();

  const client::DrawOptions how = DrawOptionsOf(options);
  context.console.SetActivity("drawing");
  const absl::StatusOr<client::Drawing> drawing = context.client.DrawGraph(graph->id, how);
  if (!drawing.ok()) return drawing.status();
  if (how.kernel_only && drawing->kernel == "none") {
    context.console.Note("no kernel was chosen, so the picture is of the whole graph");
  }
  const std::string path = options.output.value_or("-");
  const absl::StatusOr<std::string> picture =
      Render(drawing->dot, EndingOf(path), context.client.deadline());
  if (!picture.ok()) return picture.status();
  NoteMisleadingEnding(context.console, path, "svg");
  return WriteWholeFile(context, path, *picture);
}

}  // namespace pathlift::cli
