#include "server/engine/columns/steps.h"

#include <algorithm>
#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "server/base/in_steps.h"
#include "server/base/sorted.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/big_decimal.h"
#include "server/engine/columns/named_cells.h"
#include "server/engine/columns/scanner.h"
#include "server/engine/columns/values.h"
#include "server/engine/query.h"

namespace pathlift {
namespace {

// factor * cell + offset, for the cells of one column, in the unit of another.
class StepLimits {
 public:
  StepLimits(Decimal factor, int cell_unit, Decimal offset, int unit) {
    const int finest = std::min({factor.exponent + cell_unit, offset.exponent, unit});
    factor_ = BigOf(factor.mantissa) * BigPowerOfTen(factor.exponent + cell_unit - finest);
    offset_ = BigOf(offset.mantissa) * BigPowerOfTen(offset.exponent - finest);
    divisor_ = BigPowerOfTen(unit - finest);
    is_small_ = factor_.fits_slong_p() && offset_.fits_slong_p() && divisor_.fits_slong_p();
  }

  // Rounded down and up.
  std::pair<Int128, Int128> Of(Int128 cell) const {
    if (is_small_ && cell == static_cast<int64_t>(cell)) {
      const Int128 exact = cell * factor_.get_si() + offset_.get_si();
      const Int128 whole = exact / divisor_.get_si();
      const Int128 rest = exact - whole * divisor_.get_si();
      return {whole - (rest < 0 ? 1 : 0), whole + (rest > 0 ? 1 : 0)};
    }
    const mpz_class exact = BigOf(cell) * factor_ + offset_;
    const mpz_class whole = exact / divisor_;
    if (abs(whole) > BigOf(kEndless)) return {sgn(whole) * kEndless, sgn(whole) * kEndless};
    const int rest = sgn(exact - whole * divisor_);
    return {Int128Of(whole) - (rest < 0 ? 1 : 0), Int128Of(whole) + (rest > 0 ? 1 : 0)};
  }

 private:
  mpz_class factor_;
  mpz_class offset_;
  mpz_class divisor_;
  bool is_small_;
};

class StepBinder {
 public:
  StepBinder(const LabeledGraph& stored, const Rules& rules, std::span<const uint8_t> passes,
             const Memo& memo, Interrupt& interrupt)
      : stored_(stored), rules_(rules), passes_(passes), memo_(memo), interrupt_(interrupt) {}

  absl::StatusOr<Steps> Run() && {
    for (const std::string& text : rules_.step) {
      PATHLIFT_LET(auto step, StepText::Parse(text));
      PATHLIFT_LET(auto own, FindEdgeColumn(stored_, step.column));
      PATHLIFT_LET(auto before, FindEdgeColumn(stored_, step.column_before));
      PATHLIFT_LET(auto by_code, step.compares_texts() ? MatchTexts(*own, *before)
                                                       : CompareValues(text, step, *own, *before));
      Add(by_code, *own, *before, /*negated=*/step.below && step.above);
      if (interrupt_.stopped()) return Interrupt::Error();
    }
    return std::move(steps_);
  }

 private:
  // As Steps::Test, but by the codes of the two columns.
  struct ByCode {
    std::vector<uint32_t> ranks;
    std::vector<Steps::Range> allowed;
  };

  absl::StatusOr<ByCode> MatchTexts(const Column& own, const Column& before) {
    const auto own_numbers = SpelledAsNumbers(own, interrupt_);
    const auto numbers_before = SpelledAsNumbers(before, interrupt_);
    const bool as_numbers = own_numbers && numbers_before;
    absl::flat_hash_map<std::string, uint32_t> ranks;
    const auto rank = [&](std::string_view text) {
      interrupt_.After(30);
      return ranks.try_emplace(std::string(text), ranks.size()).first->second;
    };
    ByCode by_code;
    for (CellCode code = 0; code < own.texts.size() && !interrupt_.stopped(); ++code)
      by_code.ranks.push_back(rank(as_numbers ? (*own_numbers)[code] : own.texts[code]));
    for (CellCode code = 0; code < before.texts.size() && !interrupt_.stopped(); ++code)
      by_code.allowed.push_back(
          {rank(as_numbers ? (*numbers_before)[code] : before.texts[code]), 1});
    if (interrupt_.stopped()) return Interrupt::Error();
    return by_code;
  }

