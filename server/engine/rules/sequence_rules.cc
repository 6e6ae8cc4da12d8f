// The rules that compare an edge with those before it, as far as the walk graph does not hold them.

#include <algorithm>
#include <utility>
#include <vector>

#include "server/engine/columns/row_choices.h"
#include "server/engine/rules/rule.h"

namespace pathlift {
namespace {

// --step and --since, where solutions have edges.
class EachEdgeFits final : public Rule {
 public:
  EachEdgeFits(const WalkQuestion& question, const WalkGraph& walks)
      : walks_(walks),
        steps_(question.bound->steps.get()),
        has_since_(!question.bound->rules.since.empty()) {
    if (!has_since_) return;
    const BoundRules::Times& times = *question.bound->times;
    first_of_last_ = walks.timeline->FirstFrom(times.since);
    first_of_all_ = walks.timeline->FirstFrom(times.since - times.within);
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<EachEdgeFits>(*this); }

  size_t Narrow(const Prefix& prefix, std::span<WalkArc> arcs) override {
    if (prefix.arcs.empty())
      return KeepArcs(
          arcs, [&](WalkArc arc) { return !has_since_ || walks_.moments[arc] >= first_of_all_; });
    if (steps_ == nullptr) return arcs.size();
    const EdgeRow last = walks_.rows[prefix.arcs.back()];
    const EdgeRow* const rows = walks_.rows.data();
    for (const Steps::Test& test : steps_->tests) {
      const auto may_follow = test.After(last);
      arcs = arcs.first(KeepArcs(arcs, [=](WalkArc arc) { return may_follow(rows[arc]); }));
    }
    return arcs.size();
  }

  bool Accepts(const Prefix& prefix) override {
    return !has_since_ || walks_.moments[prefix.arcs.back()] >= first_of_last_;
  }
  bool judges_solutions() const override { return has_since_; }

 private:
  const WalkGraph& walks_;
  const Steps* steps_;
  bool has_since_;
  Moment first_of_last_ = 0;  // The earliest moments of a solution's last edge, and of any.
  Moment first_of_all_ = 0;
};

// --parallel any: some choice of edges along the vertices obeys the times and the steps.
//
// Thousands of parallel edges cost more to go through than most subtrees do. So the choices are
// worked out only as far along the prefix as the search has paid for, and at a solution.
class SomeChoiceFits final : public Rule {
 public:
  SomeChoiceFits(const WalkQuestion& question, const WalkGraph& walks,
                 std::shared_ptr<const TimedLists> lists)
      : instance_(*question.instance),
        bound_(*question.bound),
        walks_(walks),
        lists_(std::move(lists)),
        choices_(bound_, /*weighs=*/false) {}

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<SomeChoiceFits>(*this); }

  uint64_t Mark(Vertex /*v*/, int change) override {
    vertices_ += change;
    if (change < 0) choices_.Shorten(std::max<size_t>(vertices_, 1) - 1);
    return 1 + choices_.TakeWork() + std::exchange(work_, 0);
  }

  size_t Narrow(const Prefix& prefix, std::span<WalkArc> arcs) override {
    constexpr int64_t kRowsPerNode = 64;
    if (prefix.arcs.empty() || arcs.empty()) return arcs.size();
    credit_ += kRowsPerNode + std::ssize(arcs);
    while (Lives() && choices_.edges() < prefix.arcs.size() && credit_ > 0) Extend(prefix);
    if (!Lives()) return 0;
    const bool known = choices_.edges() == prefix.arcs.size() && lists_ != nullptr;
    return known ? KeepInTime(prefix.vertices.back(), arcs) : arcs.size();
  }

  bool Accepts(const Prefix& prefix) override {
    if (prefix.arcs.empty()) return true;
    while (Lives() && choices_.edges() < prefix.arcs.size()) Extend(prefix);
    const bool fits = Lives() && choices_.Best().has_value();
    choices_.Shorten(vertices_ - 1);  // The edge that closes a cycle brings no vertex to Mark.
    return fits;
  }
  bool judges_solutions() const override { return true; }

 private:
  bool Lives() const { return choices_.edges() == 0 || !choices_.ways().empty(); }

  void Extend(const Prefix& prefix) {
    const size_t edges = choices_.edges();
    const Vertex from = prefix.vertices[edges];
    choices_.Extend(instance_.ToStored(from), instance_.ToStored(prefix.vertices[edges + 1]));
    if (edges == 0 && instance_.cycles && lists_ != nullptr) {
      // A cycle must be back by the last edge into its start.
      choices_.Hasten([&](Moment moment, Moment deadline) {
        const auto back = InTime(lists_->Into(from), moment, deadline);
        return back.empty() ? std::nullopt : std::optional(back.back().time);
      });
    }
    const uint64_t work = choices_.TakeWork();
    credit_ -= static_cast<int64_t>(work);
    work_ += work;
  }

  // Keeps the arcs that have an edge in the time that is left, if that is quick to tell.
  size_t KeepInTime(Vertex tip, std::span<WalkArc> arcs) {
    constexpr size_t kMostEdgesPerArc = 16;
    const std::span<const RowChoices::Way> ways = choices_.ways();
    const Moment deadline = std::ranges::max(ways, {}, &RowChoices::Way::deadline).deadline;
    const auto links = InTime(lists_->OutOf(tip), ways.front().moment, deadline);
    if (links.size() > kMostEdgesPerArc * arcs.size()) return arcs.size();
    work_ += links.size();
    in_time_.resize(instance_.graph.vertex_count());
    for (const TimedLists::Link& link : links) {
      if (ways.size() > 1 || bound_.steps == nullptr || bound_.steps->Allow(ways[0].row, link.edge))
        in_time_[link.other] = 1;
    }
    const size_t kept = KeepArcs(arcs, [&](WalkArc arc) { return in_time_[walks_.heads[arc]]; });
    for (const TimedLists::Link& link : links) in_time_[link.other] = 0;
    return kept;
  }

  const Instance& instance_;
  const BoundRules& bound_;
  const WalkGraph& walks_;
  std::shared_ptr<const TimedLists> lists_;  // May be null.
  RowChoices choices_;
  size_t vertices_ = 0;  // Of the prefix.
  int64_t credit_ = 0;
  uint64_t work_ = 0;  // That the search has not been told of.
  std::vector<Flag> in_time_;
};

}  // namespace

std::unique_ptr<Rule> EachEdgeRule(const WalkQuestion& question, const WalkGraph& walks) {
  return std::make_unique<EachEdgeFits>(question, walks);
}

std::unique_ptr<Rule> SomeChoiceRule(const WalkQuestion& question, const WalkGraph& walks,
                                     std::shared_ptr<const TimedLists> lists) {
  return std::make_unique<SomeChoiceFits>(question, walks, std::move(lists));
}

}  // namespace pathlift
