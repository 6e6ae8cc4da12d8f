#ifndef PATHLIFT_WIRE_BLOCKS_H_
#define PATHLIFT_WIRE_BLOCKS_H_

// The one form in which solutions travel from a search to their reader.
//
// A solution is a row of *slots*. They hold its vertices, or, where parallel edges are told apart,
// its vertices and edges in turn: v0 e0 v1 e1 v2, and a cycle's closing edge last.
//
// A *block* is many solutions of one length: a *stem* of slots, and one or two *lists*. A list
// has *tuples* of values for some neighbouring slots of the stem, which are its *hole*.
//
//   stem       outer   inner          solutions
//   7 _ 2 9            3, 5           7 3 2 9,  7 5 2 9
//   7 _ _ 9            3 2, 5 4       7 3 2 9,  7 5 4 9
//   _ 7 2 _    3, 5    5, 8           3 7 2 5,  3 7 2 8,  5 7 2 8
//
// With two lists, each outer tuple in turn goes with each inner tuple that has another first
// vertex. A solution's total is the sum of its *parts*: one for the stem, one for each tuple.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace pathlift::wire {

using Slot = uint32_t;
using Slots = std::span<const Slot>;

// No vertex or edge has this number.
inline constexpr Slot kNoSlot = UINT32_MAX;

// `count` tuples for the `width` slots from `hole` on.
struct List {
  size_t size() const { return size_t{width} * count; }
  uint32_t end() const { return hole + width; }  // Of its hole.

  uint32_t hole = 0;
  uint32_t width = 0;
  uint32_t count = 0;
};

// A block without its values.
struct Shape {
  size_t slot_count() const { return length + outer.size() + inner.size(); }
  size_t part_count() const { return size_t{1} + outer.count + inner.count; }
  // The lists in the order of their holes. If there is one, it is both.
  std::pair<List, List> InOrder() const {
    if (outer.count == 0) return {inner, inner};
    return outer.hole < inner.hole ? std::pair(outer, inner) : std::pair(inner, outer);
  }

  uint32_t length = 0;  // Of the stem, in slots.
  List outer = {};      // All zero if there is one list.
  List inner = {};      // Never empty.
};

// One block. The holes of its stem hold any vertex or edge of the graph.
struct Block : Shape {
  const Slot* outer_tuples() const { return stem + length; }
  const Slot* inner_tuples() const { return outer_tuples() + outer.size(); }
  const int64_t* outer_parts() const { return parts + 1; }
  const int64_t* inner_parts() const { return outer_parts() + outer.count; }

  const Slot* stem;
  const int64_t* parts;  // The stem's comes first. Null if the totals are not in parts.
};

// Solutions that differ in one slot: `length` slots, and `count` values for the one at `hole`.
struct Run {
  uint32_t length;
  uint32_t hole;
  uint32_t count;
};

// One solution, taken apart.
struct Solution {
  Slots vertices;
  Slots edges;             // As rows: places among the graph's kept edges, from 0.
  std::string_view total;  // In decimal; empty if there is none.
};

// A view of blocks, in the order of their stream. All but WellFormed requires that it holds. What a
// visitor is given lasts for one call.
struct Blocks {
  // Ends each of `texts`.
  static constexpr char kTextEnd = ' ';

  bool has_edges() const { return first_edge != 0; }
  bool has_totals() const { return !parts.empty() || !texts.empty(); }
  // Where the first vertex stands in the tuples of a list.
  uint32_t FirstVertexOf(const List& list) const { return has_edges() ? list.hole % 2 : 0; }

  // Whether there are solutions, and the fields agree with each other. Where a block has two lists,
  // `solution_count` is only checked against bounds: the exact number would take a table.
  bool WellFormed() const;

  // Calls `visit(const Block&)`.
  template <typename Visit>
  void ForEachBlock(Visit&& visit) const {
    const Slot* stem = slots.data();
    const int64_t* next_parts = parts.empty() ? nullptr : parts.data();
    for (const Shape& shape : shapes) {
      visit(Block{shape, stem, next_parts});
      stem += shape.slot_count();
      if (next_parts != nullptr) next_parts += shape.part_count();
    }
  }

  // Calls `visit(Slots, int64_t sum_of_parts)` for every solution.
  template <typename Visit>
  void ForEach(Visit&& visit) const {
    std::vector<Slot> solution;
    ForEachBlock([&](const Block& block) {
      if (solution.size() < block.length) solution.resize(block.length);
      std::copy_n(block.stem, block.length, solution.data());
      if (block.outer.width <= 1 && block.inner.width == 1) {
        Expand<true>(block, solution.data(), visit);
      } else {
        Expand<false>(block, solution.data(), visit);
      }
    });
  }

  // The same, but slower, for solutions that have totals or edges.
  void ForEachSolution(const std::function<void(const Solution&)>& visit) const;

