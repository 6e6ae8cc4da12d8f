#ifndef PATHLIFT_SERVER_ENGINE_RANKING_DEVIATION_QUEUE_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_DEVIATION_QUEUE_H_

// The routes that a ranking has found, and the work that waits. deviations.h has the terms.
//
// Routes form a tree: the cheapest route of a deviation is a child of the route that it leaves. The
// queue gives its items by cost, and then in the depth-first order of that tree. That order does
// not depend on what the queue happens to hold, so it can forget:
//
//   |--- given ---|------ held ------|--- dropped ---
//               floor             horizon
//
// Past its allowance of memory it drops the later half of its items, and all later ones that come.
// On reaching that *horizon* it starts again from the root, with the horizon as its *floor*. Items
// below the floor are *replayed*: they come first, and depth first, only to yield those above it.

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "server/graph/graph.h"

namespace pathlift {

// Names a deviation among those of one route, and orders them: the last to leave the route is
// first.
struct Turn {
  // These come before all deviations.
  static constexpr Turn Itself() { return {0}; }
  static constexpr Turn BeforeAll() { return {1}; }
  // It keeps so many of the route's vertices, and goes on to `next`.
  static Turn Of(uint32_t kept, Vertex next) { return {uint64_t{~kept} << 32 | next}; }

  uint32_t kept() const { return ~static_cast<uint32_t>(code >> 32); }
  Vertex next() const { return static_cast<Vertex>(code); }
  auto operator<=>(const Turn&) const = default;

  uint64_t code = 0;
};

template <typename Cost>
class DeviationQueue {
 public:
  using RouteId = uint32_t;
  // It has no vertices, and its deviations go to the sources.
  static constexpr RouteId kRoot = 0;

  // A route is its parent's first turn.kept() vertices, the detour, and the tree's way from there.
  struct StoredRoute {
    Cost cost = 0;
    Cost spent = 0;  // Up to the detour's first vertex.
    Turn turn = {};
    RouteId parent = kRoot;
    uint32_t depth = 0;
    std::vector<Vertex> detour = {};
  };

  // One of three: a route itself; one of its deviations; or, if `batch` is not 0, all of its
  // deviations from this bound and turn on, of which so many are to be queued at a time.
  struct Item {
    Cost bound = 0;
    Cost spent = 0;  // By a deviation, up to its next vertex.
    Turn turn = {};
    RouteId route = kRoot;
    uint32_t batch = 0;
  };

  // A place in the order, which outlasts the routes that are stored.
  struct Position {
    auto operator<=>(const Position&) const = default;

    Cost bound = 0;
    std::vector<Turn> turns = {};
  };

  DeviationQueue(size_t most_bytes, uint32_t first_batch)
      : most_bytes_(most_bytes), first_batch_(first_batch) {
    Restart({});
  }

  // Forgets all routes.
  void Restart(Position floor) {
    floor_ = std::move(floor);
    horizon_.reset();
    heap_.clear();
    replayed_.clear();
    routes_.assign(1, {});
    free_.clear();
    route_bytes_ = 0;
    tidy_at_ = most_bytes_;
    Push({.turn = Turn::BeforeAll(), .batch = first_batch_});
  }

  bool done() const { return heap_.empty() && replayed_.empty(); }
  // Whether the top item is below the floor.
  bool replays() const { return !replayed_.empty(); }
  const Item& top() const { return replays() ? replayed_.back() : heap_.front(); }
  void Pop() {
    if (!replays()) std::pop_heap(heap_.begin(), heap_.end(), IsLater());
    (replays() ? replayed_ : heap_).pop_back();
  }

  void Push(const Item& item) {
    if (horizon_ && !IsBefore(item, *horizon_)) return;
    if (IsBefore(item, floor_)) return replayed_.push_back(item);
    heap_.push_back(item);
    std::push_heap(heap_.begin(), heap_.end(), IsLater());
  }

