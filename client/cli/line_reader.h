#ifndef PATHLIFT_CLIENT_CLI_LINE_READER_H_
#define PATHLIFT_CLIENT_CLI_LINE_READER_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "pathlift/client/types.h"

namespace pathlift::cli {

struct Line {
  uint64_t number;   // From 1.
  std::string raw;   // All but its line break, and not empty.
  std::string text;  // Without the white space around it, or a byte-order mark.
};

// Reads the lines of a file or pipe as they arrive. Errors call it `name`.
class LineReader {
 public:
  LineReader(std::string name, int descriptor, client::Deadline deadline)
      : name_(std::move(name)), descriptor_(descriptor), deadline_(deadline) {}

  // Waits for a line that is not empty, and returns it with others that are there already: at most
  // 128 KiB beside the first. None at the end. A line over 4 MiB is refused.
  absl::StatusOr<std::vector<Line>> Next();

 private:
  std::string name_;
  int descriptor_;
  client::Deadline deadline_;
  std::string pending_;  // The start of a line.
  uint64_t line_count_ = 0;
  bool ended_ = false;
};

// A file with a label on each line. Lines that start with "# " are comments.
absl::StatusOr<std::vector<std::string>> ReadLabels(const std::string& path,
                                                    client::Deadline deadline);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_LINE_READER_H_
