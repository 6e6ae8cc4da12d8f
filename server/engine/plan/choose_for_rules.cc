#include <string>

#include "server/base/status_macros.h"
#include "server/engine/direct/direct.h"
#include "server/engine/plan/choose.h"
#include "server/engine/ranking/deviations.h"
#include "server/engine/ranking/ranked_sweep.h"
#include "server/engine/rings/rings.h"

namespace pathlift {

namespace {

// Whether the method lists so many solutions, or ends, within about so many steps.
bool Flows(const Method& method, uint64_t solutions, uint64_t steps, Interrupt& interrupt) {
  const std::unique_ptr<Cursor> cursor = method.Open({});
  for (Batch batch; solutions > 0 && !cursor->done(); batch.Clear()) {
    const uint64_t before = cursor->steps();
    cursor->Fill(batch, {.solutions = solutions, .interrupt = &interrupt});
    solutions -= batch.solution_count();
    if (interrupt.After(cursor->steps() - before) || (solutions > 0 && cursor->steps() >= steps))
      break;
  }
  return solutions == 0 || cursor->done();
}

}  // namespace

absl::StatusOr<Decision> ChooseForRules(Catalog& catalog, const Query& query,
                                        Interrupt& interrupt) {
  constexpr uint64_t kStepsToSearch = 20'000'000;
  constexpr uint64_t kStepsToSweep = 500'000'000;
  constexpr Vertex kLargestSweptGraph = 20'000;
  if (const std::string_view only = catalog.OnlyName(); !only.empty())
    return Decision(std::string(only), "each route depends on the others");
  // This comes first, as it needs no pass over the graph.
  if (const absl::StatusOr<MethodPointer> routes = catalog.Named(kDeviations);
      routes.ok() && DeviationsSuit(**routes, query, interrupt)) {
    return Decision(std::string(kDeviations), "each next route branches off a better one");
  }
  const std::string name(catalog.DirectNames().front());
  const Decision backwards(std::string(kFromLastEdge),
                           "the search goes back in time from each last edge");
  if (name == kFromLastEdge) return backwards;
  if (name == kRankedBundles) return Decision(name, "parallel edges are ranked together");
  Decision search(name, query.rules.RanksByLength()
                            ? "the lengths are searched one after another"
                            : "the rules tell vertices apart, so no kernel applies");
  PATHLIFT_LET(auto method, catalog.Named(name));
  if (method->empty()) return search;
  // Only the search forwards is pruned by a bound on the total. Shards stay with it, so that those
  // of all releases fit together.
  if (catalog.DirectNames().back() == kFromLastEdge && query.shard.count == 1) {
    constexpr uint64_t kEffort = 1'000'000;
    constexpr double kMissedByProbes = 8;  // Forwards they seldom meet the few huge subtrees.
    PATHLIFT_LET(auto other, catalog.Named(kFromLastEdge));
    const auto steps = [&](const Method& of) {
      return *of.Estimate(Task::kList, kEffort, interrupt);
    };
    return !other->empty() && steps(*other) < kMissedByProbes * steps(*method) ? backwards : search;
  }
  if (catalog.DirectNames().back() == kExtending) {
    constexpr uint64_t kFirstPaths = 1000;
    PATHLIFT_LET(auto extending, catalog.Named(kExtending));
    const uint64_t steps = kStepsToSearch / 4;
    if (Flows(*method, kFirstPaths, steps, interrupt)) return search;
    const bool binds = query.lengths.max < method->instance().size();
    if (binds && !Flows(*extending, kFirstPaths, steps, interrupt)) return search;
    return Decision(std::string(kExtending), "paths are extended until they are maximal");
  }
  if (!SuitsRankedSweep(query)) return search;
  PATHLIFT_LET(auto instance, catalog.InstanceOf(Cut::kVertices));
  if (instance->size() > kLargestSweptGraph) return search;

  if (Flows(*method, 1, kStepsToSearch, interrupt)) return search;
  const bool swept = catalog.TryRankedSweep(kStepsToSweep);
  if (interrupt.stopped()) return Interrupt::Error();
  if (!swept) return search;
  return Decision(std::string(kRankedSweep),
                  "the graph is thin, so the best way on from every point is tabulated");
}

}  // namespace pathlift
