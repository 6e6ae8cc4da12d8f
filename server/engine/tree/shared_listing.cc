#include "server/engine/tree/shared_listing.h"

#include <algorithm>
#include <chrono>
#include <map>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "server/base/in_order.h"

namespace pathlift {
namespace {

// Whether a batch is small enough to wait for more.
bool IsSmall(const Batch& batch, const Quota& quota) {
  const wire::Blocks blocks = batch.blocks();
  return blocks.solution_count <= quota.solutions / 2 &&
         blocks.slots.size() + blocks.texts.size() / sizeof(Slot) <= quota.slots / 2;
}

// Requires totals of the same form.
void Append(const Batch& from, Batch& to) {
  const wire::Blocks blocks = from.blocks();
  to.Reserve(blocks.shapes.size(), blocks.slots.size());
  std::ranges::copy(blocks.shapes, to.free_shapes());
  std::ranges::copy(blocks.slots, to.free_slots());
  to.Commit(blocks.shapes.size(), blocks.slots.size(), blocks.solution_count);
  if (!blocks.texts.empty()) to.AddText(blocks.texts.substr(0, blocks.texts.size() - 1));
  if (blocks.parts.empty()) return;
  std::ranges::copy(blocks.parts.subspan(1),
                    to.StartParts(blocks.parts[0], blocks.parts.size() - 1));
  to.EndParts(blocks.parts.size() - 1);
}

// What the stream's cursor has found above a subtree, and the choices that lead to that.
struct Share {
  Batch before;
  std::vector<uint32_t> choices;
};

// Cuts the rest of a stream into parts. For any number of threads.
class Dealer {
 public:
  Dealer(Cursor& cursor, const Quota& quota, uint64_t steps_per_part)
      : cursor_(cursor), quota_(quota), steps_per_part_(steps_per_part), depth_(cursor.depth()) {}

  // Empty after the end. Each part is taken once.
  std::vector<Share> Take(size_t part, Interrupt& interrupt) {
    const std::scoped_lock lock(mutex_);
    while (dealt_ <= part) waiting_[dealt_++] = Deal(interrupt);
    return std::move(waiting_.extract(part).mapped());
  }

  // Tells what the subtrees of a part have taken.
  void Learn(std::span<const Share> part, uint64_t steps) {
    constexpr size_t kMostShares = 1024;
    constexpr uint64_t kTooLarge = 4;    // Times the size of a part,
    constexpr uint64_t kTooSmall = 256;  // and parts of it.
    const std::scoped_lock lock(mutex_);
    shares_ = std::clamp<size_t>(steps_per_part_ * part.size() / (steps + 1), 1,
                                 std::min(2 * part.size(), kMostShares));
    if (part.back().choices.size() != depth_) return;
    steps_ += steps;
    subtrees_ += part.size();
    const uint64_t each = steps_ / subtrees_ + 1;
    const bool rises = depth_ > 1 && subtrees_ >= kTooSmall && each < steps_per_part_ / kTooSmall;
    if (!rises && each <= kTooLarge * steps_per_part_) {
      // What is long ago counts less.
      if (steps_ > 16 * steps_per_part_ && subtrees_ > 16)
        std::tie(steps_, subtrees_) = std::pair(steps_ / 2, subtrees_ / 2);
      return;
    }
    rises ? --depth_ : ++depth_;
    steps_ = subtrees_ = 0;
    shares_ = 1;
  }

 private:
  std::vector<Share> Deal(Interrupt& interrupt) {
    std::vector<Share> part;
    const uint64_t before = cursor_.steps();
    size_t slots = 0;
    while (!cursor_.done() && part.size() < shares_ && slots < quota_.slots &&
           cursor_.steps() - before < quota_.steps) {
      Share& share = part.emplace_back();
      Quota quota = quota_;
      quota.interrupt = &interrupt;
      quota.handover = {depth_, &share.choices};
      cursor_.Fill(share.before, quota);
      slots += share.before.slots().size();
    }
    interrupt.After(cursor_.steps() - before);
    // The tree may have no node so deep.
    if (!part.empty() && std::ranges::all_of(part, &std::vector<uint32_t>::empty, &Share::choices))
      depth_ = std::clamp(cursor_.depth(), 1U, depth_);
    return part;
  }

  std::mutex mutex_;
  Cursor& cursor_;
  const Quota quota_;
  const uint64_t steps_per_part_;
  uint32_t depth_;
  size_t shares_ = 1;      // Of a part.
  uint64_t steps_ = 0;     // Of the subtrees at this depth,
  uint64_t subtrees_ = 0;  // and their number.
  size_t dealt_ = 0;
  std::map<size_t, std::vector<Share>> waiting_;
};

class SharedCursor final : public Cursor {
 public:
  SharedCursor(std::unique_ptr<Cursor> cursor, std::function<std::unique_ptr<Cursor>()> open,
               const SharingOptions& options)
      : cursor_(std::move(cursor)),
        open_(std::move(open)),
        options_(options),
        lanes_(options.threads) {}

