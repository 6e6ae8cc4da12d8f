#include "server/engine/groups/questions.h"

#include <algorithm>
#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/instance/cut.h"
#include "server/engine/plan/idle_rules.h"

namespace pathlift {

Questions::Questions(Query query, Grouping grouping, std::shared_ptr<const BoundRules> bound,
                     const Memo& memo)
    : query_(std::move(query)),
      grouping_(std::move(grouping)),
      bound_(std::move(bound)),
      callers_memo_(bound_->MemoOfGraph(memo)),
      memo_([this](const auto& key, const auto& build) { return Derive(key, build); }) {}

DerivedOr Questions::Derive(const std::string& key, const DerivedBuilder& build) {
  const std::scoped_lock lock(mutex_);
  if (const auto known = derived_.find(key); known != derived_.end()) return known->second;
  DerivedOr made = std::this_thread::get_id() == caller_ ? callers_memo_.Find(key, build) : build();
  if (made.ok()) derived_[key] = *made;
  return made;
}

Query Questions::Between(Edge ends) const {
  Query query = query_;
  query.sources = {ends.from};
  query.targets = {ends.to};
  query.shard = {};
  return query;
}

bool Questions::OnlyWalksDecide() const {
  return !query_.NamesStops() && !query_.rules.PicksAWeight() && !bound_->bounds_totals() &&
         query_.rules.HasOnly({"weight", "vertex_weight", "combine", "min_weight", "max_weight",
                               "order", "parallel", "where", "vertex_where", "pattern",
                               "vertex_pattern", "edge_id", "date_order", "time_unit", "total"});
}

Query Questions::Bound(Query query, Interrupt& interrupt) const {
  return WithBoundRules(std::move(query), bound_, interrupt);
}

absl::StatusOr<Plan> Questions::PlanOf(Query query, Task task, Interrupt& interrupt) const {
  query = Bound(std::move(query), interrupt);
  query.rules_are_idle = !bound_->pattern && !bound_->vertex_pattern && RulesAreIdle(query, task);
  return Plan::Make(bound_->stored, query, {.task = task, .memo = memo_}, interrupt);
}

absl::StatusOr<std::shared_ptr<const RuleBook>> Questions::BookOf(Query query,
                                                                  Interrupt& interrupt) const {
  constexpr size_t kMostSourcesToCutFor = 64;
  query.shard = {};
  query.rules.order = Ranking::kNone;
  query = Bound(std::move(query), interrupt);
  const bool cuts = !query.through.empty() ||
                    (!query.sources.empty() &&
                     (!query.targets.empty() || query.sources.size() <= kMostSourcesToCutFor));
  PATHLIFT_LET(auto instance, MakeInstance(bound_->stored, ToCutForRules(query),
                                           cuts ? Cut::kVertices : Cut::kNone, memo_, interrupt));
  return RuleBook::Of(std::move(instance), query, {.every_spelling = true}, memo_, interrupt);
}

size_t GroupsPerPart(size_t count, unsigned threads) {
  constexpr size_t kPartsPerThread = 256;
  constexpr size_t kLargestPart = 512;
  return std::clamp<size_t>(count / (kPartsPerThread * threads), 1, kLargestPart);
}

}  // namespace pathlift
