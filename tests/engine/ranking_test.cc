// The best routes between two ends, against a search that tries every path.

#include <gmpxx.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/columns/logarithm.h"
#include "server/engine/columns/totals.h"
#include "server/engine/instance/cut.h"
#include "server/engine/instance/stored_cursor.h"
#include "server/engine/ranking/deviations.h"
#include "server/engine/ranking/dijkstra.h"
#include "tests/engine/harness.h"
#include "tests/graph/with_columns.h"

namespace pathlift::testing {
namespace {

using Routes = std::vector<Solution>;

// Weights are in tenths.
struct RoadMap {
  Sketch sketch;
  std::vector<int> weights = {};  // By edge.
  std::vector<int> tolls = {};    // By vertex, or empty.
  Question question = {};
  Ranking order = Ranking::kLightest;
  bool product = false;
  std::optional<int> worst = {};   // The bound on the total.
  std::optional<int> closed = {};  // A test removes the edges of this weight.
  bool has_fine_cell = false;      // A loop whose weight makes sums need 128 bits.
};

std::string Tenths(int tenths) { return absl::StrCat(tenths, "e-1"); }

std::shared_ptr<const LabeledGraph> GraphOf(const RoadMap& map) {
  std::vector<Edge> rows;
  std::vector<TestColumn> columns = {{{"w"}, {}}, {{.name = "toll", .of_vertices = true}, {}}};
  for (const auto& [from, to] : map.sketch.edges) rows.push_back({from, to});
  for (const int weight : map.weights) columns[0].cells.push_back(Tenths(weight));
  if (map.has_fine_cell) {
    rows.push_back({0, 0});
    columns[0].cells.emplace_back("1e-25");
  }
  for (Vertex v = 0; v < map.sketch.size; ++v) {
    columns[1].cells.push_back(Tenths(map.tolls.empty() ? 0 : map.tolls[v]));
  }
  return std::make_shared<LabeledGraph>(
      WithColumns(map.sketch.size, rows, map.sketch.directed, columns));
}

Query QueryOf(const RoadMap& map) {
  Query query = ToQuery({{}, map.question});
  query.undirected = query.allow_unknown = true;
  Rules& rules = query.rules;
  rules = {.weight = "w",
           .vertex_weight = map.tolls.empty() ? "" : "toll",
           .combine = map.product ? Combine::kProduct : Combine::kSum,
           .order = map.order,
           .parallel = map.order == Ranking::kHeaviest ? Parallel::kMax : Parallel::kMin};
  if (map.worst) {
    (map.order == Ranking::kHeaviest ? rules.min_weight : rules.max_weight) = Tenths(*map.worst);
  }
  if (map.closed) rules.where = {"w!=" + Tenths(*map.closed)};
  return query;
}

class RouteOracle {
 public:
  explicit RouteOracle(const RoadMap& map) : map_(map), question_(map.question) {
    for (size_t i = 0; i < map.weights.size(); ++i) {
      const auto [a, b] = map.sketch.edges[i];
      if (map.weights[i] == map.closed) continue;
      weights_[{a, b}].insert(map.weights[i]);
      if (!map.sketch.directed) weights_[{b, a}].insert(map.weights[i]);
    }
    Solution path;
    for (const uint32_t v : question_.from) Extend(path, v);
  }

  // The total of each solution.
  std::map<Solution, mpq_class> totals;

