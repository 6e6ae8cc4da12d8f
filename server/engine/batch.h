#ifndef PATHLIFT_SERVER_ENGINE_BATCH_H_
#define PATHLIFT_SERVER_ENGINE_BATCH_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>
#include <vector>

#include "server/engine/details.h"
#include "server/graph/graph.h"

namespace pathlift {

// Solutions of one length that differ in one place: a pattern, and the values of its hole.
//
//   pattern 7 _ 2 9, hole 1, values 3 5   =   7 3 2 9,  7 5 2 9
//
// A wide run has a hole of two places, and two values for each solution:
//
//   pattern 7 _ _ 9, hole 1, values 3 2 5 4   =   7 3 2 9,  7 5 4 9
struct Run {
  uint32_t length;
  uint32_t hole;
  uint32_t count;  // Of solutions. At least 1.
};

// Solutions of one length that differ in two places: each outer value with each inner value but
// itself. Without outer values it is a run. One solution at least.
//
//   pattern _ 7 2 _, outer 3 5, inner 5 8   =   3 7 2 5,  3 7 2 8,  5 7 2 8
struct Cross {
  uint16_t length;
  uint16_t outer_hole;
  uint16_t inner_hole;
  uint16_t outer_count;
  uint16_t inner_count;
};

// The buffer that cursors fill: runs, in stream order. Reuse one, and it stops allocating.
class Batch {
 public:
  // Patterns are copied in blocks of this many vertices. So many may be read past the end of the
  // pattern given to StartRun, and of any span of vertices().
  static constexpr size_t kOverread = 8;
  static constexpr size_t kMostWideOverrun = 1 << 17;
  static constexpr uint32_t kLongestCross = 4096;

  void Clear() {
    run_count_ = cross_count_ = vertex_count_ = solution_count_ = 0;
    details_.Clear();
    hole_width_ = 1;
  }
  bool empty() const { return solution_count_ == 0; }
  uint64_t solution_count() const { return solution_count_; }

  std::span<const Run> runs() const { return {runs_.data(), run_count_}; }
  // For each run its pattern (`length` vertices; the hole holds any vertex of the graph), then
  // its `count` times hole_width() values.
  Vertices vertices() const { return {vertices_.data(), vertex_count_}; }

  const Details& details() const { return details_; }
  Details& details() { return details_; }

  // 1, or 2 if all runs are wide. They never are unless the batch's owner has allowed it. It then
  // fills the batch from one cursor, which may overrun Budget::vertices by kMostWideOverrun.
  uint32_t hole_width() const { return hole_width_; }
  void AllowWideRuns() { may_widen_ = true; }
  // For a cursor: whether its runs are to be wide from now on.
  bool Widen() {
    if (may_widen_ && empty()) hole_width_ = 2;
    return hole_width_ == 2;
  }

  // A batch has runs or crosses, never both, and crosses only if its owner has allowed them. It
  // then fills the batch by one call. For each, vertices() has the pattern and the two lists.
  std::span<const Cross> crosses() const { return {crosses_.data(), cross_count_}; }
  void AllowCrosses() { takes_crosses_ = true; }
  bool takes_crosses() const { return takes_crosses_; }

  // Copies the pattern, and returns where to write up to `most` values.
  [[gnu::always_inline]] Vertex* StartCross(Vertices pattern, size_t most) {
    if (cross_count_ == crosses_.size()) [[unlikely]] {
      crosses_.resize(2 * cross_count_ + 16);
    }
    Reserve(0, pattern.size() + most);
    CopyPattern(pattern, free_vertices());
    return free_vertices() + pattern.size();
  }

  // Ends the cross that was started. One without solutions leaves no trace.
  [[gnu::always_inline]] void EndCross(Cross cross, uint64_t solutions) {
    const size_t kept = solutions != 0 ? 1 : 0;
    crosses_[cross_count_] = cross;
    cross_count_ += kept;
    Commit(0, kept * (size_t{cross.length} + cross.outer_count + cross.inner_count), solutions);
  }

