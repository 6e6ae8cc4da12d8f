#include "server/formats/tables/bare_rows.h"

#include <algorithm>
#include <string_view>

#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"

namespace pathlift::formats {
namespace {

size_t VarietyOf(const Excerpt& table, size_t column) { return table[column].labels.size(); }

// Real graphs have a few loops. A weight that is drawn from the same numbers gives more.
bool HasFewLoops(const Excerpt& table, Ends ends) {
  return table.CountLoops(ends) <= table.body().size() / kManyRows;
}

// Whether two columns hold whole numbers of one range.
bool NumberOneKind(const Excerpt& table, Ends ends) {
  const ColumnProfile& from = table[ends.from];
  const ColumnProfile& to = table[ends.to];
  const auto [low, high] = std::minmax(from.greatest, to.greatest);
  return from.whole() && to.whole() && high / 2 <= low && HasFewLoops(table, ends);
}

// The same with stronger evidence, for columns that may be weights.
bool HoldOneSet(const Excerpt& table, Ends ends, size_t fewest_rows) {
  const auto& others = table[ends.to].labels;
  const auto shared = static_cast<size_t>(std::ranges::count_if(
      table[ends.from].labels, [&](std::string_view label) { return others.contains(label); }));
  return table.body().size() >= fewest_rows && NumberOneKind(table, ends) &&
         2 * shared >= std::max(VarietyOf(table, ends.from), others.size());
}

// Whether each row leads to the next, or all lead down, or all up. The lists of paths, cycles,
// trees and stars do, and their first columns count up too.
bool IsPathOrTree(const Excerpt& table, Ends ends) {
  const auto leads_down = [&](const Row& row) {
    return ParseCount(row[ends.to]) < ParseCount(row[ends.from]);
  };
  const auto leads_up = [&](const Row& row) {
    return ParseCount(row[ends.to]) > ParseCount(row[ends.from]);
  };
  return table.IsChain(ends) || std::ranges::all_of(table.body(), leads_down) ||
         std::ranges::all_of(table.body(), leads_up);
}

// Whether the first column goes well past all labels of the next two, as most graphs have more
// edges than vertices.
bool OutrunsLabels(const Excerpt& table, FirstThree columns) {
  const uint64_t greatest = std::max(table[columns.second].greatest, table[columns.third].greatest);
  return greatest < table.body().size() && 5 * (greatest + 1) <= 4 * table.body().size();
}

bool AreNumberedEdges(const Excerpt& table, FirstThree columns) {
  const Ends next = {columns.second, columns.third};
  return table[columns.first].whole() && table[columns.first].filled > 1 &&
         table[next.from].whole() && table[next.to].whole() && table.Share(next.from, next.to);
}

bool SharesWithNextTwo(const Excerpt& table, FirstThree columns) {
  return table.Share(columns.first, columns.second) || table.Share(columns.first, columns.third);
}

bool AreLetters(const ColumnProfile& column) {
  return std::ranges::all_of(column.labels, [](std::string_view label) {
    return label.size() == 1 || IsCalled(label, "edge") || IsCalled(label, "arc");
  });
}

// Whether a few words keep coming before two columns that share labels.
bool StartsWithFewWords(const Excerpt& table, FirstThree columns) {
  const ColumnProfile& words = table[columns.first];
  return words.text() && (table[columns.second].numeric || AreLetters(words)) &&
         !table[columns.third].measures() && table.Share(columns.second, columns.third) &&
         2 * words.labels.size() <= words.filled;
}

}  // namespace

bool MayNumberRows(const Excerpt& table, FirstThree columns) {
  const ColumnProfile& ids = table[columns.first];
  const Ends first = {columns.first, columns.second};
  const Ends next = {columns.second, columns.third};
  if (!ids.whole() || !table[next.from].whole() || !table[next.to].whole()) return false;
  const bool shares = SharesWithNextTwo(table, columns);
  // In a large graph, the first rows need not have any label twice.
  if (ids.steps && !shares && ids.filled >= kManyRows && NumberOneKind(table, next)) return true;
  if (!AreNumberedEdges(table, columns)) return false;
  if (2 * table.CountLoops(next) > ids.filled) return false;
  if (!shares) return ids.steps || HoldOneSet(table, next, kEnoughRows);
  if (!ids.counts || ids.filled < kEnoughRows || IsPathOrTree(table, first)) return false;
  if (!HasFewLoops(table, next)) return false;
  return table.CountLoops(first) > 0 || OutrunsLabels(table, columns) ||
         HoldOneSet(table, next, 2 * kEnoughRows);
}

bool SurelyNumbersRows(const Excerpt& table, FirstThree columns) {
  const Rows rows = table.body();
  const Ends next = {columns.second, columns.third};
  if (rows.size() < kEnoughRows || rows[0][columns.first] != "0" || !table[columns.first].counts ||
      !AreNumberedEdges(table, columns)) {
    return false;
  }
  const bool simple = table.CountLoops(next) == 0 && table.CountPairs(next) == rows.size();
  if (!simple || !NumberOneKind(table, next)) return false;
  if (!SharesWithNextTwo(table, columns)) return true;
  return OutrunsLabels(table, columns) && !IsPathOrTree(table, {columns.first, columns.second});
}

bool StartsWithKindsOfLine(const Excerpt& table, FirstThree columns) {
  const size_t kinds = VarietyOf(table, columns.first);
  return StartsWithFewWords(table, columns) && AreLetters(table[columns.first]) && kinds > 1 &&
         kinds <= 3;
}

bool StartsWithData(const Excerpt& table, FirstThree columns) {
  const ColumnProfile& first = table[columns.first];
  const Ends next = {columns.second, columns.third};
  if (first.measures()) return true;
  if (StartsWithFewWords(table, columns) &&
      (first.labels.size() == 1 || HoldOneSet(table, next, kEnoughRows))) {
    return true;
  }
  // The leaves of a star are each in one row.
  if (table[columns.second].distinct()) return false;
  return !table.Share(columns.first, columns.third) && HoldOneSet(table, next, kManyRows);
}

bool HasDataInTheMiddle(const Excerpt& table, FirstThree columns) {
  const ColumnProfile& middle = table[columns.second];
  const ColumnProfile& third = table[columns.third];
  const Ends outer = {columns.first, columns.third};
  if (third.measures()) return false;
  const bool share = table.Share(outer.from, outer.to);
  if (middle.measures()) return share || third.text();
  const size_t kinds = middle.labels.size();
  const bool few = 2 * kinds <= std::min(VarietyOf(table, outer.from), third.labels.size());
  // Relations that are numbers look just like the second side of a graph with weights.
  if (middle.whole()) {
    const auto [low, high] = std::minmax(table[outer.from].greatest, third.greatest);
    return few && kinds > 1 && high - low <= high / 10 && HoldOneSet(table, outer, kManyRows);
  }
  if (third.text()) return third.labels.size() >= std::max<size_t>(kinds, 2);
  if (share && few && kinds == 1) return true;
  return (share || few) && kinds <= third.labels.size() && NumberOneKind(table, outer);
}

}  // namespace pathlift::formats
