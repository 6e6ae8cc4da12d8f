#ifndef PATHLIFT_CLIENT_PATH_BATCH_H_
#define PATHLIFT_CLIENT_PATH_BATCH_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "pathlift/client/types.h"

namespace pathlift::client {

static_assert(std::endian::native == std::endian::little, "batches are read in place");

// An array of T inside bytes of any alignment.
template <typename T>
class Packed {
 public:
  explicit Packed(const char* data) : data_(data) {}

  T operator[](size_t index) const {
    T value;
    std::memcpy(&value, data_ + index * sizeof(T), sizeof(T));
    return value;
  }
  Packed operator+(size_t count) const { return Packed(data_ + count * sizeof(T)); }

 private:
  const char* data_;
};

// Paths of one length that differ in one place: a pattern, and the values of its hole.
//
//   pattern 7 _ 2 9, hole 1, values 3 5   =   7 3 2 9,  7 5 2 9
struct Run {
  uint32_t length;
  uint32_t hole;
  uint32_t count;
};

// Paths of one length that differ in two places: each outer value with each inner value but itself.
// Without outer values it is a run.
//
//   pattern _ 7 2 _, outer 3 5, inner 5 8   =   3 7 2 5,  3 7 2 8,  5 7 2 8
struct Cross {
  uint16_t length;
  uint16_t outer_hole;
  uint16_t inner_hole;
  uint16_t outer_count;
  uint16_t inner_count;
};

// A view of one message of StreamPathBatches, in either encoding; pathlift.proto describes the
// fields. The visitors require WellFormed(), which holds for every batch that a stream gives.
struct PathBatch {
  uint32_t path_count = 0;
  uint32_t vertex_width = 1;
  std::string_view vertices;
  uint32_t length = 0;
  std::string_view lengths;
  std::string_view runs;
  // If asked for: labels of all vertices here that the stream has not named before, and maybe
  // others.
  std::span<const VertexLabel> new_labels = {};
  // 2 for wide runs, which come only if allowed: a path then has two values, for `hole` and the
  // place after it.
  uint32_t hole_width = 1;
  // The paths' Details, for ForEachWithDetails.
  std::string_view totals = {};
  std::string_view edges = {};
  std::string_view edge_names = {};
  // In place of `runs`, and only if allowed.
  std::string_view crosses = {};

  // Whether the fields agree with each other.
  bool WellFormed() const;
  Vertex LargestVertex() const;
  void CopyLastPath(std::vector<Vertex>& path) const;
  void CopyLastEdges(std::vector<uint32_t>& last) const;

  // As ForEach. The details too last for one call.
  void ForEachWithDetails(
      const std::function<void(std::span<const Vertex>, const Details&)>& visit) const;

  // Calls `visit(Run, pattern, values)` for every run, where the last two are Packed arrays of
  // uint8_t, uint16_t or uint32_t. In the plain encoding each path is a run of its own, and a
  // cross gives a run for each outer value.
  template <typename Visit>
  void ForEachRun(Visit&& visit) const {
    if (!crosses.empty()) return ForEachRunOfCrosses(visit);
    WithVertices([&](auto next) {
      for (size_t i = 0; i < runs.size() / sizeof(Run); ++i) {
        const Run run = Packed<Run>(runs.data())[i];
        visit(run, next, next + run.length);
        next = next + run.length + size_t{run.count} * hole_width;
      }
      if (!runs.empty()) return;
      for (size_t i = 0; i < path_count; ++i) {
        const uint32_t size = length != 0 ? length : Packed<uint32_t>(lengths.data())[i];
        visit(Run{.length = size, .hole = 0, .count = 1}, next, next);
        next = next + size;
      }
    });
  }

  // Calls `visit(Cross, pattern, outer, inner)` for every cross, with three Packed arrays.
  template <typename Visit>
  void ForEachCross(Visit&& visit) const {
    WithVertices([&](auto next) {
      for (size_t i = 0; i < crosses.size() / sizeof(Cross); ++i) {
        const Cross cross = Packed<Cross>(crosses.data())[i];
        const auto inner = next + cross.length + cross.outer_count;
        visit(cross, next, next + cross.length, inner);
        next = inner + cross.inner_count;
      }
    });
  }

  // Calls `visit(std::span<const Vertex>)` for every path. The span lasts for that call.
  template <typename Visit>
  void ForEach(Visit&& visit) const {
    std::vector<Vertex> path;
    ForEachRun([&](Run run, auto pattern, auto values) {
      path.resize(run.length);
      for (uint32_t i = 0; i < run.length; ++i) path[i] = pattern[i];
      for (uint32_t i = 0; i < run.count; ++i) {
        path[run.hole] = values[size_t{i} * hole_width];
        if (hole_width == 2) path[run.hole + 1] = values[size_t{i} * 2 + 1];
        visit(std::span<const Vertex>(path));
      }
    });
  }

  // Calls `use` once, with `vertices` as a Packed array of the right width.
  template <typename Use>
  auto WithVertices(Use&& use) const {
    if (vertex_width == 1) return use(Packed<uint8_t>(vertices.data()));
    if (vertex_width == 2) return use(Packed<uint16_t>(vertices.data()));
    return use(Packed<uint32_t>(vertices.data()));
  }

 private:
  template <typename Visit>
  void ForEachRunOfCrosses(Visit& visit) const {
    std::vector<Vertex> run;  // Its pattern, and then its values.
    ForEachCross([&](Cross cross, auto pattern, auto outer, auto inner) {
      run.resize(size_t{cross.length} + cross.inner_count);
      const Packed<Vertex> packed(reinterpret_cast<const char*>(run.data()));
      for (size_t i = 0; i < cross.length; ++i) run[i] = pattern[i];
      const bool has_outer = cross.outer_count != 0;
      for (size_t i = 0; i < (has_outer ? cross.outer_count : 1U); ++i) {
        if (has_outer) run[cross.outer_hole] = outer[i];
        uint32_t count = 0;
        for (size_t j = 0; j < cross.inner_count; ++j) {
          if (!has_outer || inner[j] != outer[i]) run[cross.length + count++] = inner[j];
        }
        if (count != 0)
          visit(Run{cross.length, cross.inner_hole, count}, packed, packed + cross.length);
      }
    });
  }
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_PATH_BATCH_H_
