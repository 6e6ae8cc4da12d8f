#ifndef PATHLIFT_SERVER_FORMATS_DIRECTION_H_
#define PATHLIFT_SERVER_FORMATS_DIRECTION_H_

// Decides whether a file's graph is directed. That shows only at the end of the file, since one arc
// is enough, and then each undirected edge becomes two arcs.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "server/formats/read_options.h"

namespace pathlift::formats {

// What a file says about an edge.
enum class Direction : uint8_t {
  kUnstated,    // An arc if the options ask for a directed graph.
  kUndirected,  // Two arcs if the graph is directed.
  kArc,         // Makes the graph directed, unless the options ask for an undirected one.
};

// The doubt about a two-mode file, for Sink::RequireDirection.
inline constexpr std::string_view kOneWayBetweenSides =
    "all arcs lead from one side to the other, so they may only say which side is which";

// What the value of a field called "directed" says: true, yes or 1, or their opposites, in any
// case. Unset for any other text.
std::optional<Direction> DirectionOfFlag(std::string_view value);

// Counts a file's edges by what it says about them.
class DirectionTally {
 public:
  // The edges with the numbers from `begin` up to `end`. They count from 0 in the order of Add.
  struct Run {
    size_t begin;
    size_t end;
  };

  // What the file says about the whole graph. It matters only if there is no edge.
  void Declare(Direction direction) { declared_ = direction; }
  void Add(Direction direction, size_t edges);

  bool has_arcs() const { return edges_ == 0 ? declared_ == Direction::kArc : arcs_ > 0; }
  bool has_unstated() const {
    return edges_ == 0 ? declared_ == Direction::kUnstated : unstated_ > 0;
  }
  size_t arcs() const { return arcs_; }
  const std::vector<Run>& undirected() const { return undirected_; }

  bool IsDirected(const ReadOptions& options) const {
    return options.directed || (!options.undirected && has_arcs());
  }

 private:
  Direction declared_ = Direction::kUnstated;
  size_t edges_ = 0;
  size_t arcs_ = 0;
  size_t unstated_ = 0;
  std::vector<Run> undirected_;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_DIRECTION_H_
