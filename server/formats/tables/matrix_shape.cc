#include "server/formats/tables/matrix_shape.h"

#include <algorithm>
#include <string>
#include <unordered_set>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/header.h"

namespace pathlift::formats {
namespace {

using Pairing = MatrixShape::Pairing;
using Part = MatrixShape::Part;
using Verdict = std::optional<MatrixVerdict>;

// An edge list with so many columns, all numbers, and just as many rows is not to be expected.
constexpr size_t kUnlikelyWidth = 6;
constexpr size_t kMostMatrixTitles = 3;

bool IsAnyOf(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return IsCalled(cell, word); });
}

bool IsNoEdge(Entry entry) { return entry <= Entry::kZero; }

// Entries that people type, and that may as well be labels.
bool IsTick(std::string_view cell) {
  return IsAnyOf(cell, {"x", "y", "n", "t", "f", "yes", "no", "*", "✓", "✔", "×"});
}

// R makes the name "A Lee" into "A.Lee", and "7" into "X7".
bool IsRespelled(std::string_view column, std::string_view row) {
  const auto plain = [](std::string_view name) {
    std::string letters(name);
    std::erase_if(letters, [](char c) { return absl::ascii_ispunct(c) || c == ' '; });
    return letters;
  };
  return plain(column) == plain(row) || plain(column) == absl::StrCat("X", plain(row));
}

bool Ascend(std::span<const std::string_view> numbers) {
  return std::ranges::all_of(numbers, IsDigits) &&
         std::ranges::is_sorted(numbers, {},
                                [](auto number) { return std::pair(number.size(), number); });
}

// How many of some entries are no edges, and how many of those say so without a zero.
struct Blanks {
  size_t cells = 0;
  size_t blank = 0;
  size_t empty = 0;

  void Add(Entry entry) {
    ++cells;
    blank += IsNoEdge(entry) ? 1 : 0;
    empty += entry <= Entry::kMissing ? 1 : 0;
  }
};

// The first rows, seen as a matrix with or without names.
struct Grid {
  MatrixShape shape;
  Rows body;
  std::span<const std::string_view> names;  // Of the columns.
  bool square = false;                      // As far as the sample shows.
  bool binary = true;
  bool zero_diagonal = true;
  bool ticks = false;
  bool pointed = true;  // Each entry that is an edge has a decimal point.
  Blanks all;
  Blanks first_column;

  std::string_view At(size_t row, size_t column) const {
    const size_t first = shape.row_names ? 1 : 0;
    const size_t skipped = shape.part == Part::kUpper ? shape.columns + first - body[row].width : 0;
    return column < skipped ? "" : body[row][first + column - skipped];
  }

  bool IsSymmetric() const {
    if (shape.part == Part::kLower || shape.part == Part::kUpper) return true;
    for (size_t i = 0; i < std::min(body.size(), shape.columns); ++i) {
      for (size_t j = 0; j < i; ++j) {
        const bool both_blank = IsNoEdge(EntryOf(At(i, j))) && IsNoEdge(EntryOf(At(j, i)));
        if (!both_blank && At(i, j) != At(j, i)) return false;
      }
    }
    return true;
  }

  template <typename Predicate>
  bool EachRowName(Predicate predicate) const {
    for (size_t i = 0; i < body.size(); ++i) {
      if (!predicate(body[i][0], i)) return false;
    }
    return true;
  }

  bool RowsAreNumbers() const {
    return EachRowName([](std::string_view name, size_t) { return IsNumber(name); });
  }

  bool RowsAreCounted() const {
    const size_t start = body[0][0] == "0" ? 0 : 1;
    return EachRowName([&](auto name, size_t i) { return name == std::to_string(start + i); });
  }

  MatrixVerdict Paired(Pairing pairing, bool sure) const {
    MatrixVerdict verdict = {shape, sure};
    verdict.shape.pairing = pairing;
    return verdict;
  }
};

class MatrixJudge {
 public:
  MatrixJudge(Rows rows, bool complete, MatrixHints hints)
      : rows_(rows), complete_(complete), hints_(hints) {}

