// Usage: bench-routes-baseline EDGES < lines "FROM TO COUNT STOP"
//
// A hand-written search for the lightest simple routes in an undirected graph. It shares no code
// with the engine, and prints no route. For each line it prints the sum of the first COUNT totals,
// and the seconds of processor time. EDGES has lines "A B WEIGHT" of whole numbers.
//
// If STOP is -1 it is Yen's method: one whole tree of lightest ways bounds every deviation, and
// only the deviation with the least bound is searched. Else it finds the one lightest route by way
// of STOP, as two units of flow from there.

#include <algorithm>
#include <cstdint>
#include <ctime>
#include <fstream>
#include <functional>
#include <iostream>
#include <queue>
#include <utility>
#include <vector>

#include "bench/support.h"

namespace pathlift::bench {
namespace {

constexpr int64_t kFar = int64_t{1} << 60;

struct Road {
  int to;
  int weight;
};
using Roads = std::vector<std::vector<Road>>;

template <typename T>
using MinHeap = std::priority_queue<T, std::vector<T>, std::greater<>>;

struct Tree {
  // `roads_from(node, go)` calls go(next, weight). The search ends once it has settled `last`.
  template <typename RoadsFrom>
  Tree(size_t size, int root, int last, RoadsFrom roads_from)
      : distance(size, kFar), parent(size, -1) {
    MinHeap<std::pair<int64_t, int>> heap;
    for (heap.emplace(distance[root] = 0, root); !heap.empty() && heap.top().second != last;) {
      const std::pair<int64_t, int> top = heap.top();
      heap.pop();
      if (top.first > distance[top.second]) continue;
      roads_from(top.second, [&](int next, int64_t weight) {
        if (top.first + weight >= distance[next]) return;
        parent[next] = top.second;
        heap.emplace(distance[next] = top.first + weight, next);
      });
    }
  }

  static Tree Whole(const Roads& roads, int root) {
    return {roads.size(), root, -1, [&](int v, auto go) {
              for (const Road road : roads[v]) go(road.to, road.weight);
            }};
  }

  std::vector<int64_t> distance;
  std::vector<int> parent;
};

int64_t ByWayOf(const Roads& roads, int from, int stop, int to) {
  const int size = static_cast<int>(roads.size());
  const Tree tree = Tree::Whole(roads, stop);
  if (std::max(tree.distance[from], tree.distance[to]) == kFar) return 0;
  std::vector<char> taken(size);
  for (int v = from; v != -1; v = tree.parent[v]) taken[v] = 1;
  // A vertex that the first unit has taken is entered as v, and left as size + v.
  const Tree second(2 * size, size + stop, to, [&](int node, auto go) {
    const int v = node % size;
    if (node < size && taken[v] != 0) {
      if (v != stop) go(size + tree.parent[v], 0);
      return;
    }
    if (node >= size) go(v, 0);
    for (const auto [w, weight] : roads[v]) {
      if (taken[w] == 0 || tree.parent[w] != v) go(w, weight + tree.distance[v] - tree.distance[w]);
    }
  });
  const int64_t excess = second.distance[to];
  return excess == kFar ? 0 : tree.distance[from] + tree.distance[to] + excess;
}

class Yen {
 public:
  Yen(const Roads& roads, int target)
      : roads_(roads), tree_(Tree::Whole(roads, target)), marks_(roads.size()) {}

  int64_t SumOfTotals(int source, int count) {
    int64_t sum = 0;
    routes_.emplace_back();
    if ((least_ = tree_.distance[source]) < kFar) queue_.push({least_, 0, 0, 0, source});
    while (count > 0 && !queue_.empty()) {
      const Deviation top = queue_.top();
      queue_.pop();
      ++now_;
      for (int i = 0; i < top.kept; ++i) marks_[routes_[top.route][i]].blocked = now_;
      if (top.next != kSolved) {
        Solve(top);
        continue;
      }
      sum += top.bound;
      --count;
      Split(top);
    }
    return sum;
  }

 private:
  static constexpr int kSolved = -1;

