#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_LOGARITHM_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_LOGARITHM_H_

// Logarithms that can rank products by themselves. A product is printed to 15 digits, and these
// have 26. They come from integer arithmetic, so ties fall alike on every machine.

#include "server/graph/decimal.h"

namespace pathlift {

inline constexpr int kMostLogarithmBits = 88;

// The natural logarithm of a positive number, in units of 2^-bits, and off by less than one unit.
// That of 1 is 0. Requires a mantissa of at most 37 digits.
Int128 Logarithm(const Decimal& number, int bits);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_LOGARITHM_H_
