#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_LISTING_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_LISTING_H_

// The method that lists groups one after another. Its cursors let threads work ahead.

#include <memory>

#include "absl/status/statusor.h"
#include "server/engine/groups/questions.h"
#include "server/engine/method.h"

namespace pathlift {

// `whole` is the instance of the whole stored graph.
absl::StatusOr<MethodPointer> ListGroups(std::string name, std::shared_ptr<const Instance> whole,
                                         std::shared_ptr<const Questions> questions,
                                         unsigned threads, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_LISTING_H_
