#include "server/engine/classes/routes.h"

namespace pathlift {

Route::Route(const Graph& graph, const Parts& parts, Key key, Vertex first, PlaceSet open)
    : parts_(&parts),
      part_(parts.PartOf(first)),
      place_(parts.PlaceOf(first)),
      left_(key.size - 1),
      places_(1U << place_),
      open_(open & ~places_) {
  const bool reversible = !graph.directed();
  const Vertex after = key.after == Key::kRing ? first : key.after;
  for (size_t place = 0; place < part_.size(); ++place) {
    if (after == kNoVertex || graph.HasEdge(part_[place], after)) ends_ |= 1U << place;
  }
  if (key.after == Key::kRing) {
    // A ring starts at its smallest vertex. If it can be reversed, its second is smaller than its
    // last.
    open_ &= Above(place_);
    ring_start_ = reversible;
  } else if (reversible && key.before == key.after && key.size > 1) {
    ends_ &= Above(place_);
  }
}

Route Route::To(uint32_t place) const {
  Route longer = *this;
  longer.place_ = place;
  --longer.left_;
  longer.places_ |= 1U << place;
  longer.open_ &= ~longer.places_;
  if (std::exchange(longer.ring_start_, false)) longer.ends_ &= Above(place);
  return longer;
}

bool Route::Feasible() const {
  if (left_ == 0) return (ends_ >> place_ & 1U) != 0;
  if (ring_start_) {
    // The ends depend on the second vertex, so its choices share no search.
    bool feasible = false;
    ForEachStep([&](const Route&) { feasible = true; });
    return feasible;
  }
  Seen seen{};
  return Feasible(seen);
}

bool Route::Feasible(Seen& seen) const {  // NOLINT(misc-no-recursion): at most 8 deep.
  if (left_ <= 1) return left_ == 0 ? Feasible() : (Onward() & ends_) != 0;
  if ((seen[places_] >> place_ & 1U) != 0) return false;
  seen[places_] |= 1U << place_;
  for (unsigned next = Onward(); next != 0; next &= next - 1) {
    if (To(std::countr_zero(next)).Feasible(seen)) return true;
  }
  return false;
}

}  // namespace pathlift
