#ifndef PATHLIFT_SERVER_STORE_ARCHIVE_H_
#define PATHLIFT_SERVER_STORE_ARCHIVE_H_

#include <cstdint>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/labels.h"
#include "server/store/database.h"
#include "server/store/graph_info.h"

namespace pathlift {

// The graphs in a store's database. Thread-safe, but only one call at a time may name a graph.
//
// A graph is written, read and deleted a chunk at a time, so that its size has no limit and others
// get their turns. It exists exactly while it has a row in `graphs`. Before and after, its chunks
// are marked in `trash`, and whatever a crash or a cancel leaves of them is swept away later.
// Sweeping overwrites them, in the database and in its journal.
class Archive {
 public:
  explicit Archive(Database& database) : database_(database) {}

  // Checks the list of graphs, sweeps, and returns the list. Call it first.
  absl::StatusOr<std::vector<GraphInfo>> Recover();

  // Requires that the graph is not here. It is durable on success.
  absl::Status Write(const GraphInfo& info, const LabeledGraph& graph, Interrupt& interrupt);
  // These two give DATA_LOSS unless the stored bytes have the graph's id.
  absl::StatusOr<LabeledGraph> Read(const GraphInfo& info, Interrupt& interrupt);
  absl::Status Verify(const GraphInfo& info, Interrupt& interrupt);
  // With its kernels.
  absl::Status Delete(const std::string& id, Interrupt& interrupt);

 private:
  absl::Status MoveToTrash(const std::string& id, Interrupt& interrupt);
  // Deletes one chunk of a graph in the trash, and says whether there was one.
  absl::StatusOr<bool> SweepChunk(const std::string& id, Interrupt* interrupt);
  // Deletes all of them, or leaves the rest for later.
  absl::Status Sweep(const std::string& id, Interrupt& interrupt);
  void SweepLeftoverChunk();

  Database& database_;
  std::mutex mutex_;                 // Held while a leftover is swept.
  std::set<std::string> leftovers_;  // The graphs in the trash that no call is working on.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_ARCHIVE_H_