  // Calls `visit(Run, const Slot* stem, const Slot* values)` for runs of the solutions'
  // vertices.
  template <typename Visit>
  void ForEachRun(Visit&& visit) const;

  void CopyLast(std::vector<Slot>& vertices, std::vector<Slot>& edges) const;

  uint64_t solution_count = 0;
  std::span<const Shape> shapes = {};
  Slots slots = {};  // For each block its stem, its outer tuples and its inner tuples.
  // 0 if the solutions have no edges. Else the graph's number of vertices: the edge in row r of the
  // graph has the number `first_edge + r`.
  Slot first_edge = 0;
  // Totals come in one of two forms, or not at all. Parts count in units of 10^exponent. Where 64
  // bits cannot hold them, and for products, `texts` has each solution's total in decimal.
  std::span<const int64_t> parts = {};
  int32_t exponent = 0;
  std::string_view texts = {};

 private:
  template <bool kSingles, typename Visit>
  void Expand(Block block, Slot* solution, Visit& visit) const;
};

// Adds as two's complement does, so that the parts of a malformed message do no harm.
inline int64_t AddParts(int64_t first, int64_t second) {
  return static_cast<int64_t>(static_cast<uint64_t>(first) + static_cast<uint64_t>(second));
}

template <bool kSingles, typename Visit>
void Blocks::Expand(Block block, Slot* solution, Visit& visit) const {
  const size_t width = kSingles ? 1 : block.inner.width;
  const bool crossed = block.outer.count != 0;
  const size_t key = crossed && !kSingles ? FirstVertexOf(block.inner) : 0;
  for (size_t i = 0; i < std::max(block.outer.count, 1U); ++i) {
    Slot skipped = kNoSlot;
    int64_t sum = block.parts != nullptr ? block.parts[0] : 0;
    if (crossed) {
      const Slot* const outer = block.outer_tuples() + i * block.outer.width;
      std::copy_n(outer, kSingles ? 1 : block.outer.width, solution + block.outer.hole);
      skipped = outer[FirstVertexOf(block.outer)];
      if (block.parts != nullptr) sum = AddParts(sum, block.outer_parts()[i]);
    }
    const Slot* tuple = block.inner_tuples();
    for (size_t j = 0; j < block.inner.count; ++j, tuple += width) {
      if (tuple[key] == skipped) continue;
      solution[block.inner.hole] = tuple[0];
      if (width > 1) solution[block.inner.hole + 1] = tuple[1];
      for (size_t k = 2; k < width; ++k) solution[block.inner.hole + k] = tuple[k];
      visit(Slots(solution, block.length),
            block.parts != nullptr ? AddParts(sum, block.inner_parts()[j]) : 0);
    }
  }
}

// Cuts blocks into simpler ones. What it gives lasts until it gives the next.
class Slicer {
 public:
  explicit Slicer(const Blocks& blocks) : blocks_(blocks) {}

  // Calls `visit(const Block&)` for blocks with one list that have the solutions of `block`.
  template <typename Visit>
  void ForEachSlice(const Block& block, Visit&& visit) {
    for (size_t row = 0; row < std::max(block.outer.count, 1U); ++row) {
      const Block slice = block.outer.count != 0 ? Slice(block, row) : block;
      if (slice.inner.count != 0) visit(slice);
    }
  }

  // The same for the runs of a block with one list, as Blocks::ForEachRun gives them. Tuples of
  // two make one run while they share a slot, and wider ones a run each.
  template <typename Visit>
  void ForEachRun(const Block& block, Visit&& visit) {
    for (size_t done = 0; done < block.inner.count;) {
      const bool whole = block.inner.width == 1;
      const Run run =
          whole ? Run{block.length, block.inner.hole, block.inner.count} : RunAt(block, done);
      const Slot* const stem = whole ? block.stem : run_.data();
      visit(run, stem, stem + run.length);
      done += run.count;
    }
  }

 private:
  // Both are called for one block's rows or tuples in order, from 0.
  Block Slice(const Block& block, size_t row);
  Run RunAt(const Block& block, size_t first_tuple);

  const Blocks& blocks_;
  std::vector<Slot> slots_;
  std::vector<int64_t> parts_;
  std::vector<Slot> run_;  // Its stem, and then its values.
};

template <typename Visit>
void Blocks::ForEachRun(Visit&& visit) const {
  if (has_edges()) {
    return ForEachSolution([&](const Solution& one) {
      const Slot* const vertices = one.vertices.data();
      visit(Run{static_cast<uint32_t>(one.vertices.size()), 0, 1}, vertices, vertices);
    });
  }
  Slicer slicer(*this);
  ForEachBlock([&](const Block& block) {
    slicer.ForEachSlice(block, [&](const Block& slice) { slicer.ForEachRun(slice, visit); });
  });
}

}  // namespace pathlift::wire

#endif  // PATHLIFT_WIRE_BLOCKS_H_
