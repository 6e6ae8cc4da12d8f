#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_OFFERS_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_OFFERS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/node_hash_map.h"
#include "server/engine/classes/candidates.h"

namespace pathlift {

// The routes that every part of one kind has for one key.
struct Offer {
  uint32_t kind = 0;
  uint32_t routes = 1;
  // How many routes take each set of places. Empty for a part of one vertex.
  std::vector<std::pair<PlaceSet, uint32_t>> by_places;
};

// A candidate list in terms of kinds, which is all that its size depends on.
struct Offers {
  std::vector<Offer> by_kind;  // Sorted.
  uint64_t routes = 0;         // In all parts together.
};

// Calls `visit(Vertices, PlaceSet)` with each route for `key` in one part.
void ForEachRoute(const Scope& scope, Key key, Vertices part,
                  absl::FunctionRef<void(Vertices, PlaceSet)> visit);

class OfferCache {
 public:
  explicit OfferCache(const Scope& scope) : scope_(scope) {}

  // The result lasts until Trim. Adds the cost to `steps`.
  const Offers& Of(const CandidateList& list, uint64_t& steps);
  // Forgets everything if the memory cap has been passed.
  void Trim();

 private:
  Offer OfferOf(Key key, uint32_t kind, uint64_t& steps) const;

  Scope scope_;
  absl::node_hash_map<Key, Offers> offers_;
  size_t entries_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_OFFERS_H_
