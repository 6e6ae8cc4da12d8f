#ifndef PATHLIFT_SERVER_GRAPH_NEAREST_H_
#define PATHLIFT_SERVER_GRAPH_NEAREST_H_

#include <string_view>

#include "server/base/interrupt.h"
#include "server/graph/labels.h"

namespace pathlift {

// The one of `labels` that is nearest to `label` by edit distance, without regard to ASCII case.
// Empty if there is none, or if interrupted.
std::string_view NearestLabel(std::string_view label, const Labels& labels, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_NEAREST_H_
