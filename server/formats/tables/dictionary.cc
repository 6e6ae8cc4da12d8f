#include "server/formats/tables/dictionary.h"

#include <optional>
#include <string>

#include "server/graph/decimal.h"

namespace pathlift::formats {
namespace {

// Takes the text up to one of `ends` that is outside all quotes and brackets, and leaves that sign.
std::optional<std::string_view> TakePythonValue(std::string_view& text, std::string_view ends) {
  char quote = 0;
  int depth = 0;
  for (size_t i = 0; i < text.size() && text[i] != '\n' && text[i] != '\r'; ++i) {
    const char c = text[i];
    if (quote != 0) {
      if (c == '\\') ++i;
      if (c == quote) quote = 0;
    } else if (depth == 0 && ends.find(c) != ends.npos) {
      const std::string_view value = TrimCell(text.substr(0, i));
      text.remove_prefix(i);
      return value;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if (c == ')' || c == ']' || c == '}') {
      --depth;
    }
  }
  return std::nullopt;
}

std::string TextOfPython(std::string_view value) {
  // NumPy 2 prints 0.5 as np.float64(0.5), and pandas a time as Timestamp('2024-03-04 10:15:00').
  if ((value.starts_with("np.") || value.starts_with("Timestamp(")) && value.ends_with(')')) {
    std::string_view inside = value.substr(value.find('(') + 1);
    value = TakePythonValue(inside, ",)").value_or(value);
  }
  if (value == "None") return "";
  if (value.size() < 2 || (value[0] != '\'' && value[0] != '"')) return std::string(value);
  std::string text;
  for (size_t i = 1; i + 1 < value.size(); ++i) {
    const char next = value[i + 1];
    if (value[i] == '\\' && (next == '\\' || next == '\'' || next == '"')) ++i;
    text.push_back(value[i]);
  }
  return text;
}

}  // namespace

bool AddDictionary(std::string_view text, CellCollector& cells) {
  if (text.starts_with("{}")) return true;
  if (!text.starts_with('{')) return false;
  while (!text.starts_with('}')) {
    text.remove_prefix(1);
    const std::optional<std::string_view> key = TakePythonValue(text, ":}");
    if (!key || !text.starts_with(':')) return false;
    text.remove_prefix(1);
    const std::optional<std::string_view> value = TakePythonValue(text, ",}");
    if (!value) return false;
    cells.SetOfEdge(TextOfPython(*key), TextOfPython(*value));
  }
  return true;
}

}  // namespace pathlift::formats
