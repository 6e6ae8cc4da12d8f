#ifndef PATHLIFT_SERVER_ENGINE_STATES_NUMBERS_H_
#define PATHLIFT_SERVER_ENGINE_STATES_NUMBERS_H_

// An array of unsigned integers that all have the same number of 64-bit limbs. Counts mostly fit
// one or two, so they are kept flat, and the array is widened when an addition says that it
// overflows.

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "server/base/big.h"

namespace pathlift {

class Numbers {
 public:
  // One of the numbers, for GMP to read.
  class View {
   public:
    View(const mp_limb_t* limbs, size_t count) {
      mpz_roinit_n(&value_, limbs, static_cast<mp_size_t>(count));
    }
    mpz_srcptr get() const { return &value_; }

   private:
    __mpz_struct value_;
  };

  size_t limbs() const { return limbs_; }
  size_t memory_bytes() const { return words_.capacity() * sizeof(mp_limb_t); }
  View operator[](size_t index) const { return {&words_[index * limbs_], limbs_}; }

  void Reset(size_t count, size_t limbs) {
    limbs_ = limbs;
    words_.assign(count * limbs, 0);
  }
  void SetOne(size_t index) { words_[index * limbs_] = 1; }

  // Keeps the values.
  void Widen(size_t limbs) {
    std::vector<mp_limb_t> wider(words_.size() / limbs_ * limbs);
    for (size_t i = 0; i < words_.size() / limbs_; ++i) {
      std::memcpy(&wider[i * limbs], &words_[i * limbs_], limbs_ * sizeof(mp_limb_t));
    }
    words_.swap(wider);
    limbs_ = limbs;
  }

  // Adds `factor` times `count` numbers of `other`, which has as many limbs, to as many here. False
  // if one overflows. `kLimbs` is limbs() if that is 1 or 2, and otherwise 0.
  template <size_t kLimbs>
  [[gnu::always_inline]] bool Add(size_t to, const Numbers& other, size_t from, size_t count,
                                  uint32_t factor) {
    static_assert(sizeof(mp_limb_t) == sizeof(uint64_t));
    const size_t limbs = kLimbs != 0 ? kLimbs : limbs_;
    mp_limb_t* sum = &words_[to * limbs];
    const mp_limb_t* term = &other.words_[from * limbs];
    uint64_t lost = 0;
    for (; count > 0; --count, sum += limbs, term += limbs) {
      Wide carry = 0;
      for (size_t i = 0; i < limbs; ++i, carry >>= 64) {
        carry += Wide{term[i]} * factor + sum[i];
        sum[i] = static_cast<uint64_t>(carry);
      }
      lost |= static_cast<uint64_t>(carry);
    }
    return lost == 0;
  }

 private:
  size_t limbs_ = 1;
  std::vector<mp_limb_t> words_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_NUMBERS_H_
