#include "server/engine/columns/named_cells.h"

#include <algorithm>
#include <optional>
#include <string_view>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "server/graph/columns.h"
#include "server/graph/decimal.h"
#include "server/graph/label_index.h"
#include "server/graph/nearest.h"

namespace pathlift {
namespace {

using CodeLists = std::vector<std::vector<CellCode>>;

// If the column holds numbers, gives each value that is one all the cells that equal it.
void MatchNumbers(const Column& column, std::span<const NamedValue> values, CodeLists& found,
                  Interrupt& interrupt) {
  const bool comma = column.head.decimal_comma;
  const auto key = [](const Decimal& number) {
    return std::tuple(static_cast<uint64_t>(number.mantissa),
                      static_cast<int64_t>(number.mantissa >> 64), number.exponent);
  };
  absl::flat_hash_map<decltype(key({})), std::vector<CellCode>> by_number;
  for (const NamedValue& value : values) {
    if (const auto number = PlainNumber(value.text, comma)) by_number.try_emplace(key(*number));
  }
  if (by_number.empty()) return;
  for (CellCode code = 0; code < column.texts.size(); ++code) {
    const std::optional<Decimal> number = PlainNumber(column.texts[code], comma);
    if (interrupt.After(50) || (!number && !StandsForNoNumber(column.texts[code]))) return;
    const auto wanted = number ? by_number.find(key(*number)) : by_number.end();
    if (wanted != by_number.end()) wanted->second.push_back(code);
  }
  for (size_t i = 0; i < values.size(); ++i) {
    if (const auto number = PlainNumber(values[i].text, comma)) found[i] = by_number[key(*number)];
  }
}

absl::Status UnknownValue(const Column& column, const NamedValue& value, Interrupt& interrupt) {
  const std::string_view nearest = NearestLabel(value.text, column.texts, interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  return value.place.Mistake(
      absl::StrCat("no ", column.head.of_vertices ? "vertex" : "edge", " has the ",
                   column.head.Title(), " ", QuotedCell(value.text),
                   nearest.empty() ? "" : absl::StrCat("; the nearest is ", QuotedCell(nearest)),
                   "; --allow-unknown lets it pass"));
}

}  // namespace

std::optional<Decimal> PlainNumber(std::string_view text, bool decimal_comma) {
  text = TrimCell(text);
  const bool padded = text.size() > 1 && text[0] == '0' && absl::ascii_isdigit(text[1]);
  if (padded || std::ranges::count_if(text, absl::ascii_isdigit) > Decimal::kMostDigits) {
    return std::nullopt;
  }
  return ParseDecimal(text, decimal_comma);
}

bool StandsForNoNumber(std::string_view text) {
  const std::string cell(TrimCell(text));
  return std::ranges::any_of(std::initializer_list<const char*>{"", "-", "na", "n/a", "#n/a", "nan",
                                                                "null", "none", "inf", "-inf"},
                             [&](const char* word) { return absl::EqualsIgnoreCase(cell, word); });
}

absl::StatusOr<CodeLists> FindNamedCells(const Column& column, std::span<const NamedValue> values,
                                         bool allow_unknown, Interrupt& interrupt) {
  std::vector<std::string_view> texts;
  for (const NamedValue& value : values) texts.push_back(value.text);
  CodeLists found;
  for (const CellCode code : FindVertices(column.texts, texts)) {
    found.emplace_back(code == kNoVertex ? 0 : 1, code);
  }
  MatchNumbers(column, values, found, interrupt);
  if (interrupt.After(10 * (column.texts.size() + values.size()))) return Interrupt::Error();
  for (size_t i = 0; i < values.size() && !allow_unknown; ++i) {
    if (found[i].empty()) return UnknownValue(column, values[i], interrupt);
  }
  return found;
}

std::optional<std::vector<std::string>> SpelledAsNumbers(const Column& column,
                                                         Interrupt& interrupt) {
  std::vector<std::string> texts;
  for (CellCode code = 0; code < column.texts.size(); ++code) {
    const std::string_view text = column.texts[code];
    const std::optional<Decimal> number = PlainNumber(text, column.head.decimal_comma);
    if (interrupt.After(100) || (!number && !StandsForNoNumber(text))) return std::nullopt;
    texts.push_back(number ? number->ToString() : std::string(text));
  }
  return texts;
}

}  // namespace pathlift
