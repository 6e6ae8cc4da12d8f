#ifndef PATHLIFT_CLIENT_RULES_H_
#define PATHLIFT_CLIENT_RULES_H_

// Internal to the client library: a query's Rules on their way to a server.

#include <grpcpp/client_context.h>

#include "absl/status/status.h"
#include "pathlift/client/types.h"
#include "pathlift/v1/pathlift.pb.h"

namespace pathlift::client {

v1::Rules ToProto(const Rules& rules);

// A server that is older than rules would answer as if there were none. Call this once its initial
// metadata has come.
template <typename Request>
absl::Status CheckRulesKnown(const Request& request, const grpc::ClientContext& context) {
  bool has_rules = false;
  if constexpr (requires { request.query(); }) has_rules = request.query().has_rules();
  if constexpr (requires { request.kernel_query(); })
    has_rules = request.kernel_query().has_rules();
  if (!has_rules || context.GetServerInitialMetadata().contains("pathlift-rules")) {
    return absl::OkStatus();
  }
  return absl::UnimplementedError(
      "the server is too old for weights, orders and rules; upgrade it");
}

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_RULES_H_
