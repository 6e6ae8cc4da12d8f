#include "server/engine/classes/slot_lister.h"

#include <tuple>

namespace pathlift {
namespace {

// Steps that laying out a class costs, for each position.
constexpr uint64_t kStepsPerPosition = 4;

}  // namespace

SlotLister::SlotLister(const Scope& scope, bool outside_only)
    : ClassLister(scope, outside_only), matching_(scope.graph.vertex_count()) {
  if (scope.kernel.type.family != Family::kClique) return;
  Fetch({});
  any_ = lists_.back();
}

Node SlotLister::Start(const Signature& signature) {
  signature_ = &signature;
  long_gaps_.clear();
  for (uint32_t i = 0; i < signature.gaps.size(); ++i) {
    if (signature.gaps[i].key.size > 1) long_gaps_.push_back(i);
  }
  extras_.assign(long_gaps_.size(), 0);
  shared_.resize(long_gaps_.size());
  prelude_ = long_gaps_.size() + (outside_only_ && !signature.gaps.empty() ? 1 : 0);
  if (long_gaps_.empty()) return AfterLaying();
  const Lengths extra = ExtraBlanks();
  return {.leaves = {}, .choices = Numbers(extra.min, extra.max)};
}

Lengths SlotLister::ExtraBlanks() const {
  const auto least = static_cast<uint32_t>(signature_->cells.size());
  const uint64_t most = signature_->core_count + scope_.free.size();
  return {std::max(scope_.lengths.min, least) - least,
          static_cast<uint32_t>(std::min<uint64_t>(scope_.lengths.max, most) - least)};
}

bool SlotLister::PushPrelude(Choice choice, Node& child) {
  const size_t level = depth_++;
  if (level == long_gaps_.size()) {
    exit_ = choice;
    Allow();
    if (!Completable()) {
      --depth_;
      return false;
    }
    child = NextSlot();
    return true;
  }
  if (level == 0) {
    shared_[0] = choice;
  } else {
    extras_[level - 1] = choice;
    shared_[level] = shared_[level - 1] - choice;
  }
  if (level + 1 < long_gaps_.size()) {
    child = {.leaves = {}, .choices = Numbers(0, shared_[level])};
  } else {
    extras_[level] = shared_[level];
    child = AfterLaying();
  }
  return true;
}

Node SlotLister::AfterLaying() {
  Lay();
  if (slots_.empty()) return OnlyMember();
  if (outside_only_) {
    const size_t last_exit = std::min<size_t>(slots_.size() - 1, scope_.kernel.kept_count);
    return {.leaves = {}, .choices = Numbers(0, last_exit)};
  }
  Allow();
  return NextSlot();
}

void SlotLister::Lay() {
  const std::vector<Vertex>& cells = signature_->cells;
  size_t length = cells.size();
  for (const uint32_t extra : extras_) length += extra;
  SetLength(length);
  steps_ += kStepsPerPosition * length;
  slots_.clear();
  lists_.clear();
  uint32_t position = 0;
  auto gap = signature_->gaps.begin();
  auto extra = extras_.begin();
  for (size_t cell = 0; cell < cells.size();) {
    if (cells[cell] != kNoVertex) {
      stem_[position++] = cells[cell++];
      continue;
    }
    const uint32_t size = gap->key.size + (gap->key.size > 1 ? *extra++ : 0);
    AddSlots(*gap, position, size);
    position += size;
    cell += gap++->key.size;
  }
  OrderSlots();
}

void SlotLister::AddSlots(const Gap& gap, uint32_t start, uint32_t size) {
  if (size == 1) {
    slots_.push_back({.list = Fetch(gap.key), .position = start});
    return;
  }
  const auto next_to = [&](Vertex v) {
    return v < Key::kRing ? Fetch({v, kNoVertex, 1}) : any_.get();
  };
  slots_.push_back({.list = next_to(gap.key.before), .position = start});
  for (uint32_t i = 1; i + 1 < size; ++i) {
    slots_.push_back({.list = any_.get(), .position = start + i});
  }
  slots_.push_back({.list = next_to(gap.key.after), .position = start + size - 1});
}

// A symmetric class has each member in several spellings. The one that is listed has vertices that
// come later and later in their list at these positions:
//
//   a b . . c    a ring: it starts at its smallest vertex, and turns towards the smaller neighbour
//   x a . . b    a cycle with one or two core vertices: the two neighbours of its start
//   a . . . b    a path without a core vertex: its ends
//   . a x b .    a path with one core vertex: the two neighbours of that
SlotLister::Ascending SlotLister::AscendingPositions() const {
  const auto last = static_cast<uint32_t>(length_ - 1);
  if (!signature_->symmetric || slots_.size() < 2) return {};
  if (IsRing()) return {0, 1, last};
  if (scope_.instance.cycles) return {1, last};
  if (signature_->core_count == 0) return {0, last};
  const uint32_t core = extras_.empty() ? 1 : 2 + extras_[0];
  return {core - 1, core + 1};
}

// First the slots that must ascend; then the constrained ones, by size; then the others, with the
// place of the filler last, so that lifting never skips many members in a row.
void SlotLister::OrderSlots() {
  enum Turn : uint8_t { kAscending, kConstrained, kUnconstrained, kFiller };
  const Ascending ascending = AscendingPositions();
  ties_ = ascending.size();
  const size_t filler =
      long_gaps_.empty() ? kNone : FillerPosition(signature_->gaps[long_gaps_[0]].start, IsRing());
  const auto rank = [&](const Slot& slot) -> std::tuple<Turn, size_t, uint32_t> {
    const size_t tie = std::ranges::find(ascending, slot.position) - ascending.begin();
    if (tie < ties_) return {kAscending, tie, 0};
    if (slot.list != any_.get()) return {kConstrained, slot.list->vertices.size(), slot.position};
    return {slot.position == filler ? kFiller : kUnconstrained, 0, slot.position};
  };
  std::ranges::sort(slots_, {}, rank);
  for (uint32_t i = 1; i < slots_.size(); ++i) {
    if (i < ties_) {
      slots_[i].after = i - 1;
    } else if (IsRing()) {
      slots_[i].after = 0;
    }
  }
  // Mirror slots are compared by address, and the cache may have made their list twice.
  if (ties_ > 0) slots_[1].list = slots_[0].list;
}

void SlotLister::Allow() {
  tight_ = 0;
  for (size_t i = 0; i < slots_.size(); ++i) {
    slots_[i].allowed = Allowed(*slots_[i].list, i);
    const bool cut = exit_ != kNone && i <= exit_;
    if (cut || slots_[i].allowed.size() <= i) tight_ = i + 1;
  }
  if (!IsRing()) return;
  // A ring starts at its smallest vertex, so enough larger ones must remain.
  const Vertex* begin = slots_[0].allowed.data();
  const Vertex* end = std::min(begin + slots_[0].allowed.size(),
                               any_->vertices.data() + any_->vertices.size() + 1 - length_);
  slots_[0].allowed = {begin, std::max(begin, end)};
}

bool SlotLister::Completable() {
  bool completable = true;
  for (size_t i = filled(); i < tight_ && completable; ++i) {
    completable = matching_.Add(Open(slots_[i]), used(), steps_);
  }
  matching_.Truncate(0);
  return completable;
}

// Without this, the first of the long paths in a clique would cost k^2 steps.
Vertices SlotLister::SkipUsed(size_t index, Vertices open) {
  const bool continues = index > 0 && slots_[index - 1].list == any_.get();
  const Vertex* floor = continues ? slots_[index - 1].floor : any_->vertices.data();
  if (IsRing() && index > 0) floor = std::max(floor, slots_[0].chosen);
  const Vertex* end = any_->vertices.data() + any_->vertices.size();
  for (; floor != end && used_[*floor] != 0; ++floor) ++steps_;
  slots_[index].floor = floor;
  end = open.data() + open.size();
  return {std::clamp(floor, open.data(), end), end};
}

// How many blanks beyond two a long gap has in `solution`, once the earlier gaps are settled.
uint32_t SlotLister::ExtraIn(Vertices solution, size_t gap_index) const {
  size_t start = signature_->gaps[long_gaps_[gap_index]].start;
  for (size_t i = 0; i < gap_index; ++i) start += extras_[i];
  size_t end = start;
  while (end < solution.size() && scope_.kernel.IsFree(solution[end])) ++end;
  return static_cast<uint32_t>(end - start - 2);
}

std::optional<Choice> SlotLister::Toward(Vertices solution) const {
  if (depth_ < long_gaps_.size()) {
    return depth_ == 0 ? solution.size() - signature_->cells.size() : ExtraIn(solution, depth_ - 1);
  }
  if (solution.size() != length_) return std::nullopt;
  if (depth_ < prelude_) {
    const auto dropped = [&](const Slot& slot) {
      return scope_.kernel.roles[solution[slot.position]] == Role::kDropped;
    };
    return std::ranges::find_if(slots_, dropped) - slots_.begin();
  }
  if (filled() + 1 >= slots_.size()) return std::nullopt;
  return solution[slots_[filled()].position];
}

}  // namespace pathlift
