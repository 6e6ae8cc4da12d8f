#include "server/engine/rings/bundle_search.h"

#include <algorithm>
#include <functional>
#include <span>
#include <tuple>

namespace pathlift {

BundleSearch::BundleSearch(StoredLists& lists, const BackwardQuestion& question,
                           Vertex vertex_count)
    : lists_(lists),
      question_(question),
      gap_(question.same_time ? 0 : 1),
      reach_(lists, question),
      used_(vertex_count),
      grouped_(vertex_count),
      tips_(1) {
  reach_.Resize(vertex_count);
  for (const Vertex v : question.absent) used_[v] = 1;
}

void BundleSearch::Begin(const Link& last, Vertex head, Moment earliest) {
  while (!levels_.empty()) Leave();
  if (last.other == head || question_.edges.max == 1) return;
  ++turn_;
  std::tie(last_, head_, earliest_) = std::tie(last, head, earliest);
  reach_.Restart(last, head, earliest);
  groups_.clear();
  links_.clear();
  tips_[0] = {1, last.time, last.edge};
  used_[head] = 1;
  Enter(last.other, {0, 1});
}

Progress BundleSearch::Next(uint64_t until) {
  while (!levels_.empty()) {
    Level& level = levels_.back();
    const Moment latest = tips_[level.tip.begin].time;
    if (level.groups.begin == level.groups.end ||
        groups_[level.groups.begin].earliest + gap_ > latest) {
      Leave();
      continue;
    }
    if (++steps_ > until) return Progress::kPaused;
    const Group group = groups_[level.groups.begin++];
    const bool closes = question_.cycles && group.tail == head_;
    if (!closes && used_[group.tail] != 0) continue;
    const auto edges = static_cast<uint32_t>(levels_.size() + 1);
    // Without a direction, a cycle of two is spelled from its lesser vertex.
    const bool starts =
        edges >= question_.edges.min &&
        (question_.cycles ? closes && (question_.directed || edges > 2 || head_ < last_.other)
                          : question_.Admits(question_.sources, group.tail));
    const bool goes_on = !closes && edges < question_.edges.max &&
                         reach_.Allows({latest - gap_, group.tail, 0}, question_.edges.max - edges);
    if (!starts && !goes_on) continue;
    const Range tip = Merge(group, level.tip);
    if (tip.begin == tip.end) continue;
    if (goes_on) Enter(group.tail, tip);
    if (!starts || tips_[tip.end - 1].time == last_.time) continue;
    first_ = group.tail;
    found_ = tip;
    found_levels_ = edges - 1;
    return Progress::kFound;
  }
  return Progress::kDone;
}

[[gnu::always_inline]] inline void BundleSearch::Enter(Vertex v, Range tip) {
  used_[v] = 1;
  Level& level = levels_.emplace_back();
  level.vertex = v;
  level.tip = tip;
  if (grouped_[v].turn == turn_) {
    level.groups = grouped_[v].groups;
    return;
  }
  level.groups_before = groups_.size();
  level.links_before = links_.size();
  level.groups = GroupLinks(v, tips_[tip.begin].time, question_.edges.max - levels_.size() - 1);
}

[[gnu::always_inline]] inline void BundleSearch::Leave() {
  const Level& level = levels_.back();
  used_[level.vertex] = 0;
  if (!reach_.complete()) {
    groups_.resize(level.groups_before);
    links_.resize(level.links_before);
  }
  levels_.pop_back();
  if (levels_.empty()) used_[head_] = 0;
}

// For the links into `v` that are before `next`, and that may have `room` edges before them.
BundleSearch::Range BundleSearch::GroupLinks(Vertex v, Moment next, uint32_t room) {
  constexpr uint64_t kStepsPerList = 16;
  constexpr uint64_t kStepsPerSorted = 8;
  std::span<const Link> links = lists_.InTimeFor({next, v, 0}, earliest_);
  steps_ += kStepsPerList;
  if (!links.empty()) steps_ += reach_.KeepPace(kStepsPerList + links.size());
  const bool lasts = reach_.complete();
  if (lasts) {
    if (next != last_.time) links = lists_.InTimeFor({last_.time, v, 0}, earliest_);
    room = question_.edges.max;
  }
  const auto begin = static_cast<uint32_t>(links_.size());
  for (const Link& link : links) {
    const bool starts =
        question_.cycles ? link.other == head_ : question_.Admits(question_.sources, link.other);
    if (starts || (room > 0 && reach_.Allows(link, room))) links_.push_back(link);
  }
  const uint64_t sorting = kStepsPerSorted * (links_.size() - begin);
  steps_ += links.size() + sorting;
  const auto key = [](const Link& link) { return uint64_t{link.other} << 32 | link.time; };
  std::ranges::sort(std::span(links_).subspan(begin), std::greater(), key);

  Range groups = {static_cast<uint32_t>(groups_.size()), 0};
  for (uint32_t i = begin; i < links_.size(); ++i) {
    if (i == begin || links_[i].other != links_[i - 1].other)
      groups_.push_back({links_[i].other, 0, {i, i}});
    groups_.back().earliest = links_[i].time;
    ++groups_.back().links.end;
  }
  groups.end = groups_.size();
  std::ranges::sort(std::span(groups_).subspan(groups.begin), {},
                    [](const Group& group) { return uint64_t{group.earliest} << 32 | group.tail; });
  if (lasts) grouped_[v] = {turn_, groups};
  steps_ += reach_.KeepPace(sorting);
  return groups;
}

// The tip at the tail of a group, which it writes after the tip at its head.
[[gnu::always_inline]] inline BundleSearch::Range BundleSearch::Merge(const Group& group,
                                                                      Range tip) {
  constexpr int kMostBits = 90;
  const size_t most = size_t{tip.end} + group.links.end - group.links.begin;
  if (tips_.size() < most) tips_.resize(2 * most);
  Departure* const tips = tips_.data();
  const bool has_gaps = lists_.has_gaps();
  uint32_t end = tip.end;
  uint32_t later = tip.begin;  // Those before this may follow the link.
  Wide total = 0;
  for (uint32_t i = group.links.begin; i < group.links.end; ++i) {
    const Link& link = links_[i];
    while (later < tip.end && tips[later].time >= link.time + gap_) ++later;
    if (later == tip.begin) continue;
    const Wide ways = tips[later - 1].ways - (has_gaps ? TooLate(tip, link.time) : 0);
    tips[end] = {total += ways, link.time, link.edge};
    end += ways != 0 ? 1 : 0;
  }
  steps_ += 4 + (most - later) * (has_gaps ? 8 : 1) + later - tip.begin;
  overflowed_ |= total >> kMostBits != 0;
  return {tip.end, end};
}

// The ways by those edges of a tip that come too long after `time`.
Wide BundleSearch::TooLate(Range tip, Moment time) const {
  const size_t count =
      CountWhile(&tips_[tip.begin], tip.end - tip.begin,
                 [&](const Departure& next) { return time < lists_.EarliestBefore(next.time); });
  return count > 0 ? tips_[tip.begin + count - 1].ways : 0;
}

// The ways of the found tip in which all edges have one time.
Wide BundleSearch::Simultaneous() const {
  uint32_t end = found_.begin;
  while (tips_[end].time == last_.time) ++end;
  return end > found_.begin ? tips_[end - 1].ways : 0;
}

void BundleSearch::Spell(Wide rank, Spelling<uint32_t>& solution) const {
  solution.vertices.assign(1, first_);
  solution.edges.clear();
  rank += Simultaneous();
  Range tip = found_;
  for (uint32_t level = found_levels_;; --level) {
    const Departure* const first = &tips_[tip.begin];
    const size_t index = CountWhile(first, tip.end - tip.begin,
                                    [&](const Departure& own) { return own.ways <= rank; });
    solution.edges.push_back(first[index].edge);
    if (level == 0) break;
    solution.vertices.push_back(levels_[level - 1].vertex);
    tip = levels_[level - 1].tip;
    rank = rank - (index > 0 ? first[index - 1].ways : 0) + TooLate(tip, first[index].time);
  }
  if (!question_.cycles) solution.vertices.push_back(head_);
}

}  // namespace pathlift
