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
struct Trial {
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
    const std::optional<Trial> named = Survey(/*header=*/true, /*row_names=*/true);
    if (Verdict verdict = named.has_value() ? JudgeSquare(*named) : Verdict()) return verdict;
    if (NamesEnds(rows_[0])) return std::nullopt;
    const std::optional<Trial> rows_named = Survey(/*header=*/false, /*row_names=*/true);
    const std::optional<Trial> plain = Survey(HasHeader(), /*row_names=*/false);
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

  std::optional<Trial> Survey(bool header, bool row_names) const {
    if (hints_.header.value_or(header) != header) return std::nullopt;
    Trial trial;
    trial.shape = Outline(header, row_names);
    trial.body = rows_.subspan(header ? 1 : 0);
    const size_t columns = trial.shape.columns;
    const size_t first = row_names ? 1 : 0;
    if (trial.body.empty() || columns < 2) return std::nullopt;
    if (header) trial.names = std::span(rows_[0].cells).last(columns);
    std::unordered_set<std::string_view> seen;
    for (size_t i = 0; i < trial.body.size(); ++i) {
      const Row& row = trial.body[i];
      const bool full = trial.shape.part == Part::kAll;
      if (row.cells.size() > first + columns || (full && row.width < first + columns) ||
          (trial.shape.part == Part::kUpper && row.width > first + columns) ||
          (row_names && (row[0].empty() || !seen.insert(row[0]).second))) {
        return std::nullopt;
      }
      for (const std::string_view cell : std::span(row.cells).subspan(first)) {
        const Entry entry = EntryOf(cell);
        if (entry == Entry::kNone) return std::nullopt;
        trial.all.Add(entry);
        trial.binary = trial.binary && entry != Entry::kWeight;
        trial.ticks = trial.ticks || (entry != Entry::kWeight && !IsDigits(cell) && IsTick(cell));
        trial.pointed = trial.pointed && (IsNoEdge(entry) || cell.find('.') != cell.npos);
      }
      const size_t absent = first + columns - row.cells.size();
      trial.all = {trial.all.cells + absent, trial.all.blank + absent, trial.all.empty + absent};
      trial.first_column.Add(EntryOf(trial.At(i, 0)));
      trial.zero_diagonal = trial.zero_diagonal && IsNoEdge(EntryOf(trial.At(i, i)));
    }
    const size_t rows = trial.body.size() + (row_names || trial.shape.diagonal ? 0 : 1);
    trial.square = complete_ ? rows == columns : rows < columns || trial.shape.part == Part::kLower;
    return trial;
  }

  // Names on both sides of a square.
  Verdict JudgeSquare(const Trial& trial) const {
    if (!trial.square || (trial.shape.corner && IsNumber(rows_[0][0]))) return std::nullopt;
    const size_t columns = trial.shape.columns;
    // ",0,1" also heads two edges that pandas wrote.
    const bool evident = trial.binary || trial.zero_diagonal || columns > 3;
    std::unordered_set<std::string_view> names(trial.names.begin(), trial.names.end());
    if (trial.EachRowName([&](std::string_view name, size_t) { return names.contains(name); })) {
      if (evident || !IsNumber(trial.names.back())) return trial.Paired(Pairing::kNames, true);
      return std::nullopt;
    }
    if (hints_.two_sided || trial.body.size() > columns) return std::nullopt;
    const auto respelled = [&](auto name, size_t i) { return IsRespelled(trial.names[i], name); };
    if (trial.EachRowName(respelled) && (evident || !trial.RowsAreNumbers()))
      return trial.Paired(Pairing::kRowNames, true);
    if (columns < 3 || NamesEnds(rows_[0])) return std::nullopt;
    // One side has the numbers that R or pandas give by default.
    const bool like_a_graph = trial.zero_diagonal && trial.IsSymmetric();
    const auto unnamed = [&](auto, size_t i) { return trial.names[i] == absl::StrCat("V", i + 1); };
    if (trial.EachRowName(unnamed) && (trial.binary || trial.zero_diagonal))
      return trial.Paired(Pairing::kRowNames, trial.RowsAreCounted() || like_a_graph);
    if (!trial.zero_diagonal || !(like_a_graph || trial.binary || columns > 3)) return std::nullopt;
    if (NumbersColumns(rows_[0]) && !trial.RowsAreNumbers())
      return trial.Paired(Pairing::kRowNames, like_a_graph);
    if (trial.RowsAreCounted() && rows_[0][0].empty() &&
        !std::ranges::any_of(trial.names, IsNumber))
      return trial.Paired(Pairing::kColumnNames, like_a_graph);
    return std::nullopt;
  }

