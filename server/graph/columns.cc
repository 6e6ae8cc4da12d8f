#include "server/graph/columns.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/in_steps.h"
#include "server/base/status_macros.h"

namespace pathlift {
namespace {

absl::StatusOr<const Column*> FindColumnOf(const LabeledGraph& graph, bool of_vertices,
                                           std::string_view wanted) {
  std::vector<const Column*> columns;
  std::vector<ColumnHead> heads;
  for (const Column& column : graph.columns ? graph.columns->all() : std::span<const Column>()) {
    if (column.head.of_vertices != of_vertices) continue;
    columns.push_back(&column);
    heads.push_back(column.head);
  }
  const absl::StatusOr<size_t> place = MatchColumn(heads, wanted);
  if (place.ok()) return columns[*place];
  if (!absl::IsNotFound(place.status())) return place.status();
  return absl::InvalidArgumentError(absl::StrCat(
      "the graph has no ", of_vertices ? "vertex" : "edge", " column ", QuotedCell(wanted),
      heads.empty() ? ", nor any other; submit it with --keep to store its columns" : "; it has ",
      place.status().message()));
}

bool CountsFromOne(const std::vector<uint32_t>& numbers) {
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (numbers[i] != i + 1) return false;
  }
  return true;
}

absl::Status Misfit() {
  return absl::InvalidArgumentError("the rows are not those of the graph's edges");
}

struct RowFromTail {
  Vertex tail;
  EdgeRow row;
};

// Puts the rows in the order of their arcs, and notes where those of each arc start. `as_head` has
// where each head's end in `by_head`, and `as_tail` where each tail's start in `rows`.
absl::Status SortByTail(const Graph& graph, std::span<const RowFromTail> by_head,
                        std::span<const uint32_t> as_head, std::span<uint32_t> as_tail,
                        std::span<EdgeRow> rows, std::span<uint32_t> starts, Interrupt& interrupt) {
  struct Tail {
    Vertex last_head = kNoVertex;
    uint32_t arcs = 0;  // Those that have rows so far.
  };
  std::vector<Tail> tails;
  if (!ExtendInSteps(tails, graph.vertex_count(), Tail(), interrupt)) return Interrupt::Error();
  Vertex head = 0;
  Arc arcs = 0;
  bool fits = true;
  // GCC drops a call that does nothing but prefetch.
  const auto prefetch = [&](Vertex tail) __attribute__((always_inline)) {
    __builtin_prefetch(rows.data() + as_tail[tail]);
    __builtin_prefetch(starts.data() + graph.FirstArc(tail) + tails[tail].arcs);
    __builtin_prefetch(graph.Neighbors(tail).data() + tails[tail].arcs);
  };
  const auto place = [&](size_t i) {
    prefetch(by_head[std::min(i + 16, by_head.size() - 1)].tail);
    while (as_head[head] <= i) ++head;
    const auto [from, row] = by_head[i];
    if (Tail& tail = tails[from]; std::exchange(tail.last_head, head) != head) {
      const Arc arc = graph.FirstArc(from) + tail.arcs++;
      fits = fits && tail.arcs <= graph.Degree(from) && graph.HeadOf(arc) == head;
      if (fits) starts[arc] = as_tail[from];
      ++arcs;
    }
    rows[as_tail[from]++] = row;
  };
  if (!ForEachInSteps(by_head.size(), interrupt, place)) return Interrupt::Error();
  return fits && arcs == graph.arc_count() ? absl::OkStatus() : Misfit();
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Columns>> Columns::Make(const Graph& graph, Parts parts,
                                                             Interrupt& interrupt) {
  if (interrupt.stopped()) return Interrupt::Error();
  const size_t row_count = parts.ends.size();
  if (row_count > kMostRows) {
    return absl::ResourceExhaustedError(
        absl::StrCat("a graph with columns has too many edges; the limit is ", kMostRows));
  }
  if (!parts.numbers.empty() && parts.numbers.size() != row_count) {
    return absl::InvalidArgumentError(
        absl::StrCat("there are ", parts.numbers.size(), " numbers for ", row_count, " edges"));
  }
  for (const Column& column : parts.columns) {
    const size_t wanted = column.head.of_vertices ? graph.vertex_count() : row_count;
    if (column.codes.size() == wanted) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("the column ", QuotedCell(column.head.Title()), " has ", column.codes.size(),
                     " cells for ", wanted, column.head.of_vertices ? " vertices" : " edges"));
  }
  if (CountsFromOne(parts.numbers)) parts.numbers.clear();
  parts.numbers.shrink_to_fit();
  parts.ends.shrink_to_fit();
  std::ranges::stable_partition(parts.columns, [](const Column& c) { return !c.head.of_vertices; });

  std::shared_ptr<Columns> columns(new Columns());
  columns->parts_ = std::move(parts);
  PATHLIFT_TRY(columns->GroupRows(graph, interrupt));
  return columns;
}

// Two counting sorts: by head, and then by tail. The second meets each tail's rows in the order of
// its arcs, so no arc has to be searched for.
absl::Status Columns::GroupRows(const Graph& graph, Interrupt& interrupt) {
  arc_count_ = graph.arc_count();
  const Vertex vertex_count = graph.vertex_count();
  const auto is_outside = [&](Edge edge) { return std::max(edge.from, edge.to) >= vertex_count; };
  if (std::ranges::any_of(parts_.ends, is_outside)) return Misfit();

  // All by vertex: first how many rows it has in that role, and then where its next one goes.
  std::vector<uint32_t> as_head;
  std::vector<uint32_t> as_tail;
  std::vector<uint32_t> as_loop;
  const auto for_rows = [&](auto of_arc, auto of_loop) {
    return ForEachInSteps(row_count(), interrupt, [&](EdgeRow row) {
      const auto [from, to] = ends(row);
      if (from == to) return of_loop(from, row);
      of_arc(from, to, row);
      if (!graph.directed()) of_arc(to, from, row);
    });
  };
  for (std::vector<uint32_t>* places : {&as_head, &as_tail, &as_loop}) {
    if (!ExtendInSteps(*places, size_t{vertex_count} + 1, 0U, interrupt)) return Interrupt::Error();
  }
  const auto count_arc = [&](Vertex tail, Vertex head, EdgeRow /*row*/) {
    ++as_tail[tail];
    ++as_head[head];
  };
  if (!for_rows(count_arc, [&](Vertex v, EdgeRow /*row*/) { ++as_loop[v]; })) {
    return Interrupt::Error();
  }
  std::exclusive_scan(as_head.begin(), as_head.end(), as_head.begin(), 0U);
  std::exclusive_scan(as_tail.begin(), as_tail.end(), as_tail.begin(), 0U);
  std::exclusive_scan(as_loop.begin(), as_loop.end(), as_loop.begin(), as_tail.back());

  std::vector<RowFromTail> by_head;
  if (!ExtendInSteps(by_head, as_head.back(), RowFromTail(), interrupt) ||
      !ExtendInSteps(rows_, as_loop.back(), EdgeRow{0}, interrupt) ||
      !ExtendInSteps(starts_, arc_count_ + vertex_count + 1, 0U, interrupt)) {
    return Interrupt::Error();
  }
  std::ranges::copy(as_loop, starts_.data() + arc_count_);
  const auto place_arc = [&](Vertex tail, Vertex head, EdgeRow row) {
    by_head[as_head[head]++] = {tail, row};
  };
  if (!for_rows(place_arc, [&](Vertex v, EdgeRow row) { rows_[as_loop[v]++] = row; })) {
    return Interrupt::Error();
  }

  return SortByTail(graph, by_head, as_head, as_tail, rows_, starts_, interrupt);
}

size_t Columns::memory_bytes() const {
  const size_t vertex_count = starts_.size() - 1 - arc_count_;
  const size_t lines = row_count() + vertex_count;
  size_t bytes = row_count() * sizeof(Edge) +
                 (parts_.numbers.size() + starts_.size() + rows_.size() + lines) * sizeof(uint32_t);
  for (const Column& column : all()) {
    bytes += sizeof(Column) + column.head.name.size() + column.codes.size() * sizeof(CellCode) +
             column.texts.text_bytes() + column.texts.size() * sizeof(uint64_t);
  }
  return bytes;
}

absl::StatusOr<const Column*> FindEdgeColumn(const LabeledGraph& graph, std::string_view wanted) {
  return FindColumnOf(graph, /*of_vertices=*/false, wanted);
}

absl::StatusOr<const Column*> FindVertexColumn(const LabeledGraph& graph, std::string_view wanted) {
  return FindColumnOf(graph, /*of_vertices=*/true, wanted);
}

std::string DescribeRow(const LabeledGraph& graph, EdgeRow row) {
  const auto [from, to] = graph.columns->ends(row);
  return absl::StrCat("edge ", graph.columns->number(row), " (from ",
                      QuotedCell(graph.labels[from]), " to ", QuotedCell(graph.labels[to]), ")");
}

absl::Status CellError(const LabeledGraph& graph, const Column& column, size_t index,
                       std::string_view fault) {
  const CellOrigin* origin = column.origin.get();
  const bool has_line = origin && index < origin->lines.size() && origin->lines[index] != 0;
  const ColumnHead& head = column.head;
  return absl::InvalidArgumentError(
      absl::StrCat(has_line ? absl::StrCat(origin->file, ":", origin->lines[index], ": ") : "",
                   head.name.empty() ? "column " : "the ", head.Title(), " of ",
                   head.of_vertices ? absl::StrCat("vertex ", QuotedCell(graph.labels[index]))
                                    : DescribeRow(graph, index),
                   " ", std::string(fault)));
}

std::string QuotedCell(std::string_view text) {
  constexpr size_t kMostBytes = 60;
  if (text.size() <= kMostBytes) return absl::StrCat("'", std::string(text), "'");
  size_t size = kMostBytes;
  while (size > 0 && (text[size] & 0xC0) == 0x80) --size;  // Inside a character of UTF-8.
  return absl::StrCat("'", std::string(text.substr(0, size)), "...'");
}

}  // namespace pathlift
