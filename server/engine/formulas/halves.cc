#include <algorithm>
#include <array>
#include <atomic>
#include <optional>
#include <utility>
#include <vector>

#include "server/engine/formulas/formulas.h"
#include "server/engine/formulas/meeting.h"
#include "server/engine/formulas/share.h"

namespace pathlift {
namespace {

class Halves final : public Method {
 public:
  Halves(std::shared_ptr<const Instance> instance, size_t table_bytes)
      : Method("halves", std::move(instance)), table_bytes_(table_bytes) {}

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    if (shard.count > 1 || !Suits()) return std::nullopt;
    const Instance& it = instance();
    const std::array<HalfSide, 2> sides = Sides(workers.interrupt());
    if (workers.interrupt().stopped() || !MayFit(sides, workers.interrupt())) return std::nullopt;

    const unsigned lanes = workers.threads();
    std::vector<Meeting> meetings;
    std::vector<Tally> tallies;
    for (unsigned lane = 0; lane < lanes; ++lane) {
      meetings.emplace_back(it, sides, table_bytes_ / lanes);
      tallies.emplace_back(it.graph, by);
    }
    std::atomic<bool> fits = true;
    // The longest come first, since they are the ones that may not fit.
    for (uint32_t length = it.lengths.max; length >= it.lengths.min && fits; --length) {
      ShareJobs(EachRoot() ? it.graph.vertex_count() : lanes, lanes, workers,
                [&](unsigned lane, uint32_t index, Interrupt& interrupt) {
                  const MeetingJob job = JobOf(length, index, lanes);
                  if (fits && !meetings[lane].Count(job, tallies[lane], interrupt)) fits = false;
                });
    }
    if (!fits || workers.interrupt().stopped()) return std::nullopt;
    Counts counts = Tally::Sum(tallies);
    if (it.cycles && !it.directed) KeepOneDirection(counts);
    return counts;
  }

 private:
  static constexpr uint32_t kMostLength = 64;

  bool Suits() const {
    const Instance& it = instance();
    if (it.lengths.max > kMostLength) return false;
    if (it.cycles) return it.through.size() <= 1;
    // Between ends that overlap, only some undirected paths would be found twice.
    const auto is_target = [&](Vertex v) { return it.MayEnd(v); };
    return it.has_targets && it.through.empty() &&
           (it.directed || std::ranges::none_of(it.sources, is_target));
  }

  // Whether there is a job for each root. If not, there is one for each lane.
  bool EachRoot() const { return instance().cycles && instance().through.empty(); }

  MeetingJob JobOf(uint32_t length, uint32_t index, uint32_t lanes) const {
    if (EachRoot()) return {.length = length, .root = index};
    return {length, instance().cycles ? instance().through.front() : kNoVertex, index, lanes};
  }

  std::array<HalfSide, 2> Sides(Interrupt& interrupt) const {
    const Instance& it = instance();
    std::array<HalfSide, 2> sides = {HalfSide{it.graph, it.sources, {}},
                                     HalfSide{it.graph.Reversed(), it.targets, {}}};
    for (size_t side = 0; side < 2 && !it.cycles; ++side) {
      const HalfSide& other = sides[1 - side];
      sides[side].distance =
          Distances(other.graph, other.origins, it.absent, it.lengths.max, interrupt);
    }
    return sides;
  }

  // A hopeless count should withdraw before it has taken its rivals' time to fill its tables.
  bool MayFit(const std::array<HalfSide, 2>& sides, Interrupt& interrupt) const {
    constexpr uint32_t kProbes = 32;
    const uint32_t length = instance().lengths.max;
    Meeting meeting(instance(), sides, 0);
    Random random(1);
    double halves = 0;
    for (uint32_t probe = 0; probe < kProbes && !interrupt.stopped(); ++probe) {
      const uint32_t index = EachRoot() ? random.Below(instance().graph.vertex_count()) : 0;
      halves += meeting.Probe(JobOf(length, index, 1), random, interrupt) / kProbes;
    }
    return halves * length * sizeof(Vertex) / 2 <= static_cast<double>(table_bytes_);
  }

  static void KeepOneDirection(Counts& counts) {
    counts.total /= 2;
    for (auto& [key, solutions] : counts.rows) solutions /= 2;
    std::erase_if(counts.edges, [](const auto& row) { return row.first.from > row.first.to; });
  }

  size_t table_bytes_;
};

}  // namespace

MethodPointer CountByHalves(std::shared_ptr<const Instance> instance, size_t table_bytes) {
  return std::make_shared<Halves>(std::move(instance), table_bytes);
}

}  // namespace pathlift
