#ifndef PATHLIFT_SERVER_FORMATS_READ_GRAPH_H_
#define PATHLIFT_SERVER_FORMATS_READ_GRAPH_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/read_options.h"
#include "server/graph/labels.h"

namespace pathlift {

struct ParsedGraph {
  LabeledGraph graph;
  ReadReport report;
};

// Reads a graph file. Vertices are numbered in order of first appearance; labels are UTF-8,
// distinct and not empty. Takes the bytes by value to free them before the graph is built.
//
// INVALID_ARGUMENT says "name:line: cause", and so does RESOURCE_EXHAUSTED past a limit. CANCELLED
// follows `interrupt`.
absl::StatusOr<ParsedGraph> ReadGraph(std::string bytes, const ReadOptions& options,
                                      Interrupt& interrupt);

// Refuses options that contradict each other, or that no file could fit.
absl::Status CheckReadOptions(const ReadOptions& options);

// What ReadOptions::format may be.
std::vector<std::string> FormatNames();

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_FORMATS_READ_GRAPH_H_
