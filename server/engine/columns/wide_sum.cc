#include "server/engine/columns/wide_sum.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/engine/columns/big_decimal.h"

namespace pathlift {
namespace {

constexpr int kMostDroppedDigits = 9;

// How many numbers have exactly 36 digits.
Int128 RanksPerDroppedDigit() { return InUnits(Decimal::Of(9, Decimal::kMostDigits - 1), 0); }

}  // namespace

WideSum WideSum::Of(std::span<const Decimal> terms, int unit) {
  WideSum sum = {0, unit};
  for (const Decimal& term : terms) sum.units += BigOf(InUnits(term, unit));
  return sum;
}

WideSum WideSum::Of(const Decimal& value, int unit, Rounding rounding) {
  if (value.exponent < unit) return {BigOf(InUnits(value, unit, rounding)), unit};
  return {BigOf(value.mantissa) * BigPowerOfTen(value.exponent - unit), unit};
}

WideSum WideSum::AtRank(Int128 rank, int unit) {
  const Int128 step = RanksPerDroppedDigit();
  const Int128 magnitude = rank < 0 ? -rank : rank;
  const Int128 dropped = std::max<Int128>(magnitude - step / 9, 0) / step;
  const mpz_class units = BigOf(magnitude - dropped * step) * BigPowerOfTen(dropped);
  return {rank < 0 ? mpz_class(-units) : units, unit};
}

Int128 WideSum::Rank() const {
  const int64_t dropped = std::max<int64_t>(DigitsIn(units) - Decimal::kMostDigits, 0);
  if (dropped > kMostDroppedDigits) return InUnits(Decimal::Of(sgn(units), 37), 0);
  return Int128Of(units / BigPowerOfTen(dropped)) + sgn(units) * dropped * RanksPerDroppedDigit();
}

Int128 WideSum::InUnitsOf(int coarser) const {
  return Int128Of(units / BigPowerOfTen(coarser - unit));
}

std::string WideSum::ToString() const {
  if (units == 0) return "0";
  std::string digits = mpz_class(abs(units)).get_str();
  if (unit >= 0) {
    digits.append(unit, '0');
  } else {
    digits.insert(0, std::max<int64_t>(1 - unit - std::ssize(digits), 0), '0');
    digits.insert(digits.size() + unit, 1, '.');
    digits.erase(digits.find_last_not_of('0') + 1);
    if (digits.back() == '.') digits.pop_back();
  }
  return absl::StrCat(units < 0 ? "-" : "", digits);
}

}  // namespace pathlift
