#ifndef PATHLIFT_TESTS_ENGINE_RULED_CASES_H_
#define PATHLIFT_TESTS_ENGINE_RULED_CASES_H_

// Runs the engine on the cases that the oracle of rules takes.

#include <functional>
#include <memory>
#include <vector>

#include "tests/engine/harness.h"
#include "tests/engine/rules_oracle.h"

namespace pathlift::testing {

// All edges of type a at time 0, and of these weights.
RuledCase Plain(Sketch sketch, Question question, const std::function<int(size_t)>& weight);
// A small multigraph with a random mix of all rules.
RuledCase RandomCase(uint32_t seed);

// The same with bursts of parallel edges, and with times or steps. If `plain`, without other rules.
RuledCase RandomChainedCase(uint32_t seed, bool plain);

std::shared_ptr<const LabeledGraph> GraphOf(const RuledCase& given);
Query QueryOf(const RuledCase& given, Ranking order = Ranking::kNone);
absl::StatusOr<Plan> PlanFor(const RuledCase& given, const Query& query, Task task = Task::kList);

// Appends the solutions, each of which must be valid as it is spelled and have its total.
void Gather(const RuledCase& given, const Batch& batch, std::vector<RuledSolution>& all);
std::vector<RuledSolution> Remaining(const RuledCase& given, Cursor& cursor);
// For comparing with the oracle: repeats stay.
std::vector<RuledSolution> Identities(const RuledCase& given, std::vector<RuledSolution> stream);
void ExpectInOrder(const RuledCase& given, Ranking order, const std::vector<RuledSolution>& stream);

}  // namespace pathlift::testing

#endif  // PATHLIFT_TESTS_ENGINE_RULED_CASES_H_
