#include "server/engine/states/two_ended.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "server/engine/states/disjoint_pairs.h"
#include "server/engine/states/model.h"
#include "server/engine/states/pacer.h"
#include "server/engine/states/twins.h"

namespace pathlift {
namespace {

constexpr Vertex kMostTwoEndedVertices = 256;

// How often each path is found: twice if its reverse is a solution too. Nothing if that holds for
// some paths only.
std::optional<uint32_t> SpellingsOf(const Instance& instance) {
  Vertex either = 0;
  Vertex both = 0;
  for (Vertex v = 0; v < instance.graph.vertex_count(); ++v) {
    either += instance.Has(v) && (instance.MayStart(v) || instance.MayEnd(v)) ? 1 : 0;
    both += instance.Has(v) && instance.MayStart(v) && instance.MayEnd(v) ? 1 : 0;
  }
  if (instance.directed || both < 2) return 1;
  return both == either ? std::optional(2) : std::nullopt;
}

bool IsWithinReach(const Instance& instance) {
  return instance.size() <= kMostTwoEndedVertices && !instance.cycles && instance.through.empty() &&
         SpellingsOf(instance).has_value();
}

// The groups of twins, as half paths see them from one end.
struct Course {
  std::vector<bool> starts;                   // By group.
  std::vector<std::vector<uint32_t>> before;  // By group: those from which a half may enter it.
  std::vector<uint32_t> to_go;                // By group: the fewest edges to the other end.
};

Course CourseOf(const Instance& instance, const Groups& groups, bool backward,
                Interrupt& interrupt) {
  const Graph against = backward ? instance.graph : instance.graph.Reversed();
  std::vector<uint32_t> group_of(against.vertex_count(), kNoVertex);
  std::vector<Vertex> goals;
  for (uint32_t g = 0; g < groups.size(); ++g) {
    for (const Vertex v : groups[g]) {
      group_of[v] = g;
      if (backward ? instance.MayStart(v) : instance.MayEnd(v)) goals.push_back(v);
    }
  }
  const std::vector<uint32_t> away = Distances(against, goals, {}, kFar, interrupt);
  Course course;
  for (const std::vector<Vertex>& group : groups) {
    const Vertex v = group.front();
    course.starts.push_back(backward ? instance.MayEnd(v) : instance.MayStart(v));
    course.to_go.push_back(away[v]);
    std::vector<uint32_t>& before = course.before.emplace_back();
    for (const Vertex u : against.Neighbors(v)) {
      const bool is_only_goal = goals.size() == 1 && u == goals.front();
      if (instance.Has(u) && !is_only_goal) before.push_back(group_of[u]);
    }
    std::ranges::sort(before);
    before.erase(std::unique(before.begin(), before.end()), before.end());
  }
  return course;
}

template <size_t kWords>
class TwoEndedCount {
 public:
  TwoEndedCount(const Instance& instance, size_t most_bytes, Workers& workers)
      : lengths_(instance.lengths),
        most_bytes_(most_bytes),
        interrupt_(workers.interrupt()),
        pacer_(workers) {
    const Groups groups = FindTwins(instance);
    uint32_t first = 0;
    for (const std::vector<Vertex>& group : groups) {
      bits_.push_back({first, static_cast<uint32_t>(group.size())});
      first += group.size();
    }
    for (const size_t end : {0, 1}) {
      Halves& halves = halves_[end];
      halves.course = CourseOf(instance, groups, /*backward=*/end == 1, interrupt_);
      halves.by_tip.resize(groups.size());
      for (size_t g = 0; g < groups.size(); ++g) {
        if (!halves.course.starts[g]) continue;
        halves.by_tip[g].push_back({.bits = {}, .paths = bits_[g].size});
        halves.by_tip[g].back().bits.Add(bits_[g].first);
        ++halves.sets;
      }
    }
  }

