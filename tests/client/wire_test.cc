// From the engine's batches through both encodings to text, without a server.

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "client/cli/line_formatter.h"
#include "pathlift/client/path_batch.h"
#include "server/service/rpc/batch_encoder.h"

namespace pathlift {
namespace {

using cli::OutputFormat;

constexpr std::array kFormats = {OutputFormat::kTsv, OutputFormat::kCsv, OutputFormat::kJsonl};

using Paths = std::vector<std::vector<Vertex>>;

void AddRun(Run run, Vertex vertex_count, std::mt19937& random, Batch& batch) {
  const uint32_t size = run.length + run.count * batch.hole_width();
  batch.Reserve(1, size);
  for (uint32_t i = 0; i < size; ++i) {
    batch.free_vertices()[i] = i == 1 ? vertex_count - 1 : random() % vertex_count;
  }
  batch.EndRun(run);
}

struct Wire {
  BatchEncoding encoding;
  bool wide_batch = false;
  bool wide_reader = false;
  bool crosses = false;

  Batch EmptyBatch() const {
    Batch batch;
    if (wide_batch) batch.AllowWideRuns();
    batch.Widen();
    return batch;
  }
};

// Its lists are drawn from few vertices, so that they overlap.
void AddCross(uint16_t length, uint16_t most, Vertex vertex_count, std::mt19937& random,
              Batch& batch) {
  const auto below = [&](size_t bound) { return static_cast<uint16_t>(random() % bound); };
  Cross cross = {length, below(length), below(length), below(most + 1), below(most)};
  if (cross.outer_hole == cross.inner_hole) cross.outer_count = 0;
  ++cross.inner_count;
  std::vector<Vertex> pattern(length + Batch::kOverread);
  for (Vertex& v : pattern) v = random() % vertex_count;
  Vertex* to = batch.StartCross(Vertices(pattern).first(length), size_t{2} * most);
  std::vector<Vertex> pool(most + 1);
  std::iota(pool.begin(), pool.end(), vertex_count - pool.size());
  std::set<Vertex> distinct;
  for (const size_t count : {cross.outer_count, cross.inner_count}) {
    std::ranges::shuffle(pool, random);
    to = std::copy_n(pool.begin(), count, to);
    distinct.insert(to - count, to);
  }
  const size_t both = cross.outer_count + cross.inner_count - distinct.size();
  batch.EndCross(cross, std::max<size_t>(cross.outer_count, 1) * cross.inner_count - both);
}

Batch RandomBatch(Wire wire, Vertex vertex_count, bool one_length, std::mt19937& random) {
  Batch batch = wire.EmptyBatch();
  for (int i = 0; i < 300; ++i) {
    const uint32_t holes = one_length ? 7 : 1 + random() % 40;
    if (wire.crosses) {
      AddCross(holes, i % 50 == 0 ? 150 : 2, vertex_count, random, batch);
      continue;
    }
    const uint32_t length = holes + batch.hole_width() - 1;
    const uint32_t count = 1 + random() % (i % 50 == 0 ? 8000 : 3);
    AddRun({length, static_cast<uint32_t>(random() % holes), count}, vertex_count, random, batch);
  }
  return batch;
}

Paths Spelled(const Batch& batch) {
  Paths paths;
  batch.ForEach([&](Vertices path) { paths.emplace_back(path.begin(), path.end()); });
  return paths;
}

template <typename Visit>
void ForEachMessage(const Batch& batch, Vertex vertex_count, Wire wire, Visit visit) {
  BatchEncoder encoder(vertex_count, wire.encoding, wire.wide_reader);
  EncodedBatch message;
  for (encoder.Start(batch); !encoder.done();) {
    ASSERT_TRUE(encoder.Next(message).ok());
    ASSERT_LE(message.vertices.size() + message.lengths.size() + message.runs.size(),
              kMaxPayloadBytes);
    ASSERT_TRUE(wire.wide_reader || !message.wide_runs);
    client::PathBatch view = {message.path_count, message.vertex_width, message.vertices,
                              message.length,     message.lengths,      message.runs};
    view.crosses = message.crosses;
    view.hole_width = message.wide_runs ? 2 : 1;
    ASSERT_TRUE(view.WellFormed());
    visit(view);
  }
}

class WireTest : public testing::TestWithParam<Wire> {
 protected:
  static Paths RoundTrip(const Batch& batch, Vertex vertex_count, uint32_t width) {
    Paths paths;
    ForEachMessage(batch, vertex_count, GetParam(), [&](const client::PathBatch& view) {
      EXPECT_EQ(view.vertex_width, width);
      view.ForEach([&](Vertices path) { paths.emplace_back(path.begin(), path.end()); });
    });
    return paths;
  }

