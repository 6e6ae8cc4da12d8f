// --induced: no edge joins two vertices of a solution but its own. Every vertex counts its edges to
// the path. The next vertex may have just the one by which it is reached, and in a cycle perhaps a
// second to the start, by which the cycle must then close.
//
//   a - b - c      after a b c, the vertex d has two edges to the path,
//        \  |      so it is refused, and so is all that would follow it
//          d

#include "server/engine/rules/rule.h"

namespace pathlift {
namespace {

class Chordless final : public Rule {
 public:
  explicit Chordless(const Course& course)
      : course_(course),
        network_(*course.network),
        each_(course.bound->each()),
        touches_(course.vertex_count()) {}

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<Chordless>(course_); }

  bool Admits(const Trail& trail) override {
    const size_t step = trail.links.size();
    const Vertex tip = trail.vertices.back();
    if (trail.closed())
      return step == 1 ? Loops(tip) == 1 : closes_[step - 1] != 0 && Loops(trail.vertices[0]) == 0;
    const uint32_t touches = touches_[tip];
    StateOf(closes_, trail) = touches == 2 ? 1 : 0;
    if (step == 0) return course_.cycles || Loops(tip) == 0;
    if (closes_[step - 1] != 0 || touches > (course_.cycles ? 2 : 1) || Loops(tip) > 0)
      return false;
    return touches == 1 || course_.graph.HasEdge(tip, trail.vertices.front());
  }

  void Mark(const Trail& trail, int change) override {
    const Vertex tip = trail.vertices.back();
    for (const Link link : network_.From(tip))
      touches_[network_.head(link)] += change * Edges(link);
    if (!course_.graph.directed()) return;
    for (const Link link : network_.Into(tip))
      touches_[network_.tail(link)] += change * Edges(link);
  }

  bool Opens(const Trail& trail, Vertex v) const override {
    const Graph& graph = course_.graph;
    const bool may_close = course_.cycles && graph.HasEdge(v, trail.vertices.front());
    return touches_[v] == 0 || may_close ||
           (touches_[v] == 1 && graph.HasEdge(trail.vertices.back(), v));
  }

 private:
  uint32_t Edges(Link link) const { return each_ ? network_.rows(link).size() : 1; }
  size_t Loops(Vertex v) {
    loops_.clear();
    if (each_)
      course_.bound->AddRows(course_.instance->ToSource(v), course_.instance->ToSource(v), loops_);
    return loops_.size();
  }

  const Course& course_;
  const Network& network_;
  bool each_;
  Zeroed<uint32_t> touches_;
  std::vector<uint8_t> closes_;  // Whether the cycle must close after this step.
  std::vector<EdgeRow> loops_;
};

}  // namespace

std::unique_ptr<Rule> InducedRule(const Course& course) {
  return std::make_unique<Chordless>(course);
}

}  // namespace pathlift
