#ifndef PATHLIFT_TESTS_ENGINE_COUNTING_H_
#define PATHLIFT_TESTS_ENGINE_COUNTING_H_

#include <gtest/gtest.h>

#include <map>
#include <utility>
#include <vector>

#include "tests/engine/harness.h"

namespace pathlift::testing {

inline absl::StatusOr<Counts> CountBySome(const Trial& trial, CountBy by = CountBy::kTotal,
                                          size_t bytes = kTableBytes) {
  Interrupt never;
  return PlanOf(trial, {.task = Task::kCount}).Count(by, 2, never, bytes);
}

// The total, and the counts by length, vertex and edge, must be those of `solutions`.
inline void AssertEveryOutput(const Trial& trial, const std::vector<Solution>& solutions) {
  std::map<uint32_t, mpz_class> lengths;
  std::map<uint32_t, mpz_class> vertices;
  std::map<std::pair<Vertex, Vertex>, mpz_class> edges;
  const auto edge = [&](Vertex u, Vertex v) {
    return trial.sketch.directed || u < v ? std::pair(u, v) : std::pair(v, u);
  };
  for (uint32_t v = 0; v < trial.sketch.size; ++v) vertices[v] = 0;
  for (const auto& [u, v] : trial.sketch.edges) edges[edge(u, v)] = 0;
  for (const Solution& solution : solutions) {
    ++lengths[solution.size()];
    for (const Vertex v : solution) ++vertices[v];
    for (size_t i = 1; i < solution.size(); ++i) ++edges[edge(solution[i - 1], solution[i])];
    if (trial.question.cycles) ++edges[edge(solution.back(), solution.front())];
  }
  using Rows = decltype(Counts::rows);
  ASSERT_EQ(CountBySome(trial)->total, solutions.size()) << trial;
  ASSERT_EQ(CountBySome(trial, CountBy::kLength)->rows, Rows(lengths.begin(), lengths.end()))
      << trial;
  ASSERT_EQ(CountBySome(trial, CountBy::kVertex)->rows, Rows(vertices.begin(), vertices.end()))
      << trial;
  const Counts by_edge = *CountBySome(trial, CountBy::kEdge);
  ASSERT_EQ(by_edge.edges.size(), edges.size());
  for (const auto& [ends, count] : by_edge.edges)
    ASSERT_EQ(count, edges.at({ends.from, ends.to})) << trial;
}

}  // namespace pathlift::testing

#endif  // PATHLIFT_TESTS_ENGINE_COUNTING_H_