 private:
  mpq_class TotalOf(const Solution& path) const {
    mpq_class total = map_.product ? 1 : 0;
    const auto add = [&](int tenths) {
      const mpq_class weight = mpq_class(tenths) / 10;
      total = map_.product ? mpq_class(total * weight) : total + weight;
    };
    for (size_t i = 0; i < path.size(); ++i) {
      if (!map_.tolls.empty()) add(map_.tolls[path[i]]);
      if (i == 0) continue;
      const std::set<int>& parallel = weights_.at({path[i - 1], path[i]});
      add(map_.order == Ranking::kHeaviest ? *parallel.rbegin() : *parallel.begin());
    }
    return total;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  void Extend(Solution& path, uint32_t v) {
    const auto has = [](const Solution& list, uint32_t w) {
      return std::ranges::count(list, w) > 0;
    };
    if (has(path, v) || has(question_.avoid, v) || path.size() == question_.most) return;
    path.push_back(v);
    if (has(question_.to, v) && path.size() >= question_.least &&
        std::ranges::all_of(question_.through, [&](uint32_t stop) { return has(path, stop); })) {
      const mpq_class total = TotalOf(path);
      const int sign = map_.order == Ranking::kHeaviest ? -1 : 1;
      if (!map_.worst || sign * 10 * total <= sign * *map_.worst) totals[path] = total;
    }
    for (uint32_t w = 0; w < map_.sketch.size; ++w) {
      if (weights_.contains({v, w})) Extend(path, w);
    }
    path.pop_back();
  }

  const RoadMap& map_;
  const Question& question_;
  std::map<std::pair<uint32_t, uint32_t>, std::set<int>> weights_;
};

// The method, whether the planner would choose it or not.
struct Forced {
  explicit Forced(const RoadMap& map, size_t most_bytes = kDeviationBytes) : query(QueryOf(map)) {
    Interrupt never;
    const auto graph = GraphOf(map);
    query = WithBoundRules(query, *BoundRules::Of(graph, query, Task::kList, {}, never), never);
    if (!AsksForBestRoutes(query)) return;
    method = *RankByDeviations(*MakeInstance(graph, query, Cut::kNone, {}, never), query, {}, never,
                               most_bytes);
  }
  std::unique_ptr<Cursor> Open(Split shard = {}) const { return OpenInStored(method, shard); }

