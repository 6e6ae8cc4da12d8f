#include "server/formats/source.h"

#include <cstdint>
#include <functional>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/formats/grid.h"

namespace pathlift::formats {

const char* Source::PlaceOf(std::string_view part) const {
  const std::less<> before;
  const bool inside =
      !before(part.data(), text.data()) && before(part.data(), text.data() + text.size());
  return inside ? part.data() : nullptr;
}

bool Source::IsInQuotes(std::string_view cell) const {
  if (grid != nullptr) return grid->IsLiteral(cell);
  // A cell that lies elsewhere was copied to undo its doubled quotes.
  const char* const place = PlaceOf(cell);
  return place == nullptr || (place != text.data() && place[-1] == '"');
}

uint64_t Source::LineOf(const char* place) const {
  uint64_t line = lines_before + 1;
  char previous = '\0';
  for (const char c : std::string_view(text.data(), place)) {
    if (c == '\r' || (c == '\n' && previous != '\r')) ++line;
    previous = c;
  }
  return line;
}

absl::Status Source::ErrorAt(const char* place, std::string_view cause,
                             absl::StatusCode code) const {
  if (place == nullptr) return {code, absl::StrCat(std::string(name), ": ", std::string(cause))};
  return {code, absl::StrCat(std::string(name), ":", LineOf(place), ": ", std::string(cause))};
}

}  // namespace pathlift::formats
