#ifndef PATHLIFT_SERVER_GRAPH_DECIMAL_H_
#define PATHLIFT_SERVER_GRAPH_DECIMAL_H_

// Numbers exactly as they were typed, so that 0.1 and 0.2 make 0.3. To add them, pick one power of
// ten as the unit and count each in it:
//
//   0.25  7  1.5e1        in units of 10^-2:  25  700  1500

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace pathlift {

__extension__ using Int128 = __int128;

// mantissa * 10^exponent. The mantissa ends in no zero, so equal numbers have equal fields.
struct Decimal {
  static constexpr int kMostDigits = 36;
  static constexpr int kMostExponent = 9999;

  // Drops the zeros at the end. Requires at most 38 digits.
  static Decimal Of(Int128 mantissa, int exponent = 0);

  // The nearest double, which is infinite or 0 beyond the range of doubles.
  double ToDouble() const;
  // Without an exponent or trailing zeros: "-0.25", "1500".
  std::string ToString() const;

  bool operator==(const Decimal&) const = default;
  std::strong_ordering operator<=>(const Decimal& other) const;

  Int128 mantissa = 0;
  int exponent = 0;  // 0 if the mantissa is.
};

// Reads such as "7", "-0.25", "+.5" and "1E-3", between any spaces, and "1,5" if `decimal_comma`.
// Digits after the 36th are rounded off. Nothing for any other text, "inf" and "nan" included.
std::optional<Decimal> ParseDecimal(std::string_view text, bool decimal_comma = false);

enum class Rounding : uint8_t { kNearest, kDown, kUp };  // A half goes away from zero.

// value / 10^exponent. A result of more than 37 digits becomes 10^37, with its sign.
Int128 InUnits(Decimal value, int exponent, Rounding rounding = Rounding::kNearest);

// Without the spaces around it, no-break spaces included.
std::string_view TrimCell(std::string_view text);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_DECIMAL_H_