  // Names for the rows only.
  Verdict JudgeRowsNamed(const Trial& trial) const {
    if (trial.shape.columns < 3 || trial.body.size() < 3) return std::nullopt;
    const bool words = trial.EachRowName([](auto name, size_t) { return !IsNumber(name); });
    if (!words && !trial.RowsAreCounted()) return std::nullopt;
    if (trial.square && trial.zero_diagonal && !hints_.two_sided) {
      const bool evident = words || trial.binary || trial.shape.columns > 3;
      if (evident) return trial.Paired(Pairing::kRowNames, trial.IsSymmetric() || trial.binary);
    }
    const bool sparse =
        2 * trial.all.blank >= trial.all.cells && 3 * trial.first_column.blank >= trial.body.size();
    if (!trial.binary && !(sparse && (words || trial.all.empty > 0))) return std::nullopt;
    return trial.Paired(Pairing::kNames, false);
  }

  // Names on both sides that need not be the same, as in a pivot table.
  Verdict JudgePivot(const Trial& trial) const {
    const std::string_view corner = trial.shape.corner ? rows_[0][0] : "";
    const std::unordered_set<std::string_view> names(trial.names.begin(), trial.names.end());
    if (IsNumber(corner) || names.contains("") || names.size() < trial.names.size())
      return std::nullopt;
    const bool words_in_common = !trial.EachRowName(
        [&](std::string_view name, size_t) { return IsNumber(name) || !names.contains(name); });
    const bool gaps = 4 * trial.all.empty >= trial.all.cells && trial.first_column.empty > 0;
    const bool zeros = 3 * trial.all.blank >= trial.all.cells && trial.first_column.blank > 0;
    // Among labels that are words and numbers, the first row may be an edge with its weights.
    if (IsNumber(trial.names.back()) && !IsNumber(trial.names[0]) && trial.all.empty == 0 &&
        trial.shape.columns < 4 && !corner.empty() && !IsOriginName(corner) &&
        !IsColumnWord(corner)) {
      return std::nullopt;
    }
    if (words_in_common) {
      return trial.Paired(Pairing::kNames, trial.all.blank > 0 || trial.binary || trial.pointed);
    }
    if (std::ranges::all_of(trial.names, IsNumber)) return JudgeNumberedPivot(trial, gaps, zeros);
    if (FindNamedEnds(rows_[0]).has_value() || std::ranges::any_of(trial.names, IsAttributeName))
      return std::nullopt;
    if (trial.RowsAreNumbers()) {
      if (gaps && 3 * trial.first_column.empty >= trial.body.size())
        return trial.Paired(Pairing::kNames, !corner.empty() || !trial.RowsAreCounted());
      const bool blank = 2 * trial.all.blank >= trial.all.cells && trial.shape.columns > 2;
      return trial.binary || (blank && 2 * trial.first_column.blank >= trial.body.size()) ||
                     (trial.pointed && !corner.empty() && !IsIdName(trial.names[0]))
                 ? Verdict(trial.Paired(Pairing::kNames, false))
                 : std::nullopt;
    }
    if (gaps || zeros || trial.binary)
      return trial.Paired(Pairing::kNames, (gaps || zeros) && !IsIncidenceOfEdges(trial));
    const auto is_known = [](auto name) { return IsIdName(name) || IsColumnWord(name); };
    if (std::ranges::any_of(trial.names, is_known)) return std::nullopt;
    return trial.Paired(Pairing::kNames, false);
  }

