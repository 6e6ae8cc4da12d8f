#include "server/engine/batch.h"

#include <algorithm>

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
  const auto reverse_next = [&next](size_t count) {
    std::reverse(next, next + count);
    next += count;
  };
  for (wire::Shape& shape : std::span(shapes_.data() + from.blocks, free_shapes())) {
    reverse_next(shape.length);
    for (wire::List* list : {&shape.outer, &shape.inner}) {
      if (list->count != 0) list->hole = shape.length - list->width - list->hole;
      if (list->width == 1) next += list->count;
      for (size_t i = 0; list->width > 1 && i < list->count; ++i) reverse_next(list->width);
    }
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
    std::copy_n(block.pattern, block.slot_count(), free_slots());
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
