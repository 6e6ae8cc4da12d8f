#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_KERNEL_TYPE_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_KERNEL_TYPE_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pathlift {

// What is left of the graph without the modulator.
enum class Family : uint8_t {
  kCover,       // No edge.
  kComponents,  // Components of at most r vertices.
  kClique,      // One clique.
};

inline constexpr uint32_t kMaxComponentSize = 8;

struct KernelType {
  Family family = Family::kCover;
  uint32_t component_size = 1;  // r; matters for kComponents only.

  // The most vertices in one part of the remainder. A clique's parts are its vertices.
  uint32_t largest_part() const { return family == Family::kComponents ? component_size : 1; }

  // A tournament is no clique of interchangeable vertices, so that kernel needs edges.
  bool Serves(bool directed) const { return !directed || family != Family::kClique; }

  // As --kernel spells it: vertex-cover, dissociation (r = 2), components:R or clique.
  std::string Name() const {
    if (family == Family::kCover) return "vertex-cover";
    if (family == Family::kClique) return "clique";
    return component_size == 2 ? "dissociation" : "components:" + std::to_string(component_size);
  }

  bool operator==(const KernelType&) const = default;
};

// The type that --kernel spells so, if any.
inline std::optional<KernelType> KernelTypeNamed(std::string_view name) {
  for (const Family family : {Family::kCover, Family::kClique}) {
    if (const KernelType type = {family}; name == type.Name()) return type;
  }
  for (uint32_t size = 1; size <= kMaxComponentSize; ++size) {
    const KernelType type = {Family::kComponents, size};
    if (name == type.Name() || name == "components:" + std::to_string(size)) return type;
  }
  return std::nullopt;
}

// The kernels that `auto` considers, in the order in which it prefers them.
inline constexpr std::array<KernelType, 6> kAutoKernels = {{{Family::kCover},
                                                            {Family::kClique},
                                                            {Family::kComponents, 2},
                                                            {Family::kComponents, 3},
                                                            {Family::kComponents, 4},
                                                            {Family::kComponents, 8}}};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_KERNEL_TYPE_H_
