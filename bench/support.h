#ifndef PATHLIFT_BENCH_SUPPORT_H_
#define PATHLIFT_BENCH_SUPPORT_H_

// What the benchmark programs share. Each ends with a line of figures on stderr, for main.py.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "server/graph/labels.h"

namespace pathlift::bench {

// The size of every buffer that paths are written to: as in the engine's default allowance.
inline constexpr size_t kBufferVertices = 1 << 16;

class Stopwatch {
 public:
  double Seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// Makes the compiler believe that the memory is read.
inline void Keep(const void* memory) { asm volatile("" : : "r"(memory) : "memory"); }

[[noreturn]] void Fail(std::string_view message);

template <typename T>
T OrFail(absl::StatusOr<T> result) {
  if (!result.ok()) Fail(result.status().ToString());
  return *std::move(result);
}

std::string ReadFile(const std::string& path);
LabeledGraph Load(const std::string& path);

// Prints one JSON object.
void Report(std::initializer_list<std::pair<const char*, long double>> figures);

}  // namespace pathlift::bench

#endif  // PATHLIFT_BENCH_SUPPORT_H_
