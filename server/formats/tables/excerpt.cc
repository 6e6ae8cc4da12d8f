#include "server/formats/tables/excerpt.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr size_t kShownRows = 3;
constexpr size_t kShownCells = 8;

ColumnProfile ProfileOf(Rows rows, size_t column) {
  ColumnProfile profile;
  size_t numbers = 0;
  size_t marks = 0;
  size_t dates = 0;
  const std::optional<uint64_t> start = rows.empty() ? std::nullopt : ParseCount(rows[0][column]);
  profile.steps = start.has_value();
  for (const Row& row : rows) {
    const std::string_view cell = row[column];
    if (cell.empty()) continue;
    const std::optional<uint64_t> number = ParseCount(cell);
    profile.steps = profile.steps && number == start.value_or(0) + profile.filled;
    profile.greatest = std::max(profile.greatest, number.value_or(0));
    ++profile.filled;
    if (IsMissingMark(cell)) {
      ++marks;
      continue;
    }
    profile.labels.insert(cell);
    numbers += IsNumber(cell) ? 1 : 0;
    dates += IsDate(cell) ? 1 : 0;
    profile.fractions = profile.fractions || IsFraction(cell);
  }
  profile.counts = profile.steps && start.value_or(0) <= 1;
  // A column of dates may also say "present".
  profile.dates = dates > 0 && 2 * dates >= profile.filled - marks;
  profile.numeric =
      !profile.dates && numbers + marks == profile.filled && (numbers > 0 || marks == 0);
  profile.fractions = profile.fractions && profile.numeric;
  return profile;
}

}  // namespace

Excerpt::Excerpt(const Source& source, Dialect dialect, Rows rows, bool has_header)
    : source_(source), dialect_(dialect), rows_(rows), body_(rows.subspan(has_header ? 1 : 0)) {
  if (has_header) header_ = rows[0];
  for (const Row& row : body_) width_ = std::max(width_, row.width);
}

void Excerpt::ShiftHeader() {
  header_.cells.insert(header_.cells.begin(), "");
  ++header_.width;
}

void Excerpt::DropMark() {
  header_.cells.erase(header_.cells.begin());
  --header_.width;
}

const ColumnProfile& Excerpt::operator[](size_t column) const {
  const auto [entry, is_new] = profiles_.try_emplace(column);
  if (is_new) entry->second = ProfileOf(body_, column);
  return entry->second;
}

bool Excerpt::Share(size_t a, size_t b) const {
  const ColumnProfile& other = (*this)[b];
  return std::ranges::any_of((*this)[a].labels,
                             [&](std::string_view label) { return other.labels.contains(label); });
}

bool Excerpt::HasLabel(Ends ends, std::string_view label) const {
  return (*this)[ends.from].labels.contains(label) || (*this)[ends.to].labels.contains(label);
}

size_t Excerpt::CountLoops(Ends ends) const {
  return std::ranges::count_if(body_,
                               [&](const Row& row) { return row[ends.from] == row[ends.to]; });
}

bool Excerpt::IsChain(Ends ends) const {
  const auto breaks = [&](const Row& row, const Row& next) {
    return row[ends.to] != next[ends.from];
  };
  return std::ranges::adjacent_find(body_, breaks) == body_.end();
}

bool Excerpt::IsRagged() const {
  return std::ranges::any_of(body_, [&](const Row& row) { return row.width != width_; });
}

size_t Excerpt::CountPairs(Ends ends) const {
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  for (const Row& row : body_) pairs.emplace(row[ends.from], row[ends.to]);
  return pairs.size();
}

std::string Excerpt::Describe(size_t column) const {
  return header_[column].empty() ? absl::StrCat(column + 1) : Quoted(header_[column]);
}

std::string Excerpt::Describe(Ends ends) const {
  return absl::StrCat("the columns ", Describe(ends.from), " and ", Describe(ends.to));
}

absl::Status Excerpt::Refuse(const std::string& cause) const {
  return RefuseRows(source_, rows_, cause);
}

std::string ColumnsOption(Ends ends) {
  return absl::StrCat("--columns ", ends.from + 1, ",", ends.to + 1);
}

absl::Status RefuseRows(const Source& source, Rows rows, const std::string& cause) {
  std::string message = cause + "; the rows are split as";
  for (const Row& row : rows.first(std::min(rows.size(), kShownRows))) {
    for (size_t i = 0; i < std::min(row.width, kShownCells); ++i) {
      absl::StrAppend(&message, i == 0 ? " [" : " ", Quoted(row[i]));
    }
    message += row.width > kShownCells ? " ...]" : "]";
  }
  return source.ErrorAt(rows[0].place, message);
}

}  // namespace pathlift::formats
