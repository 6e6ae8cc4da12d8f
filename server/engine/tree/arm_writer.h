#ifndef PATHLIFT_SERVER_ENGINE_TREE_ARM_WRITER_H_
#define PATHLIFT_SERVER_ENGINE_TREE_ARM_WRITER_H_

// Writes the ways to add two vertices at each end of a path as blocks. Where vertices have few
// neighbours, a block of single ends is mostly stem; one of arms has the square of its solutions.
//
//   a2 - a1 - [ path ] - b1 - b2      _ _ path _ _      outer: a2 a1, ...    inner: b1 b2, ...
//
// The arms of the first end share one block, until one meets an arm of the second. That one gets a
// block of its own, with just the arms that it does not meet.

#include <cstdint>
#include <cstring>
#include <vector>

#include "server/engine/batch.h"
#include "server/engine/tree/tree.h"
#include "server/graph/graph.h"

namespace pathlift {

class ArmWriter {
 public:
  // Requires fewer than 65,535 arms at each end. Returns the number of solutions.
  uint64_t Write(const Arms& arms, const Flag* used, Batch& batch) {
    if (stamps_.size() == 0) {
      stamps_ = Zeroed<uint64_t>(arms.graph->vertex_count());
      nearest_ = Zeroed<Vertex>(size_t{arms.graph->highest_degree()} + 1);
    }
    uint64_t* const stamps = stamps_.data();
    const uint64_t stamp = ++stamp_;
    const bool left_first = arms.first_end == arms.stem[2];
    Slot* const outer =
        batch.Start(arms.stem, 2 * (size_t{arms.first_count} + arms.second_count + 1));
    Slot* const inner = Gather(*arms.graph, arms.first_end, left_first, used, outer,
                               [=](Vertex v) { stamps[v] = stamp; });
    unsigned meet = 0;
    Slot* const end = Gather(*arms.graph, arms.second_end, !left_first, used, inner, [&](Vertex v) {
      meet |= static_cast<unsigned>(stamps[v] == stamp) & (used[v] ^ 1U);
    });
    const auto length = static_cast<uint32_t>(arms.stem.size());
    const wire::Shape shape = {
        .length = length,
        .outer = {left_first ? 0 : length - 2, 2, static_cast<uint32_t>(inner - outer) / 2},
        .inner = {left_first ? length - 2 : 0, 2, static_cast<uint32_t>(end - inner) / 2}};
    const uint64_t before = batch.solution_count();
    if (meet == 0 || inner == end) {
      batch.End(shape, uint64_t{shape.outer.count} * shape.inner.count);
    } else {
      lists_.assign(outer, end + Batch::kOverread);
      WriteSplit(arms.stem, shape, batch);
    }
    return batch.solution_count() - before;
  }

 private:
  // Writes the arms at an end as they stand in a solution, and shows `see` their vertices and some
  // others.
  template <typename See>
  [[gnu::always_inline]] Slot* Gather(const Graph& graph, Vertex end, bool is_left,
                                      const Flag* used, Slot* out, See see) {
    const size_t place = is_left ? 1 : 0;
    Vertex* const nearest = nearest_.data();
    for (const Vertex near : Vertices(nearest, CopyUnused(graph.Neighbors(end), used, nearest))) {
      see(near);
      for (const Vertex far : graph.Neighbors(near)) {
        see(far);
        out[place] = near;
        out[1 - place] = far;
        out += 2 * size_t{used[far] ^ 1U};
      }
    }
    return out;
  }

  // For the tuples in `lists_`.
  void WriteSplit(Vertices stem, wire::Shape shape, Batch& batch) {
    const Slots outer(lists_.data(), shape.outer.size());
    const Slots inner(lists_.data() + outer.size(), shape.inner.size());
    const uint64_t stamp = ++stamp_;
    for (const Vertex v : inner) stamps_[v] = stamp;
    for (size_t next = 0; next < outer.size(); next += 2) {
      const size_t first = next;
      while (next < outer.size() && stamps_[outer[next]] != stamp &&
             stamps_[outer[next + 1]] != stamp)
        next += 2;
      if (next != first) {
        Slot* const tuples = batch.Start(stem, next - first + inner.size());
        Batch::CopyStem(outer.subspan(first, next - first), tuples);
        Batch::CopyStem(inner, tuples + (next - first));
        shape.outer.count = (next - first) / 2;
        batch.End(shape, uint64_t{shape.outer.count} * shape.inner.count);
      }
      if (next == outer.size()) return;
      WriteApart(stem, shape, outer[next], outer[next + 1], inner, batch);
    }
  }

  // The outer arm `v w`, with the inner ones that it does not meet.
  [[gnu::always_inline]] static void WriteApart(Vertices stem, const wire::Shape& shape, Vertex v,
                                                Vertex w, Slots inner, Batch& batch) {
    Slot* const tuples = batch.Start(stem, inner.size());
    Slot* const hole = tuples - stem.size() + shape.outer.hole;
    hole[0] = v;
    hole[1] = w;
    const auto is_other = [=](Vertex x) {
      return static_cast<uint32_t>(x != v) & static_cast<uint32_t>(x != w);
    };
    uint32_t count = 0;
    for (size_t i = 0; i < inner.size(); i += 2) {
      std::memcpy(tuples + 2 * size_t{count}, &inner[i], 2 * sizeof(Slot));
      count += is_other(inner[i]) & is_other(inner[i + 1]);
    }
    batch.End(stem.size(), {.hole = shape.inner.hole, .width = 2, .count = count});
  }

  Zeroed<uint64_t> stamps_;  // By vertex: `stamp_` if it is in the list that was last looked at.
  uint64_t stamp_ = 0;
  Zeroed<Vertex> nearest_;
  std::vector<Slot> lists_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_ARM_WRITER_H_
