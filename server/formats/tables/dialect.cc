#include "server/formats/tables/dialect.h"

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/header.h"

namespace pathlift::formats {
namespace {

constexpr size_t kNone = std::string_view::npos;

// Excel's "sep=;", which it may itself save quoted or padded with separators.
std::optional<Delimiter> DeclaredDelimiter(std::string_view text) {
  const bool quoted = text.starts_with('"');
  std::string_view line = text.substr(quoted ? 1 : 0, 256);
  line = line.substr(0, line.find_first_of("\r\n"));
  if (line.size() < 5 || !absl::EqualsIgnoreCase({line.data(), 4}, "sep=")) return std::nullopt;
  const char separator = line[4];
  if (!absl::ascii_ispunct(separator) && !absl::ascii_isblank(separator)) return std::nullopt;
  if (separator == '"' || line.find_first_not_of("\",; \t", 5) != kNone) return std::nullopt;
  return Delimiter{separator, Match::kSure, '\0', line.data() + line.size()};
}

bool HasHeaderOfEnds(Rows rows) {
  return std::ranges::any_of(rows.first(std::min(rows.size(), kMostTitleRows)), NamesEnds);
}

// How well a separator splits the first rows.
struct Fit {
  char separator = ',';
  bool named = false;
  bool broken = false;  // By its quotes.
  size_t rows = 0;
  size_t split_rows = 0;
  size_t even_rows = 0;  // Split, and of the commonest width.
  size_t gaps = 0;       // Rows with an empty cell among the first two.
  bool glued = true;     // Each cell that is followed by another ends with a comma or semicolon.

