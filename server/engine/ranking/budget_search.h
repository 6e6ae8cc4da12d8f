#ifndef PATHLIFT_SERVER_ENGINE_RANKING_BUDGET_SEARCH_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_BUDGET_SEARCH_H_

// The cheapest route within budgets (route_query.h). A *label* is one way to a vertex, with its
// cost and what it has used. Labels are taken by their cost with that of the cheapest way on, and
// one is dropped if an earlier one at its vertex has used no more of any budget.
//
//   s -(3, toll 9)-> a        both labels at a are kept: the dear one may be the only one
//   s -(5, toll 2)-> a        that gets to the target within the toll
//
// No label comes back to a vertex, as its own beginning would beat it. There may be exponentially
// many, since the problem is NP-hard.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <span>
#include <tuple>
#include <vector>

#include "server/engine/columns/row_choices.h"
#include "server/engine/ranking/route_query.h"
#include "server/engine/ranking/way_tree.h"

namespace pathlift {

template <typename Cost>
class BudgetSearch {
 public:
  // Refers to both.
  BudgetSearch(const RouteQuery<Cost>& query, const WayTree<Cost>& to_target)
      : query_(query),
        budgets_(query.budgets),
        to_target_(to_target),
        trees_(budgets_.size()),
        front_of_(Zeroed<uint32_t>::Sparse(query.instance.graph.vertex_count())),
        next_(budgets_.size()) {
    for (size_t i = 0; i < budgets_.size(); ++i) {
      if (budgets_[i].total != nullptr)
        trees_[i].emplace(budgets_[i].least, query.instance, query.instance.targets);
    }
  }

  // The cheapest route that starts with the prefix and `next`: its whole cost, and its vertices
  // from `next` on. Parallel edges in the prefix are chosen anew. Requires a tree that has grown
  // beyond the limit. After an interrupt the result means nothing.
  Way<Cost> Find(const RoutePrefix& prefix, Vertex next, Cost limit, Interrupt& interrupt) {
    for (size_t i = 0; i < budgets_.size(); ++i) {
      if (trees_[i] && !trees_[i]->GrowBeyond(budgets_[i].most, interrupt)) return {};
    }
    const auto fixed = [&](size_t place) {
      return place < prefix.size ? prefix.route[place] : next;
    };
    Restart(fixed(0), limit);
    while (!queue_.empty() && !interrupt.After(kStepsToSettle + std::exchange(looks_, 0))) {
      const uint32_t id = std::get<3>(queue_.top());
      queue_.pop();
      const Label label = labels_[id];
      if (!Settle(id)) continue;
      const bool is_free = label.edges >= prefix.size;
      if (is_free && query_.instance.MayEnd(label.vertex)) return {label.cost, RestOf(id, next)};
      const Graph& graph = query_.arcs.graph;
      for (Arc arc = graph.FirstArc(label.vertex); arc < graph.FirstArc(label.vertex + 1); ++arc) {
        const Vertex head = graph.HeadOf(arc);
        if (is_free ? !prefix(head) : head == fixed(label.edges + 1)) Extend(id, arc);
      }
    }
    return {least_refused_};
  }

  // That of a simple path, or kUnreachable if it exceeds a further total.
  Cost CostOf(Vertices path) const {
    const BoundRules& bound = query_.bound;
    Cost cost = query_.arcs.CostOfRoute(path);
    if (cost >= kUnreachable<Cost>) return cost;
    if (!bound.totals_differ) {
      const auto holds = [&](const Budget& one) {
        return one.total == nullptr || one.least.CostOf(path) <= one.most;
      };
      return std::ranges::all_of(budgets_, holds) ? cost : kUnreachable<Cost>;
    }
    const std::optional<std::vector<EdgeRow>> rows = ChosenRows(bound, path);
    if (!rows) return kUnreachable<Cost>;
    cost = query_.arcs.OfVertex(path.front());
    for (size_t i = 0; i < rows->size(); ++i)
      cost += CostOfRow((*rows)[i], query_.arcs.graph.ArcOf(path[i], path[i + 1]));
    return cost;
  }

 private:
  static constexpr uint32_t kNoLabel = UINT32_MAX;

  struct Label {
    Cost cost;
    Vertex vertex;
    uint32_t parent;
    uint32_t edges;
  };
  // The least cost of a route, the least use of the first budget, the remoteness, and the label.
  using Entry = std::tuple<Cost, int64_t, uint32_t, uint32_t>;

  std::span<const int64_t> UsedBy(uint32_t id) const {
    return std::span(used_).subspan(id * budgets_.size(), budgets_.size());
  }

  void Restart(Vertex source, Cost limit) {
    for (const Label& label : labels_) front_of_[label.vertex] = 0;
    labels_.clear();
    used_.clear();
    fronts_.assign(1, {});
    queue_ = {};
    limit_ = limit;
    least_refused_ = kUnreachable<Cost>;
    for (size_t i = 0; i < budgets_.size(); ++i)
      next_[i] = budgets_[i].overlap != nullptr ? budgets_[i].overlap->OfVertex(source) : 0;
    Offer({query_.arcs.OfVertex(source), source, kNoLabel, 0});
  }

