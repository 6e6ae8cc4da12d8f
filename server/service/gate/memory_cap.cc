#include "server/service/gate/memory_cap.h"

#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "platform/allocator.h"
#include "platform/linux.h"
#include "platform/zeroed.h"

namespace pathlift {
namespace {

constexpr size_t kLargeBytes = 5 << 20;  // More than any message that the server sends.
constexpr size_t kMarginBytes = 48 << 20;

// A new thread inherits no variable from the one that starts it, but it does inherit the name.
constexpr char kCappedName[] = "call-";  // And the number of the thread that has the object.
std::atomic<size_t> inherited_cap = 0;
thread_local std::optional<size_t> thread_cap;
MemoryCap::Reclaimer reclaim;

size_t CapOfThread() {
  if (thread_cap) return *thread_cap;
  const platform::ThreadName name = platform::NameOfThisThread();
  return std::string_view(name.data()).starts_with(kCappedName) ? inherited_cap.load() : 0;
}

size_t MappableAt(const platform::MemoryUsage& usage) {
  size_t room = SIZE_MAX;
  for (const auto& [resource, used] :
       {std::pair(RLIMIT_AS, usage.mapped), {RLIMIT_DATA, usage.data}}) {
    rlimit limit = {};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    room = std::min<size_t>(room,
                            limit.rlim_cur - std::min<size_t>(limit.rlim_cur, used + kMarginBytes));
  }
  return room;
}

// By how much the process would be too large with `more`, which is at most `cap`.
size_t Excess(size_t cap, size_t more) {
  const platform::MemoryUsage usage = platform::ReadMemoryUsage();
  const size_t room = cap - more;
  const size_t mapping = std::max(more, kLargeBytes);  // A new call needs stacks.
  return std::max(usage.resident - std::min(usage.resident, room),
                  mapping - std::min(mapping, MappableAt(usage)));
}

}  // namespace

size_t ResidentBytes() { return platform::ReadMemoryUsage().resident; }

size_t MappableBytes() { return MappableAt(platform::ReadMemoryUsage()); }

MemoryCap::MemoryCap(size_t bytes) : outer_(std::exchange(thread_cap, bytes)) {
  if (bytes == 0) return;
  inherited_cap = bytes;
  thread_name_ = platform::NameOfThisThread();
  platform::NameThisThread(absl::StrCat(kCappedName, platform::ThisThread()).c_str());
}

MemoryCap::~MemoryCap() {
  thread_cap = outer_;
  if (thread_name_[0] != '\0') platform::NameThisThread(thread_name_.data());
}

void MemoryCap::SetReclaimer(Reclaimer reclaimer) { reclaim = std::move(reclaimer); }

bool MemoryCap::Fits(size_t bytes, size_t more) {
  if (bytes == 0) return true;
  if (more > bytes) return false;
  if (Excess(bytes, more) == 0) return true;
  const MemoryCap none(0);
  while (true) {
    ReturnFreedMemory();
    const size_t excess = Excess(bytes, more);
    if (excess == 0) return true;
    if (!reclaim || !reclaim(excess)) return false;
  }
}

std::string MemoryCap::Cause(size_t bytes) {
  return absl::StrCat("the server would need more than its ", bytes, " bytes (--max-memory)",
                      MappableBytes() == SIZE_MAX ? "" : ", or than its ulimit allows");
}

}  // namespace pathlift

// The standard library's forms for arrays call these.

void* operator new(size_t size) {
  using pathlift::MemoryCap;
  if (size >= pathlift::kLargeBytes && !MemoryCap::Fits(pathlift::CapOfThread(), size)) {
    throw MemoryCap::Refusal();
  }
  void* const memory = std::malloc(std::max<size_t>(size, 1));
  if (memory == nullptr) throw std::bad_alloc();
  // To fill a large block takes less time than the faults of its small pages would.
  if (size >= pathlift::kLargeBytes) pathlift::AdviseHugePages(memory, size);
  return memory;
}

void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(std::max<size_t>(size, 1));
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, const std::nothrow_t& /*tag*/) noexcept { std::free(memory); }
