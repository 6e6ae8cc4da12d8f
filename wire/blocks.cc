#include "pathlift/wire/blocks.h"

#include <cstdlib>
#include <string>

#include "pathlift/wire/totals.h"

namespace pathlift::wire {
namespace {

bool LiesInside(const List& list, uint32_t length) {
  return list.count != 0 && list.width != 0 && uint64_t{list.hole} + list.width <= length;
}

// Whether the two lists of a block have holes of their own, with a vertex in each.
bool LieApart(const Blocks& blocks, const Shape& shape) {
  const auto& [length, outer, inner] = shape;
  return LiesInside(outer, length) && (outer.end() <= inner.hole || inner.end() <= outer.hole) &&
         blocks.FirstVertexOf(outer) < outer.width && blocks.FirstVertexOf(inner) < inner.width;
}

// The slots of a block's last solution; none if it has none.
std::vector<Slot> LastOf(const Blocks& blocks) {
  const Shape& shape = blocks.shapes.back();
  const Block block = {shape, blocks.slots.last(shape.slot_count()).data(), nullptr};
  std::vector<Slot> last(block.stem, block.stem + block.length);
  for (size_t i = std::max(block.outer.count, 1U); i-- > 0;) {
    const Slot* const outer = block.outer_tuples() + i * block.outer.width;
    for (size_t j = block.inner.count; j-- > 0;) {
      const Slot* const inner = block.inner_tuples() + j * block.inner.width;
      if (block.outer.count != 0 &&
          outer[blocks.FirstVertexOf(block.outer)] == inner[blocks.FirstVertexOf(block.inner)]) {
        continue;
      }
      std::copy_n(outer, block.outer.width, last.begin() + block.outer.hole);
      std::copy_n(inner, block.inner.width, last.begin() + block.inner.hole);
      return last;
    }
  }
  return {};
}

// It counts in single bytes, which the compiler does sixteen at a time.
uint64_t CountTexts(std::string_view texts) {
  constexpr size_t kPiece = 240;
  uint64_t count = 0;
  for (size_t done = 0; done < texts.size(); done += kPiece) {
    uint8_t some = 0;
    for (const char c : texts.substr(done, kPiece)) some += c == Blocks::kTextEnd ? 1 : 0;
    count += some;
  }
  return count;
}

bool TotalsAgree(const Blocks& blocks, uint64_t part_count) {
  if (!blocks.parts.empty()) {
    return blocks.texts.empty() && blocks.parts.size() == part_count &&
           std::abs(int64_t{blocks.exponent}) <= kMostExponent;
  }
  return blocks.texts.empty() || (blocks.texts.ends_with(Blocks::kTextEnd) &&
                                  CountTexts(blocks.texts) == blocks.solution_count);
}

// Overwrites `vertices` and `edges` with those of a solution.
void SplitSlots(Slots slots, Slot first_edge, std::vector<Slot>& vertices,
                std::vector<Slot>& edges) {
  const size_t stride = first_edge != 0 ? 2 : 1;
  edges.resize(first_edge != 0 ? slots.size() / 2 : 0);
  vertices.resize(slots.size() - edges.size());
  for (size_t i = 0; i < vertices.size(); ++i) vertices[i] = slots[stride * i];
  for (size_t i = 0; i < edges.size(); ++i) edges[i] = slots[2 * i + 1] - first_edge;
}

}  // namespace

bool Blocks::WellFormed() const {
  uint64_t slot_count = 0;
  uint64_t part_count = 0;
  uint64_t least = 0;  // Of the solutions.
  uint64_t most = 0;
  for (const Shape& shape : shapes) {
    const auto& [length, outer, inner] = shape;
    const bool crossed = outer.count != 0;
    if (!LiesInside(inner, length) || std::max(outer.size(), inner.size()) > slots.size() ||
        (crossed ? !LieApart(*this, shape) : outer.hole != 0 || outer.width != 0)) {
      return false;
    }
    slot_count += shape.slot_count();
    part_count += shape.part_count();
    most += uint64_t{std::max(outer.count, 1U)} * inner.count;
    least += crossed ? 1 : inner.count;
  }
  return !shapes.empty() && slot_count == slots.size() && solution_count >= least &&
         solution_count <= most && TotalsAgree(*this, part_count) && !LastOf(*this).empty();
}

void Blocks::ForEachSolution(const std::function<void(const Solution&)>& visit) const {
  std::vector<Slot> vertices;
  std::vector<Slot> edges;
  const TotalSpeller speller(exponent);
  std::string spelled(parts.empty() ? 0 : speller.room(), '\0');
  std::string_view texts_left = texts;
  ForEach([&](Slots all, int64_t sum) {
    Solution solution = {.vertices = all, .edges = {}, .total = {}};
    if (has_edges()) {
      SplitSlots(all, first_edge, vertices, edges);
      solution.vertices = vertices;
      solution.edges = edges;
    }
    if (!parts.empty()) {
      solution.total = {spelled.data(), speller.Put(sum, spelled.data())};
    } else if (!texts_left.empty()) {
      solution.total = texts_left.substr(0, texts_left.find(kTextEnd));
      texts_left.remove_prefix(solution.total.size() + 1);
    }
    visit(solution);
  });
}

void Blocks::CopyLast(std::vector<Slot>& vertices, std::vector<Slot>& edges) const {
  SplitSlots(LastOf(*this), first_edge, vertices, edges);
}

Block Slicer::Slice(const Block& block, size_t row) {
  const auto& [length, outer, inner] = static_cast<const Shape&>(block);
  if (row == 0) {
    slots_.resize(std::max(slots_.size(), length + inner.size()));
    parts_.resize(std::max(parts_.size(), block.part_count()));
    std::copy_n(block.stem, length, slots_.data());
  }
  const Slot* const own = block.outer_tuples() + row * outer.width;
  for (size_t i = 0; i < outer.width; ++i) slots_[outer.hole + i] = own[i];
  const Slot skipped = own[blocks_.FirstVertexOf(outer)];
  Slot* const to = slots_.data() + length;
  uint32_t count = 0;
  if (inner.width == 1 && block.parts == nullptr) {
    for (const Slot value : Slots(block.inner_tuples(), inner.count)) {
      to[count] = value;
      count += value != skipped ? 1 : 0;
    }
  } else {
    for (size_t j = 0; j < inner.count; ++j) {
      const Slot* const tuple = block.inner_tuples() + j * inner.width;
      if (tuple[blocks_.FirstVertexOf(inner)] == skipped) continue;
      std::copy_n(tuple, inner.width, to + size_t{count++} * inner.width);
      if (block.parts != nullptr) parts_[count] = block.inner_parts()[j];
    }
    if (block.parts != nullptr) parts_[0] = AddParts(block.parts[0], block.outer_parts()[row]);
  }
  return {{.length = length, .inner = {inner.hole, inner.width, count}},
          slots_.data(),
          block.parts != nullptr ? parts_.data() : nullptr};
}

Run Slicer::RunAt(const Block& block, size_t first_tuple) {
  const auto [hole, width, size] = block.inner;
  if (first_tuple == 0) {
    run_.resize(std::max(run_.size(), size_t{block.length} + size));
    std::copy_n(block.stem, block.length, run_.data());
  }
  Slot* const stem = run_.data();
  Slot* const values = stem + block.length;
  const Slot* const first = block.inner_tuples() + first_tuple * width;
  if (width != 2) {
    std::copy_n(first, width, stem + hole);
    values[0] = first[0];
    return {block.length, hole, 1};
  }
  const size_t left = size - first_tuple;
  const uint32_t fixed = left > 1 && first[0] != first[2] ? 1 : 0;
  const Slot shared = first[fixed];
  uint32_t count = 0;
  for (; count < left && first[2 * size_t{count} + fixed] == shared; ++count) {
    values[count] = first[2 * size_t{count} + 1 - fixed];
  }
  stem[hole] = stem[hole + 1] = shared;
  return {block.length, hole + 1 - fixed, count};
}

}  // namespace pathlift::wire
