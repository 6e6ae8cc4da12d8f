#include "server/formats/tables/matrix.h"

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/missing.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// What spreadsheets and pandas call the last row or column of a pivot table.
bool IsTotal(std::string_view name) {
  return IsCalled(name, "total") || IsCalled(name, "grand total") || name == "All" || name == "Sum";
}

class MatrixReader {
 public:
  MatrixReader(const Source& source, const TableStyle& style, Rows rows, MatrixShape shape,
               Sink& sink)
      : source_(source),
        dialect_(style.dialect),
        direction_(style.direction),
        top_(rows[shape.titles]),
        shape_(shape),
        first_(shape.row_names ? 1 : 0),
        half_(shape.part == MatrixShape::Part::kLower || shape.part == MatrixShape::Part::kUpper),
        two_sided_(sink.options().two_sided),
        by_name_(two_sided_ || (shape.row_names && shape.pairing == MatrixShape::Pairing::kNames)),
        gaps_(AskedMarks(sink.options())),
        sink_(sink) {}

  absl::Status Read() {
    sink_.SetMirrored(true);
    if (sink_.cells().active())
      sink_.cells().Declare({.name = "weight", .decimal_comma = dialect_.separator == ';'});
    PATHLIFT_TRY(AddColumns());
    // Half a matrix without its diagonal starts with an empty row.
    if (!shape_.diagonal && !shape_.row_names && shape_.part == MatrixShape::Part::kLower) ++rows_;
    PATHLIFT_TRY(ForEachRow([&](const Row& row) { return AddRow(row); }));
    if (!by_name_ && !half_ && rows_ != columns_)
      return NotSquare(source_.text.data() + source_.text.size());
    PATHLIFT_TRY(CheckMinusOne());
    if (sink_.options().format != "adjacency-matrix") {
      PATHLIFT_TRY(CheckTotals());
      PATHLIFT_TRY(CheckNumbersOnBothSides());
    }
    NoteNames();
    return absl::OkStatus();
  }

 private:
  template <typename Visit>
  absl::Status ForEachRow(Visit visit) {
    RowScanner scanner(source_, top_.place, dialect_, sink_.interrupt());
    Row row;
    if (shape_.header) scanner.Next(row);
    for (; scanner.Next(row); scanner.Release()) PATHLIFT_TRY(visit(row));
    return scanner.status();
  }

  absl::Status AddColumn(std::string_view name, const char* place) {
    const std::string label = absl::StrCat(two_sided_ ? "R" : "", std::string(name));
    PATHLIFT_LET(const Vertex vertex, sink_.AddVertex(label, place));
    if (vertex == columns_++) return absl::OkStatus();
    return source_.ErrorAt(place, absl::StrCat("two columns are called ", Quoted(name)));
  }

