#include "server/engine/columns/logarithm.h"

#include <array>
#include <bit>
#include <cstdint>

namespace pathlift {
namespace {

constexpr int kWorkingBits = 124;  // After the point, for numbers up to 4.
constexpr int kResultBits = 108;   // The same for numbers up to 2^15.
constexpr int kFactors = 48;

// ln(1 + 2^-k) if `sign` is 1, and ln(1 - 2^-k) if it is -1, by the series.
constexpr Int128 LogarithmNearOne(int sign, int k) {
  Int128 sum = 0;
  for (int i = 1, term_sign = sign; i * k <= kWorkingBits; ++i, term_sign *= -sign) {
    sum += term_sign * ((Int128{1} << (kWorkingBits - i * k)) / i);
  }
  return sum >> (kWorkingBits - kResultBits);
}

constexpr Int128 kLogarithmOfTwo = -LogarithmNearOne(-1, 1);
constexpr Int128 kLogarithmOfTen = 3 * kLogarithmOfTwo + LogarithmNearOne(1, 2);
constexpr auto kLogarithmsOfFactors = [] {
  std::array<Int128, kFactors + 1> logarithms = {};
  for (int k = 1; k <= kFactors; ++k) logarithms[k] = LogarithmNearOne(1, k);
  return logarithms;
}();

}  // namespace

// Scales the mantissa to between 1 and 2, and multiplies that by factors 1 + 2^-k until it is all
// but 2.
Int128 Logarithm(const Decimal& number, int bits) {
  constexpr Int128 kTwo = Int128{2} << kWorkingBits;
  const auto high = static_cast<uint64_t>(number.mantissa >> 64);
  const auto width =
      static_cast<int>(high != 0 ? 64 + std::bit_width(high)
                                 : std::bit_width(static_cast<uint64_t>(number.mantissa)));
  Int128 scaled = number.mantissa << (kWorkingBits + 1 - width);
  Int128 sum = width * kLogarithmOfTwo + number.exponent * kLogarithmOfTen;
  for (int k = 1; k <= kFactors; ++k) {
    for (; scaled + (scaled >> k) <= kTwo; scaled += scaled >> k) sum -= kLogarithmsOfFactors[k];
  }
  sum -= (kTwo - scaled) >> (kWorkingBits + 1 - kResultBits);
  return ((sum >> (kResultBits - bits - 1)) + 1) >> 1;
}

}  // namespace pathlift
