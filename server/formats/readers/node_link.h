// JSON that lists nodes and links, as NetworkX, D3 and Cytoscape have it.
//
//   {"directed": false,
//    "nodes": [{"id": "a", "name": "Ann"}, {"id": "b"}],
//    "links": [{"source": "a", "target": "b"}]}
//
// An end is a node's id, or its position from 0. Nodes without ids may be called by name. In place
// of links, "adjacency" may have a list of neighbours for each node. Cytoscape wraps the whole in
// "elements", and the fields of each node and link in "data".

#ifndef PATHLIFT_SERVER_FORMATS_READERS_NODE_LINK_H_
#define PATHLIFT_SERVER_FORMATS_READERS_NODE_LINK_H_

#include "absl/status/status.h"
#include "server/formats/readers/json_tree.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

bool IsNodeLink(JsonValue top);
absl::Status ReadNodeLink(JsonValue top, const Source& source, Sink& sink);

// Gives a vertex or an edge the cells that an object's fields hold, also under "attributes" or the
// like. `skipped` are in lower case.
void AddJsonCells(JsonValue fields, bool of_vertices, size_t index,
                  std::initializer_list<std::string_view> skipped, CellCollector& cells);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_NODE_LINK_H_
