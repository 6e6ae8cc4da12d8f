#ifndef PATHLIFT_TESTS_FORMATS_SPELLED_GRAPH_H_
#define PATHLIFT_TESTS_FORMATS_SPELLED_GRAPH_H_

#include <set>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/formats/read_graph.h"

namespace pathlift::formats::spelled {

inline absl::StatusOr<ParsedGraph> Read(const std::string& text, const ReadOptions& options = {}) {
  Interrupt never;
  return ReadGraph(text, options, never);
}

// "a-b" for each edge, "a>b" for each arc without its reverse, "a" for a lone vertex; sorted.
inline std::string Spell(const absl::StatusOr<ParsedGraph>& parsed) {
  if (!parsed.ok()) return std::string(parsed.status().message());
  const auto& [graph, labels, columns] = parsed->graph;
  std::set<std::string> items;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) items.emplace(labels[v]);
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    for (const Vertex w : graph.Neighbors(v)) {
      const std::string from(labels[v]);
      const std::string to(labels[w]);
      items.erase(from);
      items.erase(to);
      if (!graph.HasEdge(w, v)) {
        items.insert(absl::StrCat(from, ">", to));
      } else if (from < to) {
        items.insert(absl::StrCat(from, "-", to));
      }
    }
  }
  return absl::StrJoin(items, " ");
}

}  // namespace pathlift::formats::spelled

#endif  // PATHLIFT_TESTS_FORMATS_SPELLED_GRAPH_H_
