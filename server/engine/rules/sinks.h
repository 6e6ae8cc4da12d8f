#ifndef PATHLIFT_SERVER_ENGINE_RULES_SINKS_H_
#define PATHLIFT_SERVER_ENGINE_RULES_SINKS_H_

// The sinks (descent.h) with which the search under rules writes, counts and samples a subtree.
// Call Finish after the descent.

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "server/engine/cursor.h"
#include "server/engine/rules/descent.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

inline constexpr uint32_t kMostBundleLevels = 32;
inline constexpr uint64_t kStepsPerBundle = 1 << 16;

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
    if (tip.taken < cycles_.taken) WriteCycles();
    if (first_edge_ != 0) stem_[2 * size_t{tip.taken} - 1] = first_edge_ + walks_.rows[tip.last];
    stem_[first_edge_ != 0 ? 2 * size_t{tip.taken} : tip.taken] = head;
    return true;
  }

  bool One(const Tip& tip) {
    const uint32_t hole = first_edge_ != 0 ? 2 * tip.taken : tip.taken;
    *batch_.Start({stem_, hole + 1}, 1) = stem_[hole];
    batch_.End(hole + 1, {.hole = hole, .width = 1, .count = 1});
    if (writes_parts_) batch_.AddTotal(tip.price);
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

  // Cycles that differ only from their last vertex on wait, to make one block.
  [[gnu::always_inline]] bool Close(const Tip& tip, WalkArc arc) {
    if (tip.taken != cycles_.taken || cycles_.count == cycles_.arcs.size()) WriteCycles();
    cycles_.taken = tip.taken;
    if (writes_parts_) cycles_.of_stem = tip.price - walks_.narrow_costs[tip.last];
    cycles_.arcs[cycles_.count++] = {tip.last, arc};
    return Fits();
  }

  bool Finish() {
    WriteCycles();
    return Fits();
  }

 private:
  struct WaitingCycles {
    uint32_t taken = 0;  // The arcs up to their last vertex.
    uint32_t count = 0;
    int64_t of_stem = 0;
    std::array<std::array<WalkArc, 2>, 128> arcs;  // To the last vertex, and back.
  };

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
    int64_t* const parts = kParts ? batch_.StartParts(tip.price, arcs.size()) : nullptr;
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

  void WriteCycles() {
    const uint32_t taken = std::exchange(cycles_.taken, 0);
    const uint32_t count = std::exchange(cycles_.count, 0);
    if (count == 0) return;
    const uint32_t width = first_edge_ != 0 ? 3 : 1;
    const uint32_t hole = first_edge_ != 0 ? 2 * taken - 1 : taken;
    Slot* const tuples = batch_.Start({stem_, hole + width}, size_t{width} * count);
    int64_t* parts = writes_parts_ ? batch_.StartParts(cycles_.of_stem, count) : nullptr;
    Slot* out = tuples;
    for (const auto [last, back] : std::span(cycles_.arcs).first(count)) {
      if (first_edge_ != 0) *out++ = first_edge_ + walks_.rows[last];
      *out++ = walks_.heads[last];
      if (first_edge_ != 0) *out++ = first_edge_ + walks_.rows[back];
      if (writes_parts_) *parts++ = walks_.narrow_costs[last] + walks_.narrow_costs[back];
    }
    std::copy_n(tuples, width, tuples - width);
    if (writes_parts_) batch_.EndParts(count);
    batch_.End(hole + width, {.hole = hole, .width = width, .count = count});
  }

  const WalkGraph& walks_;
  Batch& batch_;
  Slot* const stem_;
  const Slot first_edge_;
  const bool writes_parts_;
  const uint64_t most_solutions_;
  const size_t most_slots_;
  WaitingCycles cycles_;
};

// It may also give each arc the solutions that take it.
class CountSink {
 public:
  static constexpr bool kCounts = true;

  // For a subtree below so many arcs. `by_arc` may be null. With `undoes`, it takes back there what
  // the same descent has given before.
  CountSink(const WalkGraph& walks, uint32_t taken, Wide* by_arc, bool undoes)
      : walks_(walks), taken_(taken), by_arc_(by_arc), undoes_(undoes) {}

  static bool Allows(uint64_t steps) { return steps <= kStepsPerBundle; }

  [[gnu::always_inline]] void Expect(WalkArc arc) const {
    for (WalkArc more = 0; by_arc_ != nullptr && more < 16; more += 4)
      __builtin_prefetch(by_arc_ + std::min(arc + more, walks_.arc_count()), /*rw=*/1);
  }

  [[gnu::always_inline]] bool Enter(const Tip& tip, Vertex /*head*/) {
    if (by_arc_ == nullptr) return true;
    RiseTo(tip.taken - taken_ - 1);
    entered_[++depth_] = {tip.last, 0};
    return true;
  }

