#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_VALUES_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_VALUES_H_

// A column read as numbers or dates. That depends on the graph and the tests alone, so it is done
// once.

#include <array>
#include <cstddef>
#include <memory>
#include <span>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/graph/cell_values.h"
#include "server/graph/columns.h"

namespace pathlift {

// Beyond every time and every solution's cost, and safe to add to itself.
inline constexpr Int128 kEndless = Int128{1} << 124;

struct Values final : Derived {
  // `memo` must tell different `reading.wanted` apart.
  static absl::StatusOr<std::shared_ptr<const Values>> Of(const LabeledGraph& graph,
                                                          const Column& column,
                                                          const CellReading& reading,
                                                          const Memo& memo, Interrupt& interrupt);

  size_t memory_bytes() const override { return cells.by_code.size() * (sizeof(Decimal) + 1); }

  CellValues cells;
  // Of the cells that were read: the least value, the greatest, and one with the most decimals.
  std::array<Decimal, 3> extremes;
  std::array<size_t, 3> extreme_places = {};  // The row or vertex of each.
};

// A column with its values.
struct ValueColumn {
  explicit operator bool() const { return column != nullptr; }
  const Decimal& operator[](size_t index) const {
    return values->cells.by_code[column->codes[index]];
  }

  const Column* column = nullptr;
  std::shared_ptr<const Values> values;
};

// The largest power of ten in which all values of some columns are whole.
struct CommonUnit {
  // Absent columns are skipped. INVALID_ARGUMENT names the largest cell and the finest, unless
  // `terms` times the largest has at most Decimal::kMostDigits digits in the unit.
  static absl::StatusOr<CommonUnit> Of(const LabeledGraph& graph,
                                       std::span<const ValueColumn> columns, uint64_t terms);

  int exponent = 0;
  Int128 largest = 0;  // The greatest magnitude of a value, in the unit.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_VALUES_H_
