#ifndef PATHLIFT_SERVER_FORMATS_TABLES_ROWS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_ROWS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// How lines split into cells.
//
// In a *delimited* text each separator ends a cell, so cells can be empty, and a quoted cell may
// span lines. A line is a comment if it starts with # or % and then a space, or has no separator.
//
// Otherwise runs of white space separate: any, or only those with a tab. Every line that starts
// with # or % is a comment, as is all that follows a lone #. "(0, 1)" is one cell.
struct Dialect {
  char separator = ' ';
  bool delimited = false;
};

struct Row {
  const char* place = nullptr;
  // Without quotes and the white space around them. The last one is not empty.
  std::vector<std::string_view> cells;
  size_t width = 0;  // Counts the empty cells at the end too.
  // From 1, where its scanner started. A row of empty cells counts; a blank line or comment does
  // not.
  uint64_t number = 0;

  // Empty past the end.
  std::string_view operator[](size_t i) const { return i < cells.size() ? cells[i] : ""; }
  size_t filled() const { return cells.size() - std::count(cells.begin(), cells.end(), ""); }
};

using Rows = std::span<const Row>;

// Splits the lines that are neither empty nor comments, or passes over the rows of a grid.
class RowScanner {
 public:
  // Starts at `start`, the start of a line or row, or at the top if that is null.
  RowScanner(const Source& source, const char* start, Dialect dialect, Interrupt& interrupt);

  // False at the end of the text, and after an error.
  bool Next(Row& row);
  // For a grid: the place of the next row, and a way past it that gives its Row::number.
  const char* place() const { return at_; }
  uint64_t Skip() {
    ++at_;
    return ++rows_;
  }
  // The last Row::number that was given out or passed over.
  uint64_t rows() const { return rows_; }
  // Whether the text has ended within quotes, so that more of it could change the last row.
  bool ended_in_quotes() const { return ended_in_quotes_; }
  absl::Status status() const { return interrupt_.stopped() ? Interrupt::Error() : status_; }

  // Cells, and copies made by Keep, last until Release or the scanner's end.
  std::string_view Keep(std::string text) { return kept_.emplace_back(std::move(text)); }
  void Release() { kept_.clear(); }
  // If not, all cells since Release are parts of the source.
  bool keeps_copies() const { return !kept_.empty(); }

  // The start of each comment that could be a label, such as "#tag". Not for delimited text.
  const std::vector<std::string_view>& tags() const { return tags_; }

 private:
  template <typename Predicate>
  void SkipWhile(Predicate predicate);
  void SkipLine();
  void SkipPadding();
  bool FindRow();
  bool SplitRow(Row& row);
  bool FetchRow(Row& row);
  bool SkipComment();
  bool FindWord();
  void SplitWords(Row& row);
  std::string_view Words();
  bool Tuple(std::string_view& cell);
  void SplitDelimited(Row& row);
  void SkipCell();
  bool QuotedCell(std::string_view& cell);
  bool Add(Row& row, std::string_view cell);
  void Fail(const char* place, std::string_view cause, absl::StatusCode code);

  const Source source_;
  const Dialect dialect_;
  Interrupt& interrupt_;
  const char* at_;
  const char* const end_;
  uint64_t rows_ = 0;
  bool ended_in_quotes_ = false;
  absl::Status status_;
  std::deque<std::string> kept_;
  std::vector<std::string_view> tags_;
};

// The first rows of a text, from which its layout is judged.
class Sample {
 public:
  Sample(const Source& source, const char* start, Dialect dialect, Interrupt& interrupt);

  const std::vector<Row>& rows() const { return rows_; }
  bool complete() const { return complete_; }  // No row follows.
  absl::Status status() const { return scanner_.status(); }
  const std::vector<std::string_view>& tags() const { return scanner_.tags(); }

 private:
  RowScanner scanner_;
  std::vector<Row> rows_;
  bool complete_ = false;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_ROWS_H_
