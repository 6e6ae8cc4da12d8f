#ifndef PATHLIFT_SERVER_BASE_BITS_H_
#define PATHLIFT_SERVER_BASE_BITS_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace pathlift {

// A set of the numbers below 64 * kWords.
template <size_t kWords>
struct Bits {
  bool Has(size_t i) const { return (words[i / 64] >> i % 64 & 1) != 0; }
  void Add(size_t i) { words[i / 64] |= uint64_t{1} << i % 64; }
  void Remove(size_t i) { words[i / 64] &= ~(uint64_t{1} << i % 64); }

  bool any() const {
    uint64_t all = 0;
    for (const uint64_t word : words) all |= word;
    return all != 0;
  }
  uint32_t count() const {
    uint32_t count = 0;
    for (const uint64_t word : words) count += std::popcount(word);
    return count;
  }

  Bits& operator|=(const Bits& other) {
    for (size_t i = 0; i < kWords; ++i) words[i] |= other.words[i];
    return *this;
  }
  Bits operator&(Bits other) const {
    for (size_t i = 0; i < kWords; ++i) other.words[i] &= words[i];
    return other;
  }
  Bits operator-(Bits other) const {
    for (size_t i = 0; i < kWords; ++i) other.words[i] = words[i] & ~other.words[i];
    return other;
  }

  template <typename Visit>
  void ForEach(Visit visit) const {
    for (size_t i = 0; i < kWords; ++i) {
      for (uint64_t word = words[i]; word != 0; word &= word - 1)
        visit(64 * i + std::countr_zero(word));
    }
  }

  std::array<uint64_t, kWords> words{};
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_BASE_BITS_H_
