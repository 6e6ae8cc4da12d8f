#ifndef PATHLIFT_SERVER_ENGINE_WALKS_TIMED_LISTS_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_TIMED_LISTS_H_

// The rows that pass a query's tests, in the order of time: all of them, and those into and out of
// each vertex of an instance. A row without a direction is there both ways, but a loop only once.

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/columns/timeline.h"
#include "server/engine/instance/instance.h"
#include "server/engine/walks/timed_link.h"

namespace pathlift {

class TimedLists final : public Derived {
 public:
  using Link = TimedLink<Moment>;
  struct Arrival {
    Link link;  // With its tail.
    Vertex head;
  };

  // Absent vertices keep their rows. Those of an instance that is not renumbered are kept in
  // `memo`.
  static absl::StatusOr<std::shared_ptr<const TimedLists>> Of(const Instance& instance,
                                                              const BoundRules& bound,
                                                              const Timeline& timeline,
                                                              const Memo& memo,
                                                              Interrupt& interrupt);

  std::span<const Arrival> all() const { return all_; }
  std::span<const Link> inwards() const { return in_; }  // Those into one vertex after another.
  std::span<const Link> Into(Vertex v) const {
    return {in_.data() + first_in_[v], in_.data() + first_in_[v + 1]};
  }
  std::span<const Link> OutOf(Vertex v) const {
    return {out_.data() + first_out_[v], out_.data() + first_out_[v + 1]};
  }

  size_t memory_bytes() const override;

 private:
  std::vector<Arrival> all_;
  std::vector<uint32_t> first_in_;
  std::vector<Link> in_;
  std::vector<uint32_t> first_out_;
  std::vector<Link> out_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_TIMED_LISTS_H_
