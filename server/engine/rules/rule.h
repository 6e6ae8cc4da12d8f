#ifndef PATHLIFT_SERVER_ENGINE_RULES_RULE_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RULE_H_

// The one mechanism behind all rules that select paths. A rule carries a small state along the
// search, and refuses a step as soon as no solution can follow. Where it can, it works out
// backwards from the ends what is still possible.
//
//   search:  s -e1-> a -e4-> b ...       each rule: Admits(s), Admits(s a), Admits(s a b), ...
//                                        and at a possible end: Accepts(s a b)

#include <cstdint>
#include <memory>
#include <vector>

#include "server/engine/rules/network.h"

namespace pathlift {

// What a search under rules is asked for, in the direction of the source.
struct Course {
  bool MayStart(Vertex v) const {
    return instance->reversed ? instance->MayEnd(v) : instance->MayStart(v);
  }
  bool MayEnd(Vertex v) const {
    return instance->reversed ? instance->MayStart(v) : instance->MayEnd(v);
  }
  Vertex vertex_count() const { return graph.vertex_count(); }

  std::shared_ptr<const Instance> instance;
  std::shared_ptr<const BoundRules> bound;
  std::shared_ptr<const Network> network;
  Graph graph;
  bool cycles = false;
  Lengths lengths;
  Vertices sources;  // Empty for anywhere, as are the targets.
  Vertices targets;
  Vertex root = kNoVertex;  // The start of every cycle, if there is such a vertex.
};

// A partial solution. A cycle that has closed has as many links as vertices.
struct Trail {
  bool closed() const { return links.size() == vertices.size(); }

  std::vector<Vertex> vertices;
  std::vector<Link> links;
  Zeroed<Flag> used;  // By vertex; also 1 for those that are absent. Not set in other spellings.
};

// One search has its own copy of each rule. Copies share what was worked out beforehand.
class Rule {
 public:
  virtual ~Rule() = default;
  virtual std::unique_ptr<Rule> Copy() const = 0;

  // Whether a solution may start as `trail`, which has just got its first vertex or another link.
  // A state is kept by the number of links, so going back needs no work.
  virtual bool Admits(const Trail& trail) = 0;
  // Whether an admitted trail is a solution as it stands.
  virtual bool Accepts(const Trail& /*trail*/) { return true; }
  // Whether another spelling of an accepted solution would be accepted too.
  virtual bool AcceptsToo(const Trail& /*spelling*/) const { return true; }
  // Those of the tip's links that are worth trying. They last while the trail has this tip.
  virtual Links Narrow(const Trail& /*trail*/, Links links) { return links; }

  // For a rule that marks vertices: the tip of `trail` is added for good, or about to be removed.
  virtual void Mark(const Trail& /*trail*/, int /*change*/) {}
  // For the pruner: whether `v` may still be used after the trail, and a costly test of its own.
  virtual bool Opens(const Trail& /*trail*/, Vertex /*v*/) const { return true; }
  virtual bool Hopeless(const Trail& /*trail*/, Interrupt& /*interrupt*/) { return false; }
};

// The entry of `states` for the trail's last step.
template <typename State>
State& StateOf(std::vector<State>& states, const Trail& trail) {
  if (states.size() <= trail.links.size()) states.resize(2 * trail.links.size() + 8);
  return states[trail.links.size()];
}

// Each refers to the course. After an interrupt the result means nothing.
std::unique_ptr<Rule> TimeRule(const Course& course, Interrupt& interrupt);
std::unique_ptr<Rule> PatternRule(const Course& course, const Pattern& pattern,
                                  Interrupt& interrupt);
std::unique_ptr<Rule> InducedRule(const Course& course);
// `avoided` is sorted, has the source's numbers, and must last.
std::unique_ptr<Rule> MaximalRule(const Course& course, Vertices avoided, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RULE_H_
