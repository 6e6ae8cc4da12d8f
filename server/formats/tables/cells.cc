#include "server/formats/tables/cells.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "absl/strings/ascii.h"

namespace pathlift::formats {
namespace {

std::string WithoutDigits(std::string_view cell) {
  std::string rest(cell);
  std::erase_if(rest, absl::ascii_isdigit);
  return rest;
}

// The start of a cell in lower case, with 9 for each digit and M for a month's name.
std::string DatePattern(std::string_view cell) {
  constexpr std::array<std::string_view, 12> kMonths = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                                        "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
  std::string pattern;
  for (size_t i = 0; i < cell.size() && pattern.size() < 12; ++i) {
    if (absl::ascii_isupper(cell[i]) && std::ranges::count(kMonths, cell.substr(i, 3)) > 0) {
      while (i + 1 < cell.size() && absl::ascii_isalpha(cell[i + 1])) ++i;
      pattern += 'M';
    } else {
      pattern += absl::ascii_isdigit(cell[i]) ? '9' : absl::ascii_tolower(cell[i]);
    }
  }
  return pattern;
}

}  // namespace

bool IsCalled(std::string_view cell, std::string_view name) {
  return std::ranges::equal(cell, name, {}, absl::ascii_tolower, absl::ascii_tolower);
}

bool IsNumber(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  if (cell.ends_with('%')) cell.remove_suffix(1);
  size_t size = 0;
  bool digits = false;
  for (const char c : cell) {
    if (!absl::ascii_isdigit(c) && c != '.' && c != ',') break;
    digits = digits || absl::ascii_isdigit(c);
    ++size;
  }
  cell.remove_prefix(size);
  if (!digits || cell.empty()) return digits;
  return cell.size() > 1 && (cell[0] == 'e' || cell[0] == 'E') &&
         cell.find_first_not_of("0123456789+-", 1) == std::string_view::npos;
}

bool IsDigits(std::string_view cell) {
  return !cell.empty() && std::ranges::all_of(cell, absl::ascii_isdigit);
}

bool IsFraction(std::string_view cell) {
  if (IsDigits(cell) || !IsNumber(cell)) return false;
  std::string text(cell);
  std::ranges::replace(text, ',', '.');
  double value = 0;
  const char* const end = text.data() + text.size();
  return std::from_chars(text.data(), end, value).ptr == end && value != std::floor(value);
}

bool IsDate(std::string_view cell) {
  constexpr std::array<std::string_view, 25> kStarts = {
      "9999-99-99", "9999/9",   "9999.99.99", "9/9/99",    "9/99/99",    "99/9/99",    "99/99/99",
      "99/9999",    "9.9.9999", "9.99.9999",  "99.9.9999", "99.99.9999", "99-99-9999", "9 M 99",
      "99 M 99",    "9-M-99",   "99-M-99",    "M 9, 99",   "M 99, 99",   "M 9999",     "M-99",
      "9:99:99",    "9:99 ",    "99:99 ",     "99:99:99."};
  if (cell.size() < 4 || IsDigits(cell)) return false;
  const std::string pattern = DatePattern(cell);
  return pattern == "9:99" || pattern == "99:99" || pattern == "99:99:99" || pattern == "9999-99" ||
         std::ranges::any_of(kStarts, [&](auto start) { return pattern.starts_with(start); });
}

bool IsMissingMark(std::string_view cell) {
  constexpr std::array<std::string_view, 13> kMarks = {
      "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "Null", "null", "None", "\\N", "-"};
  return cell.size() <= 4 && !IsDigits(cell) && std::ranges::count(kMarks, cell) > 0;
}

bool IsArrow(std::string_view cell) {
  return cell == "->" || cell == "--" || cell == "-" || cell == "-->" || cell == "=>" ||
         cell == "<->" || cell == "→" || cell == "↔" || IsBackArrow(cell);
}

bool IsBackArrow(std::string_view cell) { return cell == "<-" || cell == "<--" || cell == "←"; }

bool IsDirectionWord(std::string_view cell) {
  return IsCalled(cell, "directed") || IsCalled(cell, "undirected") || IsCalled(cell, "mutual");
}

std::optional<Direction> DirectionOfCell(std::string_view cell) {
  if (cell.empty() || IsMissingMark(cell)) return Direction::kUnstated;
  if (cell == "--" || cell == "<->" || cell == "↔") return Direction::kUndirected;
  if (IsArrow(cell) || IsCalled(cell, "directed")) return Direction::kArc;
  if (IsDirectionWord(cell)) return Direction::kUndirected;
  // As PostgreSQL writes a flag, and people do.
  if (IsCalled(cell, "t") || IsCalled(cell, "y")) return Direction::kArc;
  if (IsCalled(cell, "f") || IsCalled(cell, "n")) return Direction::kUndirected;
  return DirectionOfFlag(cell);
}

bool SameKind(std::string_view a, std::string_view b) {
  if (IsNumber(a) || IsNumber(b)) return IsNumber(a) && IsNumber(b);
  if (a.size() == 1 && b.size() == 1) return true;
  const std::string stem = WithoutDigits(a);
  return stem.size() < a.size() && stem.size() < b.size() && stem == WithoutDigits(b);
}

unsigned FormOf(std::string_view label) {
  unsigned form = 0;
  for (size_t i = 0; i < label.size(); ++i) {
    const char c = label[i];
    if (absl::ascii_isupper(c)) form |= i == 0 ? kCapital : kInnerCapital;
    if (absl::ascii_islower(c)) form |= kLowerCase;
    if (absl::ascii_isdigit(c)) form |= kDigit;
    if (absl::ascii_ispunct(c) || c == ' ') form |= kSign;
  }
  return form;
}

std::vector<std::string_view> SplitAtAny(std::string_view text, std::string_view signs) {
  std::vector<std::string_view> parts;
  for (size_t at = text.find_first_not_of(signs); at != text.npos;
       at = text.find_first_not_of(signs, at)) {
    parts.push_back(text.substr(at, text.find_first_of(signs, at) - at));
    at += parts.back().size();
  }
  return parts;
}

}  // namespace pathlift::formats
