// Resuming a file whose plan file is of version 1. That has no marks, so the place has to be read
// from the file's last line.

#ifndef PATHLIFT_CLIENT_CLI_UNMARKED_FILE_H_
#define PATHLIFT_CLIENT_CLI_UNMARKED_FILE_H_

#include <string>

#include "client/cli/checkpoints.h"
#include "client/cli/commands.h"

namespace pathlift::cli {

// The arguments must outlive the result.
Checkpoints::EndsReader UnmarkedEndsReader(const Context& context, const std::string& graph_id,
                                           const client::Query& query);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_UNMARKED_FILE_H_
