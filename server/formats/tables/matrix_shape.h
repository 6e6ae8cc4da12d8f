// Tells a matrix from a table of edges, and finds where it has its names.
//
//   ,a,b,c       source,b,c     "","V1","V2"     0 1 0       a
//   a,0,1,0      a,1.0,         "1",0,1          1 0 1       b 1
//   b,1,0,1      b,,4.0         "2",1,0          0 1 0       c 0 1
//   c,0,1,0
//
// The evidence is that rows are named as columns are, that the entries are zeros and ones or mostly
// empty, and that the square has an empty diagonal.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_MATRIX_SHAPE_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_MATRIX_SHAPE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "server/formats/tables/rows.h"

namespace pathlift::formats {

struct MatrixShape {
  // What makes a row and a column one vertex.
  enum class Pairing : uint8_t {
    kNames,        // Equal names. Without any names, equal positions.
    kRowNames,     // Equal positions, and the rows' names are the labels.
    kColumnNames,  // Equal positions, and the columns' names are the labels.
  };
  // Which cells the rows have.
  enum class Part : uint8_t { kAll, kTrimmed, kLower, kUpper };

  size_t titles = 0;  // Rows above it.
  bool header = false;
  bool row_names = false;
  bool corner = false;  // The header has a cell above the rows' names.
  size_t columns = 0;   // As far as the first rows show.
  Pairing pairing = Pairing::kNames;
  Part part = Part::kAll;
  bool diagonal = true;  // Whether half a matrix includes it.
};

struct MatrixVerdict {
  MatrixShape shape;
  bool sure = false;  // Otherwise it may as well be a table of edges.
};

// What is known beforehand.
struct MatrixHints {
  bool delimited = false;
  std::optional<bool> header;
  bool two_sided = false;
};

// Nothing if the sample is clearly no matrix. Requires a row.
std::optional<MatrixVerdict> DetectMatrix(const Sample& sample, MatrixHints hints);

// The shape of a sample that the user says is a matrix. Requires a row.
MatrixShape GuessMatrixShape(const Sample& sample, MatrixHints hints);

// What a cell of a matrix says.
enum class Entry : uint8_t {
  kEmpty,
  kMissing,  // NA or inf: no edge either.
  kZero,     // 0, false or no.
  kOne,      // 1, true, yes or x.
  kWeight,
  kNone,  // It is no entry.
};
Entry EntryOf(std::string_view cell);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_MATRIX_SHAPE_H_
