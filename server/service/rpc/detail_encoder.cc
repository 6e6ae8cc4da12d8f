#include "server/service/rpc/detail_encoder.h"

namespace pathlift {
namespace {

constexpr size_t kDetailedMessageBytes = 256 << 10;

// The lowest `width` bytes.
void AppendNumber(uint32_t number, size_t width, std::string& bytes) {
  for (size_t i = 0; i < width; ++i) bytes.push_back(static_cast<char>(number >> 8 * i));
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
  names_.clear();
  for (const EdgeRow edge : edges) {
    if (names_.size() <= kMaxPayloadBytes) names_.append(name_of_(edge)).push_back('\xFF');
  }
}

void DetailEncoder::Add(Vertices path, std::string_view total, EdgeRows edges) {
  const auto length = static_cast<uint32_t>(path.size());
  message_.length = message_.path_count++ == 0 || message_.length == length ? length : 0;
  AppendNumber(length, sizeof(length), message_.lengths);
  for (const Vertex v : path) AppendNumber(v, width_, message_.vertices);
  if (!total.empty()) message_.totals.append(total).push_back(' ');
  for (const EdgeRow edge : edges) AppendNumber(edge, sizeof(edge), message_.edges);
  message_.edge_names += names_;
}

absl::Status DetailEncoder::Flush(absl::FunctionRef<absl::Status(EncodedBatch&)> send) {
  if (message_.path_count == 0) return absl::OkStatus();
  message_.vertex_width = width_;
  if (message_.length != 0) message_.lengths.clear();
  absl::Status status = send(message_);
  message_.path_count = bytes_ = 0;
  for (std::string* field : {&message_.vertices, &message_.lengths, &message_.totals,
                             &message_.edges, &message_.edge_names}) {
    field->clear();
  }
  return status;
}

}  // namespace pathlift
