#ifndef PATHLIFT_CLIENT_FEED_H_
#define PATHLIFT_CLIENT_FEED_H_

// A feed is a CSV or TSV table with a header, whose rows come in the order of time.
//
//   auto feed = client.Watch({.rules = {.time = "t", .within = "60"}, .reading = {.directed =
//   true}}); std::jthread writer([&] {
//     feed->Write("from,to,t\na,b,1\nb,a,2\n");
//     feed->Close();
//   });
//   while (const FeedResult* cycle = feed->Next()) { ... }
//   return feed->Finish().status();

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "pathlift/client/stream.h"
#include "pathlift/client/types.h"

namespace pathlift::client {

struct WatchOptions {
  Lengths lengths = {};
  Rules rules = {};  // With `time` and `within`.
  // A feed takes the direction, `format`, `columns`, `header`, `missing` and `encoding`.
  SubmitOptions reading = {};
  std::string name = {};  // For errors.
  bool count = false;     // In place of the cycles: how many of each length an edge closes.
};

// A cycle, or a count.
struct FeedResult {
  uint32_t length = 0;  // The number of vertices.
  // A cycle's labels and the names of its edges in turn. For a count, the name of the closing edge.
  std::span<const std::string_view> names = {};
  std::string_view value = {};  // In decimal: the count, or with a weight the total.
  bool has_next = false;        // Whether the next result is at hand, so that Next will not wait.
};

// One thread may write while another reads. If the server is lost, the feed sends its window again,
// and no result is lost or repeated. It has no plan.
class Feed : public Stream<FeedResult> {
 public:
  // The next bytes, cut anywhere. It waits while a megabyte is unanswered, so a slow reader slows
  // it. False once the feed is over; Finish says why.
  virtual bool Write(std::string_view bytes) = 0;
  // No more bytes follow.
  virtual void Close() = 0;
  // For the reading thread: Next has given all results of the rows up to this one.
  virtual uint64_t rows_done() const = 0;
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_FEED_H_
