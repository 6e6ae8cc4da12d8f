#include "server/engine/feed/row_rules.h"

#include <algorithm>
#include <compare>
#include <cstdint>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/big_decimal.h"
#include "server/engine/columns/named_cells.h"
#include "server/engine/columns/product.h"
#include "server/engine/columns/wide_sum.h"
#include "server/graph/columns.h"
#include "transport/rule_table.h"

namespace pathlift {
namespace {

constexpr int kTimeUnit = -18;
constexpr Int128 kQuintillion = 1'000'000'000'000'000'000;

Int128 SizeOf(Int128 number) { return number < 0 ? -number : number; }

int FinestOf(std::span<const Decimal> terms) {
  return std::ranges::min(terms, {}, &Decimal::exponent).exponent;
}

// Nothing if it may have too many digits.
std::optional<Decimal> NarrowSumOf(std::span<const Decimal> terms) {
  const int unit = FinestOf(terms);
  Int128 sum = 0;
  for (const Decimal& term : terms) {
    sum += InUnits(term, unit);
    if (SizeOf(sum) > kQuintillion * kQuintillion) return std::nullopt;
  }
  return Decimal::Of(sum, unit);
}

WideSum WideSumOf(std::span<const Decimal> terms, int unit) {
  WideSum sum = {0, unit};
  for (const Decimal& term : terms) sum.units += WideSum::Of(term, unit, Rounding::kDown).units;
  return sum;
}

// Of factor * before + offset - own, however many digits that takes.
int SignOfExcess(Decimal factor, Decimal before, Decimal offset, Decimal own) {
  const int exponent = factor.exponent + before.exponent;
  const Decimal rest[] = {offset, {-own.mantissa, own.exponent}};
  const int unit = std::min(exponent, FinestOf(rest));
  return sgn(BigOf(factor.mantissa) * BigOf(before.mantissa) * BigPowerOfTen(exponent - unit) +
             WideSumOf(rest, unit).units);
}

absl::Status CheckRulesOfFeed(const Rules& rules) {
  if (rules.time.empty() || rules.within.empty()) {
    return absl::InvalidArgumentError("a feed needs --time and --within");
  }
  absl::Status status;
  const auto check = [&](const RuleRow& row, const auto& value, const auto& unset) {
    if (value == unset || IsRuleOfFeeds(row)) return;
    status.Update(absl::InvalidArgumentError(
        absl::StrCat("a feed does not take --", absl::StrReplaceAll(row.name, {{"_", "-"}}))));
  };
  const Rules unset;
  ForEachRule(check, rules, unset);
  PATHLIFT_TRY(status);
  if (rules.combine != Combine::kSum && rules.combine != Combine::kProduct) {
    return absl::InvalidArgumentError("in a feed, --combine is sum or product");
  }
  if (!rules.weight.empty() ||
      (rules.min_weight.empty() && rules.max_weight.empty() && rules.combine == Combine::kSum)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError("--min-weight, --max-weight and --combine need --weight");
}

}  // namespace

absl::StatusOr<Decimal> RowRules::Field::Read(Cells cells) {
  absl::StatusOr<Decimal> value = parser.Read(cells[head.number - 1]);
  if (!value.ok()) return Fault(std::string(value.status().message()));
  return value;
}

absl::Status RowRules::Field::Fault(std::string_view fault) const {
  return absl::InvalidArgumentError(
      absl::StrCat(head.name.empty() ? "column " : "the ", head.Title(), " ", std::string(fault)));
}

void RowRules::Field::Classify(Cells cells) {
  const std::string_view cell = cells[head.number - 1];
  if (holds_numbers || StandsForNoNumber(cell)) return;
  holds_numbers = PlainNumber(cell, head.decimal_comma).has_value();
}

std::string RowRules::Field::Spell(std::string_view cell, bool as_number) const {
  const std::optional<Decimal> number =
      as_number ? PlainNumber(cell, head.decimal_comma) : std::nullopt;
  return number ? number->ToString() : std::string(cell);
}

absl::StatusOr<RowRules> RowRules::Of(const Rules& rules) {
  PATHLIFT_TRY(CheckRulesOfFeed(rules));
  RowRules made;
  made.rules_ = &rules;
  PATHLIFT_LET(made.bounds_, TotalBounds::Of(rules));
  for (const std::string& text : rules.where) {
    PATHLIFT_LET(made.tests_.emplace_back().text, TestText::Parse("--where", text));
  }
  for (const std::string& text : rules.step) {
    PATHLIFT_LET(made.steps_.emplace_back().text, StepText::Parse(text));
  }
  return made;
}

absl::Status RowRules::FindColumns(std::span<const ColumnHead> heads) {
  const auto find = [&](const std::string& name, const CellReading& reading, Field& field) {
    if (name.empty()) return absl::OkStatus();
    const absl::StatusOr<size_t> place = MatchColumn(heads, name);
    if (place.ok()) field = {heads[*place], CellParser(heads[*place], reading)};
    if (!absl::IsNotFound(place.status())) return place.status();
    return absl::InvalidArgumentError(absl::StrCat("the feed has no column ", QuotedCell(name),
                                                   "; it has ", place.status().message()));
  };
  const Rules& rules = *rules_;
  // One cell may look like 20240130 by chance, so a span that is a plain number overrules it.
  const bool may_be_compact = !rules.time_unit && ParseDuration(rules.within).has_value();
  CellReading reading = {.dates = true, .compact_dates = may_be_compact, .order = rules.date_order};
  PATHLIFT_TRY(find(rules.time, reading, time_));
  PATHLIFT_TRY(find(rules.weight, {}, weight_));
  PATHLIFT_TRY(find(rules.edge_id, {}, id_));
  for (Test& test : tests_) {
    PATHLIFT_TRY(find(test.text.column, test.text.ReadingFor(rules), test.field));
  }
  for (Step& step : steps_) {
    reading.compact_dates =
        !rules.time_unit && !step.text.factor && ParseDuration(step.text.offset);
    PATHLIFT_TRY(find(step.text.column, reading, step.own));
    PATHLIFT_TRY(find(step.text.column_before, reading, step.before));
  }
  return absl::OkStatus();
}

int RowRules::lessons() const {
  int lessons = time_.lessons() + weight_.lessons();
  for (const Test& test : tests_) lessons += test.field.lessons();
  for (const Step& step : steps_) lessons += step.own.lessons() + step.before.lessons();
  return lessons;
}

absl::StatusOr<bool> RowRules::Read(Cells cells, RowValues& values) {
  bool passes = true;
  absl::Status unread;  // A cell that a test cannot read matters only if all other tests pass.
  for (Test& test : tests_) {
    const absl::StatusOr<bool> passed = Passes(test, cells);
    unread.Update(passed.status());
    passes = passes && passed.value_or(true);
  }
  if (!passes) return false;
  PATHLIFT_TRY(unread);
  PATHLIFT_TRY(ReadTime(cells, values.time));
  if (!rules_->edge_id.empty()) values.id = cells[id_.head.number - 1];
  values.steps.resize(steps_.size());
  for (size_t i = 0; i < steps_.size(); ++i)
    PATHLIFT_TRY(ReadStep(steps_[i], cells, values.steps[i]));
  if (rules_->weight.empty()) return true;
  PATHLIFT_LET(values.weight, weight_.Read(cells));
  return true;
}

absl::StatusOr<bool> RowRules::Passes(Test& test, Cells cells) const {
  Field& field = test.field;
  const std::string_view cell = cells[field.head.number - 1];
  if (test.text.compares()) {
    if (TrimCell(cell).empty()) return false;
    PATHLIFT_LET(const Decimal value, field.Read(cells));
    if (test.lessons != field.lessons()) {
      PATHLIFT_LET(test.bound, test.text.BoundFor(field.parser.type(), *rules_));
      test.lessons = field.lessons();
    }
    return test.text.Passes(value, test.bound);
  }
  field.Classify(cells);
  const bool as_number = field.holds_numbers == true;
  if (std::exchange(test.lessons, field.lessons()) != field.lessons()) {
    test.values.clear();
    for (const NamedValue& value : test.text.values) {
      test.values.push_back(field.Spell(value.text, as_number));
    }
    std::ranges::sort(test.values);
  }
  return std::ranges::binary_search(test.values, field.Spell(cell, as_number)) == test.text.equal;
}

absl::Status RowRules::ReadTime(Cells cells, Int128& time) {
  PATHLIFT_LET(const Decimal value, time_.Read(cells));
  time = InUnits(value, kTimeUnit);
  if (value.exponent < kTimeUnit || SizeOf(time) >= 10 * kQuintillion * kQuintillion) {
    return time_.Fault(absl::StrCat("is ", QuotedCell(cells[time_.head.number - 1]),
                                    ", but a time in a feed has at most 19 digits before its "
                                    "point, and 18 after it"));
  }
  if (has_spans_) return absl::OkStatus();
  const auto read = [&](const char* option, const std::string& text, Int128& span) {
    return ReadSpan(option, text, time_.parser.type(), rules_->time_unit, kTimeUnit, span);
  };
  PATHLIFT_TRY(read("--within", rules_->within, within_));
  PATHLIFT_TRY(read("--max-gap", rules_->max_gap, max_gap_));
  has_spans_ = true;
  return absl::OkStatus();
}

absl::Status RowRules::ReadStep(Step& step, Cells cells, RowValues::Step& values) const {
  if (step.text.compares_texts()) {
    step.own.Classify(cells);
    step.before.Classify(cells);
    const bool as_numbers = step.own.holds_numbers != false && step.before.holds_numbers != false;
    values.own_text = step.own.Spell(cells[step.own.head.number - 1], as_numbers);
    values.text_before = step.before.Spell(cells[step.before.head.number - 1], as_numbers);
    return absl::OkStatus();
  }
  PATHLIFT_LET(values.own, step.own.Read(cells));
  PATHLIFT_LET(values.before, step.before.Read(cells));
  if (!step.offset) {
    const absl::StatusOr<Decimal> offset =
        step.text.OffsetFor(step.own.parser.type(), step.before.parser.type(), rules_->time_unit);
    if (!offset.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("--step: ", offset.status().message()));
    }
    step.offset = *offset;
  }
  const Decimal factor = step.text.factor.value_or(Decimal{1, 0});
  values.limit.reset();
  if (std::max(SizeOf(factor.mantissa), SizeOf(values.before.mantissa)) > kQuintillion) {
    return absl::OkStatus();
  }
  const Decimal terms[] = {Decimal::Of(factor.mantissa * values.before.mantissa,
                                       factor.exponent + values.before.exponent),
                           *step.offset};
  values.limit = NarrowSumOf(terms);
  return absl::OkStatus();
}

bool RowRules::MayFollow(const RowValues& before, const RowValues& next) const {
  for (size_t i = 0; i < steps_.size(); ++i) {
    const StepText& text = steps_[i].text;
    const RowValues::Step& first = before.steps[i];
    const RowValues::Step& second = next.steps[i];
    if (text.compares_texts()) {
      if ((second.own_text == first.text_before) != text.equal) return false;
      continue;
    }
    const std::strong_ordering order =
        first.limit ? second.own <=> *first.limit
                    : 0 <=> SignOfExcess(text.factor.value_or(Decimal{1, 0}), first.before,
                                         steps_[i].offset.value_or(Decimal()), second.own);
    if (std::is_eq(order) ? !text.equal : !(std::is_lt(order) ? text.below : text.above))
      return false;
  }
  return true;
}

std::optional<std::string> RowRules::Total(std::span<const Decimal> weights) const {
  const auto& [min, max] = bounds_;
  if (rules_->combine == Combine::kProduct) {
    if (min && CompareProduct(weights, *min) < 0) return std::nullopt;
    if (max && CompareProduct(weights, *max) > 0) return std::nullopt;
    return RoundedProduct::Of(weights).ToString();
  }
  if (const std::optional<Decimal> sum = NarrowSumOf(weights)) {
    if ((min && *sum < *min) || (max && *sum > *max)) return std::nullopt;
    return sum->ToString();
  }
  const WideSum sum = WideSumOf(weights, FinestOf(weights));
  if (min && sum.units < WideSum::Of(*min, sum.unit, Rounding::kUp).units) return std::nullopt;
  if (max && sum.units > WideSum::Of(*max, sum.unit, Rounding::kDown).units) return std::nullopt;
  return sum.ToString();
}

}  // namespace pathlift
