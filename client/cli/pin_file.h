// --pin FILE: one plan for all shards of a job. Servers of different releases may cut a job into
// different shards, which would overlap and leave holes. So the first shard to run writes its
// plan's id into FILE, and every shard asks for that plan.

#ifndef PATHLIFT_CLIENT_CLI_PIN_FILE_H_
#define PATHLIFT_CLIENT_CLI_PIN_FILE_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "client/cli/commands.h"

namespace pathlift::cli {

enum class Task : uint8_t { kListing, kCounting };

// The command's query, with the pin of --pin if that is given.
absl::StatusOr<client::Query> PinnedQuery(const Context& context, const std::string& graph_id,
                                          Task task);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_PIN_FILE_H_
