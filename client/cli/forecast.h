#ifndef PATHLIFT_CLIENT_CLI_FORECAST_H_
#define PATHLIFT_CLIENT_CLI_FORECAST_H_

#include <cstdint>
#include <string>
#include <thread>

#include "client/cli/commands.h"

namespace pathlift::cli {

// Counts a listing's solutions beside it, for as long as the result is kept. If that is cheap, the
// progress line gets its total, and the user a warning if the lines cannot fit the disk that
// `output` is on. A listing that ends within a moment is not counted. `earlier` lines are written.
std::jthread StartForecast(const Context& context, const std::string& graph_id, int output,
                           uint64_t earlier);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_FORECAST_H_
