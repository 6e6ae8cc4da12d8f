#include "server/formats/direction.h"

#include "server/formats/readers/words.h"

namespace pathlift::formats {

std::optional<Direction> DirectionOfFlag(std::string_view value) {
  if (IsKeyword(value, {"true", "yes", "1", "1.0"})) return Direction::kArc;
  if (IsKeyword(value, {"false", "no", "0", "0.0"})) return Direction::kUndirected;
  return std::nullopt;
}

void DirectionTally::Add(Direction direction, size_t edges) {
  if (direction == Direction::kArc) {
    arcs_ += edges;
  } else if (direction == Direction::kUnstated) {
    unstated_ += edges;
  } else if (!undirected_.empty() && undirected_.back().end == edges_) {
    undirected_.back().end += edges;
  } else {
    undirected_.push_back({edges_, edges_ + edges});
  }
  edges_ += edges;
}

}  // namespace pathlift::formats
