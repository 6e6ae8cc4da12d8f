#ifndef PATHLIFT_TRANSPORT_KEEPALIVE_H_
#define PATHLIFT_TRANSPORT_KEEPALIVE_H_

#include <grpc/grpc.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "transport/access.h"

namespace pathlift::access {

// The channel arguments for either end, which must fit together: a server closes the connection of
// a client that pings more often than it allows. An `interval` of zero sends no pings.
inline std::vector<std::pair<const char*, int>> KeepaliveArguments(
    std::string_view address, std::chrono::nanoseconds interval) {
  constexpr int kLeastMs = 1000;
  constexpr int kMostMs = 24 * 3600 * 1000;
  std::vector<std::pair<const char*, int>> arguments = {
      {GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, kLeastMs / 2},
      {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0}};  // A search may be silent for days.
  const int ms = std::clamp<int64_t>(interval / std::chrono::milliseconds(1), kLeastMs, kMostMs);
  const bool pings = interval.count() > 0 && !IsUnixSocket(address);
  arguments.emplace_back(GRPC_ARG_KEEPALIVE_TIME_MS, pings ? ms : INT32_MAX);
  if (pings) arguments.emplace_back(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, ms);
  return arguments;
}

}  // namespace pathlift::access

#endif  // PATHLIFT_TRANSPORT_KEEPALIVE_H_