  bool splits() const { return 2 * split_rows > rows || (split_rows > 0 && rows == 2); }
};

Fit Try(const Source& source, char separator, Interrupt& interrupt) {
  const Sample sample(source, source.text.data(), {separator, true}, interrupt);
  Fit fit = {.separator = separator,
             .named = HasHeaderOfEnds(sample.rows()),
             .broken = !sample.status().ok(),
             .rows = sample.rows().size()};
  std::map<size_t, size_t> widths;
  for (const Row& row : sample.rows()) {
    if (row.width < 2) continue;
    ++fit.split_rows;
    fit.even_rows = std::max(fit.even_rows, ++widths[row.width]);
    fit.gaps += row.width > 2 && (row[0].empty() || row[1].empty()) ? 1 : 0;
    fit.glued = fit.glued && (row[0].ends_with(',') || row[0].ends_with(';'));
  }
  return fit;
}

// Whether the commas are those of "Doe, Jane" and "1,5", once the rows are split otherwise.
bool CommasAreText(const Source& source, char separator, Interrupt& interrupt) {
  const Sample sample(source, source.text.data(), {separator, true}, interrupt);
  for (const Row& row : sample.rows()) {
    for (const std::string_view cell : row.cells) {
      if (cell.find(',') != kNone && cell.find(", ") == kNone && !IsNumber(cell)) return false;
    }
  }
  return true;
}

// Whether white space explains the separators: "0,0 0,1", "(0, 0) (0, 1)", "a b 1,5" or
// "a b {'x': 1, 'y': 2}".
bool FitsWhiteSpace(const Source& source, char separator, Interrupt& interrupt) {
  const Sample sample(source, source.text.data(), {}, interrupt);
  bool edges = false;
  for (const Row& row : sample.rows()) {
    const auto inside = [&](std::string_view cell) {
      return cell.starts_with(separator) || cell.ends_with(separator)
                 ? -1
                 : std::ranges::count(cell, separator);
    };
    if (row.cells.size() < 2) {
      if (!edges && inside(row[0]) != 0) return false;
      continue;
    }
    edges = true;
    const bool data = row.cells.size() == 2 || row[2].starts_with('{') || IsNumber(row[2]);
    if (!data || inside(row[0]) < 0 || inside(row[0]) != inside(row[1])) return false;
  }
  return edges;
}

// Whether it stands only inside words in quotes: "Doe, J." "Roe, R."
bool IsOnlyInQuotes(const Source& source, char separator, Interrupt& interrupt) {
  if (source.text.substr(0, 1 << 16).find('"') == kNone) return false;
  const Sample sample(source, source.text.data(), {}, interrupt);
  const auto is_bare = [&](std::string_view cell) {
    return cell.find(separator) != kNone && !source.IsInQuotes(cell);
  };
  return std::ranges::all_of(sample.rows(), [&](const Row& row) {
    return row.width > 1 && std::ranges::none_of(row.cells, is_bare);
  });
}

bool HasSpace(std::string_view text) { return text.find(' ') != kNone; }

bool IsNumbers(std::string_view text) { return text.find_first_not_of("0123456789.+- ") == kNone; }

// Whether a row that was split at tabs shows a label with a space. "1 2<TAB>0.5" does not: it is
// an edge and its weight. "1 2<TAB>1 3" does.
bool ShowsSpacedLabel(const Row& row) {
  const bool from = HasSpace(row[0]);
  const bool to = HasSpace(row[1]);
  return (from && to) || (from && !IsNumbers(row[0])) || (to && !IsNumbers(row[1])) ||
         (HasSpace(row[2]) && IsNumber(row[0]) && !IsNumber(row[1]));
}

bool Contains(std::string_view text, char c, Interrupt& interrupt) {
  constexpr size_t kChunkBytes = 1 << 20;
  for (size_t at = 0; at < text.size() && !interrupt.After(kChunkBytes); at += kChunkBytes) {
    if (text.substr(at, kChunkBytes).find(c) != kNone) return true;
  }
  return false;
}

// Whether each `blank` ends a cell, so that cells can be empty: all rows have as many, and only the
// header fills all its cells. pandas writes a pivot table so.
bool EachBlankSeparates(const Source& source, char blank, Interrupt& interrupt) {
  const std::string_view head = source.text.substr(0, 1 << 16);
  const auto shows = [&](char next) { return head.find(std::string{blank, next}) != kNone; };
  if (!shows(blank) && !shows('\n') && !shows('\r')) return false;
  const Sample sample(source, source.text.data(), {blank, true}, interrupt);
  const Rows rows = sample.rows();
  if (!sample.status().ok() || rows.size() < 2) return false;
  const Row& top = rows[0];
  if (top.width < 3 || top.filled() + (top[0].empty() ? 1 : 0) != top.width || IsNumber(top[0]))
    return false;
  const bool words = std::ranges::none_of(top.cells, IsNumber);
  const auto has_gap = [&](const Row& row) { return row.filled() < top.width; };
  const auto has_inner_gap = [](const Row& row) { return row.filled() < row.cells.size(); };
  return std::ranges::all_of(rows, [&](const Row& row) { return row.width == top.width; }) &&
         std::ranges::any_of(rows.subspan(1), has_gap) &&
         (words || top[0].empty() || std::ranges::any_of(rows, has_inner_gap));
}

}  // namespace

Delimiter FindDelimiter(std::string_view text, Interrupt& interrupt) {
  if (const std::optional<Delimiter> declared = DeclaredDelimiter(text)) return *declared;
  const Source source = {.name = "", .text = text};
  const auto found = [&](char separator, Match match, char rival = '\0') {
    return Delimiter{separator, match, rival, text.data()};
  };
  const Fit tab = Try(source, '\t', interrupt);
  std::vector<Fit> fits;
  for (const char separator : {',', ';', '|'}) fits.push_back(Try(source, separator, interrupt));
  const bool tabs_split = tab.split_rows > 0 && !tab.glued;
  if (tab.named && tabs_split) return found('\t', Match::kSure);
  for (const Fit& fit : fits) {
    if (fit.named) return found(fit.separator, Match::kSure);
  }
  std::ranges::stable_sort(fits, std::greater(), &Fit::even_rows);
  const Fit& best = fits[0];
  if (tabs_split && (tab.splits() || !best.splits())) {
    const bool gaps = tab.even_rows == tab.rows && tab.gaps > 0 && tab.gaps < tab.rows;
    return found('\t', gaps ? Match::kSure : Match::kWeak);
  }
  if ((best.split_rows > 0 || best.broken) && IsOnlyInQuotes(source, best.separator, interrupt))
    return found(best.separator, Match::kNo);
  if (!best.splits()) {
    // Quotes that go wrong in the first row leave no rows to judge by.
    const bool commas = text.substr(0, text.find_first_of("\r\n")).find(',') != kNone;
    return found(best.separator,
                 best.split_rows > 0 || (best.broken && commas) ? Match::kWeak : Match::kNo);
  }
  const Match match =
      FitsWhiteSpace(source, best.separator, interrupt) ? Match::kWeak : Match::kSure;
  const Fit& second = fits[1];
  // A title may hold a comma.
  if (second.even_rows + 1 < best.even_rows || !second.splits())
    return found(best.separator, match);
  if (best.separator == ',' && CommasAreText(source, second.separator, interrupt)) {
    return found(second.separator, Match::kSure);
  }
  return found(best.separator, match, second.even_rows == best.even_rows ? second.separator : '\0');
}

Dialect EdgeListDialect(const Source& source, Interrupt& interrupt) {
  for (const char blank : {'\t', ' '}) {
    if (EachBlankSeparates(source, blank, interrupt)) return {blank, true};
  }
  constexpr Dialect kTabs = {.separator = '\t'};
  if (!Contains(source.text, '\t', interrupt)) return {};
  RowScanner scanner(source, source.text.data(), kTabs, interrupt);
  Row row;
  const char* const end = source.text.data() + source.text.size();
  // The comments at the top of a large file often hold its only spaces.
  if (!scanner.Next(row) || !Contains({row.place, end}, ' ', interrupt)) return {};
  bool tabs_separate = false;
  bool spaced_label = false;
  do {
    const bool edge = row.cells.size() > 1;
    const bool has_tab = edge || (row[0].data() == row.place && row.place[row[0].size()] == '\t');
    tabs_separate = tabs_separate || edge;
    spaced_label = spaced_label || (has_tab && ShowsSpacedLabel(row));
    if (tabs_separate && spaced_label) return kTabs;
    scanner.Release();
  } while (scanner.Next(row));
  return {};
}

}  // namespace pathlift::formats
