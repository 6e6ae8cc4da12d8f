#include "server/engine/rules/ruled.h"

#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/instance/stored_cursor.h"
#include "server/engine/ranking/ranked_cursor.h"
#include "server/engine/rules/rule_tree.h"
#include "server/engine/tree/tree_method.h"

namespace pathlift {
namespace {

class RuledSearch final : public TreeMethod<RuleTree> {
 public:
  RuledSearch(std::string_view name, std::shared_ptr<const RuleBook> book)
      : TreeMethod(std::string(name), book->question.instance), book_(std::move(book)) {}

  bool empty() const override { return book_->empty; }
  bool chooses_edges() const override { return !empty() && book_->walks->passes_over_rows; }

  std::vector<MethodPointer> OwnCounters(size_t table_bytes) const override {
    return {CountByEnds(book_), CountByWalks(book_, table_bytes), SampleByWalks(book_)};
  }

  std::unique_ptr<Cursor> Open(Split shard) const override {
    if (!book_->ranks) return TreeMethod::Open(shard);
    const int sign = book_->bound().rules.order == Ranking::kLightest ? 1 : -1;
    return std::make_unique<RankedCursor<RuleTree>>(
        [this] { return MakeTree(); },
        RankedCursor<RuleTree>::Options{
            .sign = sign, .keys_are_costs = book_->limits->keys_are_costs(), .shard = shard});
  }

 private:
  RuleTree MakeTree() const override { return RuleTree(*book_); }

  std::shared_ptr<const RuleBook> book_;
};

ArcOrder BestFirst(const Rules& rules) {
  const bool prefers_light = rules.order == Ranking::kLightest ||
                             (rules.order != Ranking::kHeaviest && !rules.max_weight.empty());
  return prefers_light ? ArcOrder::kCheapestFirst : ArcOrder::kDearestFirst;
}

}  // namespace

std::unique_ptr<Cursor> OpenFromStarts(std::shared_ptr<const RuleBook> book,
                                       std::span<const WalkNode> starts) {
  const Instance& instance = book->instance();
  auto cursor = std::make_unique<TreeCursor<RuleTree>>(RuleTree(*book, starts),
                                                       instance.lengths.max, Split());
  return std::make_unique<StoredCursor>(std::shared_ptr<const Instance>(std::move(book), &instance),
                                        std::move(cursor));
}

// A cycle has to find its start among the heads.
bool SuitsRulesByWeight(const Query& query) {
  return (query.bound->limits_total() || query.rules.RanksByWeight()) && !query.bound->times &&
         !query.cycles;
}

absl::StatusOr<MethodPointer> SearchByRules(std::string_view name,
                                            std::shared_ptr<const Instance> instance,
                                            const Query& query, bool lists, const Memo& memo,
                                            Interrupt& interrupt) {
  const ArcOrder order = name == kRulesByWeight ? BestFirst(query.rules) : ArcOrder::kByHead;
  PATHLIFT_LET(auto book, RuleBook::Of(std::move(instance), query, {.order = order, .lists = lists},
                                       memo, interrupt));
  return std::make_shared<RuledSearch>(name, std::move(book));
}

}  // namespace pathlift
