#ifndef PATHLIFT_SERVER_ENGINE_STATES_STATES_H_
#define PATHLIFT_SERVER_ENGINE_STATES_STATES_H_

// The methods that count and sample through states (diagram.h), without listing.
//
//   name     suits                                      a state is
//   blocks   DAGs, small strong components and blocks   a tip, and what is left of its block
//   merged   twins, dense graphs and tight bounds on k  a tip, and what it can still reach
//   sweep    thin graphs, such as grids and chips       how parts of a path cross a cut

#include <array>
#include <cstddef>
#include <memory>
#include <string_view>

#include "server/engine/method.h"

namespace pathlift {

inline constexpr std::array<std::string_view, 3> kStateCounters = {"blocks", "merged", "sweep"};

// `name` is one of those. The method withdraws if its tables would take over `most_bytes`, and does
// no work before it is asked to count.
MethodPointer CountByStates(std::string_view name, std::shared_ptr<const Instance> instance,
                            size_t most_bytes);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_STATES_H_
