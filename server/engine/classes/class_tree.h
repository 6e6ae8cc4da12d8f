#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_TREE_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_TREE_H_

#include <cstddef>
#include <optional>

#include "server/engine/classes/signature_search.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// The solutions by class: the search over signatures on top, and below each signature the tree of a
// class lister. A lister is a tree (tree.h) with Start(signature) in place of Root().
template <typename Lister>
class ClassTree : public Lister {
 public:
  ClassTree(const Scope& scope, const LiveSignatures* live)
      : Lister(scope, /*outside_only=*/false),
        search_(scope, live),
        large_(scope.graph.edge_count() > TreeBase::kCostlySteps) {}

  Node Root() { return {.leaves = {}, .choices = search_.Root()}; }

  bool Push(const Choice* choice, Node& child) {
    return Lister::started() ? Lister::Push(choice, child) : Move(choice, child);
  }

  void Pop() {
    if (Lister::depth() > 0) {
      Lister::Pop();
    } else {
      Lister::Finish();
      search_.Pop();
    }
  }

  std::optional<Choice> Toward(Vertices solution) const {
    return Lister::started() ? Lister::Toward(solution) : search_.Toward(solution);
  }

  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
    return search_.Hopeless(depth, rigour, interrupt);
  }

  // Starting a class is costly if it needs a new candidate list of a large graph.
  bool Costly(const Choice* choice) {
    if (!large_ || Lister::started()) return false;
    std::span<const Choice> moves;
    if (!search_.Push(choice, moves)) return false;
    const bool costly =
        search_.closed() && Lister::StepsToStart(search_.signature()) > TreeBase::kCostlySteps;
    search_.Pop();
    return costly;
  }

  // Of the current class.
  const Signature& signature() const { return search_.signature(); }

 private:
  bool Move(const Choice* choice, Node& child) {
    const uint64_t before = search_.steps();
    child.leaves = {};
    const bool moved = search_.Push(choice, child.choices);
    Lister::Spend(search_.steps() - before);
    if (moved && search_.closed()) child = Lister::Start(search_.signature());
    return moved;
  }

  SignatureSearch search_;
  bool large_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_TREE_H_
