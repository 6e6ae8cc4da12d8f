#include "server/engine/ranking/itineraries.h"

#include <algorithm>

#include "server/engine/columns/bound_rules.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

class ItineraryLister {
 public:
  explicit ItineraryLister(const Query& query)
      : via_(query.bound->via),
        edges_(query.bound->through_edges),
        directed_(query.bound->graph().directed()),
        stops_(query.through) {
    SortUnique(stops_);
    // Every route has its only source, and its only target.
    std::erase_if(stops_, [&](Vertex stop) {
      const auto is_stop = [&](Vertex v) { return v == stop; };
      const auto touches = [&](Edge edge) { return edge.from == stop || edge.to == stop; };
      return std::ranges::none_of(via_, is_stop) && std::ranges::none_of(edges_, touches) &&
             (std::ranges::all_of(query.sources, is_stop) ||
              std::ranges::all_of(query.targets, is_stop));
    });
  }

  std::optional<std::vector<Itinerary>> Run() && {
    if (stops_.size() > kMostStops || !Extend()) return std::nullopt;
    return std::move(found_);
  }

 private:
  static constexpr size_t kMostStops = 100;
  static constexpr size_t kMostItineraries = 48;
  static constexpr size_t kMostTries = 10'000;

  bool Has(Vertex v) const { return std::ranges::count(current_, v, &Stop::vertex) > 0; }

  // Nothing if `v` cannot come next: an edge that has one end must get the other at once.
  std::optional<Stop> Next(Vertex v) const {
    const auto place = std::ranges::find(via_, v);
    if (Has(v) || (place != via_.end() && place != via_.begin() && !Has(place[-1])))
      return std::nullopt;
    const Vertex last = current_.empty() ? kNoVertex : current_.back().vertex;
    Stop stop = {v, false};
    for (const auto [from, to] : edges_) {
      if ((from == last && to == v) || (!directed_ && from == v && to == last)) {
        stop.by_edge = true;
      } else if (from == to || Has(from) != Has(to) || (directed_ && to == v)) {
        return std::nullopt;
      }
    }
    return stop;
  }

  // False if it has given up.
  bool Extend() {  // NOLINT(misc-no-recursion): once for each stop.
    if (current_.size() == stops_.size()) found_.push_back(current_);
    for (const Vertex v : stops_) {
      const std::optional<Stop> stop = Next(v);
      if (!stop) continue;
      current_.push_back(*stop);
      if (++tries_ > kMostTries || !Extend()) return false;
      current_.pop_back();
    }
    return found_.size() <= kMostItineraries;
  }

  const std::vector<Vertex>& via_;
  const std::vector<Edge>& edges_;
  const bool directed_;
  std::vector<Vertex> stops_;
  Itinerary current_;
  std::vector<Itinerary> found_;
  size_t tries_ = 0;
};

}  // namespace

std::optional<std::vector<Itinerary>> ItinerariesOf(const Query& query) {
  return ItineraryLister(query).Run();
}

std::optional<size_t> StopsPassed(const Itinerary& stops, const RoutePrefix& prefix, Vertex next) {
  const auto place_of = [&](Vertex v) -> int64_t {
    return v == next ? prefix.size : prefix(v) ? prefix.route.PlaceOf(v) : int64_t{-1};
  };
  size_t passed = 0;
  int64_t last = -1;
  for (; passed < stops.size() && place_of(stops[passed].vertex) >= 0; ++passed) {
    const int64_t place = place_of(stops[passed].vertex);
    if (place < last || (stops[passed].by_edge && place != last + 1)) return std::nullopt;
    last = place;
  }
  const int64_t tip = int64_t{prefix.size} - (next == kNoVertex ? 1 : 0);
  if (passed < stops.size() && stops[passed].by_edge && last != tip) return std::nullopt;
  for (size_t i = passed; i < stops.size(); ++i) {
    if (place_of(stops[i].vertex) >= 0) return std::nullopt;
  }
  return passed;
}

}  // namespace pathlift
