#ifndef PATHLIFT_CLIENT_CLI_WRITE_LINES_H_
#define PATHLIFT_CLIENT_CLI_WRITE_LINES_H_

#include <string_view>

#include "pathlift/client/types.h"

namespace pathlift::cli {

// Writes all of `text`, and returns 0 or the error number. If a reader holds it up until the
// deadline, that is ETIME, and what was written ends with a whole line, unless the next one is over
// 4 KiB.
int WriteLines(int descriptor, std::string_view text,
               client::Deadline deadline = client::kNoDeadline);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_WRITE_LINES_H_
