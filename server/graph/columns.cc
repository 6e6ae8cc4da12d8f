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

// A counting sort of the rows by arc.
absl::Status Columns::GroupRows(const Graph& graph, Interrupt& interrupt) {
  arc_count_ = graph.arc_count();
  const Vertex vertex_count = graph.vertex_count();
  bool fits = true;
  const auto for_groups = [&](EdgeRow row, auto visit) {
    const auto [from, to] = ends(row);
    if (from == to) return visit(arc_count_ + from);
    visit(graph.ArcOf(from, to));
    if (!graph.directed()) visit(graph.ArcOf(to, from));
  };
  const auto count = [&](EdgeRow row) {
    const auto [from, to] = ends(row);
    fits = fits && std::max(from, to) < vertex_count && (from == to || graph.HasEdge(from, to));
    if (fits) for_groups(row, [&](size_t group) { ++starts_[group]; });
  };
  if (!ExtendInSteps(starts_, arc_count_ + vertex_count + 1, uint32_t{0}, interrupt) ||
      !ForEachInSteps(row_count(), interrupt, count)) {
    return Interrupt::Error();
  }
  if (!fits || std::count(starts_.data(), starts_.data() + arc_count_, 0) != 0) {
    return absl::InvalidArgumentError("the rows are not those of the graph's edges");
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  const auto place = [&](EdgeRow done) {
    const EdgeRow row = row_count() - 1 - done;
    for_groups(row, [&](size_t group) { rows_[--starts_[group]] = row; });
  };
  const bool done = ExtendInSteps(rows_, starts_.back(), EdgeRow{0}, interrupt) &&
                    ForEachInSteps(row_count(), interrupt, place);
  return done ? absl::OkStatus() : Interrupt::Error();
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
