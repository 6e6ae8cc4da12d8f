// Graphviz's DOT, parsed by its own library behind a DotGuard.
//
//   graph { a [label="Ann"]; a -- b -- {c d} }

#include <graphviz/cgraph.h>

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/base/status_macros.h"
#include "server/formats/readers/dot_guard.h"
#include "server/formats/readers/dot_tokens.h"
#include "server/formats/readers/graphviz_lock.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"

namespace pathlift::formats {
namespace {

using GraphPointer = std::unique_ptr<Agraph_t, int (*)(Agraph_t*)>;

// Graphviz's error callback takes no context. Guarded by its lock.
bool parser_complained = false;

struct Feed {
  DotGuard& guard;
  absl::Status status;
};

// One token a call, so the last token is the one that a syntax error is about.
int ReadFeed(void* channel, char* buffer, int size) {
  Feed& feed = *static_cast<Feed*>(channel);
  if (parser_complained || !feed.status.ok()) return 0;
  absl::StatusOr<std::string> bytes = feed.guard.Next();
  feed.status = bytes.status();
  if (!bytes.ok() || bytes->empty()) return 0;
  bytes->push_back(' ');
  return static_cast<int>(bytes->copy(buffer, size));
}

// Requires the lock.
absl::StatusOr<GraphPointer> ParseGraph(DotGuard& guard) {
  static Agiodisc_t io = {ReadFeed, AgIoDisc.putstr, AgIoDisc.flush};
  static Agdisc_t discipline = [] {
    Agdisc_t result = AgDefaultDisc;
    result.io = &io;
    return result;
  }();
  Feed feed = {guard, absl::OkStatus()};
  guard.BeginGraph();
  parser_complained = false;
  const agerrlevel_t level = agseterr(AGWARN);
  const agusererrf callback = agseterrf([](char* /*message*/) {
    parser_complained = true;
    return 0;
  });
  agreadline(1);
  GraphPointer graph(agread(&feed, &discipline), agclose);
  agseterrf(callback);
  agseterr(level);
  agreseterrors();
  PATHLIFT_TRY(feed.status);
  if (parser_complained || graph == nullptr) return guard.SyntaxError();
  return graph;
}

// A label as Graphviz draws it, or the start of it if that is longer than `most_bytes`.
std::string Unescape(std::string_view label, std::string_view id, size_t most_bytes) {
  std::string out;
  for (size_t at = 0; at < label.size() && out.size() <= most_bytes; ++at) {
    if (label[at] != '\\' || at + 1 == label.size()) {
      out.push_back(label[at]);
    } else if (const char c = label[++at]; c == 'N') {
      out.append(id);
    } else {
      out.push_back(c == 'n' || c == 'l' || c == 'r' ? '\n' : c);
    }
  }
  return out;
}

class GraphCopier {
 public:
  GraphCopier(Agraph_t* graph, const DotGuard& guard, Sink& sink)
      : graph_(graph), guard_(guard), sink_(sink), vertices_(guard.replacement_count()) {}

  absl::Status Copy(size_t most_name_bytes) {
    for (Agnode_t* node = agfstnode(graph_); node != nullptr; node = agnxtnode(graph_, node)) {
      const Vertex id = IdOf(node);
      PATHLIFT_LET(vertices_[id], sink_.AddVertex(guard_.text(id), guard_.place(id)));
      CopyCells(AGNODE, node, vertices_[id]);
    }
    PATHLIFT_TRY(CopyEdges());
    if (guard_.weight().has_value()) sink_.Ignore("weight", *guard_.weight());
    return CopyNames(most_name_bytes);
  }

 private:
  static Vertex IdOf(Agnode_t* node) { return DotGuard::NumberOf(agnameof(node)); }

