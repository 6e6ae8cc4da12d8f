// --through-edge, and --via on a cycle. The walk graph has their vertices as through vertices, and
// knows the order of a path's stops.

#include <algorithm>
#include <vector>

#include "server/engine/rules/rule.h"

namespace pathlift {
namespace {

class TakesEdges final : public Rule {
 public:
  TakesEdges(const WalkQuestion& question, const WalkGraph& walks)
      : walks_(walks),
        cycles_(question.instance->cycles),
        either_way_(!question.instance->directed || question.bound->two_ways != nullptr) {
    for (const auto [from, to] : question.bound->through_edges)
      edges_.push_back({question.instance->FromStored(from), question.instance->FromStored(to)});
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<TakesEdges>(*this); }

  size_t Narrow(const Prefix& prefix, std::span<WalkArc> arcs) override {
    Follow(prefix);
    const Vertex tip = prefix.vertices.back();
    // A cycle may come back by an edge of its start.
    const bool may_wait = either_way_ && cycles_ && prefix.arcs.empty();
    for (const Owed& edge : edges_) {
      if (edge.taken != kNever) continue;
      const bool is_due = !may_wait && (tip == edge.from || (either_way_ && tip == edge.to));
      arcs = arcs.first(KeepArcs(arcs, [&](WalkArc arc) {
        const Vertex v = walks_.heads[arc];
        return Joins(edge, tip, v) || !(is_due || (!either_way_ && v == edge.to));
      }));
    }
    return arcs.size();
  }

  bool MayStart(Vertex v) override {
    return cycles_ || either_way_ || std::ranges::count(edges_, v, &Owed::to) == 0;
  }
  bool Accepts(const Prefix& prefix) override {
    Follow(prefix);
    return std::ranges::count(edges_, kNever, &Owed::taken) == 0;
  }
  bool judges_solutions() const override { return true; }

 private:
  static constexpr size_t kNever = SIZE_MAX;

  struct Owed {
    Vertex from;
    Vertex to;
    size_t taken = kNever;  // As arc number so much of the prefix, from 1.
  };

  bool Joins(const Owed& edge, Vertex a, Vertex b) const {
    return (a == edge.from && b == edge.to) || (either_way_ && a == edge.to && b == edge.from);
  }

  // Requires that it has been called for all but the prefix's last arc.
  void Follow(const Prefix& prefix) {
    const size_t taken = prefix.arcs.size();
    for (Owed& edge : edges_) {
      if (edge.taken < taken) continue;
      const bool now = taken > 0 && Joins(edge, prefix.vertices[taken - 1], prefix.vertices[taken]);
      edge.taken = now ? taken : kNever;
    }
  }

  const WalkGraph& walks_;
  bool cycles_;
  bool either_way_;
  std::vector<Owed> edges_;
};

// Whichever stop a cycle comes to first, the others follow in their order.
class GoesRound final : public Rule {
 public:
  GoesRound(const WalkQuestion& question, const WalkGraph& walks) : walks_(walks) {
    for (const Vertex v : question.bound->via) stops_.push_back(question.instance->FromStored(v));
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<GoesRound>(*this); }

  uint64_t Mark(Vertex v, int change) override {
    const size_t place = PlaceOf(v);
    if (place == stops_.size()) return 1;
    if (passed_ == 0) first_ = place;
    passed_ += change;
    return 1;
  }

  size_t Narrow(const Prefix& prefix, std::span<WalkArc> arcs) override {
    if (passed_ == 0) return arcs.size();
    return KeepArcs(arcs, [&](WalkArc arc) {
      const Vertex v = walks_.heads[arc];
      if (v == prefix.vertices.front()) return passed_ == stops_.size();
      const size_t place = PlaceOf(v);
      return place == stops_.size() || place == (first_ + passed_) % stops_.size();
    });
  }

  bool Accepts(const Prefix& /*prefix*/) override { return passed_ == stops_.size(); }
  bool AcceptsReverse(const Prefix& /*prefix*/) override { return stops_.size() <= 2; }
  bool judges_solutions() const override { return true; }

 private:
  size_t PlaceOf(Vertex v) const { return std::ranges::find(stops_, v) - stops_.begin(); }

  const WalkGraph& walks_;
  std::vector<Vertex> stops_;
  size_t passed_ = 0;
  size_t first_ = 0;  // The place of the first stop that was passed.
};

}  // namespace

std::unique_ptr<Rule> ThroughEdgeRule(const WalkQuestion& question, const WalkGraph& walks) {
  return std::make_unique<TakesEdges>(question, walks);
}

std::unique_ptr<Rule> CyclicViaRule(const WalkQuestion& question, const WalkGraph& walks) {
  return std::make_unique<GoesRound>(question, walks);
}

}  // namespace pathlift
