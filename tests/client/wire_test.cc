// Blocks on their way: into the server's messages, and into the command line's text.

#include <gtest/gtest.h>

#include <cstring>
#include <numeric>
#include <sstream>
#include <string>
#include <vector>

#include "client/cli/line_formatter.h"
#include "client/cli/portions.h"
#include "pathlift/wire/numbers.h"
#include "server/service/rpc/batch_encoder.h"
#include "tests/engine/seeded_blocks.h"

namespace pathlift::testing {
namespace {

using cli::OutputFormat;

std::string NameOf(EdgeRow row) { return "e" + std::to_string(row); }

std::vector<uint32_t> NumbersIn(const std::string& bytes, size_t width) {
  std::vector<uint32_t> numbers(bytes.size() / width);
  for (size_t i = 0; i < numbers.size(); ++i) std::memcpy(&numbers[i], &bytes[i * width], width);
  return numbers;
}

std::vector<Spelled> ReadBlocks(const EncodedBatch& message) {
  std::vector<wire::Shape> shapes;
  std::vector<Slot> slots;
  std::vector<int64_t> parts;
  EXPECT_TRUE(wire::Unpack(message.shapes, message.shape_width, shapes) &&
              wire::Unpack(message.vertices, message.vertex_width, slots) &&
              wire::Unpack(message.parts, message.part_width, parts));
  const wire::Blocks blocks = {message.path_count, shapes,        slots, message.first_edge, parts,
                               message.exponent,   message.totals};
  return blocks.WellFormed() ? SolutionsOf(blocks) : std::vector<Spelled>();
}

// As a reader that is written by hand.
std::vector<Spelled> ReadPlainOrRuns(const EncodedBatch& message) {
  const std::vector<uint32_t> vertices = NumbersIn(message.vertices, message.vertex_width);
  const std::vector<uint32_t> runs = NumbersIn(message.runs, 4);
  const std::vector<uint32_t> edges = NumbersIn(message.edges, 4);
  std::vector<uint32_t> lengths = NumbersIn(message.lengths, 4);
  if (message.length != 0) lengths.assign(message.path_count, message.length);
  std::vector<Spelled> all;
  auto next = vertices.begin();
  for (size_t i = 0; i < runs.size(); i += 3) {
    std::vector<uint32_t> path(next, next + runs[i]);
    for (next += runs[i]; const uint32_t value : std::span(next, runs[i + 2])) {
      path[runs[i + 1]] = value;
      all.push_back({path});
      ++next;
    }
  }
  std::istringstream totals(message.totals);
  std::string names;
  auto edge = edges.begin();
  for (const uint32_t length : lengths) {
    Spelled& one = all.emplace_back(Spelled{{next, next + length}});
    next += length;
    totals >> one.total;
    const size_t count = edges.empty() ? 0 : length - (edges.size() < vertices.size() ? 1 : 0);
    for (; one.edges.size() < count; names += NameOf(*edge++) + '\xFF') one.edges.push_back(*edge);
  }
  EXPECT_TRUE(next == vertices.end() && names == message.edge_names);
  return all;
}

class EncoderTest : public ::testing::TestWithParam<BatchEncoding> {
 protected:
  absl::Status Send(const Batch& batch, Vertex vertex_count) {
    read_.clear();
    const auto take = [&](const EncodedBatch& message) {
      EXPECT_LE(message.vertices.size() + message.lengths.size() + message.runs.size() +
                    message.totals.size() + message.edges.size() + message.edge_names.size() +
                    message.shapes.size() + message.parts.size(),
                kMaxPayloadBytes);
      width_ = message.vertex_width;
      const auto some =
          GetParam() == BatchEncoding::kBlocks ? ReadBlocks(message) : ReadPlainOrRuns(message);
      EXPECT_EQ(some.size(), message.path_count);
      read_.insert(read_.end(), some.begin(), some.end());
      return absl::OkStatus();
    };
    const EdgeRow rows = batch.blocks().has_edges() ? SeededBlocks::kRows : 0;
    return BatchEncoder(GetParam(), take, vertex_count, rows, NameOf).Encode(batch);
  }

