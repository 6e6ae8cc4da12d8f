#include "server/engine/columns/filter.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/named_cells.h"
#include "server/engine/columns/test_text.h"
#include "server/engine/columns/values.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

// Applies the tests of either rows or vertices.
class Tester {
 public:
  // Clears `passes` for those that fail.
  Tester(const LabeledGraph& stored, const Query& query, bool of_vertices,
         std::vector<uint8_t>& passes, const Memo& memo, Interrupt& interrupt)
      : stored_(stored),
        query_(query),
        of_vertices_(of_vertices),
        passes_(passes),
        memo_(memo),
        interrupt_(interrupt) {}

  // A test that cannot read its whole column waits for the others, and reads what they leave.
  absl::Status Run() {
    std::vector<std::string> waiting;
    for (const std::string& test : of_vertices_ ? query_.rules.vertex_where : query_.rules.where) {
      const absl::Status status = Apply(test, /*whole=*/true);
      if (!status.ok() && !absl::IsInvalidArgument(status)) return status;
      if (!status.ok()) waiting.push_back(test);
    }
    for (const std::string& test : waiting) PATHLIFT_TRY(Apply(test, /*whole=*/false));
    return absl::OkStatus();
  }

 private:
  absl::Status Apply(const std::string& text, bool whole) {
    PATHLIFT_LET(auto test, TestText::Parse(of_vertices_ ? "--vertex-where" : "--where", text));
    PATHLIFT_LET(auto column,
                 (of_vertices_ ? FindVertexColumn : FindEdgeColumn)(stored_, test.column));
    PATHLIFT_LET(auto by_code,
                 test.compares() ? Compare(*column, test, whole) : Match(*column, test));
    for (size_t i = 0; i < passes_.size(); ++i) passes_[i] &= by_code[column->codes[i]];
    return interrupt_.After(passes_.size()) ? Interrupt::Error() : absl::OkStatus();
  }

  absl::StatusOr<std::vector<uint8_t>> Match(const Column& column, const TestText& test) {
    const bool wanted = test.equal;
    PATHLIFT_LET(auto found, FindNamedCells(column, test.values, query_.allow_unknown, interrupt_));
    std::vector<uint8_t> by_code(column.texts.size(), wanted ? 0 : 1);
    for (const std::vector<CellCode>& codes : found) {
      for (const CellCode code : codes) by_code[code] = wanted ? 1 : 0;
    }
    return by_code;
  }

  absl::StatusOr<std::vector<uint8_t>> Compare(const Column& column, const TestText& test,
                                               bool whole) {
    CellReading reading = test.ReadingFor(query_.rules);
    if (!whole) reading.wanted = passes_;
    PATHLIFT_LET(auto values,
                 Values::Of(stored_, column, reading, whole ? memo_ : Memo(), interrupt_));
    const CellValues& cells = values->cells;
    PATHLIFT_LET(const Decimal bound, test.BoundFor(cells, query_.rules));
    std::vector<uint8_t> by_code = cells.is_read;
    for (CellCode code = 0; code < by_code.size(); ++code) {
      if (!test.Passes(cells.by_code[code], bound)) by_code[code] = 0;
    }
    return by_code;
  }

  const LabeledGraph& stored_;
  const Query& query_;
  const bool of_vertices_;
  std::vector<uint8_t>& passes_;
  const Memo& memo_;
  Interrupt& interrupt_;
};

absl::StatusOr<Filter> BuildFilter(const LabeledGraph& stored, const Query& query, const Memo& memo,
                                   Interrupt& interrupt) {
  const Graph& graph = stored.graph;
  Filter filter;
  filter.vertices.assign(graph.vertex_count(), 1);
  PATHLIFT_TRY(Tester(stored, query, true, filter.vertices, memo, interrupt).Run());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (filter.vertices[v] == 0) filter.failed.push_back(v);
  }
  filter.rows.assign(stored.columns != nullptr ? stored.columns->row_count() : 0, 1);
  for (EdgeRow row = 0; row < filter.rows.size() && !filter.failed.empty(); ++row) {
    const auto [from, to] = stored.columns->ends(row);
    filter.rows[row] = filter.vertices[from] & filter.vertices[to];
  }
  PATHLIFT_TRY(Tester(stored, query, false, filter.rows, memo, interrupt).Run());
  const Columns& columns = *stored.columns;
  filter.graph =
      BuildByLists(graph.vertex_count(), graph.directed(), interrupt, [&](Vertex v, auto& heads) {
        for (Arc arc = graph.FirstArc(v); arc < graph.FirstArc(v + 1); ++arc) {
          const auto passes = [&](EdgeRow row) { return filter.rows[row] != 0; };
          if (std::ranges::any_of(columns.RowsOf(arc), passes)) heads.push_back(graph.HeadOf(arc));
        }
        return 4 * graph.Degree(v);
      });
  if (interrupt.stopped()) return Interrupt::Error();
  return filter;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Filter>> Filter::Of(const LabeledGraph& stored,
                                                         const Query& query, const Memo& memo,
                                                         Interrupt& interrupt) {
  const Rules& rules = query.rules;
  if (rules.where.empty() && rules.vertex_where.empty()) return nullptr;
  Rules tests;
  tests.where = rules.where;
  tests.vertex_where = rules.vertex_where;
  tests.date_order = rules.date_order;
  tests.time_unit = rules.time_unit;
  const std::string key = absl::StrCat("tests/", KeyOf(tests), query.allow_unknown);
  return memo.Get<Filter>(key, [&] {
    absl::StatusOr<Filter> filter = BuildFilter(stored, query, memo, interrupt);
    if (filter.ok()) filter->key = key;
    return filter;
  });
}

}  // namespace pathlift
