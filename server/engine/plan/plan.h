#ifndef PATHLIFT_SERVER_ENGINE_PLAN_PLAN_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_PLAN_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/cursor.h"
#include "server/engine/kernel/kernel.h"
#include "server/engine/query.h"
#include "server/graph/labels.h"

namespace pathlift {

struct Problem;

using KernelBuilder = std::function<absl::StatusOr<std::shared_ptr<const Kernel>>()>;

// Returns the kernel that `key` names for the graph at hand, from a cache or by calling `build`.
// Keys are short, printable, and the same on every run.
using KernelSource = std::function<absl::StatusOr<std::shared_ptr<const Kernel>>(
    const std::string& key, const KernelBuilder& build)>;

struct PlanOptions {
  KernelSource kernels;                    // Empty: build every kernel anew.
  size_t precompute_bytes = 256ULL << 20;  // The most that precomputed signatures may take.
  bool for_counting = false;               // Let `auto` choose for counting and sampling.
  std::string graph_id = {};  // Goes into the plan's id, which does not hash the edges.
};

// All that fixes the order of a stream. One graph and query give one plan, on every machine.
// Immutable, cheap to copy, and it keeps the graph alive, as its cursors do.
class Plan {
 public:
  // INVALID_ARGUMENT names what is wrong with the query; CANCELLED follows `interrupt`.
  static absl::StatusOr<Plan> Make(std::shared_ptr<const LabeledGraph> graph, const Query& query,
                                   const PlanOptions& options, Interrupt& interrupt);

  // A short printable name of the order, such as "1/vertex-cover/9f2c41d07a3b55e1". Streams with
  // equal ids are equal.
  const std::string& id() const { return id_; }
  // The kernel's name, or "none" for the direct search.
  std::string method() const;
  // One sentence on why this method was chosen.
  const std::string& reason() const { return reason_; }
  // Null for the direct search.
  const Kernel* kernel() const;

  // A cursor at the start of the stream.
  std::unique_ptr<Cursor> Open() const;
  // A cursor just after `last`, or at the start if that is empty. Any input is safe:
  // FAILED_PRECONDITION unless `id` is this plan's and `last` is in its stream.
  absl::StatusOr<std::unique_ptr<Cursor>> Resume(const std::string& id, Vertices last) const;

  // For the engine's other entry points.
  const std::shared_ptr<const Problem>& problem() const { return problem_; }

 private:
  Plan() = default;

  std::shared_ptr<const Problem> problem_;
  std::string id_;
  std::string reason_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_PLAN_H_
