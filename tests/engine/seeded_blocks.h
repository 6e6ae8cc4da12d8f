#ifndef PATHLIFT_TESTS_ENGINE_SEEDED_BLOCKS_H_
#define PATHLIFT_TESTS_ENGINE_SEEDED_BLOCKS_H_

// Random blocks of every shape, and their solutions as a naive expansion gives them.

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "server/engine/batch.h"

namespace pathlift::testing {

struct Spelled {
  bool operator==(const Spelled&) const = default;

  std::vector<uint32_t> vertices;
  std::vector<uint32_t> edges = {};
  std::string total = {};
};

inline std::string NaiveTotal(int64_t units, int exponent) {
  std::string text = std::to_string(units);
  const size_t sign = units < 0 ? 1 : 0;
  if (exponent >= 0) return units == 0 ? text : text + std::string(exponent, '0');
  while (text.size() - sign <= static_cast<size_t>(-exponent)) text.insert(sign, "0");
  text.insert(text.size() + exponent, ".");
  while (text.back() == '0') text.pop_back();
  if (text.back() == '.') text.pop_back();
  return text;
}

inline std::vector<Spelled> SolutionsOf(const wire::Blocks& blocks) {
  std::vector<Spelled> all;
  blocks.ForEachSolution([&](const wire::Solution& one) {
    all.push_back({{one.vertices.begin(), one.vertices.end()},
                   {one.edges.begin(), one.edges.end()},
                   std::string(one.total)});
  });
  return all;
}

// The seed also chooses whether there are edges, cycles and totals, and in which form.
class SeededBlocks {
 public:
  static constexpr uint32_t kRows = 300;

  SeededBlocks(uint32_t seed, uint32_t vertex_count, size_t block_count = 30)
      : has_edges(seed % 2 == 1),
        has_totals(seed / 2 % 3 != 0),
        in_parts_(seed / 2 % 3 == 1),
        cycles_(seed / 6 % 2 == 1),
        vertex_count_(vertex_count),
        random_(seed),
        exponent_(static_cast<int>(Below(14)) - 10),
        part_bits_(1 + Below(Below(2) == 0 ? 4 : 60)) {
    batch.set_first_edge(has_edges ? vertex_count : 0);
    batch.set_exponent(exponent_);
    while (batch.blocks().shapes.size() < block_count) AddBlock(1 + Below(Below(4) == 0 ? 40 : 6));
  }

  const bool has_edges;
  const bool has_totals;
  Batch batch;
  std::vector<Spelled> solutions;

 private:
  struct Tuple {
    std::vector<Slot> slots;
    int64_t part = 0;
    Slot first_vertex = wire::kNoSlot;
  };

  uint32_t Below(uint32_t end) { return random_() % end; }
  bool IsEdge(size_t slot) const { return has_edges && slot % 2 == 1; }

  // Most vertices are among a few, so that lists share some.
  Tuple Draw(uint32_t first, uint32_t width) {
    Tuple tuple;
    for (uint32_t i = first; i < first + width; ++i) {
      const Slot vertex = vertex_count_ - 1 - Below(Below(2) == 0 ? 4 : vertex_count_);
      tuple.slots.push_back(IsEdge(i) ? vertex_count_ + Below(kRows) : vertex);
      if (!IsEdge(i) && tuple.first_vertex == wire::kNoSlot) tuple.first_vertex = vertex;
    }
    const auto magnitude = static_cast<int64_t>(random_() >> (64 - part_bits_));
    tuple.part = width == 0 ? 0 : part_bits_ > 3 && Below(5) == 0 ? -magnitude : magnitude;
    return tuple;
  }

  wire::List DrawList(uint32_t length) {
    const uint32_t hole = Below(length);
    return {hole, 1 + Below(std::min(length - hole, 5U)), 1 + Below(Below(8) == 0 ? 300 : 5)};
  }

  void AddBlock(uint32_t vertices) {
    const uint32_t length = has_edges ? 2 * vertices - (cycles_ ? 0 : 1) : vertices;
    wire::Shape shape = {length, DrawList(length), DrawList(length)};
    auto& [ignored, outer, inner] = shape;
    outer.count = std::min(outer.count, 9U);
    const auto has_vertex = [&](wire::List list) { return list.width > 1 || !IsEdge(list.hole); };
    if (!has_vertex(outer) || !has_vertex(inner) ||
        (outer.hole < inner.hole + inner.width && inner.hole < outer.hole + outer.width)) {
      outer = {};
    }
    std::vector<Tuple> all = {Draw(0, length)};
    while (all.size() < 1 + outer.count) all.push_back(Draw(outer.hole, outer.width));
    while (all.size() < shape.part_count()) all.push_back(Draw(inner.hole, inner.width));

    const size_t before = solutions.size();
    for (size_t i = 0; i < std::max(outer.count, 1U); ++i) {
      const Tuple first = outer.count != 0 ? all[1 + i] : Tuple();
      for (size_t j = 1 + outer.count; j < all.size(); ++j) {
        if (outer.count != 0 && first.first_vertex == all[j].first_vertex) continue;
        std::vector<Slot> slots = all[0].slots;
        std::ranges::copy(first.slots, slots.begin() + outer.hole);
        std::ranges::copy(all[j].slots, slots.begin() + inner.hole);
        AddSolution(slots, all[0].part + first.part + all[j].part);
      }
    }
    if (solutions.size() != before) Write(shape, all, solutions.size() - before);
  }

  void AddSolution(const std::vector<Slot>& slots, int64_t total) {
    Spelled& one = solutions.emplace_back();
    for (size_t i = 0; i < slots.size(); ++i) {
      IsEdge(i) ? one.edges.push_back(slots[i] - vertex_count_) : one.vertices.push_back(slots[i]);
    }
    if (has_totals) one.total = NaiveTotal(total, exponent_);
    if (has_totals && !in_parts_) batch.AddText(one.total);
  }

  void Write(const wire::Shape& shape, const std::vector<Tuple>& all, size_t solution_count) {
    batch.Reserve(1, shape.slot_count());
    Slot* to = batch.free_slots();
    for (const Tuple& tuple : all) to = std::ranges::copy(tuple.slots, to).out;
    batch.End(shape, solution_count);
    if (!in_parts_) return;
    int64_t* parts = batch.StartParts(all[0].part, all.size() - 1);
    for (size_t i = 1; i < all.size(); ++i) *parts++ = all[i].part;
    batch.EndParts(all.size() - 1);
  }

  const bool in_parts_;
  const bool cycles_;
  const uint32_t vertex_count_;
  std::mt19937_64 random_;
  const int exponent_;
  const uint32_t part_bits_;
};

}  // namespace pathlift::testing

#endif  // PATHLIFT_TESTS_ENGINE_SEEDED_BLOCKS_H_
