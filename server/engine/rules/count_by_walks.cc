// The counter `walks`: counts and samples without visiting the solutions, where a walk of the walk
// graph can come back to a vertex only inside a small strong component.
//
// A state (diagram.h) is a node with all else that its future depends on: the arcs that the times
// allow next, the cost so far if that is bounded, and the vertices used in the present component.
// So in a DAG without bounds the states are just the nodes.

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <utility>
#include <vector>

#include "server/base/sorted.h"
#include "server/engine/rules/ruled.h"
#include "server/engine/states/builder.h"
#include "server/graph/components.h"

namespace pathlift {
namespace {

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
           std::ranges::none_of(walks_.endings, has_two_spellings) && FindComponents(interrupt);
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
            cost + cheapest->FromAnywhere(arc) <= book_.ceiling) &&
           (!dearest || !dearest->has_walks() || cost - dearest->FromAnywhere(arc) >= book_.floor);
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
    if (may_end && walks_.endings[node] != WalkGraph::kNoEnding && state.cost >= book_.floor &&
        state.cost <= book_.ceiling)
      emit.Accept(step);
    if (state.begin < state.end) emit.Go(std::bit_cast<Key>(state), step);
  }

  const RuleBook& book_;
  const WalkGraph& walks_;
  std::vector<Vertex> components_;  // By vertex: one of its strong component,
  std::vector<uint64_t> bits_;      // and its own bit there.
};

mpz_class TotalOf(const Diagram& diagram) {
  mpz_class total;
  for (const auto& [length, walks] : diagram.by_length()) total += walks;
  return total;
}

class WalkSampler final : public Sampler {
 public:
  WalkSampler(const RuleBook& book, Diagram diagram)
      : book_(book), diagram_(std::move(diagram)), total_(TotalOf(diagram_)) {}

  void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override {
    const WalkGraph& walks = *book_.walks;
    for (; most > 0 && batch.slots().size() < Quota().slots && !interrupt.After(20); --most) {
      const std::vector<uint32_t> labels = diagram_.WalkAt(RandomBelow(total_, random), interrupt);
      if (interrupt.stopped()) return;
      const Vertex start = walks.vertices[labels.front() - walks.arc_count()];
      Found sample = {{start}, {}, book_.CostOfStart(start)};
      for (const WalkArc arc : std::span(labels).subspan(1)) {
        sample.vertices.push_back(walks.heads[arc]);
        if (book_.bound().each())
          sample.rows.push_back(walks.RowsOf(arc)[random.Below(walks.Ways(arc))]);
        if (book_.question.has_costs) sample.cost += walks.CostOf(arc);
      }
      book_.Add(sample, batch);
    }
  }

 private:
  const RuleBook& book_;
  Diagram diagram_;
  mpz_class total_;
};

class WalkCounter final : public Method {
 public:
  WalkCounter(std::shared_ptr<const RuleBook> book, size_t most_bytes)
      : Method("walks", book->question.instance), book_(std::move(book)), most_bytes_(most_bytes) {}

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    if (by == CountBy::kLastEdge) return std::nullopt;
    const bool by_label = by == CountBy::kVertex || by == CountBy::kEdge;
    Diagram diagram(by_label, most_bytes_);
    if (shard.count > 1 || !Build(by == CountBy::kLength, diagram, workers)) return std::nullopt;
    Counts counts;
    counts.total = TotalOf(diagram);
    if (by == CountBy::kLength)
      counts.rows.assign(diagram.by_length().begin(), diagram.by_length().end());
    if (!by_label) return counts;
    const WalkGraph& walks = *book_->walks;
    if (!diagram.CountBackward(workers.interrupt())) return std::nullopt;
    const auto labels =
        diagram.CountByLabel(size_t{walks.arc_count()} + walks.start_count, workers.interrupt());
    if (!labels) return std::nullopt;
    by == CountBy::kVertex ? AddVertexRows(*labels, counts) : AddEdgeRows(*labels, counts);
    return counts;
  }

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t /*size*/,
                                                         Workers& workers) const override {
    Diagram diagram(/*keeps_layers=*/true, most_bytes_);
    if (!Build(/*by_length=*/false, diagram, workers) ||
        !diagram.CountBackward(workers.interrupt()))
      return std::nullopt;
    if (TotalOf(diagram) == 0) return nullptr;
    return std::make_unique<WalkSampler>(*book_, std::move(diagram));
  }

 private:
  bool Build(bool by_length, Diagram& diagram, Workers& workers) const {
    WalkStates states(*book_);
    workers.Wait(WalkStates::kStepsPerStep * book_->walks->arc_count() / 4);
    if (!states.Prepare(workers.interrupt())) return false;
    // Lengths are left out of the states if the walks keep within them anyway.
    const Lengths asked = book_->question.lengths;
    const bool binds =
        asked.min > 2 || (asked.max < instance().size() && book_->edges.max + 1 == asked.max);
    return BuildAtOnce(states, by_length || binds ? std::optional(asked) : std::nullopt, diagram,
                       workers.interrupt());
  }

  void AddVertexRows(std::span<const mpz_class> by_label, Counts& counts) const {
    const WalkGraph& walks = *book_->walks;
    for (Vertex v = 0; v < instance().graph.vertex_count(); ++v) counts.rows.emplace_back(v, 0);
    for (size_t label = 0; label < by_label.size(); ++label) {
      const bool is_arc = label < walks.arc_count();
      counts.rows[is_arc ? walks.heads[label] : walks.vertices[label - walks.arc_count()]].second +=
          by_label[label];
    }
  }

  void AddEdgeRows(std::span<const mpz_class> by_label, Counts& counts) const {
    const WalkGraph& walks = *book_->walks;
    const bool each = book_->bound().each();
    if (each) counts.edge_rows.resize(instance().source->columns->row_count());
    for (WalkNode node = 0; node < walks.node_count(); ++node) {
      for (WalkArc arc = walks.first[node]; arc < walks.first[node + 1]; ++arc) {
        if (!each)
          counts.edges.emplace_back(Edge{walks.vertices[node], walks.heads[arc]}, by_label[arc]);
        for (const EdgeRow row : each ? walks.RowsOf(arc) : EdgeRows())
          counts.edge_rows[row] += by_label[arc] / walks.Ways(arc);
      }
    }
  }

  std::shared_ptr<const RuleBook> book_;
  size_t most_bytes_;
};

}  // namespace

MethodPointer CountByWalks(std::shared_ptr<const RuleBook> book, size_t most_bytes) {
  return std::make_shared<WalkCounter>(std::move(book), most_bytes);
}

}  // namespace pathlift
