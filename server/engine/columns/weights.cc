#include "server/engine/columns/weights.h"

#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/big.h"
#include "server/base/status_macros.h"

namespace pathlift {
namespace {

constexpr int kProductDigits = 15;
constexpr int64_t kLeastMantissa = 100'000'000'000'000;
constexpr int64_t kKeysPerDecade = 9 * kLeastMantissa;
constexpr long double kCostOfE = 0x1p64L;  // The cost of a factor e.
constexpr long double kLogOfTen = 2.302585092994045684017991454684364208L;

long double Logarithm(long double mantissa, int64_t exponent) {
  constexpr int64_t kMostExactExponent = 4000;
  if (std::abs(exponent) > kMostExactExponent) return std::log(mantissa) + kLogOfTen * exponent;
  const long double power = std::pow(10.0L, static_cast<long double>(std::abs(exponent)));
  return std::log(exponent < 0 ? mantissa / power : mantissa * power);
}

mpz_class PowerOfTen(uint64_t exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, exponent);
  return power;
}

// An exact product, as in Decimal but of any size.
struct Product {
  explicit Product(std::span<const Decimal> factors) {
    for (const Decimal& factor : factors) {
      mantissa *=
          ToBig(static_cast<Wide>(factor.mantissa < 0 ? -factor.mantissa : factor.mantissa));
      negative ^= factor.mantissa < 0;
      exponent += factor.exponent;
    }
  }

  // Both are positive.
  int CompareWith(const Decimal& bound) const {
    const Product other({&bound, 1});
    const int64_t shift = exponent - other.exponent;
    return shift >= 0 ? cmp(mantissa * PowerOfTen(shift), other.mantissa)
                      : cmp(mantissa, other.mantissa * PowerOfTen(-shift));
  }

  // A mantissa of just kProductDigits digits, and its exponent. Requires that it is not zero.
  std::pair<int64_t, int64_t> Rounded() const {
    auto shift = static_cast<int64_t>(mpz_sizeinbase(mantissa.get_mpz_t(), 10)) - kProductDigits;
    if (mantissa < PowerOfTen(shift + kProductDigits - 1))
      --shift;  // GMP may count a digit too many.
    const mpz_class power = PowerOfTen(std::abs(shift));
    const int64_t digits =
        mpz_class(shift < 0 ? mpz_class(mantissa * power) : (mantissa + power / 2) / power)
            .get_si();
    if (digits == 10 * kLeastMantissa) return {kLeastMantissa, exponent + shift + 1};
    return {digits, exponent + shift};
  }

  Int128 Key() const {
    const auto [digits, power] = Rounded();
    return Int128{power} * kKeysPerDecade + (digits - kLeastMantissa);
  }

