#include "client/cli/hop_lines.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/spelling.h"
#include "pathlift/client/totals.h"

namespace pathlift::cli {

std::string HopsHeader(const client::GraphInfo& graph, const client::Rules& rules) {
  std::vector<std::string> names = {"solution", "hop", "from", "to", "edge"};
  const client::TotalReader totals(rules);
  if (totals.has_weight()) names.emplace_back("total");
  for (const std::string& column : totals.columns()) names.push_back("total_" + column);
  for (const client::ColumnHead& head : graph.kept.value_or(client::KeptColumns()).columns) {
    if (head.of_vertices) continue;
    std::string name = head.name.empty() ? std::to_string(head.number) : head.name;
    while (std::ranges::count(names, name) != 0) name.insert(0, "edge_");
    names.push_back(name);
  }
  std::string header;
  AppendLine(OutputFormat::kCsv, std::vector<std::string_view>(names.begin(), names.end()), header);
  return header;
}

void AppendHopCells(std::string_view name, std::string& text) {
  for (size_t end = 0; (end = name.find('\xFE')) != std::string_view::npos;) {
    AppendField(OutputFormat::kCsv, name.substr(0, end), text);
    text += ',';
    name.remove_prefix(end + 1);
  }
  AppendField(OutputFormat::kCsv, name, text);
}

void WriteHops(const wire::Blocks& blocks, AnyFields fields, uint64_t first, const TextSink& sink) {
  std::string text;
  blocks.ForEachSolution([&](const wire::Solution& solution) {
    const auto& [vertices, edges, total] = solution;
    const std::string number = absl::StrCat(first++, ",");
    for (size_t hop = 0; hop < edges.size(); ++hop) {
      absl::StrAppend(&text, number, hop + 1, ",");
      text.append(fields.Get(vertices[hop]));
      text.append(fields.Get(vertices[hop + 1 == vertices.size() ? 0 : hop + 1]));
      const std::string_view edge = fields.Get(size_t{blocks.first_edge} + edges[hop]);
      const size_t cells = edge.find(',') + 1;
      text.append(edge.substr(0, cells));
      if (!total.empty()) text.append(total).push_back(',');
      text.append(edge.substr(cells)).back() = '\n';
    }
    if (text.size() < kChunkBytes) return;
    sink.write(text);
    text.clear();
  });
  if (!text.empty()) sink.write(text);
}

}  // namespace pathlift::cli
