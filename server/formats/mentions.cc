#include "server/formats/mentions.h"

#include <algorithm>
#include <optional>
#include <span>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/text.h"
#include "server/graph/decimal.h"

namespace pathlift::formats {
namespace {

// Finds the mentions that repeat one from the other end.
class MirrorFinder {
 public:
  MirrorFinder(std::span<const Mention> mentions, std::span<const Column> columns,
               const CellOrigin& lines, const LabeledGraph& graph)
      : mentions_(mentions),
        lines_(lines),
        labels_(graph.labels),
        directed_(graph.graph.directed()) {
    for (const Column& column : columns) {
      if (!column.head.of_vertices) columns_.push_back(&column);
    }
  }

  // By mention: whether it is the later of two.
  absl::StatusOr<std::vector<bool>> Find(Interrupt& interrupt) const {
    std::vector<Side> sides;
    for (uint32_t i = 0; i < mentions_.size(); ++i) {
      const auto [from, to] = mentions_[i].ends;
      const bool arc = directed_ && !mentions_[i].undirected;
      if (!mentions_[i].mirrored || arc || from == to) continue;
      sides.push_back({uint64_t{std::min(from, to)} << 32 | std::max(from, to), from > to, i});
    }
    std::ranges::sort(sides, [this](const Side& a, const Side& b) { return Before(a, b); });
    std::vector<bool> repeats(mentions_.size());
    for (auto first = sides.begin(); first != sides.end();) {
      if (interrupt.After(16)) return Interrupt::Error();
      const auto end =
          std::find_if(first, sides.end(), [&](const Side& s) { return s.pair != first->pair; });
      const auto middle = std::find_if(first, end, [](const Side& s) { return s.backward; });
      for (auto other = middle; first != middle && other != end; ++first, ++other) {
        const auto [earlier, later] = std::minmax(first->mention, other->mention);
        PATHLIFT_TRY(CheckAgreement(earlier, later));
        repeats[later] = true;
      }
      first = end;
    }
    return repeats;
  }

 private:
  struct Side {
    uint64_t pair;  // The two ends, the lower first.
    bool backward;
    uint32_t mention;
  };

  // Parallel edges go by their cells, since the two ends may list them in different orders.
  bool Before(const Side& a, const Side& b) const {
    if (a.pair != b.pair || a.backward != b.backward) {
      return std::tie(a.pair, a.backward) < std::tie(b.pair, b.backward);
    }
    for (const Column* column : columns_) {
      const auto order = column->codes[a.mention] <=> column->codes[b.mention];
      if (order != 0) return order < 0;
    }
    return a.mention < b.mention;
  }

  absl::Status CheckAgreement(uint32_t earlier, uint32_t later) const {
    for (const Column* column : columns_) {
      if (column->codes[earlier] == column->codes[later]) continue;
      const bool comma = column->head.decimal_comma;
      const std::optional<Decimal> number = ParseDecimal((*column)[earlier], comma);
      if (number && number == ParseDecimal((*column)[later], comma)) continue;
      const auto [from, to] = mentions_[earlier].ends;
      const uint32_t line = later < lines_.lines.size() ? lines_.lines[later] : 0;
      return absl::InvalidArgumentError(absl::StrCat(
          lines_.file, line == 0 ? "" : absl::StrCat(":", line), ": the ", column->head.Title(),
          " from ", Quoted(labels_[from]), " to ", Quoted(labels_[to]), " is ",
          Quoted((*column)[earlier]), ", but back it is ", Quoted((*column)[later]),
          directed_ ? "" : "; if these are two arcs, give --directed"));
    }
    return absl::OkStatus();
  }

  const std::span<const Mention> mentions_;
  const CellOrigin& lines_;
  const Labels& labels_;
  const bool directed_;
  std::vector<const Column*> columns_;  // Those of edges.
};

}  // namespace

absl::StatusOr<Columns::Parts> RowsOfMentions(std::vector<Mention> mentions,
                                              std::vector<Column> columns, CellOrigin& lines,
                                              const LabeledGraph& graph, Interrupt& interrupt) {
  PATHLIFT_LET(const std::vector<bool> repeats,
               MirrorFinder(mentions, columns, lines, graph).Find(interrupt));
  Columns::Parts parts = {.columns = std::move(columns)};
  parts.ends.reserve(mentions.size());
  const auto has_two_arcs = [&](const Mention& mention) {
    return graph.graph.directed() && mention.undirected && mention.ends.from != mention.ends.to;
  };
  if (std::ranges::count(repeats, true) == 0 && std::ranges::none_of(mentions, has_two_arcs)) {
    for (const Mention& mention : mentions) parts.ends.push_back(mention.ends);
    return parts;
  }
  std::vector<uint32_t> sources;  // By row: its mention.
  for (uint32_t i = 0, number = 1; i < mentions.size(); ++i) {
    const auto [from, to] = mentions[i].ends;
    if (repeats[i]) continue;
    parts.ends.push_back({from, to});
    if (has_two_arcs(mentions[i])) parts.ends.push_back({to, from});
    parts.numbers.resize(parts.ends.size(), number++);
    sources.resize(parts.ends.size(), i);
  }
  for (Column& column : parts.columns) {
    if (column.head.of_vertices) continue;
    ColumnBuilder by_row(column.head, interrupt);
    for (size_t row = 0; row < sources.size(); ++row) by_row.Set(row, column[sources[row]]);
    if (interrupt.After(16 * sources.size())) return Interrupt::Error();
    const auto origin = column.origin;
    column = std::move(by_row).Build(sources.size());
    column.origin = origin;
  }
  lines.lines.resize(mentions.size());
  for (uint32_t& source : sources) source = lines.lines[source];
  lines.lines = std::move(sources);
  return parts;
}

}  // namespace pathlift::formats
