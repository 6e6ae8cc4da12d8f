#ifndef PATHLIFT_SERVER_ENGINE_PLAN_TREES_H_
#define PATHLIFT_SERVER_ENGINE_PLAN_TREES_H_

#include <optional>
#include <utility>

#include "server/engine/classes/class_tree.h"
#include "server/engine/classes/route_lister.h"
#include "server/engine/classes/slot_lister.h"
#include "server/engine/direct/middle_out.h"
#include "server/engine/direct/one_ended.h"
#include "server/engine/instance/problem.h"

namespace pathlift {

// The tree of a problem that is known to have no solution.
class EmptyTree : public TreeBase {
 public:
  EmptyTree() : TreeBase(0) {}

  static Node Root() { return {}; }
  static bool Push(const Choice* /*choice*/, Node& /*child*/) { return false; }
  static void Pop() {}
  static Vertices pattern() { return {}; }
  static uint32_t hole() { return 0; }
  static std::optional<Choice> Toward(Vertices /*solution*/) { return std::nullopt; }
};

// Calls `use` with a new tree of the problem's solutions, and returns what it returns.
template <typename Slots = SlotLister, typename Routes = RouteLister, typename Use>
auto WithTree(const Problem& problem, Use&& use) {
  if (problem.empty) return use(EmptyTree());
  if (problem.kernel == nullptr) {
    return MiddleOutTree::Suits(problem) ? use(MiddleOutTree(problem)) : use(OneEndedTree(problem));
  }
  const Scope scope = Scope::OfGraph(problem);
  const LiveSignatures* live = problem.signatures.get();
  return problem.kernel->type.family == Family::kComponents ? use(ClassTree<Routes>(scope, live))
                                                            : use(ClassTree<Slots>(scope, live));
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_PLAN_TREES_H_
