#ifndef PATHLIFT_SERVER_ENGINE_FORMULAS_MEETING_H_
#define PATHLIFT_SERVER_ENGINE_FORMULAS_MEETING_H_

// Meeting in the middle. A solution is a front half, which leads from its start to its middle
// vertex, and a back half from there to its end; a cycle starts and ends at its root. There are
// about as many halves as the square root of what a search would visit. Those with one middle are
// paired 512 at a time: each vertex gets a bit for every back half that has it.
//
//   back halves    t a m    t b m    t c m         a: 100   b: 010   c: 001
//   front half     s a c m                         a | c = 101, so it has one partner, t b m

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/base/random.h"
#include "server/engine/instance/instance.h"
#include "server/engine/tree/tally.h"

namespace pathlift {

// Where the halves of one side may go. The back halves grow against the arcs.
struct HalfSide {
  Graph graph;
  Vertices origins;                // Of paths. A cycle has its root.
  std::vector<uint32_t> distance;  // For paths, by vertex: to the other side's origins.
};

// The solutions that one meeting counts.
struct MeetingJob {
  uint32_t length = 0;
  Vertex root = kNoVertex;  // Of cycles. Unless it is named, all their other vertices are smaller.
  uint32_t part = 0;        // Only middles with this remainder,
  uint32_t parts = 1;       // when divided by this.
};

// One thread's tables.
class alignas(64) Meeting {
 public:
  Meeting(const Instance& instance, const std::array<HalfSide, 2>& sides, size_t table_bytes);

  // Adds the job's solutions to the tally, an undirected cycle once in each direction. False if the
  // halves do not fit, or if interrupted; the meeting is then of no further use.
  bool Count(const MeetingJob& job, Tally& tally, Interrupt& interrupt);

  // Knuth's estimate of the number of front halves, from one random descent.
  double Probe(const MeetingJob& job, Random& random, Interrupt& interrupt);

 private:
  static constexpr size_t kFront = 0;
  static constexpr size_t kBack = 1;

  // The halves with one middle, by side. Each is its vertices from the origin on, less the middle.
  struct Group {
    Vertex middle = 0;
    std::array<std::vector<Vertex>, 2> halves;
    std::array<size_t, 2> count = {};
  };

  void Begin(const MeetingJob& job);
  Vertices Origins(size_t side) const;
  // Whether `v` may come next on `path_`.
  bool Admits(size_t side, Vertex v) const;
  bool Grow(size_t side, Vertices choices, Interrupt& interrupt);
  bool Store(size_t side, Vertex middle);
  // Those of a side in a group. The two sides of an even undirected cycle share theirs.
  size_t Stored(size_t side) const { return mirrored_ ? kBack : side; }
  // The pairs of a group. If the tally asks, credits the halves of `side` with theirs.
  uint64_t Pair(const Group& group, size_t side, Tally& tally, Interrupt& interrupt);
  template <size_t kWords>
  uint64_t PairBlock(const Group& group, size_t side, size_t first, size_t count);
  void CreditHalf(size_t side, Vertices half, Vertex middle, uint64_t partners, Tally& tally) const;

  const Instance& instance_;
  const std::array<HalfSide, 2>& sides_;
  size_t table_bytes_;
  size_t held_bytes_ = 0;

  MeetingJob job_;
  std::array<size_t, 2> edges_ = {};  // Of a half, by side.
  bool mirrored_ = false;
  uint64_t root_size_ = 0;

  std::vector<Vertex> path_;
  Zeroed<Flag> used_;
  Zeroed<uint32_t> group_of_;  // By middle: 1 more than its index.
  std::vector<Group> groups_;  // Those past `group_count_` are empty, and keep their memory.
  size_t group_count_ = 0;
  Zeroed<uint64_t> bits_;
  std::vector<uint64_t> partners_;  // By half of the group in hand.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FORMULAS_MEETING_H_
