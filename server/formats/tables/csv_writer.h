#ifndef PATHLIFT_SERVER_FORMATS_TABLES_CSV_WRITER_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_CSV_WRITER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/formats/read_options.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// Writes cells as CSV for ReadWrittenTable, so that every kind of table is judged by one set of
// rules. Row i is on line i, unless a cell holds a line break.
//
// Empty and shared cells can make a table far larger than its file. Past 16 MiB and 16 times the
// file's size, or past the limit on bytes, it is refused.
class CsvWriter {
 public:
  CsvWriter(const Source& origin, const ReadLimits& limits);

  // Puts a cell in the current row, to the right of the earlier ones. White space around `text`
  // does not count, and NA may be a missing end, unless it is `literal`.
  void Put(size_t column, std::string_view text, bool literal = false);
  void Add(std::string_view text, bool literal = false) { Put(cells_, text, literal); }
  void EndRow();
  bool full() const { return text_.size() + rows_.size() * sizeof(WrittenRow) > limit_; }

  enum class Margins : uint8_t {
    kAsWritten,
    kAligned,  // Rows are padded to one length, and empty columns at the left are dropped.
  };
  absl::StatusOr<std::string> Finish(Margins margins) &&;

 private:
  struct WrittenRow {
    size_t end;
    size_t cells;
  };

  const Source origin_;
  const uint64_t limit_;
  std::string text_;  // Without line ends.
  std::vector<WrittenRow> rows_;
  size_t cells_ = 0;  // In the current row.
  size_t leftmost_ = SIZE_MAX;
  size_t widest_ = 0;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_CSV_WRITER_H_
