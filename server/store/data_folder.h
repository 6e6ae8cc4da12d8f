#ifndef PATHLIFT_SERVER_STORE_DATA_FOLDER_H_
#define PATHLIFT_SERVER_STORE_DATA_FOLDER_H_

// Format 2 of the store, pathlift.sqlite, which every later release must open. Its application_id
// is 0x504C4654 ("PLFT"), and its user_version is the format's number. A *digest* is the first 32
// lower-case hex digits of a SHA-256. The tables are:
//
// graphs(id, directed, vertices, edges, bytes, checksum, columns)
//   A row for each graph. `columns` is empty, or sums up its kept columns as column_bytes.h says.
//   `checksum` is the digest of the first five values in decimal, and of `columns` unless that is
//   empty, joined by spaces.
// chunks(graph, number, data)
//   A graph's `bytes` bytes (graph_bytes.h), in pieces of any size but 0, numbered from 0. The id
//   is their checksum, and every load checks it.
// trash(graph)
//   The graphs that are half written or half deleted. A server deletes their chunks when it starts.
// kernels(graph, name, plan_version, modulator, checksum)
//   A kernel's definition, which saves the search for its modulator. `name` is as for --kernel.
//   Vertex v is in the modulator if bit v mod 8, from the lowest, of byte v div 8 is set.
//   `checksum` is the digest of the other four columns, joined by spaces. Kernels that depend on a
//   query's vertices or on --modulator are not stored. A row that is damaged, or from another
//   version of plans, is computed again, so a store never changes the order of a stream.
//
// Format 1 lacks `columns`. Upgrade adds it in one transaction, which rewrites no graph and keeps
// every id. tests/store/format-1.sqlite is such a store.

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace pathlift {

// A server's hold on its --data-dir, and the database in it.
class DataFolder {
 public:
  // Creates the folder and an empty store if need be. A store that is in use, of a newer format or
  // not Pathlift's is refused and left as it is. From here on the process ignores SIGXFSZ, so that
  // a limit on the size of files is a full disk like any other.
  static absl::StatusOr<std::unique_ptr<DataFolder>> Open(const std::string& path);
  DataFolder(const DataFolder&) = delete;
  DataFolder& operator=(const DataFolder&) = delete;
  ~DataFolder();

  // Brings a store of an older format up to date, wholly or not at all. Call it once, when the
  // store has been checked and before a graph is written.
  absl::Status Upgrade();

  // Its changes are on the disk when they return.
  Database& database() { return *database_; }

 private:
  DataFolder() = default;

  int lock_ = -1;
  int format_ = 0;  // As the store was found.
  std::unique_ptr<Database> database_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_DATA_FOLDER_H_
