#include "client/cli/line_formatter.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

#include "client/cli/cross_lines.h"
#include "client/cli/fields.h"

namespace pathlift::cli {
namespace {

constexpr size_t kBrackets = 2;

// The values of a wide run, two at a time, and a table that takes each two for one field.
template <typename Array>
struct Twos {
  Array operator[](size_t index) const { return values + 2 * index; }

  Array values;
};

template <typename Fields>
struct TwoFields {
  using Field = std::array<typename Fields::Field, 2>;

  template <typename Array>
  Field Get(Array two) const {
    return {one.Get(two[0]), one.Get(two[1])};
  }
  static char* Put(Field field, char* to) {
    return Fields::Put(field[1], Fields::Put(field[0], to));
  }

  Fields one;
};

// What stands between two values of a run: the rest of a line, and the start of the next.
struct Glue {
  const char* text;
  size_t size;
  size_t prefix_size;  // The part that is the start of a line.
};

template <typename Fields, typename Array>
Glue MakeGlue(Fields fields, OutputFormat format, client::Run run, uint32_t hole_width,
              Array pattern, char* text) {
  const bool bracketed = format == OutputFormat::kJsonl;
  char* end = text;
  *end++ = Separator(format);
  end = PutAll(fields, pattern + run.hole + hole_width, run.length - run.hole - hole_width, end);
  if (bracketed) (end++)[-1] = ']';
  end[-1] = '\n';
  const char* const prefix = end;
  if (bracketed) *end++ = '[';
  end = PutAll(fields, pattern, run.hole, end);
  return {text, static_cast<size_t>(end - text), static_cast<size_t>(end - prefix)};
}

// For a glue of up to kSize bytes, which stays in registers.
template <size_t kSize, typename Fields, typename Array>
char* PutShortLines(Fields fields, Glue glue, Array values, uint32_t count, char* out) {
  using Piece = char __attribute__((vector_size(16)));
  std::array<Piece, kSize / sizeof(Piece)> held;
  for (size_t i = 0; i < held.size(); ++i)
    std::memcpy(&held[i], glue.text + i * sizeof(Piece), sizeof(Piece));
  const auto put_line = [&](typename Fields::Field field) {
    out = Fields::Put(field, out) - 1;
    for (size_t i = 0; i < held.size(); ++i)
      std::memcpy(out + i * sizeof(Piece), &held[i], sizeof(Piece));
    out += glue.size;
  };
  auto field = fields.Get(values[0]);
  std::memcpy(out, glue.text + glue.size - glue.prefix_size, kSize);
  out += glue.prefix_size;
  for (uint32_t i = 1; i < count; ++i) put_line(std::exchange(field, fields.Get(values[i])));
  put_line(field);
  return out - glue.prefix_size;
}

// Needs room for one line more than it writes, and kSpare.
template <typename Fields, typename Array>
char* PutLines(Fields fields, Glue glue, Array values, uint32_t count, char* out) {
  if (glue.size <= kBlock) return PutShortLines<kBlock>(fields, glue, values, count, out);
  if (glue.size <= kSpare) return PutShortLines<kSpare>(fields, glue, values, count, out);
  out = CopyBlocks(glue.text + glue.size - glue.prefix_size, glue.prefix_size, out);
  for (uint32_t i = 0; i < count; ++i) {
    out = CopyBlocks(glue.text, glue.size, Fields::Put(fields.Get(values[i]), out) - 1);
  }
  return out - glue.prefix_size;
}

}  // namespace

LineFormatter::LineFormatter(OutputFormat format, size_t vertex_count, const client::Rules& rules)
    : format_(format),
      vertex_count_(vertex_count),
      with_total_(rules.gives_total()),
      with_edges_(rules.gives_edges()),
      known_(vertex_count),
      fields_(kBlock, '\0'),
      places_(Zeroed<uint64_t>::Sparse(vertex_count)) {}

LineFormatter::LineFormatter(OutputFormat format, const std::vector<std::string>& labels)
    : LineFormatter(format, labels.size()) {
  for (client::Vertex v = 0; v < labels.size(); ++v) Add(v, labels[v]);
  FillSlots(0);
}

void LineFormatter::Learn(std::span<const client::VertexLabel> labels) {
  if (labels.empty()) return;
  const std::scoped_lock turn(turnstile_);
  const std::scoped_lock lock(mutex_);
  const size_t first_learnt = learnt_.size();
  for (const auto& [vertex, label] : labels) Add(vertex, label);
  FillSlots(first_learnt);
}

void LineFormatter::Add(client::Vertex v, std::string_view label) {
  if (v >= vertex_count_ || label.size() > kSizeMask / 8 || !known_.Add(v)) return;
  learnt_.push_back(v);
  const size_t start = fields_.size() - kBlock;
  fields_.resize(start);
  AppendField(format_, label, fields_);
  fields_ += Separator(format_);
  places_[v] = start << kSizeBits | (fields_.size() - start);
  longest_field_ = std::max(longest_field_, fields_.size() - start);
  fields_.append(kBlock, '\0');
}

// Starts over if the fields have outgrown their slots.
void LineFormatter::FillSlots(size_t first_learnt) {
  const size_t size = longest_field_ < 8 ? 8 : (longest_field_ < 16 ? 16 : 0);
  if (std::exchange(slot_size_, size) != size) {
    slots_ = Zeroed<char>::Sparse(vertex_count_ * size);
    first_learnt = 0;
  }
  if (size == 0) return;
  for (const client::Vertex v : std::span(learnt_).subspan(first_learnt)) {
    std::memcpy(&slots_[v * size], &fields_[places_[v] >> kSizeBits], size - 1);
    slots_[v * size + size - 1] = static_cast<char>(places_[v] & kSizeMask);
  }
}

std::shared_lock<std::shared_mutex> LineFormatter::LockForReading() const {
  const std::scoped_lock turn(turnstile_);
  return std::shared_lock(mutex_);
}

bool LineFormatter::Knows(std::span<const client::Vertex> path) const {
  const auto lock = LockForReading();
  return std::ranges::all_of(
      path, [this](client::Vertex v) { return v < vertex_count_ && known_.Has(v); });
}

bool LineFormatter::Knows(const client::PathBatch& batch) const {
  if (batch.LargestVertex() >= vertex_count_) return false;
  const auto lock = LockForReading();
  if (known_.count() == vertex_count_) return true;
  return batch.WithVertices([&, count = batch.vertices.size() / batch.vertex_width](auto vertices) {
    size_t known = 0;
    for (size_t i = 0; i < count; ++i) known += known_.Has(vertices[i]) ? 1 : 0;
    return known == count;
  });
}

void LineFormatter::Append(std::span<const client::Vertex> path, std::string& text,
                           const client::Details& details) const {
  const auto lock = LockForReading();
  LinesWithDetails().Append(path, details, text);
}

DetailLines LineFormatter::LinesWithDetails() const {
  return {format_, {fields_.data(), places_.data()}, with_total_, with_edges_};
}

void LineFormatter::Format(const client::PathBatch& batch, std::vector<char>& buffer,
                           const Sink& sink) const {
  const auto lock = LockForReading();
  if (with_total_ || with_edges_) {
    std::string text;
    DetailLines lines = LinesWithDetails();
    batch.ForEachWithDetails(
        [&](std::span<const client::Vertex> path, const client::Details& details) {
          lines.Append(path, details, text);
          if (text.size() < kPieceBytes) return;
          sink(text);
          text.clear();
        });
    if (!text.empty()) sink(text);
    return;
  }
  if (slot_size_ == 8) return FormatWith(ShortFields<8>{slots_.data()}, batch, buffer, sink);
  if (slot_size_ == 16) return FormatWith(ShortFields<16>{slots_.data()}, batch, buffer, sink);
  FormatWith(AnyFields{fields_.data(), places_.data()}, batch, buffer, sink);
}

// No line of the run is longer than this.
template <typename Array>
size_t LineFormatter::LineBound(client::Run run, Array pattern) const {
  const size_t rough = run.length * longest_field_ + kBrackets;
  if (rough <= kPieceBytes / 16) return rough;
  size_t bound = 2 * longest_field_ + kBrackets;  // The hole may be wide.
  for (uint32_t i = 0; i < run.length; ++i) bound += places_[pattern[i]] & kSizeMask;
  return bound;
}

// The buffer holds a piece, two lines that run over it, and then the glue.
template <typename Fields>
void LineFormatter::FormatWith(Fields fields, const client::PathBatch& batch,
                               std::vector<char>& buffer, const Sink& sink) const {
  size_t longest = 0;
  batch.ForEachCross([&](client::Cross cross, auto... /*lists*/) {
    longest = std::max<size_t>(longest, cross.length);
  });
  if (const size_t line = longest * longest_field_ + kBrackets;
      longest != 0 && line <= CrossLines::kLongestLine) {
    CrossLines lines(format_ == OutputFormat::kJsonl, longest_field_, line, buffer, sink);
    batch.ForEachCross([&](auto... parts)
                           __attribute__((flatten)) { lines.Add(fields, parts...); });
    return lines.Flush();
  }
  size_t used = 0;
  const uint32_t hole_width = batch.hole_width;
  batch.ForEachRun([&](client::Run run, auto pattern, auto values) __attribute__((flatten)) {
    const size_t line_bound = LineBound(run, pattern);
    const size_t glue_at = kPieceBytes + 2 * line_bound + kSpare;
    if (buffer.size() < glue_at + line_bound + kSpare) [[unlikely]] {
      buffer.resize(glue_at + line_bound + kSpare);
    }
    char* const piece = buffer.data();
    const Glue glue = MakeGlue(fields, format_, run, hole_width, pattern, piece + glue_at);
    for (uint32_t left = run.count; left != 0;) {
      const size_t room = kPieceBytes - used;
      const uint32_t count =
          left * line_bound <= room ? left : std::min<size_t>(left, room / line_bound + 1);
      char* const out = piece + used;
      used = (hole_width == 1 ? PutLines(fields, glue, values, count, out)
                              : PutLines(TwoFields<Fields>{fields}, glue,
                                         Twos<decltype(values)>{values}, count, out)) -
             piece;
      values = values + size_t{count} * hole_width;
      left -= count;
      if (used < kPieceBytes - kPieceBytes / 8) continue;
      sink({piece, used});
      used = 0;
    }
  });
  if (used != 0) sink({buffer.data(), used});
}

}  // namespace pathlift::cli
