#include "server/engine/plan/plan_id.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/base/status_macros.h"
#include "server/engine/plan/version_1.h"

namespace pathlift {
namespace {

// Raise this with any change to the order of a method that keeps its name, or to the instance that
// it gets: shards hash the instance's vertex numbers. Ids of the old version must then still open.
constexpr int kPlanVersion = 2;
static_assert(kModulatorVersion == 1, "other modulators give other orders");

std::string HashOfJob(const Method& method, const Query& query, const std::string& graph_id,
                      uint32_t split_depth) {
  uint64_t hash = Mix(query.shard.count, split_depth);
  for (const char c : graph_id + method.name()) hash = Mix(hash, static_cast<unsigned char>(c));
  if (method.chooses_edges()) hash = Mix(hash, 0);
  hash = HashOf(query, method.instance().stored->graph, hash);
  return absl::StrCat(absl::Hex(hash, absl::kZeroPad16));
}

Order Identified(MethodPointer method, const Query& query, const std::string& graph_id,
                 uint32_t split_depth) {
  std::string id = absl::StrCat(kPlanVersion, "/", method->name(), "/",
                                HashOfJob(*method, query, graph_id, split_depth));
  if (query.shard.count > 1) absl::StrAppend(&id, "/", query.shard.index);
  return {std::move(method), split_depth, std::move(id)};
}

// Whether the query leaves room for a method of this name.
bool Allows(const Query& query, const std::string& name) {
  const std::optional<KernelType> type = KernelTypeNamed(name);
  if (query.strategy == Strategy::kKernel) return type && type->Name() == query.kernel.Name();
  return type ? query.strategy == Strategy::kAuto : !query.precompute;
}

}  // namespace

Order NewOrder(MethodPointer method, const Query& query, const std::string& graph_id,
               Interrupt& interrupt) {
  const bool splits = query.shard.count > 1 && !method->empty();
  const uint32_t depth = splits ? method->SplitDepth(query.shard.count, interrupt) : 0;
  return Identified(std::move(method), query, graph_id, std::min(depth, kDeepestSplit));
}

absl::StatusOr<Order> RecallOrder(Catalog& catalog, const Query& query, const PlanOptions& options,
                                  Interrupt& interrupt) {
  const std::string& id = options.plan_id;
  const std::vector<std::string> parts = absl::StrSplit(id, '/');
  if (parts.size() < 3 || (!catalog.IsRuled() && !Allows(query, parts[1]))) return ForeignPlan(id);
  if (parts[0] == "1" && query.bound == nullptr)
    return RecallVersion1(catalog, query, options, parts[1], interrupt);
  if (parts[0] != absl::StrCat(kPlanVersion)) return ForeignPlan(id);
  const absl::StatusOr<MethodPointer> method = catalog.Named(parts[1]);
  if (!method.ok()) return absl::IsNotFound(method.status()) ? ForeignPlan(id) : method.status();
  std::vector<Query> spellings = {query};
  if (query.rules.parallel == ParallelOfBegunJob(query.rules))
    spellings.emplace_back(query).rules.parallel = Parallel::kDefault;
  for (const Query& spelling : spellings) {
    for (uint32_t depth = 0; depth <= (query.shard.count > 1 ? kDeepestSplit : 0); ++depth) {
      if (HashOfJob(**method, spelling, options.graph_id, depth) == parts[2])
        return Identified(*method, spelling, options.graph_id, depth);
    }
  }
  return ForeignPlan(id);
}

Parallel ParallelOfBegunJob(const Rules& rules) {
  const bool only_floor = !rules.min_weight.empty() && rules.max_weight.empty();
  const bool heavy =
      rules.order == Ranking::kHeaviest || (rules.order != Ranking::kLightest && only_floor);
  return heavy ? Parallel::kMax : Parallel::kMin;
}

std::string MethodOf(const std::string& id) {
  const std::vector<std::string> parts = absl::StrSplit(id, '/');
  return parts.size() > 1 ? parts[1] : "";
}

absl::Status ForeignPlan(const std::string& id) {
  return absl::FailedPreconditionError(absl::StrCat(
      "the stream was begun by another query, or by a version that lists in another order: ",
      "this query does not have the plan ", id.substr(0, 100)));
}

}  // namespace pathlift
