#ifndef PATHLIFT_SERVER_ENGINE_STATES_FRONTIER_H_
#define PATHLIFT_SERVER_ENGINE_STATES_FRONTIER_H_

// The states of the frontier sweep, which decides for one edge after another whether it is taken.
//
// The taken edges form *pieces* of the solution. All that matters of them is how they meet the
// frontier: the vertices that have both decided and undecided edges. Each of those has a *slot*,
// and is untouched, full, or the end of a piece. An end names the slot of its piece's other end, or
// says that the other end is final: an end of the whole path.
//
//   decided    | frontier
//   s --- . ---- a          a: its other end is final
//        . ----- b          b: its other end is d
//        | . --- c --.      c: full
//        |  `--------'
//        `------ d          d: its other end is b
//
// A solution is complete when a piece has two final ends, or closes to a cycle, and no other piece
// is open. With w slots there are about 3^w states in a planar graph.
// Bounds on k drop some of them (length_bound.h), and twins merge others (twin_slots.h).

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "server/engine/instance/instance.h"
#include "server/engine/states/builder.h"
#include "server/engine/states/length_bound.h"
#include "server/engine/states/slot.h"
#include "server/engine/states/sweep_plan.h"
#include "server/engine/states/twin_slots.h"

namespace pathlift {

// A specification as in builder.h. A label is 4 * the decision's index, plus 1 and 2 if the edge is
// the first that its first and its second end take.
template <size_t kWords>
class FrontierStates : SlotCodes {
 public:
  using Key = std::array<uint64_t, kWords>;
  static constexpr uint64_t kStepsPerStep = 14 + 2 * kWords;

  // If it `sorts_twins`, the counts are right but the labels mean nothing.
  FrontierStates(const SweepPlan& plan, bool sorts_twins)
      : plan_(plan),
        sorts_twins_(sorts_twins),
        instance_(plan.instance()),
        unmet_through_(instance_.through.size()),
        bound_(plan) {
    holders_.fill(kNoVertex);
    for (const size_t end : {0, 1}) {
      if (plan.forced(end) != kNoVertex) unmet_ends_.push_back(plan.forced(end));
    }
  }

  bool NextLayer(Interrupt& interrupt) {
    if (next_ == plan_.decisions().size()) return false;
    if (next_ > 0) {
      for (const Side& side : sides_) {
        if (side.left == 0) holders_[side.slot] = kNoVertex;
      }
    }
    for (const size_t i : {0, 1}) Meet(plan_.decisions()[next_][i], sides_[i]);
    ++next_;
    if (sorts_twins_) twins_.Find(plan_, next_, holders_, interrupt);
    bound_.Measure(next_, holders_, unmet_ends_, instance_.size() - met_, interrupt);
    return true;
  }

  void Expand(const Key& key, Emitter<Key>& emit) const {
    Slots skipped = std::bit_cast<Slots>(key);
    for (const Side& side : sides_) {
      if (side.initial != kFree) skipped[side.slot] = side.initial;
    }
    Slots taken = skipped;
    Finish(skipped, /*complete=*/false, {}, emit);

    const uint8_t a = sides_[0].slot;
    const uint8_t b = sides_[1].slot;
    if (taken[a] == kFull || taken[b] == kFull) return;
    if (instance_.directed && ((taken[a] != kFree && taken[a] < kLeads) || taken[b] >= kLeads))
      return;
    const uint32_t firsts = (taken[a] == kFree || sides_[0].forced ? 1 : 0) |
                            (taken[b] == kFree || sides_[1].forced ? 2 : 0);
    const Step step = {.label = static_cast<uint32_t>(4 * (next_ - 1) + firsts), .length = 1};
    // The far ends of the two pieces that the edge joins.
    const uint8_t x = taken[a] == kFree ? kMate + a : taken[a] % kLeads;
    const uint8_t y = taken[b] == kFree ? kMate + b : taken[b] % kLeads;
    taken[a] = taken[b] = kFull;
    if (x == kMate + b) {
      if (instance_.cycles) Finish(taken, /*complete=*/true, step, emit);
    } else if (x >= kMate || y >= kMate) {
      if (x >= kMate) taken[x - kMate] = y;
      if (y >= kMate) taken[y - kMate] = x + (instance_.directed ? kLeads : 0);
      Finish(taken, /*complete=*/false, step, emit);
    } else if (Match(x, y)) {
      Finish(taken, /*complete=*/true, step, emit);
    }
  }

