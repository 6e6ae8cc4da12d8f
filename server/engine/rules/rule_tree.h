#ifndef PATHLIFT_SERVER_ENGINE_RULES_RULE_TREE_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RULE_TREE_H_

// The search under rules: depth first through the walk graph (walk_graph.h), never to a vertex that
// it has, nor along an arc after which the bounds leave no solution.
//
// A solution may have several spellings that the rules accept: a path read backwards, a cycle from
// another start. The least of them is the one that is listed.

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "server/engine/prune/pruner.h"
#include "server/engine/ranking/window.h"
#include "server/engine/rules/closing_arcs.h"
#include "server/engine/rules/descent.h"
#include "server/engine/rules/rule_book.h"
#include "server/engine/rules/start_ball.h"
#include "server/engine/rules/way_back.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

// The first choice is a start of the walk graph, and the others are arcs.
class RuleTree : public TreeBase {
 public:
  explicit RuleTree(const RuleBook& book);
  // For just some of the walk graph's starts, in their order. Refers to them.
  RuleTree(const RuleBook& book, std::span<const WalkNode> starts);

  // As in tree.h: rule_tree.cc, and for Hopeless pruning.cc.
  Node Root() const { return {.leaves = {}, .choices = starts_}; }
  bool Push(const Choice* choice, Node& child);
  void Pop();
  Choice HashedAs(Choice choice) const;
  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt);

  // As in whole_solutions.h: solutions.cc and bundles.cc.
  void Read(Found& solution) const;
  void Add(const Found& solution, Batch& batch) const { book_.Add(solution, batch); }
  std::optional<std::vector<Choice>> ChoicesOf(const Found& solution) const;
  void Write(Batch& batch);
  void Count(Tally& tally);
  mpz_class Ways() const;
  bool Draw(Random& random, Found& solution) const;
  std::optional<uint64_t> WriteBundle(Batch& batch, uint64_t room);
  std::optional<Wide> CountBundle(Tally* tally);
  std::optional<Wide> PickBundle(Ranks ranks, absl::FunctionRef<void()> visit);
  void Settle(Tally& tally) const;

  // As in ranked_cursor.h.
  Window& window() { return window_; }
  Int128 key() const { return key_; }

 private:
  // What the search knows after some arcs.
  struct Level {
    Int128 cost = 0;
    uint64_t ways = 1;  // The choices among merged rows; 0 if they are too many for that.
    WalkNode node = 0;
    Moment latest = kLastMoment;  // Of any later arc.
    WalkArc* choices_end = nullptr;
    bool is_solution = false;
  };
  struct Arcs {
    WalkArc begin;
    WalkArc end;
  };
  struct Descended {
    bool whole;
    uint64_t steps;
  };

  uint32_t taken() const { return height_ - 1; }
  const Level& top() const { return levels_[height_ - 1]; }
  Prefix prefix() const { return {{vertices_.data(), height_}, {arcs_.data(), taken()}, used()}; }
  std::span<const WalkArc> choices() const {
    return {height_ > 1 ? levels_[height_ - 2].choices_end : choices_.data(), top().choices_end};
  }
  bool closed() const { return cycles_ && height_ > 1 && vertices_[height_ - 1] == vertices_[0]; }
  uint32_t length() const { return height_ - (cycles_ ? 1 : 0); }  // Of a solution.

  // Going down.
  bool Start(WalkNode start);
  bool Take(WalkArc arc);
  Level After(const Level& level, WalkArc arc, uint32_t taken) const;
  bool FindDeadline(WalkArc first, Level& level) const;
  void Mark(Vertex v, int change);
  // Requires arcs that lead to a solution.
  void VisitAfter(std::span<const WalkArc> arcs, absl::FunctionRef<void()> visit);

  // Which arcs may come next.
  WalkArc* Expand(WalkArc* out);
  Arcs InTime(const Level& level, WalkArc last) const;
  template <typename Cost>
  Arcs InBudget(Arcs arcs, Int128 cost, uint32_t taken);
  template <typename Cost>
  size_t KeepInWindow(std::span<WalkArc> arcs);
  bool ExtremeMayFit(WalkArc arc, uint32_t more);
  WalkArc* SelectOnward(Arcs arcs, WalkArc* out) const;
  WalkArc* SelectLast(Arcs arcs, WalkArc* out) const;
  WalkArc* SelectForCycle(Arcs arcs, WalkArc* out);

  // Whether a node is a solution.
  bool IsSolution();
  bool TotalFits();
  bool IsLeastSpelling();
  bool IsBestThatChains();
  bool AllAcceptReverse();
  bool ReverseIsBetter(bool if_equal);
  bool AllAtOneTime() const;
  bool TakesAnArcTwice() const;
  // A path of so many edges is in its least spelling if its node's ending is above this.
  uint32_t Bar(uint32_t edges) const { return walks_.timeline && edges > 1 ? 0 : bar_; }
  // Whether a descent can tell which nodes below the current one are solutions.
  bool Settled() const;

  bool IsBundle() const;
  Tip TipOfPath() const;
  template <typename Sink>
  Descended Descend(Sink& sink);
  // Returns whether it was whole.
  bool Adapt(Descended descended);

  bool ReachesAnEnding(Interrupt& interrupt);
  template <typename Cost>
  bool ReachesTheWindow(Interrupt& interrupt);
  bool PrunerRefutes(Rigour rigour, Interrupt& interrupt);

  const RuleBook& book_;
  const WalkGraph& walks_;
  const std::span<const WalkNode> starts_;
  const Lengths edges_;
  const bool cycles_;
  const bool starts_least_;  // Cycles without a root, times or steps start at their least vertex.
  const Slot first_edge_;    // As in a batch.
  bool settles_ = false;     // Whether Settled can hold.
  std::vector<std::unique_ptr<Rule>> rules_;
  Window window_;

  uint32_t height_ = 0;  // The start, and one level for each arc.
  Zeroed<Level> levels_;
  Zeroed<Vertex> vertices_;
  Zeroed<WalkArc> arcs_;
  Zeroed<Slot> slots_;       // Vertices and edges in turn, if solutions have edges.
  Zeroed<WalkArc> choices_;  // Those of one level after another.
  uint32_t bar_ = 0;
  Int128 key_ = 0;
  Found found_;

  uint32_t bundle_levels_ = 1;  // The most that a bundle may have at present.
  uint64_t small_bundles_ = 0;  // In a row.
  uint64_t next_rise_ = 0;      // The step before which it gets no more levels.
  Zeroed<Wide> credits_;        // By arc, in a count by vertex or edge: its solutions in bundles.

  StartBall ball_;
  WayBack way_back_;
  ClosingArcs closing_;
  Pruner pruner_;
};

static_assert(HasWholeSolutions<RuleTree> && Prunable<RuleTree>);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RULE_TREE_H_
