#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_SLOT_LISTER_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_SLOT_LISTER_H_

// Lists one class of the cover or the clique kernel, where each blank is a slot with its own
// candidate list.
//
// The levels of its tree: for a shape of the clique, how many blanks its long gaps get beyond two
// each, in all and then one by one; the exit, if lifting; then the slots. Short lists are filled
// first and the longest last. While a later slot could run dry, a matching test rules out dead
// ends, so at most k candidates of a slot fail.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "server/engine/classes/class_lister.h"
#include "server/engine/classes/matching.h"

namespace pathlift {

class SlotLister : public ClassLister {
 public:
  SlotLister(const Scope& scope, bool outside_only);

  // The signature must last until Finish.
  Node Start(const Signature& signature);

  bool Push(const Choice* choice, Node& child) {
    if (depth_ < prelude_) return PushPrelude(*choice, child);
    const Vertex v = *choice;
    if (used_[v] != 0) return false;
    const size_t index = filled();
    slots_[index].chosen = choice;
    stem_[slots_[index].position] = v;
    used_[v] = 1;
    ++depth_;
    if (index + 2 < tight_ && !Completable()) {
      Pop();
      return false;
    }
    child = NextSlot();
    return true;
  }

  void Pop() {
    if (--depth_ >= prelude_) used_[*slots_[filled()].chosen] = 0;
  }

  uint32_t hole() const { return slots_.empty() ? 0 : slots_.back().position; }

  bool AsPairs(Pairs& pairs) {
    if (!started() || depth_ < prelude_ || filled() + 2 != slots_.size()) return false;
    const Slot& outer = slots_[filled()];
    const Slot& inner = slots_.back();
    if (inner.after == filled()) return false;
    pairs = {.stem = {stem_.data(), length_},
             .outer_hole = outer.position,
             .inner_hole = inner.position,
             .outer = Open(outer),
             .inner = Open(inner)};
    return true;
  }

  std::optional<Choice> Toward(Vertices solution) const;

 protected:
  struct Slot {
    const CandidateList* list = nullptr;
    uint32_t position = 0;
    // Ties between spellings are broken by order: this slot's vertex comes later in the list than
    // that slot's.
    uint32_t after = kNone;
    Vertices allowed = {};
    const Vertex* chosen = nullptr;
    const Vertex* floor = nullptr;  // In `any_`, all before this are used.
  };

  size_t filled() const { return depth_ - prelude_; }

  // The candidates of a slot, given the slots that are filled.
  Vertices Open(const Slot& slot) const {
    return slot.after < filled() ? After(slot.allowed, slots_[slot.after].chosen) : slot.allowed;
  }

  // Makes the stem and the slots, with `extras_` in the long gaps.
  void Lay();
  // How many more blanks than two each the long gaps can have in all.
  Lengths ExtraBlanks() const;
  bool IsRing() const { return scope_.instance.cycles && signature_->core_count == 0; }

  std::vector<uint32_t> long_gaps_;  // Indices of the gaps that can stretch.
  std::vector<uint32_t> extras_;     // For each of them.
  // Before the share of each long gap is chosen: the blanks that it and the later ones share.
  std::vector<uint32_t> shared_;
  std::vector<Slot> slots_;                   // In filling order.
  size_t ties_ = 0;                           // The first so many slots break ties.
  size_t prelude_ = 0;                        // Levels before the slots.
  std::shared_ptr<const CandidateList> any_;  // All free vertices.

 private:
  using Ascending = absl::InlinedVector<uint32_t, 3>;

  Node NextSlot() {
    const size_t index = filled();
    Vertices open = Open(slots_[index]);
    if (slots_[index].list == any_.get()) open = SkipUsed(index, open);
    if (index + 1 == slots_.size()) return {.leaves = open, .choices = {}};
    return {.leaves = {}, .choices = open};
  }

  Node AfterLaying();
  bool PushPrelude(Choice choice, Node& child);
  void AddSlots(const Gap& gap, uint32_t start, uint32_t size);
  Ascending AscendingPositions() const;
  void OrderSlots();
  void Allow();
  bool Completable();
  Vertices SkipUsed(size_t index, Vertices open);
  uint32_t ExtraIn(Vertices solution, size_t gap_index) const;

  size_t tight_ = 0;  // Slots from here on never run dry.
  Matching matching_;
};

// Where lifting puts the filler into a solution of this length whose first edge inside the clique
// starts at `first_edge`. A cycle that avoids the core breaks ties with its first edge, so there it
// goes into the second.
inline size_t FillerPosition(size_t first_edge, bool ring) { return first_edge + (ring ? 2 : 1); }

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_SLOT_LISTER_H_
