#include "server/engine/columns/filter.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/scanner.h"
#include "server/engine/columns/values.h"
#include "server/engine/query.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

class Tester {
 public:
  Tester(const LabeledGraph& source, DateOrder order, const Memo& memo, Interrupt& interrupt)
      : source_(source), order_(order), memo_(memo), interrupt_(interrupt) {}

  // Clears `passes` for the rows or vertices that fail the test.
  absl::Status Apply(const std::string& test, bool of_vertices, std::vector<uint8_t>& passes) {
    Scanner scanner(of_vertices ? "--vertex-where" : "--where", test);
    PATHLIFT_LET(auto name, scanner.Word("=!<>"));
    if (name.empty()) return scanner.Mistake("a column must come first, as in type=a,b");
    if (std::ranges::none_of(std::string_view("=!<>"),
                             [&](char sign) { return scanner.At(sign); })) {
      return scanner.Mistake("one of =, !=, <, <=, > and >= must follow the column");
    }
    PATHLIFT_LET(auto column, (of_vertices ? FindVertexColumn : FindEdgeColumn)(source_, name));
    const bool compares = scanner.At('<') || scanner.At('>');
    PATHLIFT_LET(auto by_code, compares ? Compare(*column, scanner) : Match(*column, scanner));
    if (!scanner.AtEnd()) return scanner.Mistake("nothing may follow the value");
    for (size_t i = 0; i < passes.size(); ++i) passes[i] &= by_code[column->codes[i]];
    return interrupt_.After(passes.size()) ? Interrupt::Error() : absl::OkStatus();
  }

  std::vector<std::string> notes;

 private:
  absl::StatusOr<std::vector<uint8_t>> Match(const Column& column, Scanner& scanner) {
    const bool wanted = !scanner.Take("!=");
    if (wanted && !scanner.Take("=")) return scanner.Mistake("! must be followed by =");
    if (scanner.At('=') || scanner.At('<') || scanner.At('>')) {
      return scanner.Mistake(
          "the tests are =, !=, <, <=, > and >=; such a value goes in double quotes");
    }
    std::vector<uint8_t> by_code(column.texts.size(), wanted ? 0 : 1);
    do {
      PATHLIFT_LET(auto value, scanner.Word(","));
      if (interrupt_.After(column.texts.size())) return Interrupt::Error();
      if (const std::optional<CellCode> code = column.CodeOf(value))
        by_code[*code] = wanted ? 1 : 0;
      scanner.NoteIfMissing(column, value, notes, interrupt_);
    } while (scanner.Take(","));
    return by_code;
  }

  absl::StatusOr<std::vector<uint8_t>> Compare(const Column& column, Scanner& scanner) {
    const bool below = scanner.At('<');
    const bool inclusive = scanner.Take(below ? "<=" : ">=");
    if (!inclusive) scanner.Take(below ? "<" : ">");
    PATHLIFT_LET(auto values, Values::Of(source_, column, order_, memo_, interrupt_));
    const Scanner at_value = scanner;
    PATHLIFT_LET(auto text, scanner.Word(""));
    const absl::StatusOr<Decimal> bound = values->cells.ParseValue(text);
    if (!bound.ok()) return at_value.Mistake(std::string(bound.status().message()));
    std::vector<uint8_t> by_code;
    for (const Decimal& value : values->cells.by_code) {
      by_code.push_back(value == *bound ? inclusive : (value < *bound) == below);
    }
    return by_code;
  }

  const LabeledGraph& source_;
  DateOrder order_;
  const Memo& memo_;
  Interrupt& interrupt_;
};

absl::StatusOr<Filter> BuildFilter(const LabeledGraph& source, const Rules& rules, const Memo& memo,
                                   Interrupt& interrupt) {
  const Graph& graph = source.graph;
  Filter filter;
  Tester tester(source, rules.date_order, memo, interrupt);
  filter.rows.assign(source.columns != nullptr ? source.columns->row_count() : 0, 1);
  VertexSet vertices(graph.vertex_count(), 1);
  for (const std::string& test : rules.where) PATHLIFT_TRY(tester.Apply(test, false, filter.rows));
  for (const std::string& test : rules.vertex_where)
    PATHLIFT_TRY(tester.Apply(test, true, vertices));
  filter.notes = std::move(tester.notes);
  const Columns& columns = *source.columns;
  for (Vertex v = 0; v < vertices.size(); ++v) {
    if (vertices[v] == 0) filter.failed.push_back(v);
  }
  for (EdgeRow row = 0; row < filter.rows.size() && !filter.failed.empty(); ++row) {
    filter.rows[row] &= vertices[columns.ends(row).from] & vertices[columns.ends(row).to];
  }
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

absl::StatusOr<std::shared_ptr<const Filter>> Filter::Of(const LabeledGraph& source,
                                                         const Rules& rules, const Memo& memo,
                                                         Interrupt& interrupt) {
  if (rules.where.empty() && rules.vertex_where.empty()) return nullptr;
  Rules tests;
  tests.where = rules.where;
  tests.vertex_where = rules.vertex_where;
  tests.date_order = rules.date_order;
  const std::string key = "where/" + KeyOf(tests);
  return memo.Get<Filter>(key, [&] {
    absl::StatusOr<Filter> filter = BuildFilter(source, rules, memo, interrupt);
    if (filter.ok()) filter->key = key;
    return filter;
  });
}

}  // namespace pathlift
