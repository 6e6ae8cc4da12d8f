// The server's encoding of totals and edges against the client's reading of it.

#include <gtest/gtest.h>

#include <random>
#include <string>
#include <tuple>
#include <vector>

#include "pathlift/client/path_batch.h"
#include "server/service/rpc/detail_encoder.h"

namespace pathlift {
namespace {

using Detailed = std::tuple<std::vector<Vertex>, std::string, std::vector<EdgeRow>>;

// Some names are empty, and edge 0 has a huge one.
std::string NameOfEdge(EdgeRow row) {
  return row == 0 ? std::string(1 << 20, 'x') : std::string(row % 50, 'e');
}

absl::StatusOr<std::vector<Detailed>> SendAndRead(const std::vector<Detailed>& solutions,
                                                  Vertex vertex_count) {
  Batch batch;
  for (const auto& [path, total, edges] : solutions) {
    batch.Add(path);
    if (!total.empty()) batch.details().AddTotal(total);
    batch.details().AddEdges(edges);
  }
  std::vector<Detailed> read;
  const absl::Status status =
      DetailEncoder(vertex_count, NameOfEdge).Encode(batch, [&](EncodedBatch& sent) {
        const client::PathBatch got = {.path_count = sent.path_count,
                                       .vertex_width = sent.vertex_width,
                                       .vertices = sent.vertices,
                                       .length = sent.length,
                                       .lengths = sent.lengths,
                                       .runs = sent.runs,
                                       .totals = sent.totals,
                                       .edges = sent.edges,
                                       .edge_names = sent.edge_names};
        if (!got.WellFormed()) return absl::DataLossError("malformed");
        EXPECT_LE(sent.vertices.size() + sent.edges.size() + sent.edge_names.size(),
                  kMaxPayloadBytes);
        got.ForEachWithDetails([&](Vertices path, const client::Details& details) {
          read.emplace_back(std::vector(path.begin(), path.end()), details.total,
                            std::vector(details.edges.begin(), details.edges.end()));
          for (size_t i = 0; i < details.edges.size(); ++i)
            EXPECT_TRUE(details.edge_names[i] == NameOfEdge(details.edges[i]));
        });
        std::vector<EdgeRow> last;
        got.CopyLastEdges(last);
        EXPECT_EQ(last, std::get<2>(read.back()));
        return absl::OkStatus();
      });
  if (!status.ok()) return status;
  return read;
}

TEST(DetailsTest, SurviveTheWireInMessagesOfAnySize) {
  std::mt19937 random(4);
  for (int round = 0; round < 24; ++round) {
    const Vertex vertex_count = Vertex{256} << 8 * (round % 3);
    const bool cycles = round % 2 == 0;
    std::vector<Detailed> solutions(round < 6 ? 6000 : 1 + random() % 4);
    for (auto& [path, total, edges] : solutions) {
      path.resize(1 + random() % 3);
      edges.resize(path.size() - (cycles ? 0 : 1));
      for (Vertex& v : path) v = random() % vertex_count;
      for (EdgeRow& edge : edges) edge = random() % 3000;
      if (round % 4 < 2) total = std::to_string(random());
    }
    EXPECT_TRUE(SendAndRead(solutions, vertex_count).value() == solutions) << round;
  }
}

TEST(DetailsTest, ThatNoMessageHoldsAreRefused) {
  EXPECT_TRUE(SendAndRead({{{0, 1, 2}, "1", {0, 0, 0}}}, 9).ok());
  EXPECT_TRUE(absl::IsOutOfRange(SendAndRead({{{0, 1, 2, 3}, "1", {0, 0, 0, 0}}}, 9).status()));
}

}  // namespace
}  // namespace pathlift
