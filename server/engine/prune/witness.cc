#include "server/engine/prune/witness.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace pathlift {
namespace {

class WitnessTable {
 public:
  // With `jump`, a path that has `jump_edges` edges to go leaps to that vertex, which makes two
  // paths one.
  struct Options {
    bool ends_anywhere = false;
    Vertex jump = kNoVertex;
    uint32_t jump_edges = 0;
    size_t most_bytes = kWitnessBytes;
  };

  WitnessTable(const Residue& residue, const Options& options, Interrupt& interrupt)
      : residue_(residue), options_(options), interrupt_(interrupt), stamps_(residue.size()) {}

  // Whether it is proven that no path of so many edges starts at `start`.
  bool Refutes(Vertex start, uint32_t edges) { return Find(start, edges, {}) == kNone && !full(); }

 private:
  using Index = uint32_t;
  static constexpr Index kNone = UINT32_MAX;
  static constexpr size_t kBytesPerEntry = 64;
  static constexpr uint64_t kStepsPerEntry = 12;

  // Witnesses share their tails.
  struct Cell {
    Vertex vertex;
    Index next;
  };
  // The witness for one (v, j, B). Entries are found by (j, v) if B is empty, and otherwise by the
  // entry before and the vertex that has joined B.
  struct Entry {
    Index number;
    Index witness;
  };

  bool full() const {
    return interrupt_.stopped() || entries_.size() * kBytesPerEntry > options_.most_bytes;
  }

  // NOLINTNEXTLINE(misc-no-recursion): as deep as the path is long.
  Index Find(Vertex start, uint32_t edges, Vertices avoid) {
    std::vector<Vertex> blocked;  // B, and while its entry is computed, `start` too.
    for (std::pair<Index, Vertex> key = {~edges, start}; !full();) {
      interrupt_.After(kStepsPerEntry);
      auto place = entries_.find(key);
      if (place == entries_.end()) {
        blocked.push_back(start);
        const Index witness = Search(start, edges, blocked);
        blocked.pop_back();
        place = entries_.emplace(key, Entry{static_cast<Index>(entries_.size()), witness}).first;
      }
      const Entry entry = place->second;
      const Vertex clash = Clash(entry.witness, avoid);
      if (clash == kNoVertex) return entry.witness;
      blocked.push_back(clash);
      key = {entry.number, clash};
    }
    return kNone;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  Index Search(Vertex start, uint32_t edges, Vertices avoid) {
    if (edges == 0) return Prepend(start, kNone);
    const bool jumps = options_.jump != kNoVertex && edges == options_.jump_edges + 1;
    for (const Vertex next :
         jumps ? Vertices(&options_.jump, 1) : residue_.graph.Neighbors(start)) {
      if (interrupt_.After(1 + avoid.size() / 4) || full()) break;
      if (!options_.ends_anywhere && residue_.to_last[next] >= edges) continue;
      if (!jumps && next == options_.jump) continue;
      if (std::ranges::find(avoid, next) != avoid.end()) continue;
      if (const Index rest = Find(next, edges - 1, avoid); rest != kNone)
        return Prepend(start, rest);
    }
    return kNone;
  }

  Index Prepend(Vertex v, Index rest) {
    cells_.push_back({v, rest});
    return cells_.size() - 1;
  }

  // The vertex of the highest degree that both have. It is in the way of most other witnesses too.
  Vertex Clash(Index witness, Vertices avoid) {
    ++stamp_;
    for (const Vertex v : avoid) stamps_[v] = stamp_;
    Vertex clash = kNoVertex;
    for (; witness != kNone; witness = cells_[witness].next) {
      interrupt_.After(1);
      const Vertex v = cells_[witness].vertex;
      if (stamps_[v] != stamp_) continue;
      if (clash == kNoVertex || residue_.graph.Degree(v) > residue_.graph.Degree(clash)) clash = v;
    }
    return clash;
  }

  const Residue& residue_;
  const Options options_;
  Interrupt& interrupt_;
  absl::flat_hash_map<std::pair<Index, Vertex>, Entry> entries_;
  std::vector<Cell> cells_;
  std::vector<uint64_t> stamps_;
  uint64_t stamp_ = 0;
};

}  // namespace

bool WitnessesRefute(const Residue& residue, Interrupt& interrupt, size_t most_bytes) {
  Lengths edges = residue.edges;
  if (edges.min > kMostWitnessEdges) return false;
  // Every longer path starts with one of the least length. That is all that needs looking for if a
  // path may stop anywhere, and all that can be if the lengths are too many.
  const bool tip_cannot_end = residue.tips.size() == 1 && residue.last[residue.tips[0]] == 0;
  const bool ends_anywhere = edges.max - edges.min >= kMostWitnessLengths ||
                             std::ranges::count(residue.last, 0) == (tip_cannot_end ? 1 : 0);
  if (ends_anywhere) edges.max = edges.min;
  WitnessTable table(residue, {.ends_anywhere = ends_anywhere, .most_bytes = most_bytes},
                     interrupt);
  for (uint32_t length = edges.min; length <= edges.max; ++length) {
    for (const Vertex tip : residue.tips) {
      const bool too_far = !ends_anywhere && residue.to_last[tip] > length;
      if (!too_far && !table.Refutes(tip, length)) return false;
    }
  }
  return true;
}

bool WitnessesRefuteArms(const Residue& residue, uint32_t first, uint32_t second,
                         Interrupt& interrupt) {
  if (first + second >= kMostWitnessEdges) return false;
  WitnessTable table(
      residue, {.ends_anywhere = true, .jump = residue.tips[1], .jump_edges = second}, interrupt);
  return table.Refutes(residue.tips[0], first + 1 + second);
}

}  // namespace pathlift
