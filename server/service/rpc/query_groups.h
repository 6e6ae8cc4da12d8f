#ifndef PATHLIFT_SERVER_SERVICE_RPC_QUERY_GROUPS_H_
#define PATHLIFT_SERVER_SERVICE_RPC_QUERY_GROUPS_H_

#include "absl/status/statusor.h"
#include "pathlift/v1/pathlift.pb.h"
#include "server/engine/groups/groups.h"

namespace pathlift::rpc {

// Reads the pairs, and looks up their labels. With `allow_unknown`, a pair is left out if the graph
// lacks one of them.
absl::StatusOr<Grouping> GroupingOf(const v1::Grouping& asked, const Labels& labels,
                                    bool allow_unknown, const Memo& memo, Interrupt& interrupt);

// Empties `rows`.
v1::Groups ToProto(GroupRows& rows);

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_QUERY_GROUPS_H_
