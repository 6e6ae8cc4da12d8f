// Matrix Market. An entry that is not zero joins its row and its column.
//
//   %%MatrixMarket matrix coordinate real symmetric
//   3 3 2           Rows, columns, entries.
//   2 1 0.5
//   3 2 -4
//
// An "array" gives no count and no coordinates, but every value, by columns.
//
// A general matrix has an arc for each entry. The others give one triangle, whose entries are
// edges. Programs disagree on what a stored zero or a repeated entry weighs, so both are refused if
// the weights are kept.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"

namespace pathlift::formats {
namespace {

bool IsBanner(std::string_view word) {
  return IsKeyword(word, {"%%matrixmarket", "%matrixmarket"});
}

class MatrixMarketReader {
 public:
  MatrixMarketReader(const Source& source, Sink& sink)
      : lines_(source, sink.interrupt()), sink_(sink) {}

  absl::Status Read() {
    lines_.NextFilled("");
    PATHLIFT_TRY(ReadBanner());
    lines_.NextFilled("%");
    PATHLIFT_TRY(ReadShape());
    sink_.SetMirrored(true);
    sink_.DeclareDirection(direction_);
    weighed_ = sink_.cells().Wants({"weight"});
    if (values_ == 0) sink_.ImplyColumn("weight", "1");
    return array_ ? ReadArray() : ReadCoordinates();
  }

 private:
  absl::StatusOr<std::string_view> OneOf(std::initializer_list<std::string_view> keywords,
                                         std::string_view what) {
    const std::string_view word = lines_.Word();
    if (IsKeyword(word, keywords)) return word;
    return lines_.Expected(what, word);
  }

  absl::Status ReadBanner() {
    if (const std::string_view word = lines_.Word(); !IsBanner(word)) {
      return lines_.Expected("'%%MatrixMarket'", word);
    }
    PATHLIFT_TRY(OneOf({"matrix"}, "'matrix'").status());
    PATHLIFT_LET(const auto layout, OneOf({"coordinate", "array"}, "'coordinate' or 'array'"));
    PATHLIFT_LET(const auto field,
                 OneOf({"pattern", "integer", "unsigned-integer", "real", "double", "complex"},
                       "a field such as 'real'"));
    PATHLIFT_LET(const auto symmetry, OneOf({"general", "symmetric", "skew-symmetric", "hermitian"},
                                            "a symmetry such as 'general'"));
    array_ = IsKeyword(layout, {"array"});
    values_ = IsKeyword(field, {"pattern"}) ? 0 : IsKeyword(field, {"complex"}) ? 2 : 1;
    symmetric_ = !IsKeyword(symmetry, {"general"});
    skew_ = IsKeyword(symmetry, {"skew-symmetric"});
    if (array_ && values_ == 0) return lines_.Error("an array cannot be a pattern");
    return absl::OkStatus();
  }

  absl::Status ReadShape() {
    PATHLIFT_LET(const uint64_t rows, lines_.Count("the number of rows"));
    PATHLIFT_LET(const uint64_t columns, lines_.Count("the number of columns"));
    const bool two_sided = sink_.options().two_sided && !symmetric_;
    if (rows == columns && !two_sided) {
      PATHLIFT_LET(rows_, sink_.Declare(rows, 1, lines_.place()));
      columns_ = rows_;
      if (!symmetric_) direction_ = Direction::kArc;
      return absl::OkStatus();
    }
    if (symmetric_) return lines_.Error("a symmetric matrix must be square");
    PATHLIFT_LET(rows_, sink_.Declare(rows, 1, lines_.place(), two_sided ? "L" : "r"));
    PATHLIFT_LET(columns_, sink_.Declare(columns, 1, lines_.place(), two_sided ? "R" : "c"));
    if (two_sided) {
      sink_.NoteTwoSides();
    } else {
      sink_.Note("the matrix is not square: its rows are r1, r2, ... and its columns c1, c2, ...");
    }
    return absl::OkStatus();
  }

  absl::Status ReadCoordinates() {
    PATHLIFT_LET(const uint64_t declared, lines_.Count("the number of entries"));
    uint64_t entries = 0;
    for (; lines_.NextFilled("%"); ++entries) {
      PATHLIFT_LET(const Vertex row, lines_.VertexOf(rows_, sink_));
      PATHLIFT_LET(const Vertex column, lines_.VertexOf(columns_, sink_));
      if (entries == declared)
        return lines_.Error(
            absl::StrCat("there are more than the ", declared, " declared entries"));
      PATHLIFT_TRY(CheckRepeat(row, column));
      PATHLIFT_TRY(ReadEntry(row, column));
      if (lines_.rest().empty()) continue;
      if (values_ != 0 || weighed_)
        return lines_.Expected("the end of the entry, by the banner's field", lines_.rest());
      sink_.Ignore("weight", lines_.Peek());
    }
    if (zeros_) sink_.Note("took the entries that are zero to be no edges");
    return lines_.CheckCount(declared, entries, "entries", sink_);
  }