  // The paths by their size, from 2 vertices on. Unless `each_size`, every other entry is 0, and
  // the next has the paths of both sizes. Nothing if it was interrupted or had to withdraw.
  std::optional<std::vector<mpz_class>> CountPaths(bool each_size) {
    std::vector<mpz_class> by_size(lengths_.max + 1);
    uint64_t steps_before = interrupt_.work();
    for (uint32_t size = 2; size <= lengths_.max; ++size) {
      const uint32_t to_come = lengths_.max - size;
      const Round round = {.meets = size >= lengths_.min && (each_size || to_come % 2 == 0),
                           .with_shorter = !each_size && size > std::max(lengths_.min, 2U),
                           .is_last = to_come == 0};
      const size_t end = halves_[0].cost() <= halves_[1].cost() ? 0 : 1;
      if (!Lengthen(halves_[end], halves_[1 - end], round, by_size[size])) return std::nullopt;
      if (to_come % 2 != 0) continue;
      const uint64_t steps = interrupt_.work() - std::exchange(steps_before, interrupt_.work());
      if (steps > kLeastStepsToJudge) pacer_.Expect(Forecast(steps, to_come / 2));
    }
    return by_size;
  }

 private:
  static constexpr uint64_t kLeastStepsToJudge = 200'000;

  // All half paths of one size from one end.
  struct Halves {
    // The end that costs less grows next.
    std::pair<size_t, uint32_t> cost() const { return {sets, size}; }

    Course course;
    uint32_t size = 1;
    std::vector<SetFamily<kWords>> by_tip;
    size_t sets = 0;
    double growth = 1;  // Of `sets`, with the last vertex.
  };

  // What to do with the halves that have just become a vertex longer.
  struct Round {
    bool meets;         // Count their pairs with the other end's,
    bool with_shorter;  // and at the same time those of the halves that they grew from.
    bool is_last;
  };

  // The steps of so many more pairs of rounds, if the last pair took `steps`.
  double Forecast(uint64_t steps, uint32_t pairs) const {
    const double growth = std::max(halves_[0].growth, halves_[1].growth);
    double all = 0;
    for (uint32_t i = 0; i < pairs; ++i) all = (all + static_cast<double>(steps)) * growth;
    return all;
  }

  // Adds a vertex to `halves`, and to `paths` those that they then make with `others`.
  bool Lengthen(Halves& halves, const Halves& others, Round round, mpz_class& paths) {
    std::vector<SetFamily<kWords>> by_tip(bits_.size());
    size_t sets = 0;
    for (size_t tip = 0; tip < bits_.size(); ++tip) {
      // The room for this tip's family, both in `meeting_` and in `by_tip`, and for its table.
      size_t more = halves.by_tip[tip].size() + others.by_tip[tip].size();
      for (const uint32_t before : halves.course.before[tip]) more += halves.by_tip[before].size();
      meeting_sets_ = std::max(meeting_sets_, 4 * more);
      const size_t bytes =
          (halves.sets + others.sets + sets + meeting_sets_) * sizeof(UsedSet<kWords>);
      if (bytes + pairs_.memory_bytes() > most_bytes_ || !Enter(halves, tip, meeting_[0]))
        return false;
      if (!round.is_last) by_tip[tip] = meeting_[0];
      sets += by_tip[tip].size();
      if (!round.meets) continue;
      if (round.with_shorter)
        meeting_[0].insert(meeting_[0].end(), halves.by_tip[tip].begin(), halves.by_tip[tip].end());
      meeting_[1] = others.by_tip[tip];
      if (!Meet(tip, most_bytes_ - bytes, paths)) return false;
    }
    ++halves.size;
    halves.by_tip = std::move(by_tip);
    halves.growth = static_cast<double>(sets) / static_cast<double>(halves.sets + 1);
    halves.sets = sets;
    return true;
  }

