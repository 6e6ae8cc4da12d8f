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

// The time between pings for a setting of `interval`. Zero for no pings.
inline std::chrono::milliseconds PingInterval(std::string_view address,
                                              std::chrono::nanoseconds interval) {
  using std::chrono::milliseconds;
  if (interval.count() <= 0 || IsUnixSocket(address)) return {};
  return std::clamp<milliseconds>(std::chrono::floor<milliseconds>(interval),
                                  std::chrono::seconds(1), std::chrono::hours(24));
}

// The channel arguments for either end, which must fit together: a server closes the connection of
// a client that pings more often than it allows. An `interval` of zero sends no pings.
inline std::vector<std::pair<const char*, int>> KeepaliveArguments(
    std::string_view address, std::chrono::nanoseconds interval) {
  std::vector<std::pair<const char*, int>> arguments = {
      {GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 500},
      {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0}};  // A search may be silent for days.
  const int ms = static_cast<int>(PingInterval(address, interval).count());
  arguments.emplace_back(GRPC_ARG_KEEPALIVE_TIME_MS, ms != 0 ? ms : INT32_MAX);
  if (ms != 0) arguments.emplace_back(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, ms);
  return arguments;
}

}  // namespace pathlift::access

#endif  // PATHLIFT_TRANSPORT_KEEPALIVE_H_
