#ifndef PATHLIFT_SERVER_SERVICE_GATE_GATE_H_
#define PATHLIFT_SERVER_SERVICE_GATE_GATE_H_

#include <grpcpp/server_context.h>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/service/gate/admission.h"
#include "server/service/gate/call.h"
#include "server/service/gate/keyring.h"
#include "server/service/gate/metrics.h"
#include "server/service/process/server.h"

namespace pathlift::rpc {

// The `type` of a CallRecord.
inline constexpr char kUnary[] = "unary";
inline constexpr char kClientStream[] = "client_stream";
inline constexpr char kServerStream[] = "server_stream";
inline constexpr char kBothStream[] = "bidi_stream";

// What every call passes through. `call` names its service, method and type.
struct Gate {
  // Checks the caller and the limits, runs the handler, and then logs and counts the call.
  grpc::Status Pass(grpc::ServerContext& context, CallRecord call, Weight weight,
                    absl::FunctionRef<absl::Status(Call&)> handler) const;
  // For health checks alone: only logs and counts.
  grpc::Status PassUnchecked(grpc::ServerContext& context, CallRecord call,
                             absl::FunctionRef<absl::Status()> handler) const;

  const ServerOptions& options;
  Keyring& keyring;
  GraphStore& store;
  Admission& admission;
  Metrics* metrics;  // May be null.
};

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_GATE_GATE_H_
