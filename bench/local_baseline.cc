// Usage: bench-local-baseline EDGES directed|undirected MOST < lines "FROM TO EDGES"
//
// A hand-written search for the paths between two vertices, or the cycles through one if the two
// are the same. It shares no code with the engine, and no work of a query follows the graph's size.
// Every solution is copied to a buffer. For each line it prints the count and the seconds of
// processor time; past MOST solutions it gives up. EDGES is a file of pairs of 4-byte numbers.
//
// Breadth-first searches from both ends find the distance still to go. The depth-first search
// sorts each list by that distance on its first visit, and reads only what can arrive in time.

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <iostream>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "bench/support.h"

namespace pathlift::bench {
namespace {

constexpr uint32_t kMostEdges = 7;
constexpr uint8_t kUnreached = 200;

// A breadth-first search along the arcs, or against them.
class Side {
 public:
  Side(std::span<const uint32_t> ends, bool along, bool against) {
    const auto each_arc = [&](auto visit) {
      for (size_t i = 0; i < ends.size(); i += 2) {
        if (along) visit(ends[i], ends[i + 1]);
        if (against) visit(ends[i + 1], ends[i]);
      }
    };
    distances_.assign(std::ranges::max(ends) + 1, kUnreached);
    starts_.resize(distances_.size() + 1);
    each_arc([&](uint32_t from, uint32_t) { ++starts_[from]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    heads_.resize(starts_.back());
    each_arc([&](uint32_t from, uint32_t to) { heads_[--starts_[from]] = to; });
    for (size_t v = 0; v < distances_.size(); ++v) {
      std::sort(heads_.begin() + starts_[v], heads_.begin() + starts_[v + 1]);
    }
  }

  std::span<const uint32_t> Next(uint32_t v) const {
    return {heads_.data() + starts_[v], heads_.data() + starts_[v + 1]};
  }
  const std::vector<uint8_t>& distances() const { return distances_; }
  uint32_t root() const { return queue_.front(); }
  uint32_t radius() const { return radius_; }

  uint64_t Cost() {
    if (cost_ != 0) return cost_;
    for (size_t i = rim_; i < queue_.size(); ++i) cost_ += Next(queue_[i]).size();
    return cost_;
  }

  void Start(uint32_t root) {
    queue_ = {root};
    distances_[root] = rim_ = radius_ = cost_ = 0;
  }

  void Clear() {
    for (const uint32_t v : queue_) distances_[v] = kUnreached;
  }

  template <typename Admits>
  void Grow(Admits admits) {
    const size_t first = std::exchange(rim_, queue_.size());
    const size_t end = rim_;
    const uint32_t radius = ++radius_;
    uint8_t* const distances = distances_.data();
    cost_ = 0;
    for (size_t i = first; i < end; ++i) {
      if (i + 2 < end) __builtin_prefetch(Next(queue_[i + 2]).data());
      for (const uint32_t w : Next(queue_[i])) {
        if (!admits(w) || distances[w] != kUnreached) continue;
        distances[w] = radius;
        queue_.push_back(w);
      }
    }
  }

 private:
  std::vector<uint32_t> starts_;
  std::vector<uint32_t> heads_;
  std::vector<uint8_t> distances_;
  std::vector<uint32_t> queue_;
  size_t rim_ = 0;
  uint32_t radius_ = 0;
  uint64_t cost_ = 0;
};

class Searcher {
 public:
  Searcher(std::span<const uint32_t> ends, bool directed, uint64_t most)
      : directed_(directed),
        most_(most),
        out_(ends, true, !directed),
        in_(directed ? Side(ends, false, true) : out_),
        places_(out_.distances().size()),
        on_path_(places_.size()) {}

  uint64_t Count(uint32_t from, uint32_t to, uint32_t edges) {
    out_.Start(from);
    in_.Start(to);
    const auto cheaper = [&]() -> Side& { return in_.Cost() <= out_.Cost() ? in_ : out_; };
    while (out_.radius() + in_.radius() + 1 < edges) cheaper().Grow([](uint32_t) { return true; });
    Side& goal = cheaper();
    start_ = &goal == &in_ ? &out_ : &in_;
    while (goal.radius() + 1 < edges) {
      goal.Grow([back = start_->distances().data(), left = edges - goal.radius() - 1](uint32_t w) {
        return back[w] <= left;
      });
    }
    to_go_ = goal.distances().data();
    end_ = goal.root();
    edges_ = edges;
    one_way_ = from == to && !directed_;
    count_ = 0;
    lists_.resize(1);
    Visit(start_->root(), 0);
    for (const uint32_t v : sorted_) places_[v] = 0;
    sorted_.clear();
    out_.Clear();
    in_.Clear();
    return count_;
  }

 private:
  // In lists_: for each distance where the successors within it end, and then the successors.
  uint32_t ListOf(uint32_t v) {
    if (places_[v] != 0) return places_[v];
    sorted_.push_back(v);
    const uint32_t place = places_[v] = lists_.size();
    const uint8_t* const to_go = to_go_;
    for (const uint32_t w : start_->Next(v)) {
      if (to_go[w] - 1U < edges_ - 1) by_distance_[to_go[w]].push_back(w);
    }
    lists_.resize(place + kMostEdges);
    for (uint32_t distance = 1; distance < edges_; ++distance) {
      lists_.insert(lists_.end(), by_distance_[distance].begin(), by_distance_[distance].end());
      by_distance_[distance].clear();
      lists_[place + distance] = lists_.size();
    }
    return place;
  }

  // Writes the path's first `size` vertices, then each of `lasts` that may follow, and the end.
  void Write(uint32_t size, std::span<const uint32_t> lasts) {
    const uint32_t least = !one_way_ ? 0 : size < 2 ? UINT32_MAX : path_[1] + 1;
    const auto path = path_;
    const uint32_t end = end_;
    size_t written = written_;
    uint64_t count = 0;
    for (const uint32_t last : lasts) {
      uint32_t* const to = buffer_.data() + written;
      std::memcpy(to, path.data(), sizeof(path));
      to[size] = last;
      to[size + 1] = end;
      const uint32_t kept = (on_path_[last] ^ 1U) & static_cast<uint32_t>(last >= least);
      written = (written + size_t{kept} * (size + 2)) % kBufferVertices;
      count += kept;
    }
    written_ = written;
    count_ += count;
    Keep(buffer_.data());
  }

  void Visit(uint32_t v, uint32_t depth) {
    if (to_go_[v] == 1) Write(depth, {&v, 1});
    const uint32_t left = edges_ - depth;
    const uint32_t place = ListOf(v);
    const uint32_t end = lists_[place + left - 1];
    path_[depth] = v;
    on_path_[v] = 1;
    if (left == 2) {
      Write(depth + 1, {lists_.data() + place + kMostEdges, lists_.data() + end});
    } else {
      for (uint32_t i = place + kMostEdges; i < end && count_ <= most_; ++i) {
        if (on_path_[lists_[i]] == 0) Visit(lists_[i], depth + 1);
      }
    }
    on_path_[v] = 0;
  }

  bool directed_;
  uint64_t most_;
  Side out_;
  Side in_;
  std::vector<uint32_t> places_;  // By vertex: where its list is, or 0.
  std::vector<char8_t> on_path_;
  std::vector<uint32_t> lists_;
  std::vector<uint32_t> sorted_;
  std::array<std::vector<uint32_t>, kMostEdges> by_distance_;
  std::array<uint32_t, kMostEdges + 1> path_ = {};
  std::vector<uint32_t> buffer_ = std::vector<uint32_t>(kBufferVertices + path_.size());
  size_t written_ = 0;

  const Side* start_ = nullptr;
  const uint8_t* to_go_ = nullptr;
  uint32_t end_ = 0;
  uint32_t edges_ = 0;
  bool one_way_ = false;  // Whether these are undirected cycles, which are wanted once.
  uint64_t count_ = 0;
};

void AnswerLines(const std::string& path, bool directed, uint64_t most) {
  const std::string bytes = ReadFile(path);
  std::vector<uint32_t> ends(bytes.size() / sizeof(uint32_t));
  std::memcpy(ends.data(), bytes.data(), ends.size() * sizeof(uint32_t));
  Searcher searcher(ends, directed, most);
  const uint32_t largest = std::ranges::max(ends);
  for (uint32_t from = 0, to = 0, edges = 0; std::cin >> from >> to >> edges;) {
    if (edges < 2 || edges > kMostEdges || std::max(from, to) > largest) Fail("a bad query");
    const std::clock_t start = std::clock();
    const uint64_t count = searcher.Count(from, to, edges);
    const auto ticks = static_cast<double>(std::clock() - start);
    std::cout << count << ' ' << ticks / CLOCKS_PER_SEC << '\n' << std::flush;
  }
}

}  // namespace
}  // namespace pathlift::bench

int main(int argc, char** argv) {
  namespace bench = pathlift::bench;
  if (argc != 4) bench::Fail("usage: bench-local-baseline EDGES directed|undirected MOST");
  bench::AnswerLines(argv[1], std::string(argv[2]) == "directed", std::stoull(argv[3]));
}