  // Calls `visit(Vertices)` for every solution. The span lasts for that call.
  template <typename Visit>
  void ForEach(Visit&& visit) const {
    std::vector<Vertex> solution;
    const Vertex* next = vertices_.data();
    for (const Run run : runs()) {
      solution.assign(next, next + run.length);
      next += run.length;
      for (uint32_t i = 0; i < run.count; ++i) {
        for (uint32_t j = 0; j < hole_width_; ++j) solution[run.hole + j] = *next++;
        visit(Vertices(solution));
      }
    }
    for (const Cross cross : crosses()) {
      solution.assign(next, next + cross.length);
      const Vertices outer(next + cross.length, cross.outer_count);
      const Vertices inner(outer.end(), cross.inner_count);
      next = inner.data() + inner.size();
      for (size_t i = 0; i < std::max<size_t>(outer.size(), 1); ++i) {
        if (!outer.empty()) solution[cross.outer_hole] = outer[i];
        for (const Vertex v : inner) {
          solution[cross.inner_hole] = v;
          if (outer.empty() || v != outer[i]) visit(Vertices(solution));
        }
      }
    }
  }

  // Copies the pattern, and returns where to write up to `most` values.
  Vertex* StartRun(Vertices pattern, size_t most) {
    Reserve(1, pattern.size() + most);
    Vertex* to = vertices_.data() + vertex_count_;
    CopyPattern(pattern, to);
    return to + pattern.size();
  }

  // Ends the run that was started. A run without values leaves no trace.
  void EndRun(Run run) {
    runs_[run_count_] = run;
    const size_t vertices = run.length + size_t{run.count} * hole_width_;
    Commit(run.count != 0 ? 1 : 0, run.count != 0 ? vertices : 0, run.count);
  }

  // For loops that write many runs at once: Reserve, write at free_runs() and free_vertices(),
  // then Commit what was written.
  void Reserve(size_t runs, size_t vertices) {
    if (run_count_ + runs > runs_.size()) [[unlikely]] {
      runs_.resize(2 * (run_count_ + runs));
    }
    if (vertex_count_ + vertices + kOverread > vertices_.size()) [[unlikely]] {
      vertices_.resize(2 * (vertex_count_ + vertices + kOverread));
    }
  }
  Run* free_runs() { return runs_.data() + run_count_; }
  Vertex* free_vertices() { return vertices_.data() + vertex_count_; }
  void Commit(size_t runs, size_t vertices, uint64_t solutions) {
    run_count_ += runs;
    vertex_count_ += vertices;
    solution_count_ += solutions;
  }

  // Copies whole blocks, which beats memcpy at these sizes. Both sides need kOverread to spare.
  static void CopyPattern(Vertices from, Vertex* to) {
    size_t done = 0;
    do {
      std::memcpy(to + done, from.data() + done, kOverread * sizeof(Vertex));
      done += kOverread;
    } while (done < from.size());
  }

  // Adds one solution, from any memory. Requires that the runs are not wide.
  void Add(Vertices solution) {
    Reserve(1, solution.size() + 1);
    *std::ranges::copy(solution, free_vertices()).out = solution.front();
    EndRun({.length = static_cast<uint32_t>(solution.size()), .hole = 0, .count = 1});
  }

  // Replaces each vertex v from `first_vertex` on by numbers[v].
  void Renumber(size_t first_vertex, Vertices numbers) {
    Vertex* const end = vertices_.data() + vertex_count_;
    for (Vertex* v = vertices_.data() + first_vertex; v != end; ++v) *v = numbers[*v];
  }

  // Spells the runs from `first_run` on backwards, or all crosses. They begin at `first_vertex`.
  void Reverse(size_t first_run, size_t first_vertex) {
    Vertex* pattern = vertices_.data() + first_vertex;
    for (Run& run : std::span(runs_).subspan(first_run, run_count_ - first_run)) {
      std::reverse(pattern, pattern + run.length);
      run.hole = run.length - hole_width_ - run.hole;
      Vertex* const values = pattern + run.length;
      pattern = values + size_t{run.count} * hole_width_;
      if (hole_width_ == 1) continue;
      for (size_t i = 0; i < run.count; ++i) std::swap(values[2 * i], values[2 * i + 1]);
    }
    for (Cross& cross : std::span(crosses_).first(cross_count_)) {
      std::reverse(pattern, pattern + cross.length);
      cross.outer_hole = cross.length - 1 - cross.outer_hole;
      cross.inner_hole = cross.length - 1 - cross.inner_hole;
      pattern += size_t{cross.length} + cross.outer_count + cross.inner_count;
    }
  }

 private:
  Details details_;
  std::vector<Run> runs_;
  std::vector<Cross> crosses_;
  std::vector<Vertex> vertices_;
  size_t run_count_ = 0;
  size_t cross_count_ = 0;
  size_t vertex_count_ = 0;
  uint64_t solution_count_ = 0;
  uint32_t hole_width_ = 1;
  bool may_widen_ = false;
  bool takes_crosses_ = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_BATCH_H_
