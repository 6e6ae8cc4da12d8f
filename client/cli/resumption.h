#ifndef PATHLIFT_CLIENT_CLI_RESUMPTION_H_
#define PATHLIFT_CLIENT_CLI_RESUMPTION_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "client/cli/output_file.h"
#include "client/cli/spelling.h"
#include "pathlift/client/types.h"

namespace pathlift::cli {

// Where an output file goes on. Only its last whole line is trusted to say so, since a crash can
// cut the file anywhere.
struct Resumption {
  // Reads the file and its plan, and changes neither. FAILED_PRECONDITION if they are not of this
  // graph and format; whether they are of this query, only the server can tell.
  static absl::StatusOr<Resumption> Find(const OutputFile& file, const std::string& graph_id,
                                         OutputFormat format,
                                         const std::vector<std::string>& labels);

  // Whether the file begins with this line.
  static bool BeginsWith(const OutputFile& file, const std::string& line);
  // Reads all that is kept.
  absl::StatusOr<uint64_t> CountLines(const OutputFile& file) const;

  uint64_t kept_bytes = 0;                   // The whole lines.
  std::optional<client::ResumePoint> point;  // Nothing if the file is empty.
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_RESUMPTION_H_
