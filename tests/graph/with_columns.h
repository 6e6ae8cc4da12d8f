#ifndef PATHLIFT_TESTS_GRAPH_WITH_COLUMNS_H_
#define PATHLIFT_TESTS_GRAPH_WITH_COLUMNS_H_

#include <string>
#include <utility>
#include <vector>

#include "server/graph/columns.h"

namespace pathlift {

struct TestColumn {
  ColumnHead head;
  std::vector<std::string> cells;
};

// A graph whose labels are its vertex numbers, such as
//
//   WithColumns(3, {{0, 1}, {1, 2}}, false,
//               {{{"km"}, {"7", "2"}}, {{.name = "toll", .of_vertices = true}, {"0", "1", "0"}}})
inline LabeledGraph WithColumns(Vertex vertex_count, const std::vector<Edge>& rows, bool directed,
                                const std::vector<TestColumn>& columns = {}) {
  Interrupt never;
  LabeledGraph result = {.graph = Graph::FromEdges(vertex_count, rows, directed), .labels = {}};
  for (Vertex v = 0; v < vertex_count; ++v) result.labels.Append(std::to_string(v));
  Columns::Parts parts = {.ends = rows};
  for (const auto& [head, cells] : columns) {
    ColumnBuilder builder(head, never);
    for (size_t i = 0; i < cells.size(); ++i) builder.Set(i, cells[i]);
    parts.columns.push_back(std::move(builder).Build(cells.size()));
  }
  result.columns = Columns::Make(result.graph, std::move(parts), never).value();
  return result;
}

}  // namespace pathlift

#endif  // PATHLIFT_TESTS_GRAPH_WITH_COLUMNS_H_
