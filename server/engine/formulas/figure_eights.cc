// The figure eights of round_trips.h, from each vertex v where their two loops meet.
//
// The first loop is a triangle v a b. A pair of loops has a *weight*, in sixths: 0 if the walk
// turns back at v, and else 6 / m if it is a figure eight in m ways. Only which of a and b lie on
// the second loop, and where, decides it. So it is 6, plus a term for each of the two that does,
// plus one more if both do, and each term is summed over all triangles by a table.

#include <span>
#include <utility>

#include "platform/zeroed.h"
#include "server/engine/formulas/round_trips.h"
#include "server/engine/formulas/share.h"

namespace pathlift {
namespace {

using Sixths = int64_t;
using EightsByArc = std::vector<std::array<uint64_t, 2>>;  // Of six and seven edges, in sixths.

// The terms for one vertex of the second loop, if it is a and if it is b.
struct CornerTerms {
  Sixths as_a, as_b;
};
// The further term for two of its vertices, if they are a and b, and if they are b and a.
struct SideTerms {
  Sixths along, against;
};

constexpr Sixths kWhole = 6;
constexpr CornerTerms kAfterJunction = {-3, -6};
constexpr CornerTerms kOppositeJunction = {-3, -3};
constexpr CornerTerms kBeforeJunction = {-6, -3};
constexpr SideTerms kBesideJunction = {2, 6};  // The one after it and the one before it.
constexpr SideTerms kWithOpposite = {2, 3};

class alignas(64) Junction {
 public:
  Junction(const Graph& graph, Lengths lengths)
      : graph_(graph),
        lengths_(lengths),
        vertices_(graph.vertex_count()),
        eights_(graph.arc_count()) {}

  const EightsByArc& eights() const { return eights_; }

  void Count(Vertex v, Interrupt& interrupt) {
    v_ = v;
    FindTriangles(interrupt);
    if (triangle_count() > 0 && lengths_.Contains(6)) PairTriangles();
    if (triangle_count() > 0 && lengths_.Contains(7)) PairWithSquares(interrupt);
    for (const Corners& it : triangles()) vertices_[it.a] = vertices_[it.b] = {};
    interrupt.After(8 * triangle_count());
  }

 private:
  using TriangleId = uint32_t;  // 0 is none, and takes the sums for it.

  struct Corners {
    Vertex a, b;
    Arc middle;
    TriangleId next_of_a, next_of_b;  // With the same such corner.
    Sixths sides = 0;                 // Its side terms, over all squares.
  };
  struct AtVertex {
    TriangleId first_as_a, first_as_b;
    uint32_t times_a, times_b;
    TriangleId after, before;  // The triangles that it makes with the vertex in hand, as b or as a.
    uint32_t halves_end, halves;
    CornerTerms terms;  // Over all squares.
    bool leads_to_junction;
  };
  // A square v c d e has the halves v c d and d e v.
  struct Half {
    Vertex near, opposite;  // c or e, and d.
    TriangleId along, against;
    Sixths own;  // The terms that it decides alone.
    int64_t squares = 0;
    uint64_t weight = 0;  // Over those squares and all triangles.
  };

  Sixths triangle_count() const { return static_cast<Sixths>(triangles_.size()) - 1; }
  std::span<const Corners> triangles() const { return std::span(triangles_).subspan(1); }

  void FindTriangles(Interrupt& interrupt) {
    triangles_.assign(1, {});
    for (const Vertex b : graph_.Predecessors(v_)) vertices_[b].leads_to_junction = true;
    for (const Vertex a : graph_.Neighbors(v_)) {
      if (interrupt.After(graph_.Degree(a) / 2 + 2)) break;
      for (Arc arc = graph_.FirstArc(a); arc < graph_.FirstArc(a + 1); ++arc) {
        const Vertex b = graph_.HeadOf(arc);
        if (!vertices_[b].leads_to_junction) continue;
        const TriangleId id = triangles_.size();
        triangles_.push_back({a, b, arc, std::exchange(vertices_[a].first_as_a, id),
                              std::exchange(vertices_[b].first_as_b, id)});
        ++vertices_[a].times_a;
        ++vertices_[b].times_b;
      }
    }
    for (const Vertex b : graph_.Predecessors(v_)) vertices_[b].leads_to_junction = false;
  }

  // Calls `work` with `after` and `before` set for the vertex `x`.
  template <typename Work>
  void InHand(Vertex x, Work work) {
    const auto mark = [&](bool on) {
      for (TriangleId t = vertices_[x].first_as_a; t != 0; t = triangles_[t].next_of_a)
        vertices_[triangles_[t].b].after = on ? t : 0;
      for (TriangleId t = vertices_[x].first_as_b; t != 0; t = triangles_[t].next_of_b)
        vertices_[triangles_[t].a].before = on ? t : 0;
    };
    mark(true);
    work();
    mark(false);
  }

  // These two sum a term over all triangles.
  Sixths Sum(Vertex x, CornerTerms terms) const {
    return terms.as_a * vertices_[x].times_a + terms.as_b * vertices_[x].times_b;
  }
  static Sixths Sum(TriangleId along, TriangleId against, SideTerms terms) {
    return (along != 0 ? terms.along : 0) + (against != 0 ? terms.against : 0);
  }

  void Credit(uint32_t length, const Corners& triangle, uint64_t weight) {
    for (const Arc arc :
         {graph_.ArcOf(v_, triangle.a), triangle.middle, graph_.ArcOf(triangle.b, v_)})
      eights_[arc][length - 6] += weight;
  }

