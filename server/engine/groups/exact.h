#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_EXACT_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_EXACT_H_

// Counts and sums of a table are exact decimals of any size. So they do not depend on the order in
// which solutions are met, and terms of opposite signs lose no digits. Only the printed sum of
// products is rounded.

#include <gmpxx.h>

#include <cstdint>
#include <memory>
#include <string>

#include "server/graph/decimal.h"

namespace pathlift {

// mantissa * 10^exponent. It needs no memory of its own while the mantissa fits 128 bits.
class Exact {
 public:
  // A result with more digits than this is *lost*, and so is all that is computed from it.
  static constexpr int64_t kMostDigits = 2'000'000;

  Exact() = default;
  explicit Exact(Int128 whole) : small_(whole) {}
  explicit Exact(const Decimal& value) : small_(value.mantissa), exponent_(value.exponent) {}
  explicit Exact(const mpz_class& whole);
  Exact(const Exact& other) { *this = other; }
  Exact(Exact&&) = default;
  Exact& operator=(Exact&&) = default;
  Exact& operator=(const Exact& other) {
    if (this == &other) return *this;
    small_ = other.small_;
    exponent_ = other.exponent_;
    big_ = other.big_ != nullptr ? std::make_unique<mpz_class>(*other.big_) : nullptr;
    return *this;
  }

  bool lost() const { return exponent_ == kLost; }
  bool is_zero() const { return big_ != nullptr ? !lost() && *big_ == 0 : small_ == 0; }
  // About what it costs to add it, in steps.
  uint64_t steps() const { return big_ != nullptr ? 60 + mpz_size(big_->get_mpz_t()) : 4; }

  Exact& operator+=(const Exact& other) {
    Int128 sum = 0;
    if (big_ != nullptr || other.big_ != nullptr || exponent_ != other.exponent_ ||
        __builtin_add_overflow(small_, other.small_, &sum)) {
      return AddUnlike(other);
    }
    small_ = sum;
    return *this;
  }
  Exact operator*(const Exact& other) const {
    Exact product;
    if (big_ != nullptr || other.big_ != nullptr ||
        __builtin_mul_overflow(small_, other.small_, &product.small_)) {
      return TimesBig(other);
    }
    product.exponent_ = exponent_ + other.exponent_;
    return product;
  }

  // Without an exponent or trailing zeros; or if `rounded`, as the total of a product is printed.
  void AppendTo(std::string& text, bool rounded = false) const;

 private:
  static constexpr int64_t kLost = INT64_MIN;

  static Exact Lost();
  mpz_class Big() const;
  Exact& AddUnlike(const Exact& other);
  Exact TimesBig(const Exact& other) const;

  Int128 small_ = 0;
  int64_t exponent_ = 0;
  std::unique_ptr<mpz_class> big_;  // If set, it is the mantissa.
};

// What some solutions come to: their number, and the sum of their totals.
struct Subtotal {
  Subtotal& operator+=(const Subtotal& other) {
    count += other.count;
    sum += other.sum;
    return *this;
  }
  uint64_t steps() const { return count.steps() + sum.steps(); }

  Exact count;
  Exact sum;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_EXACT_H_
