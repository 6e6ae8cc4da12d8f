#ifndef PATHLIFT_SERVER_STORE_GRAPH_BYTES_H_
#define PATHLIFT_SERVER_STORE_GRAPH_BYTES_H_

// A graph's encoding: the bytes that its id hashes and that the store keeps. Users keep both, so
// it must never change. Every number is 4 bytes, little-endian.
//
//   directed (0 or 1)   vertex count
//   for each vertex:    label size   label   neighbour count   neighbours, increasing
//
// An undirected edge stands only at its lower end. A graph with columns goes on as column_bytes.h
// says.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/labels.h"
#include "server/store/graph_info.h"

namespace pathlift {

// The size of the encoding, less the text of the labels and any columns.
constexpr uint64_t BytesBesideLabels(uint64_t vertex_count, uint64_t edge_count) {
  return 8 + 8 * vertex_count + 4 * edge_count;
}

// Gives `sink` the encoding in chunks of `chunk_bytes`; the last may be shorter, but is not empty.
// The sink's first failure ends it.
absl::Status EncodeGraph(const LabeledGraph& graph, size_t chunk_bytes,
                         const std::function<absl::Status(std::string_view)>& sink,
                         Interrupt& interrupt);

// Reads the encoding of the graph that `info` describes from `source`, in chunks of any size. An
// empty chunk is the end. Any bytes are safe: DATA_LOSS unless they fit `info`, its id aside.
absl::StatusOr<LabeledGraph> DecodeGraph(const GraphInfo& info,
                                         const std::function<absl::StatusOr<std::string>()>& source,
                                         Interrupt& interrupt);

// DATA_LOSS, with advice.
absl::Status DamagedGraph(const std::string& id);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_GRAPH_BYTES_H_