  Verdict Judge() const {
    const std::optional<Grid> named = Survey(/*header=*/true, /*row_names=*/true);
    if (Verdict verdict = named.has_value() ? JudgeSquare(*named) : Verdict()) return verdict;
    if (NamesEnds(rows_[0])) return std::nullopt;
    const std::optional<Grid> rows_named = Survey(/*header=*/false, /*row_names=*/true);
    const std::optional<Grid> plain = Survey(HasHeader(), /*row_names=*/false);
    Verdict doubt;
    for (const Verdict& verdict : {rows_named.has_value() ? JudgeRowsNamed(*rows_named) : Verdict(),
                                   named.has_value() ? JudgePivot(*named) : Verdict(),
                                   plain.has_value() ? JudgePlain(*plain) : Verdict()}) {
      if (verdict.has_value() && verdict->sure) return verdict;
      if (!doubt.has_value()) doubt = verdict;
    }
    return doubt;
  }

  // For a matrix that gives no evidence, or is broken.
  MatrixShape Assume() const {
    const Row& top = rows_[0];
    const Row& last = rows_.back();
    const bool last_named = EntryOf(last[0]) == Entry::kNone;
    const bool header = hints_.header.value_or(
        last_named && top.cells.size() > 1 && !top[0].empty() && top.width == last.width
            ? !std::all_of(top.cells.begin() + 1, top.cells.end(), IsNumber) || !IsRepeated(top)
            : HasHeader());
    const bool row_names =
        last_named ||
        (header && (top[0].empty() || last.width > top.width ||
                    (complete_ && rows_.size() != top.width + 1 && !hints_.two_sided)));
    return Outline(header, row_names);
  }

 private:
  static bool IsRepeated(const Row& row) {
    return std::unordered_set(row.cells.begin(), row.cells.end()).size() < row.cells.size();
  }

  // Whether the first row has words, or numbers the columns of a square, as pandas does.
  bool HasHeader() const {
    if (hints_.header.has_value()) return *hints_.header;
    const Row& first = rows_[0];
    const auto is_word = [](std::string_view cell) { return EntryOf(cell) == Entry::kNone; };
    if (std::ranges::any_of(first.cells, is_word)) return true;
    if (IsRepeated(first)) return false;
    if (std::ranges::any_of(first.cells, IsTick)) return true;
    if (first[0].empty() && !rows_.back()[0].empty() && first.cells.size() > 2 &&
        (!complete_ || rows_.size() != first.width)) {
      return true;
    }
    if (complete_ && rows_.size() != first.width + 1) return false;
    size_t next = first[0] == "1" ? 1 : 0;
    return first.width > 2 && std::ranges::all_of(first.cells, [&](auto cell) {
             return cell == std::to_string(next++);
           });
  }

  // Whether each row has one cell more than the last, or one fewer.
  static bool Steps(Rows rows, int step) {
    for (size_t i = 1; i < rows.size(); ++i) {
      if (rows[i].width != rows[i - 1].width + step) return false;
    }
    return rows.size() > 2;
  }

  MatrixShape Outline(bool header, bool row_names) const {
    MatrixShape shape = {.header = header, .row_names = row_names};
    const Row& top = rows_[0];
    const Rows body = rows_.subspan(header ? 1 : 0);
    if (body.empty()) return {.header = true, .columns = top.cells.size()};
    const size_t first = row_names ? 1 : 0;
    const size_t widest = std::ranges::max_element(body, {}, &Row::width)->width;
    if (Steps(body, 1) && body[0].width <= first + 1) shape.part = Part::kLower;
    if (Steps(body, -1) && (!complete_ || body.back().width <= first + 1))
      shape.part = Part::kUpper;
    const bool half = shape.part != Part::kAll;
    if (header) {
      shape.corner = row_names && (top[0].empty() ||
                                   (top.width + 1 != widest && !(half && top[0] == body[0][0])));
      shape.columns = top.cells.size() - (shape.corner ? 1 : 0);
      if (!half && row_names && hints_.delimited) shape.part = Part::kTrimmed;
    } else if (half) {
      const auto ends_in_zero = [&](const Row& row) {
        return IsNoEdge(EntryOf(row[shape.part == Part::kLower ? row.width - 1 : first]));
      };
      shape.diagonal = row_names ? std::min(body[0].width, body.back().width) > 1
                                 : std::ranges::all_of(body, ends_in_zero);
      shape.columns = widest - first + (shape.diagonal ? 0 : 1);
    } else {
      // Some programs end each row with a separator.
      const bool trailing = top.width == top.cells.size() + 1 && !top[0].empty() &&
                            std::ranges::count(top.cells, "") == 0 &&
                            (!complete_ || body.size() != top.width - first);
      shape.columns = top.width - first - (trailing ? 1 : 0);
    }
    return shape;
  }

