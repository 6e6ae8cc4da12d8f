#include "server/engine/estimate/estimate.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"

namespace pathlift {
namespace {

// Standard errors on each side. A normal mean would need 1.96; the rest is a margin for skew.
constexpr double kErrors = 2.3;

mpz_class RoundedTo(const mpq_class& number, Rounding rounding) {
  const mpz_class& unit = number.get_den();
  if (rounding == Rounding::kDown) return number.get_num() / unit;
  if (rounding == Rounding::kUp) return (number.get_num() + unit - 1) / unit;
  return (2 * number.get_num() + unit) / (2 * unit);
}

CountEstimate::Interval IntervalOf(const mpq_class& unit, double low, double high) {
  return {RoundedTo(unit * low, Rounding::kDown), RoundedTo(unit * high, Rounding::kUp)};
}

}  // namespace

CountEstimate EstimateFromHits(uint64_t hits, uint64_t trials, const mpq_class& space) {
  // Wilson's interval, for half a hit less and half a hit more.
  const auto bound = [n = static_cast<double>(trials)](double x, double errors) {
    const double spread = std::sqrt(x * (n - x) / n + errors * errors / 4);
    return (x + errors * errors / 2 + errors * spread) / (n + errors * errors);
  };
  const auto x = static_cast<double>(hits);
  return {RoundedTo(space * hits / trials, Rounding::kNearest),
          IntervalOf(space, hits == 0 ? 0 : bound(x - 0.5, -kErrors),
                     hits == trials ? 1 : bound(x + 0.5, kErrors)),
          absl::StrCat(hits, " of ", trials, " uniform random walks were hits")};
}

void TrialSums::Add(Magnitude value) {
  ++trials_;
  if (value.zero()) return;
  const Magnitude square = value * value;
  sum_ += value;
  squares_ += square;
  if (largest_square_ / square < 1) largest_square_ = square;
}

CountEstimate TrialSums::Estimate() const {
  // Where a few trials make most of the sum or of its spread, larger ones are likely still unseen.
  constexpr double kLeastEffective = 100;
  constexpr double kLargestShare = 0.2;
  const std::string trials = absl::StrCat(trials_, " random descents of the search");
  if (sum_.zero()) return {0, std::nullopt, "none of " + trials + " met a solution"};
  const mpq_class mean = sum_.Exactly() / trials_;
  const mpz_class value = RoundedTo(mean, Rounding::kNearest);
  const double effective = sum_ * sum_ / squares_;  // So many equal trials would do as well.
  if (effective < kLeastEffective || largest_square_ / squares_ > kLargestShare) {
    return {value, std::nullopt, "a few of " + trials + " outweigh the rest"};
  }
  // Trials that are all alike still leave room for a few in so many that differ.
  const auto n = static_cast<double>(trials_);
  const double error = std::sqrt(std::max(1 / effective - 1 / n, 0.0));
  const double margin = kErrors * error + 3 / n;
  return {value, IntervalOf(mean, 1 / (1 + margin), 1 / (1 - margin)),
          absl::StrCat("it rests on the spread of ", trials, ", worth ",
                       static_cast<uint64_t>(effective), " equal ones")};
}

std::string SpellRounded(const mpz_class& number, Rounding rounding) {
  constexpr size_t kDigits = 6;
  std::string digits = number.get_str();
  if (digits.size() <= kDigits) return digits;
  const size_t dropped = digits.size() - kDigits;
  mpz_class unit;
  mpz_ui_pow_ui(unit.get_mpz_t(), 10, dropped);
  digits = RoundedTo(mpq_class(number, unit), rounding).get_str();
  return absl::StrCat(digits.substr(0, 1), ".", digits.substr(1, kDigits - 1), "e+",
                      dropped + digits.size() - 1);
}

}  // namespace pathlift