  // The first row may also be an edge, or the header that pandas gives to a table of edges.
  Verdict JudgeNumberedPivot(const Trial& trial, bool gaps, bool zeros) const {
    const bool unnamed = !trial.shape.corner || rows_[0][0].empty();
    const bool numbers = trial.RowsAreNumbers();
    if (gaps) return trial.Paired(Pairing::kNames, true);
    if (NumbersColumns(rows_[0]) && numbers) {
      const bool blank = zeros && 2 * trial.all.blank >= trial.all.cells && trial.shape.columns > 3;
      if (!blank && !(trial.binary && trial.body.size() > 2)) return std::nullopt;
      return trial.Paired(Pairing::kNames, false);
    }
    if (!trial.shape.corner && !zeros) return std::nullopt;
    const bool titled = unnamed || IsColumnWord(rows_[0][0]) || IsOriginName(rows_[0][0]);
    // A pivot table sorts its names.
    const bool sorted = Ascend(trial.names) && trial.shape.corner;
    if (sorted && trial.shape.columns > 2) {
      return trial.Paired(Pairing::kNames,
                          titled && (trial.all.blank > 0 || trial.binary || trial.pointed));
    }
    if (sorted && titled && trial.binary) return trial.Paired(Pairing::kNames, false);
    if (zeros && (titled || trial.binary) && (trial.shape.columns > 2 || trial.binary))
      return trial.Paired(Pairing::kNames, titled || trial.shape.columns > 2);
    const bool sparse = zeros && trial.shape.columns > 2;
    if (unnamed || sparse || trial.all.empty > 0 || (trial.pointed && IsDigits(trial.names[0])))
      return trial.Paired(Pairing::kNames, false);
    return std::nullopt;
  }

  // Whether each column has two entries, so that it may be an edge rather than a vertex.
  static bool IsIncidenceOfEdges(const Trial& trial) {
    std::vector<size_t> entries(trial.shape.columns);
    for (const Row& row : trial.body) {
      for (size_t i = 1; i < row.cells.size(); ++i)
        entries[i - 1] += IsNoEdge(EntryOf(row[i])) ? 0 : 1;
    }
    return std::ranges::all_of(entries, [](size_t count) { return count == 2; });
  }

  // No names for the rows.
  Verdict JudgePlain(const Trial& trial) const {
    const size_t columns = trial.shape.columns;
    const bool half = trial.shape.part != Part::kAll;
    if (columns < 3 || trial.body.size() < 2 || (trial.ticks && !trial.square)) return std::nullopt;
    if (half) {
      if (trial.body.size() < 4 && !trial.binary) return std::nullopt;
      if (!trial.binary && !(trial.zero_diagonal && trial.shape.diagonal)) return std::nullopt;
      return trial.Paired(Pairing::kNames, trial.square && trial.shape.diagonal);
    }
    const bool hollow = trial.zero_diagonal && (columns > 3 || trial.IsSymmetric());
    if (trial.square && (trial.binary || hollow)) return trial.Paired(Pairing::kNames, true);
    const auto starts_blank = [](const Row& row) {
      return IsNoEdge(EntryOf(row[0])) && IsNoEdge(EntryOf(row[1]));
    };
    const auto blank_starts = static_cast<size_t>(std::ranges::count_if(trial.body, starts_blank));
    const bool sparse = (blank_starts > 1 && 4 * blank_starts >= trial.body.size()) ||
                        4 * trial.first_column.empty >= trial.body.size();
    const bool doubtful = (trial.binary && rows_.size() > 2) ||
                          (sparse && !FindNamedEnds(rows_[0]).has_value()) ||
                          (trial.square && (trial.zero_diagonal || columns >= kUnlikelyWidth));
    return doubtful ? Verdict(trial.Paired(Pairing::kNames, false)) : std::nullopt;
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
