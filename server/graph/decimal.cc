#include "server/graph/decimal.h"

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

namespace pathlift {
namespace {

constexpr int kWidestUnits = 37;
constexpr auto kPowersOfTen = [] {
  std::array<Int128, 39> powers = {1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

Int128 Magnitude(Int128 number) { return number < 0 ? -number : number; }
int SignOf(Int128 number) { return number < 0 ? -1 : number > 0 ? 1 : 0; }

int DigitCount(Int128 number) {
  return std::upper_bound(kPowersOfTen.begin(), kPowersOfTen.end(), Magnitude(number)) -
         kPowersOfTen.begin();
}

// The value lies below ten to this power.
int TopExponent(Decimal value) { return DigitCount(value.mantissa) + value.exponent; }

std::string DigitsOf(Int128 magnitude) {
  std::string digits;
  for (; magnitude > UINT64_MAX; magnitude /= 10) {
    digits.push_back(static_cast<char>('0' + magnitude % 10));
  }
  std::ranges::reverse(digits);
  return absl::StrCat(static_cast<uint64_t>(magnitude), digits);
}

bool TakePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// Whether it is a minus, which may be the one of typesetters.
bool TakeSign(std::string_view& text) {
  return !TakePrefix(text, "+") && (TakePrefix(text, "-") || TakePrefix(text, "\u2212"));
}

// What follows the digits: nothing, or such as "e-3".
std::optional<int64_t> ParseExponent(std::string_view text) {
  if (text.empty()) return 0;
  if (!TakePrefix(text, "e") && !TakePrefix(text, "E")) return std::nullopt;
  const bool negative = TakeSign(text);
  if (text.empty()) return std::nullopt;
  int64_t exponent = 0;
  for (const char c : text) {
    if (!absl::ascii_isdigit(c)) return std::nullopt;
    exponent = std::min<int64_t>(10 * exponent + (c - '0'), INT_MAX);
  }
  return negative ? -exponent : exponent;
}

}  // namespace

Decimal Decimal::Of(Int128 mantissa, int exponent) {
  if (mantissa == 0) return {};
  for (; mantissa % 2 == 0 && mantissa % 10 == 0; mantissa /= 10) ++exponent;
  return {mantissa, exponent};
}

double Decimal::ToDouble() const {
  double value = 0;
  const bool parsed =
      absl::SimpleAtod(absl::StrCat(DigitsOf(Magnitude(mantissa)), "e", exponent), &value);
  return parsed ? SignOf(mantissa) * value : 0;
}

std::string Decimal::ToString() const {
  const std::string digits = DigitsOf(Magnitude(mantissa));
  const char* const sign = mantissa < 0 ? "-" : "";
  if (exponent >= 0) return absl::StrCat(sign, digits, std::string(exponent, '0'));
  const int whole = static_cast<int>(digits.size()) + exponent;
  if (whole <= 0) return absl::StrCat(sign, "0.", std::string(-whole, '0'), digits);
  return absl::StrCat(sign, digits.substr(0, whole), ".", digits.substr(whole));
}

std::strong_ordering Decimal::operator<=>(const Decimal& other) const {
  if (exponent == other.exponent) return mantissa <=> other.mantissa;
  const int sign = SignOf(mantissa);
  if (sign != SignOf(other.mantissa)) return sign <=> SignOf(other.mantissa);
  const int top = TopExponent(*this);
  if (top != TopExponent(other)) return sign * top <=> sign * TopExponent(other);
  const int unit = std::min(exponent, other.exponent);
  return mantissa * kPowersOfTen[exponent - unit] <=>
         other.mantissa * kPowersOfTen[other.exponent - unit];
}

std::optional<Decimal> ParseDecimal(std::string_view text, bool decimal_comma) {
  text = TrimCell(text);
  const bool negative = TakeSign(text);
  Int128 mantissa = 0;
  int64_t exponent = 0;
  bool has_digit = false;
  bool in_fraction = false;
  char first_dropped = 0;
  for (; !text.empty(); text.remove_prefix(1)) {
    const char c = text[0];
    if (!in_fraction && (c == '.' || (decimal_comma && c == ','))) {
      in_fraction = true;
      continue;
    }
    if (!absl::ascii_isdigit(c)) break;
    has_digit = true;
    if (in_fraction) --exponent;
    if (mantissa < kPowersOfTen[Decimal::kMostDigits - 1]) {
      mantissa = 10 * mantissa + (c - '0');
    } else {
      ++exponent;
      if (first_dropped == 0) first_dropped = c;
    }
  }
  const std::optional<int64_t> stated = ParseExponent(text);
  if (!has_digit || !stated) return std::nullopt;
  if (mantissa == 0) return Decimal();
  exponent += *stated;
  if (std::abs(exponent) > Decimal::kMostExponent) return std::nullopt;
  if (first_dropped >= '5') ++mantissa;
  return Decimal::Of(negative ? -mantissa : mantissa, static_cast<int>(exponent));
}

Int128 InUnits(Decimal value, int exponent, Rounding rounding) {
  const int sign = SignOf(value.mantissa);
  const int shift = value.exponent - exponent;
  if (sign == 0) return 0;
  if (TopExponent(value) - exponent > kWidestUnits) return sign * kPowersOfTen[kWidestUnits];
  if (shift >= 0) return value.mantissa * kPowersOfTen[shift];
  const bool tiny = -shift >= std::ssize(kPowersOfTen);
  const Int128 unit = kPowersOfTen[tiny ? 0 : -shift];
  const Int128 whole = tiny ? 0 : value.mantissa / unit;
  const Int128 rest = Magnitude(value.mantissa - whole * unit);
  const bool away = rounding == Rounding::kNearest
                        ? !tiny && rest >= unit / 2
                        : rest != 0 && (rounding == Rounding::kUp) == (sign > 0);
  return away ? whole + sign : whole;
}

std::string_view TrimCell(std::string_view text) {
  for (size_t size = 0; size != text.size();) {
    size = text.size();
    for (const std::string_view space : {" ", "\t", "\r", "\n", "\u00A0"}) {
      TakePrefix(text, space);
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

}  // namespace pathlift
