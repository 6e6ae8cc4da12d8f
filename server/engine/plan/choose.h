#ifndef PATHLIFT_SERVER_ENGINE_PLAN_CHOOSE_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_CHOOSE_H_

// What `auto` chooses: the direct search, or one of the kernels vertex-cover, clique, dissociation
// and components:3, 4 and 8. A *trial* lists for a bounded number of steps. An *estimate* of the
// whole job comes from random probes (tree/probe.h).
//
// 1. If the query names no vertex and its job is short, the first kernel whose core has at most 12
//    vertices and a third of the graph is taken. A small core alone proves nothing: twelve vertices
//    of a clique have 12! signatures.
// 2. The direct search gets a trial of 20,000 steps. It is taken if that ends the job, or if a
//    listing with named vertices already finds solutions as fast as they can be sent.
// 3. Kernels are built only while that costs less than the cheapest estimate. Left out are cores
//    over half the graph, covers known to exceed 2,048 vertices, and other modulators over 32.
// 4. The cheapest candidates are estimated again, each with up to a twentieth of the job. Estimates
//    tend to be low, so a trial checks one that promises a short job. A later candidate must seem
//    1.5 times as fast as an earlier one, and one with a larger core must show that in a trial.
// 5. A listing's plan cannot depend on its limit, or it could not be resumed. So a favourite that
//    starts in silence gives way to a method whose trial finds solutions sooner.
//
// No clock takes part, so every server makes the same choice.

#include <cstddef>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "server/engine/plan/catalog.h"

namespace pathlift {

struct Decision final : Derived {
  Decision(std::string method, std::string reason)
      : method(std::move(method)), reason(std::move(reason)) {}
  size_t memory_bytes() const override { return method.size() + reason.size(); }

  std::string method;  // Its name in the catalog.
  std::string reason;  // One sentence for a user.
};

// The method that the query names, or else the best for `task`.
absl::StatusOr<Decision> Choose(Catalog& catalog, const Query& query, Task task,
                                Interrupt& interrupt);

// The same where the catalog IsRuled. A ranking is searched for, unless that starts in silence and
// the graph is thin enough for a sweep.
absl::StatusOr<Decision> ChooseForRules(Catalog& catalog, const Query& query, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_CHOOSE_H_
