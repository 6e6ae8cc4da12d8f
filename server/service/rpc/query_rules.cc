#include "server/service/rpc/query_rules.h"

#include <algorithm>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/scanner.h"
#include "server/engine/columns/steps.h"
#include "server/graph/columns.h"
#include "transport/rule_table.h"

namespace pathlift::rpc {
namespace {

// An empty word leaves `choice` as it is.
template <typename Choice>
absl::Status SetChoice(const RuleRow& row, const std::string& word, Choice& choice) {
  if (word.empty()) return absl::OkStatus();
  std::vector<std::string> words = row.words();
  const int place = static_cast<int>(std::ranges::find(words, word) - words.begin());
  if (place == std::ssize(words)) {
    std::erase(words, "");
    return absl::InvalidArgumentError(absl::StrCat(
        row.name, " is ", QuotedCell(word), ", which is none of ", absl::StrJoin(words, ", ")));
  }
  if constexpr (std::is_same_v<Choice, TimeUnit>) {
    choice = -3 * (place - 1);
  } else {
    choice = static_cast<Choice>(place);
  }
  return absl::OkStatus();
}

// None if the text is malformed, which is for the query to explain.
std::vector<std::string> ColumnsOf(const RuleRow& row, const std::string& text) {
  const std::string_view kind = row.value;
  if (kind == "COLUMN") return {text};
  if (kind == "STEP") {
    const StepText step = StepText::Parse(text).value_or(StepText());
    return {step.column, step.column_before};
  }
  if (kind != "TEST" && kind != "TOTAL" && kind != "PATTERN") return {};
  Scanner scanner(row.name, text);
  const std::string name = scanner.Word(kind == "PATTERN" ? ":" : "=!<>").value_or("");
  return {scanner.AtEnd() && kind != "TOTAL" ? "" : name};
}

}  // namespace

absl::StatusOr<Rules> RulesOf(const v1::Rules& proto) {
  if (proto.ByteSizeLong() == 0) return Rules();  // The first use of reflection takes a while.
  const google::protobuf::Reflection& reflection = *v1::Rules::GetReflection();
  if (!reflection.GetUnknownFields(proto).empty()) {
    return absl::UnimplementedError("the server is too old for one of the rules; upgrade it");
  }
  absl::Status status;
  const auto read = [&]<typename Value>(const RuleRow& row, Value& value) {
    const auto* field = v1::Rules::GetDescriptor()->FindFieldByName(row.name);
    if constexpr (std::is_same_v<Value, bool>) {
      value = reflection.GetBool(proto, field);
    } else if constexpr (std::is_same_v<Value, std::string>) {
      value = reflection.GetString(proto, field);
    } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
      for (int i = 0; i < reflection.FieldSize(proto, field); ++i) {
        value.push_back(reflection.GetRepeatedString(proto, field, i));
      }
    } else {
      status.Update(SetChoice(row, reflection.GetString(proto, field), value));
    }
  };
  Rules rules;
  ForEachRule(read, rules);
  if (!status.ok()) return status;
  return rules;
}

void AddColumnsOf(const Rules& rules, Keep& keep) {
  const auto add_one = [&keep](const RuleRow& row, const std::string& text) {
    const bool of_vertices = std::string_view(row.name).starts_with("vertex_");
    for (std::string& column : ColumnsOf(row, text)) {
      if (column.empty()) continue;
      (of_vertices ? keep.vertex_columns : keep.edge_columns).push_back(std::move(column));
    }
  };
  const auto add = [&]<typename Value>(const RuleRow& row, const Value& value) {
    if constexpr (std::is_same_v<Value, std::string>) {
      add_one(row, value);
    } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
      for (const std::string& text : value) add_one(row, text);
    }
  };
  ForEachRule(add, rules);
  keep.parallel = keep.parallel || rules.parallel != Parallel::kDefault;
}

absl::StatusOr<ReadOptions> ReadOptionsOf(const v1::ReadOptions& proto) {
  ReadOptions options = {.format = proto.format(),
                         .encoding = proto.encoding(),
                         .report_direction = proto.report_direction(),
                         .consecutive_edge_numbers = proto.consecutive_edge_numbers(),
                         .columns = {proto.columns().begin(), proto.columns().end()}};
  if (proto.has_header()) options.header = proto.header();
  if (proto.has_graph_index()) options.graph_index = proto.graph_index();
  options.two_sided = proto.two_sided();
  options.sheet = proto.sheet();
  options.member = proto.member();
  if (proto.has_missing()) options.missing = proto.missing();
  const v1::Keep& keep = proto.keep();
  const auto list = [](const auto& names) {
    return std::vector<std::string>(names.begin(), names.end());
  };
  options.keep = {list(keep.columns()), list(keep.edge_columns()), list(keep.vertex_columns()),
                  keep.all(), keep.parallel()};
  PATHLIFT_LET(const Rules rules, RulesOf(keep.rules()));
  AddColumnsOf(rules, options.keep);
  options.list_columns = keep.list();
  return options;
}

}  // namespace pathlift::rpc
