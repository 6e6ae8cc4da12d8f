#ifndef PATHLIFT_SERVER_SERVICE_RPC_UNKNOWN_LABEL_H_
#define PATHLIFT_SERVER_SERVICE_RPC_UNKNOWN_LABEL_H_

#include <string_view>

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/graph/labels.h"

namespace pathlift {

// INVALID_ARGUMENT for a label that no vertex has. It suggests the nearest that one has: by edit
// distance, without regard to ASCII case.
absl::Status UnknownLabel(std::string_view label, const Labels& labels, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_UNKNOWN_LABEL_H_