  Query query;
  MethodPointer method;
};

RoadMap RandomMap(uint32_t seed) {
  Dice dice(seed);
  const uint32_t size = dice.Roll(3, 9);
  RoadMap map = {.sketch = {size, {}, dice.Chance(50)}};
  for (uint32_t left = dice.Roll(size, (map.sketch.directed ? 4 : 2) * size); left > 0; --left) {
    map.sketch.edges.emplace_back(dice.Roll(0, size - 1), dice.Roll(0, size - 1));
  }
  map.order = std::vector{Ranking::kLightest, Ranking::kLightest, Ranking::kHeaviest,
                          Ranking::kShortest}[dice.Roll(0, 3)];
  map.product = dice.Chance(30);
  map.has_fine_cell = !map.product && dice.Chance(20);
  const bool heavy = map.order == Ranking::kHeaviest;
  const uint32_t spread = std::vector{0, 1, 3, 3, 40, 40}[dice.Roll(0, 5)];
  const auto weight = [&] {
    const int step = static_cast<int>(dice.Roll(0, spread));
    if (map.product) return heavy ? 10 - step % 10 : 10 + step;
    return heavy ? -step : step;
  };
  while (map.weights.size() < map.sketch.edges.size()) map.weights.push_back(weight());
  for (uint32_t v = dice.Chance(30) ? 0 : size; v < size; ++v) map.tolls.push_back(weight());
  if (map.order != Ranking::kShortest && dice.Chance(25)) {
    map.worst = map.product ? (heavy ? 4 : 30) : weight() + weight() + weight() + weight();
  }
  if (dice.Chance(15)) map.closed = map.weights[0];

  Question& question = map.question = {false, dice.Roll(1, 2), UINT32_MAX, {0}, {1}};
  for (uint32_t v = 2; v < size; ++v) {
    if (dice.Chance(12)) (dice.Chance(50) ? question.from : question.to).push_back(v);
  }
  if (dice.Chance(50)) question.through = {dice.Roll(0, size - 1)};
  if (dice.Chance(20)) question.avoid = {dice.Roll(0, size - 1)};
  if (dice.Chance(15)) question.least = dice.Roll(3, 5);
  if (dice.Chance(25)) question.most = question.least + dice.Roll(1, 4);
  return map;
}

// Checks the solutions, their order and their totals, and returns them.
Routes ExpectRightStream(const RoadMap& map, const Forced& forced) {
  const RouteOracle oracle(map);
  std::map<Solution, mpq_class> missing = oracle.totals;
  Routes stream;
  const auto key = [&](const Solution& route) -> mpq_class {
    if (map.order == Ranking::kShortest) return route.size();
    return oracle.totals.at(route) * (map.order == Ranking::kHeaviest ? -1 : 1);
  };
  const std::unique_ptr<Cursor> cursor = WithTotals(forced.query.bound, forced.Open());
  for (Batch batch; !cursor->done(); batch.Clear()) {
    cursor->Fill(batch, {.solutions = 5});
    batch.blocks().ForEachSolution([&](const wire::Solution& found) {
      const Solution route(found.vertices.begin(), found.vertices.end());
      ASSERT_EQ(missing.erase(route), 1);
      const double total = oracle.totals.at(route).get_d();
      EXPECT_NEAR(std::stod(std::string(found.total)), total, 1e-13 * std::abs(total));
      EXPECT_TRUE(stream.empty() || key(stream.back()) <= key(route));
      stream.push_back(route);
    });
  }
  EXPECT_TRUE(missing.empty());
  return stream;
}

void ExpectResumable(const Forced& forced, const Routes& stream, Split shard = {}) {
  for (auto last = stream.begin(); last < stream.end(); last += 1 + std::ssize(stream) / 4) {
    const std::unique_ptr<Cursor> cursor = forced.Open(shard);
    ASSERT_TRUE(cursor->SeekAfter(*last).ok());
    EXPECT_EQ(Drain(*cursor), Routes(last + 1, stream.end()));
  }
}

TEST(Deviations, EqualTheOracleInOneOrderWhateverTheMemory) {
  uint32_t with_choice = 0;
  for (uint32_t seed = 0; seed < Seeds(6000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RoadMap map = RandomMap(seed);
    const Forced roomy(map);
    if (!AsksForBestRoutes(roomy.query)) continue;
    ASSERT_NE(roomy.method, nullptr);
    const Routes stream = ExpectRightStream(map, roomy);
    with_choice += stream.size() > 2 ? 1 : 0;
    const Forced cramped(map, seed % 4 * 400);
    EXPECT_EQ(Drain(*cramped.Open(), {.steps = 1}), stream);
    ExpectResumable(seed % 2 == 0 ? roomy : cramped, stream);
  }
  EXPECT_GT(with_choice, Seeds(1000));
}

RoadMap Streets(uint32_t side, const Question& question, int least, int most, uint32_t seed = 1) {
  RoadMap map = {.sketch = Grid(side), .question = question};
  Dice dice(seed);
  while (map.weights.size() < map.sketch.edges.size())
    map.weights.push_back(dice.Roll(least, most));
  return map;
}

// Each street gets two arcs with their own weights, of which some are missing.
void MakeOneWay(RoadMap& map, uint32_t seed) {
  Dice dice(seed);
  map.sketch.directed = true;
  map.weights.clear();
  for (const auto& [a, b] : std::exchange(map.sketch.edges, {})) {
    if (dice.Chance(90)) map.sketch.edges.emplace_back(a, b);
    if (dice.Chance(90)) map.sketch.edges.emplace_back(b, a);
  }
  while (map.weights.size() < map.sketch.edges.size()) map.weights.push_back(dice.Roll(1, 30));
}

// These are large enough for the trees to grow in several goes, and for legs to get in each other's
// way. A budget keeps the oracle short.
TEST(Deviations, ByWayOfAStopEqualTheOracleOnGrids) {
  for (uint32_t seed = 0; seed < Seeds(60) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const bool large = seed % 4 == 0;
    const Question question =
        large ? Question{false, 2, 9, {44}, {45}, {dice.Roll(23, 27)}}
              : Question{
                    false, 2, UINT32_MAX, {dice.Roll(0, 1)}, {dice.Roll(2, 4)}, {dice.Roll(5, 15)}};
    RoadMap map = Streets(large ? 10 : 4, question, seed % 3, 9, seed);
    if (seed % 8 >= 3) MakeOneWay(map, seed);
    if (large) map.worst = map.sketch.directed ? 130 : 45;
    const Routes stream = ExpectRightStream(map, Forced(map));
    ExpectResumable(Forced(map, 5000), stream);
  }
}

TEST(Deviations, AreSplitIntoShardsThatKeepTheOrder) {
  const Forced forced(Streets(4, {false, 2, UINT32_MAX, {0}, {15}}, 1, 3));
  const Routes stream = Drain(*forced.Open());
  size_t count = 0;
  for (uint32_t index = 0; index < 3; ++index) {
    const Routes part = Drain(*forced.Open({index, 3}));
    Routes expected = stream;
    std::erase_if(expected, [&](const Solution& route) {
      return !forced.Open({index, 3})->SeekAfter(route).ok();
    });
    EXPECT_EQ(part, expected);
    EXPECT_GT(part.size(), stream.size() / 5);
    ExpectResumable(forced, part, {index, 3});
    count += part.size();
  }
  EXPECT_EQ(count, 184);  // The paths between the corners of this grid.
}

TEST(Deviations, DoNotResumeAfterWhatIsNoSolution) {
  RoadMap map = Streets(3, {false, 2, UINT32_MAX, {0}, {2}, {4}, {6}}, 10, 10);
  map.worst = 40;
  const Forced forced(map);
  EXPECT_TRUE(forced.Open()->SeekAfter(Solution{0, 3, 4, 1, 2}).ok());
  for (const Solution& other : Routes{{0, 1, 2},
                                      {3, 4, 1, 2},
                                      {0, 1, 4, 5},
                                      {0, 4, 2},
                                      {0, 1, 4, 1, 2},
                                      {0, 3, 6, 7, 4, 1, 2},
                                      {0, 1, 4, 7, 8, 5, 2},
                                      {0, 99, 2}}) {
    EXPECT_FALSE(forced.Open()->SeekAfter(other).ok());
  }
}

uint64_t StepsFor(const RoadMap& map, size_t count, size_t most_bytes = kDeviationBytes) {
  const std::unique_ptr<Cursor> cursor = Forced(map, most_bytes).Open();
  EXPECT_EQ(Drain(*cursor, {.solutions = 1}, count).size(), count);
  return cursor->steps();
}

TEST(Deviations, CostWhatTheAnswerCostsAndNotTheGraph) {
  constexpr uint32_t kSide = 150;
  constexpr Vertex kMiddle = kSide * kSide / 2 + kSide / 2;
  RoadMap map = Streets(kSide, {false, 2, UINT32_MAX, {kMiddle}, {kMiddle + 2 * kSide + 3}}, 1, 99);
  EXPECT_LT(StepsFor(map, 10), 20'000);
  map.question.through = {kMiddle - 4};
  EXPECT_LT(StepsFor(map, 10), 100'000);
  map.question = {false, 2, UINT32_MAX, {0}, {kSide * kSide - 1}};
  EXPECT_LT(StepsFor(map, 1000), 5'000'000);
  map.question = {false, 2, UINT32_MAX, {0}, {3}, {kMiddle}};
  EXPECT_LT(StepsFor(map, 1), 5'000'000);
}

TEST(Deviations, AreNotStalledByTies) {
  constexpr uint64_t kStepsToSearchAll = 60 * 60 * (kStepsToSettle + 8);
  const Question corners = {false, 2, UINT32_MAX, {0}, {60 * 60 - 1}};
  RoadMap map = Streets(60, corners, 5, 5);
  EXPECT_LT(StepsFor(map, 500), 10 * kStepsToSearchAll);
  map.product = true;
  map.order = Ranking::kHeaviest;
  EXPECT_LT(StepsFor(map, 500), 10 * kStepsToSearchAll);
  EXPECT_LT(StepsFor(Streets(60, corners, 0, 0), 500), 500 * kStepsToSearchAll);
  const Question by_stop = {false, 2, UINT32_MAX, {0}, {1}, {1830}};
  EXPECT_LT(StepsFor(Streets(60, by_stop, 1, 1), 50), 50 * 4 * kStepsToSearchAll);
}

// All edges are free. Only vertex 1 leads to the target, and it has 200 other ways on.
TEST(Deviations, DoNotFloodTheGraphForATargetThatIsWalledIn) {
  constexpr uint32_t kTarget = 100 * 100;
  RoadMap map = Streets(100, {false, 2, UINT32_MAX, {0}, {kTarget}}, 0, 0);
  map.sketch.size = kTarget + 1;
  for (uint32_t v = 50; v <= kTarget; v += 50) map.sketch.edges.emplace_back(1, v);
  map.weights.resize(map.sketch.edges.size());
  EXPECT_LT(StepsFor(map, 2), 5 * StepsFor(map, 1));
}

// The plain makes searches grow big enough to look back from the targets.
TEST(Deviations, EqualTheOracleBesideAFreePlain) {
  for (uint32_t seed = 0; seed < Seeds(40) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    RoadMap map = Streets(3, {false, 2, UINT32_MAX, {dice.Roll(0, 2)}, {8}}, 0, 3, seed);
    if (seed % 2 == 0) map.question.through = {dice.Roll(3, 7)};
    // The plain is a star of 150 free edges. It has one way in, and one way out.
    const uint32_t hub = map.sketch.size;
    for (uint32_t leaf = hub + 1; leaf <= hub + 150; ++leaf)
      map.sketch.edges.emplace_back(hub, leaf);
    map.sketch.size += 151;
    map.sketch.edges.emplace_back(dice.Roll(0, 7), hub);
    map.weights.resize(map.sketch.edges.size());
    map.sketch.edges.emplace_back(hub + dice.Roll(1, 150), dice.Roll(0, 8));
    map.weights.push_back(dice.Roll(0, 9));
    ExpectResumable(Forced(map), ExpectRightStream(map, Forced(map)));
  }
}

TEST(Deviations, GoOnInPassesOnceMemoryIsShort) {
  const RoadMap map = Streets(12, {false, 2, UINT32_MAX, {0}, {143}}, 1, 99);
  const uint64_t roomy = StepsFor(map, 3000);
  const uint64_t cramped = StepsFor(map, 3000, 50'000);
  EXPECT_GT(cramped, 2 * roomy);
  EXPECT_LT(cramped, 30 * roomy);
  EXPECT_EQ(Drain(*Forced(map, 50'000).Open(), {.solutions = 100}, 3000),
            Drain(*Forced(map).Open(), {.solutions = 100}, 3000));
}

// One short route, and a grid through which every route is too long.
TEST(Deviations, DoNotGoThroughRoutesThatAreAllTooLong) {
  RoadMap map = Streets(12, {false, 2, 22, {0}, {143}}, 1, 9);
  map.sketch.edges.emplace_back(0, 143);
  map.weights.push_back(1);
  const std::unique_ptr<Cursor> cursor = Forced(map).Open();
  EXPECT_EQ(Drain(*cursor).size(), 1);
  EXPECT_LT(cursor->steps(), 100'000);
}

TEST(Deviations, AreChosenWhereTheyServeAndLengthsLeaveRoom) {
  const auto chosen = [](const RoadMap& map) {
    Interrupt never;
    return Plan::Make(GraphOf(map), QueryOf(map), {}, never)->id().starts_with("2/deviations/");
  };
  // The best route has 11 vertices.
  RoadMap map = Streets(6, {false, 1, UINT32_MAX, {0}, {35}}, 10, 11);
  for (const auto& [least, most, expected] : {std::tuple(1, 36, true), std::tuple(5, 20, true),
                                              std::tuple(6, 36, false), std::tuple(2, 19, false)}) {
    map.question = {false, static_cast<uint32_t>(least), static_cast<uint32_t>(most), {0}, {35}};
    EXPECT_EQ(chosen(map), expected) << least << ".." << most;
  }
  map.question.most = UINT32_MAX;
  map.worst = 120;
  EXPECT_TRUE(chosen(map));
  map.weights[3] = -1;
  EXPECT_FALSE(chosen(map));
  map.worst.reset();
  map.order = Ranking::kShortest;
  for (const uint32_t most : {24, 25}) {
    map.question.most = most;
    EXPECT_EQ(chosen(map), most == 25);
  }
}

TEST(Deviations, WalkALongChainOnce) {
  constexpr uint32_t kSize = 30'000;
  RoadMap map = {.sketch = {kSize, {}},
                 .question = {false, 1, UINT32_MAX, {0}, {kSize - 1}},
                 .order = Ranking::kShortest};
  for (uint32_t v = 1; v < kSize; ++v) map.sketch.edges.emplace_back(v - 1, v);
  map.weights.resize(kSize - 1);
  Interrupt counter;
  const Plan plan = *Plan::Make(GraphOf(map), QueryOf(map), {}, counter);
  const std::unique_ptr<Cursor> cursor = *plan.Resume(plan.id(), {});
  EXPECT_EQ(Drain(*cursor).size(), 1);
  EXPECT_LT(counter.work() + cursor->steps(), 150 * kSize);
}

TEST(Logarithms, AddUpAsTheirNumbersMultiply) {
  constexpr int kBits = kMostLogarithmBits;
  EXPECT_TRUE(Logarithm(Decimal::Of(1), kBits) == 0);
  Dice dice(1);
  for (int round = 0; round < 2000; ++round) {
    const auto draw = [&] {
      return Decimal::Of(Int128{dice.Roll(1, 999'999'999)} * dice.Roll(1, round + 1) * (round + 1),
                         static_cast<int>(dice.Roll(0, 8000)) - 4000);
    };
    const Decimal a = draw();
    const Decimal b = draw();
    const Int128 off =
        Logarithm(a, kBits) + Logarithm(b, kBits) -
        Logarithm(Decimal::Of(a.mantissa * b.mantissa, a.exponent + b.exponent), kBits);
    ASSERT_TRUE(off >= -1 && off <= 1);
    const double expected = std::log(static_cast<double>(a.mantissa)) + a.exponent * std::log(10);
    ASSERT_NEAR(std::ldexp(static_cast<double>(Logarithm(a, 60)), -60), expected, 1e-10);
  }
}

}  // namespace
}  // namespace pathlift::testing
