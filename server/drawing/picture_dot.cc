#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "server/drawing/picture.h"

namespace pathlift {
namespace {

constexpr size_t kMostCharacters = 40;
constexpr size_t kMostRoutedLinks = 300;  // Leading more around the nodes takes long.
constexpr size_t kMostLabelledRows = 3;   // Of parallel edges.
constexpr size_t kMostLayeredLinks = 100;
constexpr size_t kLongestLevelPath = 8;  // A longer one runs downward.
constexpr char kPathColour[] = "#d55e00";

// The looks differ in brightness and outline as well as in hue, so that they survive grey print.
struct Paint {
  const char* name;  // In the legend.
  const char* css_class;
  const char* fill;
  const char* outline;
  const char* text;
  const char* style;
};

// By Look.
constexpr std::array<Paint, 5> kPaints = {{
    {"", "plain", "#cfe6f7", "#1f5c8b", "#111111", "solid"},
    {"modulator", "modulator", "#1f5c8b", "#1f5c8b", "#ffffff", "solid"},
    {"kept", "kept", "#cfe6f7", "#1f5c8b", "#111111", "solid"},
    {"dropped", "dropped", "#ffffff", "#777777", "#555555", "dashed"},
    {"ruled out", "ruled-out", "#e4e4e4", "#aaaaaa", "#666666", "dotted"},
}};

// For a quoted string, in which Graphviz would interpret backslashes and entities.
std::string AsText(std::string_view label) {
  std::string text;
  for (size_t characters = 0; !label.empty(); ++characters) {
    if (characters == kMostCharacters) return text + "…";
    size_t size = 1;
    while (size < label.size() && (label[size] & 0xC0) == 0x80) ++size;
    const std::string_view c = label.substr(0, size);
    label.remove_prefix(size);
    if (c == "\n" || c == "\r" || c == "\t") {
      text += c == "\n" ? R"(\\n)" : c == "\r" ? R"(\\r)" : R"(\\t)";
    } else if (c < " " || c == "\x7F" || c == "\uFFFE" || c == "\uFFFF") {
      text += "\uFFFD";  // XML has no way to spell these.
    } else if (c == "&") {
      text += "&amp;";
    } else {
      text.append(c == "\"" || c == "\\" ? "\\" : "").append(c);
    }
  }
  return text;
}

std::string Caption(const Picture::Node& node, const Labels& labels) {
  std::string first = AsText(labels[node.first]);
  if (node.likeness == Likeness::kAlone) return first;
  const char* const kind = node.likeness == Likeness::kTwins    ? " twins"
                           : node.likeness == Likeness::kClique ? " in a clique"
                                                                : " copies";
  return absl::StrCat(node.size, kind, "\\n", first, ", …");
}

void AppendNode(size_t number, const Picture::Node& node, const Labels& labels, std::string& dot) {
  const Paint& paint = kPaints[static_cast<size_t>(node.look)];
  absl::StrAppend(&dot, "  n", number, " [label=\"", Caption(node, labels), "\", class=\"",
                  paint.css_class, node.on_path ? " path" : "", "\", style=\"rounded,filled,",
                  paint.style, "\", fillcolor=\"", paint.fill, "\", fontcolor=\"", paint.text,
                  "\", color=\"", node.on_path ? kPathColour : paint.outline, "\"",
                  node.on_path ? ", penwidth=3" : "", node.size > 1 ? ", peripheries=2" : "",
                  "];\n");
}

// The cells of the link's edges, a line for each. Without columns to show, a named edge's name.
std::string LinkLabel(const Picture::Link& link, const Picture& picture, const Subject& subject) {
  const Route& route = subject.route;
  const Picture::Node& from = picture.nodes[link.from];
  const Picture::Node& to = picture.nodes[link.to];
  if (link.on_path == route.vertices.empty() || from.size > 1 || to.size > 1) return "";
  const bool named = !route.rows.empty();
  const EdgeRows rows =
      named ? EdgeRows(&route.rows[link.hop], 1) : RowsBetween(subject.graph, from.first, to.first);
  if (subject.edge_labels.empty()) {
    return named ? AsText(NameOfEdge(*subject.graph.columns, route.edge_ids, rows[0])) : "";
  }
  std::string label;
  for (const EdgeRow row : rows.first(std::min(rows.size(), kMostLabelledRows))) {
    const char* gap = row == rows.front() ? "" : "\\nor ";
    for (const Column* column : subject.edge_labels) {
      absl::StrAppend(&label, gap, AsText((*column)[row]));
      gap = rows.size() == 1 ? "\\n" : ", ";
    }
  }
  if (rows.size() > kMostLabelledRows) {
    absl::StrAppend(&label, "\\nor ", rows.size() - kMostLabelledRows, " more");
  }
  return label;
}

// A cycle that names its edges may be one in time, where it matters which of them comes first.
bool OpensCycle(const Picture::Link& link, const Route& route) {
  return link.on_path && link.hop == 0 && route.closed() && !route.rows.empty();
}

// Only a layout in layers keeps room for the labels of edges. It suits a short path too.
bool IsLayered(const Picture& picture, const Subject& subject) {
  const Route& route = subject.route;
  if (picture.links.size() > kMostLayeredLinks) return false;
  return !subject.edge_labels.empty() || !route.rows.empty() ||
         (subject.context == 0 && !route.closed() && route.vertices.size() <= kLongestLevelPath);
}

const char* Layout(const Picture& picture, const Subject& subject) {
  if (!IsLayered(picture, subject)) return R"(layout=neato, overlap=false, sep="+10", pack=true)";
  return subject.route.vertices.size() <= kLongestLevelPath ? "layout=dot, rankdir=LR"
                                                            : "layout=dot";
}

// A table in Graphviz's HTML, or nothing. It holds no text of the user's but a number.
std::string Legend(const Picture& picture, const Subject& subject) {
  std::array<uint64_t, kPaints.size()> counts = {};
  for (const Picture::Node& node : picture.nodes)
    counts[static_cast<size_t>(node.look)] += node.size;
  std::string cells;
  if (const Kernel* kernel = subject.kernel) {
    counts[static_cast<size_t>(Look::kDropped)] = kernel->free.size() - kernel->kept_count;
    absl::StrAppend(&cells, R"(<td border="0">)", kernel->type.Name(), " kernel</td>");
    for (size_t look = 0; look < kPaints.size(); ++look) {
      const Paint& paint = kPaints[look];
      if (counts[look] == 0) continue;
      absl::StrAppend(&cells, "<td bgcolor=\"", paint.fill, "\" color=\"", paint.outline,
                      "\"><font color=\"", paint.text, "\">", paint.name, ": ", counts[look],
                      "</font></td>");
    }
  }
  if (const Vertices path = subject.route.vertices; !path.empty()) {
    const bool cycle = subject.route.closed();
    const size_t length = path.size() - (cycle ? 1 : 0);
    absl::StrAppend(&cells, R"(<td border="0"><font color=")", kPathColour, "\">",
                    cycle ? "cycle of " : "path of ", length, length == 1 ? " vertex" : " vertices",
                    "</font></td>");
  }
  if (!subject.route.total.empty()) {
    absl::StrAppend(&cells, R"(<td border="0">total: )", AsText(subject.route.total), "</td>");
  }
  if (picture.surroundings && subject.context != 0) {
    absl::StrAppend(&cells, R"(<td border="0">surroundings: )", picture.nodes.size(), " of ",
                    subject.graph.graph.vertex_count(), " vertices</td>");
  }
  if (cells.empty()) return "";
  return absl::StrCat(
      R"(  label=<<table border="0" cellborder="1" cellspacing="10" cellpadding="4"><tr>)", cells,
      "</tr></table>>;\n");
}

}  // namespace

