#include "client/cli/line_formatter.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "client/cli/hop_lines.h"

namespace pathlift::cli {

LineFormatter::LineFormatter(OutputFormat format, const client::GraphInfo& graph,
                             const client::Rules& rules)
    : hops_(format == OutputFormat::kHops),
      format_(hops_ ? OutputFormat::kCsv : format),
      with_total_(rules.gives_total()),
      with_edges_(hops_ || rules.gives_edges()),
      style_(format_, rules, with_edges_),
      vertex_count_(graph.vertex_count),
      size_(vertex_count_ + (with_edges_ && graph.kept ? graph.kept->row_count : 0) +
            (hops_ ? 1 : 0)),
      header_(hops_ ? HopsHeader(graph, rules) : ""),
      known_(Zeroed<uint8_t>::Sparse(size_)),
      fields_(kChunk, '\0'),
      places_(Zeroed<uint64_t>::Sparse(size_)) {}

LineFormatter::LineFormatter(OutputFormat format, const std::vector<std::string>& labels)
    : LineFormatter(format, {.id = "", .vertex_count = static_cast<uint32_t>(labels.size())}) {
  for (client::Vertex v = 0; v < labels.size(); ++v) Add(v, labels[v]);
  FillShortFields(0);
}

void LineFormatter::Learn(std::span<const client::VertexLabel> labels,
                          std::span<const client::EdgeName> edge_names) {
  if (labels.empty() && edge_names.empty()) return;
  const std::scoped_lock turn(turnstile_);
  const std::scoped_lock lock(mutex_);
  const size_t first_learnt = learnt_.size();
  for (const auto& [vertex, label] : labels) {
    if (vertex < vertex_count_) Add(vertex, label);
  }
  for (const auto& [edge, name] : edge_names) Add(vertex_count_ + edge, name);
  FillShortFields(first_learnt);
}

void LineFormatter::Add(size_t slot, std::string_view label) {
  if (slot >= size_ || label.size() > kSizeMask / 8 || std::exchange(known_[slot], 1) != 0) return;
  learnt_.push_back(slot);
  const size_t start = fields_.size() - kChunk;
  fields_.resize(start);
  hops_&& slot >= vertex_count_ ? AppendHopCells(label, fields_)
                                : AppendField(format_, label, fields_);
  fields_ += style_.separator;
  places_[slot] = start << kSizeBits | (fields_.size() - start);
  longest_field_ = std::max(longest_field_, fields_.size() - start);
  fields_.append(kChunk, '\0');
}

// Starts over if the fields have outgrown their size.
void LineFormatter::FillShortFields(size_t first_learnt) {
  const size_t size = longest_field_ < 8 ? 8 : (longest_field_ < 16 ? 16 : 0);
  if (std::exchange(short_size_, size) != size) {
    short_fields_ = Zeroed<char>::Sparse(size_ * size);
    first_learnt = 0;
  }
  if (size == 0) return;
  for (const wire::Slot slot : std::span(learnt_).subspan(first_learnt)) {
    std::memcpy(&short_fields_[slot * size], &fields_[places_[slot] >> kSizeBits], size - 1);
    short_fields_[slot * size + size - 1] = static_cast<char>(places_[slot] & kSizeMask);
  }
}

std::shared_lock<std::shared_mutex> LineFormatter::LockForReading() const {
  const std::scoped_lock turn(turnstile_);
  return std::shared_lock(mutex_);
}

bool LineFormatter::Knows(wire::Slots slots) const {
  // Loops that never leave early are faster.
  const auto end = static_cast<wire::Slot>(std::min<size_t>(size_, wire::kNoSlot));
  uint32_t beyond = 0;
  for (const wire::Slot slot : slots) beyond |= slot >= end ? 1 : 0;
  if (beyond != 0) return false;
  const auto lock = LockForReading();
  if (learnt_.size() == size_) return true;
  uint32_t known = 1;
#pragma GCC unroll 4
  for (const wire::Slot slot : slots) known &= known_[slot];
  return known != 0;
}

bool LineFormatter::Knows(const wire::Blocks& blocks) const {
  return blocks.has_totals() == with_total_ &&
         blocks.first_edge == (with_edges_ ? vertex_count_ : 0) && Knows(blocks.slots);
}

void LineFormatter::Append(std::span<const client::Vertex> path, std::string& text,
                           const client::Details& details) const {
  const auto lock = LockForReading();
  const AnyFields fields = {fields_.data(), places_.data()};
  const auto append_edge = [&](size_t index) {
    AppendField(format_, details.edge_names[index], text);
    text += style_.separator;
  };
  const size_t edges = with_edges_ ? details.edge_names.size() : 0;
  style_.AppendTotal(details.total, text);
  text += style_.open.text();
  for (size_t i = 0; i < path.size(); ++i) {
    text += fields.Get(path[i]);
    if (i < edges && !style_.sets_edges_apart()) append_edge(i);
  }
  text.pop_back();
  if (style_.sets_edges_apart()) {
    text += style_.before_edges.text();
    for (size_t i = 0; i < edges; ++i) append_edge(i);
    if (edges != 0) text.pop_back();
  }
  text += style_.close.text();
}

void LineFormatter::Begin(const TextSink& sink) const {
  std::call_once(begun_, [&] {
    if (hops_ && solutions_ == 0) sink.write(header_);
  });
}

void LineFormatter::Format(const wire::Blocks& blocks, std::vector<char>& buffer,
                           const TextSink& sink) const {
  const auto lock = LockForReading();
  constexpr size_t kMostFieldsInCache = 1 << 16;
  const FieldTable table = {{fields_.data(), places_.data()},
                            longest_field_,
                            short_fields_.data(),
                            short_size_,
                            learnt_.size() > kMostFieldsInCache};
  if (hops_) {
    Begin(sink);
    return WriteHops(blocks, table.any, solutions_.fetch_add(blocks.solution_count) + 1, sink);
  }
  WriteBlocks(blocks, style_, table, buffer, sink);
}

}  // namespace pathlift::cli