  Lengths Allowed(const Key& key) const { return bound_.Allowed(std::bit_cast<Slots>(key)); }

 private:
  static constexpr size_t kSlots = 8 * kWords;
  using Slots = std::array<uint8_t, kSlots>;

  // An end of the edge that is being decided.
  struct Side {
    uint8_t slot = 0;
    uint32_t left = 0;
    uint8_t initial = kFree;  // Of a forced end, at its first edge.
    uint8_t roles = 0;        // kFirst and kLast, as far as it may become a final end.
    bool forced = false;
    bool required = false;
  };

  // Whether two final ends can be those of one path.
  static bool Match(uint8_t x, uint8_t y) { return (x | y) == (kFinal | kFirst | kLast); }

  void Meet(const SweepPlan::End& end, Side& side) {
    const Vertex v = end.vertex;
    const bool first = v == plan_.forced(0);
    side = {.slot = end.slot,
            .left = end.left,
            .forced = first || v == plan_.forced(1),
            .required = instance_.Required(v) != 0};
    if (!instance_.cycles && !side.forced) {
      side.roles = (plan_.forced(0) == kNoVertex && instance_.MayStart(v) ? kFirst : 0) |
                   (plan_.forced(1) == kNoVertex && instance_.MayEnd(v) ? kLast : 0);
    }
    if (!end.enters) return;
    if (side.forced)
      side.initial = kFinal + (first ? kFirst + (instance_.directed ? kLeads : 0) : kLast);
    holders_[end.slot] = v;
    ++met_;
    unmet_through_ -= instance_.Required(v);
    std::erase(unmet_ends_, v);
  }

  // Lets go of the vertices that have no edge left, and emits what remains.
  void Finish(Slots& slots, bool complete, Step step, Emitter<Key>& emit) const {
    for (const Side& side : sides_) {
      if (side.left > 0) continue;
      const uint8_t held = std::exchange(slots[side.slot], kFree);
      if (held == kFree && side.required) return;
      if (held <= kFull) continue;
      uint8_t roles = side.roles;
      if (instance_.directed) roles &= held >= kLeads ? kLast : kFirst;
      if (roles == 0 || complete) return;
      const uint8_t final = kFinal + roles;
      if (IsFinal(held)) {
        if (!Match(final, held % kLeads)) return;
        complete = true;
      } else if (FinalsIn(slots) + unmet_ends_.size() >= 2) {
        return;
      } else {
        uint8_t& mate = slots[held % kLeads - kMate];
        mate = final + (mate >= kLeads ? kLeads : 0);
      }
    }
    if (complete) return Accept(slots, step, emit);
    // An untouched vertex with one edge left can only be an end. If it cannot, it is as good as
    // full.
    for (const Side& side : sides_) {
      if (side.left != 1 || slots[side.slot] != kFree) continue;
      if (side.roles != 0 && FinalsIn(slots) + unmet_ends_.size() < 2) continue;
      if (side.required) return;
      slots[side.slot] = kFull;
    }
    twins_.Sort(slots);
    emit.Go(std::bit_cast<Key>(slots), step);
  }

  // GCC 12 miscompiles a loop that sums this in a byte.
  size_t FinalsIn(const Slots& slots) const {
    return std::count_if(slots.begin(), slots.end(), IsFinal);
  }

  void Accept(const Slots& slots, Step step, Emitter<Key>& emit) const {
    if (unmet_through_ > 0 || std::ranges::max(slots) > kFull) return;
    for (size_t i = 0; i < plan_.width() && !instance_.through.empty(); ++i) {
      const bool leaves = std::ranges::any_of(
          sides_, [&](const Side& side) { return side.slot == i && side.left == 0; });
      if (slots[i] == kFree && !leaves && holders_[i] != kNoVertex &&
          instance_.Required(holders_[i]) != 0)
        return;
    }
    step.length += instance_.cycles ? 0 : 1;
    emit.Accept(step);
  }

  const SweepPlan& plan_;
  const bool sorts_twins_;
  const Instance& instance_;
  size_t next_ = 0;  // One more than the index of the present decision.
  std::array<Side, 2> sides_;
  std::array<Vertex, kSlots> holders_;
  uint32_t met_ = 0;  // Vertices that have entered the frontier.
  size_t unmet_through_;
  std::vector<Vertex> unmet_ends_;
  LengthBound<kSlots> bound_;
  TwinSlots<kSlots> twins_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_FRONTIER_H_
