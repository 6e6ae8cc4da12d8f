#ifndef PATHLIFT_SERVER_ENGINE_STATES_LENGTH_BOUND_H_
#define PATHLIFT_SERVER_ENGINE_STATES_LENGTH_BOUND_H_

// Bounds the edges that a state of the sweep (frontier.h) has still to take.
//
// Every open end needs half of the way to its nearest partner, over the undecided edges. And a
// solution has no more edges to come than the vertices that can still take one allow.
//
// This runs for every state, so it works on 16 slots at once, a byte each.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "server/engine/states/diagram.h"
#include "server/engine/states/slot.h"
#include "server/engine/states/sweep_plan.h"

namespace pathlift {

template <size_t kSlots>
class LengthBound : SlotCodes {
 public:
  using Slots = std::array<uint8_t, kSlots>;

  explicit LengthBound(const SweepPlan& plan) : plan_(plan), instance_(plan.instance()) {}

  // Readies it for the states that have so many decisions behind them. `holders` has the vertex of
  // each slot, and `unmet_ends` the forced ends among the `unmet` vertices that never had one.
  void Measure(size_t decided, const std::array<Vertex, kSlots>& holders, Vertices unmet_ends,
               uint32_t unmet, Interrupt& interrupt) {
    holders_ = holders;
    unmet_ = unmet;
    unmet_ends_ = unmet_ends.size();
    if (instance_.lengths.max >= instance_.size()) return;
    const auto measure = [&](Vertex v, Slots& row) {
      const std::vector<uint32_t> away =
          plan_.DistancesFrom(v, holders, decided, instance_.lengths.max, interrupt);
      for (size_t j = 0; j < kSlots; ++j)
        row[j] = away[j] == kFar ? kNever : std::min<uint32_t>(away[j], kNever - 1);
    };
    for (size_t i = 0; i < kSlots; ++i) {
      if (holders[i] != kNoVertex) measure(holders[i], apart_[i]);
      apart_[i][i] = kNever;
    }
    for (size_t u = 0; u < unmet_ends_; ++u) measure(unmet_ends[u], to_unmet_end_[u]);
  }

  // The lengths so far with which the state may still be accepted.
  Lengths Allowed(const Slots& slots) const {
    const Lengths lengths = instance_.lengths;
    const uint32_t closing = instance_.cycles ? 0 : 1;  // A path has one more vertex than edges.
    const uint32_t needed = closing + (lengths.max < instance_.size() ? FewestEdges(slots) : 0);
    if (needed > lengths.max) return Layer::kNoLengths;
    const uint32_t possible = lengths.min > 2 ? closing + MostEdges(slots) : lengths.min;
    return {lengths.min - std::min(lengths.min, possible), lengths.max - needed};
  }

 private:
  // The distance between two vertices that cannot be joined. Long ways count as one less than it.
  static constexpr uint8_t kNever = UINT8_MAX;

  // Operators work on all its bytes at once. Each byte of a comparison is 0 or 255.
  using Bytes = uint8_t __attribute__((vector_size(16)));
  static constexpr size_t kChunk = std::min(kSlots, sizeof(Bytes));

  static Bytes Load(const Slots& slots, size_t first) {
    Bytes bytes = {};
    std::memcpy(&bytes, &slots[first], kChunk);
    return bytes;
  }

  static uint64_t WithoutLowest(uint64_t bits) { return bits & (bits - 1); }

  static Bytes AreFinal(Bytes held) {
    constexpr uint8_t kRoles = kFirst | kLast;
    constexpr uint8_t kAnyFinal = kFinal | kRoles;
    return (held % kLeads | kRoles) == kAnyFinal;
  }

  // A bit for each byte in which `test`, a comparison, holds.
  static uint64_t Where(Bytes test) {
    const auto gather = [](uint64_t word) {
      return (word & 0x8040201008040201) * 0x0101010101010101 >> 56;
    };
    const auto [low, high] = std::bit_cast<std::array<uint64_t, 2>>(test);
    return gather(low) | gather(high) << 8;
  }

