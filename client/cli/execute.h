#ifndef PATHLIFT_CLIENT_CLI_EXECUTE_H_
#define PATHLIFT_CLIENT_CLI_EXECUTE_H_

#include "client/cli/commands.h"

namespace pathlift::cli {

// Runs a command against the named server or a private one, within its --timeout. Tells of a
// failure on stderr, and returns the exit status.
int Execute(Command command, const Options& options, Console& console);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_EXECUTE_H_
