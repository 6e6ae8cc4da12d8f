#include "server/engine/plan/counters.h"

#include <span>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/direct/direct.h"
#include "server/engine/formulas/formulas.h"
#include "server/engine/rings/rings.h"
#include "server/engine/rules/ruled.h"
#include "server/engine/states/states.h"
#include "server/engine/states/two_ended.h"

namespace pathlift {

namespace {

// All of them if the query names one, and else those that suit it.
std::vector<MethodPointer> PlainCounters(const Query& query,
                                         const std::shared_ptr<const Instance>& instance,
                                         size_t table_bytes) {
  std::vector<MethodPointer> counters = {SampleByRejection(instance)};
  const bool named = !query.counter.empty();
  if (!named && (query.strategy != Strategy::kAuto || query.shard.count > 1)) return counters;
  if (!named && FormulaIsBest(*instance)) {
    counters.push_back(CountByFormula(instance, table_bytes));
    return counters;
  }
  const bool two_ended = named || SuitsTwoEnded(*instance);
  const size_t share = table_bytes / (named ? 1 : kStateCounters.size() + (two_ended ? 2 : 1));
  for (const std::string_view name : kStateCounters) {
    counters.push_back(CountByStates(name, instance, share));
  }
  if (two_ended) counters.push_back(CountTwoEnded(instance, share));
  if (named || SuitsFormula(*instance)) counters.push_back(CountByFormula(instance, share));
  if (named || !FormulaIsEnough(*instance)) counters.push_back(CountByHalves(instance, share));
  return counters;
}

}  // namespace

absl::StatusOr<std::vector<MethodPointer>> CountersFor(const Query& query,
                                                       const MethodPointer& search,
                                                       size_t table_bytes) {
  if (query.counter == "search" ||
      (query.counter == kFromLastEdge && search->name() == kFromLastEdge))
    return std::vector{search};
  const bool named = !query.counter.empty();
  std::vector<MethodPointer> counters = search->OwnCounters(table_bytes);
  if (counters.empty()) counters = PlainCounters(query, search->shared_instance(), table_bytes);
  if (search->name() == kRules && LastEdgesServe(query))
    counters.push_back(CountFromLastEdges(search->shared_instance(), query));
  counters.insert(counters.begin(), search);
  if (!named) return counters;

  std::string names = "search";
  for (const MethodPointer& counter : std::span(counters).subspan(1)) {
    if (counter->name() == query.counter) return std::vector{counter};
    absl::StrAppend(&names, ", ", counter->name());
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the counter '", query.counter.substr(0, 100), "' is none of ", names));
}

}  // namespace pathlift
