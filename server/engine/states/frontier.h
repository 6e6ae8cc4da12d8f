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

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "server/engine/instance/instance.h"
#include "server/engine/states/builder.h"

namespace pathlift {

// The edges in the order in which they are decided, and what is known of each decision beforehand.
class SweepPlan {
 public:
  struct End {
    Vertex vertex;
    uint8_t slot;
    bool enters;    // Whether this is its first edge,
    uint32_t left;  // and how many come after it.
  };
  using Decision = std::array<End, 2>;  // An arc leads from the first to the second.

  // `graph` has the edges that a solution may use, and `order` its vertices that have one.
  SweepPlan(const Instance& instance, const Graph& graph, Vertices order);

  const Instance& instance() const { return instance_; }
  const std::vector<Decision>& decisions() const { return decisions_; }
  size_t width() const { return width_; }
  // The vertex that every path has as its first, or as its last; or kNoVertex.
  Vertex forced(size_t end) const { return forced_[end]; }

  // The fewest edges from `v` to each vertex over the edges from `first` on, without regard to
  // direction, as far as that is at most `radius`. Only entries of `targets` are given.
  std::vector<uint32_t> DistancesFrom(Vertex v, Vertices targets, size_t first, uint32_t radius,
                                      Interrupt& interrupt) const;

 private:
  const Instance& instance_;
  std::vector<Decision> decisions_;
  size_t width_ = 0;
  std::array<Vertex, 2> forced_;
  std::vector<std::vector<uint32_t>> decisions_of_;  // By vertex.
  mutable std::vector<uint32_t> distances_;          // Scratch, by vertex; all kFar between calls.
};

// A specification as in builder.h. A label is 4 * the decision's index, plus 1 and 2 if the edge is
// the first that its first and its second end take.
template <size_t kWords>
class FrontierStates {
 public:
  using Key = std::array<uint64_t, kWords>;
  static constexpr uint64_t kStepsPerStep = 20 + 3 * kWords;

  explicit FrontierStates(const SweepPlan& plan)
      : plan_(plan), instance_(plan.instance()), unmet_through_(instance_.through.size()) {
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
    if (instance_.lengths.max < instance_.size()) MeasureFrontier(interrupt);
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

  // Every open end needs half of the way to its nearest partner, and a solution has no more edges
  // to come than the vertices that can still take one allow.
  Lengths Allowed(const Key& key) const {
    const Slots slots = std::bit_cast<Slots>(key);
    std::array<uint8_t, kSlots> ends;
    size_t count = 0;
    uint32_t finals = 0;
    uint32_t capacity = 2 * (instance_.size() - met_);
    for (size_t i = 0; i < plan_.width(); ++i) {
      ends[count] = i;
      count += slots[i] > kFull ? 1 : 0;
      finals += IsFinal(slots[i]) ? 1 : 0;
      capacity += slots[i] == kFull || holders_[i] == kNoVertex ? 0 : slots[i] == kFree ? 2 : 1;
    }
    const uint32_t closing = instance_.cycles ? 0 : 1;  // A path has one more vertex than edges.
    const uint32_t least =
        instance_.lengths.min - std::min(instance_.lengths.min, closing + capacity / 2);
    const uint32_t needed =
        closing + (apart_.empty() ? 0 : EdgesNeeded(slots, {ends.data(), count}, finals));
    if (needed > instance_.lengths.max) return Layer::kNoLengths;
    return {least, instance_.lengths.max - needed};
  }

 private:
  static constexpr size_t kSlots = 8 * kWords;
  using Slots = std::array<uint8_t, kSlots>;

  // What a slot holds. An end has kFinal plus what its final end may be, or kMate plus a slot; and
  // with arcs also kLeads, if the path goes on from it.
  static constexpr uint8_t kFree = 0;
  static constexpr uint8_t kFull = 1;
  static constexpr uint8_t kFinal = 4;
  static constexpr uint8_t kFirst = 1;
  static constexpr uint8_t kLast = 2;
  static constexpr uint8_t kMate = 8;
  static constexpr uint8_t kLeads = 128;

  // An end of the edge that is being decided.
  struct Side {
    uint8_t slot = 0;
    uint32_t left = 0;
    uint8_t initial = kFree;  // Of a forced end, at its first edge.
    uint8_t roles = 0;        // kFirst and kLast, as far as it may become a final end.
    bool forced = false;
    bool required = false;
  };

  static bool IsFinal(uint8_t held) { return (held % kLeads & ~(kFirst | kLast)) == kFinal; }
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
    emit.Go(std::bit_cast<Key>(slots), step);
  }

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

  void MeasureFrontier(Interrupt& interrupt) {
    std::vector<Vertex> targets(holders_.begin(), holders_.begin() + plan_.width());
    targets.insert(targets.end(), unmet_ends_.begin(), unmet_ends_.end());
    apart_.resize(plan_.width());
    for (size_t i = 0; i < plan_.width(); ++i) {
      if (holders_[i] == kNoVertex) continue;
      const uint32_t radius = instance_.lengths.max;
      const std::vector<uint32_t> away =
          plan_.DistancesFrom(holders_[i], targets, next_, radius, interrupt);
      for (size_t j = 0; j < away.size(); ++j) apart_[i][j] = std::min(away[j], radius + 1);
    }
  }

  uint32_t EdgesNeeded(const Slots& slots, std::span<const uint8_t> ends, uint32_t finals) const {
    if (ends.empty()) return 0;
    const int64_t too_far = int64_t{instance_.lengths.max} + 1;
    const bool alone = finals == ends.size();  // Only then may two final pieces meet.
    const bool closes = instance_.cycles && ends.size() == 2;
    int64_t halves = 0;
    std::array<int64_t, 2> largest = {0, 0};
    std::array<int64_t, 2> detours = {4 * too_far, 4 * too_far};  // To each unmet forced end.
    for (const uint8_t i : ends) {
      const bool is_final = IsFinal(slots[i]);
      int64_t nearest = too_far;
      for (const uint8_t j : ends) {
        const bool barred = j == i || (slots[i] % kLeads == kMate + j && !closes) ||
                            (!alone && is_final && IsFinal(slots[j]));
        nearest = std::min<int64_t>(nearest, barred ? too_far : apart_[i][j]);
      }
      halves += nearest;
      largest = {std::max(largest[0], nearest),
                 std::max(largest[1], std::min(largest[0], nearest))};
      for (size_t u = 0; u < unmet_ends_.size() && (alone || !is_final); ++u) {
        detours[u] = std::min(detours[u], 2 * int64_t{apart_[i][plan_.width() + u]} - nearest);
      }
    }
    for (size_t u = 0; u < unmet_ends_.size(); ++u) halves += detours[u];
    // An end that is free to become final may stop where it is.
    const size_t stopping =
        instance_.cycles ? 0 : 2 - std::min<size_t>(2, finals + unmet_ends_.size());
    for (size_t i = 0; i < stopping; ++i) halves -= largest[i];
    return std::clamp<int64_t>((halves + 1) / 2, 0, too_far);
  }

  const SweepPlan& plan_;
  const Instance& instance_;
  size_t next_ = 0;  // One more than the index of the present decision.
  std::array<Side, 2> sides_;
  std::array<Vertex, kSlots> holders_;
  uint32_t met_ = 0;  // Vertices that have entered the frontier.
  size_t unmet_through_;
  std::vector<Vertex> unmet_ends_;
  // By slot: the undecided edges to each slot, and then to each unmet end. Empty if k has no bound.
  std::vector<std::array<uint32_t, kSlots + 2>> apart_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_FRONTIER_H_
