// Weights, order and rules, in random mixes against the oracle.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>

#include "server/engine/instance/source_cursor.h"
#include "server/engine/plan/catalog.h"
#include "server/engine/rules/outlook.h"
#include "server/engine/rules/ruled.h"
#include "server/engine/tree/prune_schedule.h"
#include "tests/engine/harness.h"
#include "tests/engine/rules_oracle.h"
#include "tests/engine/sampling.h"
#include "tests/graph/with_columns.h"

namespace pathlift::testing {
namespace {

using ::testing::HasSubstr;

std::string Tenths(int tenths) { return Decimal::Of(tenths, -1).ToString(); }

// All edges of type a at time 0, and of these weights.
RuledCase Plain(Sketch sketch, Question question, const std::function<int(size_t)>& weight) {
  RuledCase given;
  for (size_t row = 0; row < sketch.edges.size(); ++row) given.weights.push_back(weight(row));
  given.times.resize(sketch.edges.size());
  given.types.assign(sketch.edges.size(), 'a');
  given.vertex_weights.resize(sketch.size);
  given.vertex_types.assign(sketch.size, 'x');
  given.sketch = std::move(sketch);
  given.question = std::move(question);
  given.weighs_edges = true;
  return given;
}

void AddRandomRules(RuledCase& given, Dice& dice) {
  const Question& question = given.question;
  given.weighs_edges = dice.Chance(55);
  given.weighs_vertices = dice.Chance(20);
  const bool weighs = given.weighs_edges || given.weighs_vertices;
  given.product = weighs && given.product;
  if (weighs && dice.Chance(30)) given.min_weight = static_cast<int>(dice.Roll(0, 15)) - 3;
  if (weighs && dice.Chance(40)) given.max_weight = given.min_weight.value_or(0) + dice.Roll(0, 30);
  given.timed = dice.Chance(25);
  given.parallel =
      given.timed ? "each" : std::vector{"min", "max", "sum", "each", "each"}[dice.Roll(0, 4)];
  given.same_time = given.timed && dice.Chance(50);
  if (given.timed && dice.Chance(30)) given.within = dice.Roll(0, 3);
  if (given.timed && dice.Chance(30)) given.max_gap = dice.Roll(0, 2);
  if (dice.Chance(20)) given.banned_type = 'c';
  if (dice.Chance(12)) given.banned_vertex_type = 'y';
  const bool anchored = !question.cycles || question.through.size() == 1;
  if (anchored && dice.Chance(25) && given.parallel != "sum")
    given.pattern =
        std::vector{"a .*", "(a|b)+ c?", ".* b .", "(a b|c|b)*", "a? (. c)* .?"}[dice.Roll(0, 4)];
  if (anchored && dice.Chance(12))
    given.vertex_pattern = std::vector{"x+ y* x?", ". (x|y x)*"}[dice.Roll(0, 1)];
  given.induced = dice.Chance(15);
  given.maximal = !question.cycles && dice.Chance(15);
}

RuledCase RandomCase(uint32_t seed) {
  Dice dice(seed);
  const uint32_t size = dice.Roll(2, 6);
  Sketch sketch = {size, {}, dice.Chance(50)};
  for (uint32_t rows = dice.Roll(size, 2 * size + 1); rows > 0; --rows)
    sketch.edges.emplace_back(dice.Roll(0, size - 1), dice.Roll(0, size - 1));
  Question question = {dice.Chance(40), dice.Roll(1, 3)};
  if (dice.Chance(50)) question.most = question.least + dice.Roll(0, 2);
  for (Solution* list : {&question.from, &question.to, &question.through}) {
    while ((!question.cycles || list == &question.through) && dice.Chance(list->empty() ? 35 : 20))
      list->push_back(dice.Roll(0, size - 1));
  }
  if (dice.Chance(15)) question.avoid = {dice.Roll(0, size - 1)};
  const bool product = dice.Chance(25);
  const int least = dice.Chance(50) ? 0 : -3;
  const auto weight = [&](size_t) {
    return product ? std::vector{5, 8, 10, 20, 25, 4}[dice.Roll(0, 5)]
                   : least + static_cast<int>(dice.Roll(0, 8));
  };
  RuledCase given = Plain(sketch, question, weight);
  given.product = product;
  for (int& own : given.vertex_weights) own = weight(0);
  for (int& time : given.times) time = dice.Roll(1, 4);
  for (char& type : given.types) type = "abc"[dice.Roll(0, 2)];
  for (char& type : given.vertex_types) type = "xxy"[dice.Roll(0, 2)];
  AddRandomRules(given, dice);
  return given;
}

std::shared_ptr<const LabeledGraph> GraphOf(const RuledCase& given) {
  std::vector<Edge> rows;
  std::vector<TestColumn> columns = {{{"w"}, {}},
                                     {{"day"}, {}},
                                     {{"type"}, {}},
                                     {{.name = "toll", .of_vertices = true}, {}},
                                     {{.name = "kind", .of_vertices = true}, {}}};
  for (size_t row = 0; row < given.types.size(); ++row) {
    rows.push_back({given.sketch.edges[row].first, given.sketch.edges[row].second});
    columns[0].cells.push_back(Tenths(given.weights[row]));
    columns[1].cells.push_back(std::to_string(given.times[row]));
    columns[2].cells.emplace_back(1, given.types[row]);
  }
  for (uint32_t v = 0; v < given.sketch.size; ++v) {
    columns[3].cells.push_back(Tenths(given.vertex_weights[v]));
    columns[4].cells.emplace_back(1, given.vertex_types[v]);
  }
  return std::make_shared<LabeledGraph>(
      WithColumns(given.sketch.size, rows, given.sketch.directed, columns));
}

Query QueryOf(const RuledCase& given, Ranking order = Ranking::kNone) {
  Query query = ToQuery({{}, given.question});
  query.undirected = query.allow_unknown = true;
  Rules& rules = query.rules;
  rules.order = order;
  rules.weight = given.weighs_edges ? "w" : "";
  rules.vertex_weight = given.weighs_vertices ? "toll" : "";
  rules.combine = given.product ? Combine::kProduct : Combine::kSum;
  rules.parallel = std::map<std::string, Parallel>{{"min", Parallel::kMin},
                                                   {"max", Parallel::kMax},
                                                   {"sum", Parallel::kSum},
                                                   {"each", Parallel::kEach}}[given.parallel];
  if (given.min_weight) rules.min_weight = Tenths(*given.min_weight);
  if (given.max_weight) rules.max_weight = Tenths(*given.max_weight);
  if (given.banned_type != 0)
    rules.where = {given.same_time ? "type = a, \"b\"" : "type!=c", "day>=1", "day<5"};
  if (given.banned_vertex_type != 0) rules.vertex_where = {"kind=x"};
  if (!given.pattern.empty()) rules.pattern = "type: " + given.pattern;
  if (!given.vertex_pattern.empty()) rules.vertex_pattern = "kind: " + given.vertex_pattern;
  if (given.timed)
    std::tie(rules.time, rules.within, rules.max_gap) =
        std::tuple("day", std::to_string(given.within), std::to_string(given.max_gap));
  std::tie(rules.same_time, rules.induced, rules.maximal) =
      std::tie(given.same_time, given.induced, given.maximal);
  return query;
}

absl::StatusOr<Plan> PlanFor(const RuledCase& given, const Query& query, Task task = Task::kList) {
  Interrupt never;
  return Plan::Make(GraphOf(given), query, {.task = task}, never);
}

// Appends the solutions, each of which must be valid as it is spelled and have its total.
void Gather(const RuledCase& given, const Batch& batch, std::vector<RuledSolution>& all) {
  batch.blocks().ForEachSolution([&](const wire::Solution& solution) {
    const auto& [vertices, rows, text] = solution;
    const std::optional<double> total =
        TotalIfValid(given, all.emplace_back(RuledSolution{{vertices.begin(), vertices.end()},
                                                           {rows.begin(), rows.end()}}));
    ASSERT_TRUE(total.has_value());
    if (!text.empty()) {
      EXPECT_NEAR(std::stod(std::string(text)), *total, 1e-12 * std::abs(*total));
    }
  });
}

std::vector<RuledSolution> Remaining(const RuledCase& given, Cursor& cursor) {
  std::vector<RuledSolution> all;
  for (Batch batch; !cursor.done(); batch.Clear()) {
    cursor.Fill(batch, {.solutions = 7});
    Gather(given, batch, all);
  }
  return all;
}

std::vector<RuledSolution> Identities(const RuledCase& given, std::vector<RuledSolution> stream) {
  for (RuledSolution& solution : stream) solution = Identity(given, solution);
  std::ranges::sort(stream);
  return stream;
}

void ExpectInOrder(const RuledCase& given, Ranking order,
                   const std::vector<RuledSolution>& stream) {
  const bool by_length = order == Ranking::kShortest || order == Ranking::kLongest;
  const double sign = order == Ranking::kShortest || order == Ranking::kLightest ? 1 : -1;
  const auto key = [&](const RuledSolution& found) {
    return sign *
           (by_length ? static_cast<double>(found.vertices.size()) : *TotalIfValid(given, found));
  };
  for (size_t i = 1; order != Ranking::kNone && i < stream.size(); ++i)
    EXPECT_LE(key(stream[i - 1]), key(stream[i]) + 1e-11);
}

Ranking SomeOrder(const RuledCase& given, uint32_t seed) {
  const bool weighs = given.weighs_edges || given.weighs_vertices;
  return static_cast<Ranking>(weighs ? std::vector{0, 1, 1, 2, 2, 3, 4}[seed % 7]
                                     : std::vector{0, 0, 3, 4}[seed % 4]);
}

TEST(RulesTest, StreamsEqualTheOracleInOrderAndResumeEverywhere) {
  uint32_t solvable = 0;
  for (uint32_t seed = 0; seed < Seeds(5000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = RandomCase(seed);
    Query query = QueryOf(given, SomeOrder(given, seed));
    const Plan plan = *PlanFor(given, query);
    const std::vector<RuledSolution> stream = Remaining(given, *plan.Open());
    ASSERT_EQ(Identities(given, stream), RuledOracle(given));
    ExpectInOrder(given, query.rules.order, stream);
    solvable += stream.empty() ? 0 : 1;
    PruneSchedule::impatient = seed % 2 == 0;
    for (auto last = stream.begin(); last < stream.end(); last += 1 + std::ssize(stream) / 12) {
      EXPECT_EQ(Remaining(given, **plan.Resume(plan.id(), last->vertices, last->rows)),
                std::vector(last + 1, stream.end()));
    }
    PruneSchedule::impatient = false;
    if (seed % 9 != 0) continue;
    std::vector<RuledSolution> gathered;
    for (uint32_t index = 0; index < 2; ++index) {
      query.shard = {index, 2};
      const std::vector<RuledSolution> part = Remaining(given, *PlanFor(given, query)->Open());
      ExpectInOrder(given, query.rules.order, part);
      gathered.insert(gathered.end(), part.begin(), part.end());
    }
    EXPECT_EQ(Identities(given, gathered), Identities(given, stream));
  }
  EXPECT_GT(solvable, Seeds(2000));
}

TEST(RulesTest, CountsEqualTheOracleAndSamplesAreUniform) {
  ChiSquared test;
  Interrupt never;
  for (uint32_t seed = 0; seed < Seeds(2500) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = RandomCase(seed);
    const std::vector<RuledSolution> solutions = RuledOracle(given);
    const Plan plan = *PlanFor(given, QueryOf(given), Task::kCount);
    const Counts counts = *plan.Count(CountBy::kVertex, 2, never);
    ASSERT_EQ(counts.total, solutions.size());
    for (const auto& [vertex, count] : counts.rows) {
      const auto has_it = [v = vertex](const RuledSolution& found) {
        return std::ranges::count(found.vertices, v) > 0;
      };
      EXPECT_EQ(count, std::ranges::count_if(solutions, has_it));
    }
    if (solutions.empty() || seed % 5 != 0) continue;
    std::vector<RuledSolution> samples;
    ASSERT_TRUE(plan.Sample({8 * solutions.size(), seed}, never,
                            [&](const Batch& batch) {
                              Gather(given, batch, samples);
                              return absl::OkStatus();
                            })
                    .ok());
    std::vector<double> seen(solutions.size());
    for (const RuledSolution& sample : samples)
      ++seen.at(std::ranges::find(solutions, Identity(given, sample)) - solutions.begin());
    test.Add(seen, std::vector(seen.size(), 8.0));
  }
  test.ExpectPlausible();
}

// Thousands of solutions with few totals, so that passes overflow inside ties. The sweep ranks them
// too.
TEST(RulesTest, RankingsOfManyTiesAgreeWithTheOracle) {
  for (uint32_t seed = 0; seed < Seeds(40) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    RuledCase given = Plain(Grid(3), {seed % 5 == 0, dice.Roll(2, 4)},
                            [&](size_t) { return 5 * dice.Roll(1, 3); });
    for (int& weight : given.vertex_weights) weight = 5 * dice.Roll(1, 2);
    std::tie(given.product, given.weighs_vertices) = std::tuple(seed % 3 == 0, seed % 2 == 0);
    if (seed % 5 == 1) given.question.to = {4};
    const auto order = static_cast<Ranking>(1 + seed % 4);
    const auto graph = GraphOf(given);
    Interrupt never;
    Query query = QueryOf(given, order);
    query = WithBoundRules(query, *BoundRules::Of(graph, query, Task::kList, {}, never), never);
    const PlanOptions options;
    Catalog catalog(graph, query, options, never);
    for (const std::string_view name : {catalog.DirectNames().front(), kRankedSweep}) {
      const MethodPointer method = *catalog.Named(name);
      const std::vector<RuledSolution> stream = Remaining(given, *OpenInSource(method, {}));
      ASSERT_EQ(Identities(given, stream), RuledOracle(given)) << name;
      ExpectInOrder(given, order, stream);
      const auto last = stream.begin() + dice.Roll(0, stream.size() - 1);
      const std::unique_ptr<Cursor> cursor = OpenInSource(method, {});
      ASSERT_TRUE(cursor->SeekAfter(last->vertices).ok());
      EXPECT_EQ(Remaining(given, *cursor), std::vector(last + 1, stream.end()));
    }
  }
}

uint64_t StepsToRank(const RuledCase& given, size_t count) {
  const std::unique_ptr<Cursor> cursor = PlanFor(given, QueryOf(given, Ranking::kLightest))->Open();
  EXPECT_EQ(Drain(*cursor, {}, count).size(), count);
  return cursor->steps();
}

TEST(RulesTest, BillionsOfTiesDoNotDelayTheFirstSolutions) {
  RuledCase given = Plain(Complete(30), {false, 8, 8}, [](size_t) { return 5; });
  EXPECT_LT(StepsToRank(given, 1000), 500'000);
  given.product = true;
  EXPECT_LT(StepsToRank(given, 1000), 500'000);
}

// On both sides of the size at which the table of walks gives way to distances.
TEST(RulesTest, TheLightestRoutesOfALargeGridComeSoon) {
  for (const uint32_t side : {30, 60}) {
    Dice dice(1);
    const RuledCase given = Plain(Grid(side), {false, 5, UINT32_MAX, {0}, {side * side - 1}},
                                  [&](size_t) { return dice.Roll(1, 999); });
    EXPECT_EQ(side * side * side * side > Outlook::kMostEntries, side == 60);
    EXPECT_LT(StepsToRank(given, 300), 5'000'000);
  }
}

// The ball of the larger budget is too much of the graph to be cut out.
TEST(RulesTest, ABudgetCutsItsBallOutOfALargeGrid) {
  constexpr uint32_t kSide = 100;
  constexpr Vertex kMiddle = kSide * kSide / 2 + kSide / 2;
  RuledCase given = Plain(Grid(kSide), {false, 2, UINT32_MAX, {kMiddle}, {kMiddle + 3 * kSide + 3}},
                          [](size_t row) { return row == 0 ? 0 : 10; });
  given.max_weight = 60;
  const Plan near = *PlanFor(given, QueryOf(given));
  EXPECT_EQ(Drain(*near.Open()).size(), 20);  // Six edges, of which three go down.
  EXPECT_GE(near.region().size(), 16);
  EXPECT_LE(near.region().size(), 85);
  given.max_weight = 1000;
  given.question.most = 7;
  EXPECT_EQ(Drain(*PlanFor(given, QueryOf(given))->Open()).size(), 20);
}

TEST(RulesTest, CountsMultiplyOverParallelEdges) {
  Sketch chain = {31, {}};
  for (uint32_t row = 0; row < 300; ++row) chain.edges.emplace_back(row / 10, row / 10 + 1);
  RuledCase given = Plain(chain, {false, 31, 31}, [](size_t) { return 1; });
  given.parallel = "each";
  Interrupt never;
  EXPECT_EQ(PlanFor(given, QueryOf(given), Task::kCount)
                ->Count(CountBy::kTotal, 1, never)
                ->total.get_str(),
            "1" + std::string(30, '0'));
}

TEST(RulesTest, MistakesAndConflictsAreNamed) {
  const RuledCase given = Plain(Ring(3), {}, [](size_t row) { return static_cast<int>(row); });
  const auto refusal = [&](std::string Rules::*option, const std::string& text,
                           Combine combine = Combine::kSum) {
    Query query = QueryOf(given);
    query.rules.*option = text;
    query.rules.combine = combine;
    return std::string(PlanFor(given, query).status().message());
  };
  EXPECT_THAT(refusal(&Rules::pattern, "type: a (b"), HasSubstr("position 11: a ) is missing"));
  EXPECT_THAT(refusal(&Rules::pattern, "type: a | *"), HasSubstr("position 11"));
  EXPECT_THAT(refusal(&Rules::pattern, "a b"), HasSubstr("a colon"));
  EXPECT_THAT(refusal(&Rules::pattern, "type: " + std::string(100'000, '(')),
              HasSubstr("too large"));
  EXPECT_EQ(refusal(&Rules::pattern, "type: " + std::string(Pattern::kMostPositions, '.')), "");
  EXPECT_THAT(refusal(&Rules::pattern, "type: " + std::string(Pattern::kMostPositions + 1, '.')),
              HasSubstr("too large"));
  EXPECT_THAT(refusal(&Rules::within, "3"), HasSubstr("need --time"));
  EXPECT_THAT(refusal(&Rules::weight, "km"), HasSubstr("day"));
  EXPECT_THAT(refusal(&Rules::max_weight, "much"), HasSubstr("not a number"));
  EXPECT_THAT(refusal(&Rules::max_weight, "1", Combine::kProduct), HasSubstr("not positive"));
  Query query = QueryOf(given);
  query.rules.where = {"w>x"};
  EXPECT_THAT(std::string(PlanFor(given, query).status().message()), HasSubstr("position 3"));
}

}  // namespace
}  // namespace pathlift::testing
