#ifndef PATHLIFT_PLATFORM_ZEROED_H_
#define PATHLIFT_PLATFORM_ZEROED_H_

#include <sys/mman.h>

#include <cassert>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>
#include <type_traits>

namespace pathlift {

// An array that starts as all zeros, and costs time and memory only for the pages that are touched.
// A search can so keep a flag for every vertex of a large graph, and pay for those that it visits.
template <typename T>
class Zeroed {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Zeroed() = default;
  explicit Zeroed(size_t size)
      : items_(Allocate(size * sizeof(T)), Release{size * sizeof(T)}), size_(size) {}

  // For an array of which little is touched: one touch of a huge page would clear 2 MiB.
  static Zeroed Sparse(size_t size) {
    Zeroed array(size);
    if (size * sizeof(T) >= kLeastMappedBytes)
      madvise(array.data(), size * sizeof(T), MADV_NOHUGEPAGE);
    return array;
  }

  size_t size() const { return size_; }
  T* data() { return items_.get(); }
  const T* data() const { return items_.get(); }
  T* begin() { return data(); }
  T* end() { return data() + size_; }

  T& operator[](size_t index) {
    assert(index < size_);
    return data()[index];
  }
  const T& operator[](size_t index) const {
    assert(index < size_);
    return data()[index];
  }

 private:
  // Below this size, clearing a block is cheaper than asking the system for fresh pages.
  static constexpr size_t kLeastMappedBytes = 256 << 10;

  struct Release {
    size_t bytes;
    void operator()(T* items) const {
      if (bytes < kLeastMappedBytes) {
        std::free(items);
      } else {
        munmap(items, bytes);
      }
    }
  };

  static T* Allocate(size_t bytes) {
    void* const block = bytes < kLeastMappedBytes
                            ? std::calloc(bytes + 1, 1)
                            : mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (block == nullptr || block == MAP_FAILED) throw std::bad_alloc();
    return static_cast<T*>(block);
  }

  std::unique_ptr<T, Release> items_{nullptr, Release{0}};
  size_t size_ = 0;
};

// Asks for huge pages. With small ones, each random access to a large block also misses the TLB.
inline void AdviseHugePages([[maybe_unused]] void* block, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kPageBytes = 2 << 20;
  if (std::align(kPageBytes, kPageBytes, block, bytes) == nullptr) return;
  madvise(block, bytes - bytes % kPageBytes, MADV_HUGEPAGE);
#endif
}

}  // namespace pathlift

#endif  // PATHLIFT_PLATFORM_ZEROED_H_
