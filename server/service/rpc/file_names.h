#ifndef PATHLIFT_SERVER_SERVICE_RPC_FILE_NAMES_H_
#define PATHLIFT_SERVER_SERVICE_RPC_FILE_NAMES_H_

// An error about a cell names its file and line. But all who upload or query one graph share it,
// and none may learn what another's file is called. So a shared server keeps stand-ins for the
// names, and each query brings its own.

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "pathlift/v1/pathlift.pb.h"
#include "server/graph/labels.h"

namespace pathlift::rpc {

// For a graph that has just been read. `vertex_table` is the name of that table, if it had one.
void HideFileNames(LabeledGraph& graph, const std::optional<std::string>& vertex_table);

// The failure with the query's names in place of the stand-ins.
absl::Status WithFileNames(const absl::Status& failure, const v1::Query& query);

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_FILE_NAMES_H_
