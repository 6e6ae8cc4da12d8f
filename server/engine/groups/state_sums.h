#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_STATE_SUMS_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_STATE_SUMS_H_

// Counts and sums by group without visiting the solutions, where the states of walk_states.h hold
// all that decides about them. The states form a DAG whose paths are the solutions. One pass
// forwards gives what comes before each state, and one backwards what comes after it:
//
//   before  (2 paths, sum 7)  --weight 3-->  after  (4 paths, sum 10)
//   the arc is on 2 * 4 solutions, whose totals add up to 7 * 4 + 3 * 8 + 2 * 10

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/engine/groups/table.h"
#include "server/engine/rules/rule_book.h"

namespace pathlift {

// Immutable. Refers to the keys.
class StateSums {
 public:
  // Null if the rules or the keys do not allow it, if the states need more bytes than these, or
  // after an interrupt.
  static std::unique_ptr<StateSums> Of(std::shared_ptr<const RuleBook> book, const GroupKeys& keys,
                                       size_t most_bytes, Interrupt& interrupt);

  // Adds the solutions from these starts of the walk graph. False if interrupted.
  bool Add(std::span<const WalkNode> starts, uint32_t pair, GroupTable& table,
           Interrupt& interrupt) const;

 private:
  static constexpr uint32_t kAccepted = UINT32_MAX;

  // From one state to another, or to the end of a solution. State 0 comes before all starts.
  struct Move {
    uint32_t label;  // As in WalkStates.
    uint32_t to;
  };
  struct State {
    uint32_t first_move;
    Vertex vertex;    // In the stored graph.
    uint32_t length;  // 0 unless it matters.
    uint32_t rank;    // It rises along every move.
  };

  StateSums(std::shared_ptr<const RuleBook> book, const GroupKeys& keys)
      : book_(std::move(book)), walks_(*book_->walks), keys_(keys) {}

  bool Explore(size_t most_bytes, Interrupt& interrupt);
  bool Rank(Interrupt& interrupt);
  bool HasManyPaths() const;
  bool SumBackwards(Interrupt& interrupt);
  bool SumForwards(std::span<const WalkNode> starts, uint32_t pair, GroupTable& table,
                   Interrupt& interrupt) const;

  std::span<const Move> MovesOf(uint32_t state) const {
    return {moves_.data() + states_[state].first_move,
            moves_.data() + states_[state + 1].first_move};
  }
  Vertex HeadOf(uint32_t label) const;
  // What the solutions come to that have one of each as their two parts.
  Subtotal Join(const Subtotal& first, const Subtotal& second) const;
  Subtotal OfMove(uint32_t state, const Move& move) const;
  bool needs_endings() const {
    return keys_.Has(GroupKey::kTarget) || keys_.Has(GroupKey::kLength) ||
           keys_.Has(GroupKey::kLastEdge);
  }

  std::shared_ptr<const RuleBook> book_;
  const WalkGraph& walks_;
  const GroupKeys& keys_;
  std::vector<State> states_;  // And one more.
  std::vector<Move> moves_;
  std::vector<uint32_t> by_rank_;
  std::vector<Subtotal> after_;  // By state, unless needs_endings().
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_STATE_SUMS_H_
