#include "server/service/rpc/detail_encoder.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>

namespace pathlift {
namespace {

constexpr size_t kDetailedMessageBytes = 256 << 10;

// The lowest `width` bytes of each, from the lowest.
void AppendNumbers(std::span<const uint32_t> numbers, size_t width, std::string& bytes) {
  static_assert(std::endian::native == std::endian::little);
  const size_t size = bytes.size() + numbers.size() * width;
  bytes.resize(size + sizeof(uint32_t));
  char* to = bytes.data() + size - numbers.size() * width;
  for (const uint32_t number : numbers) {
    std::memcpy(to, &number, sizeof(number));
    to += width;
  }
  bytes.erase(size);
}

}  // namespace

absl::Status DetailEncoder::Encode(const Batch& batch,
                                   absl::FunctionRef<absl::Status(EncodedBatch&)> send) {
  const Details& details = batch.details();
  absl::Status status;
  size_t index = 0;
  batch.ForEach([&](Vertices path) {
    if (!status.ok()) return;
    const std::string_view total = details.total_count() != 0 ? details.total(index) : "";
    const EdgeRows edges = details.edges_count() != 0 ? details.edges(index) : EdgeRows();
    ++index;
    SpellNames(edges);
    const size_t bytes = sizeof(uint32_t) + path.size() * width_ + total.size() + 1 +
                         edges.size_bytes() + names_.size();
    if (bytes_ + bytes > kDetailedMessageBytes) status = Flush(send);
    if (bytes > kMaxPayloadBytes) status.Update(PathTooLarge(path.size()));
    if (!status.ok()) return;
    Add(path, total, edges);
    bytes_ += bytes;
  });
  return status.ok() ? Flush(send) : status;
}

void DetailEncoder::SpellNames(EdgeRows edges) {
  const size_t shared = std::ranges::mismatch(edges, named_).in1 - edges.begin();
  named_.resize(shared);
  name_ends_.resize(shared + 1);
  names_.erase(name_ends_.back());
  for (const EdgeRow edge : edges.subspan(shared)) {
    if (names_.size() > kMaxPayloadBytes) break;
    names_.append(name_of_(edge)).push_back('\xFF');
    named_.push_back(edge);
    name_ends_.push_back(names_.size());
  }
}

void DetailEncoder::Add(Vertices path, std::string_view total, EdgeRows edges) {
  AddLengths(path.size(), 1, message_);
  AppendNumbers(path, width_, message_.vertices);
  if (!total.empty()) message_.totals.append(total).push_back(' ');
  message_.edges.append(reinterpret_cast<const char*>(edges.data()), edges.size_bytes());
  message_.edge_names += names_;
}

absl::Status DetailEncoder::Flush(absl::FunctionRef<absl::Status(EncodedBatch&)> send) {
  if (message_.path_count == 0) return absl::OkStatus();
  message_.vertex_width = width_;
  absl::Status status = send(message_);
  message_.path_count = bytes_ = 0;
  for (std::string* field : {&message_.vertices, &message_.lengths, &message_.totals,
                             &message_.edges, &message_.edge_names}) {
    field->clear();
  }
  return status;
}

}  // namespace pathlift
