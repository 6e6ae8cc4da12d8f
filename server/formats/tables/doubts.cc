#include "server/formats/tables/doubts.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/header.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// PyTorch Geometric's edge_index has the sources in one row and the targets in the next.
absl::Status CheckEdgesInColumns(const Excerpt& table) {
  const Rows rows = table.body();
  if (table.has_header() && !NumbersColumns(table.header())) return absl::OkStatus();
  const size_t width = table.width() - (table.has_header() && table.header()[0].empty() ? 1 : 0);
  if (rows.size() < 2 || rows.size() > 3 || rows[0].cells.size() != rows[1].cells.size() ||
      width <= rows.size()) {
    return absl::OkStatus();
  }
  const bool titled = NamesEnds({.cells = {rows[0][0], rows[1][0]}});
  const auto is_like_first = [&](std::string_view cell) {
    return IsNumber(cell) == IsNumber(rows[0][1]) && !IsFraction(cell) && !OpensDictionary(cell);
  };
  for (const Row& row : rows.first(2)) {
    if (!std::all_of(row.cells.begin() + 1, row.cells.end(), is_like_first))
      return absl::OkStatus();
  }
  if (titled || width > rows.size() + (table.has_header() ? 1 : 2)) {
    return table.Refuse(
        "the edges may be in the columns or in the rows; say which with "
        "--input-format edge-index or --columns 1,2");
  }
  return absl::OkStatus();
}

// Lines such as "DIMENSION : 3" or "Nodes 4" and "END", among rows of numbers.
const Row* FindStrangeLine(Rows rows) {
  const auto is_numbers = [](const Row& row) {
    return row.cells.size() > 1 && std::ranges::all_of(row.cells, IsNumber);
  };
  const auto is_keyword = [](std::string_view cell) {
    return IsCalled(cell, "eof") || IsCalled(cell, "end") || IsCalled(cell, "edges") ||
           IsCalled(cell, "nodes") || IsCalled(cell, "vertices") || IsCalled(cell, "arcs");
  };
  if (std::ranges::count_if(rows, is_numbers) < 2) return nullptr;
  const Row* strange = nullptr;
  for (const Row& row : rows) {
    const size_t words = row.cells.size() - std::ranges::count_if(row.cells, IsNumber);
    if (words == 0 || (IsNumber(row[0]) && IsNumber(row[1]))) continue;
    const bool setting = row[0].ends_with(':') || row[0].starts_with('*') || row[1] == ":" ||
                         row[1] == "=" || row[0].find('=') != std::string_view::npos;
    const bool keyword = is_keyword(row[0]) && (row.cells.size() == 1 || !IsCalled(row[0], "end"));
    // A word that is joined to a number, or to another word, shows that labels may be words.
    if (!setting && !keyword && words < 3 && row.cells.size() > 1) return nullptr;
    if (strange == nullptr && (setting || keyword || words >= 3)) strange = &row;
  }
  return strange;
}

bool LooksLikeProse(const Excerpt& table) {
  std::set<size_t> widths;
  size_t wordy = 0;
  for (const Row& row : table.body()) {
    if (std::ranges::any_of(row.cells, OpensDictionary)) return false;
    widths.insert(row.width);
    wordy += row.width > 3 && !IsNumber(row[2]) && !SameKind(row[0], row[1]) ? 1 : 0;
  }
  const auto shared = static_cast<size_t>(std::ranges::count_if(
      table[1].labels, [&](std::string_view label) { return table[0].labels.contains(label); }));
  return widths.size() > 2 && 2 * wordy >= table.body().size() &&
         4 * shared < table[1].labels.size();
}

// What the cells after the ends are like, in a table whose first column has no label twice.
struct FurtherCells {
  size_t count = 0;
  size_t vertices = 0;
  size_t words = 0;
  uint64_t greatest = 0;
  std::set<size_t> row_sizes;  // Of rows with two ends.
  bool data = false;           // Some cell cannot be a neighbour.
  bool mutual = true;          // Each row that is named names back.
  size_t answers = 0;
};

