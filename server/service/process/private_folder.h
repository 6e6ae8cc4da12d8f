#ifndef PATHLIFT_SERVER_SERVICE_PROCESS_PRIVATE_FOLDER_H_
#define PATHLIFT_SERVER_SERVICE_PROCESS_PRIVATE_FOLDER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace pathlift {

// A temporary folder for one socket, which only this user can enter. Both go with this object.
class PrivateFolder {
 public:
  // In TMPDIR, or in /tmp where that cannot hold a socket.
  static absl::StatusOr<std::unique_ptr<PrivateFolder>> Create();

  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;
  ~PrivateFolder();

  std::string socket() const;

 private:
  explicit PrivateFolder(std::string path);

  std::string path_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_PROCESS_PRIVATE_FOLDER_H_
