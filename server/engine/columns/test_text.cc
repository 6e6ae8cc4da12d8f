#include "server/engine/columns/test_text.h"

#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/columns/scanner.h"

namespace pathlift {

absl::StatusOr<TestText> TestText::Parse(std::string_view option, std::string_view text) {
  Scanner scanner(option, text);
  TestText test;
  PATHLIFT_LET(test.column, scanner.Word("=!<>"));
  if (test.column.empty()) return scanner.Mistake("a column must come first, as in type=a,b");
  if (!scanner.AtOneOf("=!<>")) {
    return scanner.Mistake("one of =, !=, <, <=, > and >= must follow the column");
  }
  test.below = scanner.At('<');
  test.above = scanner.At('>');
  if (test.compares()) {
    test.equal = scanner.Take(test.below ? "<=" : ">=");
    if (!test.equal) scanner.Take(test.below ? "<" : ">");
  } else {
    test.equal = !scanner.Take("!=");
    if (test.equal && !scanner.Take("=")) return scanner.Mistake("! must be followed by =");
    if (scanner.AtOneOf("=<>")) {
      return scanner.Mistake("the tests are =, !=, <, <=, > and >=; such a value goes in quotes");
    }
  }
  do {
    const Scanner place = scanner.Here();
    PATHLIFT_LET(auto value, scanner.Word(test.compares() ? "" : ","));
    test.values.push_back({std::move(value), place});
  } while (!test.compares() && scanner.Take(","));
  if (!scanner.AtEnd()) return scanner.Mistake("nothing may follow the value");
  return test;
}

CellReading TestText::ReadingFor(const Rules& rules) const {
  return {
      .dates = true,
      .compact_dates = !rules.time_unit && !ParseDecimal(values[0].text, /*decimal_comma=*/true),
      .order = rules.date_order,
      .skips_empty = true};
}

absl::StatusOr<Decimal> TestText::BoundFor(const CellValues& cells, const Rules& rules) const {
  const absl::StatusOr<Decimal> bound = cells.ParseValue(values[0].text, rules.time_unit);
  if (!bound.ok()) return values[0].place.Mistake(std::string(bound.status().message()));
  return bound;
}

}  // namespace pathlift
