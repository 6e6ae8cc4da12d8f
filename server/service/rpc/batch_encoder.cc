#include "server/service/rpc/batch_encoder.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstring>
#include <utility>

#include "absl/strings/str_cat.h"

namespace pathlift {
namespace {

static_assert(std::endian::native == std::endian::little, "numbers are sent as they lie");
static_assert(sizeof(Run) == 3 * sizeof(uint32_t), "runs are sent as they lie");
static_assert(sizeof(Cross) == 5 * sizeof(uint16_t), "and so are crosses");

// Messages of this size stay in the cache, and larger ones are no faster.
constexpr size_t kTargetBytes = 256 << 10;
// A reader of the plain encoding gets wide runs only if they hold so many solutions on average.
constexpr size_t kLongRun = 4;
constexpr size_t kCopyBlock = 16;
constexpr size_t kSpareBytes = 4 * kCopyBlock;

template <typename Narrow>
void NarrowVertices(const Vertex* __restrict from, size_t count, char* __restrict to) {
  for (size_t i = 0; i < count; ++i) {
    const auto narrow = static_cast<Narrow>(from[i]);
    std::memcpy(to + i * sizeof(Narrow), &narrow, sizeof(Narrow));
  }
}

// Writes the pattern, of `size` bytes, once for each kHole values. Unless kHeld is 0, the pattern
// is no longer than that, and stays in registers.
template <typename Narrow, size_t kHole, size_t kHeld>
char* Repeat(const char* pattern, size_t size, uint32_t hole, Vertices values, char* out) {
  std::array<char, std::max<size_t>(kHeld, 1)> held;
  std::memcpy(held.data(), pattern, kHeld);
  for (size_t i = 0; i < values.size(); i += kHole) {
    std::array<Narrow, kHole> narrow;
    for (size_t j = 0; j < kHole; ++j) narrow[j] = static_cast<Narrow>(values[i + j]);
    kHeld != 0 ? std::memcpy(out, held.data(), kHeld) : std::memmove(out, pattern, size);
    std::memcpy(out + hole * sizeof(Narrow), narrow.data(), sizeof(narrow));
    out += size;
  }
  return out;
}

// Writes out a run's paths. Needs kSpareBytes beyond the end that it returns.
template <typename Narrow, size_t kHole>
char* Expand(Vertices pattern, uint32_t hole, Vertices values, char* out) {
  for (size_t done = 0; done < pattern.size(); done += Batch::kOverread) {
    NarrowVertices<Narrow>(pattern.data() + done, Batch::kOverread, out + done * sizeof(Narrow));
  }
  const size_t size = pattern.size() * sizeof(Narrow);
  if (size <= kCopyBlock) return Repeat<Narrow, kHole, kCopyBlock>(out, size, hole, values, out);
  if (size <= 2 * kCopyBlock)
    return Repeat<Narrow, kHole, 2 * kCopyBlock>(out, size, hole, values, out);
  if (size <= kSpareBytes) return Repeat<Narrow, kHole, kSpareBytes>(out, size, hole, values, out);
  return Repeat<Narrow, kHole, 0>(out, size, hole, values, out);
}

}  // namespace

void AddLengths(uint32_t length, uint32_t count, EncodedBatch& message) {
  const auto append = [&message](uint32_t value, uint32_t times) {
    const size_t start = message.lengths.size();
    message.lengths.resize(start + times * sizeof(value));
    for (size_t i = 0; i < times; ++i) {
      std::memcpy(&message.lengths[start + i * sizeof(value)], &value, sizeof(value));
    }
  };
  if (message.path_count == 0) message.length = length;
  if (message.length != length) {
    if (message.length != 0) append(message.length, message.path_count);
    message.length = 0;
    append(length, count);
  }
  message.path_count += count;
}

uint32_t VertexWidth(Vertex vertex_count) {
  if (vertex_count <= 1U << 8) return 1;
  return vertex_count <= 1U << 16 ? 2 : 4;
}

absl::Status PathTooLarge(size_t length) {
  return absl::OutOfRangeError(
      absl::StrCat("a path of ", length, " vertices does not fit into a message of 4 MiB"));
}

BatchEncoder::BatchEncoder(Vertex vertex_count, BatchEncoding encoding, bool wide_runs)
    : width_(VertexWidth(vertex_count)), encoding_(encoding), wide_runs_(wide_runs) {}

void BatchEncoder::Start(const Batch& batch) {
  assert(batch.hole_width() == 1 || takes_wide_runs());
  crossed_ = batch.crosses().empty() ? nullptr : &batch;
  runs_ = batch.runs();
  hole_width_ = batch.hole_width();
  as_runs_ = encoding_ == BatchEncoding::kRuns ||
             (wide_runs_ && hole_width_ == 2 && batch.solution_count() >= kLongRun * runs_.size());
  pattern_ = batch.vertices().data();
  values_done_ = 0;
}

absl::Status BatchEncoder::Next(EncodedBatch& message) {
  const size_t length = crossed_ != nullptr ? 0 : runs_.front().length;
  if ((length + hole_width_) * width_ + sizeof(Run) > kMaxPayloadBytes) return PathTooLarge(length);
  message.path_count = message.length = 0;
  message.vertex_width = width_;
  message.wide_runs = as_runs_ && hole_width_ == 2;
  message.lengths.clear();
  message.runs.clear();
  message.crosses.clear();
  if (width_ == 1) Encode<uint8_t>(message);
  if (width_ == 2) Encode<uint16_t>(message);
  if (width_ == 4) Encode<uint32_t>(message);
  return absl::OkStatus();
}

template <typename Narrow>
void BatchEncoder::Encode(EncodedBatch& message) {
  if (crossed_ != nullptr) return EncodeCrosses<Narrow>(message);
  if (as_runs_) return EncodeRuns<Narrow>(message);
  hole_width_ == 1 ? EncodePlain<Narrow, 1>(message) : EncodePlain<Narrow, 2>(message);
}

template <typename Narrow>
void BatchEncoder::EncodeCrosses(EncodedBatch& message) {
  const Batch& batch = *std::exchange(crossed_, nullptr);
  const Vertices vertices = batch.vertices();
  message.path_count = batch.solution_count();
  message.vertices.resize(vertices.size() * sizeof(Narrow));
  NarrowVertices<Narrow>(vertices.data(), vertices.size(), message.vertices.data());
  message.crosses.assign(reinterpret_cast<const char*>(batch.crosses().data()),
                         batch.crosses().size_bytes());
}

template <typename Narrow>
void BatchEncoder::EncodeRuns(EncodedBatch& message) {
  // The first run may have been begun already, and may be too large to end here.
  Run first = runs_.front();
  const Vertex* const values = pattern_ + first.length + values_done_ * hole_width_;
  const uint32_t left = first.count - values_done_;
  const size_t room = (kMaxPayloadBytes - sizeof(Run)) / sizeof(Narrow) - first.length;
  first.count = std::min<size_t>(left, room / hole_width_);

  size_t run_count = 1;
  size_t after_pattern = first.count * hole_width_;
  uint32_t path_count = first.count;
  for (; run_count < runs_.size(); ++run_count) {
    const Run run = runs_[run_count];
    const size_t more = after_pattern + run.length + run.count * hole_width_;
    if ((first.length + more) * sizeof(Narrow) + run_count * sizeof(Run) > 2 * kTargetBytes) break;
    after_pattern = more;
    path_count += run.count;
  }

  const size_t size = (first.length + after_pattern) * sizeof(Narrow);
  message.path_count = path_count;
  message.vertices.resize(size);
  NarrowVertices<Narrow>(pattern_, first.length, message.vertices.data());
  NarrowVertices<Narrow>(values, after_pattern, &message.vertices[first.length * sizeof(Narrow)]);
  message.runs.assign(reinterpret_cast<const char*>(runs_.data()), run_count * sizeof(Run));
  std::memcpy(message.runs.data(), &first, sizeof(Run));

  if (first.count < left) {
    values_done_ += first.count;
    return;
  }
  runs_ = runs_.subspan(run_count);
  pattern_ = values + after_pattern;
  values_done_ = 0;
}

template <typename Narrow, size_t kHole>
void BatchEncoder::EncodePlain(EncodedBatch& message) {
  // Room is cleared first, so a small batch takes no more than it needs.
  size_t capacity = 0;
  for (size_t i = 0; i < runs_.size() && capacity < kTargetBytes; ++i) {
    capacity += size_t{runs_[i].length} * runs_[i].count * sizeof(Narrow);
  }
  capacity = std::max(std::min(capacity, kTargetBytes), runs_.front().length * sizeof(Narrow));
  message.vertices.resize(capacity + kSpareBytes);
  char* const begin = message.vertices.data();
  char* out = begin;
  while (!done()) {
    const Run run = runs_.front();
    const size_t path_bytes = run.length * sizeof(Narrow);
    const size_t room = capacity - (out - begin);
    const uint32_t left = run.count - values_done_;
    const uint32_t count = left * path_bytes <= room ? left : room / path_bytes;
    if (count == 0) break;
    out = Expand<Narrow, kHole>({pattern_, run.length}, run.hole,
                                {pattern_ + run.length + values_done_ * kHole, count * kHole}, out);
    AddLengths(run.length, count, message);
    values_done_ += count;
    if (count < left) break;
    runs_ = runs_.subspan(1);
    pattern_ += run.length + run.count * kHole;
    values_done_ = 0;
  }
  message.vertices.resize(out - begin);
}

}  // namespace pathlift
