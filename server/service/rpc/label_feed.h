#ifndef PATHLIFT_SERVER_SERVICE_RPC_LABEL_FEED_H_
#define PATHLIFT_SERVER_SERVICE_RPC_LABEL_FEED_H_

// Decides which labels a stream sends beside its vertex numbers: each once, and before it is
// needed.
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

#include "server/graph/labels.h"
#include "transport/lazy_set.h"

namespace pathlift {

class LabelFeed {
 public:
  // The stream's vertices are among `region`, or anywhere if that is empty. Both must outlive the
  // feed.
  explicit LabelFeed(const Labels& labels, Vertices region = {})
      : labels_(labels), region_(region), known_(labels.size()) {}

  const Labels& labels() const { return labels_; }

  // These numbers are about to be sent. Requires that no label is due.
  void Note(Vertices vertices);
  // Whether labels have to be sent first.
  bool due() const { return taken_ < queue_.size(); }
  // The next vertices that are due, with about 1 MiB of labels. They last until the next Note.
  Vertices Take();

 private:
  const Labels& labels_;
  Vertices region_;
  LazySet known_;  // The vertices that are sent or due.
  std::vector<Vertex> queue_;
  size_t taken_ = 0;  // Of `queue_`.
  size_t looks_ = 0;  // The numbers so far.
  Vertex sweep_ = 0;  // So many of the region's first vertices are known.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_LABEL_FEED_H_
