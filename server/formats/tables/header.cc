#include "server/formats/tables/header.h"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr size_t kComparedColumns = 16;

// Whether both ends of the first row are of a kind that the rows below have too.
bool LooksLikeTheRest(Rows rows, Ends ends) {
  const auto has_kin = [&](size_t column) {
    return std::ranges::any_of(
        rows.subspan(1), [&](const Row& row) { return SameKind(rows[0][column], row[column]); });
  };
  return has_kin(ends.from) && has_kin(ends.to);
}

// A number, a date or a time.
bool IsQuantity(std::string_view cell) {
  return IsNumber(cell) || (cell.size() > 4 && absl::ascii_isdigit(cell[0]) &&
                            cell.find_first_not_of("0123456789-/:.+ TZ") == std::string_view::npos);
}

// Whether the first row has no quantity, while some column has nothing else below it.
bool HeadsNumbers(Rows rows) {
  if (std::ranges::any_of(rows[0].cells, IsQuantity)) return false;
  for (size_t column = 0; column < std::min(rows[0].cells.size(), kComparedColumns); ++column) {
    size_t numbers = 0;
    size_t others = 0;
    for (const Row& row : rows.subspan(1)) {
      if (!row[column].empty() && row.cells != rows[0].cells)
        ++(IsQuantity(row[column]) ? numbers : others);
    }
    if (numbers > 0 && others == 0) return true;
  }
  return false;
}

class TopFinder {
 public:
  TopFinder(const Source& source, Dialect dialect, Rows rows, Sink& sink)
      : source_(source), dialect_(dialect), rows_(rows), sink_(sink) {}

  absl::StatusOr<Top> Find(FirstRow known) {
    const ReadOptions& options = sink_.options();
    if (!options.header.value_or(true)) return Top{};
    if (const std::optional<size_t> row = RowWithAskedNames()) return Top{*row, true};
    if (known != FirstRow::kUnknown) {
      return Top{0,
                 known == FirstRow::kHeader || options.header.has_value() || NamesEnds(rows_[0])};
    }
    const size_t titles = CountTitles();
    if (options.header.has_value()) return Top{titles, true};
    const absl::StatusOr<bool> header = IsHeader(rows_.subspan(titles));
    if (!header.ok()) return header.status();
    return Top{titles, *header};
  }

 private:
  // Whether a later row, other than a copy of this one, has one of its ends among its own.
  bool Recurs(const Row& row, Ends ends) {
    RowScanner scanner(source_, row.place, dialect_, sink_.interrupt());
    const auto is_end = [&](std::string_view cell) {
      return !cell.empty() && (cell == row[ends.from] || cell == row[ends.to]);
    };
    Row later;
    scanner.Next(later);
    for (; scanner.Next(later); scanner.Release()) {
      if ((is_end(later[ends.from]) || is_end(later[ends.to])) && later.cells != row.cells)
        return true;
    }
    return false;
  }

  std::optional<size_t> RowWithAskedNames() const {
    std::vector<std::string> names = sink_.options().columns;
    std::erase_if(names, IsNumber);
    if (names.empty()) return std::nullopt;
    for (size_t i = 0; i < std::min(rows_.size(), kMostTitleRows); ++i) {
      const auto is_here = [&](const std::string& name) {
        return std::ranges::any_of(rows_[i].cells, [&](auto cell) { return IsCalled(cell, name); });
      };
      if (std::ranges::all_of(names, is_here)) return i;
    }
    return 0;
  }

  // Titles are the rows above a header that names the ends, or else the first rows with one cell,
  // unless they hold labels that the table uses.
  size_t CountTitles() {
    const size_t most = std::min(rows_.size(), kMostTitleRows);
    for (size_t i = 0; i < most; ++i) {
      if (!NamesEnds(rows_[i])) continue;
      const Ends ends = FindNamedEnds(rows_[i])->ends;
      const auto is_edge = [&](const Row& row) {
        const bool alike = row.width == rows_[i].width && row.filled() > 1;
        return alike && (!dialect_.delimited || Recurs(row, ends));
      };
      if (std::ranges::any_of(rows_.first(i), is_edge)) break;
      // "Flights from Rome to Oslo" is a title itself.
      if (!dialect_.delimited && i + 1 < rows_.size() && rows_[i].width > rows_[i + 1].width)
        continue;
      return i;
    }
    if (!dialect_.delimited) return 0;
    size_t titles = 0;
    while (titles < most && rows_[titles].filled() == 1) ++titles;
    if (titles == most) return 0;
    const auto is_vertex = [&](const Row& row) { return Recurs(row, {}); };
    return std::ranges::any_of(rows_.first(titles), is_vertex) ? 0 : titles;
  }

  absl::Status Ask(Rows rows, Ends ends) const {
    return RefuseRows(source_, rows,
                      absl::StrCat(Quoted(rows[0][ends.from]), " and ", Quoted(rows[0][ends.to]),
                                   " may name the columns or be an edge; say which with "
                                   "--header or --no-header"));
  }

  // Returns false.
  bool NoteEdge(const std::string& doubt) {
    sink_.Note(
        absl::StrCat("read the first row as an edge, though ", doubt, " (--header skips it)"));
    return false;
  }

