#include <vector>

#include "server/engine/kernel/marking.h"
#include "server/engine/kernel/wishes.h"

namespace pathlift {

void MarkCliqueKernel(const Graph& graph, Kernel& kernel, Interrupt& interrupt) {
  const std::vector<uint32_t> matched =
      GrantWishes(graph, kernel, {.per_pair = 2, .per_vertex = 2}, interrupt);
  uint64_t kept = 0;
  for (uint32_t kind = 0; kind < matched.size(); ++kind) {
    MarkParts(kernel, kind, matched[kind], Role::kKept);
    kept += matched[kind];
  }
  for (Role& role : kernel.roles) {
    if (role != Role::kDropped || kept >= kernel.CliqueFloor()) continue;
    role = Role::kKept;
    ++kept;
  }
}

}  // namespace pathlift