FurtherCells SurveyFurtherCells(const Excerpt& table, size_t second) {
  FurtherCells further;
  std::map<std::string_view, std::set<std::string_view>> lists;
  for (const Row& row : table.body()) {
    if (row.cells.size() > second) further.row_sizes.insert(row.cells.size());
    std::set<std::string_view>& list = lists[row[0]];
    for (size_t i = second; i < row.cells.size() && !further.data; ++i) {
      if (row[i].empty()) continue;
      further.data = !list.insert(row[i]).second || row[i] == row[0];
      if (i == second) continue;
      const bool vertex = table.HasLabel({0, second}, row[i]);
      const bool unlike = IsFraction(row[i]) || IsDate(row[i]) || OpensDictionary(row[i]) ||
                          (!IsNumber(row[i]) && table[second].numeric) ||
                          (IsNumber(row[i]) && !IsNumber(row[second]));
      further.data = further.data || (unlike && !vertex) || IsAttributeName(table.header()[i]);
      ++further.count;
      further.vertices += vertex ? 1 : 0;
      further.words += IsNumber(row[i]) ? 0 : 1;
      further.greatest = std::max(further.greatest, ParseCount(row[i]).value_or(UINT64_MAX));
    }
  }
  for (const auto& [vertex, list] : lists) {
    for (const std::string_view neighbour : list) {
      const auto other = lists.find(neighbour);
      if (other == lists.end()) continue;
      further.mutual = further.mutual && other->second.contains(vertex);
      ++further.answers;
    }
  }
  return further;
}

// Whether rows of several lengths hold nothing but vertices: "a b c", "b c", "c".
bool HoldsOnlyVertices(const Excerpt& table, Ends ends) {
  const Rows rows = table.body();
  const auto [narrowest, widest] = std::ranges::minmax_element(rows, {}, &Row::width);
  if (narrowest->width == widest->width || widest->width < 3) return false;
  bool words = false;
  for (const Row& row : rows) {
    for (const std::string_view cell : row.cells) {
      if (!table.HasLabel(ends, cell)) return false;
    }
    words = words || (row.width > 2 && !IsNumber(row[2]));
  }
  // "1 2 3" and "2 3" are also an edge with a weight and one without.
  return words || widest->width - narrowest->width > 1;
}

// Whether the cells after the ends are further neighbours.
bool AreNeighbours(const FurtherCells& further, const Excerpt& table, Ends ends) {
  if (further.data || further.count == 0) return false;
  // "a b c" and "b c d".
  if (further.words > 0 && further.vertices > 0) return true;
  // "1 2 3" and "2 4": rows of two lengths, with no number far beyond the labels.
  const uint64_t greatest_label = std::max(table[ends.from].greatest, table[ends.to].greatest);
  if (further.row_sizes.size() == 2 && further.greatest <= greatest_label + further.count)
    return true;
  const bool remarks = further.words > 0 && !table.dialect().delimited;
  if (further.row_sizes.size() > 2 && !remarks) return true;
  // Rows of one length. Small weights are labels too, so this takes several rows or columns.
  const bool wide = table.width() > ends.to + 2;
  if (further.mutual && further.answers > (wide ? 3 : 6)) return true;
  return wide && table.body().size() >= kEnoughRows && further.vertices == further.count;
}

absl::Status CheckNeighboursInRows(const Excerpt& table, Ends ends) {
  if (ends.from != 0 || table.width() <= ends.to + 1) return absl::OkStatus();
  const bool each_once = table[0].distinct() && table.body().size() > 1;
  const bool lists = (!table.has_header() && HoldsOnlyVertices(table, ends)) ||
                     (each_once && AreNeighbours(SurveyFurtherCells(table, ends.to), table, ends));
  if (!lists) return absl::OkStatus();
  const Row& first = table.body()[0];
  const bool counts = !table.has_header() && first.width == 2 && IsDigits(first[1]);
  return table.Refuse(
      absl::StrCat("rows may list a vertex's neighbours, or an edge and its data; say which with "
                   "--input-format adjacency-list",
                   table.has_header() ? " --header" : "", " or ", ColumnsOption(ends),
                   counts ? ", or skip a first line of counts with --header" : ""));
}

