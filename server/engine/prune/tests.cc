#include "server/engine/prune/tests.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "server/engine/prune/survey.h"
#include "server/graph/distances.h"

namespace pathlift {
namespace {

// The fewest edges of each leg that a tour of `stops` could have. A leg keeps off the other stops.
// Row 0 starts at the tips and row i + 1 at stop i; column i ends at stop i, and the last at an
// end.
std::vector<std::vector<uint32_t>> LegsOf(const Residue& residue, Vertices stops,
                                          Interrupt& interrupt) {
  std::vector<std::vector<uint32_t>> legs;
  for (size_t row = 0; row <= stops.size(); ++row) {
    const Vertices from = row == 0 ? Vertices(residue.tips) : stops.subspan(row - 1, 1);
    std::vector<Vertex> barred(stops.begin(), stops.end());
    if (row > 0) std::erase(barred, from.front());
    if (row > 0 && residue.tips.size() == 1) barred.push_back(residue.tips.front());
    const std::vector<uint32_t> away = Distances(residue.graph, from, barred, kFar, interrupt);
    std::vector<uint32_t>& leg = legs.emplace_back(stops.size() + 1, kFar);
    for (size_t i = 0; i < stops.size(); ++i) {
      if (std::ranges::binary_search(from, stops[i])) leg[i] = 0;
      for (const Vertex v : residue.graph.Predecessors(stops[i]))
        leg[i] = std::min(leg[i], away[v] + 1);
    }
    for (Vertex v = 0; v < residue.size(); ++v) {
      if (residue.last[v] != 0) leg.back() = std::min(leg.back(), away[v]);
    }
  }
  return legs;
}

// A network of small whole capacities.
class Network {
 public:
  explicit Network(size_t nodes) : first_(nodes, kNone) {}

  void Add(size_t from, size_t to, uint32_t capacity) {
    links_.push_back({to, std::exchange(first_[from], links_.size()), capacity});
    links_.push_back({from, std::exchange(first_[to], links_.size()), 0});
  }

  // Sends one more unit, if it can.
  bool Augment(size_t source, size_t sink, Interrupt& interrupt) {
    std::vector<size_t> via(first_.size(), kNone);
    std::vector<size_t> queue = {source};
    for (size_t i = 0; i < queue.size() && via[sink] == kNone && !interrupt.stopped(); ++i) {
      for (size_t link = first_[queue[i]]; link != kNone; link = links_[link].next) {
        interrupt.After(2);
        const size_t to = links_[link].to;
        if (links_[link].capacity == 0 || via[to] != kNone || to == source) continue;
        via[to] = link;
        queue.push_back(to);
      }
    }
    if (via[sink] == kNone) return false;
    for (size_t node = sink; node != source; node = links_[via[node] ^ 1].to) {
      --links_[via[node]].capacity;
      ++links_[via[node] ^ 1].capacity;
    }
    return true;
  }

 private:
  static constexpr size_t kNone = SIZE_MAX;

  struct Link {  // Its reverse is its neighbour in `links_`.
    size_t to;
    size_t next;
    uint32_t capacity;
  };