  std::vector<Spelled> read_;
  uint32_t width_ = 0;
};

TEST_P(EncoderTest, KeepsSolutionsAndOrderAtEveryWidth) {
  for (const auto& [vertices, width] : {std::pair(256, 1U), {257, 2}, {65536, 2}, {65537, 4}}) {
    for (uint32_t seed = 0; seed < 12; ++seed) {
      const SeededBlocks given(seed, vertices, seed < 2 ? 200 : 20);
      ASSERT_TRUE(Send(given.batch, vertices).ok());
      EXPECT_TRUE(read_ == given.solutions) << vertices << " " << seed;
      EXPECT_TRUE(width_ == width || (given.has_edges && GetParam() == BatchEncoding::kBlocks));
    }
  }
}

TEST_P(EncoderTest, SendsTheLongestPathsAndRefusesLongerOnes) {
  constexpr uint32_t kLongest = kMaxPayloadBytes / 4 - 9;
  Batch batch;
  for (const uint32_t length : {3U, kLongest, 3U, kLongest + 10}) {
    const std::vector<Slot> stem(length + Batch::kOverread, 7);
    std::ranges::copy(std::array{1, 2, 3}, batch.Start(Slots(stem).first(length), 3));
    batch.End(length, {1, 1, 3});
  }
  EXPECT_EQ(Send(batch, 1 << 21), PathTooLarge(kLongest + 10));
  std::vector<Spelled> expected = SolutionsOf(batch.blocks());
  expected.resize(9);
  EXPECT_TRUE(read_ == expected);
}

INSTANTIATE_TEST_SUITE_P(Encodings, EncoderTest,
                         ::testing::Values(BatchEncoding::kPlain, BatchEncoding::kRuns,
                                           BatchEncoding::kBlocks));

std::string NaiveLine(OutputFormat format, const SeededBlocks& given, const Spelled& one,
                      const std::vector<std::string>& labels) {
  const bool json = format == OutputFormat::kJsonl;
  std::string vertices;
  std::string edges;
  const auto add = [&](std::string& list, const std::string& name) {
    if (!list.empty()) list += format == OutputFormat::kTsv ? '\t' : ',';
    list += json ? '"' + name + '"' : name;
  };
  if (!json) vertices = one.total;
  for (size_t i = 0; i < one.vertices.size(); ++i) {
    add(vertices, labels[one.vertices[i]]);
    if (i < one.edges.size()) add(json ? edges : vertices, NameOf(one.edges[i]));
  }
  if (!json) return vertices + "\n";
  if (!given.has_totals && !given.has_edges) return "[" + vertices + "]\n";
  return "{" + (given.has_totals ? "\"weight\":" + one.total + "," : "") + "\"vertices\":[" +
         vertices + (given.has_edges ? "],\"edges\":[" + edges : "") + "]}\n";
}

TEST(LineFormatterTest, FormatsLikeAPlainJoin) {
  std::vector<std::string> names;
  std::vector<client::EdgeName> edge_names;
  while (names.size() < SeededBlocks::kRows) names.push_back(NameOf(names.size()));
  for (uint32_t row = 0; row < names.size(); ++row) edge_names.push_back({row, names[row]});
  std::mt19937 random(1);
  uint32_t seed = 0;
  for (const size_t longest : {1, 6, 7, 14, 15, 25, 70, 1000}) {
    std::vector<std::string> labels = {std::string(longest, 'x')};
    while (labels.size() < 300)
      labels.emplace_back(1 + random() % std::min<size_t>(longest, 70), 'a' + random() % 26);
    std::vector<client::VertexLabel> new_labels;
    for (Vertex v = 0; v < labels.size(); ++v) new_labels.push_back({v, labels[v]});
    for (int round = 0; round < 18; ++round) {
      const OutputFormat format =
          std::array{OutputFormat::kTsv, OutputFormat::kCsv, OutputFormat::kJsonl}[round / 6];
      const SeededBlocks given(seed++, labels.size());
      client::GraphInfo graph = {.id = "", .vertex_count = 300};
      graph.kept.emplace().row_count = SeededBlocks::kRows;
      client::Rules rules;
      rules.weight = given.has_totals ? "w" : "";
      rules.parallel = given.has_edges ? "each" : "";
      cli::LineFormatter formatter(format, graph, rules);
      EXPECT_FALSE(formatter.Knows(given.batch.blocks()));
      formatter.Learn(new_labels, edge_names);
      ASSERT_TRUE(formatter.Knows(given.batch.blocks()));

      std::string expected;
      std::string singly;
      for (const Spelled& one : given.solutions) {
        expected += NaiveLine(format, given, one, labels);
        std::vector<std::string_view> own;
        for (const uint32_t edge : one.edges) own.emplace_back(names[edge]);
        formatter.Append(one.vertices, singly, {one.total, one.edges, own});
      }
      std::vector<char> buffer;
      std::string text;
      formatter.Format(given.batch.blocks(), buffer,
                       {[&](std::string_view chunk) { text += chunk; }});
      EXPECT_TRUE(text == expected) << longest << " " << round;
      EXPECT_TRUE(singly == expected) << longest << " " << round;

      text.clear();
      const cli::TextSink often_busy = {[&](std::string_view chunk) { text += chunk; },
                                        [&] { return random() % 8 != 0; }};
      cli::Portion portion;
      for (wire::Blocks rest = given.batch.blocks(); !rest.shapes.empty();)
        formatter.Format(portion.Cut(rest, 1 + random() % 20'000), buffer, often_busy);
      EXPECT_TRUE(text == expected) << longest << " " << round;
    }
  }
}

TEST(LineFormatterTest, SpellsOnlyAFewMebibytesAheadOfABusySink) {
  constexpr uint32_t kLabels = 1000;
  const std::vector<wire::Shape> shapes = {{2, {0, 1, kLabels}, {1, 1, kLabels}}};
  std::vector<wire::Slot> slots(2 + 2 * kLabels);
  for (uint32_t i = 0; i < 2 * kLabels; ++i) slots[2 + i] = i % kLabels;
  const cli::LineFormatter formatter(OutputFormat::kTsv,
                                     std::vector<std::string>(kLabels, "label"));
  std::vector<char> buffer;
  std::vector<size_t> sizes;
  formatter.Format(
      {.solution_count = 999'000, .shapes = shapes, .slots = slots}, buffer,
      {[&](std::string_view text) { sizes.push_back(text.size()); }, [] { return true; }});
  EXPECT_EQ(std::reduce(sizes.begin(), sizes.end()), 12 * 999'000);
  EXPECT_GT(std::ranges::max(sizes), 2 << 20);
  EXPECT_LT(std::ranges::max(sizes), 4 << 20);
}

TEST(LineFormatterTest, TakesFurtherTotalsApart) {
  const std::vector<wire::Shape> shapes = {{.length = 3, .inner = {1, 1, 2}}};
  const std::vector<wire::Slot> slots = {0, 0, 3, 1, 2};
  const wire::Blocks blocks = {
      .solution_count = 2, .shapes = shapes, .slots = slots, .texts = "1,-2.5 123456789,12345678 "};
  const std::vector<client::VertexLabel> labels = {{0, "s"}, {1, "a,b"}, {2, "c"}, {3, "t"}};
  const auto lines = [&](OutputFormat format) {
    cli::LineFormatter formatter(format, {.id = "", .vertex_count = 4},
                                 {.weight = "km", .total = {"toll"}});
    formatter.Learn(labels, {});
    std::vector<char> buffer;
    std::string text;
    formatter.Format(blocks, buffer, {[&](std::string_view chunk) { text += chunk; }});
    return text;
  };
  EXPECT_EQ(lines(OutputFormat::kTsv), "1\t-2.5\ts\ta,b\tt\n123456789\t12345678\ts\tc\tt\n");
  EXPECT_EQ(lines(OutputFormat::kCsv), "1,-2.5,s,\"a,b\",t\n123456789,12345678,s,c,t\n");
  EXPECT_EQ(lines(OutputFormat::kJsonl),
            R"({"weight":1,"totals":{"toll":-2.5},"vertices":["s","a,b","t"]}
{"weight":123456789,"totals":{"toll":12345678},"vertices":["s","c","t"]}
)");
}

}  // namespace
}  // namespace pathlift::testing
