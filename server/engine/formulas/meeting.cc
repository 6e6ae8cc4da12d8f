#include "server/engine/formulas/meeting.h"

#include <algorithm>
#include <span>

namespace pathlift {
namespace {

constexpr size_t kBlockWords = 8;

// Orders vertices by degree, so that a hub is passed only by the cycles of larger hubs.
uint64_t SizeOf(const Graph& graph, Vertex v) {
  return (uint64_t{graph.Degree(v)} + graph.Predecessors(v).size()) << 32 | v;
}

// Faster than std::popcount on each, which is a call unless the build names a processor.
template <size_t kWords>
uint64_t CountBits(const std::array<uint64_t, kWords>& words) {
  uint64_t bytes = 0;
  for (uint64_t word : words) {
    word -= (word >> 1) & 0x5555555555555555;
    word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333);
    bytes += (word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f;
  }
  return ((bytes & 0x00ff00ff00ff00ff) + ((bytes >> 8) & 0x00ff00ff00ff00ff)) *
             0x0001000100010001 >>
         48;
}

}  // namespace

Meeting::Meeting(const Instance& instance, const std::array<HalfSide, 2>& sides, size_t table_bytes)
    : instance_(instance),
      sides_(sides),
      table_bytes_(table_bytes),
      used_(instance.graph.vertex_count()),
      group_of_(used_.size()),
      bits_(used_.size() * kBlockWords) {}

void Meeting::Begin(const MeetingJob& job) {
  job_ = job;
  const size_t edges = job.length - (instance_.cycles ? 0 : 1);
  edges_ = {edges - edges / 2, edges / 2};
  mirrored_ = instance_.cycles && !instance_.directed && edges % 2 == 0;
  const bool largest = instance_.cycles && instance_.through.empty();
  root_size_ = largest ? SizeOf(instance_.graph, job.root) : UINT64_MAX;
}

Vertices Meeting::Origins(size_t side) const {
  return instance_.cycles ? Vertices(&job_.root, 1) : sides_[side].origins;
}

inline bool Meeting::Admits(size_t side, Vertex v) const {
  if (used_[v] != 0 || !instance_.Has(v)) return false;
  return instance_.cycles ? SizeOf(instance_.graph, v) <= root_size_
                          : path_.size() + sides_[side].distance[v] < job_.length;
}

bool Meeting::Count(const MeetingJob& job, Tally& tally, Interrupt& interrupt) {
  Begin(job);
  if (!Grow(kBack, Origins(kBack), interrupt)) return false;
  if (!mirrored_ && group_count_ > 0 && !Grow(kFront, Origins(kFront), interrupt)) return false;
  for (Group& group : std::span(groups_).first(std::exchange(group_count_, 0))) {
    // One half alone is no partner of itself.
    if (group.count[Stored(kFront)] > (mirrored_ ? 1 : 0)) {
      const uint64_t pairs = Pair(group, kFront, tally, interrupt);
      tally.Add(job.length, pairs);
      if (tally.by_part() && pairs > 0) Pair(group, kBack, tally, interrupt);
    }
    group_of_[group.middle] = 0;
    group.count = {};
    for (std::vector<Vertex>& halves : group.halves) halves.clear();
  }
  if (held_bytes_ > table_bytes_ / 4) {
    groups_ = std::vector<Group>();
    held_bytes_ = 0;
  }
  return !interrupt.stopped();
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than a half is long.
bool Meeting::Grow(size_t side, Vertices choices, Interrupt& interrupt) {
  const bool last = path_.size() == edges_[side];
  if (interrupt.After(choices.size() * (last ? 4 : 1))) return false;
  for (const Vertex v : choices) {
    if (last) {
      const bool wanted = side == kFront ? group_of_[v] != 0 : v % job_.parts == job_.part;
      if (wanted && Admits(side, v) && !Store(side, v)) return false;
    } else if (Admits(side, v)) {
      used_[v] = 1;
      path_.push_back(v);
      if (!Grow(side, sides_[side].graph.Neighbors(v), interrupt)) return false;
      path_.pop_back();
      used_[v] = 0;
    }
  }
  return true;
}

bool Meeting::Store(size_t side, Vertex middle) {
  if (group_of_[middle] == 0) {
    if (group_count_ == groups_.size()) {
      if ((held_bytes_ += 2 * sizeof(Group)) > table_bytes_) return false;
      groups_.emplace_back();
    }
    groups_[group_count_].middle = middle;
    group_of_[middle] = ++group_count_;
  }
  Group& group = groups_[group_of_[middle] - 1];
  std::vector<Vertex>& halves = group.halves[side];
  if (halves.size() + path_.size() > halves.capacity()) {
    const size_t more = halves.capacity() / 2 + 4 * path_.size();
    if ((held_bytes_ += more * sizeof(Vertex)) > table_bytes_) return false;
    halves.reserve(halves.capacity() + more);
  }
  for (const Vertex v : path_) halves.push_back(v);
  ++group.count[side];
  return true;
}

uint64_t Meeting::Pair(const Group& group, size_t side, Tally& tally, Interrupt& interrupt) {
  const size_t own = group.count[Stored(side)];
  const size_t others = group.count[Stored(1 - side)];
  partners_.assign(own, 0);
  uint64_t pairs = 0;
  for (size_t first = 0; first < others; first += 64 * kBlockWords) {
    const size_t count = std::min(others - first, 64 * kBlockWords);
    pairs += count <= 64 ? PairBlock<1>(group, side, first, count)
                         : PairBlock<kBlockWords>(group, side, first, count);
    if (interrupt.After((own + count) * (1 + edges_[side] / 2))) return 0;
  }
  const Vertices halves = group.halves[Stored(side)];
  for (size_t i = 0; i < own && tally.by_part() && !interrupt.After(4 * edges_[side]); ++i) {
    const Vertices half = halves.subspan(i * edges_[side], edges_[side]);
    if (partners_[i] != 0) CreditHalf(side, half, group.middle, partners_[i], tally);
  }
  return pairs;
}

// Pairs all halves of `side` with `count` of the other side's.
template <size_t kWords>
uint64_t Meeting::PairBlock(const Group& group, size_t side, size_t first, size_t count) {
  const size_t shared = instance_.cycles ? 1 : 0;  // Both halves have the root.
  uint64_t* const bits = bits_.data();
  const auto for_each_bit = [&](auto take) {
    const size_t size = edges_[1 - side];
    const Vertex* half = group.halves[Stored(1 - side)].data() + first * size;
    for (size_t i = 0; i < count; ++i, half += size) {
      for (size_t j = shared; j < size; ++j) take(bits[half[j] * kWords + i / 64], i % 64);
    }
  };
  for_each_bit([](uint64_t& word, size_t bit) { word |= uint64_t{1} << bit; });
  const size_t size = edges_[side];
  const Vertex* half = group.halves[Stored(side)].data();
  uint64_t pairs = 0;
  for (uint64_t& partners : partners_) {
    std::array<uint64_t, kWords> clashes = {};
    for (size_t j = shared; j < size; ++j) {
      const uint64_t* const row = bits + half[j] * kWords;
#pragma GCC unroll 8
      for (size_t word = 0; word < kWords; ++word) clashes[word] |= row[word];
    }
    const uint64_t apart = count - CountBits(clashes);
    partners += apart;
    pairs += apart;
    half += size;
  }
  for_each_bit([](uint64_t& word, size_t) { word = 0; });
  return pairs;
}

// The vertices that both halves have are credited with the front one.
void Meeting::CreditHalf(size_t side, Vertices half, Vertex middle, uint64_t partners,
                         Tally& tally) const {
  if (tally.by_vertex()) {
    const size_t shared = instance_.cycles && side == kBack ? 1 : 0;
    for (const Vertex v : half.subspan(shared)) tally.Credit(v, partners);
    if (side == kFront) tally.Credit(middle, partners);
    return;
  }
  for (size_t i = 0; i < half.size(); ++i) {
    const Vertex next = i + 1 < half.size() ? half[i + 1] : middle;
    tally.Credit(side == kFront ? Edge{half[i], next} : Edge{next, half[i]}, partners);
  }
}

double Meeting::Probe(const MeetingJob& job, Random& random, Interrupt& interrupt) {
  Begin(job);
  double halves = 1;
  for (Vertices choices = Origins(kFront); path_.size() <= edges_[kFront];) {
    interrupt.After(choices.size());
    uint64_t admitted = 0;
    Vertex next = kNoVertex;
    for (const Vertex v : choices) {
      if (Admits(kFront, v) && random.Below(++admitted) == 0) next = v;
    }
    halves *= static_cast<double>(admitted);
    if (admitted == 0) break;
    used_[next] = 1;
    path_.push_back(next);
    choices = sides_[kFront].graph.Neighbors(next);
  }
  for (const Vertex v : path_) used_[v] = 0;
  path_.clear();
  return halves;
}

}  // namespace pathlift
