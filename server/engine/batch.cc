#include "server/engine/batch.h"

#include <algorithm>
#include <utility>

namespace pathlift {

// The last slot becomes a list of one tuple.
void Batch::Add(Vertices vertices, EdgeRows edges) {
  const auto length =
      static_cast<uint32_t>(vertices.size() + (first_edge_ != 0 ? edges.size() : 0));
  Reserve(1, length + 1);
  Slot* const to = free_slots();
  if (first_edge_ == 0) {
    std::ranges::copy(vertices, to);
  } else {
    for (size_t i = 0; i < vertices.size(); ++i) to[2 * i] = vertices[i];
    for (size_t i = 0; i < edges.size(); ++i) to[2 * i + 1] = first_edge_ + edges[i];
  }
  to[length] = to[length - 1];
  End(length, {.hole = length - 1, .width = 1, .count = 1});
}

void Batch::Renumber(Mark from, Vertices numbers) {
  const std::span<Slot> slots(slots_.data() + from.slots, free_slots());
  if (first_edge_ == 0) {
    for (Slot& slot : slots) slot = numbers[slot];
    return;
  }
  const auto last = static_cast<Slot>(numbers.size() - 1);
  for (Slot& slot : slots) {
    const Slot as_vertex = numbers[std::min(slot, last)];
    slot = slot <= last ? as_vertex : slot;
  }
}

void Batch::Reverse(Mark from) {
  Slot* next = slots_.data() + from.slots;
  const auto reverse = [&next](wire::List& list, uint32_t length) {
    const auto [hole, width, count] = list;
    if (count == 0) return;
    list.hole = length - width - hole;
    if (width == 2) {
      for (size_t i = 0; i < count; ++i) std::swap(next[2 * i], next[2 * i + 1]);
    } else if (width > 2) {
      for (size_t i = 0; i < count; ++i) std::reverse(next + i * width, next + (i + 1) * width);
    }
    next += size_t{width} * count;
  };
  for (wire::Shape& shape : std::span(shapes_.data() + from.blocks, free_shapes())) {
    std::reverse(next, next + shape.length);
    next += shape.length;
    reverse(shape.outer, shape.length);
    reverse(shape.inner, shape.length);
  }
}

bool Batch::SplitTouchingLists(bool cycles) {
  const auto touches = [cycles](const wire::Shape& shape) {
    const auto [first, second] = shape.InOrder();
    return shape.outer.count != 0 && (first.end() == second.hole ||
                                      (cycles && first.hole == 0 && second.end() == shape.length));
  };
  if (std::ranges::none_of(blocks().shapes, touches)) return false;
  const std::vector<wire::Shape> shapes(shapes_.data(), free_shapes());
  const std::vector<Slot> slots(slots_.data(), free_slots());
  const wire::Blocks whole = {.shapes = shapes, .slots = slots, .first_edge = first_edge_};
  block_count_ = slot_count_ = 0;
  const auto add = [this](const wire::Block& block) {
    Reserve(1, block.slot_count());
    std::copy_n(block.stem, block.slot_count(), free_slots());
    *free_shapes() = static_cast<const wire::Shape&>(block);
    Commit(1, block.slot_count(), 0);
  };
  wire::Slicer slicer(whole);
  whole.ForEachBlock([&](const wire::Block& block) {
    touches(block) ? slicer.ForEachSlice(block, add) : add(block);
  });
  return true;
}

}  // namespace pathlift
