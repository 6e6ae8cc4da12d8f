#include "server/drawing/route.h"

#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/decimal.h"
#include "server/graph/label_index.h"

namespace pathlift {
namespace {

class RouteReader {
 public:
  RouteReader(const LabeledGraph& graph, const PrintedSolution& printed)
      : graph_(graph), printed_(printed), found_(FindVertices(graph.labels, printed.fields)) {}

  // What the forms with edges, or those without, give where they fit.
  std::vector<Route> ReadAll(bool has_edges, const Column* edge_ids) const {
    std::vector<Route> routes;
    for (const bool has_total : {false, true}) {
      // To drop a label that merely looks like a total would hide a mistake in the path.
      if (has_total && !has_edges && !printed_.has_total && found_.front() != kNoVertex) continue;
      absl::StatusOr<Route> route = Read(has_total, has_edges, edge_ids);
      if (route.ok()) routes.push_back(*std::move(route));
    }
    return routes;
  }

  // The different routes that come of taking each column of distinct cells for the edges' names.
  std::vector<Route> ReadByAnyColumn() const {
    std::vector<Route> routes;
    if (graph_.columns == nullptr) return routes;
    for (const Column& column : graph_.columns->all()) {
      if (column.head.of_vertices || column.texts.size() != column.codes.size()) continue;
      for (Route& route : ReadAll(/*has_edges=*/true, &column)) {
        if (std::ranges::count(routes, route.rows, &Route::rows) == 0)
          routes.push_back(std::move(route));
      }
    }
    return routes;
  }

  // NOT_FOUND has an unknown label as its whole message.
  absl::StatusOr<Route> Read(bool has_total, bool has_edges, const Column* edge_ids) const {
    if (has_total && !may_start_with_total()) {
      return absl::InvalidArgumentError("the path does not start with a total");
    }
    Route route = {.edge_ids = edge_ids,
                   .total = std::string(has_total ? printed_.fields.front() : "")};
    std::vector<std::string_view> names;
    for (size_t i = has_total ? 1 : 0; i < found_.size(); ++i) {
      if (has_edges && names.size() < route.vertices.size()) {
        names.push_back(printed_.fields[i]);
        continue;
      }
      if (found_[i] == kNoVertex) return absl::NotFoundError(std::string(printed_.fields[i]));
      route.vertices.push_back(found_[i]);
    }
    const bool closes = has_edges ? names.size() == route.vertices.size()
                                  : printed_.cycle && route.vertices.size() > 1 && !route.closed();
    if (closes) route.vertices.push_back(route.vertices.front());
    PATHLIFT_TRY(CheckSimple(route, has_edges));
    for (size_t i = 1; i < route.vertices.size(); ++i) {
      PATHLIFT_TRY(has_edges ? AddRow(route.vertices[i - 1], route.vertices[i], names[i - 1], route)
                             : CheckArc(route.vertices[i - 1], route.vertices[i]));
    }
    return route;
  }

 private:
  bool may_start_with_total() const {
    return found_.size() > 1 && ParseDecimal(printed_.fields.front()).has_value();
  }

  absl::Status CheckSimple(const Route& route, bool has_edges) const {
    const size_t shortest_cycle = has_edges ? 1 : (graph_.graph.directed() ? 2 : 3);
    const bool cycle = route.closed() && route.vertices.size() > shortest_cycle;
    absl::flat_hash_set<Vertex> seen;
    for (const Vertex v : Vertices(route.vertices).subspan(cycle ? 1 : 0)) {
      if (seen.insert(v).second) continue;
      return absl::InvalidArgumentError(
          absl::StrCat("the path has ", QuotedCell(graph_.labels[v]), " twice"));
    }
    return absl::OkStatus();
  }

  absl::Status CheckArc(Vertex from, Vertex to) const {
    const bool fits = graph_.graph.HasEdge(from, to) ||
                      (printed_.against_arcs && graph_.graph.HasEdge(/*from=*/to, /*to=*/from));
    return fits ? absl::OkStatus() : NoEdge("", from, to);
  }

  absl::Status AddRow(Vertex from, Vertex to, std::string_view name, Route& route) const {
    const EdgeRows back =
        printed_.against_arcs ? RowsBetween(graph_, /*from=*/to, /*to=*/from) : EdgeRows();
    for (const EdgeRows rows : {RowsBetween(graph_, from, to), back}) {
      for (const EdgeRow row : rows) {
        const bool used = !route.rows.empty() && route.rows.back() == row;
        if (used || NameOfEdge(*graph_.columns, route.edge_ids, row) != name) continue;
        route.rows.push_back(row);
        return absl::OkStatus();
      }
    }
    const absl::Status absent = NoEdge(absl::StrCat(" ", QuotedCell(name)), from, to);
    return absl::InvalidArgumentError(
        absl::StrCat(absent.message(), "; if the query had --edge-id, repeat it"));
  }

  absl::Status NoEdge(const std::string& name, Vertex from, Vertex to) const {
    return absl::InvalidArgumentError(
        absl::StrCat("the graph has no ", graph_.graph.directed() ? "arc" : "edge", name, " from ",
                     QuotedCell(graph_.labels[from]), " to ", QuotedCell(graph_.labels[to])));
  }

  const LabeledGraph& graph_;
  const PrintedSolution& printed_;
  const std::vector<Vertex> found_;  // By field.
};

}  // namespace

EdgeRows RowsBetween(const LabeledGraph& graph, Vertex from, Vertex to) {
  if (graph.columns == nullptr) return {};
  if (from == to) return graph.columns->LoopsOf(from);
  return graph.graph.HasEdge(from, to) ? graph.columns->RowsOf(graph.graph.ArcOf(from, to))
                                       : EdgeRows();
}

std::string NameOfEdge(const Columns& columns, const Column* edge_ids, EdgeRow row) {
  return edge_ids != nullptr ? std::string((*edge_ids)[row]) : std::to_string(columns.number(row));
}

absl::StatusOr<Route> ReadRoute(const LabeledGraph& graph, const PrintedSolution& printed,
                                const std::function<absl::Status(std::string_view)>& unknown) {
  if (printed.fields.empty()) return Route();
  const RouteReader reader(graph, printed);
  absl::StatusOr<Route> first = reader.Read(printed.has_total, printed.has_edges, printed.edge_ids);
  if (first.ok()) return first;
  std::vector<Route> others = reader.ReadAll(/*has_edges=*/false, nullptr);
  std::ranges::move(reader.ReadAll(/*has_edges=*/true, printed.edge_ids),
                    std::back_inserter(others));
  if (others.empty() && printed.edge_ids == nullptr) {
    others = reader.ReadByAnyColumn();
    if (others.size() > 1 && others.front().edge_ids != others.back().edge_ids) {
      return absl::InvalidArgumentError(absl::StrCat(
          "the path's edges may be named by ", QuotedCell(others.front().edge_ids->head.Title()),
          " or by ", QuotedCell(others.back().edge_ids->head.Title()),
          "; say which with --edge-id"));
    }
  }
  if (others.size() == 1) return std::move(others.front());
  const std::string cause(first.status().message());
  return absl::InvalidArgumentError(absl::StrCat(
      absl::IsNotFound(first.status()) ? std::string(unknown(cause).message()) : cause,
      printed.has_total || printed.has_edges || printed.fields.size() < 3
          ? ""
          : " (for a solution with a total or edges, repeat the options of its query)"));
}

}  // namespace pathlift
