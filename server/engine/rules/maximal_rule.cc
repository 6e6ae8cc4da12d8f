// --maximal: no unused vertex can be added at a free end. So all neighbours beyond such an end must
// be on the path, which takes them to be in its strong component and fewer than k. That leaves a
// DAG its roots to start at and its leaves to end at, and the search keeps within reach of those.

#include <algorithm>
#include <utility>

#include "server/engine/rules/rule.h"
#include "server/graph/components.h"

namespace pathlift {
namespace {

class Unextendable final : public Rule {
 public:
  Unextendable(const Course& course, Vertices avoided, Interrupt& interrupt)
      : course_(course), whole_(course.bound->graph()), avoided_(avoided) {
    std::vector<Vertex> leaders(course.vertex_count());
    if (course.graph.directed()) {
      ForEachStrongComponent(course.graph, interrupt, [&](Vertices component) {
        for (const Vertex v : component) leaders[v] = component.front();
      });
    }
    Ends ends = {VertexSet(leaders.size()), {}};
    std::vector<Vertex> lasts;
    for (Vertex v = 0; v < leaders.size() && !interrupt.After(8 + course.graph.Degree(v)); ++v) {
      const auto may_be_on_path = [&](Vertex w) {
        return w != kNoVertex && leaders[w] == leaders[v];
      };
      const auto can_be_end = [&](Vertices beyond) {
        return beyond.size() < course.lengths.max + avoided.size() && All(beyond, may_be_on_path);
      };
      ends.may_start[v] = can_be_end(Before(v)) ? 1 : 0;
      if (course.MayEnd(v) && can_be_end(Beyond(v))) lasts.push_back(v);
    }
    ends.to_last = Distances(course.graph.Reversed(), lasts, {}, kFar, interrupt);
    ends_ = std::make_shared<const Ends>(std::move(ends));
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<Unextendable>(*this); }

  bool Admits(const Trail& trail) override {
    if (trail.links.empty() && ends_->may_start[trail.vertices.front()] == 0) return false;
    used_ = trail.used.data();
    return trail.vertices.size() + ends_->to_last[trail.vertices.back()] <= course_.lengths.max;
  }

  bool Accepts(const Trail& trail) override { return AcceptsToo(trail); }

  bool AcceptsToo(const Trail& spelling) const override {
    const auto on_path = [&](Vertex w) { return w != kNoVertex && used_[w] != 0; };
    return All(Beyond(spelling.vertices.back()), on_path) &&
           All(Before(spelling.vertices.front()), on_path);
  }

 private:
  struct Ends {
    VertexSet may_start;
    std::vector<uint32_t> to_last;
  };

  // The source's vertices that could be added before a first vertex, and beyond a last.
  Vertices Before(Vertex v) const {
    return course_.sources.empty() ? whole_.Predecessors(course_.instance->ToSource(v))
                                   : Vertices();
  }
  Vertices Beyond(Vertex v) const {
    return course_.targets.empty() ? whole_.Neighbors(course_.instance->ToSource(v)) : Vertices();
  }

  // Whether all that are not avoided pass a test of their number in the instance.
  template <typename Test>
  bool All(Vertices in_source, Test test) const {
    return std::ranges::all_of(in_source, [&](Vertex w) {
      return test(course_.instance->FromSource(w)) || std::ranges::binary_search(avoided_, w);
    });
  }

  const Course& course_;
  const Graph& whole_;
  Vertices avoided_;
  std::shared_ptr<const Ends> ends_;
  const Flag* used_ = nullptr;
};

}  // namespace

std::unique_ptr<Rule> MaximalRule(const Course& course, Vertices avoided, Interrupt& interrupt) {
  return std::make_unique<Unextendable>(course, avoided, interrupt);
}

}  // namespace pathlift
