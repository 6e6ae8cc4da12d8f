// An edge list has no specification, and a reader has to judge whether its first row is a header,
// or its numbers a matrix. So each text is read back, and the plainest that is understood wins.
// Arcs are always declared, so that they come back as arcs without an option.

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/formats/read_graph.h"
#include "server/formats/text.h"
#include "server/formats/writers/writers.h"
#include "server/graph/label_index.h"

namespace pathlift::formats {
namespace {

struct Style {
  std::string_view undirected_top;
  std::string_view directed_top;
  bool quotes_all;
  std::string_view arc_end = "\n";
};

constexpr std::array kStyles = {
    Style{"", "# Directed graph\n", false},
    // As SNAP's files start: the numbers are then of no other format.
    Style{"# Undirected graph\n", "# Directed graph\n", false},
    // As KONECT's: no row is then a header or part of a matrix.
    Style{"% sym\n", "% asym\n", true},
    // Only the cells of a table can hold tabs and line breaks.
    Style{"source\ttarget\n", "source\ttarget\ttype\n", true, "\tDirected\n"},
    Style{"from_id\tto_id\n", "from_id\tto_id\ttype\n", true, "\tDirected\n"},
};

bool NeedsQuotes(std::string_view label) {
  return std::string_view("#%\" ").find(label.front()) != std::string_view::npos ||
         label.starts_with(kByteOrderMark) || label.ends_with(' ') || label.ends_with(" #") ||
         label.find(" # ") != std::string_view::npos ||
         std::ranges::any_of(label, [](unsigned char c) { return c < ' '; });
}

std::string Write(const LabeledGraph& source, const Style& style, Interrupt& interrupt) {
  const Graph& graph = source.graph;
  const Labels cells = SpellLabels(source.labels, interrupt, [&](std::string_view label) {
    std::string cell(label);
    if (!style.quotes_all && !NeedsQuotes(label)) return cell;
    return absl::StrCat("\"", absl::StrReplaceAll(cell, {{"\"", "\"\""}}), "\"");
  });
  std::string text(graph.directed() ? style.directed_top : style.undirected_top);
  AppendEdges(graph, cells, {"", "\t", graph.directed() ? style.arc_end : "\n"}, text, interrupt);
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (graph.Neighbors(v).empty() && graph.Predecessors(v).empty()) {
      text.append(cells[v]).push_back('\n');
    }
  }
  return text;
}

bool ReadsBack(std::string text, const LabeledGraph& original, Interrupt& interrupt) {
  const Graph& graph = original.graph;
  const absl::StatusOr<ParsedGraph> parsed = ReadGraph(std::move(text), {}, interrupt);
  if (!parsed.ok()) return false;
  const LabeledGraph& copy = parsed->graph;
  if ((graph.edge_count() > 0 && copy.graph.directed() != graph.directed()) ||
      copy.graph.vertex_count() != graph.vertex_count() ||
      copy.graph.edge_count() != graph.edge_count()) {
    return false;
  }
  std::vector<std::string_view> labels(graph.vertex_count());
  for (Vertex v = 0; v < labels.size(); ++v) labels[v] = original.labels[v];
  const std::vector<Vertex> numbers = FindVertices(copy.labels, labels);
  if (std::ranges::count(numbers, kNoVertex) != 0) return false;
  for (Vertex from = 0; from < graph.vertex_count(); ++from) {
    if (interrupt.After(1 + graph.Degree(from))) return false;
    for (const Vertex to : graph.Neighbors(from)) {
      if (!copy.graph.HasEdge(numbers[from], numbers[to])) return false;
    }
  }
  return true;
}

}  // namespace

absl::StatusOr<std::string> WriteEdgeList(const LabeledGraph& graph, Interrupt& interrupt) {
  for (const Style& style : kStyles) {
    std::string text = Write(graph, style, interrupt);
    if (interrupt.stopped() || ReadsBack(text, graph, interrupt)) return text;
  }
  return absl::FailedPreconditionError(
      "an edge list with these labels would be misread; write GraphML or DOT");
}

}  // namespace pathlift::formats
