#include "server/formats/source.h"

#include <cstdint>
#include <functional>
#include <string>

#include "absl/strings/str_cat.h"

namespace pathlift::formats {

const char* Source::PlaceOf(std::string_view part) const {
  const std::less<> before;
  const bool inside =
      !before(part.data(), text.data()) && before(part.data(), text.data() + text.size());
  return inside ? part.data() : nullptr;
}

absl::Status Source::ErrorAt(const char* place, std::string_view cause,
                             absl::StatusCode code) const {
  if (place == nullptr) return {code, absl::StrCat(std::string(name), ": ", std::string(cause))};
  uint64_t line = 1;
  char previous = '\0';
  for (const char c : std::string_view(text.data(), place)) {
    if (c == '\r' || (c == '\n' && previous != '\r')) ++line;
    previous = c;
  }
  return {code, absl::StrCat(std::string(name), ":", line, ": ", std::string(cause))};
}

}  // namespace pathlift::formats
