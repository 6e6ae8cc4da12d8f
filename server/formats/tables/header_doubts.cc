#include "server/formats/tables/header_doubts.h"

#include <algorithm>
#include <array>
#include <string>
#include <unordered_set>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/header.h"

namespace pathlift::formats {
namespace {

// As a line of counts does, which --header skips.
bool NamesNothing(const Row& header) {
  return std::ranges::all_of(header.cells, IsNumber) && !NumbersColumns(header);
}

//   from to          The header lacks a name for the first column, or for the last.
//   17   1  2
//   12   2  3
absl::Status CheckShortHeader(const Excerpt& table, Ends ends) {
  const size_t names = table.header().width;
  if (table.width() != names + 1 || !ends.Has(0) || !table[0].whole() || !table[0].distinct() ||
      !table.Share(ends.from + 1, ends.to + 1)) {
    return absl::OkStatus();
  }
  return table.Refuse(absl::StrCat(
      "the header is one name short, so the first column may number the rows; say which hold the "
      "ends with ",
      ColumnsOption(ends), " or ", ColumnsOption({ends.from + 1, ends.to + 1})));
}

//   from node to node     Some names hold a space, or some stand above no column.
//   1 2
absl::Status CheckLongHeader(const Excerpt& table, Ends ends, const ReadOptions& options) {
  const size_t names = table.header().cells.size();
  if (table.body().empty() || names <= table.width()) return absl::OkStatus();
  const bool spaces = !table.dialect().delimited && table.dialect().separator == ' ';
  const bool data_matters = spaces && table.width() > 2 && options.keep != Keep();
  if (ends.Has(0) && ends.Has(1) && !data_matters) return absl::OkStatus();
  return table.Refuse(absl::StrCat("the header has ", names, " names, but no row more than ",
                                   table.width(),
                                   " cells; mend it, or give --header and all columns by their "
                                   "numbers, as in --columns 1,2"));
}

// Whether a number comes in both columns, anywhere in the file.
bool SidesOverlap(const Excerpt& table, Ends ends, Interrupt& interrupt) {
  RowScanner scanner(table.source(), table.body()[0].place, table.dialect(), interrupt);
  std::array<std::unordered_set<std::string>, 2> sides;
  for (Row row; scanner.Next(row); scanner.Release()) {
    const std::string from(row[ends.from]);
    const std::string to(row[ends.to]);
    if (!IsDigits(from) || !IsDigits(to)) continue;
    sides[0].insert(from);
    sides[1].insert(to);
    if (sides[1].contains(from) || sides[0].contains(to)) return true;
  }
  return false;
}

bool NamesTwoKinds(const Row& header, Ends ends) {
  const auto is_these = [&](const NamedEnds& named) {
    return named.ends.Has(ends.from) && named.ends.Has(ends.to);
  };
  if (std::ranges::none_of(AllNamedEnds(header), is_these))
    return MayBeTwoKinds(header[ends.from], header[ends.to]);
  // Neo4j's ":START_ID(Person)" and ":END_ID(Movie)".
  const auto group = [&](size_t i) { return header[i].substr(header[i].rfind('(') + 1); };
  return header[ends.from].ends_with(')') && group(ends.from) != group(ends.to);
}

//   user  movie      User 1 is not movie 1.
//   1     2
//   2     1
absl::Status CheckSides(const Excerpt& table, Ends ends, Interrupt& interrupt) {
  if (!table[ends.from].whole() || !table[ends.to].whole() ||
      !NamesTwoKinds(table.header(), ends) || !SidesOverlap(table, ends, interrupt)) {
    return absl::OkStatus();
  }
  return table.Refuse(absl::StrCat(table.Describe(ends),
                                   " seem to number two kinds of thing; keep them apart with "
                                   "--two-sided, or give ",
                                   ColumnsOption(ends), " if one number is one vertex"));
}

//   source  target  cost  reverse_cost      pgRouting's row is up to two arcs. A negative cost
//   1       2       -1    4                 means that there is none in that direction.
absl::Status CheckWayBack(const Excerpt& table, Ends ends) {
  const std::optional<size_t> column = FindReverseColumn(table.header());
  if (!column.has_value() || table[*column].filled == 0) return absl::OkStatus();
  return table.Refuse(absl::StrCat("the column ", table.Describe(*column),
                                   " seems to describe a second arc, the way back; give each arc "
                                   "its own row, or give ",
                                   ColumnsOption(ends), " if each row is just one edge"));
}

}  // namespace

bool LacksFirstName(const Excerpt& table) {
  const Row& header = table.header();
  const Rows body = table.body();
  const Source& source = table.source();
  if (!table.has_header() || body.empty() || table.width() != header.width + 1) return false;
  if (NamesNothing(header)) return false;
  if (!table.dialect().delimited && IsIndented(source, header, body[0])) return true;
  const ColumnProfile& first = table[0];
  const auto is_wider = [&](const Row& row) { return row.width > header.width; };
  if (!first.numeric || !first.distinct() || !std::ranges::all_of(body, is_wider)) return false;
  if (*header.place == '"' && *body[0].place == '"') return true;
  if (table[header.width].filled == 0) return false;  // Rows end with a separator.
  // The header may also just lack the name of the weights.
  if (table[header.width].fractions && header.width == 2) return false;
  if (table[1].text() && table[2].text()) return true;
  return first.counts && body[0][0] == "1" && !table.IsChain({}) && body.size() > 2;
}

absl::Status CheckHeader(const Excerpt& table, Ends ends, const ReadOptions& options,
                         Interrupt& interrupt) {
  if (NamesNothing(table.header())) return absl::OkStatus();
  const bool asked = !options.columns.empty();
  if (!asked || !std::ranges::all_of(options.columns, IsDigits)) {
    PATHLIFT_TRY(CheckShortHeader(table, ends));
    PATHLIFT_TRY(CheckLongHeader(table, ends, options));
  }
  if (asked) return absl::OkStatus();
  PATHLIFT_TRY(CheckWayBack(table, ends));
  return options.two_sided ? absl::OkStatus() : CheckSides(table, ends, interrupt);
}

}  // namespace pathlift::formats
