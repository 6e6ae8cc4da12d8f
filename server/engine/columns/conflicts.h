#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_CONFLICTS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_CONFLICTS_H_

#include "server/engine/query.h"

namespace pathlift {

// Why the options of a query have no meaning together, or null.
const char* Conflict(const Query& query, Task task);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_CONFLICTS_H_
