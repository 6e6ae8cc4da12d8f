#ifndef PATHLIFT_SERVER_SERVICE_GATE_LOG_H_
#define PATHLIFT_SERVER_SERVICE_GATE_LOG_H_

// The server's log: a line on stderr for each event, whatever bytes its texts hold.

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace pathlift {

struct LogOptions {
  bool json = false;
  std::string level = "info";  // As spdlog names them.
};

// Sets up spdlog's default logger. Call it once, before any thread starts.
void StartLog(const LogOptions& options);

// What is told of a call that has ended. It holds no header, and so no credential.
struct CallRecord {
  std::string_view service;
  std::string_view method;
  std::string_view type;  // "unary", "client_stream", "server_stream" or "bidi_stream".
  std::string peer = {};
  std::string graph_id = {};  // Empty unless it is a well-formed one.
  uint64_t paths = 0;
  double seconds = 0;
  absl::Status status = {};
};

// A routine call that succeeds, such as a health check, is logged at the level "debug".
void LogCall(const CallRecord& call, bool routine);

// A line of a library's own log.
void LogFromLibrary(std::string_view library, std::string_view text);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_GATE_LOG_H_