  std::optional<Grid> Survey(bool header, bool row_names) const {
    if (hints_.header.value_or(header) != header) return std::nullopt;
    Grid grid;
    grid.shape = Outline(header, row_names);
    grid.body = rows_.subspan(header ? 1 : 0);
    const size_t columns = grid.shape.columns;
    const size_t first = row_names ? 1 : 0;
    if (grid.body.empty() || columns < 2) return std::nullopt;
    if (header) grid.names = std::span(rows_[0].cells).last(columns);
    std::unordered_set<std::string_view> seen;
    for (size_t i = 0; i < grid.body.size(); ++i) {
      const Row& row = grid.body[i];
      const bool full = grid.shape.part == Part::kAll;
      if (row.cells.size() > first + columns || (full && row.width < first + columns) ||
          (grid.shape.part == Part::kUpper && row.width > first + columns) ||
          (row_names && (row[0].empty() || !seen.insert(row[0]).second))) {
        return std::nullopt;
      }
      for (const std::string_view cell : std::span(row.cells).subspan(first)) {
        const Entry entry = EntryOf(cell);
        if (entry == Entry::kNone) return std::nullopt;
        grid.all.Add(entry);
        grid.binary = grid.binary && entry != Entry::kWeight;
        grid.ticks = grid.ticks || (entry != Entry::kWeight && !IsDigits(cell) && IsTick(cell));
        grid.pointed = grid.pointed && (IsNoEdge(entry) || cell.find('.') != cell.npos);
      }
      const size_t absent = first + columns - row.cells.size();
      grid.all = {grid.all.cells + absent, grid.all.blank + absent, grid.all.empty + absent};
      grid.first_column.Add(EntryOf(grid.At(i, 0)));
      grid.zero_diagonal = grid.zero_diagonal && IsNoEdge(EntryOf(grid.At(i, i)));
    }
    const size_t rows = grid.body.size() + (row_names || grid.shape.diagonal ? 0 : 1);
    grid.square = complete_ ? rows == columns : rows < columns || grid.shape.part == Part::kLower;
    return grid;
  }

  // Names on both sides of a square.
  Verdict JudgeSquare(const Grid& grid) const {
    if (!grid.square || (grid.shape.corner && IsNumber(rows_[0][0]))) return std::nullopt;
    const size_t columns = grid.shape.columns;
    // ",0,1" also heads two edges that pandas wrote.
    const bool evident = grid.binary || grid.zero_diagonal || columns > 3;
    std::unordered_set<std::string_view> names(grid.names.begin(), grid.names.end());
    if (grid.EachRowName([&](std::string_view name, size_t) { return names.contains(name); })) {
      if (evident || !IsNumber(grid.names.back())) return grid.Paired(Pairing::kNames, true);
      return std::nullopt;
    }
    if (hints_.two_sided || grid.body.size() > columns) return std::nullopt;
    const auto respelled = [&](auto name, size_t i) { return IsRespelled(grid.names[i], name); };
    if (grid.EachRowName(respelled) && (evident || !grid.RowsAreNumbers()))
      return grid.Paired(Pairing::kRowNames, true);
    if (columns < 3 || NamesEnds(rows_[0])) return std::nullopt;
    // One side has the numbers that R or pandas give by default.
    const bool like_a_graph = grid.zero_diagonal && grid.IsSymmetric();
    const auto unnamed = [&](auto, size_t i) { return grid.names[i] == absl::StrCat("V", i + 1); };
    if (grid.EachRowName(unnamed) && (grid.binary || grid.zero_diagonal))
      return grid.Paired(Pairing::kRowNames, grid.RowsAreCounted() || like_a_graph);
    if (!grid.zero_diagonal || !(like_a_graph || grid.binary || columns > 3)) return std::nullopt;
    if (NumbersColumns(rows_[0]) && !grid.RowsAreNumbers())
      return grid.Paired(Pairing::kRowNames, like_a_graph);
    if (grid.RowsAreCounted() && rows_[0][0].empty() && !std::ranges::any_of(grid.names, IsNumber))
      return grid.Paired(Pairing::kColumnNames, like_a_graph);
    return std::nullopt;
  }

  // Names for the rows only.
  Verdict JudgeRowsNamed(const Grid& grid) const {
    if (grid.shape.columns < 3 || grid.body.size() < 3) return std::nullopt;
    const bool words = grid.EachRowName([](auto name, size_t) { return !IsNumber(name); });
    if (!words && !grid.RowsAreCounted()) return std::nullopt;
    if (grid.square && grid.zero_diagonal && !hints_.two_sided) {
      const bool evident = words || grid.binary || grid.shape.columns > 3;
      if (evident) return grid.Paired(Pairing::kRowNames, grid.IsSymmetric() || grid.binary);
    }
    const bool sparse =
        2 * grid.all.blank >= grid.all.cells && 3 * grid.first_column.blank >= grid.body.size();
    if (!grid.binary && !(sparse && (words || grid.all.empty > 0))) return std::nullopt;
    return grid.Paired(Pairing::kNames, false);
  }

