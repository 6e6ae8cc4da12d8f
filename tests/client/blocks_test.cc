// The library of blocks, by itself.

#include "pathlift/wire/blocks.h"

#include <gtest/gtest.h>

#include <functional>
#include <numeric>
#include <string>
#include <vector>

#include "pathlift/wire/numbers.h"
#include "pathlift/wire/totals.h"
#include "tests/engine/seeded_blocks.h"

namespace pathlift::testing {
namespace {

TEST(BlocksTest, GiveWhatANaiveExpansionGives) {
  for (uint32_t seed = 0; seed < 240; ++seed) {
    const SeededBlocks given(seed, 50, 1 + seed % 7);
    const wire::Blocks blocks = given.batch.blocks();
    ASSERT_TRUE(blocks.WellFormed()) << seed;
    ASSERT_TRUE(SolutionsOf(blocks) == given.solutions) << seed;

    size_t index = 0;
    blocks.ForEachRun([&](wire::Run run, const Slot* stem, const Slot* values) {
      std::vector<Slot> path(stem, stem + run.length);
      for (const Slot value : Slots(values, run.count)) {
        path[run.hole] = value;
        ASSERT_EQ(path, given.solutions.at(index++).vertices) << seed;
      }
    });
    EXPECT_EQ(index, given.solutions.size());

    Spelled last = {.vertices = {}, .total = given.solutions.back().total};
    blocks.CopyLast(last.vertices, last.edges);
    EXPECT_TRUE(last == given.solutions.back()) << seed;
  }
}

TEST(BlocksTest, AreRenumberedButForTheirEdges) {
  std::vector<Vertex> numbers(50);
  std::iota(numbers.rbegin(), numbers.rend(), 0);
  for (uint32_t seed = 0; seed < 24; ++seed) {
    SeededBlocks given(seed, 50);
    given.batch.Renumber({}, numbers);
    for (Spelled& one : given.solutions) {
      for (Vertex& v : one.vertices) v = 49 - v;
    }
    EXPECT_TRUE(SolutionsOf(given.batch.blocks()) == given.solutions) << seed;
  }
}

TEST(BlocksTest, FieldsThatDisagreeAreMalformed) {
  struct Message {
    bool WellFormed() const {
      return wire::Blocks{count, shapes, slots, first_edge, parts, exponent, texts}.WellFormed();
    }

    uint64_t count = 5;
    std::vector<wire::Shape> shapes = {{3, {}, {1, 2, 2}}, {3, {0, 1, 2}, {2, 1, 2}}};
    std::vector<Slot> slots = {1, 0, 0, 2, 3, 4, 5, /**/ 0, 1, 0, 2, 3, 3, 4};
    Slot first_edge = 0;
    std::vector<int64_t> parts = {};
    int32_t exponent = 0;
    std::string texts = {};
  };
  using Change = std::function<void(Message&)>;
  const std::vector<Change> harmless = {[](Message&) {}, [](Message& m) { m.parts.resize(8); },
                                        [](Message& m) { m.texts = "1 2 3 4 5 "; },
                                        [](Message& m) { m.first_edge = 9; }};
  const std::vector<Change> harmful = {
      [](Message& m) { m = {.count = 0, .shapes = {}, .slots = {}}; },
      [](Message& m) { m.count = 7; },
      [](Message& m) { m.count = 2; },
      [](Message& m) { m.slots.pop_back(); },
      [](Message& m) { m.slots.push_back(1); },
      [](Message& m) { m.shapes[0].inner.hole = 2; },
      [](Message& m) { m.shapes[0].inner.hole = UINT32_MAX; },
      [](Message& m) {
        m.shapes[0] = {7, {}, {1, 0, 2}};
      },
      [](Message& m) {
        m.shapes[0] = {7, {}, {1, 2, 0}};
      },
      [](Message& m) {
        m.shapes[0].outer = {9, 1, 0};
      },
      [](Message& m) { m.shapes[1].outer.hole = 2; },
      [](Message& m) { m.shapes[1].outer.hole = 3; },
      [](Message& m) { m.first_edge = 9, m.shapes[1].outer.hole = 1; },
      [](Message& m) { std::fill(m.slots.begin() + 10, m.slots.end(), 3); },
      [](Message& m) { m.parts.resize(7); },
      [](Message& m) { m.parts.resize(8), m.exponent = INT32_MIN; },
      [](Message& m) { m.parts.resize(8), m.texts = "1 2 3 4 5 "; },
      [](Message& m) { m.texts = "1 2 3 4 "; },
      [](Message& m) { m.texts = "1 2 3 4 5 6"; }};
  for (const auto* changes : {&harmless, &harmful}) {
    for (size_t i = 0; i < changes->size(); ++i) {
      Message message;
      (*changes)[i](message);
      EXPECT_EQ(message.WellFormed(), changes == &harmless) << i;
    }
  }
}

TEST(NumbersTest, TakeTheLeastWidthAndComeBack) {
  std::string bytes;
  for (const uint32_t width : {1, 2, 4}) {
    const int64_t end = int64_t{1} << (8 * width - 1);
    for (const int64_t part : {-end - 1, -end, end - 1, end}) {
      const std::vector<int64_t> parts = {1, part, -1};
      std::vector<int64_t> read;
      const uint32_t used = wire::Pack(parts, bytes);
      EXPECT_EQ(used, part == -end || part == end - 1 ? width : 2 * width);
      EXPECT_TRUE(wire::Unpack(bytes, used, read) && read == parts);
    }
  }
  std::vector<wire::Shape> shapes;
  for (const auto& [count, width] : {std::pair(255U, 1U), {256, 2}, {65'535, 2}, {65'536, 4}}) {
    EXPECT_EQ(wire::Pack(std::vector<wire::Shape>{{3, {}, {1, 1, count}}}, bytes), width);
    EXPECT_TRUE(wire::Unpack(bytes, width, shapes) && shapes.at(0).inner.count == count);
  }
  std::vector<Slot> slots;
  for (const uint32_t width : {0, 3, 8, 16}) EXPECT_FALSE(wire::Unpack("", width, slots));
  EXPECT_FALSE(wire::Unpack("abc", 2, slots));
  EXPECT_FALSE(wire::Unpack("abcdefgh", 1, shapes));
}

TEST(TotalSpellerTest, SpellsAsANaiveOneDoes) {
  std::mt19937_64 random(1);
  std::vector<int64_t> all = {0, INT64_MIN, INT64_MAX};
  for (int64_t power = 1; power < INT64_MAX / 10; power *= 10) {
    all.insert(all.end(), {power - 1, power, power + 1, -power});
    for (int i = 0; i < 300; ++i) all.push_back(static_cast<int64_t>(random() % (10 * power)));
  }
  for (const int exponent : {-30, -9, -8, -7, -6, -3, -1, 0, 1, 25}) {
    const wire::TotalSpeller speller(exponent);
    std::vector<char> text(speller.room());
    for (const int64_t units : all) {
      ASSERT_EQ(std::string(text.data(), speller.Put(units, text.data())),
                NaiveTotal(units, exponent));
    }
  }
}

}  // namespace
}  // namespace pathlift::testing
