// Totals and edges that are added to the blocks of a plain search, against adding them solution by
// solution.

#include <gtest/gtest.h>

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "server/engine/columns/each_edge.h"
#include "server/engine/columns/totals.h"
#include "tests/engine/harness.h"
#include "tests/engine/seeded_blocks.h"
#include "tests/graph/with_columns.h"

namespace pathlift::testing {
namespace {

// A trial's graph with parallel rows, of which a test drops some but never an arc's first.
class Decorated {
 public:
  Decorated(std::string_view method, uint32_t seed)
      : trial_(RandomTrial(method, seed, seed % 2 == 1)), plan_(PlanOf(trial_)), dice_(seed) {
    each_ = dice_.Chance(60);
    weighs_edges_ = dice_.Chance(each_ ? 50 : 90);
    weighs_vertices_ = dice_.Chance(30) || (!each_ && !weighs_edges_);
    const uint32_t kind = dice_.Roll(0, 5);
    product_ = kind == 0 && (weighs_edges_ || weighs_vertices_);
    huge_ = kind == 1;
    Bind(std::array{0U, 3U, 25U}[dice_.Roll(0, 2)]);
  }

  bool each() const { return each_; }

  std::unique_ptr<Cursor> Open() const {
    std::unique_ptr<Cursor> cursor = each_ ? WithEachEdge(bound_, plan_.Open()) : plan_.Open();
    return bound_->weights ? WithTotals(bound_, std::move(cursor)) : std::move(cursor);
  }

  // Gives up after `most` solutions.
  std::vector<Spelled> Expected(size_t most) const {
    std::vector<Spelled> all;
    for (const Solution& path : Drain(*plan_.Open(), {}, most)) {
      Spelled one = {{path.begin(), path.end()}};
      Choose(one, all, most);
    }
    return all;
  }

 private:
  // A huge weight counts 10^20 times as much, and has a 1 in its last place.
  std::string Cell(int64_t weight) const {
    if (huge_) return std::to_string(weight) + std::string(19, '0') + "1";
    return NaiveTotal(weight, -2);
  }

  int64_t DrawWeight() {
    if (product_) return dice_.Chance(85) ? 100 : 50;
    return int64_t{dice_.Roll(1, 900)} - (huge_ ? 0 : 100);
  }

  void Bind(uint32_t percent_parallel) {
    std::vector<Edge> ends;
    std::vector<TestColumn> columns = {
        {{"w"}, {}}, {{"open"}, {}}, {{.name = "toll", .of_vertices = true}, {}}};
    for (const auto& [from, to] : trial_.sketch.edges) {
      for (int copy = 0; copy == 0 || dice_.Chance(percent_parallel); ++copy) {
        const bool open = copy == 0 || dice_.Chance(80);
        if (open) rows_[{from, to}].push_back(ends.size());
        if (open && !trial_.sketch.directed) rows_[{to, from}].push_back(ends.size());
        ends.push_back({from, to});
        columns[0].cells.push_back(Cell(weights_.emplace_back(DrawWeight())));
        columns[1].cells.emplace_back(open ? "1" : "0");
      }
    }
    while (tolls_.size() < trial_.sketch.size) {
      columns[2].cells.push_back(Cell(tolls_.emplace_back(DrawWeight())));
    }
    Query query = ToQuery({{}, trial_.question});
    query.undirected = query.allow_unknown = true;
    query.rules.where = {"open>0"};
    query.rules.weight = weighs_edges_ ? "w" : "";
    query.rules.vertex_weight = weighs_vertices_ ? "toll" : "";
    query.rules.combine = product_ ? Combine::kProduct : Combine::kSum;
    if (each_ || weighs_edges_) query.rules.parallel = each_ ? Parallel::kEach : Parallel::kMin;
    Interrupt never;
    const auto graph = std::make_shared<LabeledGraph>(
        WithColumns(trial_.sketch.size, ends, trial_.sketch.directed, columns));
    bound_ = BoundRules::Of(graph, query, Task::kList, {}, never).value();
  }

