#include "server/engine/states/sweep.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "server/engine/states/anneal_order.h"
#include "server/engine/states/frontier.h"
#include "server/engine/states/model.h"
#include "server/engine/states/sweep_order.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

// Without the edges that lie on no short enough walk between the ends, and without dead ends.
Graph UsableEdges(const Instance& instance, Interrupt& interrupt) {
  Graph graph = instance.PresentGraph(interrupt);
  if (!instance.has_targets && !instance.cycles) return graph;
  constexpr int kMostRounds = 8;
  for (int round = 0; round < kMostRounds; ++round) {
    const auto distances = [&](const Graph& along, Vertices ends) {
      return instance.cycles ? std::vector<uint32_t>(graph.vertex_count())
                             : Distances(along, ends, {}, kFar, interrupt);
    };
    const std::vector<uint32_t> from = distances(graph, instance.sources);
    const std::vector<uint32_t> to = distances(graph.Reversed(), instance.targets);
    const auto lives = [&](Vertex v) {
      const bool passable = graph.directed() ? graph.Degree(v) > 0 && !graph.Predecessors(v).empty()
                                             : graph.Degree(v) > 1;
      return passable || (!instance.cycles && (instance.MayStart(v) || instance.MayEnd(v)));
    };
    const auto leads = [&](Vertex u, Vertex v) {
      return from[u] + to[v] + 1 < instance.lengths.max;
    };
    const Graph trimmed =
        BuildByLists(graph.vertex_count(), graph.directed(), interrupt, [&](Vertex u, auto& heads) {
          for (const Vertex v : graph.Neighbors(u)) {
            if (lives(u) && lives(v) && (leads(u, v) || (!graph.directed() && leads(v, u))))
              heads.push_back(v);
          }
          return 4 * graph.Degree(u);
        });
    if (std::exchange(graph, trimmed).arc_count() == trimmed.arc_count()) break;
  }
  return graph;
}

// Without a bound on k, the cost follows from the guessed `states`. If it is modest, the rivals go
// first for a share of it, and then the sweep hurries. A bound can save nearly all states, so even
// a wide sweep gets its turn in the end.
void TakePlaceInRace(const Instance& instance, double states, Workers& workers) {
  constexpr double kLongestWait = 1e9;
  const double steps = states * kStepsPerGuessedState;
  const bool leads = instance.lengths.max == instance.size() && steps < kLongestWait;
  workers.Wait(static_cast<uint64_t>(std::min(leads ? steps / 16 : states / 200, kLongestWait)));
  if (leads) workers.Hurry(static_cast<uint64_t>(2 * steps));
}

}  // namespace

bool SweepModel::Build(std::optional<Lengths> accepted, Diagram& diagram, Interrupt& interrupt) {
  const auto build = [&](auto states) { return BuildLayers(states, accepted, diagram, interrupt); };
  const bool sorts_twins = !diagram.keeps_layers();
  if (plan_.width() <= 8) return build(FrontierStates<1>(plan_, sorts_twins));
  if (plan_.width() <= 16) return build(FrontierStates<2>(plan_, sorts_twins));
  if (plan_.width() <= 32) return build(FrontierStates<4>(plan_, sorts_twins));
  static_assert(kWidestFrontier < 64);
  return build(FrontierStates<8>(plan_, sorts_twins));
}

std::vector<mpz_class> SweepModel::ByVertex(std::span<const mpz_class> by_label) const {
  std::vector<mpz_class> by_vertex(instance_.graph.vertex_count());
  for (uint32_t label = 0; label < by_label.size(); ++label) {
    if ((label & 1) != 0) by_vertex[EdgeOf(label).from] += by_label[label];
    if ((label & 2) != 0) by_vertex[EdgeOf(label).to] += by_label[label];
  }
  return by_vertex;
}

std::vector<std::pair<Edge, mpz_class>> SweepModel::ByEdge(
    std::span<const mpz_class> by_label) const {
  std::vector<std::pair<Edge, mpz_class>> by_edge;
  for (uint32_t label = 0; label < by_label.size(); ++label) {
    if (label % 4 == 0) by_edge.emplace_back(EdgeOf(label), 0);
    by_edge.back().second += by_label[label];
  }
  return by_edge;
}

std::vector<Vertex> SweepModel::SolutionOf(std::span<const uint32_t> labels,
                                           Random& /*random*/) const {
  std::multimap<Vertex, Vertex> touching;
  std::map<Vertex, int> balance;  // With arcs: out less in.
  for (const uint32_t label : labels) {
    const Edge edge = EdgeOf(label);
    touching.emplace(edge.from, edge.to);
    if (!instance_.directed) touching.emplace(edge.to, edge.from);
    ++balance[edge.from];
    --balance[edge.to];
  }
  const auto starts = [&](const auto& entry) {
    return instance_.cycles ||
           (instance_.directed ? entry.second > 0 : touching.count(entry.first) == 1);
  };
  std::vector<Vertex> solution = {std::ranges::find_if(balance, starts)->first};
  while (solution.size() < balance.size()) {
    auto next = touching.lower_bound(solution.back());
    if (solution.size() > 1 && next->second == solution[solution.size() - 2]) ++next;
    solution.push_back(next->second);
  }
  if (!instance_.MayStart(solution.front()) || !instance_.MayEnd(solution.back()))
    std::ranges::reverse(solution);
  return solution;
}

std::unique_ptr<SweepModel> ModelBySweep(const Instance& instance, Workers& workers, SweepUse use) {
  Interrupt& interrupt = workers.interrupt();
  // A graph this dense has no narrow order.
  if (instance.graph.edge_count() > kWidestFrontier * instance.graph.vertex_count()) return nullptr;
  workers.Wait(20 * instance.graph.arc_count());
  const bool no_path = instance.sources.size() == 1 && instance.sources == instance.targets;
  const Graph graph = no_path ? Graph::FromEdges(instance.graph.vertex_count(), {})
                              : UsableEdges(instance, interrupt);
  const Graph underlying = Underlying(graph, interrupt);
  std::optional<SweepOrder> order = FindSweepOrder(underlying, instance.named, interrupt);
  if (!order) return nullptr;
  if (use != SweepUse::kListing)
    order = AnnealOrder(underlying, *order, use == SweepUse::kTotals, interrupt);
  TakePlaceInRace(instance, order->states, workers);
  return std::make_unique<SweepModel>(instance, graph, order->vertices);
}

}  // namespace pathlift
