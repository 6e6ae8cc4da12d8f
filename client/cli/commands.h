#ifndef PATHLIFT_CLIENT_CLI_COMMANDS_H_
#define PATHLIFT_CLIENT_CLI_COMMANDS_H_

// The commands of `pathlift`, as docs/cli.md describes them.

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "client/cli/console.h"
#include "client/cli/options.h"
#include "pathlift/client/client.h"

namespace pathlift::cli {

struct Context {
  const Options& options;
  const client::Client& client;
  Console& console;
};

using Command = absl::Status (*)(const Context&);

absl::Status Paths(const Context& context);  // Or cycles, as the query says.
absl::Status Count(const Context& context);
absl::Status Table(const Context& context);  // A sum, or a count by groups.
absl::Status Sample(const Context& context);
absl::Status Watch(const Context& context);
absl::Status Lift(const Context& context);
absl::Status Kernel(const Context& context);
absl::Status Draw(const Context& context);
absl::Status Info(const Context& context);
absl::Status Submit(const Context& context);
absl::Status List(const Context& context);
absl::Status Delete(const Context& context);
absl::Status Health(const Context& context);

// Finds the graph that the command line names, uploading it if it is a file, and notes on stderr
// what had to be dropped.
absl::StatusOr<client::GraphInfo> OpenGraph(const Context& context);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_COMMANDS_H_
