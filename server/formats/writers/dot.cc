#include <cstddef>
#include <string>
#include <string_view>

#include "server/formats/writers/writers.h"

namespace pathlift::formats {
namespace {

// Graphviz refuses a string of over 16 KiB, unless it comes in chunks joined by +.
constexpr size_t kQuotedBytes = 4096;

// As the value of a "label", this is `label` again. Different labels give different strings.
std::string AsString(std::string_view label) {
  std::string text = "\"";
  size_t chunk_start = 0;
  for (const char c : label) {
    const bool starts_character = (c & 0xC0) != 0x80;
    if (starts_character && text.size() - chunk_start > kQuotedBytes) {
      chunk_start = text.append("\" + \"").size();
    }
    if (c == '"' || c == '\\' || c == '\n') text.push_back('\\');
    text.push_back(c == '\n' ? 'n' : c);
  }
  text.push_back('"');
  return text;
}

// An id keeps its escapes, other than that of a quote. Graphviz renames one that starts with %.
bool IsOwnId(std::string_view label) {
  return label.find_first_of("\\\n") == std::string_view::npos && !label.starts_with('%');
}

}  // namespace

absl::StatusOr<std::string> WriteDot(const LabeledGraph& graph, Interrupt& interrupt) {
  const bool directed = graph.graph.directed();
  std::string text = directed ? "digraph {\n" : "graph {\n";
  const Labels ids = SpellLabels(graph.labels, interrupt, AsString);
  for (Vertex v = 0; v < ids.size() && !interrupt.After(ids[v].size()); ++v) {
    text.append("  ").append(ids[v]);
    if (!IsOwnId(graph.labels[v])) text.append(" [label=").append(ids[v]).append("]");
    text.append(";\n");
  }
  AppendEdges(graph.graph, ids, {"  ", directed ? " -> " : " -- ", ";\n"}, text, interrupt);
  text.append("}\n");
  return text;
}

}  // namespace pathlift::formats
