#ifndef PATHLIFT_SERVER_SERVICE_PROCESS_SERVER_H_
#define PATHLIFT_SERVER_SERVICE_PROCESS_SERVER_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "server/engine/engine.h"
#include "server/service/gate/admission.h"
#include "server/service/gate/security.h"
#include "server/store/graph_store.h"

namespace pathlift {

struct ServerOptions {
  // HOST:PORT, where port 0 takes any free one, or unix:PATH.
  std::string listen = "127.0.0.1:7461";
  std::string metrics_listen;  // HOST:PORT, or empty for no metrics.
  SecurityOptions security;
  // Whether each of the two may be open to everybody beyond loopback.
  bool insecure = false;
  bool insecure_metrics = false;
  // False for one user's own server, which has no reflection and lets no call yield to another.
  bool shared = true;
  Limits limits;
  // A silent client is pinged after this time, and dropped after as much again. Zero is never.
  std::chrono::nanoseconds keepalive = std::chrono::seconds(30);
  // Whether StreamPaths lets gRPC send messages together. Several times faster, but gRPC does not
  // promise that it works with synchronous handlers.
  bool write_hint = true;
  // The most that one query may take for precomputing.
  size_t precompute_bytes = PlanOptions().precompute_bytes;
  // The most that the tables of one count may take.
  size_t count_bytes = kTableBytes;
  // The most threads that one count may use.
  unsigned count_threads = std::max(1U, std::thread::hardware_concurrency());
};

// Serves PathliftService, each call on a thread of its own.
class Server {
 public:
  // Returns once it listens. `store` must outlive the server.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options,
                                                       GraphStore& store);

  virtual ~Server() = default;

  // Stops being ready, refuses new calls and ends streams with UNAVAILABLE. Uploads and other
  // bounded calls may go on until `deadline`. Returns once every handler has.
  virtual void Stop(std::chrono::steady_clock::time_point deadline) = 0;

  // Where clients reach it, and where metrics are served, with the ports that were taken.
  virtual const std::string& address() const = 0;
  virtual const std::string& metrics_address() const = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_PROCESS_SERVER_H_