  // The cells of a column in one unit, with their codes. They are sorted, so that one search for a
  // rank finds in the cache what the one before has read.
  struct Numbers {
    std::shared_ptr<const Values> values;
    int unit = 0;
    std::vector<std::pair<Int128, CellCode>> sorted = {};
  };

  absl::StatusOr<Numbers> NumbersOf(const Column& column, const StepText& step) {
    const CellReading reading = {.dates = true,
                                 .compact_dates = !rules_.time_unit && !step.factor,
                                 .order = rules_.date_order,
                                 .wanted = passes_};
    PATHLIFT_LET(auto values, Values::Of(stored_, column, reading, memo_, interrupt_));
    const ValueColumn read = {&column, values};
    PATHLIFT_LET(auto unit, CommonUnit::Of(stored_, {&read, 1}, /*terms=*/1));
    Numbers numbers = {values, unit.exponent};
    for (const Decimal& cell : values->cells.by_code)
      numbers.sorted.emplace_back(InUnits(cell, unit.exponent), numbers.sorted.size());
    if (!SortInSteps(numbers.sorted, interrupt_)) return Interrupt::Error();
    return numbers;
  }

  absl::StatusOr<ByCode> CompareValues(const std::string& text, const StepText& step,
                                       const Column& own_column, const Column& column_before) {
    PATHLIFT_LET(auto own, NumbersOf(own_column, step));
    PATHLIFT_LET(auto before, &column_before == &own_column ? own : NumbersOf(column_before, step));
    const absl::StatusOr<Decimal> offset =
        step.OffsetFor(own.values->cells, before.values->cells, rules_.time_unit);
    if (!offset.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("--step ", QuotedCell(text), ": ", offset.status().message()));
    }
    const auto& sorted = own.sorted;
    const auto rank = [&](Int128 limit) -> uint32_t {
      return CountWhile(sorted.data(), sorted.size(),
                        [=](const auto& cell) { return cell.first < limit; });
    };
    ByCode by_code = {std::vector<uint32_t>(sorted.size()),
                      std::vector<Steps::Range>(before.sorted.size())};
    for (uint32_t place = 0; place < sorted.size(); ++place)
      by_code.ranks[sorted[place].second] = place;
    const StepLimits limits(step.factor.value_or(Decimal::Of(1)), before.unit, *offset, own.unit);
    ForEachInSteps(before.sorted.size(), interrupt_, [&](size_t place) {
      const auto [down, up] = limits.Of(before.sorted[place].first);
      const bool is_point = step.below == step.above;
      const bool holds_limit = step.equal || is_point;
      const uint32_t first = step.below && !is_point ? 0 : rank(holds_limit ? up : down + 1);
      const uint32_t end =
          step.above && !is_point ? sorted.size() : rank(holds_limit ? down + 1 : up);
      by_code.allowed[before.sorted[place].second] = {first, end - first};
    });
    if (interrupt_.stopped()) return Interrupt::Error();
    return by_code;
  }

  // Tests of the same ranks become one.
  void Add(const ByCode& by_code, const Column& own, const Column& before, bool negated) {
    Steps::Test test = {.negated = negated};
    test.ranks.reserve(own.codes.size());
    test.allowed.reserve(own.codes.size());
    const auto add = [&](EdgeRow row) {
      test.ranks.push_back(by_code.ranks[own.codes[row]]);
      test.allowed.push_back(by_code.allowed[before.codes[row]]);
    };
    if (!ForEachInSteps(own.codes.size(), interrupt_, add)) return;
    const auto alike = std::ranges::find_if(steps_.tests, [&](const Steps::Test& other) {
      return !negated && !other.negated && other.ranks == test.ranks;
    });
    if (alike == steps_.tests.end()) return steps_.tests.push_back(std::move(test));
    for (EdgeRow row = 0; row < test.allowed.size(); ++row) {
      const Steps::Range one = alike->allowed[row];
      const Steps::Range other = test.allowed[row];
      const uint32_t first = std::max(one.first, other.first);
      const uint32_t end = std::min(one.first + one.size, other.first + other.size);
      alike->allowed[row] = {first, std::max(first, end) - first};
    }
  }

