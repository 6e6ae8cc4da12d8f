#ifndef PATHLIFT_SERVER_BASE_BIG_H_
#define PATHLIFT_SERVER_BASE_BIG_H_

// Integers of any size, for counts.

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>

#include "server/base/random.h"

namespace pathlift {

// No search lives to count past this in steps of 64 bits.
__extension__ using Wide = unsigned __int128;

inline mpz_class ToBig(const mpz_class& value) { return value; }
inline mpz_class ToBig(uint64_t value) { return value; }
inline mpz_class ToBig(Wide value) {
  return (ToBig(static_cast<uint64_t>(value >> 64)) << 64) + ToBig(static_cast<uint64_t>(value));
}

// These two are exactly uniform in [0, bound), and require bound > 0.
inline Wide WideBelow(Wide bound, Random& random) {
  const auto high = static_cast<uint64_t>(bound >> 64);
  if (high == 0) return random.Below(static_cast<uint64_t>(bound));
  while (true) {
    const Wide upper = random.Below(high + 1);
    if (const Wide value = upper << 64 | random.Next(); value < bound) return value;
  }
}

inline mpz_class RandomBelow(const mpz_class& bound, Random& random) {
  if (bound.fits_ulong_p()) return random.Below(bound.get_ui());
  const size_t bits = mpz_sizeinbase(bound.get_mpz_t(), 2);
  while (true) {
    mpz_class value;
    for (size_t drawn = 0; drawn < bits; drawn += 64) value = (value << 64) + random.Next();
    value >>= (64 - bits % 64) % 64;
    if (value < bound) return value;
  }
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_BIG_H_
