// Times, steps, --since and --parallel any, by every method that serves them, against the oracle.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/instance/source_cursor.h"
#include "server/engine/plan/catalog.h"
#include "server/engine/tree/prune_schedule.h"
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
    const Stream stream = Remaining(given, *PlanFor(given, asked)->Open());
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
      const Stream own = Remaining(given, *OpenInSource(method, {}));
      ASSERT_EQ(Sorted(own), Sorted(stream));
      ExpectInOrder(given, query.rules.order, own);
      solvable[std::string(name)] += own.empty() ? 0 : 1;
      PruneSchedule::impatient = seed % 3 == 0;
      for (auto last = own.begin(); last < own.end(); last += 1 + std::ssize(own) / 6) {
        const std::unique_ptr<Cursor> cursor = OpenInSource(method, {});
        ASSERT_TRUE(cursor->SeekAfterEdges(last->vertices, last->rows).ok());
        EXPECT_EQ(Remaining(given, *cursor), Stream(last + 1, own.end()));
      }
      PruneSchedule::impatient = false;
    }
  }
  for (const char* name : {"rules", "from-last-edge", "ranked-bundles"})
    EXPECT_GT(solvable[name], Seeds(25)) << name;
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

}  // namespace
}  // namespace pathlift::testing
