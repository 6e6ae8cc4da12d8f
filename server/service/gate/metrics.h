#ifndef PATHLIFT_SERVER_SERVICE_GATE_METRICS_H_
#define PATHLIFT_SERVER_SERVICE_GATE_METRICS_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/service/gate/log.h"

namespace pathlift {

// The metrics of docs/server.md, served over HTTP for Prometheus. Thread-safe.
class Metrics {
 public:
  // A value that is read at each scrape.
  struct Gauge {
    const char* name;
    const char* help;
    std::function<uint64_t()> read;
  };

  // Listens on HOST:PORT, where port 0 takes any free one.
  static absl::StatusOr<std::unique_ptr<Metrics>> Serve(const std::string& address,
                                                        std::vector<Gauge> gauges);
  virtual ~Metrics() = default;

  virtual int port() const = 0;

  virtual void CallStarted(const CallRecord& call) = 0;
  virtual void CallEnded(const CallRecord& call) = 0;
  // Paths have left together, which took `seconds` to find: since the call began if they are its
  // first, and else since the last ones left.
  virtual void PathsSent(uint64_t count, bool first, double seconds) = 0;
  // A feed has read further rows, and sends results `seconds` after the request that led to them.
  virtual void FeedAnswered(uint64_t rows, uint64_t results, double seconds) = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_GATE_METRICS_H_
