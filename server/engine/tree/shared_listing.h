#ifndef PATHLIFT_SERVER_ENGINE_TREE_SHARED_LISTING_H_
#define PATHLIFT_SERVER_ENGINE_TREE_SHARED_LISTING_H_

// One stream that several threads fill, in the order that one would give.
//
// The stream's own cursor only walks the top of its tree, and hands over the nodes at some depth.
// A run of those is a *part*. Threads take parts in turn, each with a cursor of its own, and the
// reader gets their batches in the order of the parts (in_order.h). The depth and the length of a
// run follow the sizes of the parts so far.
//
//              root
//           /        \           the stream's cursor
//         a            b
//      / | | \       / | \       hands over
//     [1 2][3 4]   [5 6 7]       parts

#include <cstdint>
#include <functional>
#include <memory>

#include "server/engine/cursor.h"

namespace pathlift {

struct SharingOptions {
  unsigned threads = 1;
  uint64_t steps_per_part = 1 << 19;
  // Otherwise threads join only once the reader has mostly been waiting for the search.
  bool at_once = false;
};

// `open` gives further cursors at the start of the same stream. Each call of Fill needs an empty
// batch, and a quota that is not much smaller than one before it.
std::unique_ptr<Cursor> ShareListing(std::unique_ptr<Cursor> cursor,
                                     std::function<std::unique_ptr<Cursor>()> open,
                                     const SharingOptions& options);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_SHARED_LISTING_H_
