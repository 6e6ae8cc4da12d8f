#include "pathlift/client/totals.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"

namespace pathlift::client {
namespace {

// As the server trims a cell, which includes the no-break space.
std::string Trimmed(std::string_view text) {
  for (size_t size = 0; std::exchange(size, text.size()) != text.size();) {
    for (const std::string_view space : {" ", "\t", "\r", "\n", "\u00A0"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return std::string(text);
}

// All up to the sign of any bound; or a word in double or single quotes, in which two are one.
std::string ColumnOfTotal(const std::string& option) {
  const std::string text(absl::StripLeadingAsciiWhitespace(option));
  if (!text.starts_with('"') && !text.starts_with('\'')) {
    return Trimmed(text.substr(0, text.find_first_of("=!<>")));
  }
  const char quote = text.front();
  std::string column;
  for (size_t at = 1; at < text.size(); column += text[at++]) {
    if (text[at] == quote && text[++at] != quote) break;
  }
  return column;
}

}  // namespace

TotalReader::TotalReader(const Rules& rules) : has_weight_(rules.gives_weight()) {
  for (const std::string& option : rules.total) {
    std::string column = ColumnOfTotal(option);
    if (std::ranges::count(columns_, column) == 0) columns_.push_back(std::move(column));
  }
}

Totals TotalReader::Read(std::string_view total) const {
  Totals totals;
  if (has_weight_) totals.weight = TakeNumber(total);
  for (const std::string& column : columns_) totals.sums[column] = TakeNumber(total);
  return totals;
}

std::string_view TotalReader::TakeNumber(std::string_view& total) {
  const std::string_view number = total.substr(0, total.find(','));
  total.remove_prefix(std::min(total.size(), number.size() + 1));
  return number;
}

}  // namespace pathlift::client