  // By slot: the distance to the nearest of the `ends` that it may be joined to. That is no final
  // one for the `barred_finals`.
  Slots Nearest(const Slots& slots, uint64_t ends, uint64_t barred_finals) const {
    const bool may_close = instance_.cycles && WithoutLowest(WithoutLowest(ends)) == 0;
    Slots all;
    for (size_t first = 0; first < kSlots; first += kChunk) {
      const Bytes held = Load(slots, first) % kLeads;
      const Bytes are_final = AreFinal(held);
      Bytes nearest = Bytes{} + kNever;
      for (uint64_t rest = ends; rest != 0; rest = WithoutLowest(rest)) {
        const int j = std::countr_zero(rest);
        const uint8_t mate = kMate + j;
        const uint8_t barred = (barred_finals >> j & 1) * kNever;
        Bytes away = Load(apart_[j], first) | (are_final & barred);
        if (!may_close) away |= held == mate;
        nearest = away < nearest ? away : nearest;
      }
      std::memcpy(&all[first], &nearest, kChunk);
    }
    return all;
  }

  uint32_t MostEdges(const Slots& slots) const {
    uint32_t capacity = 2 * unmet_;
    for (size_t i = 0; i < plan_.width(); ++i)
      capacity += slots[i] == kFull || holders_[i] == kNoVertex ? 0 : slots[i] == kFree ? 2 : 1;
    return capacity / 2;
  }

  uint32_t FewestEdges(const Slots& slots) const {
    uint64_t ends = 0;
    uint64_t finals = 0;
    for (size_t first = 0; first < kSlots; first += kChunk) {
      ends |= Where(Load(slots, first) > kFull) << first;
      finals |= Where(AreFinal(Load(slots, first))) << first;
    }
    if (ends == 0) return 0;
    // Two final pieces may meet only when no other is left.
    const uint64_t barred_finals = finals == ends ? 0 : finals;
    const Slots nearest = Nearest(slots, ends, barred_finals);

    const int64_t too_far = int64_t{instance_.lengths.max} + 1;
    const auto edges = [&](uint8_t away) { return away == kNever ? too_far : away; };
    int64_t halves = 0;
    int64_t longest = 0;
    int64_t second = 0;
    std::array<int64_t, 2> detours = {4 * too_far, 4 * too_far};  // To each unmet forced end.
    for (uint64_t rest = ends; rest != 0; rest = WithoutLowest(rest)) {
      const int i = std::countr_zero(rest);
      const int64_t way = edges(nearest[i]);
      halves += way;
      second = std::max(second, std::min(longest, way));
      longest = std::max(longest, way);
      const int64_t barred = 4 * too_far * static_cast<int64_t>(barred_finals >> i & 1);
      for (size_t u = 0; u < unmet_ends_; ++u)
        detours[u] = std::min(detours[u], barred + 2 * edges(to_unmet_end_[u][i]) - way);
    }
    for (size_t u = 0; u < unmet_ends_; ++u) halves += detours[u];
    // An end that is free to become final may stop where it is.
    const size_t fixed = (finals != 0 ? 1 : 0) + (WithoutLowest(finals) != 0 ? 1 : 0) + unmet_ends_;
    if (!instance_.cycles) halves -= (fixed < 2 ? longest : 0) + (fixed < 1 ? second : 0);
    return std::clamp<int64_t>((halves + 1) / 2, 0, too_far);
  }

  const SweepPlan& plan_;
  const Instance& instance_;
  std::array<Vertex, kSlots> holders_ = {};
  uint32_t unmet_ = 0;
  size_t unmet_ends_ = 0;
  // The fewest undecided edges to each slot: from each slot, and from each unmet forced end.
  std::array<Slots, kSlots> apart_ = {};
  std::array<Slots, 2> to_unmet_end_ = {};
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_LENGTH_BOUND_H_
