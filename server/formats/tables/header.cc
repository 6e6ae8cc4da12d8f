#include "server/formats/tables/header.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/matrix_shape.h"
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
    if (EntryOf(rows[0][column]) <= Entry::kMissing) continue;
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

// By label, how often it is an end in the rows below the first.
std::map<std::string_view, size_t> DegreesBelow(Rows rows, Ends ends) {
  std::map<std::string_view, size_t> degrees;
  for (const Row& row : rows.subspan(1)) {
    if (row.cells == rows[0].cells || row[ends.from].empty() || row[ends.to].empty()) continue;
    for (const size_t column : {ends.from, ends.to}) ++degrees[row[column]];
  }
  return degrees;
}

//   Tutor Pupil      tutor pupil      No other label has the form of the first two, or all the
//   ann   bob        ams   ber        others are shorter codes of one length.
//   bob   cy         cdg   dub
bool DiffersInForm(Rows rows, Ends ends) {
  std::set<unsigned> forms;
  std::set<size_t> lengths;
  const auto degrees = DegreesBelow(rows, ends);
  for (const auto& [label, degree] : degrees) {
    forms.insert(FormOf(label));
    lengths.insert(label.size());
  }
  // Among a few labels of many forms, two more forms are to be expected.
  if (degrees.empty() || (forms.size() > 2 && degrees.size() < 4 * forms.size())) return false;
  const bool codes = lengths.size() == 1 && degrees.size() > 3;
  const auto differs = [&](std::string_view cell) {
    return !forms.contains(FormOf(cell)) || (codes && cell.size() > *lengths.begin());
  };
  return differs(rows[0][ends.from]) && differs(rows[0][ends.to]);
}

//   tutor,pupil      The first row would be an edge by itself, where the others hang together: in a
//   ann,bob          dense graph, or in one with shorter labels.
//   bob,cy
//   cy,ann
bool StandsApart(Rows rows, Ends ends) {
  auto degrees = DegreesBelow(rows, ends);
  const size_t shortest = std::min(rows[0][ends.from].size(), rows[0][ends.to].size());
  const auto is_alone = [&](const Row& row) {
    const auto once = [&](size_t i) { return degrees.contains(row[i]) && degrees[row[i]] == 1; };
    return once(ends.from) && once(ends.to);
  };
  const auto is_shorter = [&](const auto& entry) { return entry.first.size() < shortest; };
  if (rows.size() < 4 || std::ranges::any_of(rows.subspan(1), is_alone)) return false;
  return rows.size() > 2 * degrees.size() || std::ranges::all_of(degrees, is_shorter);
}

// Whether one word of the first row is a usual one for a column, and the other may be.
bool HasColumnWord(const Row& row, Ends ends) {
  const auto is_word = [](std::string_view cell) {
    return IsColumnWord(cell) || IsCalled(cell, "who");
  };
  return is_word(row[ends.from]) || is_word(row[ends.to]);
}

//   tutor pupil type      A further cell is a usual name for data, and no value of its column.
//   ann   bob   chess
bool NamesData(Rows rows, Ends ends) {
  for (size_t i = 0; i < std::min(rows[0].cells.size(), kComparedColumns); ++i) {
    const std::string_view cell = rows[0][i];
    if (ends.Has(i) || cell.size() < 3 || OpensDictionary(cell) || !IsAttributeName(cell)) continue;
    const auto has_it = [&](const Row& row) { return row[i] == cell; };
    if (std::ranges::none_of(rows.subspan(1), has_it)) return true;
  }
  return false;
}

//   ~ tail head km      TNTP marks its header so. Between spaces, the rows below do not show the
//     1    2    7       empty cell under the mark.
bool IsMarkedHeader(const Row& row, const Row& next) {
  const auto is_mark = [](std::string_view cell) {
    return cell == "~" || cell == "//" || cell == "!" || cell == ";" || cell == "*";
  };
  if (!is_mark(row[0]) || row.filled() < 3 || std::ranges::any_of(row.cells, IsNumber))
    return false;
  if (next[0].empty() || is_mark(next[0])) return false;
  return row.width > next.width || (row[0] == "~" && IsNumber(next[0]));
}

class TopFinder {
 public:
  TopFinder(const Source& source, Dialect dialect, Rows rows, const ReadOptions& options,
            Interrupt& interrupt)
      : source_(source), dialect_(dialect), rows_(rows), options_(options), interrupt_(interrupt) {}

  absl::StatusOr<Top> Find(FirstRow known) {
    if (!options_.header.value_or(true)) return Top{};
    if (const std::optional<size_t> row = FindMarkedHeader(); row && known == FirstRow::kUnknown)
      return Top{*row, true, true};
    if (const std::optional<size_t> row = RowWithAskedNames()) return Top{*row, true};
    if (known != FirstRow::kUnknown) {
      return Top{0,
                 known == FirstRow::kHeader || options_.header.has_value() || NamesEnds(rows_[0])};
    }
    const size_t titles = CountTitles();
    if (options_.header.has_value()) return Top{titles, true};
    const absl::StatusOr<bool> header = IsHeader(rows_.subspan(titles));
    if (!header.ok()) return header.status();
    return Top{titles, *header};
  }

