#ifndef PATHLIFT_SERVER_ENGINE_STATES_TWIN_SLOTS_H_
#define PATHLIFT_SERVER_ENGINE_STATES_TWIN_SLOTS_H_

// Merges the states of the sweep (frontier.h) that differ only by an exchange of twins.
//
// Vertices of the frontier whose undecided edges lead to the same vertices are twins from then on,
// whatever their decided edges were. So what their slots hold may be put in a fixed order:
//
//   a: full   b: untouched   c: end, with d        if a, b and c are twins, both become
//   a: end, with d   b: full   c: untouched        a: untouched   b: full   c: end, with d
//
// In a dense part of a graph, t twins then cost a power of t, and no longer an exponential.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "server/engine/states/slot.h"
#include "server/engine/states/sweep_plan.h"

namespace pathlift {

template <size_t kSlots>
class TwinSlots : SlotCodes {
 public:
  using Slots = std::array<uint8_t, kSlots>;

  // Finds the twins after so many decisions. `holders` has the vertex of each slot.
  void Find(const SweepPlan& plan, size_t decided, const std::array<Vertex, kSlots>& holders,
            Interrupt& interrupt) {
    std::map<std::pair<uint8_t, std::vector<uint64_t>>, std::vector<uint8_t>> alike;
    for (uint8_t slot = 0; slot < kSlots; ++slot) {
      leaders_[slot] = slot;
      const Vertex v = holders[slot];
      if (v == kNoVertex) continue;
      std::vector<uint64_t> edges = plan.EdgesLeft(v, decided, kMostEdges);
      interrupt.After(20 + edges.size());
      if (!edges.empty()) alike[{plan.instance().marks[v], std::move(edges)}].push_back(slot);
    }
    groups_.clear();
    for (auto& [likeness, slots] : alike) {
      for (const uint8_t slot : slots) leaders_[slot] = slots.front();
      if (slots.size() > 1) groups_.push_back(std::move(slots));
    }
  }

  // Sorts each group by insertion, as most states are nearly sorted. Ends that tie are ordered by
  // their mates' slots, which leaves few states apart that could be one.
  void Sort(Slots& slots) const {
    for (const std::vector<uint8_t>& group : groups_) {
      for (size_t i = 1; i < group.size(); ++i) {
        for (size_t j = i; j > 0 && Rank(slots, group[j]) < Rank(slots, group[j - 1]); --j)
          Exchange(slots, group[j], group[j - 1]);
      }
    }
  }

 private:
  // Hubs are not compared, which would take long and seldom pay.
  static constexpr size_t kMostEdges = 64;

  // By what the slot holds, where a mate counts first as its group and then as itself.
  uint32_t Rank(const Slots& slots, uint8_t slot) const {
    const uint8_t held = slots[slot] % kLeads;
    if (held < kMate) return slots[slot];
    const uint8_t mate = held - kMate;
    const uint8_t leader = leaders_[mate];
    return (leader + 1) << 16 | (slots[slot] & kLeads) << 8 |
           (leader == leaders_[slot] ? std::min(mate, slot) : mate);
  }

  static void Exchange(Slots& slots, uint8_t a, uint8_t b) {
    const auto rename = [&](uint8_t held, uint8_t slot) {
      if (held % kLeads < kMate) return;
      uint8_t& mate = slots[held % kLeads - kMate];
      mate = (mate & kLeads) + kMate + slot;
    };
    const uint8_t at_a = slots[a];
    const uint8_t at_b = slots[b];
    rename(at_a, b);
    rename(at_b, a);
    std::swap(slots[a], slots[b]);
  }

  std::vector<std::vector<uint8_t>> groups_;  // The slots of each, if there are several.
  Slots leaders_ = {};                        // By slot: the first of its group.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_TWIN_SLOTS_H_
