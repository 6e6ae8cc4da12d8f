#include "server/engine/groups/exact.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "server/engine/columns/big_decimal.h"
#include "server/engine/columns/product.h"

namespace pathlift {
namespace {

constexpr auto kPowersOfTen = [] {
  std::array<Int128, 39> powers = {1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

// False if the result does not fit.
bool ShiftLeft(Int128& mantissa, int64_t digits) {
  return mantissa == 0 || (digits < std::ssize(kPowersOfTen) &&
                           !__builtin_mul_overflow(mantissa, kPowersOfTen[digits], &mantissa));
}

void AppendDigits(Wide magnitude, std::string& text) {
  constexpr int kDigitsOfWord = 18;
  constexpr auto kWord = static_cast<uint64_t>(kPowersOfTen[kDigitsOfWord]);
  std::array<uint64_t, 2> low = {};
  size_t words = 0;
  for (; magnitude > UINT64_MAX; magnitude /= kWord) low[words++] = magnitude % kWord;
  std::array<char, 20> digits;
  text.append(digits.data(),
              std::to_chars(digits.begin(), digits.end(), static_cast<uint64_t>(magnitude)).ptr);
  while (words > 0) {
    std::to_chars(digits.begin(), digits.end(), kWord + low[--words]);
    text.append(&digits[1], kDigitsOfWord);
  }
}

// Keeps so many of the digits from `start` on. A half goes up. Returns what the exponent gains.
int64_t RoundDigits(std::string& text, size_t start, size_t kept) {
  const size_t end = text.size();
  if (end - start <= kept) return 0;
  const bool up = text[start + kept] >= '5';
  text.resize(start + kept);
  while (up && text.size() > start && text.back() == '9') text.pop_back();
  const auto dropped = static_cast<int64_t>(end - text.size());
  if (text.size() == start) text += '0';
  if (up) ++text.back();
  return dropped;
}

}  // namespace

Exact::Exact(const mpz_class& whole) {
  if (whole.fits_slong_p()) {
    small_ = whole.get_si();
  } else {
    big_ = std::make_unique<mpz_class>(whole);
  }
}

Exact Exact::Lost() {
  Exact lost;
  lost.exponent_ = kLost;
  lost.big_ = std::make_unique<mpz_class>();
  return lost;
}

mpz_class Exact::Big() const { return big_ != nullptr ? *big_ : BigOf(small_); }

Exact& Exact::AddUnlike(const Exact& other) {
  if (other.big_ == nullptr && other.small_ == 0) return *this;
  if (big_ == nullptr && small_ == 0) return *this = other;
  if (lost() || other.lost()) return *this = Lost();
  const int64_t unit = std::min(exponent_, other.exponent_);
  Int128 own = small_;
  Int128 added = other.small_;
  if (big_ == nullptr && other.big_ == nullptr && ShiftLeft(own, exponent_ - unit) &&
      ShiftLeft(added, other.exponent_ - unit) && !__builtin_add_overflow(own, added, &own)) {
    small_ = own;
    exponent_ = unit;
    return *this;
  }
  if (std::max(exponent_, other.exponent_) - unit > kMostDigits) return *this = Lost();
  if (big_ == nullptr) big_ = std::make_unique<mpz_class>(BigOf(small_));
  if (exponent_ != unit) *big_ *= BigPowerOfTen(exponent_ - unit);
  *big_ += other.Big() * BigPowerOfTen(other.exponent_ - unit);
  exponent_ = unit;
  return *this;
}

Exact Exact::TimesBig(const Exact& other) const {
  if (lost() || other.lost()) return Lost();
  Exact product(mpz_class(Big() * other.Big()));
  product.exponent_ = exponent_ + other.exponent_;
  const bool fits =
      product.big_ == nullptr || mpz_sizeinbase(product.big_->get_mpz_t(), 10) <= kMostDigits;
  return fits ? product : Lost();
}

void Exact::AppendTo(std::string& text, bool rounded) const {
  const int sign = big_ != nullptr ? sgn(*big_) : (small_ > 0 ? 1 : small_ < 0 ? -1 : 0);
  if (sign <= 0) text += sign < 0 ? '-' : '0';
  if (sign == 0) return;
  const size_t start = text.size();
  if (big_ != nullptr) {
    text += mpz_class(abs(*big_)).get_str();
  } else {
    AppendDigits(sign < 0 ? -static_cast<Wide>(small_) : static_cast<Wide>(small_), text);
  }
  if (!rounded && exponent_ == 0) return;
  int64_t exponent = exponent_ + (rounded ? RoundDigits(text, start, RoundedProduct::kDigits) : 0);
  for (; text.back() == '0'; ++exponent) text.pop_back();
  const auto digits = static_cast<int64_t>(text.size() - start);
  const int64_t leading = exponent + digits - 1;  // The power of ten of the first digit.
  if (rounded && (leading < -4 || leading >= RoundedProduct::kDigits)) {
    if (digits > 1) text.insert(start + 1, 1, '.');
    absl::StrAppend(&text, leading < 0 ? "e-" : "e+",
                    absl::Dec(std::abs(leading), absl::kZeroPad2));
  } else if (exponent >= 0) {
    text.append(exponent, '0');
  } else if (leading >= 0) {
    text.insert(start + leading + 1, 1, '.');
  } else {
    text.insert(start, 1 - leading, '0');
    text[start + 1] = '.';
  }
}

}  // namespace pathlift
