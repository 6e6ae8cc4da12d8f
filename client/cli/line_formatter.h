#ifndef PATHLIFT_CLIENT_CLI_LINE_FORMATTER_H_
#define PATHLIFT_CLIENT_CLI_LINE_FORMATTER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <shared_mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/cli/detail_lines.h"
#include "client/cli/spelling.h"
#include "pathlift/client/path_batch.h"
#include "pathlift/client/types.h"
#include "platform/zeroed.h"
#include "transport/lazy_set.h"

namespace pathlift::cli {

// Turns paths into the same lines as AppendLine, at close to the speed of copying them.
// Thread-safe. Its time and memory follow the labels that it has learnt, not those of the graph.
//
// The lines of a run share all but one label:   P a S P b S P c S
// So only the glue S P is put together label by label, and each line takes two copies: its value,
// and the glue. All copies move whole blocks and run over their end. For crosses, see
// cross_lines.h, and for lines with a total or with edges, detail_lines.h.
class LineFormatter {
 public:
  using Sink = std::function<void(std::string_view)>;

  // One that knows no label yet, and one that knows all. `rules` say which details a line has.
  LineFormatter(OutputFormat format, size_t vertex_count, const client::Rules& rules = {});
  LineFormatter(OutputFormat format, const std::vector<std::string>& labels);

  OutputFormat format() const { return format_; }

  // Skips the vertices that it knows, and those that the graph does not have.
  void Learn(std::span<const client::VertexLabel> labels);
  // Whether it has all labels that these need. Append and Format require that.
  bool Knows(std::span<const client::Vertex> path) const;
  bool Knows(const client::PathBatch& batch) const;

  void Append(std::span<const client::Vertex> path, std::string& text,
              const client::Details& details = {}) const;
  // Hands all of the batch's text to `sink`, as whole lines in pieces that fit the cache. Reuse
  // `buffer`, and it stops allocating.
  void Format(const client::PathBatch& batch, std::vector<char>& buffer, const Sink& sink) const;

 private:
  std::shared_lock<std::shared_mutex> LockForReading() const;
  void Add(client::Vertex v, std::string_view label);
  DetailLines LinesWithDetails() const;
  void FillSlots(size_t first_learnt);
  template <typename Fields>
  void FormatWith(Fields fields, const client::PathBatch& batch, std::vector<char>& buffer,
                  const Sink& sink) const;
  template <typename Array>
  size_t LineBound(client::Run run, Array pattern) const;

  const OutputFormat format_;
  const size_t vertex_count_;
  const bool with_total_;
  const bool with_edges_;
  mutable std::shared_mutex mutex_;
  mutable std::mutex turnstile_;  // Keeps new readers from overtaking Learn for ever.

  LazySet known_;
  std::vector<client::Vertex> learnt_;  // The same, in order.
  // A field is a label, spelled and followed by the separator.
  std::string fields_;
  Zeroed<uint64_t> places_;  // By vertex: its field's start in `fields_`, and its size.
  size_t longest_field_ = 0;
  Zeroed<char> slots_;  // If all fields are short: each again, in a slot of `slot_size_` bytes.
  size_t slot_size_ = 0;
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_LINE_FORMATTER_H_
