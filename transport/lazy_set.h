#ifndef PATHLIFT_TRANSPORT_LAZY_SET_H_
#define PATHLIFT_TRANSPORT_LAZY_SET_H_

#include <cstddef>
#include <cstdint>

#include "platform/zeroed.h"

namespace pathlift {

// A set of numbers below `size`, which starts empty. Its time and memory follow what is added.
class LazySet {
 public:
  explicit LazySet(size_t size) : words_(Zeroed<uint64_t>::Sparse(size / 64 + 1)) {}

  bool Has(size_t number) const { return (words_[number / 64] >> (number % 64) & 1) != 0; }
  // Whether the number is new.
  bool Add(size_t number) {
    if (Has(number)) return false;
    words_[number / 64] |= uint64_t{1} << (number % 64);
    ++count_;
    return true;
  }
  size_t count() const { return count_; }

 private:
  Zeroed<uint64_t> words_;
  size_t count_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_TRANSPORT_LAZY_SET_H_
