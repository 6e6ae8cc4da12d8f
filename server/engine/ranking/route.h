#ifndef PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "platform/zeroed.h"
#include "server/graph/graph.h"

namespace pathlift {

// A simple path that finds the place of a vertex in constant time.
class Route {
 public:
  static constexpr uint32_t kNowhere = UINT32_MAX;

  explicit Route(Vertex vertex_count) : places_(Zeroed<uint32_t>::Sparse(vertex_count)) {}

  Vertices vertices() const { return vertices_; }
  size_t size() const { return vertices_.size(); }
  Vertex operator[](size_t place) const { return vertices_[place]; }

  // From 0, or kNowhere.
  uint32_t PlaceOf(Vertex v) const {
    const uint32_t place = places_[v];
    return place < vertices_.size() && vertices_[place] == v ? place : kNowhere;
  }
  bool Has(Vertex v) const { return PlaceOf(v) != kNowhere; }

  // Requires a vertex that it does not have.
  void Append(Vertex v) {
    places_[v] = vertices_.size();
    vertices_.push_back(v);
  }
  // Keeps the first `size` vertices.
  void Truncate(size_t size) { vertices_.resize(size); }
  void Assign(Vertices vertices) {
    Truncate(0);
    for (const Vertex v : vertices) Append(v);
  }

 private:
  std::vector<Vertex> vertices_;
  Zeroed<uint32_t> places_;  // By vertex. Those that are not on the path have any.
};

// The first `size` vertices of a route. Call it to ask whether it has a vertex.
struct RoutePrefix {
  bool operator()(Vertex v) const { return route.PlaceOf(v) < size; }

  const Route& route;
  uint32_t size;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_H_
