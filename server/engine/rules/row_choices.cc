#include "server/engine/rules/row_choices.h"

#include <algorithm>
#include <utility>

namespace pathlift {

RowChoices::RowChoices(const BoundRules& bound, const Timeline* timeline, int sign)
    : bound_(bound),
      timeline_(timeline),
      sign_(sign),
      least_gap_(bound.times && !bound.rules.same_time ? 1 : 0) {}

std::span<const RowChoices::Way> RowChoices::ways() const {
  return std::span(ways_).subspan(starts_.back());
}

void RowChoices::Shorten(size_t edges) {
  if (edges >= starts_.size()) return;
  ways_.resize(starts_[edges]);
  starts_.resize(edges);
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
  tail_ = from;
  // Under a pattern with ^, both edges of a cycle of two choose from the same rows.
  const bool turns_back = bound_.two_ways != nullptr && starts_.size() == 2 && to == start_;
  const bool pairwise = turns_back || bound_.steps != nullptr || !bound_.rules.max_gap.empty();
  if (starts_.size() > 1) return Follow(starts_[starts_.size() - 2], starts_.back(), pairwise);
  start_ = from;
  for (const EdgeRow row : rows_) {
    const Moment last = bound_.rules.within.empty()
                            ? kLastMoment
                            : timeline_->LastWithin(moment(row), bound_.times->within);
    Append({.deadline = last}, 0, row);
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

void RowChoices::Offer(size_t way) {
  const auto beats = [&](size_t one, size_t other) {
    return ways_[one].position == ways_[other].position &&
           ways_[one].deadline >= ways_[other].deadline && ways_[one].cost <= ways_[other].cost;
  };
  work_ += 2 * front_.size();
  if (std::ranges::any_of(front_, [&](size_t rival) { return beats(rival, way); })) return;
  std::erase_if(front_, [&](size_t rival) { return beats(way, rival); });
  front_.push_back(way);
}

void RowChoices::Append(Way way, size_t place, EdgeRow row) {
  work_ += 4;
  if (sign_ != 0) way.cost += sign_ * bound_.weights->CostOfRow(row);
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
    const bool ends = (!bound_.pattern || bound_.pattern->last.Has(way.position)) &&
                      (!bound_.times || bound_.times->Of(way.row) >= bound_.times->since);
    if (ends && (best == nullptr || way.cost < best->cost)) best = &way;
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

}  // namespace pathlift