  // Call it once an item has been dealt with. It may forget every route that no item leads to.
  // Returns the steps that it took.
  uint64_t Tidy() {
    uint64_t steps = 0;
    if (bytes() > tidy_at_) {
      steps += ForgetRoutes();
      while (bytes() > most_bytes_ / 3 * 2 && heap_.size() > 1) steps += Halve() + ForgetRoutes();
      tidy_at_ = std::max(most_bytes_, bytes() + bytes() / 2);
    }
    if (done() && horizon_) Restart(*std::move(horizon_));
    return steps;
  }

  const StoredRoute& route(RouteId id) const { return routes_[id]; }
  // Stores the cheapest route of a deviation. The id may be that of a forgotten one.
  RouteId AddRoute(const Item& deviation, Cost cost, std::vector<Vertex> detour) {
    if (free_.empty()) {
      free_.push_back(routes_.size());
      routes_.emplace_back();
    }
    const RouteId id = free_.back();
    free_.pop_back();
    routes_[id] = {cost,
                   deviation.spent,
                   deviation.turn,
                   deviation.route,
                   routes_[deviation.route].depth + 1,
                   std::move(detour)};
    route_bytes_ += BytesOf(routes_[id]);
    return id;
  }

  Position PositionOf(const Item& item) const {
    Position position = {item.bound, {item.turn}};
    for (RouteId id = item.route; id != kRoot; id = routes_[id].parent) {
      position.turns.push_back(routes_[id].turn);
    }
    std::ranges::reverse(position.turns);
    return position;
  }

 private:
  static size_t BytesOf(const StoredRoute& route) {
    constexpr size_t kBytesPerAllocation = 24;
    return sizeof(StoredRoute) + kBytesPerAllocation + route.detour.capacity() * sizeof(Vertex);
  }
  size_t bytes() const { return route_bytes_ + heap_.size() * sizeof(Item); }

  bool IsBefore(const Item& item, const Position& position) const {
    return item.bound != position.bound ? item.bound < position.bound : PositionOf(item) < position;
  }

  // Compares the turns at the last route that both descend from.
  bool IsBefore(const Item& a, const Item& b) const {
    if (a.bound != b.bound) return a.bound < b.bound;
    std::pair first(a.route, a.turn);
    std::pair second(b.route, b.turn);
    while (first.first != second.first) {
      auto& deeper = routes_[first.first].depth > routes_[second.first].depth ? first : second;
      deeper = {routes_[deeper.first].parent, routes_[deeper.first].turn};
    }
    return first.second < second.second;
  }
  auto IsLater() const {
    return [this](const Item& a, const Item& b) { return IsBefore(b, a); };
  }

  uint64_t Halve() {
    const auto middle = heap_.begin() + heap_.size() / 2;
    std::nth_element(heap_.begin(), middle, heap_.end(),
                     [this](const Item& a, const Item& b) { return IsBefore(a, b); });
    horizon_ = PositionOf(*middle);
    heap_.erase(middle, heap_.end());
    std::make_heap(heap_.begin(), heap_.end(), IsLater());
    return 16 * heap_.size();
  }

  uint64_t ForgetRoutes() {
    std::vector<bool> needed(routes_.size());
    for (const std::vector<Item>* items : {&heap_, &replayed_}) {
      for (const Item& item : *items) {
        for (RouteId id = item.route; !needed[id]; id = routes_[id].parent) needed[id] = true;
      }
    }
    for (RouteId id = kRoot + 1; id < routes_.size(); ++id) {
      if (needed[id] || routes_[id].detour.empty()) continue;
      route_bytes_ -= BytesOf(routes_[id]);
      routes_[id] = {};
      free_.push_back(id);
    }
    return 4 * (routes_.size() + heap_.size());
  }

  const size_t most_bytes_;
  const uint32_t first_batch_;
  Position floor_;
  std::optional<Position> horizon_;
  std::vector<Item> heap_;
  std::vector<Item> replayed_;
  std::vector<StoredRoute> routes_;
  std::vector<RouteId> free_;
  size_t route_bytes_ = 0;
  size_t tidy_at_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_DEVIATION_QUEUE_H_
