#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_PRODUCT_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_PRODUCT_H_

// Products of decimals. They are compared with a bound exactly, and otherwise rounded to 15 digits,
// to the same result on every machine and in every order of the factors.

#include <cstdint>
#include <span>
#include <string>

#include "server/graph/decimal.h"

namespace pathlift {

// digits * 10^exponent, where `digits` is 0 or has exactly kDigits digits.
struct RoundedProduct {
  static constexpr int kDigits = 15;
  static constexpr int kMostChars = 48;
  static constexpr int64_t kLeastDigits = 100'000'000'000'000;
  static constexpr int64_t kRanksPerDecade = 9 * kLeastDigits;

  // A half is rounded away from zero.
  static RoundedProduct Of(std::span<const Decimal> factors);
  static RoundedProduct AtRank(Int128 rank);

  // Its place among all positive ones, so that neighbours differ by 1. Requires a positive one.
  Int128 Rank() const { return Int128{exponent} * kRanksPerDecade + (digits - kLeastDigits); }
  // As printf's %.15g: with an exponent if it is very small or large.
  std::string ToString() const;
  // The same, into room for kMostChars. Returns the end.
  char* Put(char* to) const;

  int64_t digits = 0;
  int64_t exponent = 0;
};

// Below 0, 0 or above 0 as the exact product is below, at or above `bound`.
int CompareProduct(std::span<const Decimal> factors, const Decimal& bound);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_PRODUCT_H_
