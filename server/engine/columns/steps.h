#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_STEPS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_STEPS_H_

// --step: tests that compare each edge with the one before it. The arithmetic is done once for each
// distinct cell, and exactly. A search then only asks whether a *rank* is in a range.
//
//   amount >= 0.8 * prev.amount       amount             70    80    100
//                                     its rank            0     1     2
//                                     ranks allowed next  0-2   0-2   1-2

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/rules.h"
#include "server/graph/cell_values.h"
#include "server/graph/columns.h"

namespace pathlift {

// COLUMN OP [FACTOR *] prev.COLUMN_BEFORE [+|- OFFSET]
struct StepText {
  // INVALID_ARGUMENT says where it is wrong.
  static absl::StatusOr<StepText> Parse(const std::string& text);

  // The offset with its sign. INVALID_ARGUMENT if such cells cannot be compared in this way.
  absl::StatusOr<Decimal> OffsetFor(const CellValues& own, const CellValues& before,
                                    TimeUnit time_unit) const;

  bool compares_texts() const { return below == above && !factor && offset.empty(); }

  std::string column;
  // How that may compare with the right side. != allows the first and the last.
  bool below = false;
  bool equal = false;
  bool above = false;
  std::optional<Decimal> factor;
  std::string column_before;
  bool subtracts = false;
  std::string offset;
};

struct Steps final : Derived {
  struct Range {
    uint32_t first;
    uint32_t size;
  };
  struct Test {
    bool Allows(EdgeRow before, uint32_t rank) const {
      return (rank - allowed[before].first < allowed[before].size) != negated;
    }
    // The same as a test of the next row, which a loop keeps in registers.
    auto After(EdgeRow before) const {
      return [range = allowed[before], by_row = ranks.data(), flip = negated](EdgeRow next) {
        return (by_row[next] - range.first < range.size) != flip;
      };
    }

    std::vector<uint32_t> ranks = {};  // By row.
    std::vector<Range> allowed = {};   // By row: the ranks that may follow it,
    bool negated = false;              // or those that may not.
  };

  // Requires rules with a step. `passes` is by row, or empty for all rows, and `memo` must tell
  // different ones apart.
  static absl::StatusOr<std::shared_ptr<const Steps>> Of(const LabeledGraph& stored,
                                                         const Rules& rules,
                                                         std::span<const uint8_t> passes,
                                                         const Memo& memo, Interrupt& interrupt);

  bool Allow(EdgeRow before, EdgeRow next) const {
    bool allowed = true;
    for (const Test& test : tests) allowed &= test.Allows(before, test.ranks[next]);
    return allowed;
  }

  size_t memory_bytes() const override;

  std::vector<Test> tests;  // At least one.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_STEPS_H_