// One cell may hold all the neighbours: "bob,cy" or "['bob', 'cy']".
absl::Status CheckNeighboursInCells(const Excerpt& table, Ends ends) {
  const ColumnProfile& from = table[ends.from];
  if (!from.distinct()) return absl::OkStatus();
  const auto has = [](std::string_view cell, const char* signs) {
    return cell.find_first_of(signs) != cell.npos;
  };
  if (std::ranges::any_of(from.labels, [&](auto label) { return has(label, ",;|["); }))
    return absl::OkStatus();
  // In a long table, the first rows need not have any of the neighbours.
  const auto is_like_label = [&](std::string_view part) {
    return table.HasLabel(ends, part) ||
           (from.filled >= kManyRows && SameKind(part, table.body()[0][ends.from]));
  };
  for (const Row& row : table.body()) {
    const std::string_view cell = row[ends.to];
    const bool bracketed = cell.starts_with('[') && cell.ends_with(']');
    const bool spaced = from.whole() && has(cell, " ");
    if (!bracketed && !spaced && !has(cell, ",;|")) continue;
    std::vector<std::string_view> parts = SplitAtAny(cell, spaced ? ",;|[]'\" " : ",;|[]'\"");
    for (std::string_view& part : parts) part.remove_prefix(part.starts_with(' ') ? 1 : 0);
    std::erase(parts, "");
    const auto labels = static_cast<size_t>(std::ranges::count_if(parts, is_like_label));
    const bool long_list = parts.size() > 3 && from.filled >= kManyRows && !spaced;
    const bool mostly_labels = labels > 0 && 2 * labels > parts.size() - (spaced ? 0 : 1);
    if (!(bracketed && has(cell, ",")) && !long_list && !mostly_labels) continue;
    return table.source().ErrorAt(
        row.place, absl::StrCat(Quoted(cell),
                                " may be a list of neighbours; give each its own row, "
                                "or keep it as one label with ",
                                ColumnsOption(ends)));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckPunctuation(const Source& source, Rows rows) {
  const auto opens = [](const Row& row) {
    const std::string_view cell = row[0];
    return ((cell.starts_with('(') || cell.starts_with('[') || cell.starts_with('{')) &&
            cell.find_first_of(")]}") == cell.npos) ||
           cell.find(" -> ") != cell.npos ||
           cell.find(": ") == cell.find_first_not_of("0123456789");
  };
  const auto has_colon = [](const Row& row) { return row[0].ends_with(':'); };
  const auto has_sign = [&](const Row& row) {
    return !row[0].empty() && !IsDigits(row[0]) && opens(row);
  };
  const bool lists = std::ranges::all_of(rows, has_colon);
  if (rows.size() < 2 || !(lists || std::ranges::all_of(rows, has_sign))) return absl::OkStatus();
  return RefuseRows(
      source, rows,
      absl::StrCat(
          "labels such as ", Quoted(rows[0][0]), " seem to hold punctuation; ",
          lists ? "give --input-format adjacency-list if neighbours follow it" : "remove it",
          ", or keep it with --columns 1,2"));
}

absl::Status CheckRowShapes(const Excerpt& table) {
  PATHLIFT_TRY(CheckEdgesInColumns(table));
  if (table.dialect().delimited) return absl::OkStatus();
  const Row* strange = FindStrangeLine(table.body());
  if (strange == nullptr && !table.has_header() && LooksLikeProse(table))
    strange = &table.body()[0];
  if (strange == nullptr) return absl::OkStatus();
  return RefuseRows(table.source(), table.body().subspan(strange - table.body().data()),
                    "this line does not look like an edge, and the format is not one that is known "
                    "here; put # before such lines, or give --columns 1,2 if they are edges");
}

absl::Status CheckListsOfNeighbours(const Excerpt& table, FoundEnds found) {
  if (table.body().empty()) return absl::OkStatus();
  PATHLIFT_TRY(CheckNeighboursInCells(table, found.ends));
  return found.named ? absl::OkStatus() : CheckNeighboursInRows(table, found.ends);
}

// A third word gives it away if a dictionary follows, if it is a label elsewhere, if it is a name
// that only some rows have, or if the first two keep repeating. Otherwise it is a remark or a type
// of edge.
absl::Status CheckSpacedLabels(const Excerpt& table, Ends ends) {
  const Dialect dialect = table.dialect();
  if (table.has_header() || dialect.delimited || dialect.separator != ' ' || ends.from != 0 ||
      ends.to != 1) {
    return absl::OkStatus();
  }
  std::set<std::pair<std::string_view, std::string_view>> starts;
  const Row* first = nullptr;
  size_t wordy = 0;
  bool certain = false;
  const bool ragged = table.IsRagged();
  for (const Row& row : table.body()) {
    const auto data = std::ranges::find_if(row.cells, OpensDictionary);
    if (data - row.cells.begin() <= 2 || IsNumber(row[2]) || IsDate(row[2])) continue;
    if (++wordy == 1) first = &row;
    starts.emplace(row[0], row[1]);
    const bool name = (FormOf(row[2]) & FormOf(row[0]) & kCapital) != 0;
    certain =
        certain || data != row.cells.end() || table.HasLabel(ends, row[2]) || (ragged && name);
  }
  if (first == nullptr || (!certain && 3 * starts.size() > 2 * wordy)) return absl::OkStatus();
  return RefuseRows(table.source(), table.body().subspan(first - table.body().data()),
                    "labels seem to hold spaces; put tabs or commas between them, or give "
                    "--columns 1,2 if the first two words are the ends");
}

}  // namespace pathlift::formats
