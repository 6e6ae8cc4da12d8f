// Times, steps, --since and --parallel any, by every method that serves them, against the oracle.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <string>
#include <tuple>
#include <vector>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/instance/stored_cursor.h"
#include "server/engine/plan/catalog.h"
#include "server/engine/tree/prune_schedule.h"
#include "server/engine/tree/shared_listing.h"
#include "tests/engine/harness.h"
#include "tests/engine/ruled_cases.h"
#include "tests/engine/rules_oracle.h"
#include "tests/engine/sampling.h"

namespace pathlift::testing {
namespace {

using Stream = std::vector<RuledSolution>;

Ranking OrderFor(const RuledCase& given, uint32_t seed) {
  const bool weighs = given.weighs_edges || given.weighs_vertices;
  const auto order = static_cast<Ranking>(std::vector{0, 0, 0, 1, 2, 1, 2, 3, 4}[seed % 9]);
  if (order != Ranking::kLightest && order != Ranking::kHeaviest) return order;
  if (!weighs) return Ranking::kNone;
  if (!given.any) return order;
  return given.parallel == "min" ? Ranking::kLightest : Ranking::kHeaviest;
}

Stream Sorted(Stream stream) {
  std::ranges::sort(stream);
  return stream;
}

Stream InShards(const RuledCase& given, Query query) {
  Stream gathered;
  for (uint32_t index = 0; index < 3; ++index) {
    query.shard = {index, 3};
    const Stream part = Remaining(given, *PlanFor(given, query)->Open());
    ExpectInOrder(given, query.rules.order, part);
    gathered.insert(gathered.end(), part.begin(), part.end());
    if (query.rules.order != Ranking::kNone) continue;
    Interrupt never;
    EXPECT_EQ(PlanFor(given, query, Task::kCount)->Count(CountBy::kTotal, 1, never)->total,
              part.size());
  }
  return gathered;
}

TEST(RingsTest, EveryMethodListsTheOraclesSolutionsAndResumes) {
  std::map<std::string, uint32_t> solvable;
  for (uint32_t seed = 0; seed < Seeds(2000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = RandomChainedCase(seed, /*plain=*/seed % 2 == 0);
    const Query asked = QueryOf(given, OrderFor(given, seed));
    const Plan chosen = *PlanFor(given, asked);
    const auto open = [&] { return chosen.Open(); };
    const Stream stream = Remaining(given, *open());
    if (seed % 4 == 0) {
      EXPECT_EQ(Remaining(given, *ShareListing(open(), open, {2, 50, /*at_once=*/true})), stream);
    }
    ASSERT_EQ(Identities(given, stream), RuledOracle(given));
    if (seed % 5 == 0) {
      ASSERT_EQ(Sorted(InShards(given, asked)), Sorted(stream));
    }

    Interrupt never;
    const auto graph = GraphOf(given);
    const Query query =
        WithBoundRules(asked, *BoundRules::Of(graph, asked, Task::kList, {}, never), never);
    const PlanOptions options;
    Catalog catalog(graph, query, options, never);
    for (const std::string_view name : catalog.DirectNames()) {
      SCOPED_TRACE(name);
      const MethodPointer method = *catalog.Named(name);
      const Stream own = Remaining(given, *OpenInStored(method, {}));
      ASSERT_EQ(Sorted(own), Sorted(stream));
      ExpectInOrder(given, query.rules.order, own);
      solvable[std::string(name) + (query.bound->limits_total() ? ", bounded" : "")] +=
          own.empty() ? 0 : 1;
      PruneSchedule::impatient = seed % 3 == 0;
      for (auto last = own.begin(); last < own.end(); last += 1 + std::ssize(own) / 6) {
        const std::unique_ptr<Cursor> cursor = OpenInStored(method, {});
        ASSERT_TRUE(cursor->SeekAfterEdges(last->vertices, last->rows).ok());
        EXPECT_EQ(Remaining(given, *cursor), Stream(last + 1, own.end()));
      }
      PruneSchedule::impatient = false;
    }
  }
  for (const char* name : {"rules", "from-last-edge", "ranked-bundles"})
    EXPECT_GT(solvable[name], Seeds(25)) << name;
  EXPECT_GT(solvable["from-last-edge, bounded"], Seeds(10));
}

void ExpectCounts(const RuledCase& given, const Plan& plan, const Stream& stream,
                  unsigned threads) {
  std::vector<std::pair<uint32_t, mpz_class>> by_vertex;
  for (uint32_t v = 0; v < given.sketch.size; ++v) by_vertex.emplace_back(v, 0);
  std::map<uint32_t, mpz_class> by_length;
  std::vector<mpz_class> by_edge(given.types.size());
  std::vector<mpz_class> by_last_edge = by_edge;
  for (const RuledSolution& solution : stream) {
    ++by_length[solution.vertices.size()];
    for (const uint32_t v : solution.vertices) ++by_vertex[v].second;
    for (const uint32_t row : solution.rows) ++by_edge[row];
    if (!solution.rows.empty()) ++by_last_edge[solution.rows.back()];
  }
  Interrupt never;
  EXPECT_EQ(plan.Count(CountBy::kTotal, threads, never)->total, stream.size());
  EXPECT_EQ(plan.Count(CountBy::kVertex, threads, never)->rows, by_vertex);
  EXPECT_EQ(plan.Count(CountBy::kLength, threads, never)->rows,
            decltype(by_vertex)(by_length.begin(), by_length.end()));
  if (given.any) return;
  EXPECT_EQ(plan.Count(CountBy::kEdge, threads, never)->edge_rows, by_edge);
  EXPECT_EQ(plan.Count(CountBy::kLastEdge, threads, never)->edge_rows, by_last_edge);
}

TEST(RingsTest, EveryCounterAgreesWithTheListingAndSamplesUniformly) {
  ChiSquared test;
  Interrupt never;
  std::map<std::string, uint32_t> solvable;
  for (uint32_t seed = 0; seed < Seeds(2000) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const RuledCase given = RandomChainedCase(seed, /*plain=*/seed % 3 != 0);
    Query query = QueryOf(given);
    const Stream stream = Sorted(Remaining(given, *PlanFor(given, query)->Open()));
    for (const char* counter : {"search", "from-last-edge"}) {
      SCOPED_TRACE(query.counter = counter);
      const Plan plan = *PlanFor(given, query, Task::kCount);
      if (counter != std::string("search") && !plan.Count(CountBy::kTotal, 1, never).ok()) continue;
      ExpectCounts(given, plan, stream, 1 + seed % 3);
      solvable[counter] += stream.empty() ? 0 : 1;
      if (stream.empty() || seed % 4 != 0) continue;
      Stream samples;
      const auto gather = [&](const Batch& batch) {
        Gather(given, batch, samples);
        return absl::OkStatus();
      };
      ASSERT_TRUE(plan.Sample({8 * stream.size(), seed}, never, gather).ok());
      const Stream identities = Identities(given, stream);
      std::vector<double> seen(stream.size());
      for (const RuledSolution& sample : samples)
        ++seen.at(std::ranges::find(identities, Identity(given, sample)) - identities.begin());
      test.Add(seen, std::vector(seen.size(), 8.0));
    }
  }
  test.ExpectPlausible();
  for (const char* name : {"search", "from-last-edge"})
    EXPECT_GT(solvable[name], Seeds(25)) << name;
}

// Forwards from each first edge, in a digraph with strictly rising times.
// NOLINTNEXTLINE(misc-no-recursion)
uint64_t RingsAfter(const RuledCase& given, std::vector<uint32_t>& rows) {
  const auto& edges = given.sketch.edges;
  if (edges[rows.back()].second == edges[rows.front()].first) return 1;
  uint64_t rings = 0;
  for (uint32_t row = rows.back() + 1; rows.size() < given.question.most && row < edges.size() &&
                                       given.times[row] <= given.times[rows.front()] + given.within;
       ++row) {
    const auto has_head = [&](uint32_t own) { return edges[own].second == edges[row].second; };
    if (edges[row].first != edges[rows.back()].second ||
        given.times[row] == given.times[rows.back()] ||
        (!given.steps.empty() && given.weights[row] > given.weights[rows.back()] + 20) ||
        std::ranges::any_of(rows, has_head))
      continue;
    rows.push_back(row);
    rings += RingsAfter(given, rows);
    rows.pop_back();
  }
  return rings;
}

// Large enough for the search forwards to stop in every round, for short rings and for long.
TEST(RingsTest, BusyGraphsAgreeWithAPlainSearch) {
  Interrupt never;
  for (uint32_t seed = 0; seed < Seeds(24); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Sketch sketch = {dice.Roll(10, 30), {}, true};
    const auto some = [&] { return dice.Roll(0, dice.Roll(0, sketch.size - 1)); };
    while (sketch.edges.size() < 300) sketch.edges.emplace_back(some(), some());
    const uint32_t most = std::vector{3, 4, 5, 8, 9, 30}[seed % 6];
    RuledCase given = Plain(sketch, {true, 1, most}, [&](size_t) { return dice.Roll(0, 99); });
    for (int& time : given.times) time = dice.Roll(0, 200);
    std::ranges::sort(given.times);
    std::tie(given.timed, given.within, given.parallel) =
        std::tuple(true, most < 8 ? 130 : 70, "each");
    if (seed % 12 >= 6) given.steps = {{.offset = 20}};
    uint64_t rings = 0;
    for (std::vector<uint32_t> rows = {0}; rows[0] < given.times.size(); ++rows[0])
      rings += RingsAfter(given, rows);
    const Plan plan = *PlanFor(given, QueryOf(given));
    EXPECT_EQ(plan.Count(CountBy::kTotal, 2, never)->total, rings);
    uint64_t listed = 0;
    const std::unique_ptr<Cursor> cursor = plan.Open();
    for (Batch batch; !cursor->done(); batch.Clear()) {
      cursor->Fill(batch, {.steps = 100});
      listed += batch.solution_count();
    }
    EXPECT_EQ(listed, rings);
  }
}

// A ring of `size` vertices. Each hop has `burst` edges, all after those of the hop before.
RuledCase BurstyRing(uint32_t size, uint32_t burst, int rise) {
  Sketch sketch = {size, {}, true};
  for (uint32_t row = 0; row < size * burst; ++row)
    sketch.edges.emplace_back(row / burst, (row / burst + 1) % size);
  RuledCase given = Plain(sketch, {true, 1}, [&](size_t row) { return row * 7 % burst; });
  for (uint32_t row = 0; row < size * burst; ++row)
    given.times[row] = row / burst * burst + row % burst * rise;
  std::tie(given.timed, given.within, given.parallel) = std::tuple(true, 100'000, "each");
  return given;
}

TEST(RingsTest, BundlesAreCountedSampledAndRankedWithoutBeingSpelledOut) {
  RuledCase given = BurstyRing(12, 100, /*rise=*/1);
  Interrupt never;
  const Plan plan = *PlanFor(given, QueryOf(given), Task::kCount);
  EXPECT_EQ(plan.Count(CountBy::kTotal, 1, never)->total, mpz_class("1" + std::string(24, '0')));
  Stream samples;
  const auto gather = [&](const Batch& batch) {
    Gather(given, batch, samples);
    return absl::OkStatus();
  };
  ASSERT_TRUE(plan.Sample({20, 1}, never, gather).ok());
  EXPECT_EQ(samples.size(), 20);

  const std::unique_ptr<Cursor> cursor = PlanFor(given, QueryOf(given, Ranking::kHeaviest))->Open();
  Batch batch;
  while (batch.empty()) cursor->Fill(batch, {.solutions = 1});
  Stream best;
  Gather(given, batch, best);
  EXPECT_DOUBLE_EQ(*TotalIfValid(given, best.front()), 12 * 9.9);

  std::tie(given.any, given.weighs_edges) = std::tuple(true, false);
  EXPECT_EQ(PlanFor(given, QueryOf(given), Task::kCount)->Count(CountBy::kTotal, 1, never)->total,
            1);
}

TEST(RingsTest, ABundleBeyond128BitsIsCountedExactly) {
  const RuledCase given = BurstyRing(45, 10, /*rise=*/0);
  Interrupt never;
  EXPECT_EQ(PlanFor(given, QueryOf(given), Task::kCount)->Count(CountBy::kTotal, 2, never)->total,
            mpz_class("1" + std::string(45, '0')));
}

TEST(RingsTest, SinceCostsOnlyWhatTheNewEdgesCost) {
  Dice dice(1);
  Sketch sketch = {50, {}, true};
  while (sketch.edges.size() < 20'000)
    sketch.edges.emplace_back(dice.Roll(0, 49), dice.Roll(0, 49));
  RuledCase given = Plain(sketch, {true, 2, 5}, [](size_t) { return 1; });
  std::iota(given.times.begin(), given.times.end(), 0);
  std::tie(given.timed, given.within, given.parallel) = std::tuple(true, 200, "each");
  const auto steps = [&] {
    const std::unique_ptr<Cursor> cursor = PlanFor(given, QueryOf(given))->Open();
    for (Batch batch; !cursor->done(); batch.Clear()) cursor->Fill(batch, {});
    return cursor->steps();
  };
  const uint64_t whole = steps();
  given.since = 19'900;
  EXPECT_LT(steps(), whole / 100);
}

}  // namespace
}  // namespace pathlift::testing