  mpz_class mantissa = 1;
  int64_t exponent = 0;
  bool negative = false;
};

absl::StatusOr<std::optional<Decimal>> ParseBound(const char* option, const std::string& text) {
  if (text.empty()) return std::nullopt;
  if (const std::optional<Decimal> bound = ParseDecimal(text)) return bound;
  return absl::InvalidArgumentError(
      absl::StrCat(option, " ", QuotedCell(text), " is not a number"));
}

absl::Status CheckPositive(const LabeledGraph& graph, const ValueColumn& weights) {
  const bool all_are = !weights || weights.values->extremes[0].mantissa > 0;
  for (size_t i = 0; !all_are && i < weights.column->codes.size(); ++i) {
    if (weights[i].mantissa > 0) continue;
    return CellError(graph, *weights.column, i,
                     "is not positive, as a product needs for bounds and order");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Weights> Weights::Make(const LabeledGraph& graph, const Rules& rules,
                                      ValueColumn of_edges, ValueColumn of_vertices,
                                      uint32_t longest) {
  PATHLIFT_LET(auto min, ParseBound("--min-weight", rules.min_weight));
  PATHLIFT_LET(auto max, ParseBound("--max-weight", rules.max_weight));
  if (min && max && *min > *max)
    return absl::InvalidArgumentError("--min-weight is above --max-weight");
  Weights weights;
  weights.product_ = rules.combine == Combine::kProduct;
  weights.parallel_ = rules.parallel;
  weights.min_ = min;
  weights.max_ = max;
  std::vector<Decimal> extremes;
  for (const ValueColumn* column : {&of_edges, &of_vertices}) {
    if (*column) std::ranges::copy(column->values->extremes, std::back_inserter(extremes));
    if (weights.product_ && (min || max || rules.RanksByWeight()))
      PATHLIFT_TRY(CheckPositive(graph, *column));
  }
  weights.unit_ = CommonExponent(extremes, kMostUnitDigits);
  weights.edges_ = std::move(of_edges);
  weights.vertices_ = std::move(of_vertices);
  if (!weights.product_) {
    if (min) weights.least_key_ = InUnits(*min, weights.unit_, Rounding::kUp);
    if (max) weights.most_key_ = InUnits(*max, weights.unit_, Rounding::kDown);
    return weights;
  }
  if (min && min->mantissa > 0) weights.least_key_ = Product({&*min, 1}).Key();
  if (max) weights.most_key_ = max->mantissa > 0 ? Product({&*max, 1}).Key() : -kEndless;
  // A sum of parallel rows is up to 2^31 times the greatest weight.
  Int128 dearest = (rules.parallel == Parallel::kSum ? 22 : 1) * static_cast<Int128>(kCostOfE);
  for (const Decimal& weight : extremes) {
    const Int128 cost = weight.mantissa > 0 ? weights.Cost(weight) : 0;
    dearest += cost < 0 ? -cost : cost;
  }
  weights.slack_ = (dearest >> 60) * (2 * Int128{longest} + 1);
  return weights;
}

Int128 Weights::LeastCostOfVertex() const {
  return Cost(vertices_ ? vertices_.values->extremes[0] : neutral());
}

Int128 Weights::LeastCostOfStep() const {
  const Decimal least = edges_ ? edges_.values->extremes[0] : neutral();
  if (least.mantissa < 0 && parallel_ == Parallel::kSum) return -kEndless;
  return Cost(least) + LeastCostOfVertex();
}

Decimal Weights::OfRows(EdgeRows rows) const {
  if (!edges_) return neutral();
  if (rows.size() == 1) return edges_[rows.front()];
  const auto weight = [&](EdgeRow row) { return edges_[row]; };
  if (parallel_ == Parallel::kMax) return weight(std::ranges::max(rows, {}, weight));
  if (parallel_ != Parallel::kSum) return weight(std::ranges::min(rows, {}, weight));
  Int128 sum = 0;
  for (const EdgeRow row : rows) sum += InUnits(edges_[row], unit_);
  return Decimal::Of(sum, unit_);
}

Int128 Weights::Cost(const Decimal& weight) const {
  if (!product_) return InUnits(weight, unit_);
  return static_cast<Int128>(kCostOfE *
                             Logarithm(static_cast<long double>(weight.mantissa), weight.exponent));
}

std::string Weights::Text(std::span<const Decimal> weights) const {
  if (!product_) {
    Int128 sum = 0;
    for (const Decimal& weight : weights) sum += Cost(weight);
    return Decimal::Of(sum, unit_).ToString();
  }
  const Product product(weights);
  if (product.mantissa == 0) return "0";
  const auto [digits, exponent] = product.Rounded();
  // As printf's %.15g: with an exponent if it is very small or large.
  const int64_t leading = exponent + kProductDigits - 1;
  const bool plain = leading >= -4 && leading < kProductDigits;
  const std::string text = Decimal::Of(product.negative ? -digits : digits,
                                       static_cast<int>(plain ? exponent : 1 - kProductDigits))
                               .ToString();
  if (plain) return text;
  return absl::StrCat(text, leading < 0 ? "e-" : "e+",
                      absl::Dec(std::abs(leading), absl::kZeroPad2));
}

std::optional<Int128> Weights::Key(std::span<const Decimal> weights) const {
  if (!product_) {
    Int128 sum = 0;
    for (const Decimal& weight : weights) sum += Cost(weight);
    return sum >= least_key_ && sum <= most_key_ ? std::optional(sum) : std::nullopt;
  }
  const Product product(weights);
  if (min_ && min_->mantissa > 0 && product.CompareWith(*min_) < 0) return std::nullopt;
  if (max_ && (max_->mantissa <= 0 || product.CompareWith(*max_) > 0)) return std::nullopt;
  return product.Key();
}

Int128 Weights::CostAt(Int128 key, int side) const {
  constexpr Int128 kBeyondProducts = Int128{kKeysPerDecade} << 48;
  if (!product_) return key;
  if (key >= kBeyondProducts || key <= -kBeyondProducts) return key > 0 ? kEndless : -kEndless;
  const Int128 rank = (key % kKeysPerDecade + kKeysPerDecade) % kKeysPerDecade;
  // Below a power of ten, the last digit stands for a tenth as much.
  const long double half = rank == 0 && side < 0 ? 0.05L : 0.5L;
  const long double edge = static_cast<long double>(kLeastMantissa + rank) + side * half;
  const auto cost = static_cast<Int128>(
      kCostOfE * Logarithm(edge, static_cast<int64_t>((key - rank) / kKeysPerDecade)));
  return cost + side * (slack_ + ((cost < 0 ? -cost : cost) >> 60));
}

Int128 Weights::KeyAt(Int128 cost) const {
  if (!product_) return cost;
  const long double decades = static_cast<long double>(cost) / kCostOfE / kLogOfTen;
  const long double whole = std::floor(decades);
  const auto digits = static_cast<Int128>(std::pow(10.0L, decades - whole) * kLeastMantissa);
  return (static_cast<Int128>(whole) + 1 - kProductDigits) * kKeysPerDecade + digits -
         kLeastMantissa;
}

}  // namespace pathlift
