#include "server/service/rpc/path_source.h"

#include <algorithm>
#include <utility>

namespace pathlift {
namespace {

// Each message costs as much as thousands of solutions, so a small answer should take few.
constexpr uint64_t kGrowth = 256;
constexpr uint64_t kFirstSteps = 5000;

}  // namespace

PathSource::PathSource(std::unique_ptr<Cursor> cursor, std::optional<uint64_t> limit,
                       uint64_t largest_batch, bool spelled_out)
    : cursor_(std::move(cursor)),
      remaining_(limit),
      largest_batch_(largest_batch),
      spelled_out_(spelled_out),
      batch_size_(std::min(kGrowth, largest_batch)),
      steps_(kFirstSteps) {}

const Batch* PathSource::Next(Interrupt& interrupt) {
  if (cursor_->done() || remaining_ == 0) return nullptr;
  batch_.Clear();
  cursor_->Fill(batch_, {.steps = steps_,
                         .solutions = std::min(batch_size_, remaining_.value_or(batch_size_)),
                         .spelled_out = spelled_out_,
                         .interrupt = &interrupt});
  if (remaining_) *remaining_ -= batch_.solution_count();
  steps_ = std::min(Quota().steps, batch_.empty() ? 2 * steps_ : UINT64_MAX);
  if (!batch_.empty()) batch_size_ = std::min(largest_batch_, batch_size_ * kGrowth);
  return &batch_;
}

}  // namespace pathlift
