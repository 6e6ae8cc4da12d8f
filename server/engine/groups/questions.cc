#include "server/engine/groups/questions.h"

#include <algorithm>
#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/instance/cut.h"
#include "server/engine/plan/idle_rules.h"
#include "server/engine/rules/row_choices.h"

namespace pathlift {

Questions::Questions(Query query, Grouping grouping, std::shared_ptr<const BoundRules> bound,
                     std::shared_ptr<const Timeline> timeline, const Memo& memo)
    : query_(std::move(query)),
      grouping_(std::move(grouping)),
      bound_(std::move(bound)),
      timeline_(std::move(timeline)),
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

// It names the rules that it knows, so that a new one is not passed over.
bool Questions::OnlyWalksDecide() const {
  const Rules& rules = query_.rules;
  Rules known;
  for (std::string Rules::*text :
       {&Rules::weight, &Rules::vertex_weight, &Rules::min_weight, &Rules::max_weight,
        &Rules::pattern, &Rules::vertex_pattern, &Rules::edge_id})
    known.*text = rules.*text;
  if (rules.combine == Combine::kProduct) known.combine = rules.combine;
  known.order = rules.order;
  known.parallel = rules.parallel;
  known.where = rules.where;
  known.vertex_where = rules.vertex_where;
  known.date_order = rules.date_order;
  known.time_unit = rules.time_unit;
  return known == rules;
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

bool Questions::ChoosesRows() const {
  return !bound_->each() && (bound_->pattern || bound_->any()) && !bound_->rules.weight.empty();
}

std::optional<std::vector<EdgeRow>> Questions::BestRows(Vertices spelling) const {
  std::vector<Vertex> walk(spelling.begin(), spelling.end());
  if (bound_->cycles) walk.push_back(walk.front());
  const int sign = bound_->rules.parallel == Parallel::kMax ? -1 : 1;
  return RowChoices(*bound_, timeline_.get(), sign).BestFor(walk);
}

size_t GroupsPerPart(size_t count, unsigned threads) {
  constexpr size_t kPartsPerThread = 64;
  constexpr size_t kLargestPart = 512;
  return std::clamp<size_t>(count / (kPartsPerThread * threads), 1, kLargestPart);
}

}  // namespace pathlift
