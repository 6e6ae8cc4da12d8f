#ifndef PATHLIFT_CLIENT_CLI_COUNTING_H_
#define PATHLIFT_CLIENT_CLI_COUNTING_H_

#include "absl/status/statusor.h"
#include "client/cli/commands.h"
#include "client/cli/stream_printer.h"

namespace pathlift::cli {

// What a call for an exact count or sum takes.
struct Counting {
  client::GraphInfo graph;
  client::Query query;  // With the plan of any --pin.
  client::StreamOptions options;
};

// Opens the printer's output and the graph.
absl::StatusOr<Counting> OpenCounting(const Context& context, StreamPrinter& printer);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_COUNTING_H_
