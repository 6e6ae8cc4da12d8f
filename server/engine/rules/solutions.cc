// RuleTree: whether a node is a solution, and how one solution is read, written and counted.

#include <algorithm>
#include <numeric>

#include "server/engine/rules/ranges.h"
#include "server/engine/rules/rule_tree.h"
#include "server/engine/walks/spellings.h"

namespace pathlift {
namespace {

// What it takes to work out a total from the weights themselves, for each of them.
constexpr uint64_t kStepsPerFactor = 60;

}  // namespace

// Requires a node at an ending, with enough arcs.
bool RuleTree::IsSolution() {
  if (TakesAnArcTwice() && walks_.Ways(arcs_[0]) < 2) return false;
  for (const std::unique_ptr<Rule>& rule : rules_) {
    if (!rule->Accepts(prefix())) return false;
  }
  return book_.leaves_edges_open || ((book_.limits == nullptr || TotalFits()) && IsLeastSpelling());
}

bool RuleTree::TotalFits() {
  const Weights& weights = *book_.limits;
  Int128 cost = key_ = top().cost;
  if (!walks_.optimistic) {
    if (!window_.AllowsAtLeast(cost) || !window_.AllowsAtMost(cost)) return false;
    if (weights.keys_are_costs() || (!book_.ranks && window_.SurelyHolds(cost))) return true;
  }
  Read(found_);
  const std::vector<Decimal> factors = book_.Weigh(found_);
  steps_ += kStepsPerFactor * factors.size();
  if (walks_.optimistic) cost = weights.CostOf(factors);
  const std::optional<Int128> key = weights.Key(factors);
  return key && window_.Holds(key_ = *key, cost);
}

// Whether it is a cycle of two that goes and comes back by the same rows.
bool RuleTree::TakesAnArcTwice() const {
  return cycles_ && height_ == 3 && !book_.instance().directed &&
         walks_.rows[arcs_[0]] == walks_.rows[arcs_[1]];
}

bool RuleTree::IsLeastSpelling() {
  if (length() == 1) return true;
  if (book_.bound().steps != nullptr || book_.bound().any()) return IsBestThatChains();
  const Vertices vertices(vertices_.data(), length());
  const bool turns = cycles_ && book_.question.root == kNoVertex && !starts_least_;
  if (!AllAtOneTime()) {
    if (!turns || book_.instance().directed) return true;
    // With just two times, the cycle can also start where they change, and run the other way.
    const auto at = [&](size_t index) { return walks_.moments[arcs_[index]]; };
    size_t change = 1;
    while (at(change) == at(0)) ++change;
    return at(change) != at(taken() - 1) || vertices.front() < vertices[change] ||
           !AllAcceptReverse();
  }
  if (turns && std::ranges::min(vertices) < vertices.front()) return false;

  const bool reversible =
      walks_.endings[top().node] != WalkGraph::kOnlySpelling && (cycles_ || bar_ != 0);
  if (!reversible) return true;
  // Only a cycle of two has spellings that differ by their edges alone.
  const bool reverse_is_less = !cycles_        ? vertices.back() < vertices.front()
                               : length() == 2 ? walks_.rows[arcs_[1]] < walks_.rows[arcs_[0]]
                                               : vertices.back() < vertices[1];
  if (!(walks_.optimistic ? ReverseIsBetter(reverse_is_less) : reverse_is_less)) return true;
  return !AllAcceptReverse();
}

bool RuleTree::AllAcceptReverse() {
  return std::ranges::all_of(rules_, [&](auto& rule) { return rule->AcceptsReverse(prefix()); });
}

// Steps, and times that the arcs do not have, show only by trial which other spellings are
// solutions. Of those the one with the best total is listed, and among equals the least.
bool RuleTree::IsBestThatChains() {
  const BoundRules& bound = book_.bound();
  const bool turns = cycles_ && book_.question.root == kNoVertex;
  const bool reverses = walks_.endings[top().node] != WalkGraph::kOnlySpelling &&
                        (cycles_ || bar_ != 0) && AllAcceptReverse();
  if (!turns && !reverses) return true;
  Read(found_);
  const Spelling<EdgeRow> own = {found_.vertices, found_.rows};
  const auto cost = [&](const Spelling<EdgeRow>& spelling) {
    const int sign = bound.rules.parallel == Parallel::kMax ? -1 : 1;
    return sign * bound.weights->CostOf(book_.Weigh({spelling.vertices}));
  };
  const Int128 own_cost = walks_.optimistic ? cost(own) : 0;
  return !Spelling(own).AnyOther(cycles_, turns, reverses, [&](const Spelling<EdgeRow>& other) {
    steps_ += height_;
    if (!walks_.optimistic && other >= own) return false;
    if (bound.each()) return bound.Chains(other.edges);
    if (!book_.BestRows(other.vertices, steps_)) return false;
    return !walks_.optimistic || std::pair(cost(other), other) < std::pair(own_cost, own);
  });
}

// A pattern may allow other rows backwards than forwards. The total is the better of the two.
bool RuleTree::ReverseIsBetter(bool if_equal) {
  const Weights& weights = *book_.bound().weights;
  Read(found_);
  const Int128 forwards = weights.CostOf(book_.Weigh(found_));
  std::reverse(found_.vertices.begin() + (cycles_ ? 1 : 0), found_.vertices.end());
  const Int128 backwards = weights.CostOf(book_.Weigh(found_));
  steps_ += 2 * kStepsPerFactor * height_;
  if (forwards == backwards) return if_equal;
  return (backwards < forwards) == (book_.bound().rules.parallel != Parallel::kMax);
}

void RuleTree::Read(Found& solution) const {
  solution.vertices.assign(vertices_.data(), vertices_.data() + length());
  solution.rows.resize(first_edge_ != 0 ? taken() : 0);
  for (size_t i = 0; i < solution.rows.size(); ++i) solution.rows[i] = walks_.rows[arcs_[i]];
  solution.cost = top().cost;
}

std::optional<std::vector<Choice>> RuleTree::ChoicesOf(const Found& solution) const {
  std::vector<Vertex> vertices = solution.vertices;
  if (cycles_) vertices.push_back(vertices.front());
  if (first_edge_ != 0 && solution.rows.size() + 1 != vertices.size()) return std::nullopt;
  const std::span<const WalkNode> starts = walks_.Starts(book_.question);
  const auto start = std::ranges::find(starts, vertices.front(),
                                       [&](WalkNode node) { return walks_.vertices[node]; });
  if (start == starts.end()) return std::nullopt;
  std::vector<Choice> choices = {*start};
  WalkNode node = *start;
  for (size_t i = 1; i < vertices.size(); ++i) {
    const auto fits = [&](WalkArc arc) {
      return walks_.heads[arc] == vertices[i] &&
             (first_edge_ == 0 || walks_.rows[arc] == solution.rows[i - 1]);
    };
    WalkArc arc = walks_.first[node];
    while (arc < walks_.first[node + 1] && !fits(arc)) ++arc;
    if (arc == walks_.first[node + 1]) return std::nullopt;
    choices.push_back(arc);
    node = walks_.to[arc];
  }
  return choices;
}

void RuleTree::Write(Batch& batch) {
  steps_ += 2 + height_ / 4;
  if (walks_.passes_over_rows && !book_.writes_parts) {
    steps_ += kStepsPerFactor * height_;
    Read(found_);
    return book_.Add(found_, batch);
  }
  const Slots stem = first_edge_ != 0 ? Slots(slots_.data(), size_t{length()} + taken())
                                      : Slots(vertices_.data(), length());
  batch.set_first_edge(first_edge_);
  // The hole is the last slot, which is where one solution most often differs from the one before.
  *batch.Start(stem, 1) = stem.back();
  batch.End(stem.size(), {.hole = static_cast<uint32_t>(stem.size() - 1), .width = 1, .count = 1});
  if (!book_.writes_parts) return;
  batch.set_exponent(book_.bound().weights->unit());
  batch.AddTotal(static_cast<int64_t>(top().cost));
}

mpz_class RuleTree::Ways() const {
  if (TakesAnArcTwice()) return ToBig((top().ways - walks_.Ways(arcs_[0])) / 2);
  if (top().ways != 0) return ToBig(top().ways);
  mpz_class ways = 1;
  for (const WalkArc arc : prefix().arcs) ways *= walks_.Ways(arc);
  return ways;
}

void RuleTree::Count(Tally& tally) {
  const auto count = [&](const auto& ways) {
    tally.Add(length(), ways);
    if (!tally.by_part()) return;
    steps_ += height_;
    for (uint32_t i = 0; tally.by_vertex() && i < length(); ++i) tally.Credit(vertices_[i], ways);
    if (!tally.by_edge() && !tally.by_last_edge()) return;
    // Each of an arc's rows is in the same share of the choices.
    const bool twice = TakesAnArcTwice();
    // A cycle of two that fits both ways round ends with its greater row.
    if (tally.by_last_edge() && cycles_ && height_ == 3 && !walks_.first_merged.empty() &&
        AllAtOneTime() && walks_.endings[top().node] != WalkGraph::kOnlySpelling) {
      for (uint32_t i = 0; i < (twice ? 1 : 2); ++i) {
        const EdgeRows others = walks_.RowsOf(arcs_[1 - i]);
        for (const EdgeRow row : walks_.RowsOf(arcs_[i]))
          tally.CreditRow(row, std::ranges::lower_bound(others, row) - others.begin());
      }
      return;
    }
    for (uint32_t i = tally.by_edge() ? 0 : taken() - 1; i < (twice ? 1 : taken()); ++i) {
      if (first_edge_ == 0) {
        tally.Credit(Edge{vertices_[i], vertices_[i + 1]}, 1);
        continue;
      }
      const EdgeRows rows = walks_.RowsOf(arcs_[i]);
      const std::decay_t<decltype(ways)> share = ways * (twice ? 2U : 1U) / rows.size();
      for (const EdgeRow row : rows) tally.CreditRow(row, share);
      steps_ += rows.size();
    }
  };
  top().ways != 0 && !TakesAnArcTwice() ? count(top().ways) : count(Ways());
}

bool RuleTree::Draw(Random& random, Found& solution) const {
  Read(solution);
  for (size_t i = 0; i < solution.rows.size(); ++i) {
    const EdgeRows rows = walks_.RowsOf(arcs_[i]);
    solution.rows[i] = rows[random.Below(rows.size())];
  }
  return !TakesAnArcTwice() || solution.rows[0] < solution.rows[1];
}

}  // namespace pathlift
