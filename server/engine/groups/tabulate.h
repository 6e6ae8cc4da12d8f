#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_TABULATE_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_TABULATE_H_

// Makes the table of a count or a sum.

#include "server/engine/groups/keys.h"
#include "server/engine/groups/questions.h"

namespace pathlift {

// As GroupedPlan::tabulate.
absl::Status Tabulate(const Questions& questions, const GroupKeys& keys, unsigned threads,
                      size_t bytes, Interrupt& interrupt, GroupedPlan::Deliver deliver);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_TABULATE_H_
