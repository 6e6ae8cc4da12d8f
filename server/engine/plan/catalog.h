#ifndef PATHLIFT_SERVER_ENGINE_PLAN_CATALOG_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_CATALOG_H_

// Makes the methods of one query, each on the instance that it needs. Instances and kernels are
// made on first use, and once.

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/engine.h"
#include "server/engine/instance/cut.h"
#include "server/engine/method.h"

namespace pathlift {

class Catalog {
 public:
  // Requires a query that passes CheckQuery. Refers to all but `stored`.
  Catalog(std::shared_ptr<const LabeledGraph> stored, const Query& query,
          const PlanOptions& options, Interrupt& interrupt)
      : stored_(std::move(stored)), query_(query), options_(options), interrupt_(interrupt) {}

  // Whether the query's rules select or order its solutions, so that only their own methods serve.
  bool IsRuled() const;
  // The one method that serves a query whose routes must differ. Empty for other queries.
  std::string_view OnlyName() const;
  // Whether the ranked sweep can be made in so many steps. If so, it has been.
  bool TryRankedSweep(uint64_t steps);

  // The lengths that the walks of the query's walk graph have. Requires bound rules.
  absl::StatusOr<Lengths> LengthsOfWalks();
  // The names of the direct searches that serve the query, the likeliest first.
  std::vector<std::string_view> DirectNames() const;
  // A direct search by such a name, or a kernel's method by its name. NOT_FOUND for other names.
  absl::StatusOr<MethodPointer> Named(std::string_view name);

  // Without `complete`, the method is good for estimates only: nothing is precomputed or proven.
  absl::StatusOr<MethodPointer> OfKernel(KernelType type, Cut cut, bool complete);
  // Whether `type` is certain to need over `limit` vertices in its modulator, named ones aside.
  absl::StatusOr<bool> ModulatorExceeds(const Instance& instance, KernelType type, uint32_t limit);

  absl::StatusOr<std::shared_ptr<const Instance>> InstanceOf(Cut cut);

 private:
  absl::StatusOr<MethodPointer> ForRules(std::string_view name);
  absl::StatusOr<std::shared_ptr<const Instance>> InstanceForStarts();
  absl::StatusOr<std::shared_ptr<const Instance>> SurroundingsOrAll(uint64_t steps);
  absl::StatusOr<std::shared_ptr<const Instance>> InstanceForRules();
  absl::StatusOr<std::shared_ptr<const Kernel>> KernelOf(KernelType type, const Instance& instance);
  absl::StatusOr<Kernel> BuildKernel(KernelType type, const Instance& instance);

  std::shared_ptr<const LabeledGraph> stored_;
  const Query& query_;
  const PlanOptions& options_;
  Interrupt& interrupt_;
  std::map<Cut, std::shared_ptr<const Instance>> instances_;
  std::map<std::string, std::shared_ptr<const Kernel>> kernels_;  // By their keys in the memo.
  std::map<std::string, MethodPointer, std::less<>> searches_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_CATALOG_H_