std::string ToDot(const Picture& picture, const Subject& subject) {
  const bool directed = subject.graph.graph.directed();
  std::string dot = absl::StrCat(
      directed ? "digraph" : "graph", " pathlift {\n", "  graph [", Layout(picture, subject),
      ", pad=0.2, splines=", picture.links.size() <= kMostRoutedLinks ? "true" : "false",
      ", outputorder=edgesfirst, bgcolor=white, fontname=Helvetica, fontsize=11];\n"
      "  node [shape=box, width=0.4, height=0.3, fontname=Helvetica, fontsize=12];\n"
      "  edge [color=\"#8a8a8a\", fontname=Helvetica, fontsize=11, len=1.3];\n",
      Legend(picture, subject));
  // Graphviz starts a cycle's layers at the node that is named first.
  if (subject.route.closed()) {
    const auto start =
        std::ranges::find(picture.nodes, subject.route.vertices.front(), &Picture::Node::first);
    absl::StrAppend(&dot, "  n", start - picture.nodes.begin(), ";\n");
  }
  for (size_t number = 0; number < picture.nodes.size(); ++number) {
    AppendNode(number, picture.nodes[number], subject.graph.labels, dot);
  }
  const auto is_faint = [&](uint32_t node) { return picture.nodes[node].look >= Look::kDropped; };
  for (const Picture::Link& link : picture.links) {
    absl::StrAppend(&dot, "  n", link.from, directed ? " -> n" : " -- n", link.to);
    const bool first = OpensCycle(link, subject.route);
    const bool closes = subject.route.closed() && link.hop + 2 == subject.route.vertices.size();
    if (const std::string label = LinkLabel(link, picture, subject); first || !label.empty()) {
      // An empty line keeps the closing edge's label away from the edges above it.
      const char* const top = first ? "first\\n" : closes && link.on_path ? "\\n" : "";
      absl::StrAppend(&dot, " [label=\"", top, label, "\"]");
    }
    // This straightens the path. A cycle's closing edge goes round.
    if (link.on_path && !closes && IsLayered(picture, subject)) dot += " [weight=20]";
    if (link.on_path) {
      absl::StrAppend(&dot, " [class=path, dir=forward, penwidth=", first ? 4 : 2, ", color=\"",
                      kPathColour, "\"]");
    } else if (is_faint(link.from) || is_faint(link.to)) {
      dot += " [style=dashed]";
    }
    dot += ";\n";
  }
  return dot + "}\n";
}

}  // namespace pathlift
