#ifndef PATHLIFT_SERVER_ENGINE_RANKING_DEVIATION_CURSOR_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_DEVIATION_CURSOR_H_

// The cursor of the method that deviations.h describes.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "server/engine/cursor.h"
#include "server/engine/ranking/deviation_queue.h"
#include "server/engine/ranking/router.h"
#include "server/engine/tree/split.h"

namespace pathlift {

template <typename Cost>
class DeviationCursor final : public Cursor {
 public:
  DeviationCursor(const RouteQuery<Cost>& query, Split shard)
      : query_(query),
        shard_(shard),
        most_cost_(query.most_cost),
        router_(query_),
        queue_(query.most_bytes, kFirstBatch),
        route_(query.instance.graph.vertex_count()) {}

  // Solutions never wait behind a long search: that is given up, and begun again by the next call.
  void Fill(Batch& batch, const Quota& quota) override {
    const uint64_t before = batch.solution_count();
    uint64_t polled = 0;
    Interrupt interrupt([&] {
      const uint64_t work = interrupt.work() - std::exchange(polled, interrupt.work());
      return batch.solution_count() > before ||
             (quota.interrupt != nullptr && quota.interrupt->After(work));
    });
    if (!resume_after_.empty()) SkipToResumePoint(interrupt);
    while (!done() && !interrupt.stopped() && batch.solution_count() < quota.solutions) {
      const Item item = queue_.top();
      if (item.batch != 0) {
        TakeBatch(item, interrupt);
      } else if (item.turn == Turn::Itself()) {
        TakeRoute(item, batch, interrupt);
      } else {
        TakeDeviation(item, interrupt);
      }
      interrupt.After(kStepsPerItem + queue_.Tidy());
      if (interrupt.work() >= quota.steps || batch.slots().size() >= quota.slots) break;
    }
    steps_ += interrupt.work();
  }

  bool done() const override {
    return queue_.done() || (!queue_.replays() && resume_after_.empty() &&
                             queue_.top().bound > std::max<Cost>(most_cost_, 0));
  }
  // The costs of equal products may differ by their rounding.
  void EndAfterTies() override {
    const BoundRules& bound = query_.bound;
    if (!bound.rules.RanksByWeight() || bound.weights->keys_are_costs()) most_cost_ = last_cost_;
  }
  uint64_t steps() const override { return steps_; }

  // This only checks the solution. Fill then works through those before it, without giving them.
  absl::Status SeekAfter(Vertices solution) override {
    const Instance& instance = query_.instance;
    for (const Vertex v : solution) {
      if (!instance.Has(v) || route_.Has(v)) return NotInStream();
      route_.Append(v);
    }
    loaded_.reset();
    last_cost_ = router_.CostOf(route_);
    if (!instance.MayStart(solution.front()) || !instance.MayEnd(solution.back()) ||
        last_cost_ > most_cost_ || !IsWanted(solution)) {
      return NotInStream();
    }
    resume_after_.assign(solution.begin(), solution.end());
    return absl::OkStatus();
  }

 private:
  using Queue = DeviationQueue<Cost>;
  using Item = typename Queue::Item;
  using RouteId = typename Queue::RouteId;

  // Few deviations of a route ever come to the top, so they are queued in batches that double.
  static constexpr uint32_t kFirstBatch = 6;
  static constexpr uint64_t kStepsPerItem = 60;

  // Each of these three deals with the top item, or if interrupted leaves it there.
  void TakeRoute(const Item& item, Batch& batch, Interrupt& interrupt) {
    Load(item.route, interrupt);
    const Turn turn = queue_.route(item.route).turn;
    const int64_t most_edges = int64_t{query_.lengths.max} - turn.kept() - 1;
    const bool has_solutions =
        route_.size() <= query_.lengths.max ||
        router_.MayFit({route_, turn.kept()}, turn.next(), most_edges, interrupt);
    if (interrupt.stopped()) return;
    if (!queue_.replays() && IsWanted(route_.vertices())) Write(last_cost_ = item.bound, batch);
    queue_.Pop();
    if (has_solutions) QueueDeviations(item, kFirstBatch, interrupt);
  }

  void TakeBatch(const Item& item, Interrupt& interrupt) {
    if (!router_.GrowBeyond(item.bound, interrupt)) return;
    queue_.Pop();
    Load(item.route, interrupt);
    QueueDeviations(item, item.batch, interrupt);
  }

