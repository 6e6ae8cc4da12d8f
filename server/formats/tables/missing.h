// Tells a missing end from a label. NA may be either: R writes it for a gap, and it is Namibia's
// code. Taken for a label, a gap joins all the rows that have one.
//
// A mark is a gap if the user says so, if it is \N, if it stands bare among labels in quotes, or if
// it stands among numbers. It is a label if it is in quotes, or if the other labels are codes like
// it. Any other is refused. The first row with a mark costs one more pass over the table.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_MISSING_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_MISSING_H_

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "server/formats/sink.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/excerpt.h"

namespace pathlift::formats {

// The texts that --missing names.
std::vector<std::string> AskedMarks(const ReadOptions& options);

// Whether a mark is a gap in any company.
inline bool IsNeverLabel(std::string_view mark) {
  return mark == "\\N" || mark == "<NA>" || mark == "#N/A";
}

class MissingEnds {
 public:
  // Unless `judge`, only the user's marks count.
  MissingEnds(const Excerpt& table, Ends ends, bool judge, Sink& sink);

  // For an end's cell, straight from the scanner.
  bool Covers(std::string_view cell) {
    return !cell.empty() && cell.size() <= longest_[static_cast<uint8_t>(cell[0])] && IsGap(cell);
  }
  // The refusal, if a mark was ambiguous.
  absl::Status status() const { return status_; }

 private:
  bool IsGap(std::string_view cell);
  bool Judge(std::string_view mark);

  const Excerpt& table_;
  const Ends ends_;
  Sink& sink_;
  const bool judge_;
  std::array<size_t, 256> longest_ = {};           // By first byte: the longest mark.
  std::map<std::string, bool, std::less<>> gaps_;  // By mark.
  absl::Status status_;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_MISSING_H_