  // It keeps so many vertices of a route, and has spent so much on reaching the next.
  struct Deviation {
    bool operator>(const Deviation& other) const { return bound > other.bound; }
    int64_t bound;
    int64_t spent;
    int route;
    int kept;
    int next;
  };
  // The times at which a vertex was last so.
  struct Marks {
    int blocked = 0;
    int walked = 0;
    int settled = 0;
    int parent = 0;
  };

  void Split(const Deviation& solved) {
    const std::vector<int>& route = routes_[solved.route];
    int64_t spent = solved.spent;
    for (int kept = solved.kept + 1; kept < std::ssize(route); ++kept) {
      marks_[route[kept - 1]].blocked = now_;
      const int64_t before = spent;
      for (const auto [w, weight] : roads_[route[kept - 1]]) {
        if (w == route[kept]) {
          spent += weight;
        } else if (marks_[w].blocked != now_) {
          queue_.push(
              {before + weight + tree_.distance[w], before + weight, solved.route, kept, w});
        }
      }
    }
  }

  bool HasFreeWay(int v) {
    for (; v != -1; v = tree_.parent[v]) {
      if (marks_[v].blocked == now_ || std::exchange(marks_[v].walked, now_) == now_) return false;
    }
    return true;
  }

  void Solve(Deviation deviation) {
    MinHeap<std::pair<int64_t, std::pair<int, int>>> open;
    const int64_t limit = 2 * deviation.bound - least_;
    open.push({deviation.spent + tree_.distance[deviation.next], {deviation.next, -1}});
    while (!open.empty() && (deviation.bound = open.top().first) <= limit) {
      const auto [v, parent] = open.top().second;
      open.pop();
      if (std::exchange(marks_[v].settled, now_) == now_) continue;
      marks_[v].parent = parent;
      if (HasFreeWay(v)) return Store(deviation, v);
      for (const auto [w, weight] : roads_[v]) {
        if (marks_[w].blocked == now_ || marks_[w].settled == now_) continue;
        open.push({deviation.bound + weight + tree_.distance[w] - tree_.distance[v], {w, v}});
      }
    }
    if (!open.empty()) queue_.push(deviation);
  }

  void Store(const Deviation& deviation, int joint) {
    const std::vector<int>& parent = routes_[deviation.route];
    std::vector<int> route(parent.begin(), parent.begin() + deviation.kept);
    for (int v = joint; v != -1; v = marks_[v].parent) route.push_back(v);
    std::reverse(route.begin() + deviation.kept, route.end());
    for (int v = tree_.parent[joint]; v != -1; v = tree_.parent[v]) route.push_back(v);
    queue_.push({deviation.bound, deviation.spent, static_cast<int>(routes_.size()), deviation.kept,
                 kSolved});
    routes_.push_back(std::move(route));
  }

  const Roads& roads_;
  const Tree tree_;
  std::vector<Marks> marks_;
  std::vector<std::vector<int>> routes_;
  MinHeap<Deviation> queue_;
  int64_t least_ = 0;
  int now_ = 0;
};

}  // namespace
}  // namespace pathlift::bench

int main(int argc, char** argv) {
  namespace bench = pathlift::bench;
  if (argc != 2) bench::Fail("usage: bench-routes-baseline EDGES < lines 'FROM TO COUNT STOP'");
  bench::Roads roads;
  std::ifstream file(argv[1]);
  for (int a = 0, b = 0, weight = 0; file >> a >> b >> weight;) {
    roads.resize(std::max<size_t>(roads.size(), std::max(a, b) + 1));
    roads[a].push_back({b, weight});
    roads[b].push_back({a, weight});
  }
  for (int from = 0, to = 0, count = 0, stop = 0; std::cin >> from >> to >> count >> stop;) {
    const std::clock_t start = std::clock();
    const int64_t sum = stop == -1 ? bench::Yen(roads, to).SumOfTotals(from, count)
                                   : bench::ByWayOf(roads, from, stop, to);
    std::cout << sum << " " << static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC << "\n";
  }
}
