#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_PATTERN_SYNTAX_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_PATTERN_SYNTAX_H_

// Reads the expression of a pattern into a tree.
//
//   choice     = sequence { "|" sequence }
//   sequence   = repetition { repetition }
//   repetition = atom { "*" | "+" | "?" | "{" m "}" | "{" [m] "," [n] "}" }
//   atom       = value | "." | "!" atom | "^" atom | "(" choice ")"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/columns/named_cells.h"
#include "server/engine/columns/scanner.h"

namespace pathlift {

struct Expression {
  enum class Kind : uint8_t { kCell, kSequence, kChoice, kRepetition };
  static constexpr uint32_t kUnbounded = UINT32_MAX;

  Kind kind = Kind::kCell;
  // A cell that one of these values names, or if `negated`, that none does. So the dot is a negated
  // cell without values, and `a|b` is one cell with two.
  std::vector<size_t> values = {};
  bool negated = false;
  bool against = false;  // Whether that cell's arc is followed from its head to its tail.
  std::vector<Expression> parts = {};  // Of any other kind. A repetition has one.
  uint32_t least = 1;                  // How often it repeats.
  uint32_t most = 1;
};

// A cell as an expression names it: in quotes, if it needs them.
std::string SpellValue(std::string_view cell);

// Reads the rest of the scanner's text. Expression::values are places in `values`, which it fills.
// INVALID_ARGUMENT gives the position of a mistake.
absl::StatusOr<Expression> ParseExpression(Scanner& scanner, std::vector<NamedValue>& values);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_PATTERN_SYNTAX_H_
