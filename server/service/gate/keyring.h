#ifndef PATHLIFT_SERVER_SERVICE_GATE_KEYRING_H_
#define PATHLIFT_SERVER_SERVICE_GATE_KEYRING_H_

#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/service/gate/security.h"

namespace pathlift {

// The server's certificates and token, as their files are now. So renewing them takes no restart.
// Thread-safe.
class Keyring {
 public:
  static absl::StatusOr<std::unique_ptr<Keyring>> Open(const SecurityOptions& files);

  // Costs a look at each file's times. While the files are unfit, as in the middle of a renewal,
  // the last fit ones hold. Files are not read again if one of them is a pipe.
  std::shared_ptr<const Security> Current();

 private:
  explicit Keyring(const SecurityOptions& files) : files_(files) {}

  // Changes whenever a file does. Nothing unless all are regular files.
  std::optional<std::string> Stamp() const;

  const SecurityOptions files_;
  std::mutex mutex_;
  std::shared_ptr<const Security> security_;
  std::optional<std::string> stamp_;  // At the last reading.
  // After one that failed. A certificate may only be waiting for its first day.
  std::optional<std::chrono::steady_clock::time_point> retry_at_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_GATE_KEYRING_H_
