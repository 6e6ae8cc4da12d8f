#ifndef PATHLIFT_CLIENT_CLI_NO_SOLUTION_H_
#define PATHLIFT_CLIENT_CLI_NO_SOLUTION_H_

#include <string>

#include "client/cli/commands.h"

namespace pathlift::cli {

// For a query without solutions: "no paths" or "no cycles", and the likely reason. It loosens one
// part of the query at a time until a solution appears, and gives each try a fraction of a second.
std::string ExplainNoSolution(const Context& context, const client::GraphInfo& graph);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_NO_SOLUTION_H_
