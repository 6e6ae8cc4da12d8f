// RuleTree: subtrees that are written, counted or sampled in one go, by a descent (descent.h).
//
// Nobody knows beforehand how large a subtree is. So a descent starts with the last level alone,
// takes one more after a long run of small subtrees, and one fewer whenever it has had to give up.

#include <type_traits>

#include "server/engine/rules/cycle_descent.h"
#include "server/engine/rules/path_descent.h"
#include "server/engine/rules/ranges.h"
#include "server/engine/rules/rule_tree.h"
#include "server/engine/rules/sinks.h"

namespace pathlift {

bool RuleTree::IsBundle() const {
  return taken() < edges_.max && edges_.max - taken() <= bundle_levels_ && top().ways != 0 &&
         !closed() && Settled();
}

Tip RuleTree::TipOfPath() const {
  const Level& level = top();
  Tip tip = {book_.prices.Of(level.cost),
             level.ways,
             taken(),
             height_ > 1 ? arcs_[height_ - 2] : 0,
             level.node,
             level.latest,
             Bar(taken())};
  const Steps* const steps = book_.bound().steps.get();
  for (uint32_t i = 1; steps != nullptr && tip.bar != 0 && i < taken(); ++i) {
    if (!steps->Allow(walks_.rows[arcs_[i]], walks_.rows[arcs_[i - 1]])) tip.bar = 0;
  }
  return tip;
}

template <typename Sink>
RuleTree::Descended RuleTree::Descend(Sink& sink) {
  const Tip tip = TipOfPath();
  const SearchPath path = {used_.data(), vertices_.data(), arcs_.data(), rules_};
  const auto run = [&](auto descent) {
    const bool whole =
        (!top().is_solution || sink.One(tip)) && descent.Take(tip, choices(), top().choices_end);
    steps_ += descent.steps() + closing_.TakeSteps();
    return Descended{sink.Finish() && whole, descent.steps()};
  };
  const auto choose = [&]<bool kTimed, bool kPriced> {
    if (!cycles_) return run(PathDescent<kTimed, kPriced, Sink>(book_, path, sink));
    const Vertex least = starts_least_ ? vertices_[0] : 0;
    return run(
        CycleDescent<kTimed, kPriced, Sink>(book_, path, ball_, way_back_, closing_, least, sink));
  };
  const bool priced = book_.prices.by_arc() != nullptr;
  if (walks_.timeline) {
    return priced ? choose.template operator()<true, true>()
                  : choose.template operator()<true, false>();
  }
  return priced ? choose.template operator()<false, true>()
                : choose.template operator()<false, false>();
}

// What is wasted on descents that give up stays a small share of the work.
bool RuleTree::Adapt(Descended descended) {
  constexpr uint64_t kBundlesPerRise = 64;
  const auto [whole, steps] = descended;
  if (!whole) {
    bundle_levels_ = std::max(edges_.max - taken() - 1, 1U);
    next_rise_ = steps_ + 16 * steps;
  }
  small_bundles_ = whole && steps < kStepsPerBundle / 64 ? small_bundles_ + 1 : 0;
  if (small_bundles_ >= kBundlesPerRise && steps_ >= next_rise_) {
    bundle_levels_ = std::min(bundle_levels_ + 1, kMostBundleLevels);
    small_bundles_ = 0;
  }
  return whole;
}

std::optional<uint64_t> RuleTree::WriteBundle(Batch& batch, uint64_t room) {
  if (!IsBundle() || (walks_.passes_over_rows && !book_.writes_parts)) return std::nullopt;
  const Batch::Mark before = batch.end();
  batch.set_first_edge(first_edge_);
  if (book_.writes_parts) batch.set_exponent(book_.bound().weights->unit());
  BlockSink sink(book_, first_edge_ != 0 ? slots_.data() : vertices_.data(), first_edge_, room,
                 batch);
  if (Adapt(Descend(sink))) return batch.solution_count() - before.solutions;
  batch.Truncate(before);
  return std::nullopt;
}

std::optional<Wide> RuleTree::CountBundle(Tally* tally) {
  if (!IsBundle() || (tally != nullptr && tally->by_last_edge())) return std::nullopt;
  const bool credits = tally != nullptr && tally->by_part();
  if (credits && credits_.size() == 0) credits_ = Zeroed<Wide>(walks_.arc_count());
  Wide* const by_arc = credits ? credits_.data() : nullptr;
  CountSink sink(walks_, taken(), by_arc, /*undoes=*/false);
  if (!Adapt(Descend(sink))) {
    if (CountSink undo(walks_, taken(), by_arc, /*undoes=*/true); credits) Descend(undo);
    return std::nullopt;
  }
  Wide total = 0;
  for (uint32_t level = 0; taken() + level <= edges_.max; ++level) {
    if (tally != nullptr) tally->AddWide(length() + level, sink.by_level[level]);
    total += sink.by_level[level];
  }
  if (!credits) return total;
  for (const WalkArc arc : prefix().arcs) credits_[arc] += total;
  if (!cycles_ && tally->by_vertex()) tally->CreditWide(vertices_[0], total);
  steps_ += height_;
  return total;
}

std::optional<Wide> RuleTree::PickBundle(Ranks ranks, absl::FunctionRef<void()> visit) {
  if (!IsBundle()) return std::nullopt;
  PickSink sink(walks_, taken(), ranks);
  if (!Adapt(Descend(sink))) return std::nullopt;
  for (const std::vector<WalkArc>& arcs : sink.picked) VisitAfter(arcs, visit);
  return sink.passed;
}

void RuleTree::Settle(Tally& tally) const {
  for (WalkNode node = 0; node < walks_.node_count() && credits_.size() > 0; ++node) {
    for (WalkArc arc = walks_.first[node]; arc < walks_.first[node + 1]; ++arc) {
      const Wide solutions = credits_[arc];
      if (solutions == 0) continue;
      if (tally.by_vertex()) {
        tally.CreditWide(walks_.heads[arc], solutions);
      } else if (first_edge_ == 0) {
        tally.CreditWide(Edge{walks_.vertices[node], walks_.heads[arc]}, solutions);
      } else {
        for (const EdgeRow row : walks_.RowsOf(arc))
          tally.CreditRowWide(row, solutions / walks_.Ways(arc));
      }
    }
  }
}

}  // namespace pathlift