  // Adds the solutions that start with the edges of `one`.
  void Choose(Spelled& one, std::vector<Spelled>& all, size_t most) const {
    const size_t step = one.edges.size();
    if (all.size() >= most) return;
    if (step + (trial_.question.cycles ? 0 : 1) == one.vertices.size()) {
      all.push_back({one.vertices, each_ ? one.edges : std::vector<uint32_t>(), TotalOf(one)});
      return;
    }
    std::vector<uint32_t> rows =
        rows_.at({one.vertices[step], one.vertices[(step + 1) % one.vertices.size()]});
    if (!each_) rows = {std::ranges::min(rows, {}, [&](uint32_t row) { return weights_[row]; })};
    for (const uint32_t row : rows) {
      one.edges.push_back(row);
      Choose(one, all, most);
      one.edges.pop_back();
    }
  }

  std::string TotalOf(const Spelled& one) const {
    if (!weighs_edges_ && !weighs_vertices_) return "";
    std::vector<int64_t> all;
    for (const uint32_t row : weighs_edges_ ? Slots(one.edges) : Slots())
      all.push_back(weights_[row]);
    for (const uint32_t v : weighs_vertices_ ? Slots(one.vertices) : Slots())
      all.push_back(tolls_[v]);
    int64_t sum = 0;
    double product = 1;
    for (const int64_t weight : all) {
      sum += weight;
      product *= static_cast<double>(weight) / 100;
    }
    if (product_) return absl::StrFormat("%.15g", product);
    if (huge_) return all.empty() ? "0" : absl::StrFormat("%d%020d", sum, all.size());
    return NaiveTotal(sum, -2);
  }

  const Trial trial_;
  const Plan plan_;
  Dice dice_;
  bool each_;
  bool weighs_edges_;
  bool weighs_vertices_;
  bool product_;
  bool huge_;
  std::map<std::pair<Vertex, Vertex>, std::vector<uint32_t>> rows_;
  std::vector<int64_t> weights_;  // By row,
  std::vector<int64_t> tolls_;    // and by vertex.
  std::shared_ptr<const BoundRules> bound_;
};

std::vector<Spelled> Rest(Cursor& cursor, const Quota& quota) {
  std::vector<Spelled> all;
  for (Batch batch; !cursor.done(); batch.Clear()) {
    cursor.Fill(batch, quota);
    EXPECT_LE(batch.solution_count(), quota.solutions);
    EXPECT_TRUE(batch.empty() || batch.blocks().WellFormed());
    const std::vector<Spelled> some = SolutionsOf(batch.blocks());
    EXPECT_EQ(some.size(), batch.solution_count());
    all.insert(all.end(), some.begin(), some.end());
  }
  return all;
}

TEST(DecorationsTest, EqualTheOracleUnderAnyQuotaAndAfterAnySolution) {
  constexpr size_t kMost = 1500;
  size_t checked = 0;
  for (const std::string_view method : {"none", "none", "vertex-cover", "components:3", "clique"}) {
    for (uint32_t round = 0; round < Seeds(200); ++round) {
      const auto seed = static_cast<uint32_t>(checked + round);
      SCOPED_TRACE(::testing::Message() << method << " " << seed);
      const Decorated given(method, seed);
      const std::vector<Spelled> expected = given.Expected(kMost);
      if (expected.empty() || expected.size() >= kMost) continue;
      checked += expected.size();
      ASSERT_TRUE(Rest(*given.Open(), {}) == expected);
      ASSERT_TRUE(Rest(*given.Open(), {.solutions = 1 + seed % 20}) == expected);

      const auto last = expected.begin() + seed % expected.size();
      const std::unique_ptr<Cursor> resumed = given.Open();
      ASSERT_TRUE(resumed->SeekAfterEdges(last->vertices, last->edges).ok());
      ASSERT_TRUE(Rest(*resumed, {.slots = 9}) == std::vector(last + 1, expected.end()));
      if (!given.each()) continue;
      std::vector<EdgeRow> wrong = last->edges;
      wrong.empty() || seed % 2 == 0 ? wrong.push_back(0) : void(wrong[0] = kMostRows);
      EXPECT_FALSE(given.Open()->SeekAfterEdges(last->vertices, wrong).ok());
    }
  }
  EXPECT_GT(checked, Seeds(20'000));
}

}  // namespace
}  // namespace pathlift::testing
