#ifndef PATHLIFT_SERVER_STORE_DATA_FOLDER_H_
#define PATHLIFT_SERVER_STORE_DATA_FOLDER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace pathlift {

// A server's hold on its --data-dir, and the database in it. docs/server.md has the format.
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