  // A search has a limit, so that a dead end cannot flood the graph. If it finds nothing below, the
  // deviation waits again under a higher bound. The limit doubles the bound's excess over the first
  // bound. With stops or budgets that says too little about the first route, which gets more room.
  void TakeDeviation(Item item, Interrupt& interrupt) {
    first_bound_ = std::min(first_bound_, item.bound);
    const bool needs_room = item.route == Queue::kRoot && router_.has_loose_bounds();
    const Cost excess = item.bound - first_bound_;
    const Cost room = needs_room ? 4 * excess + item.bound / 2 : excess;
    const Cost limit = std::min(item.bound + room, most_cost_);
    std::optional<Way<Cost>> way = Solve(item, limit, interrupt);
    if (!way) return;
    queue_.Pop();
    item.bound = way->cost;
    if (way->found()) item = ItemFor(item, std::move(way->vertices));
    if (item.bound <= most_cost_) queue_.Push(item);
  }

  // A deviation's cheapest route within a limit, as Router::Find gives it. Nothing if interrupted.
  std::optional<Way<Cost>> Solve(const Item& deviation, Cost limit, Interrupt& interrupt) {
    if (!router_.GrowBeyond(limit, interrupt)) return std::nullopt;
    Load(deviation.route, interrupt);
    Way<Cost> way = router_.Find({route_, deviation.turn.kept()}, deviation.turn.next(),
                                 deviation.spent, limit, interrupt);
    if (interrupt.stopped()) return std::nullopt;
    return way;
  }

  // Stores the route of a deviation whose bound is that route's cost.
  Item ItemFor(const Item& deviation, std::vector<Vertex> detour) {
    const RouteId id = queue_.AddRoute(deviation, deviation.bound, std::move(detour));
    if (loaded_ == id) loaded_.reset();
    return {.bound = deviation.bound, .turn = Turn::Itself(), .route = id};
  }

  // Queues the loaded route's first `count` deviations from the item on, and an item for the
  // others.
  void QueueDeviations(const Item& from, uint32_t count, Interrupt& interrupt) {
    const auto is_before = [](const Item& a, const Item& b) {
      return std::tie(a.bound, a.turn) < std::tie(b.bound, b.turn);
    };
    const Cost least = queue_.route(from.route).cost;
    const Cost radius = router_.radius();
    Cost most = most_cost_;
    std::vector<Item>& first = first_deviations_;  // A heap, with the last on top.
    first.clear();
    ForEachDeviation(from.route, interrupt, [&](Turn turn, Cost spent, Cost rest) {
      const Cost bound = std::max(query_.arcs.Join(spent, rest), least);
      if (bound > most || route_.PlaceOf(turn.next()) < turn.kept()) return;
      // A bound that is not final cannot tell later which deviations have been queued.
      const Item item = {bound, spent, bound < radius ? turn : Turn::BeforeAll(), from.route};
      if (is_before(item, from)) return;
      first.push_back(item);
      std::ranges::push_heap(first, is_before);
      if (first.size() <= count + 1) return;
      std::ranges::pop_heap(first, is_before);
      first.pop_back();
      most = first.front().bound;
    });
    std::ranges::sort_heap(first, is_before);
    for (size_t i = 0; i < first.size() && (i == 0 || first[i - 1].batch == 0); ++i) {
      if (first[i].turn == Turn::BeforeAll()) first[i].batch = count;
      if (i == count) first[i].batch = std::min(2 * count, uint32_t{1} << 16);
      queue_.Push(first[i]);
    }
  }

