#include "server/engine/rules/weight_rule.h"

#include <functional>
#include <optional>
#include <queue>
#include <tuple>

#include "absl/container/flat_hash_set.h"

namespace pathlift {

WeightRule::WeightRule(const Course& course, Interrupt& interrupt)
    : course_(course), weights_(*course.bound->weights) {
  const Rules& rules = course.bound->rules;
  if (!rules.max_weight.empty() || rules.order == Ranking::kLightest)
    cheapest_ = std::make_shared<Outlook>(course, 1, interrupt);
  if (!rules.min_weight.empty() || rules.order == Ranking::kHeaviest)
    dearest_ = std::make_shared<Outlook>(course, -1, interrupt);
}

std::unique_ptr<WeightRule> WeightRule::Within(Window& window) const {
  auto copy = std::make_unique<WeightRule>(*this);
  copy->window_ = &window;
  return copy;
}

// A cycle pays for its first vertex with the link that closes it.
bool WeightRule::Admits(const Trail& trail) {
  const auto size = static_cast<uint32_t>(trail.vertices.size());
  const Vertex tip = trail.vertices.back();
  Int128& cost = StateOf(costs_, trail);
  if (!trail.links.empty()) {
    cost = costs_[trail.links.size() - 1] + course_.network->cost(trail.links.back());
  } else {
    cost = course_.cycles ? 0 : weights_.Cost(weights_.OfVertex(course_.instance->ToSource(tip)));
  }
  if (trail.closed()) return true;
  const Vertex before = size > 1 ? trail.vertices[size - 2] : kNoVertex;
  const Int128 least = cheapest_ != nullptr ? cheapest_->After(size, tip, before) : -kEndless;
  const Int128 most = dearest_ != nullptr ? -dearest_->After(size, tip, before) : kEndless;
  if (least >= kEndless / 2 || most <= -kEndless / 2) return false;
  return (cheapest_ == nullptr || window_->AllowsAtLeast(cost + least)) &&
         (dearest_ == nullptr || window_->AllowsAtMost(cost + most));
}

bool WeightRule::Accepts(const Trail& trail) {
  const Int128 cost = key_ = costs_[trail.links.size()];
  if (!window_->AllowsAtLeast(cost) || !window_->AllowsAtMost(cost)) return false;
  if (weights_.adds()) return true;
  factors_.clear();
  for (const Vertex v : trail.vertices)
    factors_.push_back(weights_.OfVertex(course_.instance->ToSource(v)));
  for (const Link link : trail.links) {
    const EdgeRows rows = course_.network->rows(link);
    factors_.push_back(weights_.OfRows(course_.bound->each() ? rows.first(1) : rows));
  }
  const std::optional<Int128> key = weights_.Key(factors_);
  return key && window_->Holds(key_ = *key, cost);
}

bool WeightRule::Hopeless(const Trail& trail, Interrupt& interrupt) {
  if (cheapest_ == nullptr || !cheapest_->is_distance()) return false;
  const Network& network = *course_.network;
  using Entry = std::tuple<Int128, Int128, Vertex>;  // With the outlook, without, and where.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  absl::flat_hash_set<Vertex> settled;
  for (queue.emplace(-kEndless, costs_[trail.links.size()], trail.vertices.back());
       !queue.empty();) {
    const auto [least, cost, v] = queue.top();
    queue.pop();
    if (least > -kEndless && !window_->AllowsAtLeast(least)) return true;
    if (v == kNoVertex) return false;
    if (!settled.insert(v).second) continue;
    if (interrupt.After(30 + 20 * network.From(v).size())) return false;
    for (const Link link : network.From(v)) {
      const Vertex w = network.head(link);
      const Int128 reached = cost + network.cost(link);
      const bool ends =
          course_.cycles ? w == trail.vertices.front() : trail.used[w] == 0 && course_.MayEnd(w);
      if (ends) queue.emplace(reached, reached, kNoVertex);
      const Int128 onward = cheapest_->After(course_.lengths.max, w, kNoVertex);
      if (trail.used[w] == 0 && onward < kEndless / 2) queue.emplace(reached + onward, reached, w);
    }
  }
  return true;
}

}  // namespace pathlift
