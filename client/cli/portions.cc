#include "client/cli/portions.h"

#include <algorithm>
#include <span>
#include <utility>

namespace pathlift::cli {
namespace {

struct Extent {
  size_t shapes = 0;
  size_t slots = 0;
  size_t parts = 0;
  uint64_t solutions = 0;
};

Extent FirstOf(const wire::Blocks& blocks, uint64_t spelled_slots) {
  const Extent all = {blocks.shapes.size(), blocks.slots.size(), blocks.parts.size(),
                      blocks.solution_count};
  if (!blocks.texts.empty() || all.solutions * blocks.shapes.front().length / 2 < spelled_slots)
    return all;
  Extent first;
  for (uint64_t spelled = 0; spelled < spelled_slots && first.shapes < all.shapes;) {
    const wire::Shape& shape = blocks.shapes[first.shapes++];
    const uint64_t solutions = uint64_t{std::max(shape.outer.count, 1U)} * shape.inner.count;
    first.slots += shape.slot_count();
    first.parts += all.parts != 0 ? shape.part_count() : 0;
    first.solutions = std::min(first.solutions + solutions, all.solutions);
    spelled += solutions * shape.length;
  }
  return first.shapes < all.shapes ? first : all;
}

template <typename T>
std::span<const T> MoveFirst(size_t count, std::span<const T>& from, std::vector<T>& to) {
  to.assign(from.begin(), from.begin() + count);
  from = from.subspan(count);
  return to;
}

}  // namespace

wire::Blocks Portion::Cut(wire::Blocks& rest, uint64_t spelled_slots) {
  const Extent first = FirstOf(rest, spelled_slots);
  rest.solution_count -= first.solutions;
  return {.solution_count = first.solutions,
          .shapes = MoveFirst(first.shapes, rest.shapes, shapes_),
          .slots = MoveFirst(first.slots, rest.slots, slots_),
          .first_edge = rest.first_edge,
          .parts = MoveFirst(first.parts, rest.parts, parts_),
          .exponent = rest.exponent,
          .texts = texts_.assign(std::exchange(rest.texts, {}))};
}

}  // namespace pathlift::cli
