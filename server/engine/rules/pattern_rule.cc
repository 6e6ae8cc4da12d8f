// --pattern and --vertex-pattern: the state of the automaton (pattern.h) travels with the path.
// Each vertex also has the positions from which some walk can finish the match at an end, and the
// state is cut down to those.

#include <utility>

#include "server/engine/rules/rule.h"

namespace pathlift {
namespace {

class MatchingValues final : public Rule {
 public:
  MatchingValues(const Course& course, const Pattern& pattern, Interrupt& interrupt)
      : course_(course),
        network_(*course.network),
        pattern_(pattern),
        of_vertices_(pattern.column->head.of_vertices) {
    // From a few sources in a large graph, the pass would cost more than the search.
    const bool local =
        course.instance->shares_graph && !course.sources.empty() && course.targets.empty();
    if (!local) viable_ = std::make_shared<const std::vector<Positions>>(FindViable(interrupt));
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<MatchingValues>(*this); }

  bool Admits(const Trail& trail) override {
    const size_t step = trail.links.size();
    Positions& state = StateOf(states_, trail);
    state = Advance(step > 0 ? states_[step - 1] : Pattern::Start(), trail, step);
    if (viable_ != nullptr && !trail.closed()) state = state & (*viable_)[trail.vertices.back()];
    return state.any();
  }

  Links Narrow(const Trail& trail, Links links) override {
    if (of_vertices_) return links;
    const Positions next = pattern_.After(states_[trail.links.size()]);
    std::vector<Link>& matching = StateOf(matching_, trail);
    matching.resize(links.size());
    size_t count = 0;
    for (const Link link : links) {
      matching[count] = link;
      count += (next & OfLink(link)).any() ? 1 : 0;
    }
    return Links(matching).first(count);
  }

  bool Accepts(const Trail& trail) override {
    return (states_[trail.links.size()] & pattern_.last).any();
  }

  bool AcceptsToo(const Trail& spelling) const override {
    Positions state = Pattern::Start();
    for (size_t step = 0; step <= spelling.links.size(); ++step)
      state = Advance(state, spelling, step);
    return (state & pattern_.last).any();
  }

 private:
  using Positions = Pattern::Positions;

  Positions OfVertex(Vertex v) const { return pattern_.Matching(course_.instance->ToSource(v)); }
  // Any of a link's rows may be the one that matches.
  Positions OfLink(Link link) const {
    const CellCode symbol = network_.symbol(link);
    return symbol != Network::kMixed ? pattern_.OfCell(symbol) : OfMixedLink(link);
  }
  [[gnu::noinline]] Positions OfMixedLink(Link link) const {
    Positions matching;
    for (const EdgeRow row : network_.rows(link)) matching |= pattern_.Matching(row);
    return matching;
  }

  // Step 0 reads the first vertex, and each later one a link or the vertex that it leads to.
  Positions Advance(const Positions& state, const Trail& trail, size_t step) const {
    if (step == (of_vertices_ ? trail.vertices.size() : 0)) return state;
    return pattern_.After(state) &
           (of_vertices_ ? OfVertex(trail.vertices[step]) : OfLink(trail.links[step - 1]));
  }

  std::vector<Positions> FindViable(Interrupt& interrupt) const {
    std::vector<Positions> viable(course_.vertex_count());
    std::vector<std::pair<Vertex, Positions>> queue;
    const auto add = [&](Vertex v, const Positions& positions) {
      const Positions fresh = positions - viable[v];
      if (fresh.any()) queue.emplace_back(v, fresh);
      viable[v] |= fresh;
    };
    for (const Link link : course_.cycles ? network_.Into(course_.root) : Links()) {
      add(network_.tail(link),
          of_vertices_ ? pattern_.last : pattern_.Before(pattern_.last & OfLink(link)));
    }
    for (Vertex v = 0; v < viable.size() && !course_.cycles; ++v) {
      if (course_.MayEnd(v)) add(v, pattern_.last);
    }
    while (!queue.empty()) {
      const auto [v, fresh] = queue.back();
      queue.pop_back();
      if (interrupt.After(10 + 10 * network_.Into(v).size())) break;
      for (const Link link : network_.Into(v)) {
        add(network_.tail(link),
            pattern_.Before(fresh & (of_vertices_ ? OfVertex(v) : OfLink(link))));
      }
    }
    return viable;
  }

  const Course& course_;
  const Network& network_;
  const Pattern& pattern_;
  bool of_vertices_;
  std::shared_ptr<const std::vector<Positions>> viable_;
  std::vector<Positions> states_;
  std::vector<std::vector<Link>> matching_;
};

}  // namespace

std::unique_ptr<Rule> PatternRule(const Course& course, const Pattern& pattern,
                                  Interrupt& interrupt) {
  return std::make_unique<MatchingValues>(course, pattern, interrupt);
}

}  // namespace pathlift
