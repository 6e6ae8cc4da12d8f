// --maximal: no unused vertex can be added at a free end. So all neighbours beyond such an end must
// be on the path, which takes them to be in its strong component and fewer than k. That leaves a
// DAG its roots to start at and its leaves to end at, and nothing more to test.

#include <algorithm>
#include <utility>
#include <vector>

#include "server/engine/rules/rule.h"
#include "server/graph/components.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

class Unextendable final : public Rule {
 public:
  Unextendable(const WalkQuestion& question, std::vector<Vertex> avoided)
      : instance_(*question.instance),
        whole_(question.bound->graph()),
        avoided_(std::move(avoided)) {
    SortUnique(avoided_);
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<Unextendable>(*this); }

  // Returns whether a vertex that passes its test may still fail as the end of some path.
  bool SetEnds(WalkQuestion& question, Interrupt& interrupt) const {
    const Graph& graph = instance_.graph;
    std::vector<Vertex> leaders(graph.vertex_count());
    bool has_cycles = !graph.directed();
    if (graph.directed()) {
      ForEachStrongComponent(graph, interrupt, [&](Vertices component) {
        for (const Vertex v : component) leaders[v] = component.front();
        has_cycles = has_cycles || component.size() > 1;
      });
    }
    question.may_start = question.may_end = VertexSet(leaders.size());
    for (Vertex v = 0; v < leaders.size() && !interrupt.After(8 + graph.Degree(v)); ++v) {
      const auto can_be_end = [&](Vertices beyond) {
        return beyond.size() < question.lengths.max + avoided_.size() &&
               All(beyond, [&](Vertex w) { return leaders[w] == leaders[v]; });
      };
      question.may_start[v] = can_be_end(Before(v)) ? 1 : 0;
      question.may_end[v] = can_be_end(Beyond(v)) ? 1 : 0;
    }
    return has_cycles;
  }

  bool Accepts(const Prefix& prefix) override {
    return IsStuck(prefix.vertices.front(), prefix.vertices.back(), prefix.used);
  }
  bool AcceptsReverse(const Prefix& prefix) override {
    return IsStuck(prefix.vertices.back(), prefix.vertices.front(), prefix.used);
  }
  bool judges_solutions() const override { return true; }

 private:
  bool IsStuck(Vertex first, Vertex last, const Flag* used) const {
    const auto on_path = [&](Vertex w) { return used[w] != 0; };
    return All(Beyond(last), on_path) && All(Before(first), on_path);
  }

  // The stored graph's vertices that could be added before a first vertex, and beyond a last.
  Vertices Before(Vertex v) const {
    return instance_.has_sources ? Vertices() : whole_.Predecessors(instance_.ToStored(v));
  }
  Vertices Beyond(Vertex v) const {
    return instance_.has_targets ? Vertices() : whole_.Neighbors(instance_.ToStored(v));
  }

  // Whether all that are not avoided are in the instance, and pass a test of their number there.
  template <typename Test>
  bool All(Vertices in_stored, Test test) const {
    return std::ranges::all_of(in_stored, [&](Vertex w) {
      const Vertex own = instance_.FromStored(w);
      return (own != kNoVertex && test(own)) || std::ranges::binary_search(avoided_, w);
    });
  }

  const Instance& instance_;
  const Graph& whole_;
  std::vector<Vertex> avoided_;
};

}  // namespace

std::unique_ptr<Rule> MaximalRule(WalkQuestion& question, std::vector<Vertex> avoided,
                                  Interrupt& interrupt) {
  auto rule = std::make_unique<Unextendable>(question, std::move(avoided));
  return rule->SetEnds(question, interrupt) ? std::move(rule) : nullptr;
}

}  // namespace pathlift
