#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_BIG_DECIMAL_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_BIG_DECIMAL_H_

// For the exact totals that do not fit into a Decimal.

#include <gmpxx.h>

#include <cstdint>

#include "server/base/big.h"
#include "server/graph/decimal.h"

namespace pathlift {

inline mpz_class BigOf(Int128 number) {
  return number < 0 ? mpz_class(-ToBig(static_cast<Wide>(-number)))
                    : ToBig(static_cast<Wide>(number));
}

// Requires that it fits.
inline Int128 Int128Of(const mpz_class& number) {
  const mpz_class magnitude = abs(number);
  return sgn(number) * (Int128{mpz_class(magnitude >> 64).get_ui()} << 64 | magnitude.get_ui());
}

inline mpz_class BigPowerOfTen(uint64_t exponent) {
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, exponent);
  return power;
}

// Without the sign, and none for zero.
inline int64_t DigitsIn(const mpz_class& number) {
  const auto most = static_cast<int64_t>(mpz_sizeinbase(number.get_mpz_t(), 10));
  return abs(number) < BigPowerOfTen(most - 1) ? most - 1 : most;
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_BIG_DECIMAL_H_
