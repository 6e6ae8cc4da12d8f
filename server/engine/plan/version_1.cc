#include "server/engine/plan/version_1.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/direct/direct.h"

namespace pathlift {
namespace {

// What version 1 hashed for each vertex. It marked an end even if that was absent.
std::vector<uint8_t> MarksOfVersion1(const Method& method, const Query& query) {
  const Instance& instance = method.instance();
  std::vector<uint8_t> marks(instance.graph.vertex_count(), instance.marks_of_all);
  for (const Vertex v : query.through) marks[v] |= Instance::kThrough;
  for (const Vertex v : query.sources) marks[v] |= Instance::kSource;
  for (const Vertex v : query.targets) {
    marks[v] |= instance.reversed ? Instance::kSource : Instance::kTarget;
  }
  for (Vertex v = 0; v < marks.size(); ++v) {
    const Role role = method.kernel() != nullptr ? method.kernel()->roles[v] : Role::kCore;
    marks[v] = marks[v] << 3 | static_cast<int>(role) << 1 | (instance.Has(v) ? 1 : 0);
  }
  return marks;
}

absl::StatusOr<MethodPointer> MethodOfVersion1(Catalog& catalog, const PlanOptions& options,
                                               const std::string& name, Interrupt& interrupt) {
  if (const std::optional<KernelType> type = KernelTypeNamed(name)) {
    return catalog.OfKernel(*type, Cut::kVerticesInPlace, /*complete=*/true);
  }
  PATHLIFT_LET(auto instance, catalog.InstanceOf(Cut::kVerticesInPlace));
  return SearchFromStarts(std::move(instance), options.memo, interrupt);
}

}  // namespace

absl::StatusOr<Order> RecallVersion1(Catalog& catalog, const Query& query,
                                     const PlanOptions& options, const std::string& name,
                                     Interrupt& interrupt) {
  const absl::Status foreign = ForeignPlan(options.plan_id);
  const absl::StatusOr<MethodPointer> method = MethodOfVersion1(catalog, options, name, interrupt);
  if (!method.ok()) return absl::IsNotFound(method.status()) ? foreign : method.status();
  const Instance& instance = (*method)->instance();
  if (instance.empty) return Order{*method, 0, options.plan_id};  // Every empty stream is alike.

  const std::vector<uint8_t> marks = MarksOfVersion1(**method, query);
  uint64_t start = 0;
  for (const char c : options.graph_id) start = Mix(start, static_cast<unsigned char>(c));
  for (const uint64_t value : std::initializer_list<uint64_t>{
           instance.graph.edge_count(), instance.directed, instance.cycles, instance.reversed,
           instance.lengths.min, instance.lengths.max, query.shard.index, query.shard.count}) {
    start = Mix(start, value);
  }
  // A tree has at most two levels for each vertex of a solution, and two more.
  const uint32_t deepest = query.shard.count > 1 ? 2 * instance.lengths.max + 2 : 0;
  for (uint32_t depth = 0; depth <= deepest; ++depth) {
    if (interrupt.After(marks.size())) return Interrupt::Error();
    uint64_t hash = Mix(start, depth);
    for (const uint8_t mark : marks) hash = Mix(hash, mark);
    if (absl::StrCat("1/", name, "/", absl::Hex(hash, absl::kZeroPad16)) == options.plan_id) {
      return Order{*method, depth, options.plan_id};
    }
  }
  return foreign;
}

}  // namespace pathlift