  bool One(const Tip& tip) {
    Add(tip, 0, tip.ways);
    return true;
  }

  template <typename Arcs, typename Test>
  [[gnu::always_inline]] bool Last(const Tip& tip, const Arcs& arcs, Test test) {
    uint64_t count = 0;
    if (by_arc_ != nullptr) {
      const Wide ways = Signed(tip.ways);
      for (const WalkArc arc : arcs) {
        const uint64_t own = uint64_t{test(arc)} * walks_.Ways(arc);
        by_arc_[arc] += ways * own;
        count += own;
      }
    } else if (walks_.first_merged.empty()) {
      for (const WalkArc arc : arcs) count += test(arc);
    } else {
      for (const WalkArc arc : arcs) count += uint64_t{test(arc)} * walks_.Ways(arc);
    }
    Add(tip, 1, Wide{tip.ways} * count);
    return true;
  }

  [[gnu::always_inline]] bool Close(const Tip& tip, WalkArc arc) {
    return Last(tip, std::array{arc}, [](WalkArc) { return 1U; });
  }

  bool Finish() {
    RiseTo(0);
    return true;
  }

  // By the arcs that they have below the subtree's top.
  std::array<Wide, kMostBundleLevels + 1> by_level = {};

 private:
  struct Entered {
    WalkArc arc;
    Wide solutions;  // Below it, so far.
  };

  Wide Signed(Wide solutions) const { return undoes_ ? -solutions : solutions; }

  // For solutions with `more` arcs than the tip.
  [[gnu::always_inline]] void Add(const Tip& tip, uint32_t more, Wide solutions) {
    by_level[tip.taken + more - taken_] += solutions;
    if (by_arc_ != nullptr) entered_[tip.taken - taken_].solutions += solutions;
  }

  [[gnu::always_inline]] void RiseTo(uint32_t depth) {
    for (; depth_ > depth; --depth_) {
      by_arc_[entered_[depth_].arc] += Signed(entered_[depth_].solutions);
      entered_[depth_ - 1].solutions += entered_[depth_].solutions;
    }
  }

  const WalkGraph& walks_;
  const uint32_t taken_;
  Wide* const by_arc_;
  const bool undoes_;
  uint32_t depth_ = 0;
  std::array<Entered, kMostBundleLevels + 1> entered_ = {};
};

// Notes the arcs of the solutions that have some ranks in the subtree.
class PickSink {
 public:
  static constexpr bool kCounts = true;

  // For a subtree below so many arcs.
  PickSink(const WalkGraph& walks, uint32_t taken, Ranks ranks)
      : walks_(walks), taken_(taken), ranks_(ranks), wanted_(ranks(0)) {}

  static bool Allows(uint64_t steps) { return steps <= kStepsPerBundle; }

  [[gnu::always_inline]] bool Enter(const Tip& tip, Vertex /*head*/) {
    arcs_[tip.taken - taken_ - 1] = tip.last;
    return true;
  }

  bool One(const Tip& tip) {
    Pass(tip.ways, tip.taken - taken_);
    return true;
  }

  template <typename Arcs, typename Test>
  [[gnu::always_inline]] bool Last(const Tip& tip, const Arcs& arcs, Test test) {
    uint64_t count = 0;
    for (const WalkArc arc : arcs) count += uint64_t{test(arc)} * walks_.Ways(arc);
    if (const Wide after = passed + Wide{tip.ways} * count; after <= wanted_) [[likely]] {
      passed = after;
      return true;
    }
    for (const WalkArc arc : arcs) {
      arcs_[tip.taken - taken_] = arc;
      if (test(arc)) Pass(Wide{tip.ways} * walks_.Ways(arc), tip.taken - taken_ + 1);
    }
    return true;
  }

  [[gnu::always_inline]] bool Close(const Tip& tip, WalkArc arc) {
    return Last(tip, std::array{arc}, [](WalkArc) { return 1U; });
  }

  static bool Finish() { return true; }

  Wide passed = 0;                           // Solutions.
  std::vector<std::vector<WalkArc>> picked;  // For each rank, the arcs below the subtree's top.

 private:
  [[gnu::noinline]] void Pass(Wide solutions, uint32_t arcs) {
    for (passed += solutions; wanted_ < passed; wanted_ = ranks_(picked.size()))
      picked.emplace_back(arcs_.begin(), arcs_.begin() + arcs);
  }

  const WalkGraph& walks_;
  const uint32_t taken_;
  const Ranks ranks_;
  Wide wanted_;
  std::array<WalkArc, kMostBundleLevels> arcs_ = {};
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_SINKS_H_
