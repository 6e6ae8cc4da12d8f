// RuleTree: subtrees that are written or counted in one go, by a descent (descent.h).
//
// Nobody knows beforehand how large a subtree is. So a descent starts with the last level alone,
// takes one more after a long run of small subtrees, and one fewer whenever it has had to give up.

#include <array>

#include "server/engine/cursor.h"
#include "server/engine/rules/descent.h"
#include "server/engine/rules/ranges.h"
#include "server/engine/rules/rule_tree.h"

namespace pathlift {
namespace {

constexpr uint32_t kMostBundleLevels = 32;
constexpr uint64_t kStepsPerBundle = 1 << 16;

class BlockSink {
 public:
  static constexpr bool kCounts = false;

  // `stem` has the tree's path: its vertices, or with a `first_edge` its slots.
  BlockSink(const RuleBook& book, Slot* stem, Slot first_edge, uint64_t room, Batch& batch)
      : walks_(*book.walks),
        batch_(batch),
        stem_(stem),
        first_edge_(first_edge),
        writes_parts_(book.writes_parts),
        most_solutions_(batch.solution_count() + room),
        most_slots_(batch.slots().size() + Quota::kMostOverrun) {}

  static bool Allows(uint64_t steps) { return steps <= kStepsPerBundle; }

  [[gnu::always_inline]] bool Enter(const Tip& tip, Vertex head) {
    if (first_edge_ != 0) stem_[2 * size_t{tip.taken} - 1] = first_edge_ + walks_.rows[tip.last];
    stem_[first_edge_ != 0 ? 2 * size_t{tip.taken} : tip.taken] = head;
    return true;
  }

  bool One(const Tip& tip) {
    const uint32_t hole = first_edge_ != 0 ? 2 * tip.taken : tip.taken;
    *batch_.Start({stem_, hole + 1}, 1) = stem_[hole];
    batch_.End(hole + 1, {.hole = hole, .width = 1, .count = 1});
    if (writes_parts_) batch_.AddTotal(tip.cost);
    return Fits();
  }

  template <typename Arcs, typename Test>
  [[gnu::always_inline]] bool Last(const Tip& tip, const Arcs& arcs, Test test) {
    if (arcs.empty()) return true;
    if (first_edge_ != 0) {
      writes_parts_ ? Write<2, true>(tip, arcs, test) : Write<2, false>(tip, arcs, test);
    } else {
      writes_parts_ ? Write<1, true>(tip, arcs, test) : Write<1, false>(tip, arcs, test);
    }
    return Fits();
  }

 private:
  bool Fits() const {
    return batch_.solution_count() <= most_solutions_ && batch_.slots().size() <= most_slots_;
  }

  template <uint32_t kWidth, bool kParts, typename Arcs, typename Test>
  [[gnu::always_inline]] void Write(const Tip& tip, const Arcs& arcs, Test test) {
    const Vertex* const heads = walks_.heads.data();
    const EdgeRow* const rows = walks_.rows.data();
    const int64_t* const costs = walks_.narrow_costs.data();
    const Slot first_edge = first_edge_;
    const uint32_t hole = kWidth * tip.taken + 1;
    Slot* const tuples = batch_.Start({stem_, hole + kWidth}, kWidth * arcs.size());
    int64_t* const parts = kParts ? batch_.StartParts(tip.cost, arcs.size()) : nullptr;
    size_t count = 0;
    for (const WalkArc arc : arcs) {
      if (kWidth == 2) tuples[2 * count] = first_edge + rows[arc];
      tuples[kWidth * count + kWidth - 1] = heads[arc];
      if (kParts) parts[count] = costs[arc];
      count += test(arc);
    }
    std::copy_n(tuples, kWidth, tuples - kWidth);  // A hole holds what belongs to the graph.
    if (kParts) batch_.EndParts(count);
    batch_.End(hole + kWidth,
               {.hole = hole, .width = kWidth, .count = static_cast<uint32_t>(count)});
  }

  const WalkGraph& walks_;
  Batch& batch_;
  Slot* const stem_;
  const Slot first_edge_;
  const bool writes_parts_;
  const uint64_t most_solutions_;
  const size_t most_slots_;
};

class CountSink {
 public:
  static constexpr bool kCounts = true;

