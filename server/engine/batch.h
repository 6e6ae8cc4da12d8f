#ifndef PATHLIFT_SERVER_ENGINE_BATCH_H_
#define PATHLIFT_SERVER_ENGINE_BATCH_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pathlift/wire/blocks.h"
#include "server/graph/columns.h"
#include "server/graph/graph.h"

namespace pathlift {

using wire::Slot;
using wire::Slots;

// The buffer that cursors fill: blocks (pathlift/wire/blocks.h), in stream order. Reuse one, and it
// stops allocating. To write a block with one list:
//
//   Slot* tuples = batch.Start(stem, most * width);
//   int64_t* parts = batch.StartParts(part_of_stem, most);    only with totals
//   ... write `count` tuples, and a part for each ...
//   batch.EndParts(count);                                       only with totals
//   batch.End(stem.size(), {.hole = hole, .width = width, .count = count});
//
// Either all blocks of a batch have parts, or all solutions have a text, or none has a total.
class Batch {
 public:
  // Stems are copied in chunks of this many slots. So many may be read past the end of the
  // stem given to Start, and of any span of slots(); and written past the room that Start gives.
  static constexpr size_t kOverread = 8;

  // A place between two blocks.
  struct Mark {
    size_t blocks;
    size_t slots;
    size_t parts;
    uint64_t solutions;
  };

  void Clear() {
    block_count_ = slot_count_ = part_count_ = solution_count_ = 0;
    texts_.clear();
  }
  void DropTotals() {
    part_count_ = 0;
    texts_.clear();
  }
  bool empty() const { return solution_count_ == 0; }
  uint64_t solution_count() const { return solution_count_; }
  Slots slots() const { return {slots_.data(), slot_count_}; }
  size_t memory_bytes() const {
    return shapes_.size() * sizeof(wire::Shape) + slots_.size() * sizeof(Slot) +
           parts_.size() * sizeof(int64_t) + texts_.capacity();
  }
  Mark end() const { return {block_count_, slot_count_, part_count_, solution_count_}; }
  // Drops the blocks after a place. Requires that they have no texts.
  void Truncate(Mark end) {
    block_count_ = end.blocks;
    slot_count_ = end.slots;
    part_count_ = end.parts;
    solution_count_ = end.solutions;
  }

  wire::Blocks blocks() const {
    return {.solution_count = solution_count_,
            .shapes = {shapes_.data(), block_count_},
            .slots = slots(),
            .first_edge = first_edge_,
            .parts = {parts_.data(), part_count_},
            .exponent = exponent_,
            .texts = texts_};
  }

  // Calls `visit(Slots)` for every solution. The span lasts for that call.
  template <typename Visit>
  void ForEach(Visit&& visit) const {
    blocks().ForEach([&](Slots solution, int64_t /*total*/) { visit(solution); });
  }

  // A cursor that writes edges or parts calls these in every Fill. See wire::Blocks.
  void set_first_edge(Slot stored_vertex_count) { first_edge_ = stored_vertex_count; }
  void set_exponent(int32_t exponent) { exponent_ = exponent; }

  // Copies the stem, and returns where to write tuples of up to `most` slots in all.
  [[gnu::always_inline]] Slot* Start(Slots stem, size_t most) {
    Reserve(1, stem.size() + most);
    CopyStem(stem, free_slots());
    return free_slots() + stem.size();
  }
  // Ends the block that was started. One without solutions leaves no trace.
  [[gnu::always_inline]] void End(const wire::Shape& shape, uint64_t solutions) {
    const size_t kept = solutions != 0 ? 1 : 0;
    *free_shapes() = shape;
    Commit(kept, kept * shape.slot_count(), solutions);
  }
  [[gnu::always_inline]] void End(size_t length, wire::List list) {
    End({.length = static_cast<uint32_t>(length), .inner = list}, list.count);
  }

  // Notes the part of a stem, and returns where to write those of up to `most` tuples.
  [[gnu::always_inline]] int64_t* StartParts(int64_t of_stem, size_t most) {
    Grow(parts_, part_count_ + 1 + most);
    parts_[part_count_] = of_stem;
    return parts_.data() + part_count_ + 1;
  }
  [[gnu::always_inline]] void EndParts(size_t tuples) {
    part_count_ += tuples != 0 ? 1 + tuples : 0;
  }

  // Adds one solution, from any memory. `edges` counts only after set_first_edge.
  void Add(Vertices vertices, EdgeRows edges = {});
  // The total of the solution that Add has just added, in units.
  void AddTotal(int64_t total) {
    *StartParts(total, 1) = 0;
    EndParts(1);
  }
  // The total of the first solution that has none yet, in decimal.
  void AddText(std::string_view total) { texts_.append(total).push_back(wire::Blocks::kTextEnd); }

  // For loops that write many blocks at once: Reserve, write at free_shapes() and free_slots(),
  // then Commit what was written.
  [[gnu::always_inline]] void Reserve(size_t blocks, size_t slots) {
    Grow(shapes_, block_count_ + blocks);
    Grow(slots_, slot_count_ + slots + kOverread);
  }
  wire::Shape* free_shapes() { return shapes_.data() + block_count_; }
  Slot* free_slots() { return slots_.data() + slot_count_; }
  void Commit(size_t blocks, size_t slots, uint64_t solutions) {
    block_count_ += blocks;
    slot_count_ += slots;
    solution_count_ += solutions;
  }

  // Copies whole chunks, which beats memcpy at these sizes. Both sides need kOverread to spare.
  static void CopyStem(Slots from, Slot* to) {
    size_t done = 0;
    do {
      std::memcpy(to + done, from.data() + done, kOverread * sizeof(Slot));
      done += kOverread;
    } while (done < from.size());
  }

  // These two change the blocks after `from`. The first replaces each vertex v by numbers[v], and
  // the second spells paths backwards. It requires one vertex in each tuple of two lists.
  void Renumber(Mark from, Vertices numbers);
  void Reverse(Mark from);

  // Two lists *touch* if an edge joins their holes. That edge then belongs to neither, so this cuts
  // such blocks into blocks of one list. Returns whether there were any. Requires no totals.
  bool SplitTouchingLists(bool cycles);

 private:
  template <typename T>
  [[gnu::always_inline]] static void Grow(std::vector<T>& items, size_t size) {
    if (items.size() < size) [[unlikely]] {
      items.resize(2 * size);
    }
  }

  // Each vector is longer than its count.
  std::vector<wire::Shape> shapes_;
  std::vector<Slot> slots_;
  std::vector<int64_t> parts_;
  size_t block_count_ = 0;
  size_t slot_count_ = 0;
  size_t part_count_ = 0;
  uint64_t solution_count_ = 0;
  std::string texts_;
  Slot first_edge_ = 0;
  int32_t exponent_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_BATCH_H_
