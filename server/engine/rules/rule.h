#ifndef PATHLIFT_SERVER_ENGINE_RULES_RULE_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RULE_H_

// A rule that depends on the whole of a partial solution, so that the walk graph cannot hold it.
// The search calls each once for a node, with all the arcs that it might take from there.

#include <cstdint>
#include <memory>
#include <span>

#include "server/engine/walks/timed_lists.h"
#include "server/engine/walks/walk_graph.h"

namespace pathlift {

// A partial solution. A cycle that has closed has its first vertex again at the end.
struct Prefix {
  Vertices vertices;
  std::span<const WalkArc> arcs;
  const Flag* used;  // By vertex: 1 for those that it has.
};

// One search has its own copy of each rule. Copies share what was worked out beforehand.
class Rule {
 public:
  virtual ~Rule() = default;
  virtual std::unique_ptr<Rule> Copy() const = 0;

  virtual bool MayStart(Vertex /*v*/) { return true; }
  // The prefix gains a vertex if `change` is 1, and loses it if that is -1. Returns the steps
  // taken.
  virtual uint64_t Mark(Vertex /*v*/, int /*change*/) { return 0; }
  // Moves the arcs that a solution may take next to the front, in their order. Returns how many.
  virtual size_t Narrow(const Prefix& /*prefix*/, std::span<WalkArc> arcs) { return arcs.size(); }

  // Whether a prefix that has come to an ending is a solution; and whether its reverse would be.
  virtual bool Accepts(const Prefix& /*prefix*/) { return true; }
  virtual bool AcceptsReverse(const Prefix& /*prefix*/) { return true; }
  // Whether those two may refuse a path of the greatest length, which Narrow has let through.
  virtual bool judges_solutions() const { return false; }

  // For the pruner: whether `v` may still be used after the prefix.
  virtual bool Opens(const Prefix& /*prefix*/, Vertex /*v*/) const { return true; }
};

// Keeps the arcs that pass a test, for Rule::Narrow.
template <typename Test>
size_t KeepArcs(std::span<WalkArc> arcs, Test test) {
  size_t kept = 0;
  for (const WalkArc arc : arcs) {
    arcs[kept] = arc;
    kept += test(arc) ? 1 : 0;
  }
  return kept;
}

// Each refers to the question and the graph. After an interrupt the result means nothing.
std::unique_ptr<Rule> InducedRule(const WalkQuestion& question, const WalkGraph& walks);
std::unique_ptr<Rule> TwoEdgesRule(const WalkQuestion& question, const WalkGraph& walks);
// For the through vertices that the walk graph does not remember.
std::unique_ptr<Rule> ThroughRule(const WalkQuestion& question, const WalkGraph& walks,
                                  Interrupt& interrupt);
std::unique_ptr<Rule> ThroughEdgeRule(const WalkQuestion& question, const WalkGraph& walks);
std::unique_ptr<Rule> CyclicViaRule(const WalkQuestion& question, const WalkGraph& walks);
// For the bounds of --total. No walk has more than `longest` arcs.
std::unique_ptr<Rule> TotalsRule(const WalkQuestion& question, const WalkGraph& walks,
                                 uint32_t longest, Interrupt& interrupt);
// For steps and --since where solutions have edges.
std::unique_ptr<Rule> EachEdgeRule(const WalkQuestion& question, const WalkGraph& walks);
// For times and steps where they have none. The lists only save time, and may be null.
std::unique_ptr<Rule> SomeChoiceRule(const WalkQuestion& question, const WalkGraph& walks,
                                     std::shared_ptr<const TimedLists> lists);
// Sets the question's tests of the ends. Null if those settle the matter. `avoided` has the
// stored graph's numbers.
std::unique_ptr<Rule> MaximalRule(WalkQuestion& question, std::vector<Vertex> avoided,
                                  Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RULE_H_
