#ifndef PATHLIFT_SERVER_FORMATS_FEED_FEED_READER_H_
#define PATHLIFT_SERVER_FORMATS_FEED_FEED_READER_H_

// Reads a feed: a delimited table with a header, as its rows arrive. The layout is judged from the
// header and the first row alone, so it does not depend on how much has come. Where a file's
// further rows would settle a doubt, a feed is refused.

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/formats/feed/feed_lines.h"
#include "server/formats/read_options.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/layout.h"

namespace pathlift::formats {

// A missing end is empty.
struct FeedRow {
  uint64_t number;  // From 1 below the header.
  std::string_view from;
  std::string_view to;
  std::span<const std::string_view> cells;  // One for each column.
  std::string_view text;                    // Without its line break.
};

class FeedReader {
 public:
  using TakeHeader = std::function<absl::Status(std::span<const ColumnHead>, bool directed)>;
  // INVALID_ARGUMENT gets the row's line.
  using TakeRow = absl::FunctionRef<absl::Status(const FeedRow&)>;

  // `options.keep` names the columns that hold data. A new feed starts at the default place, with
  // no rows; any other needs ReadHead first.
  FeedReader(ReadOptions options, FeedLines::Place place, uint64_t rows, TakeHeader take_header,
             Interrupt& interrupt);

  void Append(std::string_view bytes, bool last) { lines_.Append(bytes, last); }
  // Reads some of the rows that have come. False if there are none.
  absl::StatusOr<bool> ReadSome(TakeRow take);

  // These two read again what an earlier reader has read: its head(), after which the texts of
  // further rows may stand, and the texts of rows. The rows count from 1.
  absl::Status ReadHead(std::string text, TakeRow take);
  absl::Status ReadAgain(std::string text, TakeRow take);

  // The text up to the end of the first row. Empty until that has come.
  const std::string& head() const { return head_; }
  const FeedLines::Place& place() const { return lines_.place(); }
  uint64_t rows() const { return rows_; }  // Before that place.

 private:
  // Returns the end of the header, or null if the first row is yet to come.
  absl::StatusOr<const char*> FindHead(const Source& source, bool is_whole);
  absl::Status Judge(const Source& head, const TableStyle& style);
  absl::Status CheckEnds(const Excerpt& table, std::span<const ColumnHead> heads) const;
  absl::Status ChooseDirection(const Excerpt& table);
  // Returns the place up to which the text is read.
  absl::StatusOr<const char*> ReadRows(const Source& source, const char* start, bool is_whole,
                                       uint64_t& rows, TakeRow take);
  absl::Status ReadRow(const Source& source, Row& row, FeedRow edge, TakeRow take) const;
  absl::StatusOr<bool> IsMissing(const Source& source, std::string_view end) const;

  const ReadOptions options_;
  const std::vector<std::string> asked_marks_;
  const TakeHeader take_header_;
  Interrupt& interrupt_;
  FeedLines lines_;
  uint64_t rows_;

  std::string head_;
  Dialect dialect_;
  Layout layout_;
  bool directed_ = false;
  bool has_numbered_ends_ = false;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_FEED_FEED_READER_H_
