#ifndef PATHLIFT_SERVER_ENGINE_RULES_RULE_TREE_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RULE_TREE_H_

// The search under rules: depth first from a start along links (network.h), as far as every rule
// (rule.h) admits and an end is within reach.
//
// A solution may have several spellings that the rules accept: a path read backwards, a cycle from
// another start. The least of them is the one that is listed.

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "server/engine/rules/ranking.h"
#include "server/engine/rules/rule.h"
#include "server/engine/rules/weight_rule.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// What all searches of one query share.
struct RuleBook {
  Course course;
  std::vector<std::unique_ptr<Rule>> rules;
  std::optional<WeightRule> weights;
  std::vector<uint32_t> to_end;                   // Empty if a path may end anywhere.
  std::vector<std::vector<uint32_t>> to_through;  // For the first few.
};

// The first choice is a vertex, and the others are links.
class RuleTree : public TreeBase {
 public:
  RuleTree(const RuleBook& book, Window& window);

  Node Root() const;
  bool Push(const Choice* choice, Node& child);
  void Pop();
  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt);

  // The rest is as in SolutionTree.
  Int128 key() const { return weights_->key(); }
  void Read(Found& solution) const;
  std::optional<std::vector<Choice>> ChoicesOf(const Found& solution) const;

  const Trail& trail() const { return trail_; }
  // Whether the solution is a cycle that takes two different rows of one link.
  bool TakesALinkTwice() const;

 private:
  // Cycles without a root and without times start at their least vertex.
  bool StartsLeast() const {
    return course_.cycles && course_.root == kNoVertex && !course_.bound->times;
  }
  // Whether such a cycle also ends at a greater vertex than its second.
  bool OneWay() const {
    return StartsLeast() && !course_.graph.directed() && !course_.bound->each();
  }
  bool InReach(Vertex v, uint32_t size);
  void LookFartherBack();
  void Add(Vertex v, const Link* link);
  void Remove();
  void Mark(int change);
  bool IsSolution();
  bool IsLeastSpelling();
  bool Precedes(size_t start, bool backwards);
  Links Onward();

  const RuleBook& book_;
  const Course& course_;
  const Network& network_;
  std::vector<std::unique_ptr<Rule>> rules_;
  WeightRule* weights_ = nullptr;
  Trail trail_;
  Trail spelling_;
  uint32_t missing_;  // Through vertices not on the trail.

  // For cycles: a ball around the start, which grows as the search from there gets costly.
  Zeroed<uint32_t> to_start_;  // By vertex: the edges back to the start, or 0 if that is not known.
  std::vector<Vertex> ball_;
  size_t rim_ = 0;
  uint32_t radius_ = 0;
  uint64_t next_growth_ = 0;

  Pruner pruner_;
};

static_assert(SolutionTree<RuleTree> && Prunable<RuleTree>);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RULE_TREE_H_
