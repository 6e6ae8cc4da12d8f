#ifndef PATHLIFT_SERVER_ENGINE_TREE_PRUNE_SCHEDULE_H_
#define PATHLIFT_SERVER_ENGINE_TREE_PRUNE_SCHEDULE_H_

// Decides when a search asks its pruner, and about which node.
//
// A search that is rich in solutions never asks. In a silence, the candidates are the nodes on the
// stack that have given nothing for longer than a test takes. If one is empty then so are all below
// it, so the highest is tried, and the rest by halving. A test may take as long as its node has
// been silent, and is repeated when that silence has grown fourfold, without end. Tests that prove
// nothing get a quarter of the steps at the most.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace pathlift {

// A `Frame` has the step at which it was `entered`.
class PruneSchedule {
 public:
  // Tests set this, so that even a search on a small graph prunes at every chance.
  static inline bool impatient = false;

  // `least_patience`: the steps of silence before the first test.
  explicit PruneSchedule(uint64_t least_patience)
      : least_patience_(impatient ? 1 : least_patience), patience_(least_patience_) {}

  uint64_t patience() const { return patience_; }

  // The depth of the node to test now, if any.
  template <typename Frame>
  std::optional<size_t> Pick(std::span<const Frame> frames, uint64_t last_found, uint64_t now) {
    if (now < next_ || now - last_found < patience_) return std::nullopt;
    if (records_.size() < frames.size()) records_.resize(frames.size());
    due_.clear();
    size_t depth = frames.size();
    for (; depth > 0 && frames[depth - 1].entered > last_found; --depth) {
      const uint64_t entered = frames[depth - 1].entered;
      Record& record = records_[depth - 1];
      if (record.entered != entered) record = {entered, entered};
      if (now >= record.retry && now - entered >= patience_) due_.push_back(depth - 1);
    }
    if (due_.empty()) {
      next_ = now + (impatient ? 0 : 4 * (frames.size() - depth));
      halves_ = false;
      return std::nullopt;
    }
    return halves_ ? due_[due_.size() / 2] : due_.back();
  }

  // The outcomes of that test, which took `cost` steps.
  void Refuted(uint64_t cost) { patience_ = impatient ? 1 : cost / 2 + 1; }  // More may follow.
  void NotRefuted(size_t depth, uint64_t cost, uint64_t now) {
    for (const size_t above : due_) {
      if (above <= depth) records_[above].retry = now + 3 * (now - records_[above].entered);
    }
    halves_ = true;
    if (impatient) return;
    patience_ = std::max(least_patience_, std::min(cost, 2 * patience_));
    next_ = now + 3 * cost;
  }

 private:
  struct Record {
    uint64_t entered = 0;  // Tells which node it is about.
    uint64_t retry = 0;
  };

  uint64_t least_patience_;
  uint64_t patience_;
  uint64_t next_ = 0;
  bool halves_ = false;
  std::vector<Record> records_;  // By depth.
  std::vector<size_t> due_;      // The deepest first.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_PRUNE_SCHEDULE_H_
