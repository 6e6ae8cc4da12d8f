#ifndef PATHLIFT_SERVER_ENGINE_STATES_DISJOINT_PAIRS_H_
#define PATHLIFT_SERVER_ENGINE_STATES_DISJOINT_PAIRS_H_

// Counts the pairs of paths, one from each of two families (family.h), that share no vertex.
//
// These are all pairs less those that clash. A pair that clashes has a last shared vertex v, so it
// is a pair of paths through v that share no later vertex. That is the same problem again, for two
// smaller families in which v and the vertices before it are forgotten, so that many sets merge.
//
//   {a b} {a c} {b c}  with  {a c} {c d}      6 pairs, less 4 whose last shared vertex is c,
//                                             less 1 for a: that leaves {a b} with {c d}
//
// Sets of s vertices cost at most 2^s steps each, and mostly a few, however many the pairs are.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "server/base/big.h"
#include "server/base/interrupt.h"
#include "server/engine/states/family.h"

namespace pathlift {

template <size_t kWords>
class DisjointPairs {
 public:
  using Set = Bits<kWords>;
  using Families = std::array<SetFamily<kWords>, 2>;

  explicit DisjointPairs(Interrupt& interrupt) : interrupt_(interrupt) {}

  // It changes `families`. Nothing if it was interrupted, or its lists took over `most_bytes`.
  std::optional<Wide> Count(Families& families, const std::vector<GroupBits>& groups,
                            size_t most_bytes) {
    most_bytes_ = most_bytes;
    Renumber(families, groups);
    const Wide pairs = CountAt(0, families);
    return StopsAfter(0) ? std::nullopt : std::optional(pairs);
  }

  size_t memory_bytes() const { return bytes_; }

 private:
  // Against so few sets, it is faster to try every pair.
  static constexpr size_t kFewSets = 32;
  static constexpr size_t kSetsToSample = 2048;
  static constexpr uint64_t kStepsPerSet = 2 + kWords / 2;

  // The memory of one depth of the recursion.
  struct Level {
    std::array<Families, 64 * kWords> by_lowest;  // The sets, by their lowest bit.
    Families clashing;
  };

  bool StopsAfter(uint64_t steps) { return interrupt_.After(steps) || bytes_ > most_bytes_; }

  // Gives the lowest bits to the groups in which the fewest pairs clash. Those with the most come
  // last, when most sets have merged.
  void Renumber(Families& families, const std::vector<GroupBits>& groups) {
    std::array<std::array<uint64_t, 64 * kWords>, 2> uses = {};
    for (const size_t side : {0, 1}) {
      const size_t stride = 1 + families[side].size() / kSetsToSample;
      for (size_t i = 0; i < families[side].size(); i += stride)
        families[side][i].bits.ForEach([&](size_t bit) { ++uses[side][bit]; });
    }
    std::vector<GroupBits> order = groups;
    std::erase_if(order, [](GroupBits group) { return group.size == 0; });
    std::ranges::stable_sort(
        order, {}, [&](GroupBits group) { return uses[0][group.first] * uses[1][group.first]; });
    std::array<uint32_t, 64 * kWords> moved;
    uint32_t next = 0;
    alone_ = {};
    for (const GroupBits group : order) {
      if (group.size == 1) alone_.Add(next);
      for (uint32_t i = 0; i < group.size; ++i) {
        moved[group.first + i] = next + i;
        group_of_[next + i] = {next, group.size};
      }
      next += group.size;
    }
    for (SetFamily<kWords>& family : families) {
      for (UsedSet<kWords>& set : family)
        std::exchange(set.bits, {}).ForEach([&](size_t bit) { set.bits.Add(moved[bit]); });
      interrupt_.After(groups.size() * 8 + 2 * kStepsPerSet * family.size());
    }
  }

  // Sums and products wrap round, but the result is below 2^128.
  Wide CountAt(size_t depth, const Families& families) {
    const size_t fewer = families[0].size() < families[1].size() ? 0 : 1;
    if (families[fewer].size() <= kFewSets) return TryAll(families[fewer], families[1 - fewer]);
    if (depth == levels_.size()) levels_.emplace_back();
    Level& level = levels_[depth];
    const Set shared = SharedGroups(families);
    std::array<uint64_t, 2> paths = {0, 0};
    for (const size_t side : {0, 1}) {
      for (const UsedSet<kWords>& set : families[side]) {
        paths[side] += set.paths;
        File(level, side, set.bits & shared, set.paths);
      }
      interrupt_.After(families[side].size());
    }
    Wide pairs = Wide{paths[0]} * paths[1];
    shared.ForEach([&](size_t bit) {
      if (group_of_[bit].first == bit) pairs -= ClashesIn(group_of_[bit], depth);
    });
    return pairs;
  }

