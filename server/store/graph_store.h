#ifndef PATHLIFT_SERVER_STORE_GRAPH_STORE_H_
#define PATHLIFT_SERVER_STORE_GRAPH_STORE_H_

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/base/memo.h"
#include "server/graph/labels.h"
#include "server/store/graph_info.h"
#include "server/store/store_options.h"

namespace pathlift {

// The server's graphs and their kernels, by id. With a data folder they are durable, are loaded on
// demand and leave memory when others need it; without, they are in memory only.
//
// Thread-safe, and no call waits for the whole of another's reading or writing unless both name the
// same graph. An id that names no graph gives NOT_FOUND, a text that is no id INVALID_ARGUMENT, a
// limit or a full disk RESOURCE_EXHAUSTED, and damage DATA_LOSS.
class GraphStore {
 public:
  // Reads only the list of graphs. A store that it refuses is left as it is.
  static absl::StatusOr<std::unique_ptr<GraphStore>> Open(const StoreOptions& options);

  virtual ~GraphStore() = default;

  // Returns once the graph is durable. Putting a graph again repairs its stored copy if that is
  // damaged, and else changes nothing.
  virtual absl::StatusOr<GraphInfo> Put(LabeledGraph graph, Interrupt& interrupt) = 0;

  // Holds a graph in memory only, and never lists it. Unless it is also put, it is forgotten once
  // nobody has used it for StoreOptions::temporary_for, or sooner if others need the memory.
  virtual absl::StatusOr<GraphInfo> PutTemporary(LabeledGraph graph, Interrupt& interrupt) = 0;

  virtual absl::StatusOr<GraphInfo> Describe(const std::string& id) const = 0;
  // Callers who want one graph share one load. For as long as a caller holds the graph, it stays in
  // memory and outlives its deletion.
  virtual absl::StatusOr<std::shared_ptr<const LabeledGraph>> Get(const std::string& id,
                                                                  Interrupt& interrupt) = 0;
  // Up to `most` graphs whose ids come after `after`, in order.
  virtual std::vector<GraphInfo> List(const std::string& after, size_t most) const = 0;
  // Drops the graph's kernels too, and overwrites what the data folder had of either.
  virtual absl::Status Delete(const std::string& id, Interrupt& interrupt) = 0;

  // What a graph's plans derive from it. The result must not outlive `interrupt` or the store.
  virtual DerivedSource DerivedOf(const std::string& id, Interrupt& interrupt) = 0;

  // Frees about `bytes` that are kept only for reuse: idle graphs that are temporary or can be
  // loaded again, the least recently used first, or else all kernels. False if there is nothing to
  // free.
  virtual bool Shed(size_t bytes) = 0;

  // These never wait for the disk. The bytes are those that StoreOptions limits.
  virtual size_t graph_count() const = 0;
  virtual size_t stored_bytes() const = 0;
  virtual size_t loaded_bytes() const = 0;
  virtual size_t kernel_bytes() const = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_GRAPH_STORE_H_
