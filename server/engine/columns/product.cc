#include "server/engine/columns/product.h"

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "pathlift/wire/totals.h"
#include "server/engine/columns/big_decimal.h"

namespace pathlift {
namespace {

// These two round a positive product of mantissas. Its digits may come out as 10^kDigits.
RoundedProduct RoundExactly(const mpz_class& product) {
  const int64_t shift = DigitsIn(product) - RoundedProduct::kDigits;
  const mpz_class power = BigPowerOfTen(std::abs(shift));
  const mpz_class digits = shift < 0 ? mpz_class(product * power) : (product + power / 2) / power;
  return {digits.get_si(), shift};
}

// In floating point. Nothing if the product is too large, or too near a tie for its error.
std::optional<RoundedProduct> RoundQuickly(std::span<const Decimal> factors) {
  constexpr size_t kMostFactors = 100;
  static const std::vector<long double> kPowers = [] {
    std::vector<long double> powers(std::numeric_limits<long double>::max_exponent10);
    for (size_t i = 0; i < powers.size(); ++i) powers[i] = std::pow(10.0L, i);
    return powers;
  }();
  if (factors.size() > kMostFactors) return std::nullopt;
  long double product = 1;
  for (const Decimal& factor : factors) {
    const auto small = static_cast<int64_t>(factor.mantissa);
    product *= std::abs(small == factor.mantissa ? static_cast<long double>(small)
                                                 : static_cast<long double>(factor.mantissa));
  }
  if (product >= kPowers.back()) return std::nullopt;
  int64_t places = std::ilogb(product) * int64_t{30'102} / 100'000;  // Not too many.
  while (kPowers[places] <= product) ++places;
  const int64_t shift = places - RoundedProduct::kDigits;
  const long double scaled = shift < 0 ? product * kPowers[-shift] : product / kPowers[shift];
  const long double error = scaled * std::numeric_limits<long double>::epsilon() *
                            static_cast<long double>(factors.size() + 4);
  const auto whole = static_cast<int64_t>(scaled);
  const long double past_tie = scaled - static_cast<long double>(whole) - 0.5L;
  if (std::abs(past_tie) <= error || error > 0.02L) return std::nullopt;
  return RoundedProduct{whole + (past_tie > 0 ? 1 : 0), shift};
}

// Nothing if it would have to be rounded.
std::optional<RoundedProduct> AsItIs(std::span<const Decimal> factors) {
  constexpr int64_t kTooLong = 10 * RoundedProduct::kLeastDigits;
  RoundedProduct product = {1, 0};
  for (const Decimal& factor : factors) {
    if (__builtin_mul_overflow(product.digits, factor.mantissa, &product.digits) ||
        product.digits >= kTooLong || product.digits <= -kTooLong)
      return std::nullopt;
  }
  product.digits = std::abs(product.digits);
  for (; product.digits < kTooLong / 10'000; product.exponent -= 4) product.digits *= 10'000;
  for (; product.digits < kTooLong / 10; --product.exponent) product.digits *= 10;
  return product;
}

mpz_class ProductOfMantissas(std::span<const Decimal> factors) {
  mpz_class product = 1;
  for (const Decimal& factor : factors) {
    if (factor.mantissa != 1) product *= BigOf(factor.mantissa);
  }
  return product;
}

int64_t SumOfExponents(std::span<const Decimal> factors) {
  int64_t sum = 0;
  for (const Decimal& factor : factors) sum += factor.exponent;
  return sum;
}

}  // namespace

RoundedProduct RoundedProduct::Of(std::span<const Decimal> factors) {
  bool negative = false;
  for (const Decimal& factor : factors) {
    if (factor.mantissa == 0) return {};
    negative ^= factor.mantissa < 0;
  }
  std::optional<RoundedProduct> quick = AsItIs(factors);
  if (!quick) quick = RoundQuickly(factors);
  RoundedProduct product = quick ? *quick : RoundExactly(abs(ProductOfMantissas(factors)));
  if (product.digits == 10 * kLeastDigits) product = {kLeastDigits, product.exponent + 1};
  return {negative ? -product.digits : product.digits, product.exponent + SumOfExponents(factors)};
}

RoundedProduct RoundedProduct::AtRank(Int128 rank) {
  const Int128 in_decade = (rank % kRanksPerDecade + kRanksPerDecade) % kRanksPerDecade;
  return {kLeastDigits + static_cast<int64_t>(in_decade),
          static_cast<int64_t>((rank - in_decade) / kRanksPerDecade)};
}

char* RoundedProduct::Put(char* to) const {
  const int64_t leading = exponent + kDigits - 1;
  const bool is_plain = digits == 0 || (leading >= -4 && leading < kDigits);
  std::array<char, kDigits> all;
  const char* const end = std::to_chars(all.begin(), all.end(), std::abs(digits)).ptr;
  to = wire::TotalSpeller::PutDigits(digits < 0, {all.data(), end},
                                     is_plain ? static_cast<int>(exponent) : 1 - kDigits, to);
  if (is_plain) return to;
  *to++ = 'e';
  *to++ = leading < 0 ? '-' : '+';
  if (std::abs(leading) < 10) *to++ = '0';
  return std::to_chars(to, to + std::numeric_limits<int64_t>::digits10 + 1, std::abs(leading)).ptr;
}

std::string RoundedProduct::ToString() const {
  std::array<char, kMostChars> text;
  return {text.data(), Put(text.data())};
}

int CompareProduct(std::span<const Decimal> factors, const Decimal& bound) {
  const int64_t shift = SumOfExponents(factors) - bound.exponent;
  const mpz_class product = ProductOfMantissas(factors);
  return shift >= 0 ? cmp(product * BigPowerOfTen(shift), BigOf(bound.mantissa))
                    : cmp(product, BigOf(bound.mantissa) * BigPowerOfTen(-shift));
}

}  // namespace pathlift
