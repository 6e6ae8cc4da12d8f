#include "server/service/rpc/hops.h"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <span>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "server/graph/columns.h"

namespace pathlift::rpc {
namespace {

constexpr char kCellStart = '\xFE';

std::span<const Column> EdgeColumnsOf(const LabeledGraph& graph) {
  if (graph.columns == nullptr) return {};
  const std::span<const Column> all = graph.columns->all();
  return {all.begin(), std::ranges::find_if(all, [](auto& one) { return one.head.of_vertices; })};
}

template <typename Number>
bool ParsesAs(std::string_view text) {
  Number number;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

// A code such as 007 stays text, and so does a whole number that 64 bits cannot hold.
v1::CellType TypeOfCell(std::string_view text) {
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  if (digits.empty() || absl::ascii_isalpha(digits[0])) return v1::CELL_TYPE_TEXT;
  if (digits.size() > 1 && digits[0] == '0' && absl::ascii_isdigit(digits[1]))
    return v1::CELL_TYPE_TEXT;
  if (std::ranges::all_of(digits, absl::ascii_isdigit))
    return ParsesAs<int64_t>(text) ? v1::CELL_TYPE_INTEGER : v1::CELL_TYPE_TEXT;
  return ParsesAs<double>(text) ? v1::CELL_TYPE_NUMBER : v1::CELL_TYPE_TEXT;
}

// The types are declared from the narrowest to the widest.
v1::CellType TypeOfColumn(const Column& column, Interrupt& interrupt) {
  v1::CellType type = v1::CELL_TYPE_INTEGER;
  for (CellCode code = 0; code < column.texts.size() && type != v1::CELL_TYPE_TEXT; ++code) {
    if (interrupt.After(16)) break;
    if (!column.texts[code].empty()) type = std::max(type, TypeOfCell(column.texts[code]));
  }
  return type;
}

}  // namespace

Hops::Hops(const Job& job)
    : job_(job), blank_(job.graph->columns != nullptr ? job.graph->columns->row_count() : 0) {}

std::string Hops::Name(EdgeRow edge) const {
  std::string name = edge == blank_ ? "" : std::to_string(job_.graph->columns->number(edge));
  for (const Column& column : EdgeColumnsOf(*job_.graph)) {
    name += kCellStart;
    if (edge != blank_) name += column[edge];
  }
  return name;
}

const Batch& Hops::WithEdges(const Batch& batch) {
  if (batch.blocks().has_edges()) return batch;
  with_edges_.Clear();
  with_edges_.set_first_edge(job_.graph->graph.vertex_count());
  std::vector<EdgeRow> rows;
  batch.blocks().ForEachSolution([&](const wire::Solution& solution) {
    job_.plan.FindHopRows(solution.vertices, blank_, rows);
    with_edges_.Add(solution.vertices, rows);
    if (!solution.total.empty()) with_edges_.AddText(solution.total);
  });
  return with_edges_;
}

v1::TableTypes TypesOf(const Job& job, bool hops, Interrupt& interrupt) {
  v1::TableTypes types;
  bool is_weight = job.query.rules.HasTotals();
  for (const Plan::TotalKind kind : job.plan.total_kinds()) {
    const v1::CellType type = kind == Plan::TotalKind::kInt64   ? v1::CELL_TYPE_INTEGER
                              : kind == Plan::TotalKind::kWhole ? v1::CELL_TYPE_WIDE_INTEGER
                                                                : v1::CELL_TYPE_NUMBER;
    std::exchange(is_weight, false) ? types.set_total(type) : types.add_further_totals(type);
  }
  for (const Column& column : hops ? EdgeColumnsOf(*job.graph) : std::span<const Column>()) {
    types.add_edge_columns(TypeOfColumn(column, interrupt));
  }
  return types;
}

}  // namespace pathlift::rpc
