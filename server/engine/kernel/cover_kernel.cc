#include <algorithm>
#include <vector>

#include "server/engine/kernel/marking.h"
#include "server/engine/kernel/wishes.h"

namespace pathlift {

void MarkCoverKernel(const Graph& graph, Kernel& kernel, Interrupt& interrupt) {
  if (graph.directed()) {
    // A solution has each ordered pair at most once, so one wish is enough: whatever wishes can be
    // granted together can be granted from the vertices of one maximum matching.
    const auto granted = GrantWishes(graph, kernel, {.per_pair = 1, .per_vertex = 0}, interrupt);
    for (uint32_t kind = 0; kind < granted.size(); ++kind)
      MarkParts(kernel, kind, granted[kind], Role::kKept);
    return;
  }
  const std::vector<uint32_t> matched =
      GrantWishes(graph, kernel, {.per_pair = 3, .per_vertex = 0}, interrupt);
  bool any_kept = false;
  for (uint32_t kind = 0; kind < matched.size(); ++kind) {
    // Two pendants, not the paper's one: both ends of a path may hang on one vertex.
    const bool pendant = graph.Degree(kernel.parts.Members(kind).front()) == 1;
    const uint32_t copies = pendant ? std::min(2U, kernel.parts.Copies(kind)) : matched[kind];
    MarkParts(kernel, kind, copies, Role::kKept);
    any_kept = any_kept || copies > 0;
  }
  // A path of one vertex needs some free vertex, even an isolated one.
  if (!any_kept && !matched.empty()) MarkParts(kernel, 0, 1, Role::kKept);
}

}  // namespace pathlift