  // Names on both sides that need not be the same, as in a pivot table.
  Verdict JudgePivot(const Grid& grid) const {
    const std::string_view corner = grid.shape.corner ? rows_[0][0] : "";
    const std::unordered_set<std::string_view> names(grid.names.begin(), grid.names.end());
    if (IsNumber(corner) || names.contains("") || names.size() < grid.names.size())
      return std::nullopt;
    const bool words_in_common = !grid.EachRowName(
        [&](std::string_view name, size_t) { return IsNumber(name) || !names.contains(name); });
    const bool gaps = 4 * grid.all.empty >= grid.all.cells && grid.first_column.empty > 0;
    const bool zeros = 3 * grid.all.blank >= grid.all.cells && grid.first_column.blank > 0;
    // Among labels that are words and numbers, the first row may be an edge with its weights.
    if (IsNumber(grid.names.back()) && !IsNumber(grid.names[0]) && grid.all.empty == 0 &&
        grid.shape.columns < 4 && !corner.empty() && !IsOriginName(corner) &&
        !IsColumnWord(corner)) {
      return std::nullopt;
    }
    if (words_in_common) {
      return grid.Paired(Pairing::kNames, grid.all.blank > 0 || grid.binary || grid.pointed);
    }
    if (std::ranges::all_of(grid.names, IsNumber)) return JudgeNumberedPivot(grid, gaps, zeros);
    if (FindNamedEnds(rows_[0]).has_value() || std::ranges::any_of(grid.names, IsAttributeName))
      return std::nullopt;
    if (grid.RowsAreNumbers()) {
      if (gaps && 3 * grid.first_column.empty >= grid.body.size())
        return grid.Paired(Pairing::kNames, !corner.empty() || !grid.RowsAreCounted());
      const bool blank = 2 * grid.all.blank >= grid.all.cells && grid.shape.columns > 2;
      return grid.binary || (blank && 2 * grid.first_column.blank >= grid.body.size()) ||
                     (grid.pointed && !corner.empty() && !IsIdName(grid.names[0]))
                 ? Verdict(grid.Paired(Pairing::kNames, false))
                 : std::nullopt;
    }
    if (gaps || zeros || grid.binary)
      return grid.Paired(Pairing::kNames, (gaps || zeros) && !IsIncidenceOfEdges(grid));
    const auto is_known = [](auto name) { return IsIdName(name) || IsColumnWord(name); };
    if (std::ranges::any_of(grid.names, is_known)) return std::nullopt;
    return grid.Paired(Pairing::kNames, false);
  }

  // The first row may also be an edge, or the header that pandas gives to a table of edges.
  Verdict JudgeNumberedPivot(const Grid& grid, bool gaps, bool zeros) const {
    const bool unnamed = !grid.shape.corner || rows_[0][0].empty();
    const bool numbers = grid.RowsAreNumbers();
    if (gaps) return grid.Paired(Pairing::kNames, true);
    if (NumbersColumns(rows_[0]) && numbers) {
      const bool blank = zeros && 2 * grid.all.blank >= grid.all.cells && grid.shape.columns > 3;
      if (!blank && !(grid.binary && grid.body.size() > 2)) return std::nullopt;
      return grid.Paired(Pairing::kNames, false);
    }
    if (!grid.shape.corner && !zeros) return std::nullopt;
    const bool titled = unnamed || IsColumnWord(rows_[0][0]) || IsOriginName(rows_[0][0]);
    // A pivot table sorts its names.
    const bool sorted = Ascend(grid.names) && grid.shape.corner;
    if (sorted && grid.shape.columns > 2) {
      return grid.Paired(Pairing::kNames,
                         titled && (grid.all.blank > 0 || grid.binary || grid.pointed));
    }
    if (sorted && titled && grid.binary) return grid.Paired(Pairing::kNames, false);
    if (zeros && (titled || grid.binary) && (grid.shape.columns > 2 || grid.binary))
      return grid.Paired(Pairing::kNames, titled || grid.shape.columns > 2);
    const bool sparse = zeros && grid.shape.columns > 2;
    if (unnamed || sparse || grid.all.empty > 0 || (grid.pointed && IsDigits(grid.names[0])))
      return grid.Paired(Pairing::kNames, false);
    return std::nullopt;
  }