  Cost CostOfRow(EdgeRow row, Arc arc) const {
    const BoundRules& bound = query_.bound;
    if (!bound.rules.RanksByWeight() || bound.rules.weight.empty()) return query_.arcs.costs[arc];
    return (bound.rules.order == Ranking::kHeaviest ? -1 : 1) * bound.weights->CostOfRow(row) +
           query_.arcs.OfVertex(query_.arcs.graph.HeadOf(arc));
  }

  void Extend(uint32_t id, Arc arc) {
    const Label label = labels_[id];
    const Vertex head = query_.arcs.graph.HeadOf(arc);
    const auto offer = [&](Cost cost, auto of_total) {
      for (size_t i = 0; i < budgets_.size(); ++i) {
        const Overlap* const overlap = budgets_[i].overlap;
        next_[i] = UsedBy(id)[i] + (overlap == nullptr ? of_total(budgets_[i])
                                                       : overlap->OfStep(label.vertex, head));
      }
      Offer({label.cost + cost, head, id, label.edges + 1});
    };
    if (!query_.bound.totals_differ)
      return offer(query_.arcs.costs[arc], [&](const Budget& one) { return one.least.costs[arc]; });
    rows_.clear();
    query_.bound.AddRows(label.vertex, head, rows_);
    for (const EdgeRow row : rows_)
      offer(CostOfRow(row, arc),
            [&](const Budget& one) { return one.total->weights.CostOfRow(row); });
  }

  // Queues a label that has used `next_`.
  void Offer(const Label& label) {
    looks_ += 2 + 2 * budgets_.size();
    const auto least_use = [&](size_t i) {
      return next_[i] + (trees_[i] ? trees_[i]->LeastFrom(label.vertex) : 0);
    };
    for (size_t i = 0; i < budgets_.size(); ++i) {
      if (least_use(i) > budgets_[i].most) return;
    }
    if (!query_.instance.Has(label.vertex) || IsBeaten(label.vertex, next_)) return;
    const Cost least = label.cost + to_target_.LeastFrom(label.vertex);
    if (least > limit_) {
      least_refused_ = std::min(least_refused_, least);
      return;
    }
    queue_.emplace(least, least_use(0), to_target_.Remoteness(label.vertex), labels_.size());
    labels_.push_back(label);
    used_.insert(used_.end(), next_.begin(), next_.end());
  }

  static bool UsesNoMore(const int64_t* one, std::span<const int64_t> other) {
    return std::equal(other.begin(), other.end(), one, std::greater_equal<>());
  }

  bool IsBeaten(Vertex v, std::span<const int64_t> used) {
    const std::vector<int64_t>& front = fronts_[front_of_[v]];
    looks_ += front.size() / 2;
    for (size_t i = front.size(); i > 0; i -= used.size()) {
      if (UsesNoMore(&front[i - used.size()], used)) return true;
    }
    return false;
  }

  // Adds a label to its vertex's front, unless it is beaten. All later ones cost no less, so the
  // front need not keep what this one beats in the budgets alone.
  bool Settle(uint32_t id) {
    const Vertex v = labels_[id].vertex;
    const std::span<const int64_t> used = UsedBy(id);
    if (IsBeaten(v, used)) return false;
    if (front_of_[v] == 0) {
      front_of_[v] = fronts_.size();
      fronts_.emplace_back();
    }
    std::vector<int64_t>& front = fronts_[front_of_[v]];
    size_t kept = 0;
    for (size_t i = 0; i < front.size(); i += used.size()) {
      if (UsesNoMore(used.data(), {&front[i], used.size()})) continue;
      for (size_t j = 0; j < used.size(); ++j) front[kept++] = front[i + j];
    }
    front.resize(kept);
    front.insert(front.end(), used.begin(), used.end());
    return true;
  }

  std::vector<Vertex> RestOf(uint32_t id, Vertex first) const {
    std::vector<Vertex> rest = {labels_[id].vertex};
    while (rest.back() != first) rest.push_back(labels_[id = labels_[id].parent].vertex);
    std::ranges::reverse(rest);
    return rest;
  }

  const RouteQuery<Cost>& query_;
  const std::span<const Budget> budgets_;
  const WayTree<Cost>& to_target_;
  std::vector<std::optional<WayTree<int64_t>>> trees_;  // For the budgets that are totals.

  std::vector<Label> labels_;
  std::vector<int64_t> used_;  // By label, then by budget.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  Zeroed<uint32_t> front_of_;  // By vertex. The first front stays empty.
  std::vector<std::vector<int64_t>> fronts_;
  Cost limit_ = 0;
  Cost least_refused_ = 0;
  uint64_t looks_ = 0;  // Since the interrupt was last told.
  std::vector<int64_t> next_;
  std::vector<EdgeRow> rows_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_BUDGET_SEARCH_H_