  absl::Status CheckRepeat(Vertex row, Vertex column) {
    if (!weighed_ || row == column) return absl::OkStatus();
    const bool new_place = places_.insert(uint64_t{row} << 32 | column).second;
    if (symmetric_ && places_.contains(uint64_t{column} << 32 | row))
      return lines_.Error(
          "this entry is given in both triangles; keep one, or call the matrix general");
    if (new_place || sink_.options().keep.parallel) return absl::OkStatus();
    return lines_.Error("this entry is given twice; add the two up, or give --parallel sum");
  }

  absl::Status ReadArray() {
    if (!lines_.rest().empty()) return lines_.Expected("only an array's shape", lines_.rest());
    for (Vertex column = 0; column < columns_.count; ++column) {
      for (Vertex row = symmetric_ ? column + (skew_ ? 1 : 0) : 0; row < rows_.count; ++row) {
        if (lines_.rest().empty() && !lines_.NextFilled("%")) {
          return lines_.Error(absl::StrCat("the array ends in column ", column + 1, " of ",
                                           columns_.count, "; the file may be cut short"));
        }
        PATHLIFT_TRY(ReadEntry(rows_.first_vertex + row, columns_.first_vertex + column));
      }
    }
    if (lines_.rest().empty() && !lines_.NextFilled("%")) return absl::OkStatus();
    return lines_.Error("there are more values than the array holds");
  }

  absl::Status ReadEntry(Vertex row, Vertex column) {
    bool zero = values_ != 0;
    std::string_view weight = values_ == 0 ? "" : lines_.Peek();
    for (int i = 0; i < values_; ++i) {
      const std::string_view word = lines_.Peek();
      PATHLIFT_LET(const double value, lines_.Real("the entry's value"));
      zero = zero && value == 0;
      // With an imaginary part, the cell holds both words and is no number.
      if (i == 1 && value != 0) weight = {weight.data(), word.data() + word.size()};
      if (value != 0 && value != 1) sink_.Ignore("weight", word);
    }
    if (zero && !array_) return ReadStoredZero(row, column, weight);
    return zero ? absl::OkStatus() : AddEntry(row, column, weight);
  }

  absl::Status ReadStoredZero(Vertex row, Vertex column, std::string_view weight) {
    const std::optional<std::string>& missing = sink_.options().missing;
    if (missing == "") return AddEntry(row, column, weight);
    if (weighed_ && !missing && row != column) {
      return lines_.Error(
          "this zero may be no edge (--missing 0), or an edge that weighs nothing (--missing '')");
    }
    zeros_ = true;
    return absl::OkStatus();
  }

  absl::Status AddEntry(Vertex row, Vertex column, std::string_view weight) {
    if (!skew_ || values_ == 0 || !sink_.cells().keeps())
      return sink_.AddEdge(row, column, direction_, lines_.place(), weight);
    const std::string opposite =
        absl::StrCat(weight.starts_with('-') ? "" : "-",
                     std::string(weight.substr(weight.find_first_not_of("+-"))));
    PATHLIFT_TRY(sink_.AddEdge(row, column, Direction::kUnstated, lines_.place(), weight));
    return sink_.AddEdge(column, row, Direction::kUnstated, lines_.place(), opposite);
  }

  Lines lines_;
  Sink& sink_;
  bool array_ = false;
  bool symmetric_ = false;  // Only the lower triangle is given,
  bool skew_ = false;       // and not even the diagonal.
  bool zeros_ = false;
  bool weighed_ = false;                 // The weights are kept.
  std::unordered_set<uint64_t> places_;  // Of the entries, if they are weighed.
  int values_ = 0;                       // Numbers in an entry.
  Direction direction_ = Direction::kUndirected;
  NumberedVertices rows_;
  NumberedVertices columns_;
};

}  // namespace

Match SniffMatrixMarket(std::string_view text, Interrupt& interrupt) {
  Lines lines({.name = "", .text = text}, interrupt);
  if (!lines.NextFilled("")) return Match::kNo;
  // Without the banner, a line of sizes would pass for an edge.
  return IsBanner(lines.Word()) ? Match::kSure : Match::kWeak;
}

absl::Status ReadMatrixMarket(const Source& source, Sink& sink) {
  return MatrixMarketReader(source, sink).Read();
}

}  // namespace pathlift::formats