  const LabeledGraph& stored_;
  const Rules& rules_;
  const std::span<const uint8_t> passes_;
  const Memo& memo_;
  Interrupt& interrupt_;
  Steps steps_;
};

}  // namespace

absl::StatusOr<StepText> StepText::Parse(const std::string& text) {
  Scanner scanner("--step", text);
  StepText step;
  PATHLIFT_LET(auto column, scanner.Word("=!<>"));
  step.column = std::move(column);
  if (step.column.empty() || step.column.starts_with("prev.")) {
    return Scanner("--step", text)
        .Mistake("the edge's own column must come first, as in amount >= 0.8 * prev.amount");
  }
  const bool differs = scanner.Take("!=");
  step.below = differs || scanner.Take("<");
  step.above = differs || (!step.below && scanner.Take(">"));
  step.equal = !differs && scanner.Take("=");
  if (!step.below && !step.above && !step.equal)
    return scanner.Mistake("one of =, !=, <, <=, > and >= must follow the column");
  if (const Scanner place = scanner.Here(); !scanner.Take("prev.")) {
    PATHLIFT_LET(auto factor, scanner.Word("*"));
    step.factor = ParseDecimal(factor);
    if (!step.factor || !scanner.Take("*") || !scanner.Take("prev."))
      return place.Mistake(
          "prev.COLUMN must come here, as in 'amount >= 0.8 * prev.amount'; a range takes two "
          "steps");
  }
  PATHLIFT_LET(auto before, scanner.Word("+-*"));
  step.column_before = std::move(before);
  if (step.column_before.empty()) return scanner.Mistake("a column must follow prev.");
  if (scanner.AtEnd()) return step;
  step.subtracts = scanner.Take("-");
  if (!step.subtracts && !scanner.Take("+"))
    return scanner.Mistake("only + or - and an amount may follow; a factor goes before prev.");
  const Scanner place = scanner.Here();
  step.offset = std::string(TrimCell(scanner.rest()));
  if (!ParseDecimal(step.offset) && !ParseDuration(step.offset)) {
    return place.Mistake(
        "a number or a duration such as 30m must come here; a column with + or - in its name goes "
        "in quotes");
  }
  return step;
}

absl::StatusOr<Decimal> StepText::OffsetFor(const CellValues& own, const CellValues& before,
                                            TimeUnit time_unit) const {
  if (own.kind != before.kind)
    return absl::InvalidArgumentError(
        "both columns must hold numbers, dates or times of day alike");
  if (factor && own.kind != CellValues::Kind::kNumbers)
    return absl::InvalidArgumentError("dates and times cannot be multiplied");
  if (offset.empty()) return Decimal();
  PATHLIFT_LET(auto span, own.ParseSpan(offset, time_unit));
  return Decimal{subtracts ? -span.mantissa : span.mantissa, span.exponent};
}

absl::StatusOr<std::shared_ptr<const Steps>> Steps::Of(const LabeledGraph& stored,
                                                       const Rules& rules,
                                                       std::span<const uint8_t> passes,
                                                       const Memo& memo, Interrupt& interrupt) {
  Rules reading;
  std::tie(reading.step, reading.date_order, reading.time_unit) =
      std::tie(rules.step, rules.date_order, rules.time_unit);
  return memo.Get<Steps>("steps/" + KeyOf(reading),
                         [&] { return StepBinder(stored, rules, passes, memo, interrupt).Run(); });
}

size_t Steps::memory_bytes() const {
  return tests.size() * tests.front().ranks.size() * (sizeof(uint32_t) + sizeof(Range));
}

}  // namespace pathlift
