#include "server/service/rpc/batch_encoder.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "absl/strings/str_cat.h"
#include "pathlift/wire/numbers.h"

namespace pathlift {
namespace {

static_assert(sizeof(wire::Run) == 3 * sizeof(uint32_t), "runs are sent as they lie");

// Messages of this size stay in the cache, and larger ones are no faster.
constexpr size_t kTargetBytes = 256 << 10;
constexpr size_t kChunkOfPath = 16;
constexpr size_t kSpareBytes = 4 * kChunkOfPath;

template <typename Narrow>
char* PutNarrow(Slots slots, char* __restrict to) {
  const Slot* __restrict const from = slots.data();
  for (size_t i = 0; i < slots.size(); ++i) {
    const auto narrow = static_cast<Narrow>(from[i]);
    std::memcpy(to + i * sizeof(Narrow), &narrow, sizeof(Narrow));
  }
  return to + slots.size() * sizeof(Narrow);
}

template <typename T>
void AppendBytes(std::span<const T> items, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
}

// Paths that share a stem, which is in the message's form already.
struct PlainPaths {
  const char* stem;
  size_t bytes;  // Of each.
  wire::List list;
  const Slot* tuples;
  Slot skipped;  // The tuples that start with this give no path.
};

// Returns how many paths it has written. Unless they are 0, kWidth is the list's, and a path has at
// most kHeld bytes, which then stay in registers.
template <typename Narrow, size_t kWidth, size_t kHeld>
uint32_t Repeat(PlainPaths paths, char* out) {
  std::array<char, std::max<size_t>(kHeld, 1)> held;
  std::memcpy(held.data(), paths.stem, kHeld);
  const size_t width = kWidth != 0 ? kWidth : paths.list.width;
  uint32_t count = 0;
  for (size_t i = 0; i < paths.list.count; ++i) {
    const Slot* const tuple = paths.tuples + i * width;
    if (tuple[0] == paths.skipped) [[unlikely]] {
      continue;
    }
    kHeld != 0 ? std::memcpy(out, held.data(), kHeld) : std::memcpy(out, paths.stem, paths.bytes);
    PutNarrow<Narrow>({tuple, width}, out + paths.list.hole * sizeof(Narrow));
    out += paths.bytes;
    ++count;
  }
  return count;
}

template <typename Narrow, size_t kWidth>
uint32_t PutPaths(const PlainPaths& paths, char* out) {
  if (paths.bytes <= kChunkOfPath) return Repeat<Narrow, kWidth, kChunkOfPath>(paths, out);
  if (paths.bytes <= 2 * kChunkOfPath) return Repeat<Narrow, kWidth, 2 * kChunkOfPath>(paths, out);
  if (paths.bytes <= kSpareBytes) return Repeat<Narrow, kWidth, kSpareBytes>(paths, out);
  return Repeat<Narrow, kWidth, 0>(paths, out);
}

// A bound on the bytes of a message with these blocks.
size_t BytesOf(const wire::Blocks& blocks, uint32_t width) {
  return blocks.shapes.size_bytes() + blocks.slots.size() * width + blocks.parts.size_bytes() +
         blocks.texts.size();
}

}  // namespace

absl::Status PathTooLarge(size_t length) {
  return absl::OutOfRangeError(
      absl::StrCat("a path of ", length, " vertices does not fit into a message of 4 MiB"));
}

BatchEncoder::BatchEncoder(BatchEncoding encoding, Send send, Vertex vertex_count,
                           EdgeRow row_count, Namer name_of)
    : encoding_(encoding),
      send_(std::move(send)),
      width_(wire::WidthBelow(uint64_t{vertex_count} +
                              (encoding == BatchEncoding::kBlocks ? row_count : 0))),
      name_of_(std::move(name_of)) {}

absl::Status BatchEncoder::Encode(const Batch& batch) {
  const wire::Blocks blocks = batch.blocks();
  if (encoding_ == BatchEncoding::kBlocks) {
    BytesOf(blocks, width_) <= kMaxPayloadBytes ? SendBlocks(blocks)
                                                : SendSolutionsAsBlocks(blocks);
    return status_;
  }
  if (width_ == 1) Spell<uint8_t>(blocks);
  if (width_ == 2) Spell<uint16_t>(blocks);
  if (width_ == 4) Spell<uint32_t>(blocks);
  Flush();
  return status_;
}

void BatchEncoder::SendBlocks(const wire::Blocks& blocks) {
  if (blocks.solution_count == 0 || !status_.ok()) return;
  message_.path_count = blocks.solution_count;
  message_.vertex_width = width_;
  wire::Pack(blocks.slots, width_, message_.vertices);
  message_.shape_width = wire::Pack(blocks.shapes, message_.shapes);
  message_.first_edge = blocks.first_edge;
  message_.part_width = wire::Pack(blocks.parts, message_.parts);
  message_.exponent = blocks.exponent;
  message_.totals.assign(blocks.texts);
  status_ = send_(message_);
}

// Only huge solutions or totals make a batch too large for one message.
void BatchEncoder::SendSolutionsAsBlocks(const wire::Blocks& blocks) {
  Batch some;
  some.set_first_edge(blocks.first_edge);
  blocks.ForEachSolution([&](const wire::Solution& solution) {
    if (!status_.ok()) return;
    const size_t bytes = sizeof(wire::Shape) + solution.total.size() + 1 +
                         (solution.vertices.size() + solution.edges.size() + 1) * width_;
    if (BytesOf(some.blocks(), width_) + bytes > kTargetBytes) {
      SendBlocks(some.blocks());
      some.Clear();
    }
    if (bytes > kMaxPayloadBytes) status_.Update(PathTooLarge(solution.vertices.size()));
    some.Add(solution.vertices, solution.edges);
    if (!solution.total.empty()) some.AddText(solution.total);
  });
  SendBlocks(some.blocks());
}

template <typename Narrow>
void BatchEncoder::Spell(const wire::Blocks& blocks) {
  if (blocks.has_edges() || blocks.has_totals()) {
    blocks.ForEachSolution([&](const wire::Solution& one) { AddWithDetails<Narrow>(one); });
  } else if (encoding_ == BatchEncoding::kRuns) {
    blocks.ForEachRun([&](auto... run) { AddRun<Narrow>(run...); });
  } else {
    blocks.ForEachBlock([&](const wire::Block& block) { AddPlain<Narrow>(block); });
  }
}

template <typename Narrow>
void BatchEncoder::AddPlain(const wire::Block& block) {
  const size_t bytes = block.length * sizeof(Narrow);
  if (stem_.size() < bytes + kSpareBytes) stem_.resize(bytes + kSpareBytes);
  char* const stem = stem_.data();
  for (size_t done = 0; done < block.length; done += Batch::kOverread) {
    PutNarrow<Narrow>({block.stem + done, Batch::kOverread}, stem + done * sizeof(Narrow));
  }
  PlainPaths paths = {stem, bytes, block.inner, nullptr, wire::kNoSlot};
  for (size_t i = 0; i < std::max(block.outer.count, 1U); ++i) {
    if (block.outer.count != 0) {
      const Slots outer(block.outer_tuples() + i * block.outer.width, block.outer.width);
      char* const hole = stem + block.outer.hole * sizeof(Narrow);
      outer.size() == 1 ? PutNarrow<Narrow>(outer.first(1), hole) : PutNarrow<Narrow>(outer, hole);
      paths.skipped = outer.front();
    }
    for (uint32_t done = 0; done < block.inner.count; done += paths.list.count) {
      if (!MakeRoom(bytes, block.length)) return;
      // Messages are filled to the brim: with equal sizes, a reader's allocator can reuse its
      // memory.
      const size_t room = std::max(kTargetBytes - vertex_bytes_, bytes);
      const uint32_t left = block.inner.count - done;
      paths.list.count = left * bytes <= room ? left : room / bytes;
      paths.tuples = block.inner_tuples() + size_t{done} * block.inner.width;
      char* const out = FreeVertices(paths.list.count * bytes);
      const uint32_t count = block.inner.width == 1   ? PutPaths<Narrow, 1>(paths, out)
                             : block.inner.width == 2 ? PutPaths<Narrow, 2>(paths, out)
                                                      : Repeat<Narrow, 0, 0>(paths, out);
      vertex_bytes_ += count * bytes;
      AddLengths(block.length, count);
    }
  }
}

template <typename Narrow>
void BatchEncoder::AddRun(wire::Run run, const Slot* stem, const Slot* values) {
  const size_t fixed = sizeof(run) + run.length * sizeof(Narrow);
  const size_t at_once = fixed < kMaxPayloadBytes / 2 ? kTargetBytes : 1;
  for (Slots left(values, run.count); !left.empty(); left = left.subspan(run.count)) {
    run.count = std::min(left.size(), at_once);
    const size_t bytes = (size_t{run.length} + run.count) * sizeof(Narrow);
    if (!MakeRoom(sizeof(run) + bytes, run.length)) return;
    PutNarrow<Narrow>(left.first(run.count),
                      PutNarrow<Narrow>({stem, run.length}, FreeVertices(bytes)));
    AppendBytes<wire::Run>({&run, 1}, message_.runs);
    vertex_bytes_ += bytes;
    other_bytes_ += sizeof(run);
    message_.path_count += run.count;
  }
}

template <typename Narrow>
void BatchEncoder::AddWithDetails(const wire::Solution& solution) {
  const auto& [vertices, edges, total] = solution;
  SpellNames(edges);
  const size_t bytes = vertices.size() * sizeof(Narrow);
  const size_t details = total.size() + 1 + edges.size_bytes() + names_.size();
  if (!MakeRoom(bytes + details, vertices.size())) return;
  PutNarrow<Narrow>(vertices, FreeVertices(bytes));
  if (!total.empty()) message_.totals.append(total).push_back(wire::Blocks::kTextEnd);
  AppendBytes(edges, message_.edges);
  message_.edge_names += names_;
  vertex_bytes_ += bytes;
  other_bytes_ += details;
  AddLengths(vertices.size(), 1);
}

void BatchEncoder::SpellNames(EdgeRows edges) {
  const size_t shared = std::ranges::mismatch(edges, named_).in1 - edges.begin();
  named_.resize(shared);
  name_ends_.resize(shared + 1);
  names_.erase(name_ends_.back());
  for (const EdgeRow edge : edges.subspan(shared)) {
    if (names_.size() > kMaxPayloadBytes) break;
    names_.append(name_of_(edge)).push_back(kNameEnd);
    named_.push_back(edge);
    name_ends_.push_back(names_.size());
  }
}

inline void BatchEncoder::AddLengths(uint32_t length, uint32_t count) {
  const auto append = [this](uint32_t value, uint32_t times) {
    const size_t start = message_.lengths.size();
    message_.lengths.resize(start + times * sizeof(value));
    for (size_t i = 0; i < times; ++i) {
      std::memcpy(&message_.lengths[start + i * sizeof(value)], &value, sizeof(value));
    }
  };
  if (message_.path_count == 0) message_.length = length;
  if (message_.length != length && count != 0) {
    if (message_.length != 0) append(message_.length, message_.path_count);
    message_.length = 0;
    append(length, count);
  }
  message_.path_count += count;
}

// The lengths are not counted: they take at most four times what the vertices do.
inline bool BatchEncoder::MakeRoom(size_t bytes, size_t length) {
  if (vertex_bytes_ + other_bytes_ + bytes > kTargetBytes) [[unlikely]] {
    Flush();
    if (bytes > kMaxPayloadBytes) status_.Update(PathTooLarge(length));
  }
  return status_.ok();
}

inline char* BatchEncoder::FreeVertices(size_t bytes) {
  const size_t needed = vertex_bytes_ + bytes + kSpareBytes;
  if (message_.vertices.size() < needed) [[unlikely]] {
    message_.vertices.resize(std::max(needed, std::min(2 * needed, kTargetBytes + kSpareBytes)));
  }
  return message_.vertices.data() + vertex_bytes_;
}

void BatchEncoder::Flush() {
  if (message_.path_count == 0) return;
  message_.vertex_width = width_;
  message_.vertices.resize(vertex_bytes_);
  status_ = send_(message_);
  message_.path_count = message_.length = vertex_bytes_ = other_bytes_ = 0;
  for (std::string* field : {&message_.lengths, &message_.runs, &message_.totals, &message_.edges,
                             &message_.edge_names}) {
    field->clear();
  }
}

}  // namespace pathlift
