#ifndef PATHLIFT_SERVER_FORMATS_SOURCE_H_
#define PATHLIFT_SERVER_FORMATS_SOURCE_H_

#include <cstdint>
#include <string_view>

#include "absl/status/status.h"

namespace pathlift::formats {

class Grid;

// A file being read. Readers keep no line count: a place in the text is enough for an error.
struct Source {
  std::string_view name;
  // Unpacked, and UTF-8 whatever the text itself declares. It has no byte-order mark, its only
  // ASCII control characters are white space, and a NUL follows it. Lines end in LF, CR LF or CR.
  std::string_view text;
  // The cells of a table that is no text. Then `text` is Grid::Lines, so a place names a row.
  const Grid* grid = nullptr;
  uint64_t lines_before = 0;  // If the text is a later part of the file.

  // Where `part` starts, or null if it is not part of the text.
  const char* PlaceOf(std::string_view part) const;
  // Whether a table's cell is marked as text: by quotes or, in a grid, by its type.
  bool IsInQuotes(std::string_view cell) const;
  // From 1. `place` points into the text or at its end.
  uint64_t LineOf(const char* place) const;
  // "name:line: cause". `place` points into the text or at its end; if null, no line is named.
  absl::Status ErrorAt(const char* place, std::string_view cause,
                       absl::StatusCode code = absl::StatusCode::kInvalidArgument) const;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_SOURCE_H_
