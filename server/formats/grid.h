#ifndef PATHLIFT_SERVER_FORMATS_GRID_H_
#define PATHLIFT_SERVER_FORMATS_GRID_H_

// A grid is a table whose cells are already apart, as those of a sheet, of JSON or of a data frame
// are. RowScanner passes over it as over a text, so all tables are judged by one set of rules.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "server/formats/read_options.h"
#include "server/formats/source.h"

namespace pathlift::formats {

class Sink;

class Grid {
 public:
  virtual ~Grid() = default;

  virtual size_t row_count() const = 0;
  // Replaces `cells` with those of a row. They last as long as the grid.
  virtual void GetRow(size_t row, std::vector<std::string_view>& cells) const = 0;
  // Whether one of its cells is known to be text, so that NA in it is no missing value.
  virtual bool IsLiteral(std::string_view cell) const = 0;

  // Tells that the table is one of edges, and that only these columns will be read into the sink:
  // the two with the ends, and then any others.
  virtual absl::Status Focus(std::span<const size_t> /*columns*/, Sink& /*sink*/) const {
    return absl::OkStatus();
  }
  // The cells of a column below the first row, if the grid holds them in that form. Requires Focus.
  virtual const Column* CodedColumn(size_t /*column*/) const { return nullptr; }

  // The text of a Source that has this grid: an empty line for each row.
  std::string Lines() const {
    std::string lines(row_count(), '\n');
    return lines;
  }
};

// A grid that is filled row by row.
//
// Empty and shared cells can make a table far larger than its file. Past 16 MiB and 16 times the
// file's size, or past the limit on bytes, it is refused.
class FilledGrid : public Grid {
 public:
  FilledGrid(const Source& origin, const ReadLimits& limits);

  // Puts a cell in the current row, to the right of the earlier ones. White space around `text`
  // does not count, unless it is `literal`.
  void Put(size_t column, std::string_view text, bool literal = false);
  void Add(std::string_view text, bool literal = false) { Put(width_, text, literal); }
  void EndRow();
  // Pads the rows to one length, and drops the empty columns at the left.
  void Align();

  bool empty() const { return cells_.empty(); }
  bool full() const { return bytes_ > limit_; }
  // Refuses a grid that is full, or that has a control character.
  absl::Status Check() const;

  size_t row_count() const override { return rows_.size(); }
  void GetRow(size_t row, std::vector<std::string_view>& cells) const override;
  bool IsLiteral(std::string_view cell) const override;

 private:
  struct Cell {  // One that is not empty.
    uint64_t start : 63;
    uint64_t literal : 1;
    uint32_t size;
    uint32_t column;
  };
  struct RowEnd {
    size_t cell;  // The first of the next row.
    size_t width;
  };

  std::string_view TextOf(const Cell& cell) const;

  std::string name_;
  uint64_t limit_;
  uint64_t bytes_ = 0;  // Of the texts, and one more for each cell and row.
  std::string plain_texts_;
  std::string literal_texts_;
  std::vector<Cell> cells_;
  std::vector<RowEnd> rows_;
  size_t width_ = 0;   // Of the current row.
  size_t margin_ = 0;  // The columns that were dropped.
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_GRID_H_
