#ifndef PATHLIFT_SERVER_ENGINE_RULES_WALK_STATES_H_
#define PATHLIFT_SERVER_ENGINE_RULES_WALK_STATES_H_

// The solutions as the paths through a DAG of states (diagram.h), where a walk of the walk graph
// can come back to a vertex only inside a small strong component.
//
// A state is a node with all else that its future depends on: the arcs that the times allow next,
// the cost so far if that is bounded, and the vertices used in the present component. So in a DAG
// without bounds the states are just the nodes.

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <utility>
#include <vector>

#include "server/base/sorted.h"
#include "server/engine/rules/rule_book.h"
#include "server/engine/states/model.h"
#include "server/graph/components.h"

namespace pathlift {

// A step's label is its arc, or the number of arcs plus its start.
class WalkStates {
 public:
  using Key = std::array<uint64_t, 4>;
  static constexpr uint64_t kStepsPerStep = 40;

  explicit WalkStates(const RuleBook& book) : book_(book), walks_(*book.walks) {}

  // Whether all that decides about a solution fits a state.
  bool Prepare(Interrupt& interrupt) {
    const auto has_two_spellings = [](uint32_t ending) {
      return ending != WalkGraph::kNoEnding && ending != WalkGraph::kOnlySpelling;
    };
    const bool exact_costs =
        book_.limits == nullptr || (book_.limits->adds() && walks_.narrow() && !walks_.optimistic);
    return !book_.instance().cycles && book_.rules.empty() && exact_costs &&
           (book_.every_spelling || std::ranges::none_of(walks_.endings, has_two_spellings)) &&
           FindComponents(interrupt);
  }

  // If not, the walks keep within the lengths that were asked for anyway.
  bool LengthsBind() const {
    const Lengths asked = book_.question.lengths;
    return asked.min > 2 ||
           (asked.max < book_.instance().size() && book_.edges.max + 1 == asked.max);
  }

  template <typename Emit>
  void Expand(const Key& key, Emit& emit) const {
    if (key != Key()) {
      const State state = std::bit_cast<State>(key);
      for (WalkArc arc = state.begin; arc < state.end; ++arc) Take(state, arc, emit);
      return;
    }
    for (const WalkNode start : walks_.Starts(book_.question)) {
      const Vertex v = walks_.vertices[start];
      const auto cost = static_cast<int64_t>(book_.limits != nullptr ? book_.CostOfStart(v) : 0);
      const State state = {
          walks_.first[start], walks_.first[start + 1], components_[v], kNoArcYet, cost, bits_[v]};
      Arrive(state, start, {.label = walks_.arc_count() + start, .length = 1}, book_.edges.min == 0,
             emit);
    }
  }

 private:
  static constexpr Moment kNoArcYet = UINT32_MAX;

  struct State {
    WalkArc begin;  // The arcs that may come next.
    WalkArc end;
    Vertex component;
    Moment latest;
    int64_t cost;
    uint64_t used;
  };

  bool FindComponents(Interrupt& interrupt) {
    std::vector<Edge> edges;
    for (WalkNode node = 0; node < walks_.node_count(); ++node) {
      for (WalkArc arc = walks_.first[node]; arc < walks_.first[node + 1]; ++arc) {
        if (IsLive(arc)) edges.push_back({walks_.vertices[node], walks_.heads[arc]});
      }
    }
    const Vertex count = book_.instance().graph.vertex_count();
    const std::optional<Graph> graph =
        Graph::FromEdges(count, std::move(edges), /*directed=*/true, nullptr, interrupt);
    if (!graph) return false;
    components_.resize(count);
    bits_.resize(count);
    size_t largest = 0;
    ForEachStrongComponent(*graph, interrupt, [&](Vertices component) {
      largest = std::max(largest, component.size());
      for (size_t i = 0; i < component.size(); ++i) {
        components_[component[i]] = component.front();
        bits_[component[i]] = uint64_t{1} << i % 64;
      }
    });
    return largest <= 64 && !interrupt.stopped();
  }

  bool IsLive(WalkArc arc) const {
    return book_.fewest.empty() || book_.fewest[arc] != kNoWalk<int32_t>;
  }

  bool MayAfford(int64_t cost, WalkArc arc) const {
    const auto& [cheapest, dearest] = book_.costs<int64_t>();
    return (!cheapest || !cheapest->has_walks() ||
            cost + cheapest->FromAnywhere(arc) <= book_.prices.ceiling()) &&
           (!dearest || !dearest->has_walks() ||
            cost - dearest->FromAnywhere(arc) >= book_.prices.floor());
  }

  template <typename Emit>
  void Take(const State& state, WalkArc arc, Emit& emit) const {
    const Vertex v = walks_.heads[arc];
    const uint64_t used = components_[v] == state.component ? state.used : 0;
    if ((used & bits_[v]) != 0 || !IsLive(arc) || !MayAfford(state.cost, arc)) return;
    const WalkNode node = walks_.to[arc];
    State next = {walks_.Next(arc),
                  walks_.first[node + 1],
                  components_[v],
                  state.latest == kNoArcYet ? book_.LatestWithin(arc) : state.latest,
                  state.cost + (book_.limits != nullptr ? walks_.narrow_costs[arc] : 0),
                  used | bits_[v]};
    if (walks_.timeline) {
      const Moment latest = std::min(next.latest, book_.LatestAfter(arc));
      next.end = next.begin + CountWhile(walks_.moments.data() + next.begin, next.end - next.begin,
                                         [&](Moment moment) { return moment <= latest; });
    }
    for (uint32_t ways = walks_.Ways(arc); ways > 0;) {
      const auto factor = static_cast<uint16_t>(std::min<uint32_t>(ways, UINT16_MAX));
      Arrive(next, node, {.label = arc, .factor = factor, .length = 1}, true, emit);
      ways -= factor;
    }
  }

  template <typename Emit>
  void Arrive(const State& state, WalkNode node, Step step, bool may_end, Emit& emit) const {
    if (may_end && walks_.endings[node] != WalkGraph::kNoEnding &&
        state.cost >= book_.prices.floor() && state.cost <= book_.prices.ceiling())
      emit.Accept(step);
    if (state.begin < state.end) emit.Go(std::bit_cast<Key>(state), step);
  }

  const RuleBook& book_;
  const WalkGraph& walks_;
  std::vector<Vertex> components_;  // By vertex: one of its strong component,
  std::vector<uint64_t> bits_;      // and its own bit there.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_WALK_STATES_H_
