#include "server/engine/ranking/deviations.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/ranking/deviation_cursor.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

// The through vertices that not every path between the ends has.
std::vector<Vertex> StopsOf(const Query& query) {
  std::vector<Vertex> stops = query.through;
  SortUnique(stops);
  std::erase_if(stops, [&](Vertex stop) {
    const auto is_stop = [&](Vertex v) { return v == stop; };
    return std::ranges::all_of(query.sources, is_stop) ||
           std::ranges::all_of(query.targets, is_stop);
  });
  return stops;
}

// It names the rules that are served, so that one which is added later is not.
bool ServesAllOf(const Rules& rules) {
  Rules served;
  served.weight = rules.weight;
  served.vertex_weight = rules.vertex_weight;
  served.order = rules.order;
  served.where = rules.where;
  served.vertex_where = rules.vertex_where;
  served.date_order = rules.date_order;
  served.time_unit = rules.time_unit;
  if (rules.combine == Combine::kProduct) served.combine = rules.combine;
  if (rules.order == Ranking::kLightest) served.max_weight = rules.max_weight;
  if (rules.order == Ranking::kHeaviest) served.min_weight = rules.min_weight;
  for (const Parallel merging : {Parallel::kMin, Parallel::kMax, Parallel::kSum}) {
    if (rules.parallel == merging) served.parallel = merging;
  }
  return served == rules;
}

class DeviationMethod final : public Method {
 public:
  DeviationMethod(std::shared_ptr<const Instance> instance, const Query& query, Vertex stop,
                  std::shared_ptr<const ArcCosts> arcs, std::shared_ptr<const ArcCosts> edges,
                  size_t most_bytes)
      : Method(std::string(kDeviations), std::move(instance)),
        bound_(query.bound),
        stop_(stop),
        arcs_(std::move(arcs)),
        edges_(std::move(edges)),
        most_bytes_(most_bytes) {}

  std::unique_ptr<Cursor> Open(Split shard) const override {
    return OpenFor(instance().lengths, shard);
  }

  std::unique_ptr<Cursor> OpenFor(Lengths lengths, Split shard) const {
    return arcs_->Are<int64_t>() ? OpenWith<int64_t>(lengths, shard)
                                 : OpenWith<Int128>(lengths, shard);
  }

 private:
  template <typename Cost>
  std::unique_ptr<Cursor> OpenWith(Lengths lengths, Split shard) const {
    const Int128 most =
        bound_->rules.RanksByWeight() ? ArcCosts::MostCost(*bound_) : lengths.max - 1;
    const RouteQuery<Cost> query = {
        .instance = instance(),
        .bound = *bound_,
        .arcs = arcs_->On<Cost>(*bound_),
        .edges = edges_->On<Cost>(*bound_),
        .stop = stop_,
        .lengths = lengths,
        .most_cost = static_cast<Cost>(std::clamp<Int128>(most, -1, kUnreachable<Cost> / 8)),
        .most_bytes = most_bytes_};
    return std::make_unique<DeviationCursor<Cost>>(query, shard);
  }

  std::shared_ptr<const BoundRules> bound_;
  Vertex stop_;
  std::shared_ptr<const ArcCosts> arcs_;
  std::shared_ptr<const ArcCosts> edges_;
  size_t most_bytes_;
};

// Whether no path within --max-weight can have too many vertices.
bool BudgetImpliesLength(const Query& query) {
  const Weights& weights = *query.bound->weights;
  if (query.rules.order != Ranking::kLightest || !weights.adds()) return false;
  const Int128 step = weights.LeastCostOfStep();
  return step > 0 && (weights.most_key() - weights.LeastCostOfVertex()) / step < query.lengths.max;
}

}  // namespace

bool AsksForBestRoutes(const Query& query) {
  const Rules& rules = query.rules;
  if (query.sources.empty() || query.targets.empty() || query.EndsOverlap()) return false;
  if (rules.order == Ranking::kNone || rules.order == Ranking::kLongest || !ServesAllOf(rules)) {
    return false;
  }
  const std::vector<Vertex> stops = StopsOf(query);
  return stops.empty() || (stops.size() == 1 && std::ranges::count(query.targets, stops[0]) == 0);
}

absl::StatusOr<MethodPointer> RankByDeviations(std::shared_ptr<const Instance> instance,
                                               const Query& query, const Memo& memo,
                                               Interrupt& interrupt, size_t most_bytes) {
  PATHLIFT_LET(auto arcs, ArcCosts::Of(*query.bound, memo, interrupt));
  if (!arcs->usable()) return absl::NotFoundError("a cost is negative, or too large");
  const std::vector<Vertex> stops = StopsOf(query);
  PATHLIFT_LET(auto edges,
               stops.empty() ? arcs : ArcCosts::WithoutDirection(*query.bound, memo, interrupt));
  return std::make_shared<DeviationMethod>(std::move(instance), query,
                                           stops.empty() ? kNoVertex : stops[0], std::move(arcs),
                                           std::move(edges), most_bytes);
}

bool DeviationsSuit(const Method& method, const Query& query, Interrupt& interrupt) {
  // Few routes have fewer vertices than this.
  constexpr uint32_t kHarmlessLeast = 3;
  // Up to this length, one search for each length is soon through them, and far faster per path.
  constexpr uint32_t kLongestByLength = 24;
  constexpr uint64_t kStepsForBestRoute = 200'000'000;

  const Lengths lengths = query.lengths;
  const bool by_length = query.rules.RanksByLength();
  if (by_length && lengths.max <= kLongestByLength) return false;
  const bool max_may_bind =
      !by_length && lengths.max < method.instance().size() && !BudgetImpliesLength(query);
  if (method.empty() || (lengths.min <= kHarmlessLeast && !max_may_bind)) return true;

  const std::unique_ptr<Cursor> cursor =
      static_cast<const DeviationMethod&>(method).OpenFor({1, method.instance().size()}, {});
  Allowance allowance(interrupt, kStepsForBestRoute);
  Batch batch;
  while (batch.empty() && !cursor->done()) {
    cursor->Fill(batch, {.steps = kStepsForBestRoute, .solutions = 1, .interrupt = &allowance});
    if (allowance.stopped()) return false;
  }
  size_t size = 0;
  batch.ForEach([&](Slots best) { size = best.size(); });
  return size == 0 || ((lengths.min <= kHarmlessLeast || 2 * lengths.min <= size) &&
                       (!max_may_bind || size + size / 8 + 8 <= lengths.max));
}

}  // namespace pathlift
