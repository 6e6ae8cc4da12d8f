#ifndef PATHLIFT_TRANSPORT_LAZY_ARRAY_H_
#define PATHLIFT_TRANSPORT_LAZY_ARRAY_H_

// Tables by vertex number for a stream, which may touch ten of a graph's ten million vertices.
// Their pages come from the kernel when first used, so time and memory follow what is touched.

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

namespace pathlift {

// An array of numbers that start as zero.
template <typename T>
class LazyArray {
 public:
  explicit LazyArray(size_t size) : items_(nullptr, Unmap{(size + 1) * sizeof(T)}) {
    void* pages = mmap(nullptr, items_.get_deleter().bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED) throw std::bad_alloc();
    madvise(pages, items_.get_deleter().bytes, MADV_NOHUGEPAGE);  // One touch would clear 2 MiB.
    items_.reset(static_cast<T*>(pages));
  }

  T* data() const { return items_.get(); }
  T& operator[](size_t index) const { return items_.get()[index]; }

 private:
  struct Unmap {
    void operator()(T* items) const { munmap(items, bytes); }
    size_t bytes;
  };

  std::unique_ptr<T, Unmap> items_;
};

// A set of numbers below `size`, which starts empty.
class LazySet {
 public:
  explicit LazySet(size_t size) : words_(size / 64 + 1) {}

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
  LazyArray<uint64_t> words_;
  size_t count_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_TRANSPORT_LAZY_ARRAY_H_
