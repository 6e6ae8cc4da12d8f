#include "server/graph/columns.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "tests/graph/with_columns.h"

namespace pathlift {
namespace {

TEST(Columns, GroupRowsAsASearchThroughAllOfThemDoes) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    const Vertex count = 1 + random() % 6;
    const bool directed = round % 2 == 0;
    std::vector<Edge> rows(random() % 20);
    for (Edge& row : rows) row = {Vertex(random() % count), Vertex(random() % count)};
    const LabeledGraph graph = WithColumns(count, rows, directed);
    for (Vertex from = 0; from < count; ++from) {
      for (Vertex to = 0; to < count; ++to) {
        std::vector<EdgeRow> expected;
        for (EdgeRow row = 0; row < rows.size(); ++row) {
          const auto [a, b] = rows[row];
          if ((a == from && b == to) || (!directed && a == to && b == from))
            expected.push_back(row);
        }
        EdgeRows found = from == to ? graph.columns->LoopsOf(from) : EdgeRows();
        if (graph.graph.HasEdge(from, to))
          found = graph.columns->RowsOf(graph.graph.ArcOf(from, to));
        ASSERT_EQ(std::vector(found.begin(), found.end()), expected);
      }
    }
  }
}

TEST(Columns, RefuseRowsAndCellsThatDoNotFitTheGraph) {
  Interrupt never;
  const Graph graph = Graph::FromEdges(3, {{0, 1}, {1, 2}});
  const auto fits = [&](Columns::Parts parts) {
    return Columns::Make(graph, std::move(parts), never).ok();
  };
  EXPECT_TRUE(fits({.ends = {{1, 0}, {1, 2}, {2, 2}}}));
  EXPECT_FALSE(fits({.ends = {{0, 1}}}));
  EXPECT_FALSE(fits({.ends = {{0, 1}, {1, 2}, {0, 2}}}));
  EXPECT_FALSE(fits({.ends = {{0, 1}, {1, 2}, {3, 3}}}));
  EXPECT_FALSE(fits({.ends = {{0, 1}, {1, 2}}, .numbers = {1}}));
  EXPECT_FALSE(fits({.ends = {{0, 1}, {1, 2}}, .columns = {{.head = {"km"}}}}));
}

TEST(Columns, NumberTextsByFirstUseWhateverTheOrderOfSetting) {
  Interrupt never;
  ColumnBuilder builder({"kind"}, never);
  builder.Set(3, "b");
  builder.Set(0, "replaced");
  builder.Set(0, "a");
  builder.Set(2, "a");
  builder.SetDefault("plain");
  const Column column = std::move(builder).Build(5);
  EXPECT_THAT(column.codes, ::testing::ElementsAre(0, 1, 0, 2, 1));
  EXPECT_EQ(column[4], "plain");
}

TEST(Columns, AreFoundByNameThenNumberOrElseListed) {
  const LabeledGraph graph = WithColumns(2, {{0, 1}}, false,
                                         {{{.name = "age", .of_vertices = true}, {"1", "2"}},
                                          {{"km", 3}, {"k"}},
                                          {{"3", 4}, {"named"}},
                                          {{"", 5}, {"fifth"}},
                                          {{"x", 6}, {""}},
                                          {{"x", 7}, {""}}});
  const auto find = [&](std::string_view wanted) {
    const absl::StatusOr<const Column*> column = FindEdgeColumn(graph, wanted);
    return column.ok() ? std::string((**column)[0]) : std::string(column.status().message());
  };
  EXPECT_EQ(find("KM"), "k");
  EXPECT_EQ(find("3"), "named");
  EXPECT_EQ(find("5"), "fifth");
  EXPECT_EQ(find("x"), "'x' fits more than one column: x (6), x (7)");
  EXPECT_EQ(find("age"),
            "the graph has no edge column 'age'; it has km (3), 3 (4), 5, x (6), x (7)");
  EXPECT_TRUE(FindVertexColumn(graph, "age").ok());
  EXPECT_THAT(std::string(FindEdgeColumn({}, "km").status().message()),
              ::testing::HasSubstr("--keep"));
}

}  // namespace
}  // namespace pathlift