  absl::Status AddColumns() {
    if (shape_.pairing == MatrixShape::Pairing::kRowNames) {
      return ForEachRow([&](const Row& row) { return AddColumn(row[0], row.place); });
    }
    size_t count = shape_.columns;
    if (!shape_.header && shape_.part == MatrixShape::Part::kLower) {
      count = shape_.diagonal ? 0 : 1;
      PATHLIFT_TRY(ForEachRow([&](const Row&) {
        ++count;
        return absl::OkStatus();
      }));
    }
    for (size_t i = 0; i < count; ++i) {
      PATHLIFT_TRY(AddColumn(
          shape_.header ? std::string(top_[i + (shape_.corner ? 1 : 0)]) : absl::StrCat(i),
          top_.place));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Vertex> VertexOfRow(const Row& row) {
    if (!by_name_) return rows_ < columns_ ? absl::StatusOr<Vertex>(rows_) : NotSquare(row.place);
    const std::string name = shape_.row_names ? std::string(row[0]) : absl::StrCat(rows_);
    PATHLIFT_LET(const Vertex vertex,
                 sink_.AddVertex(absl::StrCat(two_sided_ ? "L" : "", name), row.place));
    numbers_on_both_sides_ += vertex < columns_ && IsDigits(name) ? 1 : 0;
    return vertex;
  }

  absl::Status AddRow(const Row& row) {
    const size_t width = first_ + columns_;
    const bool upper = shape_.part == MatrixShape::Part::kUpper;
    if ((upper ? row.width : row.cells.size()) > width ||
        (shape_.part == MatrixShape::Part::kAll && row.width < width)) {
      return source_.ErrorAt(
          row.place, absl::StrCat("the matrix has ", columns_, " columns, but this row has ",
                                  row.width - first_));
    }
    PATHLIFT_LET(const Vertex from, VertexOfRow(row));
    ++rows_;
    totals_ = IsTotal(row[0]) ? row.place : nullptr;
    const size_t skipped = upper ? width - row.width : 0;
    for (size_t i = first_; i < row.cells.size(); ++i) {
      PATHLIFT_TRY(AddEntry(from, static_cast<Vertex>(skipped + i - first_), row[i], row.place));
    }
    return absl::OkStatus();
  }

  absl::Status AddEntry(Vertex from, Vertex to, std::string_view cell, const char* place) {
    if (cell == "0" || std::ranges::count(gaps_, cell) > 0) return absl::OkStatus();
    const Entry entry = EntryOf(cell);
    if (entry == Entry::kNone)
      return source_.ErrorAt(place, absl::StrCat("the entry ", Quoted(cell), " is no number"));
    if (entry == Entry::kMissing && from != to && !std::exchange(noted_missing_, true))
      sink_.Note(absl::StrCat("took entries such as ", Quoted(cell), " for no edges, like zeros"));
    if (entry <= Entry::kZero) return absl::OkStatus();
    edges_off_diagonal_ += from != to ? 1 : 0;
    if (minus_one_ == nullptr && from != to && (cell == "-1" || cell == "-1.0")) {
      minus_one_ = place;
      minus_one_text_ = cell;
    }
    if (entry == Entry::kWeight) sink_.Ignore("weight", cell);
    return sink_.AddEdge(from, to, half_ ? Direction::kUndirected : direction_, place,
                         entry == Entry::kWeight || IsNumber(cell) ? cell : "1");
  }

  // Where no other entry stands for "no edge", -1 may.
  absl::Status CheckMinusOne() const {
    const uint64_t pairs = uint64_t{rows_} * columns_ - std::min(rows_, columns_);
    if (minus_one_ == nullptr || sink_.options().missing ||
        edges_off_diagonal_ < (half_ ? pairs / 2 : pairs)) {
      return absl::OkStatus();
    }
    return source_.ErrorAt(minus_one_, absl::StrCat("-1 may be a weight or stand for no edge; give "
                                                    "--missing '' or --missing=",
                                                    minus_one_text_));
  }

  absl::Status CheckTotals() const {
    const char* const place = shape_.header && IsTotal(top_.cells.back()) ? top_.place : totals_;
    if (place == nullptr) return absl::OkStatus();
    return source_.ErrorAt(place,
                           "the matrix seems to end with totals; remove them, or give "
                           "--input-format adjacency-matrix if they are a vertex");
  }

  // Rows may number users, and columns films. A corner such as "source" says that they do not.
  absl::Status CheckNumbersOnBothSides() const {
    if (numbers_on_both_sides_ == 0 || numbers_on_both_sides_ == std::max(rows_, columns_) ||
        (shape_.corner && StartsEdges(top_[0]))) {
      return absl::OkStatus();
    }
    return source_.ErrorAt(top_.place,
                           "the rows and columns may number two kinds of thing; keep them apart "
                           "with --two-sided, or give --input-format adjacency-matrix if one "
                           "number is one vertex");
  }

  void NoteNames() {
    if (shape_.titles > 0) sink_.Note("skipped the rows above the matrix");
    if (shape_.pairing != MatrixShape::Pairing::kNames) {
      sink_.Note(
          "took each row and the column in its position for one vertex (--two-sided keeps "
          "them apart)");
    } else if (!shape_.header) {
      sink_.Note(absl::StrCat("numbered the ", shape_.row_names ? "" : "rows and ",
                              "columns of the matrix from 0"));
    }
  }

  absl::Status NotSquare(const char* place) const {
    return source_.ErrorAt(place, absl::StrCat("a matrix with ", columns_,
                                               " columns needs as many rows, names for its rows, "
                                               "or --two-sided"));
  }

  const Source& source_;
  const Dialect dialect_;
  const Direction direction_;
  const Row& top_;
  const MatrixShape shape_;
  const size_t first_;  // The cell of a row's first entry.
  const bool half_;
  const bool two_sided_;
  const bool by_name_;  // Otherwise row i is column i.
  const std::vector<std::string> gaps_;
  Sink& sink_;
  Vertex columns_ = 0;
  Vertex rows_ = 0;
  Vertex numbers_on_both_sides_ = 0;
  const char* totals_ = nullptr;  // The latest row, if it is called so.
  bool noted_missing_ = false;
  uint64_t edges_off_diagonal_ = 0;
  const char* minus_one_ = nullptr;  // The first row that has this entry,
  std::string minus_one_text_;       // and how it is spelled.
};

}  // namespace

absl::Status ReadMatrix(const Source& source, const TableStyle& style, Rows rows, MatrixShape shape,
                        Sink& sink) {
  return MatrixReader(source, style, rows, shape, sink).Read();
}

}  // namespace pathlift::formats
