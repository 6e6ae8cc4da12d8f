#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_KEYS_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_KEYS_H_

// The keys of a table, and the *address* that they give a group: a row of numbers that tells it
// from all others, and by which the table is sorted. The pair or the source always comes first in
// it, so that a search from one source after another finishes the groups in order.
//
//   --by length,source,cells:kind      the path  7 -a-> 3 -b-> 9      has the address  7 3 a b 0

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/status/statusor.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/groups/exact.h"
#include "server/engine/groups/groups.h"
#include "server/engine/groups/row_facts.h"

namespace pathlift {

enum class GroupKey : uint8_t {
  kSource,
  kTarget,
  kLength,
  kVertex,
  kEdge,
  kLastEdge,
  kComponent,
  kCells,
};

using GroupAddress = absl::InlinedVector<uint32_t, 10>;

// What the keys may ask about a solution. `vertex` and `edge` are one of those that it has.
struct Traits {
  uint32_t pair = 0;  // Its place among the pairs.
  Vertex source = 0;  // Or for a cycle any of its vertices.
  Vertex target = 0;
  uint32_t length = 0;
  Vertex vertex = 0;
  Edge edge = {};  // Where solutions have edges, `row` counts instead.
  EdgeRow row = 0;
  EdgeRow last_row = 0;
  // Of the whole solution, from its start; only for the cells.
  Vertices vertices = {};
  EdgeRows rows = {};
};

class GroupKeys {
 public:
  // Reads the keys, and adds those that --per or --pairs imply. Gives the query what they imply.
  static absl::StatusOr<GroupKeys> Parse(const LabeledGraph& graph, const Grouping& grouping,
                                         Query& query);
  // Call it before all below. It then refers to both.
  absl::Status Bind(const BoundRules& bound, const Grouping& grouping, const Memo& memo,
                    Interrupt& interrupt);

  bool Has(GroupKey key) const { return (present_ >> static_cast<int>(key) & 1) != 0; }
  // Whether it has no keys but some of these.
  bool Within(std::initializer_list<GroupKey> keys) const;
  bool IsOnly(GroupKey key) const { return keys_.size() == 1 && Has(key); }
  bool sums() const { return sums_; }
  const BoundRules& bound() const { return *bound_; }

  // Null unless solutions have edges, and the table reads their weights or cells.
  const RowFacts* facts() const { return facts_.get(); }
  // What parallel rows weigh together.
  Decimal WeightOf(EdgeRows rows) const {
    return facts_ != nullptr && rows.size() == 1 ? facts_->WeightOf(rows[0], *bound_->weights)
                                                 : bound_->weights->OfRows(rows);
  }

  void Locate(const Traits& traits, GroupAddress& address) const;
  // Whether the cells along the first rows sort before those along the second, by their texts.
  bool CellsComeBefore(EdgeRows first, EdgeRows second) const;

  GroupRows NoRows() const;
  // Returns about the bytes that it has added.
  size_t AddRow(const GroupAddress& address, const Subtotal& subtotal, GroupRows& rows) const;

 private:
  struct Key {
    bool operator==(const Key&) const = default;
    GroupKey kind;
    const Column* column = nullptr;  // For the cells.
  };

  EdgeRow FirstOfEdge(EdgeRow row) const;

  std::vector<Key> keys_;  // In the order of the table's columns.
  uint32_t present_ = 0;   // A bit for each kind.
  bool sums_ = false;
  const BoundRules* bound_ = nullptr;
  const std::vector<Edge>* pairs_ = nullptr;
  std::shared_ptr<const RowFacts> facts_;
  const Column* cells_of_facts_ = nullptr;
  std::vector<Vertex> components_;  // By vertex: the first of its component.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_KEYS_H_
