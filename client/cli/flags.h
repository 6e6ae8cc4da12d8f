#ifndef PATHLIFT_CLIENT_CLI_FLAGS_H_
#define PATHLIFT_CLIENT_CLI_FLAGS_H_

#include <CLI/CLI.hpp>

#include "client/cli/commands.h"
#include "client/cli/options.h"

namespace pathlift::cli {

// Declares every command and its flags. Parsing `app` then fills `options` and sets `chosen`.
void DeclareCommands(CLI::App& app, Options& options, Command& chosen);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_FLAGS_H_