  absl::Status CopyEdges() {
    std::vector<Agedge_t*> edges;
    for (Agnode_t* node = agfstnode(graph_); node != nullptr; node = agnxtnode(graph_, node)) {
      for (Agedge_t* edge = agfstout(graph_, node); edge != nullptr;
           edge = agnxtout(graph_, edge)) {
        edges.push_back(edge);
      }
    }
    // Into the order of the file.
    if (sink_.cells().keeps())
      std::ranges::sort(edges, {}, [](Agedge_t* edge) -> uint64_t { return AGSEQ(edge); });
    const Direction direction =
        agisdirected(graph_) != 0 ? Direction::kArc : Direction::kUndirected;
    sink_.DeclareDirection(direction);
    for (size_t i = 0; i < edges.size(); ++i) {
      PATHLIFT_TRY(sink_.AddEdge(vertices_[IdOf(agtail(edges[i]))],
                                 vertices_[IdOf(aghead(edges[i]))], direction));
      CopyCells(AGEDGE, edges[i], i);
    }
    return absl::OkStatus();
  }

  // `kind` is AGNODE or AGEDGE.
  void CopyCells(int kind, void* object, size_t index) {
    CellCollector& cells = sink_.cells();
    if (!cells.active()) return;
    for (Agsym_t* symbol = nullptr; (symbol = agnxtattr(graph_, kind, symbol)) != nullptr;) {
      const Vertex value = DotGuard::NumberOf(agxget(object, symbol));
      if (value == kNoVertex) continue;
      const Vertex name = DotGuard::NumberOf(symbol->name);
      const ColumnHead head = {
          .name = std::string(name == kNoVertex ? symbol->name : guard_.text(name)),
          .of_vertices = kind == AGNODE};
      cells.Set(cells.Declare(head), index, guard_.text(value));
    }
  }

  static Vertex NameOf(Agnode_t* node) {
    for (std::string attribute : {"name", "label"}) {
      const char* const value = agget(node, attribute.data());
      const Vertex number = DotGuard::NumberOf(value == nullptr ? "" : value);
      if (number != kNoVertex) return number;
    }
    return kNoVertex;
  }

  // One default label serves any number of nodes, so the names can outgrow the file.
  absl::Status CopyNames(size_t most_bytes) {
    Labels names;
    for (Agnode_t* node = agfstnode(graph_); node != nullptr; node = agnxtnode(graph_, node)) {
      const Vertex number = NameOf(node);
      const std::string name =
          number == kNoVertex ? ""
                              : Unescape(guard_.text(number), guard_.text(IdOf(node)), most_bytes);
      if (sink_.interrupt().After(16 + name.size())) return Interrupt::Error();
      if (name.size() > most_bytes) {
        sink_.Note("showed ids, since the labels repeat too much text");
        return absl::OkStatus();
      }
      most_bytes -= name.size();
      names.Append(name);
    }
    Vertex vertex = 0;
    for (Agnode_t* node = agfstnode(graph_); node != nullptr;
         node = agnxtnode(graph_, node), ++vertex) {
      PATHLIFT_TRY(sink_.SetName(vertex, names[vertex], guard_.place(IdOf(node))));
    }
    return absl::OkStatus();
  }

  Agraph_t* const graph_;
  const DotGuard& guard_;
  Sink& sink_;
  std::vector<Vertex> vertices_;  // By the guard's numbers.
};

}  // namespace

Match SniffDot(std::string_view text, Interrupt& /*interrupt*/) {
  const Match otherwise = ShowsEarly(text, "{") ? Match::kWeak : Match::kNo;
  DotToken token = TakeDotToken(text);
  if (token.Is("strict")) token = TakeDotToken(text);
  if (!token.Is("graph") && !token.Is("digraph")) return otherwise;
  token = TakeDotToken(text);
  if (token.IsId()) token = TakeDotToken(text);
  return token.Is("{") ? Match::kSure : Match::kWeak;
}

absl::Status ReadDot(const Source& source, Sink& sink) {
  DotGuard guard(source, sink);
  while (!guard.AtEnd()) {
    PATHLIFT_LET(const GraphvizLock lock, LockGraphviz(sink.interrupt()));
    PATHLIFT_LET(const GraphPointer graph, ParseGraph(guard));
    if (!sink.BeginGraph()) continue;
    PATHLIFT_TRY(GraphCopier(graph.get(), guard, sink).Copy(4 * source.text.size()));
  }
  return absl::OkStatus();
}

}  // namespace pathlift::formats
