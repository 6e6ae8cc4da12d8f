#ifndef PATHLIFT_TRANSPORT_RULE_TABLE_H_
#define PATHLIFT_TRANSPORT_RULE_TABLE_H_

// Walks the table of rules (rules.def), for the Rules of either end.

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_split.h"

namespace pathlift {

struct RuleRow {
  const char* name;   // Of the member, and of the field in the API.
  const char* value;  // Such as "COLUMN", or the words of a choice.
  const char* help;
  bool is_choice;

  // Of a choice, in the order of its enumerators. The first may be empty.
  std::vector<std::string> words() const { return absl::StrSplit(value, '|'); }
};

inline bool IsRuleOfFeeds(const RuleRow& row) {
  constexpr std::string_view kNames[] = {
      "weight",    "combine", "min_weight", "max_weight", "where",     "edge_id", "time",
      "same_time", "within",  "max_gap",    "date_order", "time_unit", "step"};
  return std::ranges::count(kNames, std::string_view(row.name)) != 0;
}

// Calls `visit(row, member...)` for each row in turn, with that member of each of `rules`.
template <typename Visit, typename... AnyRules>
void ForEachRule(Visit visit, AnyRules&... rules) {
#define PATHLIFT_RULE(type, name, value, help) \
  visit(RuleRow{#name, value, help, false}, rules.name...);
#define PATHLIFT_CHOICE(type, name, words, help) \
  visit(RuleRow{#name, words, help, true}, rules.name...);
#include "proto/pathlift/v1/rules.def"
}

}  // namespace pathlift

#endif  // PATHLIFT_TRANSPORT_RULE_TABLE_H_
