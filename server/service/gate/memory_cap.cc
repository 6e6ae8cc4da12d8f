#include "server/service/gate/memory_cap.h"

#include <fcntl.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "absl/strings/str_cat.h"

namespace pathlift {
namespace {

constexpr size_t kLargeBytes = 5 << 20;  // More than any message.

thread_local size_t thread_cap = 0;

}  // namespace

size_t ResidentBytes() {
  static const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  std::array<char, 128> text = {};
  size_t pages = 0;
  if (pread(file, text.data(), text.size() - 1, 0) > 0) std::sscanf(text.data(), "%*u %zu", &pages);
  return pages * sysconf(_SC_PAGESIZE);
}

MemoryCap::MemoryCap(size_t bytes) : outer_(std::exchange(thread_cap, bytes)) {}

MemoryCap::~MemoryCap() { thread_cap = outer_; }

bool MemoryCap::Fits(size_t bytes, size_t more) {
  if (bytes == 0) return true;
  if (more > bytes) return false;
  if (ResidentBytes() <= bytes - more) return true;
  malloc_trim(0);  // What has been freed may still be resident.
  return ResidentBytes() <= bytes - more;
}

absl::Status MemoryCap::Error(size_t bytes) {
  return absl::ResourceExhaustedError(
      absl::StrCat("the server would need more than its ", bytes, " bytes (--max-memory)"));
}

}  // namespace pathlift

// The standard library's forms for arrays call these.

void* operator new(size_t size) {
  using pathlift::MemoryCap;
  if (size >= pathlift::kLargeBytes && !MemoryCap::Fits(pathlift::thread_cap, size)) {
    throw MemoryCap::Refusal();
  }
  if (void* memory = std::malloc(std::max<size_t>(size, 1))) return memory;
  throw std::bad_alloc();
}

void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(std::max<size_t>(size, 1));
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, const std::nothrow_t& /*tag*/) noexcept { std::free(memory); }
