#ifndef PATHLIFT_SERVER_SERVICE_RPC_LABEL_FEED_H_
#define PATHLIFT_SERVER_SERVICE_RPC_LABEL_FEED_H_

// Decides which labels a stream sends beside its slots: each once, and before it is needed. Where
// the slots hold edges too, their names count as labels.
//
//   batch    7 3 2   7 5 2   7 5 3   9 5 3
//   labels   7 3 2   5       -       9
//
// Finding the new vertices takes a look at every number, on both ends. So once a stream has sent
// more numbers than its region's labels have bytes, it also sends the labels there that it has not
// needed, a few with each batch. When all are sent, the looking stops. Either way the cost is in
// proportion to the answer.

#include <cstddef>
#include <vector>

#include "server/engine/batch.h"
#include "server/graph/labels.h"
#include "transport/lazy_set.h"

namespace pathlift {

class LabelFeed {
 public:
  // The stream's vertices are among `region`, or anywhere if that is empty. Both must outlive the
  // feed. It looks after the edges of the first `row_count` rows.
  LabelFeed(const Labels& labels, Vertices region, EdgeRow row_count);

  // These slots are about to be sent. Requires that no label is due.
  void Note(Slots slots);
  // Whether labels have to be sent first.
  bool due() const { return taken_ < queue_.size(); }
  // The next vertex or edge that is due.
  Slot Take() { return queue_[taken_++]; }

 private:
  Vertices region_;
  size_t first_edge_;
  size_t end_;           // Of the numbers that it looks after.
  size_t vertex_count_;  // Of the region.
  size_t patience_;      // The looks after which it sends the rest.
  LazySet known_;        // What is sent or due.
  std::vector<Slot> queue_;
  size_t taken_ = 0;       // Of `queue_`.
  size_t looks_ = 0;       // The slots so far.
  size_t sent_ahead_ = 0;  // So many of the region's vertices and then the edges are known.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_LABEL_FEED_H_
