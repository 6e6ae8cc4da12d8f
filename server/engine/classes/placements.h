#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_PLACEMENTS_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_PLACEMENTS_H_

// Counts the ways to give some blanks disjoint routes (for single blanks: distinct vertices),
// without listing them.
//
// For a set S of blanks, let P(S) be the ways to serve all of S inside one part. The answer is the
// coefficient of the full set in the product of the P of all parts, where sets multiply by disjoint
// union. That product is exp(sum of log P), so a kind's copies cost one multiplication. For parts
// of one vertex this is inclusion-exclusion over the blanks that coincide. Blanks that share no
// kind are counted apart, and m that do take about 3^m steps.

#include <gmpxx.h>

#include <cstdint>
#include <span>
#include <vector>

#include "server/engine/classes/offers.h"

namespace pathlift {

class Placements {
 public:
  // The ways in which one vertex takes part. It is the same for all vertices like `model`.
  struct Share {
    Vertex model;
    mpz_class ways;
  };

  explicit Placements(const Scope& scope) : parts_(scope.kernel.parts), cache_(scope) {}

  // Sets the blanks. False if counting them would take more than `affordable` steps, or too long
  // to go uninterrupted.
  bool Prepare(std::span<const CandidateList* const> blanks, double affordable, uint64_t& steps);

  // The ways that avoid the `taken` vertices, which must be parts by themselves. If `shares` is
  // given, it gets those of the vertices that are not taken.
  mpz_class Count(Vertices taken, std::vector<Share>* shares, uint64_t& steps);

  const Offers& OffersOf(size_t blank) const { return *offers_[blank]; }

 private:
  // A kind, and the blanks of its group that it can serve, a bit each.
  struct Server {
    uint32_t kind;
    uint32_t blanks;
  };
  struct Group {
    std::vector<const Offers*> blanks;
    std::vector<Server> servers;
  };
  template <typename Number>
  class GroupCount;

  std::vector<uint32_t> FindLeaders();
  mpz_class CountGroup(const Group& group, Vertices taken, std::vector<Share>* shares);

  const Parts& parts_;
  OfferCache cache_;
  std::vector<const Offers*> offers_;
  std::vector<Group> groups_;  // The first group_count_ are in use.
  size_t group_count_ = 0;
  double cost_ = 0;
  std::vector<uint32_t> scratch_;  // By kind; all kNoVertex between calls.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_PLACEMENTS_H_
