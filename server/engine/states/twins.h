#ifndef PATHLIFT_SERVER_ENGINE_STATES_TWINS_H_
#define PATHLIFT_SERVER_ENGINE_STATES_TWINS_H_

// Twins have the same neighbours, apart from each other, and are alike in the query's eyes. They
// form a *group*, whose members are all joined to each other or not at all. A counter need only
// know how many members of a group a path has used, and not which.

#include <vector>

#include "server/engine/instance/instance.h"

namespace pathlift {

using Groups = std::vector<std::vector<Vertex>>;

// Each vertex that a solution may have is in one group. A through vertex stays alone.
Groups FindTwins(const Instance& instance);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_TWINS_H_
