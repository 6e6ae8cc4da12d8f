#ifndef PATHLIFT_SERVER_ENGINE_FEED_ROW_RULES_H_
#define PATHLIFT_SERVER_ENGINE_FEED_ROW_RULES_H_

// The rules of a feed, read against one row at a time. It is to a feed what BoundRules is to a
// graph. No common unit or rank of a column is known in advance, so values stay decimals.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/columns/option_values.h"
#include "server/engine/columns/steps.h"
#include "server/engine/columns/test_text.h"
#include "server/engine/columns/values.h"
#include "server/engine/rules.h"
#include "server/graph/cell_parser.h"

namespace pathlift {

// What the rules need of a row.
struct RowValues {
  // For one --step: what is compared when the row comes next, and when it comes before.
  struct Step {
    Decimal own;
    Decimal before;
    std::optional<Decimal> limit;  // The right side, unless it has too many digits.
    std::string own_text;          // These two are for a step that compares texts.
    std::string text_before;
  };

  Int128 time = 0;  // In units of 10^-18.
  Decimal weight;
  std::string id;
  std::vector<Step> steps;
};

class RowRules {
 public:
  using Cells = std::span<const std::string_view>;

  // INVALID_ARGUMENT for a rule that is wrong, or that a feed does not take. `rules` must outlive
  // the result.
  static absl::StatusOr<RowRules> Of(const Rules& rules);
  // Call it once, before any Read.
  absl::Status FindColumns(std::span<const ColumnHead> heads);

  // False if the row fails a test, and `values` then mean nothing.
  absl::StatusOr<bool> Read(Cells cells, RowValues& values);
  // Rises with each row that settles how a column is read.
  int lessons() const;

  // These are known once a row has passed.
  Int128 within() const { return within_; }
  Int128 max_gap() const { return max_gap_; }
  bool has_steps() const { return !steps_.empty(); }
  bool MayFollow(const RowValues& before, const RowValues& next) const;
  // The total in decimal, or nothing if it misses a bound.
  std::optional<std::string> Total(std::span<const Decimal> weights) const;

 private:
  // A column, as one rule reads it.
  struct Field {
    absl::StatusOr<Decimal> Read(Cells cells);
    absl::Status Fault(std::string_view fault) const;
    // Learns from the cell whether the column holds numbers, unless that is known.
    void Classify(Cells cells);
    // A text that is equal for cells that = finds equal.
    std::string Spell(std::string_view cell, bool as_number) const;
    int lessons() const { return parser.lessons() + (holds_numbers ? 1 : 0); }

    ColumnHead head;
    CellParser parser = {{}, {}};
    std::optional<bool> holds_numbers = {};
  };
  struct Test {
    TestText text;
    Field field;
    int lessons = -1;  // Those of the field when the next two were worked out.
    Decimal bound = {};
    std::vector<std::string> values = {};  // Sorted.
  };
  struct Step {
    StepText text;
    Field own;
    Field before;
    std::optional<Decimal> offset = {};
  };

  absl::StatusOr<bool> Passes(Test& test, Cells cells) const;
  absl::Status ReadTime(Cells cells, Int128& time);
  absl::Status ReadStep(Step& step, Cells cells, RowValues::Step& values) const;

  const Rules* rules_ = nullptr;
  TotalBounds bounds_;
  std::vector<Test> tests_;
  std::vector<Step> steps_;
  Field time_;
  Field weight_;
  Field id_;
  bool has_spans_ = false;
  Int128 within_ = kEndless;
  Int128 max_gap_ = kEndless;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FEED_ROW_RULES_H_
