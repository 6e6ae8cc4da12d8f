#include "server/engine/columns/pattern_syntax.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"

namespace pathlift {
namespace {

bool IsLetterOfValue(char c) {
  return absl::ascii_isalnum(c) || c == '_' || c == '-' || (c & 0x80) != 0;
}

// The size of the value without quotes that the text starts with, such as 1.5, part-of or rdf:type.
size_t SizeOfBareValue(std::string_view text) {
  const auto is_letter = [&](size_t i) { return i < text.size() && IsLetterOfValue(text[i]); };
  const auto joins_letters = [&](size_t i) {
    return i > 0 && is_letter(i + 1) && std::string_view(".:/@").find(text[i]) != text.npos;
  };
  size_t size = 0;
  while (is_letter(size) || joins_letters(size)) ++size;
  return size;
}

bool IsListOfValues(const Expression& expression) {
  return expression.kind == Expression::Kind::kCell && !expression.negated;
}

Expression Joined(Expression::Kind kind, std::vector<Expression> parts) {
  if (parts.size() == 1) return std::move(parts.front());
  return {.kind = kind, .parts = std::move(parts)};
}

// NOLINTBEGIN(misc-no-recursion): at most kDeepest levels.

// The expression for the same walks, taken from their other end: ^(a b) is ^b ^a.
void TurnRound(Expression& expression) {
  expression.against = expression.kind == Expression::Kind::kCell && !expression.against;
  std::ranges::reverse(expression.parts);
  std::ranges::for_each(expression.parts, TurnRound);
}

class ExpressionParser {
 public:
  ExpressionParser(Scanner& scanner, std::vector<NamedValue>& values)
      : scanner_(scanner), values_(values) {}

  absl::StatusOr<Expression> Choice(int depth) {
    std::vector<Expression> parts;
    std::array<std::optional<size_t>, 2> lists;  // By direction: the part that takes plain values.
    do {
      PATHLIFT_LET(auto part, Sequence(depth));
      std::optional<size_t>& list = lists[part.against ? 1 : 0];
      if (IsListOfValues(part) && list) {
        std::vector<size_t>& values = parts[*list].values;
        values.insert(values.end(), part.values.begin(), part.values.end());
        continue;
      }
      if (IsListOfValues(part)) list = parts.size();
      parts.push_back(std::move(part));
    } while (scanner_.Take("|"));
    return Joined(Expression::Kind::kChoice, std::move(parts));
  }

 private:
  static constexpr int kDeepest = 64;
  static constexpr int kMostSignsOfRepetition = 4;

  absl::StatusOr<Expression> Sequence(int depth) {
    std::vector<Expression> parts;
    do {
      PATHLIFT_LET(auto part, Repetition(depth));
      parts.push_back(std::move(part));
    } while (!scanner_.AtEnd() && !scanner_.AtOneOf("|)"));
    return Joined(Expression::Kind::kSequence, std::move(parts));
  }

  absl::StatusOr<Expression> Repetition(int depth) {
    PATHLIFT_LET(auto expression, Atom(depth));
    for (int signs = 1; scanner_.AtOneOf("*+?{"); ++signs) {
      if (signs > kMostSignsOfRepetition) return scanner_.Mistake("too many signs of repetition");
      Expression repeated = {.kind = Expression::Kind::kRepetition};
      PATHLIFT_TRY(ReadCounts(repeated.least, repeated.most));
      if (repeated.least > repeated.most || repeated.most == 0) {
        return scanner_.Mistake("in {m,n}, n must be at least m, and at least 1");
      }
      repeated.parts.push_back(std::move(expression));
      expression = std::move(repeated);
    }
    return expression;
  }

  absl::Status ReadCounts(uint32_t& least, uint32_t& most) {
    least = scanner_.At('+') ? 1 : 0;
    most = scanner_.At('?') ? 1 : Expression::kUnbounded;
    if (scanner_.Take("*") || scanner_.Take("+") || scanner_.Take("?")) return absl::OkStatus();
    scanner_.Take("{");
    const std::optional<uint32_t> first = scanner_.Count();
    const std::optional<uint32_t> second = scanner_.Take(",") ? scanner_.Count() : first;
    if ((!first && !second) || !scanner_.Take("}")) {
      return scanner_.Mistake("a repetition is written as in x{2}, x{1,3} or x{2,}");
    }
    least = first.value_or(0);
    most = second.value_or(Expression::kUnbounded);
    return absl::OkStatus();
  }

  absl::StatusOr<Expression> Atom(int depth) {
    if (depth > kDeepest) {
      return scanner_.Mistake(
          absl::StrCat("the pattern is too large: it may have ", kDeepest, " levels of brackets"));
    }
    const Scanner place = scanner_.Here();
    if (scanner_.Take("(")) {
      PATHLIFT_LET(auto inner, Choice(depth + 1));
      if (!scanner_.Take(")")) return scanner_.Mistake("a ) is missing");
      return inner;
    }
    if (scanner_.Take("^")) {
      PATHLIFT_LET(auto turned, Atom(depth + 1));
      TurnRound(turned);
      return turned;
    }
    if (scanner_.Take("!")) {
      PATHLIFT_LET(auto cell, Atom(depth + 1));
      if (!IsListOfValues(cell)) return place.Mistake("! takes values, as in !a or !(a|b)");
      cell.negated = true;
      return cell;
    }
    if (scanner_.Take(".")) {
      if (!scanner_.rest().empty() && absl::ascii_isdigit(scanner_.rest().front())) {
        return place.Mistake("write a number as 0.5, or put a space after a dot for any cell");
      }
      return Expression{.negated = true};
    }
    PATHLIFT_LET(auto text, Value());
    values_.push_back({std::move(text), place});
    return Expression{.values = {values_.size() - 1}};
  }

  absl::StatusOr<std::string> Value() {
    if (scanner_.AtQuote()) return scanner_.Word("");
    const std::string_view bare = scanner_.rest().substr(0, SizeOfBareValue(scanner_.rest()));
    if (!bare.empty() && scanner_.Take(bare)) return std::string(bare);
    if (scanner_.AtEnd() || scanner_.AtOneOf("|)*+?{")) {
      return scanner_.Mistake("a value, a dot or a ( must come here");
    }
    return scanner_.Mistake(absl::StrCat(
        "the sign ", std::string(1, scanner_.rest().front()),
        " has no meaning in a pattern: write (a|b) for either of two cells, !a for any "
        "other cell, and a cell with such a sign in quotes"));
  }

  Scanner& scanner_;
  std::vector<NamedValue>& values_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

std::string SpellValue(std::string_view cell) {
  if (!cell.empty() && SizeOfBareValue(cell) == cell.size()) return std::string(cell);
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

absl::StatusOr<Expression> ParseExpression(Scanner& scanner, std::vector<NamedValue>& values) {
  absl::StatusOr<Expression> whole = ExpressionParser(scanner, values).Choice(0);
  if (whole.ok() && !scanner.AtEnd()) return scanner.Mistake("this ) closes nothing");
  return whole;
}

}  // namespace pathlift
