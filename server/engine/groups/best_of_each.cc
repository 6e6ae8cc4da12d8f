#include "server/engine/groups/best_of_each.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <queue>
#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/groups/entering.h"
#include "server/graph/components.h"
#include "server/graph/order.h"

namespace pathlift {

absl::StatusOr<std::shared_ptr<const RuleBook>> BestWalkTree::BookFor(const Questions& questions,
                                                                      Interrupt& interrupt) {
  const Query& query = questions.query();
  const BoundRules& bound = questions.bound();
  const bool by_weight = query.rules.order == Ranking::kLightest;
  if (questions.grouping().limit != 1 || !questions.OnlyWalksDecide() ||
      (by_weight ? !bound.weights->is_narrow() : query.rules.order != Ranking::kShortest))
    return nullptr;
  PATHLIFT_LET(auto book, questions.BookOf(query, interrupt));
  if (book->empty) return book;
  const WalkGraph& walks = *book->walks;
  const bool has_distances =
      walks.narrow() && std::ranges::all_of(walks.narrow_costs, [](int64_t c) { return c >= 0; });
  return book->rules.empty() && !walks.optimistic && (!by_weight || has_distances) ? book : nullptr;
}

BestWalkTree::BestWalkTree(std::shared_ptr<const RuleBook> book, std::span<const WalkNode> starts,
                           Interrupt& interrupt)
    : book_(std::move(book)), forwards_(!starts.empty()) {
  if (book_->empty) return;
  const WalkGraph& walks = *book_->walks;
  const Vertex vertex_count = book_->instance().graph.vertex_count();
  const bool by_weight = book_->bound().rules.order == Ranking::kLightest;
  labels_.resize(walks.node_count());
  ends_.assign(vertex_count, UINT32_MAX);
  using Entry = std::pair<int64_t, WalkNode>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto reach = [&](WalkNode node, Label label) {
    if (label.cost >= labels_[node].cost) return;
    labels_[node] = label;
    queue.emplace(label.cost, node);
  };
  const auto ends = [&](WalkNode node) { return walks.endings[node] != WalkGraph::kNoEnding; };
  for (const WalkNode start : starts)
    reach(start, {by_weight ? static_cast<int64_t>(book_->CostOfStart(walks.vertices[start])) : 0});
  std::optional<Entering> entering;
  if (!forwards_) {
    entering.emplace(walks, vertex_count, interrupt);
    for (WalkNode node = 0; node < walks.node_count(); ++node) {
      if (ends(node)) reach(node, {0});
    }
    for (const WalkNode start : walks.Starts(book_->question)) ends_[walks.vertices[start]] = start;
  }
  while (!queue.empty() && !interrupt.After(40)) {
    const int64_t cost = queue.top().first;
    const WalkNode node = queue.top().second;
    queue.pop();
    if (cost != labels_[node].cost) continue;
    const auto relax = [&](WalkNode other, WalkArc arc) {
      reach(other, {cost + (by_weight ? walks.narrow_costs[arc] : 1), node, arc});
      interrupt.After(2);
    };
    if (!forwards_) {
      for (const Entering::Way& way : entering->Into(node)) relax(way.tail, way.arc);
      continue;
    }
    if (WalkNode& end = ends_[walks.vertices[node]]; end == UINT32_MAX && ends(node)) end = node;
    for (WalkArc arc = walks.first[node]; arc < walks.first[node + 1]; ++arc)
      relax(walks.to[arc], arc);
  }
}

Best BestWalkTree::Find(Vertex v, Found& best) const {
  const Instance& instance = book_->instance();
  const Vertex own = book_->empty ? kNoVertex : instance.FromStored(v);
  if (own == kNoVertex || ends_[own] == UINT32_MAX || labels_[ends_[own]].cost == INT64_MAX)
    return Best::kNone;
  const WalkGraph& walks = *book_->walks;
  best = {};
  for (WalkNode node = ends_[own]; node != UINT32_MAX; node = labels_[node].parent) {
    best.vertices.push_back(walks.vertices[node]);
    if (labels_[node].parent != UINT32_MAX && book_->bound().each())
      best.rows.push_back(walks.rows[labels_[node].arc]);
  }
  if (forwards_) std::ranges::reverse(best.vertices);
  if (forwards_) std::ranges::reverse(best.rows);

  const Lengths lengths = book_->question.lengths;
  const Rules& rules = book_->bound().rules;
  const bool by_weight = rules.order == Ranking::kLightest;
  if (!by_weight && best.vertices.size() > lengths.max) return Best::kNone;
  std::vector<Vertex> distinct = best.vertices;
  SortUnique(distinct);
  if (distinct.size() < best.vertices.size() || !lengths.Contains(distinct.size()))
    return Best::kUnknown;
  if (book_->limits != nullptr && !book_->limits->Key(book_->Weigh(best)))
    return by_weight && rules.min_weight.empty() ? Best::kNone : Best::kUnknown;
  for (Vertex& vertex : best.vertices) vertex = instance.ToStored(vertex);
  return Best::kFound;
}

std::vector<Vertex> ShortestCycles::Prepare(const Questions& questions, Interrupt& interrupt) {
  const Query& query = questions.query();
  const BoundRules& bound = questions.bound();
  if (questions.grouping().limit != 1 || query.rules.order != Ranking::kShortest ||
      !questions.OnlyWalksDecide() || bound.selects() || !query.through.empty())
    return {};
  std::vector<Vertex> components(bound.graph().vertex_count());
  if (bound.graph().directed()) {
    ForEachStrongComponent(bound.graph(), interrupt, [&](Vertices component) {
      for (const Vertex v : component) components[v] = component.front();
    });
  }
  for (const Vertex v : query.avoid) components[v] = kNoVertex;
  return components;
}

ShortestCycles::ShortestCycles(const Questions& questions, const std::vector<Vertex>& components)
    : graph_(questions.bound().graph()),
      lengths_(questions.query().lengths),
      components_(components),
      labels_(graph_.vertex_count()) {}

// Among arcs, a cycle closes at the root. Among edges it closes between two branches, so the search
// is over once a whole layer lies in one branch.
Best ShortestCycles::Find(Vertex root, Found& best, Interrupt& interrupt) {
  if (components_[root] == kNoVertex) return Best::kNone;
  for (const Vertex v : reached_) labels_[v] = {};
  reached_ = {root};
  labels_[root] = {kNoVertex, root, 1};
  uint32_t shortest = UINT32_MAX;
  Edge closing = {};
  const auto branch = [&](Vertex v) { return labels_[v].branch; };
  for (size_t next = 0; next < reached_.size() && shortest == UINT32_MAX;) {
    const Vertices layer = Vertices(reached_).subspan(next);
    const bool has_two =
        std::ranges::adjacent_find(layer, std::not_equal_to(), branch) != layer.end();
    if (labels_[layer[0]].depth > lengths_.max || (next > 0 && !graph_.directed() && !has_two))
      break;
    for (const size_t end = reached_.size(); next < end; ++next) {
      const Vertex v = reached_[next];
      if (interrupt.After(4 + 2 * graph_.Degree(v))) return Best::kNone;
      for (const Vertex w : graph_.Neighbors(v)) {
        if (components_[w] != components_[root]) continue;
        if (labels_[w].depth == 0) {
          labels_[w] = {v, v == root ? w : branch(v), labels_[v].depth + 1};
          reached_.push_back(w);
          continue;
        }
        const bool closes = graph_.directed() ? w == root : w != root && branch(w) != branch(v);
        if (!closes || labels_[v].depth + labels_[w].depth - 1 >= shortest) continue;
        shortest = labels_[v].depth + labels_[w].depth - 1;
        closing = {v, w};
      }
    }
  }
  if (shortest == UINT32_MAX || shortest > lengths_.max) return Best::kNone;
  if (shortest < lengths_.min) return Best::kUnknown;
  best = {};
  for (Vertex v = closing.from; v != kNoVertex; v = labels_[v].parent) best.vertices.push_back(v);
  std::ranges::reverse(best.vertices);
  for (Vertex v = closing.to; v != root; v = labels_[v].parent) best.vertices.push_back(v);
  return Best::kFound;
}

}  // namespace pathlift
