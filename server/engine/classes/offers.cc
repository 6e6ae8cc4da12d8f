#include "server/engine/classes/offers.h"

#include <algorithm>
#include <array>

#include "server/graph/order.h"

namespace pathlift {
namespace {

// NOLINTNEXTLINE(misc-no-recursion): at most 8 deep.
void Complete(const Route& route, std::vector<Vertex>& vertices,
              absl::FunctionRef<void(Vertices, PlaceSet)> visit) {
  vertices.push_back(route.last());
  if (route.complete()) visit(vertices, route.places());
  route.ForEachStep([&](const Route& longer) { Complete(longer, vertices, visit); });
  vertices.pop_back();
}

}  // namespace

void ForEachRoute(const Scope& scope, Key key, Vertices part,
                  absl::FunctionRef<void(Vertices, PlaceSet)> visit) {
  std::vector<Vertex> vertices;
  for (const Vertex first : part) {
    if (key.before != kNoVertex && !scope.graph.HasEdge(key.before, first)) continue;
    const Route route(scope.graph, scope.kernel.parts, key, first, UINT8_MAX);
    if (route.Feasible()) Complete(route, vertices, visit);
  }
}

const Offers& OfferCache::Of(const CandidateList& list, uint64_t& steps) {
  const auto [entry, fresh] = offers_.try_emplace(list.key);
  Offers& offers = entry->second;
  if (!fresh) return offers;
  const Parts& parts = scope_.kernel.parts;
  std::vector<uint32_t> kinds;
  for (const Vertex v : list.vertices) {
    if (parts.ModelOf(v) == v) kinds.push_back(parts.KindOf(v));
  }
  SortUnique(kinds);
  steps += list.vertices.size();
  for (const uint32_t kind : kinds) {
    const Offer& offer = offers.by_kind.emplace_back(OfferOf(list.key, kind, steps));
    offers.routes += uint64_t{offer.routes} * parts.Copies(kind);
    entries_ += 1 + offer.by_places.size();
  }
  entries_ += 4;
  return offers;
}

Offer OfferCache::OfferOf(Key key, uint32_t kind, uint64_t& steps) const {
  const Vertices part = scope_.kernel.parts.Members(kind);
  if (part.size() == 1) return {.kind = kind, .routes = 1, .by_places = {}};
  std::array<uint32_t, 1U << kMaxComponentSize> routes{};
  ForEachRoute(scope_, key, part, [&](Vertices, PlaceSet places) { ++routes[places]; });
  Offer offer = {.kind = kind, .routes = 0, .by_places = {}};
  for (unsigned places = 0; places < 1U << part.size(); ++places) {
    if (routes[places] > 0) offer.by_places.emplace_back(places, routes[places]);
    offer.routes += routes[places];
  }
  steps += uint64_t{offer.routes} * key.size * 8;
  return offer;
}

void OfferCache::Trim() {
  constexpr size_t kMostEntries = 1 << 23;
  if (entries_ <= kMostEntries) return;
  offers_.clear();
  entries_ = 0;
}

}  // namespace pathlift
