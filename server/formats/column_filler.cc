#include "server/formats/column_filler.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <numeric>
#include <thread>
#include <utility>

namespace pathlift::formats {

void ColumnFiller::Lane::Fill() {
  const Column* const whole = std::exchange(handed.whole, nullptr);
  std::array<uint32_t, 1024> indices;
  std::array<std::string_view, indices.size()> texts;
  for (size_t first = 0; whole != nullptr && first < whole->codes.size(); first += indices.size()) {
    if (interrupt.After(16 * indices.size())) break;
    const size_t count = std::min(indices.size(), whole->codes.size() - first);
    for (size_t i = 0; i < count; ++i) texts[i] = (*whole)[indices[i] = first + i];
    cells.SetAll(std::span(indices).first(count), texts);
  }
  cells.SetAll(handed.indices, handed.texts);
  handed.indices.clear();
  handed.texts.clear();
}

size_t ColumnFiller::Add(const ColumnHead& head, size_t direct_limit) {
  lanes_.emplace_back(head, direct_limit, stopped_);
  return lanes_.size() - 1;
}

void ColumnFiller::LendRun(size_t column, uint32_t first, std::span<const std::string_view> texts) {
  Cells& cells = lanes_[column].waiting;
  cells.texts.insert(cells.texts.end(), texts.begin(), texts.end());
  cells.indices.resize(cells.texts.size());
  std::iota(cells.indices.end() - std::ssize(texts), cells.indices.end(), first);
  for (const std::string_view text : texts) waiting_bytes_ += text.size() + kBytesPerCell;
  if (waiting_bytes_ >= kBytesPerBatch) HandOver();
}

void ColumnFiller::HandOver() {
  Wait();
  waiting_bytes_ = 0;
  handed_copies_->release();
  std::swap(waiting_copies_, handed_copies_);
  const size_t threads = std::clamp<size_t>(std::thread::hardware_concurrency(), 1, lanes_.size());
  std::vector<std::vector<Lane*>> shares(threads);
  for (size_t i = 0; i < lanes_.size(); ++i) {
    std::swap(lanes_[i].waiting, lanes_[i].handed);
    if (lanes_[i].handed.whole != nullptr || !lanes_[i].handed.indices.empty())
      shares[i % threads].push_back(&lanes_[i]);
  }
  for (std::vector<Lane*>& share : shares) {
    if (share.empty()) continue;
    // If no thread can be started, the job runs in Wait.
    jobs_.push_back(std::async([share] { std::ranges::for_each(share, &Lane::Fill); }));
  }
}

void ColumnFiller::Wait() {
  for (std::future<void>& job : std::exchange(jobs_, {})) {
    while (job.wait_for(std::chrono::milliseconds(1)) == std::future_status::timeout) {
      if (interrupt_.Now()) stopped_ = true;
    }
    job.get();
  }
}

void ColumnFiller::Finish() {
  Wait();
  for (Lane& lane : lanes_) {
    std::swap(lane.waiting, lane.handed);
    lane.Fill();
  }
}

void ColumnFiller::Abandon() noexcept {
  stopped_ = true;
  jobs_.clear();
  for (Lane& lane : lanes_) lane.waiting = lane.handed = {};
}

Column ColumnFiller::Build(size_t column, size_t count) {
  return std::move(lanes_[column].cells).Build(count);
}

}  // namespace pathlift::formats
