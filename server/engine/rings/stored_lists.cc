#include "server/engine/rings/stored_lists.h"

#include <algorithm>
#include <string>
#include <utility>

#include "server/base/in_steps.h"
#include "server/base/status_macros.h"

namespace pathlift {
namespace {

// Of `item(index)` for so many indexes, which come in their order.
template <typename Item, typename Make>
absl::StatusOr<std::shared_ptr<const StoredLists::Table<Item>>> TableOf(const std::string& key,
                                                                        size_t size, Make item,
                                                                        const Memo& memo,
                                                                        Interrupt& interrupt) {
  return memo.Get<StoredLists::Table<Item>>(key, [&]() -> absl::StatusOr<StoredLists::Table<Item>> {
    StoredLists::Table<Item> table;
    table.items.reserve(size);
    const auto add = [&](size_t index) { table.items.push_back(item(index)); };
    if (!ForEachInSteps(size, interrupt, add)) return Interrupt::Error();
    return table;
  });
}

}  // namespace

absl::StatusOr<StoredLists::Shared> StoredLists::Shared::Of(
    std::shared_ptr<const Instance> instance, std::shared_ptr<const BoundRules> bound,
    const Memo& memo, Interrupt& interrupt) {
  Shared shared = {Instance::Forwards(std::move(instance)), std::move(bound)};
  const BoundRules& rules = *shared.bound;
  PATHLIFT_LET(shared.timeline, Timeline::Of(rules, memo, interrupt));
  const Timeline& timeline = *shared.timeline;
  PATHLIFT_LET(shared.lists, TimedLists::Of(*shared.instance, rules, timeline, memo, interrupt));
  const auto key = [&](const char* kind, const Rules& read) {
    return kind + Timeline::KeyFor(rules.rules) + KeyOf(read);
  };
  const auto look_back = [&](const std::string& text, Int128 span) {
    Moment earliest = 0;
    const auto item = [&](Moment moment) {
      while (timeline.TimeAt(earliest) + span < timeline.TimeAt(moment)) ++earliest;
      return earliest;
    };
    return TableOf<Moment>(key("earliest/", {.within = text}), timeline.size(), item, memo,
                           interrupt);
  };
  if (!rules.rules.within.empty()) {
    PATHLIFT_LET(shared.within, look_back(rules.rules.within, rules.times->within));
  }
  if (!rules.rules.max_gap.empty()) {
    PATHLIFT_LET(shared.max_gap, look_back(rules.rules.max_gap, rules.times->max_gap));
  }
  if (rules.steps == nullptr) return shared;
  const std::span<const Link> links = shared.lists->inwards();
  const auto item = [&](size_t i) { return rules.steps->tests.front().allowed[links[i].edge]; };
  PATHLIFT_LET(shared.allowed,
               TableOf<Steps::Range>(key("allowed/", {.step = rules.rules.step}), links.size(),
                                     item, shared.instance->renumbered ? Memo() : memo, interrupt));
  return shared;
}

StoredLists::StoredLists(const Shared& shared)
    : shared_(shared),
      lists_(*shared.lists),
      steps_(shared.bound->steps.get()),
      directed_(shared.instance->directed),
      least_gap_(shared.bound->rules.same_time ? 0 : 1),
      hints_(shared.instance->graph.vertex_count()) {
  if (steps_ != nullptr) Forget();
}

std::span<const StoredLists::Link> StoredLists::InTimeFor(const Link& next, Moment earliest) {
  const std::span<const Link> links = Into(next.other);
  Places& hint = hints_[next.other];
  hint.end = CountWhileNear(links.data(), links.size(), hint.end,
                            [&](const Link& link) { return link.time + least_gap_ <= next.time; });
  hint.begin = CountWhileNear(links.data(), hint.end, hint.begin,
                              [&](const Link& link) { return link.time < earliest; });
  return {links.data() + hint.begin, links.data() + hint.end};
}

bool StoredLists::TotalFits(Vertices solution, EdgeRows rows) {
  const Weights& limits = *shared_.bound->weights;
  stored_.clear();
  for (const Vertex v : solution) stored_.push_back(shared_.instance->ToStored(v));
  if (!limits.keys_are_costs()) {
    shared_.bound->Weigh(stored_, rows, weights_);
    return limits.Key(weights_).has_value();
  }
  Int128 cost = limits.no_cost();
  for (const Vertex v : stored_) cost = limits.Join(cost, limits.CostOfVertex(v));
  for (const EdgeRow row : rows) cost = limits.Join(cost, limits.CostOfRow(row));
  return cost >= limits.least_key() && cost <= limits.most_key();
}

void StoredLists::Forget() {
  known_ =
      Zeroed<Places>(size_t{shared_.bound->stored->columns->row_count()} * (directed_ ? 1 : 2));
  kept_count_ = 1;  // So that no list ends at 0.
}

std::span<const StoredLists::Link> StoredLists::Learn(const Link& next) {
  constexpr size_t kMostKept = 4 << 20;
  if (kept_count_ > kMostKept) Forget();
  const std::span<const Link> links =
      InTimeFor(next, std::max(EarliestFor(next.time), EarliestBefore(next.time)));
  if (kept_.size() < kept_count_ + links.size()) kept_.resize(2 * (kept_count_ + links.size()));
  Link* const own = kept_.data() + kept_count_;
  const Steps::Range* const allowed =
      shared_.allowed->items.data() + (links.data() - lists_.inwards().data());
  const uint32_t rank = steps_->tests.front().ranks[next.edge];
  const bool negated = steps_->tests.front().negated;
  // The places come first, so that only the links that pass are read.
  size_t count = 0;
  for (uint32_t i = 0; i < links.size(); ++i) {
    own[count].edge = i;
    count += (rank - allowed[i].first < allowed[i].size) != negated ? 1 : 0;
  }
  for (size_t i = 0; i < count; ++i) own[i] = links[own[i].edge];
  if (steps_->tests.size() > 1) {
    const auto fails = [&](const Link& link) { return !steps_->Allow(link.edge, next.edge); };
    count = std::remove_if(own, own + count, fails) - own;
  }
  known_[PlaceOf(next)] = {static_cast<uint32_t>(kept_count_),
                           static_cast<uint32_t>(kept_count_ + count)};
  kept_count_ += count;
  return {own, count};
}

}  // namespace pathlift