  std::vector<size_t> first_;
  std::vector<Link> links_;
};

}  // namespace

bool BlocksRefute(const Residue& residue, Interrupt& interrupt) {
  if (residue.tips.size() > 1) return false;
  VertexSet owed(residue.size());
  for (const Vertex v : residue.owed) owed[v] = 1;
  Survey survey(residue.graph, owed.data());
  if (!survey.Run(residue.tips, kFar, interrupt)) return false;
  return std::ranges::none_of(survey.reached(), [&](const Survey::Reach& end) {
    return residue.last[end.vertex] != 0 && end.Allows(residue.edges, residue.owed.size());
  });
}

bool TourRefutes(const Residue& residue, Interrupt& interrupt) {
  const size_t count = std::min(residue.owed.size(), kMostTourStops);
  if (count == 0) return false;
  const auto legs = LegsOf(residue, Vertices(residue.owed).first(count), interrupt);
  // Held and Karp's table: by the set of stops passed, and the row that the next leg starts from.
  const size_t rows = count + 1;
  std::vector<uint32_t> shortest(rows << count, kFar);
  shortest[0] = 0;
  for (size_t set = 0; set < size_t{1} << count; ++set) {
    for (size_t row = 0; row < rows; ++row) {
      const uint32_t so_far = shortest[set * rows + row];
      if (so_far > residue.edges.max) continue;
      if (set + 1 == size_t{1} << count && so_far + legs[row][count] <= residue.edges.max)
        return false;
      interrupt.After(count);
      for (size_t next = 0; next < count; ++next) {
        if ((set >> next & 1) != 0 || (residue.in_order && next != row)) continue;
        uint32_t& best = shortest[(set | size_t{1} << next) * rows + next + 1];
        best = std::min(best, so_far + legs[row][next]);
      }
    }
  }
  return true;
}

// Each vertex is a way in and a way out, joined by a link for one path. The tip and the owed
// vertices let nothing pass: legs start and stop there.
bool FlowRefutes(const Residue& residue, Interrupt& interrupt) {
  if (residue.owed.empty() || residue.tips.size() > 1) return false;
  const auto in = [](Vertex v) { return 2 * size_t{v}; };
  const auto out = [](Vertex v) { return 2 * size_t{v} + 1; };
  const size_t source = in(residue.size());
  const size_t end = source + 1;
  const size_t sink = source + 2;
  Network network(sink + 1);
  std::vector<Vertex> stops = residue.tips;
  stops.insert(stops.end(), residue.owed.begin(), residue.owed.end());
  // Without arcs and in a known order, every other leg is walked backwards. A stop then only gives
  // or only takes, and no flow can leave it just to come back.
  const bool alternates = residue.in_order && !residue.graph.directed();
  const bool ends_at_stop = alternates && residue.last[stops.back()] != 0;
  VertexSet is_stop(residue.size());
  for (size_t i = 0; i < stops.size(); ++i) {
    is_stop[stops[i]] = 1;
    const uint32_t arriving = i > 0 ? 1 : 0;
    const uint32_t leaving = i + 1 == stops.size() && ends_at_stop ? 0 : 1;
    const bool gives = (stops.size() - i) % 2 == 1;
    network.Add(source, out(stops[i]), alternates ? (gives ? arriving + leaving : 0) : leaving);
    network.Add(in(stops[i]), sink, alternates ? (gives ? 0 : arriving + leaving) : arriving);
  }
  network.Add(end, sink, ends_at_stop ? 0 : 1);
  for (Vertex v = 0; v < residue.size(); ++v) {
    if (interrupt.After(8 + 4 * residue.graph.Degree(v))) return false;
    if (is_stop[v] == 0) network.Add(in(v), out(v), 1);
    if (residue.last[v] != 0 && v != stops.front()) network.Add(out(v), end, 1);
    for (const Vertex w : residue.graph.Neighbors(v)) network.Add(out(v), in(w), 1);
  }
  for (size_t legs = stops.size() - (ends_at_stop ? 1 : 0); legs > 0; --legs) {
    if (!network.Augment(source, sink, interrupt)) return true;
  }
  return false;
}

bool WalksRefute(const Residue& residue, Interrupt& interrupt) {
  std::vector<uint32_t> layer_of(residue.size());
  std::vector<Vertex> layer = residue.tips;
  std::vector<Vertex> next;
  for (uint32_t edges = 0; !layer.empty(); ++edges, layer.swap(next)) {
    // Only vertices from which a last one is near enough get into a layer.
    if (edges >= residue.edges.min) return edges > residue.edges.max;
    next.clear();
    for (const Vertex v : layer) {
      if (interrupt.After(1 + residue.graph.Degree(v))) return false;
      for (const Vertex w : residue.graph.Neighbors(v)) {
        if (edges + residue.to_last[w] >= residue.edges.max) continue;
        if (std::exchange(layer_of[w], edges + 1) != edges + 1) next.push_back(w);
      }
    }
  }
  return true;
}

}  // namespace pathlift