  std::mt19937 random_{1};
};

TEST_P(WireTest, KeepsPathsAndOrderAtEveryWidth) {
  for (const auto& [vertices, width] : {std::pair(256, 1), {257, 2}, {65536, 2}, {65537, 4}}) {
    for (const bool one_length : {true, false}) {
      const Batch batch = RandomBatch(GetParam(), vertices, one_length, random_);
      EXPECT_TRUE(RoundTrip(batch, vertices, width) == Spelled(batch)) << vertices;
    }
  }
}

TEST_P(WireTest, CutsARunWhosePathsJustFit) {
  constexpr uint32_t kLength = (kMaxPayloadBytes - sizeof(pathlift::Run)) / 4 - 2;
  Batch batch = GetParam().EmptyBatch();
  for (const uint32_t length : {3U, kLength, 3U}) AddRun({length, 1, 5}, 1 << 21, random_, batch);
  EXPECT_TRUE(RoundTrip(batch, 1 << 21, 4) == Spelled(batch));
}

TEST_P(WireTest, RefusesAPathThatCannotFitAfterSendingTheOthers) {
  Batch batch;
  for (const uint32_t length : {3U, 1U << 20}) AddRun({length, 0, 2}, 1 << 21, random_, batch);
  BatchEncoder encoder(1 << 21, GetParam().encoding);
  EncodedBatch message;
  encoder.Start(batch);
  ASSERT_TRUE(encoder.Next(message).ok());
  EXPECT_EQ(message.path_count, 2);
  EXPECT_EQ(encoder.Next(message), PathTooLarge(1 << 20));
}

TEST_P(WireTest, FormatsLikeAPlainJoin) {
  for (const size_t longest : {1, 7, 15, 16, 24, 25, 70, 1000}) {
    std::vector<std::string> labels = {std::string(longest, 'x')};
    while (labels.size() < 300)
      labels.emplace_back(1 + random_() % std::min<size_t>(longest, 70), 'a' + random_() % 26);
    const Batch batch = RandomBatch(GetParam(), labels.size(), false, random_);
    for (const OutputFormat format : kFormats) {
      std::string expected;
      batch.ForEach([&](Vertices path) {
        expected += format == OutputFormat::kJsonl ? "[" : "";
        for (const Vertex v : path) {
          expected += format == OutputFormat::kJsonl ? '"' + labels[v] + '"' : labels[v];
          expected += format == OutputFormat::kTsv ? '\t' : ',';
        }
        expected.pop_back();
        expected += format == OutputFormat::kJsonl ? "]\n" : "\n";
      });
      const cli::LineFormatter formatter(format, labels);
      std::vector<char> buffer;
      std::string text;
      ForEachMessage(batch, labels.size(), GetParam(), [&](const client::PathBatch& view) {
        formatter.Format(view, buffer, [&](std::string_view piece) { text += piece; });
      });
      EXPECT_TRUE(text == expected) << longest << Name(format);
    }
  }
}

TEST_P(WireTest, FindsTheLastPathOfEachMessage) {
  for (const Vertex vertex_count : {200, 300, 70'000}) {
    for (const bool one_length : {false, true}) {
      const Batch batch = RandomBatch(GetParam(), vertex_count, one_length, random_);
      ForEachMessage(batch, vertex_count, GetParam(), [&](const client::PathBatch& view) {
        std::vector<Vertex> expected;
        view.ForEach([&](Vertices path) { expected.assign(path.begin(), path.end()); });
        std::vector<Vertex> last;
        view.CopyLastPath(last);
        EXPECT_EQ(last, expected);
      });
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Encodings, WireTest,
                         testing::Values(Wire{BatchEncoding::kPlain}, Wire{BatchEncoding::kRuns},
                                         Wire{BatchEncoding::kPlain, true},
                                         Wire{BatchEncoding::kPlain, true, true},
                                         Wire{BatchEncoding::kRuns, true, true},
                                         Wire{BatchEncoding::kRuns, false, true, true}),
                         [](const auto& info) { return std::to_string(info.index); });

TEST(SpellingTest, LabelsStayTextOnOneLine) {
  const std::vector<std::array<std::string, 4>> rows = {
      // The label, and then as tsv, csv and jsonl.
      {"a\tb\r\n", R"(a\tb\r\n)", R"(a\tb\r\n)", R"("a\tb\r\n")"},
      {"\x1b[0m\u2028", R"(\u001b[0m\u2028)", R"(\u001b[0m\u2028)", R"("\u001b[0m\u2028")"},
      {R"(é,"\)", R"(é,"\)", R"("é,""\")", R"("é,\"\\")"},
      {"=SUM(A1)", "=SUM(A1)", "'=SUM(A1)", R"x("=SUM(A1)")x"},
      {" @a", " @a", R"("' @a")", R"(" @a")"},
      {"-1+A1", "-1+A1", "'-1+A1", R"("-1+A1")"},
      {"-1.5", "-1.5", "-1.5", R"("-1.5")"}};
  for (const auto& row : rows) {
    for (size_t i = 0; i < kFormats.size(); ++i) {
      std::string line;
      AppendLine(kFormats[i], std::array<std::string_view, 2>{row[0], row[0]}, line);
      line.pop_back();
      EXPECT_EQ(SplitLine(kFormats[i], line), std::vector<std::string_view>(2, row[i + 1]));
    }
  }
}

TEST(PathBatchTest, FieldsThatDisagreeAreMalformed) {
  const auto with_run = [](client::Run run) {
    const std::string_view runs(reinterpret_cast<const char*>(&run), sizeof(run));
    return client::PathBatch{2, 1, "abcde", 0, "", runs}.WellFormed();
  };
  EXPECT_TRUE(with_run({3, 2, 2}));
  EXPECT_FALSE(with_run({3, 3, 2}));
  EXPECT_FALSE(with_run({4, 0, 2}));
  EXPECT_FALSE(with_run({2, 0, 3}));
  const auto with_cross = [](uint32_t paths, client::Cross cross) {
    client::PathBatch batch = {paths, 1, "abcdefg", 0, "", ""};
    batch.crosses = {reinterpret_cast<const char*>(&cross), sizeof(cross)};
    return batch.WellFormed();
  };
  EXPECT_TRUE(with_cross(4, {3, 0, 2, 2, 2}));
  EXPECT_FALSE(with_cross(5, {3, 0, 2, 2, 2}));
  EXPECT_FALSE(with_cross(4, {3, 0, 3, 2, 2}));
  EXPECT_FALSE(with_cross(4, {3, 2, 2, 2, 2}));
  EXPECT_FALSE(with_cross(4, {4, 0, 2, 2, 2}));
  EXPECT_FALSE((client::PathBatch{2, 1, "abcde", 3, "", ""}.WellFormed()));
  EXPECT_FALSE((client::PathBatch{1, 3, "abc", 1, "", ""}.WellFormed()));
}

}  // namespace
}  // namespace pathlift
