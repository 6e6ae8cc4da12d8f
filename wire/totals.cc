#include "pathlift/wire/totals.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace pathlift::wire {

constinit const std::array<uint32_t, 10'000> TotalSpeller::kFourDigits = [] {
  std::array<uint32_t, 10'000> all = {};
  for (uint32_t i = 1; i < all.size(); ++i) all[i] = all[i / 10] >> 8 | i % 10 << 24;
  return all;
}();

char* TotalSpeller::PutAny(int64_t units, int32_t exponent, char* to) {
  const auto bits = static_cast<uint64_t>(units);
  std::array<char, 20> digits;
  const char* const end = std::to_chars(digits.begin(), digits.end(), units < 0 ? -bits : bits).ptr;
  return PutDigits(units < 0, {digits.data(), end}, exponent, to);
}

char* TotalSpeller::PutDigits(bool negative, std::string_view digits, int32_t exponent, char* to) {
  if (digits == "0") exponent = 0;
  for (; exponent < 0 && digits.back() == '0'; ++exponent) digits.remove_suffix(1);
  if (negative) *to++ = '-';
  if (exponent >= 0) return std::fill_n(std::ranges::copy(digits, to).out, exponent, '0');
  const size_t decimals = -exponent;
  const size_t whole = digits.size() - std::min(digits.size(), decimals);
  to = std::ranges::copy(whole != 0 ? digits.substr(0, whole) : "0", to).out;
  *to++ = '.';
  to = std::fill_n(to, decimals - (digits.size() - whole), '0');
  return std::ranges::copy(digits.substr(whole), to).out;
}

}  // namespace pathlift::wire
