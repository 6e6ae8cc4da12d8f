#ifndef PATHLIFT_SERVER_ENGINE_RULES_RULED_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RULED_H_

// The methods for queries whose rules select or rank paths. Each requires a query with bound rules.

#include <memory>
#include <span>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/method.h"
#include "server/engine/query.h"
#include "server/engine/rules/rule_book.h"

namespace pathlift {

// The search under rules (rule_tree.h) has two orders. It takes a vertex's edges by time and head;
// or the best first, which makes those within a budget a range.
inline constexpr std::string_view kRules = "rules";
inline constexpr std::string_view kRulesByWeight = "rules-by-weight";

bool SuitsRulesByWeight(const Query& query);

// `name` is one of the two, and `instance` is of ToCutForRules(query). It ranks by weight if the
// query asks for that. Unless it `lists`, it counts parallel edges without going through them.
absl::StatusOr<MethodPointer> SearchByRules(std::string_view name,
                                            std::shared_ptr<const Instance> instance,
                                            const Query& query, bool lists, const Memo& memo,
                                            Interrupt& interrupt);

// The solutions from some starts of the book's walk graph, in the stored graph's numbers. Refers to
// the starts.
std::unique_ptr<Cursor> OpenFromStarts(std::shared_ptr<const RuleBook> book,
                                       std::span<const WalkNode> starts);

// The counters beside that search: count_by_ends.cc, count_by_walks.cc and sample_by_walks.cc.
MethodPointer CountByEnds(std::shared_ptr<const RuleBook> book);
MethodPointer CountByWalks(std::shared_ptr<const RuleBook> book, size_t most_bytes);
MethodPointer SampleByWalks(std::shared_ptr<const RuleBook> book);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RULED_H_
