#include "server/service/rpc/query_rules.h"

#include <initializer_list>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/columns.h"

namespace pathlift::rpc {
namespace {

// An empty word leaves `value` as it is.
template <typename Value>
absl::Status SetChoice(const char* field, const std::string& word,
                       std::initializer_list<std::pair<const char*, Value>> choices, Value& value) {
  if (word.empty()) return absl::OkStatus();
  std::string names;
  for (const auto& [name, choice] : choices) {
    absl::StrAppend(&names, names.empty() ? "" : ", ", name);
    if (word != name) continue;
    value = choice;
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat(field, " is ", QuotedCell(word), ", which is none of ", names));
}

}  // namespace

absl::StatusOr<Rules> RulesOf(const v1::Rules& proto) {
  if (!proto.GetReflection()->GetUnknownFields(proto).empty()) {
    return absl::UnimplementedError("the server is too old for one of the rules; upgrade it");
  }
  Rules rules = {.weight = proto.weight(),
                 .vertex_weight = proto.vertex_weight(),
                 .min_weight = proto.min_weight(),
                 .max_weight = proto.max_weight(),
                 .where = {proto.where().begin(), proto.where().end()},
                 .vertex_where = {proto.vertex_where().begin(), proto.vertex_where().end()},
                 .pattern = proto.pattern(),
                 .vertex_pattern = proto.vertex_pattern(),
                 .edge_id = proto.edge_id(),
                 .time = proto.time(),
                 .same_time = proto.same_time(),
                 .within = proto.within(),
                 .max_gap = proto.max_gap(),
                 .induced = proto.induced(),
                 .maximal = proto.maximal()};
  PATHLIFT_TRY(SetChoice("combine", proto.combine(),
                         {{"sum", Combine::kSum}, {"product", Combine::kProduct}}, rules.combine));
  PATHLIFT_TRY(SetChoice("order", proto.order(),
                         {{"lightest", Ranking::kLightest},
                          {"heaviest", Ranking::kHeaviest},
                          {"shortest", Ranking::kShortest},
                          {"longest", Ranking::kLongest}},
                         rules.order));
  PATHLIFT_TRY(SetChoice("parallel", proto.parallel(),
                         {{"min", Parallel::kMin},
                          {"max", Parallel::kMax},
                          {"sum", Parallel::kSum},
                          {"each", Parallel::kEach}},
                         rules.parallel));
  PATHLIFT_TRY(SetChoice("date_order", proto.date_order(),
                         {{"dmy", DateOrder::kDayFirst}, {"mdy", DateOrder::kMonthFirst}},
                         rules.date_order));
  PATHLIFT_TRY(SetChoice("time_unit", proto.time_unit(),
                         {{"s", 0}, {"ms", -3}, {"us", -6}, {"ns", -9}}, rules.time_unit));
  return rules;
}

}  // namespace pathlift::rpc
