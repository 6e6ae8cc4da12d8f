#ifndef PATHLIFT_SERVER_SERVICE_RPC_QUERY_RULES_H_
#define PATHLIFT_SERVER_SERVICE_RPC_QUERY_RULES_H_

#include "absl/status/statusor.h"
#include "pathlift/v1/pathlift.pb.h"
#include "server/engine/rules.h"
#include "server/formats/read_options.h"

namespace pathlift::rpc {

// INVALID_ARGUMENT for a word that is none of its field's choices, and UNIMPLEMENTED for a field
// that this server does not know. The engine checks the rest.
absl::StatusOr<Rules> RulesOf(const v1::Rules& proto);

// Adds what an upload must keep for a query with these rules.
void AddColumnsOf(const Rules& rules, Keep& keep);

// All but the name and the direction.
absl::StatusOr<ReadOptions> ReadOptionsOf(const v1::ReadOptions& proto);

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_QUERY_RULES_H_
