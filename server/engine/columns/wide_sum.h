#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_WIDE_SUM_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_WIDE_SUM_H_

// An exact sum that may not fit into 128 bits. Doubles from 1e-9 to 1e9 have 35 digits in their
// common unit, so a thousand of them can make one.

#include <gmpxx.h>

#include <span>
#include <string>

#include "server/graph/decimal.h"

namespace pathlift {

// units * 10^unit.
struct WideSum {
  static WideSum Of(std::span<const Decimal> terms, int unit);
  static WideSum Of(const Decimal& value, int unit, Rounding rounding);
  // The sum with this rank that is nearest to zero.
  static WideSum AtRank(Int128 rank, int unit);

  // It rises with the sum. Up to 36 digits it is `units`; beyond, sums that agree in their first 36
  // digits share one. From 46 digits on, it is 10^37 with the sum's sign.
  Int128 Rank() const;
  // In a coarser unit, rounded towards zero. Requires that it fits.
  Int128 InUnitsOf(int coarser) const;
  // As Decimal::ToString.
  std::string ToString() const;

  mpz_class units;
  int unit = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_WIDE_SUM_H_
