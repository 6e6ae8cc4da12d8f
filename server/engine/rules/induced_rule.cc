// --induced: no edge joins two vertices of a solution but its own. Every vertex counts its edges to
// the path. The next vertex may have just the one by which it is reached, and in a cycle perhaps a
// second to the start, by which the cycle must then close.
//
//   a - b - c      after a b c, the vertex d has two edges to the path,
//        \  |      so it is refused, and so is all that would follow it
//          d

#include <algorithm>
#include <vector>

#include "platform/zeroed.h"
#include "server/engine/rules/rule.h"

namespace pathlift {
namespace {

class Chordless final : public Rule {
 public:
  Chordless(const WalkQuestion& question, const WalkGraph& walks)
      : question_(question),
        walks_(walks),
        instance_(*question.instance),
        each_(question.bound->each()),
        touches_(instance_.graph.vertex_count()) {}

  std::unique_ptr<Rule> Copy() const override {
    return std::make_unique<Chordless>(question_, walks_);
  }

  bool MayStart(Vertex v) override { return instance_.cycles || Loops(v) == 0; }

  uint64_t Mark(Vertex v, int change) override {
    const Vertices after = instance_.graph.Neighbors(v);
    if (question_.bound->two_ways != nullptr) {
      for (const Vertex w : after) touches_[w] += change * (each_ ? Rows(v, w) : Directions(v, w));
      return 8 * after.size();
    }
    const Vertices before = instance_.directed ? instance_.graph.Predecessors(v) : Vertices();
    for (const Vertex w : after) touches_[w] += change * (each_ ? Rows(v, w) : 1);
    for (const Vertex w : before) touches_[w] += change * (each_ ? Rows(w, v) : 1);
    return (after.size() + before.size()) * (each_ ? 8 : 1);
  }

  size_t Narrow(const Prefix& prefix, std::span<WalkArc> arcs) override {
    const Vertex start = prefix.vertices.front();
    const bool alone = prefix.arcs.empty();
    const bool must_close = !alone && touches_[prefix.vertices.back()] == 2;
    return KeepArcs(arcs, [&](WalkArc arc) {
      const Vertex v = walks_.heads[arc];
      if (v == start) return alone ? Loops(v) == 1 : must_close && Loops(v) == 0;
      const bool closes = instance_.cycles && touches_[v] == 2 && instance_.graph.HasEdge(v, start);
      return !must_close && (touches_[v] == 1 || closes) && Loops(v) == 0;
    });
  }

  bool Opens(const Prefix& prefix, Vertex v) const override {
    const Graph& graph = instance_.graph;
    const uint32_t may_close = instance_.cycles && graph.HasEdge(v, prefix.vertices.front());
    return touches_[v] <= may_close ||
           (touches_[v] <= may_close + 1 && graph.HasEdge(prefix.vertices.back(), v));
  }

 private:
  uint32_t Rows(Vertex from, Vertex to) {
    rows_.clear();
    question_.bound->AddRows(instance_.ToStored(from), instance_.ToStored(to), rows_);
    return rows_.size();
  }
  // Where each arc may be taken both ways: how many of the two between these vertices there are.
  uint32_t Directions(Vertex v, Vertex w) {
    Rows(v, w);
    const Columns& columns = *instance_.stored->columns;
    const auto like_first = [&](EdgeRow row) {
      return columns.ends(row).from == columns.ends(rows_.front()).from;
    };
    return std::ranges::all_of(rows_, like_first) ? 1 : 2;
  }
  uint32_t Loops(Vertex v) { return each_ ? Rows(v, v) : 0; }

  const WalkQuestion& question_;
  const WalkGraph& walks_;
  const Instance& instance_;
  bool each_;  // If so, parallel edges and loops are chords too.
  Zeroed<uint32_t> touches_;
  std::vector<EdgeRow> rows_;
};

}  // namespace

std::unique_ptr<Rule> InducedRule(const WalkQuestion& question, const WalkGraph& walks) {
  return std::make_unique<Chordless>(question, walks);
}

}  // namespace pathlift