  // Sets `family` to the halves that go on into the group `tip`. False if they are too many.
  bool Enter(const Halves& halves, size_t tip, SetFamily<kWords>& family) {
    const GroupBits group = bits_[tip];
    Wide all = 0;
    family.clear();
    if (halves.course.to_go[tip] >= lengths_.max - halves.size) return true;
    for (const uint32_t before : halves.course.before[tip]) {
      for (UsedSet<kWords> set : halves.by_tip[before]) {
        const uint32_t used = group.CountIn(set.bits);
        if (used == group.size) continue;
        all += Wide{set.paths} * (group.size - used);
        set.paths *= group.size - used;
        set.bits.Add(group.first + used);
        family.push_back(set);
      }
      if (interrupt_.After(4 + 3 * halves.by_tip[before].size())) return false;
    }
    merger_.Merge(family);
    return all <= UINT64_MAX / 2;  // Two such families may be joined.
  }

  // Adds the paths that the two families of `meeting_` make at the members of the group `tip`.
  bool Meet(size_t tip, size_t most_bytes, mpz_class& paths) {
    if (meeting_[0].empty() || meeting_[1].empty()) return true;
    // Every member is the tip of equally many halves. Take one, and leave it out of the group.
    GroupBits& group = bits_[tip];
    for (SetFamily<kWords>& family : meeting_) {
      for (UsedSet<kWords>& set : family) {
        set.bits.Remove(group.first + group.CountIn(set.bits) - 1);
        set.paths /= group.size;
      }
    }
    --group.size;
    const std::optional<Wide> pairs = pairs_.Count(meeting_, bits_, most_bytes);
    ++group.size;
    if (pairs) paths += ToBig(*pairs) * group.size;
    return pairs.has_value();
  }

  const Lengths lengths_;
  const size_t most_bytes_;
  Interrupt& interrupt_;
  Pacer pacer_;
  std::vector<GroupBits> bits_;   // By group.
  std::array<Halves, 2> halves_;  // From the sources, and from the targets.
  std::array<SetFamily<kWords>, 2> meeting_;
  size_t meeting_sets_ = 0;  // The most room that a meeting has needed.
  SetMerger merger_;
  DisjointPairs<kWords> pairs_{interrupt_};
};

class TwoEnded final : public Method {
 public:
  TwoEnded(std::shared_ptr<const Instance> instance, size_t most_bytes)
      : Method("two-ended", std::move(instance)), most_bytes_(most_bytes) {}

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    const Instance& it = instance();
    if (shard.count > 1 || (by != CountBy::kTotal && by != CountBy::kLength) || !IsWithinReach(it))
      return std::nullopt;
    const std::optional<std::vector<mpz_class>> by_size =
        CountPaths(by == CountBy::kLength, workers);
    if (!by_size) return std::nullopt;
    const uint32_t spellings = SpellingsOf(it).value_or(1);
    Counts counts;
    for (uint32_t size = 1; size < by_size->size(); ++size) {
      const mpz_class paths =
          size == 1 ? mpz_class(SinglesOf(it).size()) : (*by_size)[size] / spellings;
      counts.total += paths;
      if (by == CountBy::kLength && paths != 0) counts.rows.emplace_back(size, paths);
    }
    return counts;
  }

 private:
  std::optional<std::vector<mpz_class>> CountPaths(bool each_size, Workers& workers) const {
    const Instance& it = instance();
    if (it.size() <= 64) return TwoEndedCount<1>(it, most_bytes_, workers).CountPaths(each_size);
    if (it.size() <= 128) return TwoEndedCount<2>(it, most_bytes_, workers).CountPaths(each_size);
    return TwoEndedCount<kMostTwoEndedVertices / 64>(it, most_bytes_, workers)
        .CountPaths(each_size);
  }

  size_t most_bytes_;
};

}  // namespace

bool SuitsTwoEnded(const Instance& instance) {
  return IsWithinReach(instance) && !IsSparse(instance);
}

MethodPointer CountTwoEnded(std::shared_ptr<const Instance> instance, size_t most_bytes) {
  return std::make_shared<TwoEnded>(std::move(instance), most_bytes);
}

}  // namespace pathlift
