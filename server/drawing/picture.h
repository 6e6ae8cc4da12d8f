#ifndef PATHLIFT_SERVER_DRAWING_PICTURE_H_
#define PATHLIFT_SERVER_DRAWING_PICTURE_H_

// What a picture of a graph shows, before Graphviz lays it out.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/drawing/route.h"
#include "server/engine/kernel/kernel.h"
#include "server/graph/labels.h"

namespace pathlift {

// Beyond these nobody can read a picture, and its layout takes long.
inline constexpr size_t kMostPictureNodes = 500;
inline constexpr size_t kMostPictureLinks = 3000;

// What to draw.
struct Subject {
  const LabeledGraph& graph;
  const Kernel* kernel = nullptr;  // Of that graph. If null, all vertices look alike.
  bool kernel_only = false;        // Leave out the vertices that are not in the kernel.
  Route route = {};                // To mark.
  // If set, only the route is shown, with so many of the vertices nearest to it.
  std::optional<size_t> context = std::nullopt;
  std::vector<const Column*> edge_labels = {};  // On the route's edges, or without one on all.
};

enum class Look : uint8_t { kPlain, kModulator, kKept, kDropped, kRuledOut };

// How the vertices of one node are alike.
enum class Likeness : uint8_t {
  kAlone,
  kTwins,   // They have the same neighbours.
  kClique,  // They have the same neighbours, and each other.
  kCopies,  // They have the same place in equal components outside the modulator.
};

struct Picture {
  struct Node {
    Vertex first = 0;  // The lowest of its vertices.
    Vertex size = 0;
    Look look = Look::kPlain;
    Likeness likeness = Likeness::kAlone;
    bool on_path = false;  // Then it is alone.
  };
  struct Link {
    uint32_t from = 0;  // Places in `nodes`.
    uint32_t to = 0;
    bool on_path = false;
    uint32_t hop = 0;  // Its place on the path.
  };

  std::vector<Node> nodes;
  std::vector<Link> links;
  bool surroundings = false;  // Whether it has only the path and the vertices nearest to it.
};

// Large groups of like vertices with one look become one node; so do small ones if the picture
// would be too large otherwise. If it still is, a path is shown with its surroundings alone.
// Takes O(m + n log n) time.
//
// INVALID_ARGUMENT says that the route leaves the kernel, RESOURCE_EXHAUSTED that the picture is
// too large, and CANCELLED follows `interrupt`.
absl::StatusOr<Picture> Compose(const Subject& subject, Interrupt& interrupt);

// The picture of `subject` and its legend, in Graphviz's language. Labels are drawn as text,
// whatever they hold; a long one is cut.
std::string ToDot(const Picture& picture, const Subject& subject);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_DRAWING_PICTURE_H_
