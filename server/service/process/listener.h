#ifndef PATHLIFT_SERVER_SERVICE_PROCESS_LISTENER_H_
#define PATHLIFT_SERVER_SERVICE_PROCESS_LISTENER_H_

// The server's listening sockets. gRPC's own would never accept again after meeting the limit on
// open files, and would take over a Unix socket on which another server listens.

#include <sys/types.h>

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"

namespace pathlift {

class Listener {
 public:
  // Gets a listening socket, and owns the non-blocking connection that came from it.
  using Taker = std::function<void(int socket, int connection)>;

  // `address` is HOST:PORT or unix:PATH. A TCP connection whose data stay unacknowledged for
  // `patience` is dropped, unless that is zero.
  static absl::StatusOr<std::unique_ptr<Listener>> Open(const std::string& address,
                                                        std::chrono::milliseconds patience);
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  // Removes the Unix socket, if it is still this listener's.
  ~Listener();

  // The one that was taken. Zero for a Unix socket.
  int port() const { return port_; }

  // Accepts on a thread of its own. Near the limit on open files it leaves new connections waiting,
  // so that the store can still open its files.
  void Start(Taker take);

 private:
  Listener() = default;

  // These two return 0 or the error number.
  int ListenOnPath(const std::string& path);
  int ListenOnHost(const std::string& host, const std::string& port,
                   std::chrono::milliseconds patience);
  void Accept(const Taker& take);

  std::vector<int> sockets_;
  int port_ = 0;
  std::string path_;  // Of a Unix socket,
  ino_t inode_ = 0;   // and which file that was.
  int stop_ = -1;     // Becomes readable at the end.
  std::thread thread_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_PROCESS_LISTENER_H_
