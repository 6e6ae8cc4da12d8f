#include "server/formats/tables/layout.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <unordered_set>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/ends.h"
#include "server/formats/tables/header.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// R gives the column of row numbers no name, not even an empty one. Between spaces, the empty name
// that pandas gives it does not show. But a header may also just lack the name of the weights.
bool LacksFirstName(const Excerpt& table) {
  const Row& header = table.header();
  const Rows body = table.body();
  if (!table.has_header() || body.empty() || table.width() != header.width + 1) return false;
  if (!table.dialect().delimited && IsIndented(table.source(), header, body[0])) return true;
  const ColumnProfile& first = table[0];
  const auto is_wider = [&](const Row& row) { return row.width > header.width; };
  if (!first.numeric || !first.distinct() || !std::ranges::all_of(body, is_wider)) return false;
  if (table.source().IsInQuotes(header[0]) && table.source().IsInQuotes(body[0][0]) &&
      table.source().grid == nullptr)
    return true;
  if (table[header.width].filled == 0) return false;  // Rows end with a separator.
  if (table[header.width].fractions && header.width == 2) return false;
  if (table[1].text() && table[2].text()) return true;
  const bool path = std::ranges::equal(
      body.subspan(1), body.first(body.size() - 1), {}, [](const Row& row) { return row[0]; },
      [](const Row& row) { return row[1]; });
  return first.counts && body[0][0] == "1" && !path && body.size() > 2;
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

// User 1 is not movie 1.
absl::Status CheckSides(const Excerpt& table, Ends ends, Sink& sink) {
  const Row& header = table.header();
  if (sink.options().two_sided || !table[ends.from].whole() || !table[ends.to].whole())
    return absl::OkStatus();
  Kinds kinds = CompareKinds(header[ends.from], header[ends.to]);
  for (const NamedEnds& named : AllNamedEnds(header)) {
    if (!named.ends.Has(ends.from) || !named.ends.Has(ends.to)) continue;
    // Neo4j's ":START_ID(Person)" and ":END_ID(Movie)".
    const auto group = [&](size_t i) { return header[i].substr(header[i].rfind('(') + 1); };
    const bool groups = header[ends.from].ends_with(')') && group(ends.from) != group(ends.to);
    kinds = groups ? Kinds::kDiffer : Kinds::kUnknown;
  }
  if (kinds == Kinds::kUnknown || !SidesOverlap(table, ends, sink.interrupt()))
    return absl::OkStatus();
  if (kinds == Kinds::kDiffer && sink.options().columns.empty()) {
    return table.Refuse(absl::StrCat(table.Describe(ends),
                                     " seem to number two kinds of thing; keep them apart with "
                                     "--two-sided, or give ",
                                     ColumnsOption(ends), " if one number is one vertex"));
  }
  sink.Note(absl::StrCat("took a number in both of ", table.Describe(ends),
                         " for one vertex (--two-sided keeps them apart)"));
  return absl::OkStatus();
}

bool HoldsDirections(const ColumnProfile& column) {
  return std::ranges::all_of(column.labels, [](std::string_view cell) {
    return IsCalled(cell, "directed") || IsCalled(cell, "undirected");
  });
}

}  // namespace

absl::StatusOr<Layout> FindLayout(Excerpt& table, Sink& sink) {
  const bool shifted = LacksFirstName(table);
  if (shifted) table.ShiftHeader();
  const Row& header = table.header();
  PATHLIFT_LET(const FoundEnds found, FindEnds(table, sink));
  Layout layout;
  const Ends ends = layout.ends = found.ends;
  layout.guessed = !found.named;
  if (!table.has_header()) return layout;

  PATHLIFT_TRY(CheckSides(table, ends, sink));
  if (shifted && !ends.Has(0)) {
    sink.Note("took the first column for row numbers, since the header is one name short");
  } else if (table.width() == header.width + 1 && table[0].whole() && table[0].distinct() &&
             table[header.width].whole() && ends.Has(0)) {
    sink.Note(absl::StrCat("took the first column for an end, though it may number the rows (",
                           ColumnsOption({ends.from + 1, ends.to + 1}), " takes others)"));
  }
  for (size_t i = 0; i < header.cells.size(); ++i) {
    if (ends.Has(i)) continue;
    if (i == 0 && IsIndexName(header[0])) layout.index_column = 0;
    if (IsCalled(header[i], "type") && HoldsDirections(table[i])) layout.direction_column = i;
  }
  layout.header.assign(header.cells.begin(), header.cells.end());
  layout.header.resize(header.width);
  return layout;
}

}  // namespace pathlift::formats