 private:
  // Whether a later row, other than a copy of this one, has one of its ends among its own.
  bool Recurs(const Row& row, Ends ends) {
    RowScanner scanner(source_, row.place, dialect_, interrupt_);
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

  // Only titles may stand above it: no row that starts as the table's rows do.
  std::optional<size_t> FindMarkedHeader() const {
    for (size_t i = 0; i + 1 < std::min(rows_.size(), kMostTitleRows); ++i) {
      if (!IsMarkedHeader(rows_[i], rows_[i + 1])) continue;
      const auto is_edge = [&](const Row& row) {
        return row[0] != rows_[i][0] && FormOf(row[0]) == FormOf(rows_[i + 1][0]);
      };
      if (std::ranges::none_of(rows_.first(i), is_edge)) return i;
    }
    return std::nullopt;
  }

  std::optional<size_t> RowWithAskedNames() const {
    std::vector<std::string> names = options_.columns;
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
  absl::StatusOr<bool> AreColumnNumbers(Rows rows) {
    const Rows body = rows.subspan(1);
    const auto has_number = [](const Row& row) { return IsNumber(row[0]) || IsNumber(row[1]); };
    if (body.size() > 1 && std::ranges::none_of(body, has_number)) return true;
    // A list with the vertices 0 and 1 goes on with 2 or 3, and one weight is like the others.
    const auto is_far = [](const Row& row) {
      return ParseCount(row[0]).value_or(0) > 3 && ParseCount(row[1]).value_or(0) > 3;
    };
    const auto has_other_third = [](const Row& row) {
      return !row[2].empty() && !IsDigits(row[2]);
    };
    const bool labels_differ = std::ranges::all_of(body, is_far) && !Recurs(rows[0], {});
    const bool weights_differ =
        rows[0].width > 2 && body.size() > 2 && std::ranges::all_of(body, has_other_third);
    if (labels_differ || weights_differ) return Ask(rows, {});
    return false;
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

  // Unset unless the user gives both by number.
  std::optional<Ends> AskedEnds() const {
    if (options_.columns.empty()) return std::nullopt;
    const uint64_t from = ParseCount(options_.columns[0]).value_or(0);
    const uint64_t to = ParseCount(options_.columns[1]).value_or(0);
    if (from == 0 || to == 0) return std::nullopt;
    return Ends{from - 1, to - 1};
  }

  static Ends FirstFilled(const Row& row) {
    size_t column = 0;
    while (row[column].empty()) ++column;
    return {column, column + 1};
  }

  // For a first row without telling names.
  absl::StatusOr<bool> IsUnusualHeader(Rows rows, std::optional<NamedEnds> named) {
    const Row& first = rows[0];
    const Ends ends = AskedEnds().value_or(named.has_value() ? named->ends : FirstFilled(first));
    const bool heads_numbers = HeadsNumbers(rows);
    if (heads_numbers && IsWeightName(first.cells.back()) && first.cells.size() > 2) return true;
    if (std::ranges::any_of(first.cells, IsNumber) && first.width <= rows[1].width) return false;
    if (heads_numbers) {
      if (!Recurs(first, ends)) return true;
      if (first.cells.size() > 2) return Ask(rows, ends);
      return false;
    }
    const bool alike = LooksLikeTheRest(rows, ends);
    if (!alike && HasUsualNames(first, ends)) return !Recurs(first, ends);
    const bool doubt = alike ? MayBeShortNames(rows, ends) : MayBeOtherNames(rows, ends);
    if (doubt && !Recurs(first, ends)) return Ask(rows, ends);
    return false;
  }

  static bool HasUsualNames(const Row& row, Ends ends) {
    return FindNamedEnds(row).has_value() || std::ranges::any_of(row.cells, IsWeightName) ||
           (IsColumnWord(row[ends.from]) && IsColumnWord(row[ends.to]));
  }

  // "u v" above single letters, or "n1,n2" above n5 and n7.
  bool MayBeShortNames(Rows rows, Ends ends) const {
    const std::optional<NamedEnds> named = FindNamedEnds(rows[0]);
    if (named.has_value() && named->naming == Naming::kShort) return rows.size() > 2;
    return dialect_.delimited && AreTwins(rows[0][ends.from], rows[0][ends.to]) &&
           StandsApart(rows, ends);
  }

  // Most delimited texts have a header, so there less evidence will do.
  bool MayBeOtherNames(Rows rows, Ends ends) const {
    return DiffersInForm(rows, ends) || NamesData(rows, ends) ||
           (dialect_.delimited && (HasColumnWord(rows[0], ends) || StandsApart(rows, ends)));
  }

  const Source& source_;
  const Dialect dialect_;
  const Rows rows_;
  const ReadOptions& options_;
  Interrupt& interrupt_;
};

}  // namespace

absl::StatusOr<Top> FindTop(const Source& source, Rows rows, const TableStyle& style,
                            const ReadOptions& options, Interrupt& interrupt) {
  return TopFinder(source, style.dialect, rows, options, interrupt).Find(style.first_row);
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
