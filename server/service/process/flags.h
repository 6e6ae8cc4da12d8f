#ifndef PATHLIFT_SERVER_SERVICE_PROCESS_FLAGS_H_
#define PATHLIFT_SERVER_SERVICE_PROCESS_FLAGS_H_

#include <chrono>
#include <optional>

#include "server/service/gate/log.h"
#include "server/service/process/server.h"
#include "server/store/store_options.h"

namespace pathlift {

inline constexpr int kWrongUsage = 2;

// All that the flags and the environment of `pathlift-server` say.
struct Settings {
  bool is_private = false;
  ServerOptions server;
  StoreOptions store;
  LogOptions log;
  std::chrono::nanoseconds grace_period = std::chrono::seconds(10);
};

// An exit status if the program is not to go on, after help or an error has been printed.
std::optional<int> ParseFlags(int argc, char** argv, Settings& settings);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_PROCESS_FLAGS_H_
