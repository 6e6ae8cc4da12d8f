#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_SIZERS_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_SIZERS_H_

// The class listers, taught to size the current node's subtree and to draw from it: HasFormula in
// counter.h.
//
// A class has one solution for each way to give its blanks distinct vertices (placements.h). For a
// clique, a binomial stretches the gaps and a falling factorial fills them. Where a class is small,
// or more than 15 blanks compete for vertices, the count descends into it instead.

#include <gmpxx.h>

#include <cstdint>
#include <vector>

#include "server/base/random.h"
#include "server/engine/classes/placements.h"
#include "server/engine/classes/route_lister.h"
#include "server/engine/classes/slot_lister.h"
#include "server/engine/tree/tally.h"

namespace pathlift {

// Solutions that every vertex of one kind and place is on. They are summed by the kind's model, and
// shared out once, at the end of a count.
class TwinCredits {
 public:
  void Add(Vertex model, const mpz_class& solutions) { by_model_[model] += solutions; }
  void Settle(const Parts& parts, Tally& tally) const;

 private:
  absl::flat_hash_map<Vertex, mpz_class> by_model_;
};

class SlotSizer : public SlotLister {
 public:
  SlotSizer(const Scope& scope, bool outside_only)
      : SlotLister(scope, outside_only), placements_(scope) {}

  bool PrepareFormula();
  mpz_class Size(Tally* tally);
  bool Draw(Random& random, Vertices& solution);
  void Settle(Tally& tally) const { twins_.Settle(scope_.kernel.parts, tally); }

 private:
  // The ways to stretch the long gaps to one length and to fill the unconstrained slots.
  struct Term {
    uint32_t length;
    uint32_t unconstrained;
    mpz_class ways;
  };

  bool Stretching() const { return depth_ < long_gaps_.size(); }
  std::span<const Slot> Unfilled() const { return std::span(slots_).subspan(taken_.size()); }
  // The vertices for the unconstrained slots, used ones included, and how many are left for them.
  Vertices Pool() const;
  size_t Spare() const;
  void FindTerms();
  void CreditVertices(const mpz_class& constrained, const mpz_class& total, Tally& tally);
  void DrawLengths(Random& random);
  bool DrawConstrained(Random& random, std::vector<Vertex>& drawn);

  Placements placements_;
  TwinCredits twins_;
  std::vector<const CandidateList*> constrained_;
  std::vector<Vertex> taken_;
  std::vector<Term> terms_;
  std::vector<Placements::Share> shares_;
};

class RouteSizer : public RouteLister {
 public:
  RouteSizer(const Scope& scope, bool outside_only)
      : RouteLister(scope, outside_only), placements_(scope) {}

  bool PrepareFormula();
  mpz_class Size(Tally* tally);
  bool Draw(Random& random, Vertices& solution);
  void Settle(Tally& tally) const { twins_.Settle(scope_.kernel.parts, tally); }

 private:
  std::vector<Vertex> DrawRoute(size_t index, Random& random);

  Placements placements_;
  TwinCredits twins_;
  std::vector<const CandidateList*> gaps_;
  std::vector<Placements::Share> shares_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_SIZERS_H_
