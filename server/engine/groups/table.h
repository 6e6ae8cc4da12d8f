#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_TABLE_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_TABLE_H_

// The groups that a search has met, in bounded memory. A table that grows too large forgets the
// later half of its addresses, and takes none of them from then on. The search is then run again
// for what comes after the groups that it kept.
//
//   addresses   0 ............................................ end
//   pass 1      [ kept          ) forgotten
//   pass 2                      [ kept          ) forgotten

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "server/engine/groups/keys.h"

namespace pathlift {

class GroupTable {
 public:
  using Limit = std::vector<uint32_t>;  // An address.

  // It takes no address before `floor`. Refers to the keys.
  GroupTable(const GroupKeys& keys, size_t most_bytes, Limit floor = {})
      : keys_(&keys), most_bytes_(most_bytes), floor_(std::move(floor)) {}

  const GroupKeys& keys() const { return *keys_; }
  // Another, with the same floor and without groups.
  GroupTable Blank() const { return {*keys_, most_bytes_, floor_}; }
  // The first address that it has forgotten, if any.
  const std::optional<Limit>& ceiling() const { return ceiling_; }

  // What the group of such a solution has so far, until the next call. Null if it is not kept.
  Subtotal* Find(const Traits& traits) {
    keys_->Locate(traits, sought_);
    return last_ < groups_.size() && groups_[last_].address == sought_ ? &groups_[last_].subtotal
                                                                       : FindSought();
  }
  void Add(const Traits& traits, const Subtotal& more) {
    if (Subtotal* own = Find(traits)) *own += more;
  }
  // Requires the same floor.
  void Add(const GroupTable& other);

  // Says that the first number of the addresses will never fall. When it rises, the table then
  // emits what it has, so that it stays small enough for the processor's cache.
  void EmitEarly(Interrupt& interrupt, GroupedPlan::Deliver deliver) {
    early_.emplace(Outlet{&interrupt, deliver});
  }
  // Gives the rest of its groups in order, in outputs that are not empty.
  absl::Status Emit(Interrupt& interrupt, GroupedPlan::Deliver deliver);

 private:
  struct Group {
    GroupAddress address;
    Subtotal subtotal;
  };

  struct Outlet {
    Interrupt* interrupt;
    GroupedPlan::Deliver deliver;
  };

  Subtotal* FindSought();
  // Moves all groups to `rows_`, which it delivers whenever they are many.
  absl::Status Spell(const Outlet& outlet);
  void Lower(Limit ceiling);
  // The places of the groups, by their addresses.
  std::vector<uint32_t> Sorted() const;
  void Index(size_t slots);
  uint32_t& SlotOf(const GroupAddress& address);

  const GroupKeys* keys_;
  size_t most_bytes_;
  Limit floor_;
  std::optional<Limit> ceiling_;
  std::vector<Group> groups_;
  std::vector<uint32_t> slots_;  // Open addressing: the place of a group plus one, or 0.
  size_t bytes_ = 0;
  size_t last_ = 0;  // The place that was found last.
  GroupAddress sought_;

  std::optional<Outlet> early_;
  absl::Status status_;  // Of emitting early.
  GroupRows rows_;
  size_t row_bytes_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_TABLE_H_
