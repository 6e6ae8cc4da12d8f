#ifndef PATHLIFT_WIRE_TOTALS_H_
#define PATHLIFT_WIRE_TOTALS_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string_view>

namespace pathlift::wire {

static_assert(std::endian::native == std::endian::little, "digits are stored as they lie");

// A unit of totals is ten to a power of at most this, in either direction.
inline constexpr int32_t kMostExponent = 20'000;

// Spells totals that count in units of 10^exponent: in decimal, without an exponent, and without
// zeros at the end of a fraction. With the exponent -2, -25 is "-0.25" and 150000 is "1500".
class TotalSpeller {
 public:
  explicit TotalSpeller(int32_t exponent)
      : exponent_(exponent), short_limit_(exponent <= 0 && exponent > -kDigits ? kShortLimit : 0) {}

  // The most bytes that Put touches, for a number of up to 40 digits.
  size_t room() const { return 48 + std::abs(exponent_); }

  // A total that is ready to be copied. That takes several steps which wait for each other, so a
  // loop that prepares many before it puts any is much faster.
  struct Prepared {
    uint64_t whole;  // Its digits; or if its size is 0, the units of a total that is not short.
    uint64_t fraction;
    uint32_t whole_size;
    uint32_t fraction_size;  // With its point, and so never 1.
  };

  [[gnu::always_inline]] Prepared Prepare(int64_t units) const {
    if (static_cast<uint64_t>(units) >= short_limit_) [[unlikely]] {
      return {static_cast<uint64_t>(units), 0, 0, 0};
    }
    const uint64_t digits = DigitsOf(units);
    const uint32_t whole_bits = 8 * (kDigits + exponent_);
    const uint32_t zero_bits = std::countr_zero(digits | uint64_t{1} << (whole_bits - 8)) & ~7;
    Prepared total = {digits >> zero_bits | kZeros, 0, (whole_bits - zero_bits) / 8, 0};
    if (exponent_ != 0) {
      const uint64_t fraction = digits >> whole_bits;
      const uint32_t size = (std::bit_width(fraction << 8 | 1) + 7) / 8;
      total.fraction = (fraction | kZeros) << 8 | '.';
      total.fraction_size = size - (size == 1 ? 1 : 0);
    }
    return total;
  }

  // Both return the end of the text.
  [[gnu::always_inline]] char* Put(Prepared total, char* to) const {
    if (total.whole_size == 0) [[unlikely]] {
      return PutAny(static_cast<int64_t>(total.whole), exponent_, to);
    }
    std::memcpy(to, &total.whole, sizeof(total.whole));
    std::memcpy(to + total.whole_size, &total.fraction, sizeof(total.fraction));
    return to + total.whole_size + total.fraction_size;
  }
  char* Put(int64_t units, char* to) const { return Put(Prepare(units), to); }

  // The same for a number of any size, from the digits of its magnitude.
  static char* PutDigits(bool negative, std::string_view digits, int32_t exponent, char* to);

 private:
  // Totals of up to so many digits are spelled in one word, without a branch.
  static constexpr int kDigits = 8;
  static constexpr uint64_t kShortLimit = 100'000'000;
  static constexpr uint64_t kZeros = 0x30303030'30303030;  // As text.

  // By number below 10,000: its four digits as bytes from 0 to 9, with the first in the lowest.
  static const std::array<uint32_t, 10'000> kFourDigits;

  static uint64_t DigitsOf(uint32_t number) {
    return kFourDigits[number / 10'000] | uint64_t{kFourDigits[number % 10'000]} << 32;
  }
  static char* PutAny(int64_t units, int32_t exponent, char* to);

  int32_t exponent_;
  uint64_t short_limit_;
};

}  // namespace pathlift::wire

#endif  // PATHLIFT_WIRE_TOTALS_H_