  // Calls `visit(turn, spent, least cost of the rest)` for each arc by which a path may leave the
  // loaded route after its own deviation, even if that leads back into its prefix.
  template <typename Visit>
  void ForEachDeviation(RouteId id, Interrupt& interrupt, Visit visit) {
    const Instance& instance = query_.instance;
    if (id == Queue::kRoot) {
      router_.StandAt({route_, 0});
      for (const Vertex v : instance.sources) {
        visit(Turn::Of(0, v), query_.arcs.OfVertex(v), router_.LeastFrom(v));
      }
      interrupt.After(4 * instance.sources.size());
      return;
    }
    // A path may go on from one target to another.
    const size_t most_kept = std::min<size_t>(route_.size() - (instance.targets.size() > 1 ? 0 : 1),
                                              query_.lengths.max - 1);
    Cost spent = queue_.route(id).spent;
    uint64_t arcs = 0;
    for (uint32_t kept = queue_.route(id).turn.kept() + 1; kept <= most_kept; ++kept) {
      const Vertex own = kept < route_.size() ? route_[kept] : kNoVertex;
      router_.StandAt({route_, kept});
      const Cost before = spent;
      query_.arcs.ForEachArc(route_[kept - 1], [&](Vertex w, Cost of_arc) {
        ++arcs;
        if (w == own) {
          spent = query_.arcs.Join(spent, of_arc);
        } else {
          visit(Turn::Of(kept, w), query_.arcs.Join(before, of_arc), router_.LeastFrom(w));
        }
      });
    }
    interrupt.After(2 * arcs);
  }

  // Spells a stored route into `route_`.
  void Load(RouteId id, Interrupt& interrupt) {
    if (std::exchange(loaded_, id) == id) return;
    ancestors_.clear();
    for (; id != Queue::kRoot; id = queue_.route(id).parent) ancestors_.push_back(id);
    route_.Truncate(0);
    for (size_t i = ancestors_.size(); i-- > 0;) {
      const size_t size = i > 0 ? queue_.route(ancestors_[i - 1]).turn.kept() : SIZE_MAX;
      const std::vector<Vertex>& detour = queue_.route(ancestors_[i]).detour;
      for (const Vertex v : Vertices(detour).first(std::min(detour.size(), size - route_.size()))) {
        route_.Append(v);
      }
      for (Vertex v = router_.to_target().Next(detour.back());
           v != kNoVertex && route_.size() < size; v = router_.to_target().Next(v)) {
        route_.Append(v);
      }
    }
    interrupt.After(route_.size());
  }

  // Descends the tree of routes to the solution, and makes what follows that the queue's floor.
  void SkipToResumePoint(Interrupt& interrupt) {
    const Vertices solution = resume_after_;
    Item item;
    for (Load(item.route, interrupt); !std::ranges::equal(route_.vertices(), solution);) {
      const size_t kept = std::ranges::mismatch(solution, route_.vertices()).in1 - solution.begin();
      Item deviation = {.spent = query_.arcs.CostOfRoute(solution.first(kept + 1)),
                        .turn = Turn::Of(kept, solution[kept]),
                        .route = item.route};
      std::optional<Way<Cost>> way = Solve(deviation, last_cost_, interrupt);
      if (!way) return;
      deviation.bound = way->cost;
      item = ItemFor(deviation, std::move(way->vertices));
      Load(item.route, interrupt);
    }
    item.turn = Turn::BeforeAll();
    queue_.Restart(queue_.PositionOf(item));
    resume_after_.clear();
  }

  // Whether a route that is not too dear is a solution of this shard.
  bool IsWanted(Vertices route) {
    if (route.size() < query_.lengths.min || route.size() > query_.lengths.max) return false;
    if (shard_.count > 1) {
      uint64_t hash = 0;
      for (const Vertex v : route) hash = Mix(hash, v);
      if (!shard_.Owns(hash)) return false;
    }
    const BoundRules& bound = query_.bound;
    if (!bound.limits_total() || bound.weights->keys_are_costs()) return true;
    bound.Weigh(route, {}, factors_);
    return bound.weights->Key(factors_).has_value();
  }

  void Write(Cost cost, Batch& batch) const {
    const BoundRules& bound = query_.bound;
    batch.Add(route_.vertices());
    if (!bound.rules.RanksByWeight() || !bound.weights->is_narrow()) return;
    batch.set_exponent(bound.weights->unit());
    batch.AddTotal(static_cast<int64_t>(bound.rules.order == Ranking::kHeaviest ? -cost : cost));
  }

  const RouteQuery<Cost> query_;
  const Split shard_;
  Cost most_cost_;
  Cost last_cost_ = 0;  // Of the last solution.
  Router<Cost> router_;
  Queue queue_;
  Route route_;
  std::optional<RouteId> loaded_;  // The one in `route_`.
  Cost first_bound_ = kUnreachable<Cost>;
  std::vector<Vertex> resume_after_;
  uint64_t steps_ = 0;

  std::vector<RouteId> ancestors_;
  std::vector<Item> first_deviations_;
  std::vector<Decimal> factors_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_DEVIATION_CURSOR_H_
