#ifndef PATHLIFT_SERVER_ENGINE_ESTIMATE_MAGNITUDE_H_
#define PATHLIFT_SERVER_ENGINE_ESTIMATE_MAGNITUDE_H_

#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace pathlift {

// A number that is 0 or at least about 1, with a double's precision and nearly its speed, but with
// no upper limit. It gives the same on every machine.
class Magnitude {
 public:
  Magnitude() = default;
  explicit Magnitude(double value) : Magnitude(value, 0) {}
  explicit Magnitude(const mpz_class& value)
      : digits_(mpz_get_d_2exp(&shift_, value.get_mpz_t())) {}

  bool zero() const { return digits_ == 0; }
  mpq_class Exactly() const { return mpq_class(digits_) << shift_; }

  Magnitude operator*(double factor) const { return {digits_ * factor, shift_}; }
  Magnitude operator*(Magnitude other) const {
    return {digits_ * other.digits_, shift_ + other.shift_};
  }
  void operator+=(Magnitude other) {
    const int64_t shift = std::max(shift_, other.shift_);
    *this = {Scaled(digits_, shift_ - shift) + Scaled(other.digits_, other.shift_ - shift), shift};
  }
  // May be 0 or infinite. Requires that `other` is not 0.
  double operator/(Magnitude other) const {
    return Scaled(digits_ / other.digits_, shift_ - other.shift_);
  }

 private:
  Magnitude(double digits, int64_t shift) : shift_(digits == 0 ? 0 : shift), digits_(digits) {
    if (digits_ < 0x1p256 && (digits_ > 0x1p-256 || shift_ == 0)) return;
    int more = 0;
    digits_ = std::frexp(digits_, &more);
    shift_ += more;
  }

  static double Scaled(double digits, int64_t shift) {
    if (shift == 0) return digits;
    return std::ldexp(digits, static_cast<int>(std::clamp<int64_t>(shift, -4096, 4096)));
  }

  int64_t shift_ = 0;
  double digits_ = 0;  // The number is digits * 2^shift.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_ESTIMATE_MAGNITUDE_H_
