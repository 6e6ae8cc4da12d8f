#ifndef PATHLIFT_CLIENT_CLI_LINE_FORMATTER_H_
#define PATHLIFT_CLIENT_CLI_LINE_FORMATTER_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <shared_mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/cli/block_lines.h"
#include "client/cli/spelling.h"
#include "pathlift/client/path_batch.h"
#include "pathlift/client/types.h"
#include "platform/zeroed.h"

namespace pathlift::cli {

// Turns solutions into the same lines as AppendLine, with any total and edges. It spells each label
// once, as a *field* that ends with the separator; block_lines.h puts those together. Thread-safe.
// Its time and memory follow the labels that it has learnt, not those of the graph.
class LineFormatter {
 public:
  // One that knows no label yet, and one that knows all. `rules` say what else a line has.
  LineFormatter(OutputFormat format, const client::GraphInfo& graph,
                const client::Rules& rules = {});
  LineFormatter(OutputFormat format, const std::vector<std::string>& labels);

  OutputFormat format() const { return format_; }

  // Skips what it knows, and what the graph does not have.
  void Learn(std::span<const client::VertexLabel> labels,
             std::span<const client::EdgeName> edge_names = {});
  // Whether it has all fields that these need. Append and Format require that.
  bool Knows(wire::Slots slots) const;
  bool Knows(const wire::Blocks& blocks) const;

  void Append(std::span<const client::Vertex> path, std::string& text,
              const client::Details& details = {}) const;
  // As WriteBlocks, or for hops as WriteHops.
  void Format(const wire::Blocks& blocks, std::vector<char>& buffer, const TextSink& sink) const;

  // If so, Format needs whole batches, one at a time.
  bool numbers_solutions() const { return hops_; }
  // For hops: so many solutions have been written, and with them the header.
  void GoOnAfter(uint64_t solutions) { solutions_ = solutions; }
  // Writes any header that is still due. Format calls it.
  void Begin(const TextSink& sink) const;

 private:
  std::shared_lock<std::shared_mutex> LockForReading() const;
  void Add(size_t slot, std::string_view label);
  void FillShortFields(size_t first_learnt);

  const bool hops_;
  const OutputFormat format_;  // Of the fields.
  const bool with_total_;
  const bool with_edges_;
  const LineStyle style_;
  const size_t vertex_count_;
  const size_t size_;  // The numbers that a slot may hold.
  const std::string header_;
  mutable std::once_flag begun_;
  mutable std::atomic<uint64_t> solutions_ = 0;  // Only hops count them.
  mutable std::shared_mutex mutex_;
  mutable std::mutex turnstile_;  // Keeps new readers from overtaking Learn for ever.

  Zeroed<uint8_t> known_;           // By number.
  std::vector<wire::Slot> learnt_;  // The same, in order.
  std::string fields_;
  Zeroed<uint64_t> places_;  // By number: its field's start in `fields_`, and its size.
  size_t longest_field_ = 0;
  Zeroed<char> short_fields_;  // If all fields are short: each again, in `short_size_` bytes.
  size_t short_size_ = 0;
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_LINE_FORMATTER_H_