  CountSink(const WalkGraph& walks, uint32_t taken) : walks_(walks), taken_(taken) {}

  static bool Allows(uint64_t steps) { return steps <= kStepsPerBundle; }
  static bool Enter(const Tip& /*tip*/, Vertex /*head*/) { return true; }

  bool One(const Tip& tip) {
    by_level[tip.taken - taken_] += tip.ways;
    return true;
  }

  template <typename Arcs, typename Test>
  [[gnu::always_inline]] bool Last(const Tip& tip, const Arcs& arcs, Test test) {
    uint64_t count = 0;
    if (walks_.first_merged.empty()) {
      for (const WalkArc arc : arcs) count += test(arc);
    } else {
      for (const WalkArc arc : arcs) count += uint64_t{test(arc)} * walks_.Ways(arc);
    }
    by_level[tip.taken + 1 - taken_] += Wide{tip.ways} * count;
    return true;
  }

  std::array<Wide, kMostBundleLevels + 1> by_level = {};

 private:
  const WalkGraph& walks_;
  const uint32_t taken_;
};

}  // namespace

bool RuleTree::IsBundle() const {
  return taken() < edges_.max && edges_.max - taken() <= bundle_levels_ && top().ways != 0 &&
         Settled();
}

template <typename Sink>
bool RuleTree::Descend(Sink& sink) {
  const Level& level = top();
  const Tip tip = {static_cast<int64_t>(level.cost),     level.ways, taken(),
                   height_ > 1 ? arcs_[height_ - 2] : 0, level.node, level.latest};
  const auto run = [&](auto descent) {
    const bool whole =
        (!level.is_solution || sink.One(tip)) && descent.Take(tip, choices(), level.choices_end);
    steps_ += descent.steps();
    Adapt(whole, descent.steps());
    return whole;
  };
  const bool priced = book_.question.has_costs && walks_.narrow();
  if (walks_.timeline) {
    return priced ? run(Descent<true, true, Sink>(book_, used_.data(), bar_, sink))
                  : run(Descent<true, false, Sink>(book_, used_.data(), bar_, sink));
  }
  return priced ? run(Descent<false, true, Sink>(book_, used_.data(), bar_, sink))
                : run(Descent<false, false, Sink>(book_, used_.data(), bar_, sink));
}

// What is wasted on descents that give up stays a small share of the work.
void RuleTree::Adapt(bool whole, uint64_t steps) {
  constexpr uint64_t kBundlesPerRise = 64;
  if (!whole) {
    bundle_levels_ = std::max(edges_.max - taken() - 1, 1U);
    next_rise_ = steps_ + 16 * steps;
  }
  small_bundles_ = whole && steps < kStepsPerBundle / 64 ? small_bundles_ + 1 : 0;
  const bool may_descend = rules_.empty() && (book_.limits == nullptr || walks_.narrow());
  if (small_bundles_ < kBundlesPerRise || steps_ < next_rise_ || !may_descend) return;
  bundle_levels_ = std::min(bundle_levels_ + 1, kMostBundleLevels);
  small_bundles_ = 0;
}

std::optional<uint64_t> RuleTree::WriteBundle(Batch& batch, uint64_t room) {
  if (!IsBundle() || (walks_.passes_over_rows && !book_.writes_parts)) return std::nullopt;
  const Batch::Mark before = batch.end();
  batch.set_first_edge(first_edge_);
  if (book_.writes_parts) batch.set_exponent(book_.bound().weights->unit());
  BlockSink sink(book_, first_edge_ != 0 ? slots_.data() : vertices_.data(), first_edge_, room,
                 batch);
  if (Descend(sink)) return batch.solution_count() - before.solutions;
  batch.Truncate(before);
  return std::nullopt;
}

std::optional<Wide> RuleTree::CountBundle(Tally* tally) {
  if (!IsBundle()) return std::nullopt;
  CountSink sink(walks_, taken());
  if (!Descend(sink)) return std::nullopt;
  Wide total = 0;
  for (uint32_t level = 0; taken() + level <= edges_.max; ++level) {
    if (tally != nullptr) tally->AddWide(height_ + level, sink.by_level[level]);
    total += sink.by_level[level];
  }
  return total;
}

}  // namespace pathlift
