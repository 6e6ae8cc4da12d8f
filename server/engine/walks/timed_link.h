#ifndef PATHLIFT_SERVER_ENGINE_WALKS_TIMED_LINK_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_TIMED_LINK_H_

#include <cstdint>
#include <span>

#include "server/base/sorted.h"
#include "server/graph/graph.h"

namespace pathlift {

// An edge with a time, in the list of one of its ends.
template <typename Time>
struct TimedLink {
  Time time;
  Vertex other;  // The other end.
  uint32_t edge;
};

// Those of a list in the order of time that are from `first` to `last`, both included.
template <typename Time>
std::span<const TimedLink<Time>> InTime(std::span<const TimedLink<Time>> links, Time first,
                                        Time last) {
  links = links.first(
      CountWhile(links.data(), links.size(), [&](const auto& link) { return link.time <= last; }));
  return links.subspan(
      CountWhile(links.data(), links.size(), [&](const auto& link) { return link.time < first; }));
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_TIMED_LINK_H_
