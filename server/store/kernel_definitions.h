#ifndef PATHLIFT_SERVER_STORE_KERNEL_DEFINITIONS_H_
#define PATHLIFT_SERVER_STORE_KERNEL_DEFINITIONS_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/base/memo.h"
#include "server/graph/labels.h"
#include "server/store/database.h"

namespace pathlift {

// Makes the kernel that `key` names from its stored definition, which is its modulator. If there is
// none that is intact and from this version of modulators, calls `build` and stores the result's.
// The kernel is the same either way, so the database's failures are not reported.
//
// Only kernels of the whole graph are stored. Those that a query's own vertices shape have no bound
// on their number.
DerivedOr RestoreOrBuild(Database& database, const std::string& graph_id, const LabeledGraph& graph,
                         const std::string& key, const DerivedBuilder& build, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_KERNEL_DEFINITIONS_H_
