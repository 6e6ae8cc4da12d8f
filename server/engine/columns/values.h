#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_VALUES_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_VALUES_H_

// A column read as numbers or dates. That depends on the graph alone, so it is done once.

#include <array>
#include <cstddef>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/graph/cell_values.h"
#include "server/graph/columns.h"

namespace pathlift {

// Counted in a common unit, values have so many digits at the most. Sums of any path's then fit.
inline constexpr int kMostUnitDigits = 27;
// Beyond every such sum, and safe to add to itself.
inline constexpr Int128 kEndless = Int128{1} << 124;

struct Values final : Derived {
  // Dates are read if there is a `date_order`.
  static absl::StatusOr<std::shared_ptr<const Values>> Of(const LabeledGraph& graph,
                                                          const Column& column,
                                                          std::optional<DateOrder> date_order,
                                                          const Memo& memo, Interrupt& interrupt);

  size_t memory_bytes() const override { return cells.by_code.size() * sizeof(Decimal); }

  CellValues cells;
  // The least value, the greatest, and one with the most decimals. They fix a common unit.
  std::array<Decimal, 3> extremes;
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

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_VALUES_H_