  // Whether it is one name short, and above a first column that it leaves unnamed.
  bool LeavesIndexUnnamed(Rows rows) const {
    const Row& first = rows[0];
    if (rows.size() < 2) return false;
    if (first[0].empty()) {
      const auto is_named = [](const Row& row) { return !row[0].empty(); };
      return IsNumber(rows[1][0]) || (first.filled() > 1 && first.filled() + 1 == first.width &&
                                      std::ranges::all_of(rows.subspan(1), is_named));
    }
    return rows[1].width == first.width + 1 && IsIndented(source_, first, rows[1]) &&
           std::ranges::none_of(rows,
                                [&](const Row& row) { return row.width > first.width + 1; }) &&
           (NumbersColumns(first) || (IsDigits(rows[1][0]) && !IsNumber(first[0])));
  }

  // For "0,1", which pandas writes above columns without names, and which starts many a list too.
  bool AreColumnNumbers(Rows rows) {
    const Rows body = rows.subspan(1);
    const auto has_number = [](const Row& row) { return IsNumber(row[0]) || IsNumber(row[1]); };
    if (body.size() > 1 && std::ranges::none_of(body, has_number)) return true;
    // pandas seldom writes white space, and a list in order goes on with 0 or 1.
    const bool list = !dialect_.delimited && (rows[0].place[1] == ' ' ||
                                              source_.name.find(".edge") != std::string_view::npos);
    const bool in_order = body[0][0] == "0" || body[0][0] == "1" || body[0][1] == "1";
    if (list && in_order && !(rows[0].width > 2 && IsFraction(body[0][2]))) return false;
    return NoteEdge("it may number the columns");
  }

  absl::StatusOr<bool> IsHeader(Rows rows) {
    const Row& first = rows[0];
    if (first.filled() < 2) return false;
    if (LeavesIndexUnnamed(rows)) return true;
    const std::optional<NamedEnds> named = FindNamedEnds(first);
    const bool numbers = std::ranges::any_of(first.cells, IsNumber);
    if (named.has_value() && named->telling()) {
      if (HeadsNumbers(rows)) return true;
      if (numbers && rows.size() > 1 && IsNumber(first.cells.back()) &&
          IsNumber(rows[1].cells.back()) && named->ends.from + named->ends.to == 1) {
        return false;
      }
      if (Recurs(first, named->ends)) return Ask(rows, named->ends);
      return true;
    }
    if (rows.size() == 1) return false;
    if (NumbersColumns(first)) return AreColumnNumbers(rows);
    return IsUnusualHeader(rows, named);
  }

  // For a first row without telling names.
  absl::StatusOr<bool> IsUnusualHeader(Rows rows, std::optional<NamedEnds> named) {
    const Row& first = rows[0];
    Ends ends = named.has_value() ? named->ends : Ends{};
    if (!named.has_value() && first[0].empty()) {
      while (first[ends.from].empty()) ++ends.from;
      ends.to = ends.from + 1;
    }
    const std::string both =
        absl::StrCat(Quoted(first[ends.from]), " and ", Quoted(first[ends.to]));
    const bool heads_numbers = HeadsNumbers(rows);
    const bool names_weights = std::ranges::any_of(first.cells, IsWeightName);
    if (heads_numbers && IsWeightName(first.cells.back()) && first.cells.size() > 2) return true;
    if (std::ranges::any_of(first.cells, IsNumber) && first.width <= rows[1].width) return false;
    if (!heads_numbers && LooksLikeTheRest(rows, ends)) {
      const bool like_names = named.has_value() || AreTwins(first[ends.from], first[ends.to]);
      if (!like_names || rows.size() < 3 || (!named && !dialect_.delimited) || Recurs(first, ends))
        return false;
      return NoteEdge(both + " may name the columns");
    }
    if (Recurs(first, ends)) {
      if (!heads_numbers || first.cells.size() < 3) return false;
      return NoteEdge("it stands above a column of numbers");
    }
    if (heads_numbers || named.has_value() || names_weights ||
        (IsColumnWord(first[ends.from]) && IsColumnWord(first[ends.to]))) {
      return true;
    }
    if (dialect_.delimited) return Ask(rows, ends);
    return rows.size() > 2 && NoteEdge(both + " appear nowhere else");
  }

  const Source& source_;
  const Dialect dialect_;
  const Rows rows_;
  Sink& sink_;
};

}  // namespace

absl::StatusOr<Top> FindTop(const Source& source, Dialect dialect, Rows rows, FirstRow known,
                            Sink& sink) {
  return TopFinder(source, dialect, rows, sink).Find(known);
}

bool NumbersColumns(const Row& row) {
  const size_t first = row[0].empty() ? 1 : 0;
  for (size_t i = first; i < row.width; ++i) {
    if (row[i] != std::to_string(i - first)) return false;
  }
  return row.width > first + 1;
}

bool IsIndented(const Source& source, const Row& row, const Row& next) {
  const auto after_blank = [&](const char* place) {
    return place != source.text.data() && (place[-1] == ' ' || place[-1] == '\t');
  };
  return after_blank(row.place) && !after_blank(next.place);
}

}  // namespace pathlift::formats
