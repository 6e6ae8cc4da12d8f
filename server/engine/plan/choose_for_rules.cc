#include <string>

#include "server/base/status_macros.h"
#include "server/engine/plan/choose.h"
#include "server/engine/rules/ruled.h"

namespace pathlift {

absl::StatusOr<Decision> ChooseForRules(Catalog& catalog, const Query& query,
                                        Interrupt& interrupt) {
  constexpr uint64_t kStepsToSearch = 20'000'000;
  constexpr uint64_t kStepsToSweep = 500'000'000;
  constexpr Vertex kLargestSweptGraph = 20'000;
  const std::string name(catalog.DirectNames().front());
  Decision search(name, query.rules.RanksByLength()
                            ? "the lengths are searched one after another"
                            : "the rules tell vertices apart, so no kernel applies");
  PATHLIFT_LET(auto method, catalog.Named(name));
  if (method->empty() || !SuitsRankedSweep(query)) return search;
  PATHLIFT_LET(auto instance, catalog.InstanceOf(Cut::kVertices));
  if (instance->size() > kLargestSweptGraph) return search;

  const std::unique_ptr<Cursor> cursor = method->Open({});
  Batch batch;
  while (batch.empty() && !cursor->done() && cursor->steps() < kStepsToSearch) {
    const uint64_t before = cursor->steps();
    cursor->Fill(batch, {.solutions = 1, .interrupt = &interrupt});
    if (interrupt.After(cursor->steps() - before)) return Interrupt::Error();
  }
  if (!batch.empty() || cursor->done()) return search;
  const bool swept = catalog.TryRankedSweep(kStepsToSweep);
  if (interrupt.stopped()) return Interrupt::Error();
  if (!swept) return search;
  return Decision(std::string(kRankedSweep),
                  "the graph is thin, so the best way on from every point is tabulated");
}

}  // namespace pathlift