  void Fill(Batch& batch, const Quota& quota) override {
    if (!work_) return FillAlone(batch, quota);
    absl::StatusOr<std::optional<Batch>> next = work_->Next(std::chrono::milliseconds(1));
    ended_ = absl::IsOutOfRange(next.status());
    if (ended_) return;
    if (!next.ok()) throw std::runtime_error(std::string(next.status().message()));
    if (!*next) return;
    std::swap(batch, **next);
    const std::scoped_lock lock(spare_mutex_);
    spare_.push_back(**std::move(next));
  }

  bool done() const override { return work_ ? ended_ : cursor_->done(); }
  uint64_t steps() const override {
    return work_ ? steps_alone_ + work_->steps() : cursor_->steps();
  }

  absl::Status SeekAfter(Vertices solution) override { return cursor_->SeekAfter(solution); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    return cursor_->SeekAfterEdges(solution, edges);
  }

 private:
  using Clock = std::chrono::steady_clock;
  using Emit = InOrder<Batch>::Emit;

  struct alignas(64) Lane {
    std::unique_ptr<Cursor> cursor;
    Batch found;
    Batch held;  // Small batches, together.
  };

  void FillAlone(Batch& batch, const Quota& quota) {
    constexpr std::chrono::milliseconds kTrial(4);
    const Clock::time_point start = Clock::now();
    if (searching_ == Clock::duration::zero()) trial_start_ = start;
    cursor_->Fill(batch, quota);
    const Clock::time_point end = Clock::now();
    searching_ += end - start;
    if (!options_.at_once) {
      if (end - trial_start_ < kTrial) return;
      const bool is_limit = 5 * std::exchange(searching_, {}) > 3 * (end - trial_start_);
      trials_won_ = is_limit ? trials_won_ + 1 : 0;
      if (trials_won_ < 2) return;
    }
    if (cursor_->done() || cursor_->depth() == 0) return;
    quota_ = quota;
    steps_alone_ = cursor_->steps();
    dealer_.emplace(*cursor_, quota_, options_.steps_per_part);
    work_.emplace(SIZE_MAX, options_.threads,
                  [this](size_t part, unsigned lane, Interrupt& own, Emit emit) {
                    return List(dealer_->Take(part, own), lanes_[lane], own, emit);
                  });
  }

  absl::Status List(std::vector<Share> part, Lane& lane, Interrupt& interrupt, Emit emit) {
    if (part.empty()) return absl::OutOfRangeError("the stream has ended");
    if (lane.cursor == nullptr) lane.cursor = open_();
    Quota quota = quota_;
    quota.interrupt = &interrupt;
    const uint64_t before = lane.cursor->steps();
    uint64_t sent_at = before;
    for (Share& share : part) {
      Pass(share.before, lane.held, emit);
      if (share.choices.empty()) continue;
      for (lane.cursor->Confine(share.choices); !lane.cursor->done();) {
        const uint64_t steps = lane.cursor->steps();
        if (steps - sent_at > options_.steps_per_part) {
          sent_at = steps;
          Send(lane.held, emit);
        }
        lane.cursor->Fill(lane.found, quota);
        Pass(lane.found, lane.held, emit);
        if (interrupt.After(lane.cursor->steps() - steps)) return Interrupt::Error();
      }
    }
    Send(lane.held, emit);
    dealer_->Learn(part, lane.cursor->steps() - before);
    return interrupt.Now() ? Interrupt::Error() : absl::OkStatus();
  }

  // Leaves `found` empty.
  void Pass(Batch& found, Batch& held, Emit emit) {
    if (found.empty()) return;
    const bool alike = found.blocks().parts.empty() == held.blocks().parts.empty();
    if (held.empty() || !alike || !IsSmall(found, quota_)) {
      Send(held, emit);
      std::swap(found, held);
    } else {
      Append(found, held);
    }
    found.Clear();
    if (!IsSmall(held, quota_)) Send(held, emit);
  }

  void Send(Batch& batch, Emit emit) {
    if (batch.empty()) return;
    emit(std::exchange(batch, Batch()));
    const std::scoped_lock lock(spare_mutex_);
    if (spare_.empty()) return;
    batch = std::move(spare_.back());
    spare_.pop_back();
    batch.Clear();
  }

  std::unique_ptr<Cursor> cursor_;
  const std::function<std::unique_ptr<Cursor>()> open_;
  const SharingOptions options_;
  Clock::time_point trial_start_;
  Clock::duration searching_ = {};  // Since then.
  int trials_won_ = 0;              // In a row.

  Quota quota_;
  uint64_t steps_alone_ = 0;
  bool ended_ = false;
  std::vector<Lane> lanes_;
  std::mutex spare_mutex_;
  std::vector<Batch> spare_;  // They keep their memory, and were all waiting at one time.
  std::optional<Dealer> dealer_;
  std::optional<InOrder<Batch>> work_;  // Last, so that its threads end first.
};

}  // namespace

std::unique_ptr<Cursor> ShareListing(std::unique_ptr<Cursor> cursor,
                                     std::function<std::unique_ptr<Cursor>()> open,
                                     const SharingOptions& options) {
  if (options.threads <= 1) return cursor;
  return std::make_unique<SharedCursor>(std::move(cursor), std::move(open), options);
}

}  // namespace pathlift
