#include "server/engine/groups/table.h"

#include <algorithm>
#include <bit>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"

namespace pathlift {
namespace {

// With room for vectors that double, and for digits beyond 128 bits.
size_t BytesOfGroup(const GroupAddress& address) { return 384 + sizeof(uint32_t) * address.size(); }

bool IsBefore(const GroupAddress& address, const GroupTable::Limit& limit) {
  return std::ranges::lexicographical_compare(address, limit);
}

}  // namespace

uint32_t& GroupTable::SlotOf(const GroupAddress& address) {
  uint64_t hash = 0;
  for (const uint32_t word : address) hash = (std::rotl(hash, 26) + word) * 0x9e3779b97f4a7c15;
  size_t slot = hash >> std::countl_zero(slots_.size() - 1);
  while (slots_[slot] != 0 && groups_[slots_[slot] - 1].address != address)
    slot = (slot + 1) & (slots_.size() - 1);
  return slots_[slot];
}

void GroupTable::Index(size_t slots) {
  slots_.assign(slots, 0);
  for (size_t place = 0; place < groups_.size(); ++place)
    SlotOf(groups_[place].address) = place + 1;
}

Subtotal* GroupTable::FindSought() {
  if (early_ && !groups_.empty() && sought_[0] != groups_[0].address[0] && status_.ok())
    status_ = Spell(*early_);
  if (bytes_ > most_bytes_ && groups_.size() > 1) {
    const GroupAddress& middle = groups_[Sorted()[groups_.size() / 2]].address;
    Lower({middle.begin(), middle.end()});
  }
  if (IsBefore(sought_, floor_) || (ceiling_ && !IsBefore(sought_, *ceiling_))) return nullptr;
  if (2 * groups_.size() >= slots_.size()) Index(std::max<size_t>(4 * slots_.size(), 64));
  uint32_t& slot = SlotOf(sought_);
  if (slot == 0) {
    groups_.push_back({sought_, {}});
    bytes_ += BytesOfGroup(sought_);
    slot = groups_.size();
  }
  last_ = slot - 1;
  return &groups_[last_].subtotal;
}

void GroupTable::Lower(Limit ceiling) {
  if (ceiling_ && *ceiling_ <= ceiling) return;
  std::erase_if(groups_, [&](const Group& group) { return !IsBefore(group.address, ceiling); });
  ceiling_ = std::move(ceiling);
  bytes_ = 0;
  for (const Group& group : groups_) bytes_ += BytesOfGroup(group.address);
  Index(slots_.size());
}

void GroupTable::Add(const GroupTable& other) {
  if (other.ceiling_) Lower(*other.ceiling_);
  for (const Group& group : other.groups_) {
    sought_ = group.address;
    if (Subtotal* own = FindSought()) *own += group.subtotal;
  }
}

// The first two numbers of an address mostly decide, and are compared as one.
std::vector<uint32_t> GroupTable::Sorted() const {
  std::vector<std::pair<uint64_t, uint32_t>> heads(groups_.size());
  for (uint32_t place = 0; place < groups_.size(); ++place) {
    const GroupAddress& address = groups_[place].address;
    const auto word = [&](size_t i) -> uint64_t { return i < address.size() ? address[i] : 0; };
    heads[place] = {word(0) << 32 | word(1), place};
  }
  std::ranges::sort(heads, [&](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first
                              : groups_[a.second].address < groups_[b.second].address;
  });
  std::vector<uint32_t> places(heads.size());
  std::ranges::transform(heads, places.begin(), [](const auto& head) { return head.second; });
  return places;
}

absl::Status GroupTable::Emit(Interrupt& interrupt, GroupedPlan::Deliver deliver) {
  PATHLIFT_TRY(status_);
  PATHLIFT_TRY(Spell({&interrupt, deliver}));
  return rows_.size != 0 ? deliver(rows_) : absl::OkStatus();
}

absl::Status GroupTable::Spell(const Outlet& outlet) {
  constexpr size_t kBytesOfOutput = 1 << 20;
  if (rows_.columns.empty()) rows_ = keys_->NoRows();
  for (const uint32_t place : Sorted()) {
    const auto& [address, subtotal] = groups_[place];
    if (subtotal.count.lost() || subtotal.sum.lost()) {
      return absl::ResourceExhaustedError(absl::StrCat("a sum has more than ", Exact::kMostDigits,
                                                       " digits; a bound on k would help"));
    }
    row_bytes_ += keys_->AddRow(address, subtotal, rows_);
    if (outlet.interrupt->After(8 * subtotal.steps())) return Interrupt::Error();
    if (row_bytes_ < kBytesOfOutput) continue;
    PATHLIFT_TRY(outlet.deliver(rows_));
    rows_ = keys_->NoRows();
    row_bytes_ = 0;
  }
  groups_.clear();
  slots_.clear();
  bytes_ = 0;
  return absl::OkStatus();
}

}  // namespace pathlift
