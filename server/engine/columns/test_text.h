#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_TEST_TEXT_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_TEST_TEXT_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/columns/named_cells.h"
#include "server/engine/rules.h"
#include "server/graph/cell_values.h"

namespace pathlift {

// A test of --where or --vertex-where: type=a,b or type!=a or amount>=1000.
struct TestText {
  // INVALID_ARGUMENT says where it is wrong. Both texts must outlive the result.
  static absl::StatusOr<TestText> Parse(std::string_view option, std::string_view text);

  bool compares() const { return below || above; }

  // These three are for a test that compares.
  CellReading ReadingFor(const Rules& rules) const;
  absl::StatusOr<Decimal> BoundFor(const CellValues& cells, const Rules& rules) const;
  bool Passes(const Decimal& cell, const Decimal& bound) const {
    return cell == bound ? equal : (cell < bound) == below;
  }

  std::string column;
  bool below = false;  // The signs <, = and >. The test != has none of them.
  bool equal = false;
  bool above = false;
  std::vector<NamedValue> values;  // One, if it compares.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_TEST_TEXT_H_
