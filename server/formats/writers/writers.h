#ifndef PATHLIFT_SERVER_FORMATS_WRITERS_WRITERS_H_
#define PATHLIFT_SERVER_FORMATS_WRITERS_WRITERS_H_

// The writers behind WriteGraph. They require labels that are text to TextPrefix. If interrupted,
// they return early with a part of the file.

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/labels.h"

namespace pathlift::formats {

// An edge on each line, with a tab between its ends, and then each vertex without edges alone.
// Quotes and a first line are added only where the file would otherwise be misread.
absl::StatusOr<std::string> WriteEdgeList(const LabeledGraph& graph, Interrupt& interrupt);

// The label is both a node's id, which NetworkX goes by, and its "name", which igraph does.
absl::StatusOr<std::string> WriteGraphml(const LabeledGraph& graph, Interrupt& interrupt);

// The label is a node's id. Where an id cannot be just that, a "label" attribute is.
absl::StatusOr<std::string> WriteDot(const LabeledGraph& graph, Interrupt& interrupt);

// Each label as `spell` turns it into a std::string.
template <typename Spell>
Labels SpellLabels(const Labels& labels, Interrupt& interrupt, Spell spell) {
  Labels spelled;
  for (Vertex v = 0; v < labels.size(); ++v) {
    spelled.Append(interrupt.After(1 + labels[v].size()) ? std::string() : spell(labels[v]));
  }
  return spelled;
}

// How a format writes an edge around the spellings of its ends.
struct EdgeSyntax {
  std::string_view before;
  std::string_view between;
  std::string_view after;
};

// Appends each edge once, and each arc from its tail.
void AppendEdges(const Graph& graph, const Labels& spelled, EdgeSyntax syntax, std::string& text,
                 Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_WRITERS_WRITERS_H_
