#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_SCANNER_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_SCANNER_H_

// Reads the text of a test or a pattern, and says where it is wrong.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace pathlift {

class Scanner {
 public:
  // `option` is for messages, such as "--where".
  Scanner(std::string_view option, std::string_view text) : option_(option), text_(text) {}

  // These skip spaces first.
  bool AtEnd();
  bool At(char sign) { return !AtEnd() && text_[next_] == sign; }
  bool AtOneOf(std::string_view signs) {
    return !AtEnd() && signs.find(text_[next_]) != signs.npos;
  }
  bool AtQuote() { return AtOneOf("\"'"); }
  // A copy, with which to report a mistake in what comes next.
  Scanner Here();
  bool Take(std::string_view signs);
  // Text in double or single quotes, in which two such quotes are one; or else all up to one of
  // `stops`, trimmed.
  absl::StatusOr<std::string> Word(std::string_view stops);
  // A whole number, if one comes next. Those over a million count as a million.
  std::optional<uint32_t> Count();

  std::string_view rest() const { return text_.substr(next_); }
  // INVALID_ARGUMENT, with the position that has been reached, in characters from 1.
  absl::Status Mistake(std::string_view what) const;

 private:
  std::string_view option_;
  std::string_view text_;
  size_t next_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_SCANNER_H_
