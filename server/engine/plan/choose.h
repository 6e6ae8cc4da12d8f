#ifndef PATHLIFT_SERVER_ENGINE_PLAN_CHOOSE_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_CHOOSE_H_

// What `auto` chooses. It tries the direct search briefly, estimates the methods that are worth
// building by random probes, and makes sure that the favourite does not start in silence. Each
// stage costs a small share of the job as far as that is known. No clock takes part, so every
// server makes the same choice.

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
