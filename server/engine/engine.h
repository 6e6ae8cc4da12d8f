#ifndef PATHLIFT_SERVER_ENGINE_ENGINE_H_
#define PATHLIFT_SERVER_ENGINE_ENGINE_H_

// The engine, as the service sees it: plan a query on a graph, then list, count, sample or lift.
// All vertices here are those of the stored graph. docs/development.md shows what lies behind.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/base/memo.h"
#include "server/engine/batch.h"
#include "server/engine/counts.h"
#include "server/engine/cursor.h"
#include "server/engine/estimate/estimate.h"
#include "server/engine/kernel/kernel.h"
#include "server/engine/query.h"
#include "server/graph/labels.h"

namespace pathlift {

class Method;

struct PlanOptions {
  Task task = Task::kList;
  Memo memo = {};                          // Of the graph.
  size_t precompute_bytes = 256ULL << 20;  // The most that precomputed signatures may take.
  std::string graph_id = {};  // Goes into the plan's id, which does not hash the edges.
  // If set, the method is not chosen but taken from this id, which an earlier plan of the same
  // query had, for this or any other shard. FAILED_PRECONDITION if it is no such id.
  std::string plan_id = {};
};

// The memory for the tables of one count, unless its caller says otherwise. Sampling always has
// just so much, or a seed would not give the same samples everywhere.
inline constexpr size_t kTableBytes = 1536ULL << 20;

struct SampleOptions {
  uint64_t size = 1;
  uint64_t seed = 0;
  // The most steps that a method may take before its first sample: roughly half a minute.
  uint64_t allowance = 10'000'000'000;
  unsigned threads = 1;  // They do not change the samples.
};

// All that fixes the order of a stream. One graph and query give one plan, on every machine.
// Immutable, cheap to copy, and it keeps the graph alive, as its cursors do.
class Plan {
 public:
  // INVALID_ARGUMENT names what is wrong with the query; CANCELLED follows `interrupt`.
  static absl::StatusOr<Plan> Make(std::shared_ptr<const LabeledGraph> graph, const Query& query,
                                   const PlanOptions& options, Interrupt& interrupt);

  // A plan for a method that has been chosen elsewhere, and that cuts its own shards.
  static Plan Of(Query query, std::shared_ptr<const Method> method, std::string id,
                 std::string reason);

  // A short printable name of the order, such as "2/vertex-cover/9f2c41d07a3b55e1". Streams with
  // equal ids are equal.
  const std::string& id() const { return id_; }
  // The kernel's name, or "none" for a direct search.
  std::string kernel_name() const;
  // One sentence on why this method was chosen.
  const std::string& reason() const { return reason_; }
  // What an edge of a solution is called: its --edge-id, or its number in the file.
  std::string EdgeName(EdgeRow row) const;
  // For a solution that has no edges: the row of each hop. That is the only one which passes the
  // tests, or one that the weight and the pattern choose, and else `open`.
  void FindHopRows(Vertices solution, EdgeRow open, std::vector<EdgeRow>& rows) const;
  // What holds every value of each total, in the order of their texts. A whole number has at most
  // 38 digits.
  enum class TotalKind : uint8_t { kInt64, kWhole, kAny };
  std::vector<TotalKind> total_kinds() const;
  // For a user who waits in silence: what is guaranteed for this query, and what would help.
  std::string Advice() const;
  // Null for a direct search. It has the graph's vertex numbers only under Task::kShrink.
  const Kernel* kernel() const;

  // Vertices among which are all that its cursors give, or none if that is the whole graph.
  Vertices region() const;

  // A cursor at the start of the stream.
  std::unique_ptr<Cursor> Open() const;
  // The same, but it need not give totals.
  std::unique_ptr<Cursor> OpenWithoutTotals() const;
  // A cursor just after `last`, or at the start if that is empty. Any input is safe:
  // FAILED_PRECONDITION unless `id` is this plan's and `last` is in its stream.
  absl::StatusOr<std::unique_ptr<Cursor>> Resume(const std::string& id, Vertices last,
                                                 EdgeRows edges = {}) const;

  // The same plan, with a count that is no longer tied to the method that the query names.
  Plan WithAllCounters() &&;

  // Counts the solutions exactly, on up to `threads` threads. `interrupt` is polled on the calling
  // thread only, every few milliseconds; after it the result is CANCELLED, never a partial count.
  // The counters that keep tables share `table_bytes` equally.
  absl::StatusOr<Counts> Count(CountBy by, unsigned threads, Interrupt& interrupt,
                               size_t table_bytes = kTableBytes) const;

  // An estimate of the count that is right on average, and the same for the same plan and options.
  // A shard cannot be estimated.
  absl::StatusOr<CountEstimate> EstimateCount(const EstimateOptions& options,
                                              Interrupt& interrupt) const;

  // Draws solutions: exactly uniform, independent (so with replacement), and the same for the same
  // plan and options. Memory does not grow with their number. A shard cannot be sampled.
  //
  // `deliver` gets the samples in batches, and an error from it ends the work. Without solutions it
  // is never called, and the result is OK. RESOURCE_EXHAUSTED says that the allowance ran out.
  absl::Status Sample(const SampleOptions& options, Interrupt& interrupt,
                      absl::FunctionRef<absl::Status(const Batch&)> deliver) const;

  // The paper's solution lifting: a cursor over the graph's solutions that one solution of the
  // kernel stands for. Over all kernel solutions, these lifts are non-empty and partition the
  // solutions of the graph.
  //
  // First comes the solution's image: itself, with the filler put in if the kernel has one. If it
  // is the first of its class in the kernel, the members of the class that are no image follow.
  //
  // `solution` has the kernel's reduced length and any spelling. INVALID_ARGUMENT says why it is no
  // solution of the kernel, or that the plan has no kernel or is a shard. The cursor cannot seek.
  absl::StatusOr<std::unique_ptr<Cursor>> Lift(Vertices solution) const;

 private:
  Plan() = default;

  bool HasTies() const { return query_.rules.ties && query_.limit; }

  Query query_;
  std::shared_ptr<const Method> method_;
  uint32_t split_depth_ = 0;
  std::string id_;
  std::string reason_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_ENGINE_H_
