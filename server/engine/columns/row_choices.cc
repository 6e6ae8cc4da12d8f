#include "server/engine/columns/row_choices.h"

#include <algorithm>
#include <utility>

namespace pathlift {

RowChoices::RowChoices(const BoundRules& bound, bool weighs)
    : bound_(bound),
      timeline_(bound.timeline.get()),
      sign_(!weighs || bound.rules.weight.empty()    ? 0
            : bound.rules.parallel == Parallel::kMax ? -1
                                                     : 1),
      least_gap_(bound.times && !bound.rules.same_time ? 1 : 0),
      sums_(bound.totals.size()) {}

std::span<const RowChoices::Way> RowChoices::ways() const {
  return std::span(ways_).subspan(starts_.back());
}

void RowChoices::Shorten(size_t edges) {
  if (edges >= starts_.size()) return;
  ways_.resize(starts_[edges]);
  starts_.resize(edges);
  sums_.resize(sum_starts_[edges]);
  sum_starts_.resize(edges);
}

void RowChoices::Extend(Vertex from, Vertex to) {
  rows_.clear();
  bound_.AddRows(from, to, rows_);
  work_ += 8 + rows_.size();
  const auto moment = [&](EdgeRow row) { return timeline_ != nullptr ? timeline_->OfRow(row) : 0; };
  Moment earliest = 0;
  Moment deadline = kLastMoment;
  if (!starts_.empty()) {
    earliest = ways().front().moment + least_gap_;
    deadline = std::ranges::max(ways(), {}, &Way::deadline).deadline;
    work_ += ways().size();
  }
  std::erase_if(rows_, [&](auto row) { return moment(row) < earliest || moment(row) > deadline; });
  if (!std::ranges::is_sorted(rows_, {}, moment)) std::ranges::stable_sort(rows_, {}, moment);

  starts_.push_back(ways_.size());
  sum_starts_.push_back(sums_.size());
  tail_ = from;
  head_ = to;
  // Under a pattern with ^, both edges of a cycle of two choose from the same rows.
  const bool turns_back = bound_.two_ways != nullptr && starts_.size() == 2 && to == start_;
  const bool pairwise = turns_back || bound_.steps != nullptr || !bound_.rules.max_gap.empty();
  if (starts_.size() > 1) return Follow(starts_[starts_.size() - 2], starts_.back(), pairwise);
  start_ = from;
  for (const EdgeRow row : rows_) {
    const Moment last = bound_.rules.within.empty()
                            ? kLastMoment
                            : timeline_->LastWithin(moment(row), bound_.times->within);
    Append({.cost = sign_ != 0 ? bound_.weights->no_cost() : 0, .deadline = last}, 0, row);
  }
}

// The ways from `begin` to `end` are those of the edge before. If `pairwise`, a row may follow one
// of the earlier rows and not another.
void RowChoices::Follow(size_t begin, size_t end, bool pairwise) {
  front_.clear();
  size_t next = begin;
  for (const EdgeRow row : rows_) {
    const Moment moment = timeline_ != nullptr ? timeline_->OfRow(row) : 0;
    while (begin < end && ways_[begin].deadline < moment) ++begin;
    if (pairwise) {
      front_.clear();
      next = begin;
    }
    for (; next < end && ways_[next].moment + least_gap_ <= moment; ++next) {
      const EdgeRow before = ways_[next].row;
      if (!pairwise || (before != row && bound_.MayFollow(before, row))) Offer(next);
      ++work_;
    }
    std::erase_if(front_, [&](size_t way) { return ways_[way].deadline < moment; });
    for (const size_t way : front_) Append(ways_[way], way, row);
  }
}

bool RowChoices::IsBetter(const Way& one, const Way& other) const {
  if (one.cost != other.cost) return (one.cost < other.cost) == (sign_ > 0);
  for (size_t i = 0; i < bound_.totals.size(); ++i) {
    const Int128 excess = sums_[one.sums + i] - sums_[other.sums + i];
    if (excess != 0) return (excess < 0) == (bound_.totals[i].preference > 0);
  }
  return false;
}

bool RowChoices::Beats(const Way& one, const Way& other) const {
  if (one.position != other.position || one.deadline < other.deadline) return false;
  // A lead in the least or greatest weight may be lost later on. The sums then decide.
  const bool lead_may_go = sign_ != 0 && bound_.weights->picks();
  for (size_t i = 0; i < bound_.totals.size(); ++i) {
    const FurtherTotal& total = bound_.totals[i];
    const Int128 excess = sums_[one.sums + i] - sums_[other.sums + i];
    if ((excess > 0 && total.has_ceiling()) || (excess < 0 && total.has_floor()) ||
        (lead_may_go && excess * total.preference > 0))
      return false;
  }
  return !IsBetter(other, one);
}

void RowChoices::Offer(size_t way) {
  const auto beats = [&](size_t one, size_t other) { return Beats(ways_[one], ways_[other]); };
  work_ += 2 * front_.size();
  if (std::ranges::any_of(front_, [&](size_t rival) { return beats(rival, way); })) return;
  std::erase_if(front_, [&](size_t rival) { return beats(way, rival); });
  front_.push_back(way);
}

void RowChoices::Append(Way way, size_t place, EdgeRow row) {
  work_ += 4;
  if (sign_ != 0) way.cost = bound_.weights->Join(way.cost, bound_.weights->CostOfRow(row));
  // A vertex may decide the least or greatest weight, and then rows of different weights tie.
  if (sign_ != 0 && bound_.weights->picks()) {
    for (const Vertex v : {tail_, head_})
      way.cost = bound_.weights->Join(way.cost, bound_.weights->CostOfVertex(v));
  }
  size_t sum = std::exchange(way.sums, sums_.size());
  for (const FurtherTotal& total : bound_.totals)
    sums_.push_back(sums_[sum++] + total.weights.CostOfRow(row));
  way.before = place;
  way.row = row;
  way.moment = timeline_ != nullptr ? timeline_->OfRow(row) : 0;
  if (!bound_.pattern) return ways_.push_back(way);
  const Pattern& pattern = *bound_.pattern;
  (pattern.next[way.position] & pattern.kinds[pattern.KindFrom(row, tail_)])
      .ForEach([&](size_t position) {
        way.position = position;
        ways_.push_back(way);
      });
}

std::optional<std::vector<EdgeRow>> RowChoices::Best() const {
  const Way* best = nullptr;
  for (const Way& way : ways()) {
    bool ends = (!bound_.pattern || bound_.pattern->last.Has(way.position)) &&
                (!bound_.times || bound_.times->Of(way.row) >= bound_.times->since);
    for (size_t i = 0; i < bound_.totals.size(); ++i)
      ends = ends && bound_.totals[i].Holds(sums_[way.sums + i]);
    if (ends && (best == nullptr || IsBetter(way, *best))) best = &way;
  }
  if (best == nullptr) return std::nullopt;
  std::vector<EdgeRow> rows(starts_.size());
  for (size_t i = rows.size(); i-- > 0; best = &ways_[best->before]) rows[i] = best->row;
  return rows;
}

std::optional<std::vector<EdgeRow>> RowChoices::BestFor(Vertices walk) {
  Shorten(0);
  for (size_t i = 1; i < walk.size(); ++i) {
    Extend(walk[i - 1], walk[i]);
    if (ways().empty()) return std::nullopt;
  }
  return walk.size() > 1 ? Best() : std::vector<EdgeRow>();
}

std::optional<std::vector<EdgeRow>> ChosenRows(const BoundRules& bound, Vertices solution) {
  RowChoices choices(bound, /*weighs=*/true);
  std::vector<Vertex> walk(solution.begin(), solution.end());
  if (bound.cycles) walk.push_back(walk.front());
  std::optional<std::vector<EdgeRow>> best = choices.BestFor(walk);
  if (!bound.cycles || !bound.any() || bound.pattern || bound.vertex_pattern) return best;
  std::vector<Decimal> factors;
  const auto cost = [&](EdgeRows rows) -> Int128 {
    if (!bound.weights) return 0;
    bound.Weigh(solution, rows, factors);
    return (bound.rules.parallel == Parallel::kMax ? -1 : 1) * bound.weights->CostOf(factors);
  };
  for (size_t turn = 1; turn < solution.size(); ++turn) {
    walk.erase(walk.begin());
    walk.push_back(walk.front());
    std::optional<std::vector<EdgeRow>> rows = choices.BestFor(walk);
    if (!rows) continue;
    std::ranges::rotate(*rows, rows->end() - static_cast<ptrdiff_t>(turn));
    if (!best || cost(*rows) < cost(*best)) best = std::move(rows);
  }
  return best;
}

}  // namespace pathlift
