#include "server/engine/ranking/deviations.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/ranking/deviation_cursor.h"

namespace pathlift {
namespace {

bool ServesRules(const Query& query) {
  const Rules& rules = query.rules;
  const BoundRules& bound = *query.bound;
  const bool light = rules.order == Ranking::kLightest;
  const bool heavy = rules.order == Ranking::kHeaviest;
  const bool is_widest = rules.combine == (light ? Combine::kMax : Combine::kMin);
  if (!rules.HasOnly({"weight", "vertex_weight", "combine", "min_weight", "max_weight", "order",
                      "parallel", "where", "vertex_where", "date_order", "time_unit", "total",
                      "ties", "max_overlap"}) ||
      bound.each() || (!light && !rules.max_weight.empty()) ||
      (!heavy && !rules.min_weight.empty()))
    return false;
  if (rules.RanksByWeight() && rules.PicksAWeight()) return is_widest && !bound.bounds_totals();
  if (std::ranges::any_of(bound.totals, &FurtherTotal::has_floor)) return false;
  // The search within budgets takes the parallel edge that is best for the order, and adds it.
  return !bound.totals_differ || !rules.RanksByWeight() ||
         (bound.weights->adds() &&
          bound.rules.parallel == (light ? Parallel::kMin : Parallel::kMax));
}

bool HasStops(const std::vector<Itinerary>& itineraries) {
  return itineraries.size() != 1 || !itineraries.front().empty();
}

class DeviationMethod final : public Method {
 public:
  struct Parts {
    std::vector<Itinerary> itineraries;
    std::shared_ptr<const ArcCosts> arcs;
    std::shared_ptr<const ArcCosts> edges;
    std::vector<std::shared_ptr<const ArcCosts>> of_totals = {};
    std::vector<Budget> budgets = {};  // Refer to those.
  };

  DeviationMethod(std::shared_ptr<const Instance> instance, const Query& query, Parts parts,
                  size_t most_bytes)
      : Method(std::string(kDeviations), std::move(instance)),
        bound_(query.bound),
        parts_(std::move(parts)),
        most_bytes_(most_bytes) {}

  bool empty() const override { return Method::empty() || parts_.itineraries.empty(); }
  bool takes_overlaps() const {
    return !HasStops(parts_.itineraries) && (!bound_->weights || bound_->weights->is_narrow());
  }

  std::unique_ptr<Cursor> Open(Split shard) const override {
    return OpenFor(instance().lengths, shard);
  }

  std::unique_ptr<Cursor> OpenFor(Lengths lengths, Split shard,
                                  std::vector<Budget> budgets = {}) const {
    budgets.insert(budgets.begin(), parts_.budgets.begin(), parts_.budgets.end());
    return parts_.arcs->Are<int64_t>() ? OpenWith<int64_t>(lengths, shard, std::move(budgets))
                                       : OpenWith<Int128>(lengths, shard, std::move(budgets));
  }

 private:
  template <typename Cost>
  std::unique_ptr<Cursor> OpenWith(Lengths lengths, Split shard,
                                   std::vector<Budget> budgets) const {
    const Int128 most =
        bound_->rules.RanksByWeight() ? ArcCosts::MostCost(*bound_) : lengths.max - 1;
    const RouteQuery<Cost> query = {
        .instance = instance(),
        .bound = *bound_,
        .arcs = parts_.arcs->On<Cost>(*bound_),
        .edges = parts_.edges->On<Cost>(*bound_),
        .itineraries = parts_.itineraries,
        .budgets = std::move(budgets),
        .lengths = lengths,
        .most_cost = static_cast<Cost>(std::clamp<Int128>(most, -1, kUnreachable<Cost> / 8)),
        .most_bytes = most_bytes_};
    return std::make_unique<DeviationCursor<Cost>>(query, shard);
  }

  std::shared_ptr<const BoundRules> bound_;
  Parts parts_;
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
  if (rules.order == Ranking::kNone || rules.order == Ranking::kLongest || !ServesRules(query))
    return false;
  const std::optional<std::vector<Itinerary>> itineraries = ItinerariesOf(query);
  const bool is_widest = rules.RanksByWeight() && rules.PicksAWeight();
  return itineraries && !(HasStops(*itineraries) && (is_widest || query.bound->bounds_totals()));
}

absl::StatusOr<MethodPointer> RankByDeviations(std::shared_ptr<const Instance> instance,
                                               const Query& query, const Memo& memo,
                                               Interrupt& interrupt, size_t most_bytes) {
  const BoundRules& bound = *query.bound;
  absl::Status unusable = absl::NotFoundError("a cost is negative, or too large");
  PATHLIFT_LET(auto arcs, ArcCosts::Of(bound, memo, interrupt));
  if (!arcs->usable()) return unusable;
  DeviationMethod::Parts parts = {*ItinerariesOf(query), arcs, arcs};
  if (HasStops(parts.itineraries)) {
    PATHLIFT_LET(parts.edges, ArcCosts::WithoutDirection(bound, memo, interrupt));
  }
  for (const FurtherTotal& total : bound.totals) {
    if (!total.has_ceiling()) continue;
    PATHLIFT_LET(auto least, ArcCosts::OfTotal(bound, total, memo, interrupt));
    if (!least->Are<int64_t>() || !total.weights.is_narrow()) return unusable;
    const Int128 most = std::clamp<Int128>(total.most, -1, kUnreachable<int64_t> / 8);
    parts.budgets.push_back({static_cast<int64_t>(most), &total, least->On<int64_t>(bound)});
    parts.of_totals.push_back(std::move(least));
  }
  return std::make_shared<DeviationMethod>(std::move(instance), query, std::move(parts),
                                           most_bytes);
}

bool TakesOverlaps(const Method& method) {
  return method.name() == kDeviations &&
         static_cast<const DeviationMethod&>(method).takes_overlaps();
}

std::unique_ptr<Cursor> OpenWithin(const Method& method, const std::deque<Overlap>& earlier) {
  std::vector<Budget> budgets;
  for (const Overlap& route : earlier)
    budgets.push_back({.most = static_cast<int64_t>(route.most()), .overlap = &route});
  return static_cast<const DeviationMethod&>(method).OpenFor(method.instance().lengths, {},
                                                             std::move(budgets));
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