  // Whether each column has two entries, so that it may be an edge rather than a vertex.
  static bool IsIncidenceOfEdges(const Grid& grid) {
    std::vector<size_t> entries(grid.shape.columns);
    for (const Row& row : grid.body) {
      for (size_t i = 1; i < row.cells.size(); ++i)
        entries[i - 1] += IsNoEdge(EntryOf(row[i])) ? 0 : 1;
    }
    return std::ranges::all_of(entries, [](size_t count) { return count == 2; });
  }

  // No names for the rows.
  Verdict JudgePlain(const Grid& grid) const {
    const size_t columns = grid.shape.columns;
    const bool half = grid.shape.part != Part::kAll;
    if (columns < 3 || grid.body.size() < 2 || (grid.ticks && !grid.square)) return std::nullopt;
    if (half) {
      if (grid.body.size() < 4 && !grid.binary) return std::nullopt;
      if (!grid.binary && !(grid.zero_diagonal && grid.shape.diagonal)) return std::nullopt;
      return grid.Paired(Pairing::kNames, grid.square && grid.shape.diagonal);
    }
    const bool hollow = grid.zero_diagonal && (columns > 3 || grid.IsSymmetric());
    if (grid.square && (grid.binary || hollow)) return grid.Paired(Pairing::kNames, true);
    const auto starts_blank = [](const Row& row) {
      return IsNoEdge(EntryOf(row[0])) && IsNoEdge(EntryOf(row[1]));
    };
    const auto blank_starts = static_cast<size_t>(std::ranges::count_if(grid.body, starts_blank));
    const bool sparse = (blank_starts > 1 && 4 * blank_starts >= grid.body.size()) ||
                        4 * grid.first_column.empty >= grid.body.size();
    const bool doubtful = (grid.binary && rows_.size() > 2) ||
                          (sparse && !FindNamedEnds(rows_[0]).has_value()) ||
                          (grid.square && (grid.zero_diagonal || columns >= kUnlikelyWidth));
    return doubtful ? Verdict(grid.Paired(Pairing::kNames, false)) : std::nullopt;
  }

  const Rows rows_;
  const bool complete_;
  const MatrixHints hints_;
};

}  // namespace

Entry EntryOf(std::string_view cell) {
  if (cell.empty()) return Entry::kEmpty;
  if (IsNumber(cell)) {
    const std::string_view mantissa = cell.substr(0, cell.find_first_of("eE"));
    if (mantissa.find_first_of("123456789") == cell.npos) return Entry::kZero;
    const bool one = cell == "1" || (cell.size() > 2 && cell.starts_with("1.") &&
                                     cell.find_first_not_of("0e+", 2) == cell.npos);
    return one ? Entry::kOne : Entry::kWeight;
  }
  if (IsMissingMark(cell) || IsAnyOf(cell, {"inf", "+inf", "-inf", "infinity", "∞", ".", "–", "—"}))
    return Entry::kMissing;
  if (IsAnyOf(cell, {"false", "f", "no", "n"})) return Entry::kZero;
  return IsCalled(cell, "true") || IsTick(cell) ? Entry::kOne : Entry::kNone;
}

std::optional<MatrixVerdict> DetectMatrix(const Sample& sample, MatrixHints hints) {
  const Rows rows = sample.rows();
  if (std::ranges::all_of(rows, [](const Row& row) { return row.width < 3; })) return std::nullopt;
  const Verdict whole = MatrixJudge(rows, sample.complete(), hints).Judge();
  if (whole.has_value()) return whole;
  // A title, or the matrix's size, may stand above it.
  for (size_t titles = 1; titles <= kMostMatrixTitles && titles + 2 < rows.size(); ++titles) {
    const Row& title = rows[titles - 1];
    if ((title.cells.size() > 1 && title.width == rows.back().width) || NamesEnds(title)) break;
    Verdict verdict = MatrixJudge(rows.subspan(titles), sample.complete(), hints).Judge();
    if (!verdict.has_value() || !verdict->sure) continue;
    verdict->shape.titles = titles;
    return verdict;
  }
  return std::nullopt;
}

MatrixShape GuessMatrixShape(const Sample& sample, MatrixHints hints) {
  if (const Verdict verdict = DetectMatrix(sample, hints)) return verdict->shape;
  return MatrixJudge(sample.rows(), sample.complete(), hints).Assume();
}

}  // namespace pathlift::formats
