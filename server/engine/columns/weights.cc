#include "server/engine/columns/weights.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/logarithm.h"
#include "server/engine/columns/option_values.h"
#include "server/engine/columns/product.h"
#include "server/engine/columns/wide_sum.h"

namespace pathlift {
namespace {

// So fine that a million roundings stay below a product's last digit, and so coarse that any
// solution's cost fits.
constexpr int kCostBits = 76;
constexpr long double kLogOfTen = 2.302585092994045684017991454684364208L;

// Off by less than a unit, and by one more for each Decimal::kMostExponent in the exponent.
Int128 CostOfFactor(Int128 mantissa, int64_t exponent) {
  constexpr int kStride = Decimal::kMostExponent;
  const Int128 near = Logarithm({mantissa, static_cast<int>(exponent % kStride)}, kCostBits);
  return exponent / kStride == 0 ? near
                                 : near + exponent / kStride * Logarithm({1, kStride}, kCostBits);
}

absl::Status CheckPositive(const LabeledGraph& graph, const ValueColumn& weights) {
  if (!weights || !weights.values->cells.has_values || weights.values->extremes[0].mantissa > 0) {
    return absl::OkStatus();
  }
  return CellError(graph, *weights.column, weights.values->extreme_places[0],
                   "is not positive, as an order by product needs");
}

}  // namespace

absl::StatusOr<Weights> Weights::Make(const LabeledGraph& graph, const Rules& rules, Inputs inputs,
                                      const Memo& memo, Interrupt& interrupt) {
  PATHLIFT_LET(const TotalBounds bounds, TotalBounds::Of(rules));
  const auto& [min, max] = bounds;
  if (rules.parallel != Parallel::kSum) inputs.most_rows = 1;
  Weights weights;
  weights.edges_ = inputs.of_edges;
  weights.vertices_ = inputs.of_vertices;
  weights.parallel_ = rules.parallel;
  weights.min_ = min;
  weights.max_ = max;
  PATHLIFT_TRY(rules.combine == Combine::kSum ? weights.PrepareSums(graph, inputs)
               : rules.PicksAWeight()
                   ? weights.PrepareExtremes(graph, inputs, rules.combine == Combine::kMin)
                   : weights.PrepareProducts(graph, inputs, rules.RanksByWeight()));
  PATHLIFT_TRY(weights.PrepareCosts(graph, memo, interrupt));
  return weights;
}

absl::Status Weights::PrepareSums(const LabeledGraph& graph, const Inputs& inputs) {
  const ValueColumn columns[] = {edges_, vertices_};
  PATHLIFT_LET(auto common, CommonUnit::Of(graph, columns, inputs.most_rows));
  unit_ = cost_unit_ = common.exponent;
  const Int128 steps = std::max(inputs.longest, 1U);
  Int128 dearest_step = common.largest * ((edges_ ? inputs.most_rows : 0) + (vertices_ ? 1 : 0));
  is_narrow_ = dearest_step < (Int128{1} << 62) / steps;
  most_digits_ = unit_ +
                 static_cast<int>(std::log10(static_cast<double>(dearest_step + 1) *
                                             static_cast<double>(steps))) +
                 1;
  // This keeps every cost below half of kEndless, and below a bound that InUnits has cut short.
  const Int128 limit = InUnits(Decimal::Of(99, 35), 0) / steps;
  for (; dearest_step > limit; dearest_step /= 10) ++cost_unit_;
  if (cost_unit_ == unit_) {
    if (min_) least_key_ = InUnits(*min_, unit_, Rounding::kUp);
    if (max_) most_key_ = InUnits(*max_, unit_, Rounding::kDown);
    return absl::OkStatus();
  }
  kind_ = Kind::kWideSum;
  slack_ = steps + 1;
  if (min_) least_key_ = WideSum::Of(*min_, unit_, Rounding::kUp).Rank();
  if (max_) most_key_ = WideSum::Of(*max_, unit_, Rounding::kDown).Rank();
  return absl::OkStatus();
}

// One weight is a sum of one step.
absl::Status Weights::PrepareExtremes(const LabeledGraph& graph, const Inputs& inputs, bool least) {
  PATHLIFT_TRY(PrepareSums(graph, {edges_, vertices_, /*longest=*/1, inputs.most_rows}));
  kind_ = least ? Kind::kLeast : Kind::kGreatest;
  is_narrow_ = false;
  const ValueColumn columns[] = {edges_, vertices_};
  PATHLIFT_LET(auto common, CommonUnit::Of(graph, columns, inputs.most_rows));
  no_cost_ = -trend() * common.largest * inputs.most_rows;
  neutral_ = Decimal::Of(no_cost_, unit_);
  return absl::OkStatus();
}

absl::Status Weights::PrepareProducts(const LabeledGraph& graph, const Inputs& inputs, bool ranks) {
  kind_ = Kind::kProduct;
  neutral_ = Decimal::Of(1);
  if (inputs.most_rows > 1) {
    PATHLIFT_LET(auto common, CommonUnit::Of(graph, {&edges_, 1}, inputs.most_rows));
    unit_ = common.exponent;
  }
  absl::Status signs = CheckPositive(graph, edges_);
  signs.Update(CheckPositive(graph, vertices_));
  if (ranks) PATHLIFT_TRY(signs);
  if (!signs.ok() && (min_ || max_)) {
    kind_ = Kind::kSignedProduct;
    return absl::OkStatus();
  }
  if (min_ && min_->mantissa <= 0) min_.reset();
  if (min_) least_key_ = RoundedProduct::Of({&*min_, 1}).Rank();
  if (max_) most_key_ = max_->mantissa > 0 ? RoundedProduct::Of({&*max_, 1}).Rank() : -kEndless;
  slack_ = 4 * Int128{inputs.longest} + 2;
  return absl::OkStatus();
}

absl::Status Weights::PrepareCosts(const LabeledGraph& graph, const Memo& memo,
                                   Interrupt& interrupt) {
  const std::string scale = has_signs()               ? "none"
                            : kind_ == Kind::kProduct ? "log"
                                                      : absl::StrCat(cost_unit_);
  name_ = absl::StrCat(static_cast<int>(parallel_), ",", scale, ",", picks() ? trend() : 0);
  for (const auto& [own, table] :
       {std::pair(&edges_, &edge_costs_), std::pair(&vertices_, &vertex_costs_)}) {
    const ValueColumn& column = *own;
    if (!column) continue;
    const auto tabulate = [&]() -> absl::StatusOr<CostTable> {
      CostTable costs;
      costs.by_code.reserve(column.values->cells.by_code.size());
      for (const Decimal& weight : column.values->cells.by_code) {
        if (interrupt.After(50)) return Interrupt::Error();
        costs.by_code.push_back(Cost(weight));
      }
      return costs;
    };
    const auto number = column.column - graph.columns->all().data();
    PATHLIFT_LET(*table, memo.Get<CostTable>(absl::StrCat("costs/", number, "/", scale), tabulate));
    absl::StrAppend(&name_, ",", number);
  }
  return absl::OkStatus();
}

Decimal Weights::LeastOf(const ValueColumn& column) const {
  return column && column.values->cells.has_values ? column.values->extremes[0] : neutral_;
}

Int128 Weights::LeastCostOfVertex() const { return Cost(LeastOf(vertices_)); }

Int128 Weights::LeastCostOfStep() const {
  const Decimal least = LeastOf(edges_);
  if (least.mantissa < 0 && parallel_ == Parallel::kSum) return -kEndless;
  return Cost(least) + LeastCostOfVertex();
}

bool Weights::AllowsAll(Lengths vertices, Lengths edges) const {
  if (!adds() || parallel_ == Parallel::kSum) return false;
  Int128 least = 0;
  Int128 most = 0;
  for (const auto& [column, terms] : {std::pair(&vertices_, vertices), std::pair(&edges_, edges)}) {
    if (!*column || !column->values->cells.has_values) continue;
    const Int128 lightest = Cost(column->values->extremes[0]);
    const Int128 heaviest = Cost(column->values->extremes[1]);
    least += lightest * (lightest < 0 ? terms.max : terms.min);
    most += heaviest * (heaviest < 0 ? terms.min : terms.max);
  }
  return least >= least_key_ && most <= most_key_;
}

Decimal Weights::OfRows(EdgeRows rows) const {
  if (!edges_) return neutral_;
  if (rows.size() == 1) return edges_[rows.front()];
  const auto weight = [&](EdgeRow row) { return edges_[row]; };
  if (parallel_ == Parallel::kMax) return weight(std::ranges::max(rows, {}, weight));
  if (parallel_ != Parallel::kSum) return weight(std::ranges::min(rows, {}, weight));
  Int128 sum = 0;
  for (const EdgeRow row : rows) sum += InUnits(edges_[row], unit_);
  return Decimal::Of(sum, unit_);
}

Int128 Weights::Cost(const Decimal& weight) const {
  if (has_signs()) return 0;
  if (kind_ != Kind::kProduct) return InUnits(weight, cost_unit_);
  if (weight.mantissa <= 0) return 0;
  return CostOfFactor(weight.mantissa, weight.exponent);
}

Int128 Weights::CostOf(std::span<const Decimal> weights) const {
  Int128 cost = no_cost_;
  for (const Decimal& weight : weights) cost = Join(cost, Cost(weight));
  return cost;
}

std::string Weights::Text(std::span<const Decimal> weights) const {
  if (keys_are_costs()) return Decimal::Of(CostOf(weights), unit_).ToString();
  if (kind_ == Kind::kWideSum) return WideSum::Of(weights, unit_).ToString();
  return RoundedProduct::Of(weights).ToString();
}

// Only a key that equals that of a bound leaves in doubt whether the bound is met.
std::optional<Int128> Weights::Key(std::span<const Decimal> weights) const {
  if (has_signs()) {
    const bool misses = (min_ && CompareProduct(weights, *min_) < 0) ||
                        (max_ && CompareProduct(weights, *max_) > 0);
    return misses ? std::nullopt : std::optional<Int128>(0);
  }
  const Int128 key = keys_are_costs()          ? CostOf(weights)
                     : kind_ == Kind::kProduct ? RoundedProduct::Of(weights).Rank()
                                               : WideSum::Of(weights, unit_).Rank();
  if (key < least_key_ || key > most_key_) return std::nullopt;
  if (keys_are_costs()) return key;
  const auto compare = [&](const Decimal& bound, Rounding rounding) {
    if (kind_ == Kind::kProduct) return CompareProduct(weights, bound);
    return cmp(WideSum::Of(weights, unit_).units, WideSum::Of(bound, unit_, rounding).units);
  };
  if (min_ && key == least_key_ && compare(*min_, Rounding::kUp) < 0) return std::nullopt;
  if (max_ && key == most_key_ && compare(*max_, Rounding::kDown) > 0) return std::nullopt;
  return key;
}

Int128 Weights::CostAt(Int128 key, int side) const {
  if (keys_are_costs()) return key;
  if (has_signs()) return side * kEndless;
  const Int128 endless = key > 0 ? kEndless : -kEndless;
  if (kind_ == Kind::kWideSum) {
    const Int128 beyond = WideSum::Of(Decimal::Of(1, cost_unit_ + 37), unit_, Rounding::kUp).Rank();
    if (key >= beyond || key <= -beyond) return endless;
    return WideSum::AtRank(key + side, unit_).InUnitsOf(cost_unit_) + side * slack_;
  }
  constexpr Int128 kBeyondProducts = Int128{RoundedProduct::kRanksPerDecade} << 44;
  if (key >= kBeyondProducts || key <= -kBeyondProducts) return endless;
  const auto [digits, exponent] = RoundedProduct::AtRank(key);
  // Below a power of ten, the last digit stands for a tenth as much.
  const int hundredths = digits == RoundedProduct::kLeastDigits && side < 0 ? 5 : 50;
  return CostOfFactor(100 * Int128{digits} + Int128{side} * hundredths, exponent - 2) +
         side * (slack_ + std::abs(exponent) / Decimal::kMostExponent);
}

Int128 Weights::KeyAt(Int128 cost) const {
  if (keys_are_costs()) return cost;
  if (kind_ == Kind::kWideSum) {
    return WideSum::Of(Decimal::Of(cost, cost_unit_), unit_, Rounding::kDown).Rank();
  }
  const long double decades = std::ldexp(static_cast<long double>(cost), -kCostBits) / kLogOfTen;
  const long double whole = std::floor(decades);
  const long double digits = std::pow(10.0L, decades - whole) * RoundedProduct::kLeastDigits;
  return RoundedProduct{static_cast<int64_t>(digits),
                        static_cast<int64_t>(whole) + 1 - RoundedProduct::kDigits}
      .Rank();
}

}  // namespace pathlift
