#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_TREE_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_TREE_H_

#include <cstddef>
#include <optional>

#include "server/engine/classes/walk.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// The solutions by class: the walk on top, and below each signature the tree of a class lister.
// A lister is a tree (tree.h) with Start(signature) in place of Root().
template <typename Lister>
class ClassTree : public Lister {
 public:
  ClassTree(const Scope& scope, const LiveSignatures* live)
      : Lister(scope, /*outside_only=*/false),
        walk_(scope, live),
        large_(scope.graph.edge_count() > TreeBase::kCostlySteps) {}

  Node Root() { return {.leaves = {}, .choices = walk_.Root()}; }

  bool Push(const Choice* choice, Node& child) {
    return Lister::started() ? Lister::Push(choice, child) : Move(choice, child);
  }

  void Pop() {
    if (Lister::depth() > 0) {
      Lister::Pop();
    } else {
      Lister::Finish();
      walk_.Pop();
    }
  }

  std::optional<Choice> Toward(Vertices solution) const {
    return Lister::started() ? Lister::Toward(solution) : walk_.Toward(solution);
  }

  bool Hopeless(size_t depth) {
    const uint64_t before = walk_.steps();
    const bool hopeless = walk_.Hopeless(depth);
    Lister::Spend(walk_.steps() - before);
    return hopeless;
  }

  // Starting a class is costly if it needs a new candidate list of a large graph.
  bool Costly(const Choice* choice) {
    if (!large_ || Lister::started()) return false;
    std::span<const Choice> moves;
    if (!walk_.Push(choice, moves)) return false;
    const bool costly =
        walk_.closed() && Lister::StepsToStart(walk_.signature()) > TreeBase::kCostlySteps;
    walk_.Pop();
    return costly;
  }

  // Of the current class.
  const Signature& signature() const { return walk_.signature(); }

 private:
  bool Move(const Choice* choice, Node& child) {
    const uint64_t before = walk_.steps();
    child.leaves = {};
    const bool moved = walk_.Push(choice, child.choices);
    Lister::Spend(walk_.steps() - before);
    if (moved && walk_.closed()) child = Lister::Start(walk_.signature());
    return moved;
  }

  Walk walk_;
  bool large_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_TREE_H_
