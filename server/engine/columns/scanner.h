#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_SCANNER_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_SCANNER_H_

// Reads the text of a test or a pattern, and says where it is wrong.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/column.h"

namespace pathlift {

class Scanner {
 public:
  // `option` is for messages, such as "--where".
  Scanner(std::string_view option, std::string_view text) : option_(option), text_(text) {}

  // These skip spaces first.
  bool AtEnd();
  bool At(char sign) { return !AtEnd() && text_[next_] == sign; }
  bool Take(std::string_view signs);
  // Text in double quotes, in which "" is one of them; or else all up to one of `stops`, trimmed.
  absl::StatusOr<std::string> Word(std::string_view stops);

  // INVALID_ARGUMENT, with the position that has been reached, in characters from 1.
  absl::Status Mistake(std::string_view what) const;
  // Adds a note if no cell of the column has this value, with the nearest that one has.
  void NoteIfMissing(const Column& column, std::string_view value, std::vector<std::string>& notes,
                     Interrupt& interrupt) const;

 private:
  std::string_view option_;
  std::string_view text_;
  size_t next_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_SCANNER_H_