  // Either loop can be the first, so it is enough to credit the second.
  void PairTriangles() {
    for (const Vertex c : graph_.Neighbors(v_)) {
      InHand(c, [&] {
        for (TriangleId t = vertices_[c].first_as_a; t != 0; t = triangles_[t].next_of_a) {
          const Vertex d = triangles_[t].b;
          Credit(6, triangles_[t],
                 kWhole * triangle_count() + Sum(c, kAfterJunction) + Sum(d, kBeforeJunction) +
                     Sum(t, vertices_[d].before, kBesideJunction));
        }
      });
    }
  }

  // Lists the halves d e v, with those of each d together.
  void FindSecondHalves(Interrupt& interrupt) {
    opposites_.clear();
    for (const Vertex e : graph_.Predecessors(v_)) {
      interrupt.After(4 * graph_.Predecessors(e).size());
      for (const Vertex d : graph_.Predecessors(e)) {
        if (d != v_ && vertices_[d].halves++ == 0) opposites_.push_back(d);
      }
    }
    uint32_t count = 0;
    for (const Vertex d : opposites_)
      vertices_[d].halves_end = std::exchange(count, count + vertices_[d].halves);
    halves_.resize(count);
    for (const Vertex e : graph_.Predecessors(v_)) {
      InHand(e, [&] {
        for (const Vertex d : graph_.Predecessors(e)) {
          if (d == v_) continue;
          AtVertex& at = vertices_[d];
          halves_[at.halves_end++] = {
              e, d, at.before, at.after,
              Sum(e, kBeforeJunction) + Sum(at.before, at.after, kWithOpposite)};
        }
      });
    }
  }

  // Completes the half v c d in all ways. Requires c in hand.
  void Complete(Half& first) {
    const AtVertex& opposite = vertices_[first.opposite];
    for (Half& second :
         std::span(halves_).subspan(opposite.halves_end - opposite.halves, opposite.halves)) {
      if (second.near == first.near) continue;
      const AtVertex& e = vertices_[second.near];
      triangles_[e.after].sides += kBesideJunction.along;
      triangles_[e.before].sides += kBesideJunction.against;
      const uint64_t weight = first.own + second.own + Sum(e.after, e.before, kBesideJunction);
      first.weight += weight;
      second.weight += weight;
      ++first.squares;
      ++second.squares;
    }
  }

  // Notes the terms of a vertex for the triangles that have it.
  void Spread(Vertex x, CornerTerms terms, int64_t squares) {
    AtVertex& at = vertices_[x];
    if (at.times_a > 0) at.terms.as_a += terms.as_a * squares;
    if (at.times_b > 0) at.terms.as_b += terms.as_b * squares;
  }
  void Settle(const Half& half, CornerTerms near, Edge one, Edge other) {
    if (half.squares == 0) return;
    Spread(half.near, near, half.squares);
    triangles_[half.along].sides += kWithOpposite.along * half.squares;
    triangles_[half.against].sides += kWithOpposite.against * half.squares;
    for (const Edge arc : {one, other}) eights_[graph_.ArcOf(arc.from, arc.to)][1] += half.weight;
  }

  void PairWithSquares(Interrupt& interrupt) {
    FindSecondHalves(interrupt);
    uint64_t squares = 0;
    for (const Vertex c : graph_.Neighbors(v_)) {
      InHand(c, [&] {
        for (const Vertex d : graph_.Neighbors(c)) {
          const AtVertex& at = vertices_[d];
          if (interrupt.After(2 * at.halves + 4)) return;
          Half first = {c, d, at.after, at.before,
                        kWhole * triangle_count() + Sum(c, kAfterJunction) +
                            Sum(d, kOppositeJunction) + Sum(at.after, at.before, kWithOpposite)};
          Complete(first);
          Spread(d, kOppositeJunction, first.squares);
          Settle(first, kAfterJunction, {v_, c}, {c, d});
          squares += first.squares;
        }
      });
    }
    for (const Half& it : halves_)
      Settle(it, kBeforeJunction, {it.opposite, it.near}, {it.near, v_});
    for (const Vertex d : opposites_) vertices_[d].halves = vertices_[d].halves_end = 0;
    for (const Corners& it : triangles()) {
      Credit(7, it,
             kWhole * squares + vertices_[it.a].terms.as_a + vertices_[it.b].terms.as_b + it.sides);
    }
  }

  const Graph& graph_;
  Lengths lengths_;
  Vertex v_ = 0;
  Zeroed<AtVertex> vertices_;
  std::vector<Corners> triangles_;
  std::vector<Vertex> opposites_;
  std::vector<Half> halves_;
  EightsByArc eights_;
};

}  // namespace

void RemoveFigureEights(const Graph& graph, Lengths lengths, unsigned lanes, Workers& workers,
                        TripsByArc& trips) {
  if (lengths.max < 6 || workers.interrupt().stopped()) return;
  std::vector<Junction> junctions;
  while (junctions.size() < lanes) junctions.emplace_back(graph, lengths);
  ShareJobs(graph.vertex_count(), lanes, workers,
            [&](unsigned lane, Vertex v, Interrupt& own) { junctions[lane].Count(v, own); });
  for (Arc arc = 0; arc < graph.arc_count() && !workers.interrupt().After(4); ++arc) {
    for (const uint32_t length : {6, 7}) {
      uint64_t sixths = 0;
      for (const Junction& junction : junctions) sixths += junction.eights()[arc][length - 6];
      trips[arc][length] -= sixths / kWhole;
    }
  }
}

}  // namespace pathlift