  // The pairs that share a member of `group` and nothing later. Its sets are filed anew without it.
  Wide ClashesIn(GroupBits group, size_t depth) {
    Level& level = levels_[depth];
    Families& users = level.by_lowest[group.first];
    for (SetFamily<kWords>& family : users) {
      if (StopsAfter(kStepsPerSet * (1 + family.size()))) family.clear();
      merger_.Merge(family);
    }
    Set members;
    for (uint32_t i = 0; i < group.size; ++i) members.Add(group.first + i);
    for (const size_t side : {0, 1}) {
      for (const UsedSet<kWords>& set : users[side])
        File(level, side, set.bits - members, set.paths);
    }
    // Inclusion and exclusion, over the ways to choose so many members that both paths have.
    Wide clashes = 0;
    Wide choices = 1;
    for (uint32_t chosen = 1; !users[0].empty() && !users[1].empty(); ++chosen) {
      for (const size_t side : {0, 1}) {
        SetFamily<kWords>& family = users[side];
        level.clashing[side].clear();
        for (UsedSet<kWords>& set : family) {
          if (group.size > 1) {
            const uint32_t used = group.CountIn(set.bits);
            set.paths = set.paths / (group.size - chosen + 1) * (used - chosen + 1);
          }
          level.clashing[side].push_back({set.bits - members, set.paths});
        }
        if (chosen == group.size) family.clear();
        std::erase_if(family, [&](const auto& set) { return !set.bits.Has(group.first + chosen); });
      }
      choices = choices * (group.size - chosen + 1) / chosen;
      const Wide pairs = choices * CountAt(depth + 1, level.clashing);
      clashes += chosen % 2 == 1 ? pairs : -pairs;
    }
    for (SetFamily<kWords>& family : users) family.clear();
    return clashes;
  }

  void File(Level& level, size_t side, const Set& bits, uint64_t paths) {
    for (size_t i = 0; i < kWords; ++i) {
      if (bits.words[i] == 0) continue;
      SetFamily<kWords>& list = level.by_lowest[64 * i + std::countr_zero(bits.words[i])][side];
      // The list doubles, and its copy in `clashing` and the merger's table may have to follow.
      if (list.size() == list.capacity()) bytes_ += 2 * list.size() * sizeof(UsedSet<kWords>);
      list.push_back({bits, paths});
      return;
    }
  }

  // All bits of the groups that both families use.
  Set SharedGroups(const Families& families) const {
    std::array<Set, 2> used;
    for (const size_t side : {0, 1}) {
      for (const UsedSet<kWords>& set : families[side]) used[side] |= set.bits;
    }
    Set shared = used[0] & used[1];
    (shared - alone_).ForEach([&](size_t bit) {
      for (uint32_t i = 0; i < group_of_[bit].size; ++i) shared.Add(group_of_[bit].first + i);
    });
    return shared;
  }

  Wide TryAll(const SetFamily<kWords>& few, const SetFamily<kWords>& many) {
    Wide pairs = 0;
    for (const UsedSet<kWords>& one : few) {
      const Set alone = one.bits & alone_;
      const Set twins = one.bits - alone_;
      uint64_t partners = 0;
      for (const UsedSet<kWords>& other : many) {
        const uint64_t paths = other.paths * ((other.bits & alone).any() ? 0 : 1);
        partners += (other.bits & twins).any() ? Avoiding(twins, other.bits, paths) : paths;
      }
      pairs += Wide{one.paths} * partners;
    }
    interrupt_.After(8 + few.size() * many.size() / 3);
    return pairs;
  }

  // How many of the `paths` that use `used` avoid the twins of one path that uses `taken`.
  uint64_t Avoiding(const Set& taken, const Set& used, uint64_t paths) const {
    (taken & used).ForEach([&](size_t bit) {
      const GroupBits group = group_of_[bit];
      if (bit != group.first) return;
      const uint32_t free = group.size - group.CountIn(taken);
      for (uint32_t i = 0; i < group.CountIn(used) && paths > 0; ++i)
        paths = paths / (group.size - i) * (free - i);
    });
    return paths;
  }

  Interrupt& interrupt_;
  std::array<GroupBits, 64 * kWords> group_of_;  // By bit.
  Set alone_;                                    // The bits of vertices without a twin.
  std::deque<Level> levels_;
  SetMerger merger_;
  size_t bytes_ = 0;
  size_t most_bytes_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_DISJOINT_PAIRS_H_
