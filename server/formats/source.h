#ifndef PATHLIFT_SERVER_FORMATS_SOURCE_H_
#define PATHLIFT_SERVER_FORMATS_SOURCE_H_

#include <string_view>

#include "absl/status/status.h"

namespace pathlift::formats {

// A file being read. Readers keep no line count: a place in the text is enough for an error.
struct Source {
  std::string_view name;
  // Unpacked, and UTF-8 whatever the text itself declares. It has no byte-order mark, its only
  // ASCII control characters are white space, and a NUL follows it. Lines end in LF, CR LF or CR.
  std::string_view text;

  // Where `part` starts, or null if it is not part of the text.
  const char* PlaceOf(std::string_view part) const;
  // For a table's cell. One that lies elsewhere was copied to undo its doubled quotes.
  bool IsInQuotes(std::string_view cell) const {
    const char* const place = PlaceOf(cell);
    return place == nullptr || (place != text.data() && place[-1] == '"');
  }
  // "name:line: cause". `place` points into the text or at its end; if null, no line is named.
  absl::Status ErrorAt(const char* place, std::string_view cause,
                       absl::StatusCode code = absl::StatusCode::kInvalidArgument) const;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_SOURCE_H_
