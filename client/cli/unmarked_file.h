// Resuming a file whose plan file is of version 1. That has no marks, so the place has to be read
// from the file's last line.

#ifndef PATHLIFT_CLIENT_CLI_UNMARKED_FILE_H_
#define PATHLIFT_CLIENT_CLI_UNMARKED_FILE_H_

#include <string>

#include "client/cli/commands.h"
#include "client/cli/ledger.h"

namespace pathlift::cli {

// The arguments must outlive the result.
Ledger::EndsReader UnmarkedEndsReader(const Context& context, const std::string& graph_id,
                                      const client::Query& query);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_UNMARKED_FILE_H_
