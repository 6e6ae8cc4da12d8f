#include "server/service/process/server.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/grpc.h>
#include <grpc/support/log.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <chrono>
#include <utility>
#include <vector>

#include "server/service/gate/memory_cap.h"
#include "server/service/rpc/health_service.h"
#include "server/service/rpc/pathlift_service.h"
#include "server/service/rpc/reflection_service.h"
#include "transport/access.h"
#include "transport/keepalive.h"

namespace pathlift {
namespace {

// For the last statuses to leave before the connections close.
constexpr std::chrono::milliseconds kFarewell{200};

// gRPC would take port 443 for a missing one, and the low 16 bits of a large one.
absl::Status CheckAddresses(const ServerOptions& options, const Security& security) {
  const std::string& listen = options.listen;
  if (!access::IsUnixSocket(listen) && !access::IsHostAndPort(listen)) {
    return absl::InvalidArgumentError("'" + listen + "' is neither HOST:PORT nor unix:PATH");
  }
  if (!access::IsLoopback(listen) && !security.closed() && !options.insecure) {
    return absl::InvalidArgumentError(
        "listening on " + listen +
        ", beyond loopback, needs --tls-cert and --tls-key with --token-file or --tls-client-ca, "
        "or else --insecure");
  }
  const std::string& metrics = options.metrics_listen;
  if (metrics.empty()) return absl::OkStatus();
  // The HTTP server would take a comma for a list of addresses.
  if (!access::IsHostAndPort(metrics) || access::IsUnixSocket(metrics) ||
      metrics.find(',') != std::string::npos) {
    return absl::InvalidArgumentError("--metrics-listen: '" + metrics + "' is not HOST:PORT");
  }
  if (access::IsLoopback(metrics) || options.insecure || options.insecure_metrics) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError("metrics are plain HTTP for everybody: serving them on " +
                                    metrics + ", beyond loopback, needs --insecure-metrics");
}

std::string WithPort(const std::string& address, int port) {
  if (access::IsUnixSocket(address)) return address;
  return address.substr(0, address.rfind(':') + 1) + std::to_string(port);
}

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const Security& security) {
  if (security.key().empty()) return grpc::InsecureServerCredentials();
  // TLS refuses a certificate that is not trusted. The gate refuses a caller without any, so that
  // a health check needs none.
  grpc::SslServerCredentialsOptions tls(security.client_authorities().empty()
                                            ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                            : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY);
  tls.pem_root_certs = security.client_authorities();
  tls.pem_key_cert_pairs.push_back({security.key(), security.certificates()});
  return grpc::SslServerCredentials(tls);
}

void CaptureLibraryLogs() {
  gpr_set_log_function([](gpr_log_func_args* line) { LogFromLibrary("gRPC", line->message); });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& text) {
        LogFromLibrary("protobuf", text);
      });
}

class GrpcServer final : public Server {
 public:
  GrpcServer(const ServerOptions& options, Security security, GraphStore& store)
      : options_(options),
        security_(std::move(security)),
        admission_(options.limits),
        gate_{options_, security_, store, admission_, nullptr} {}

  ~GrpcServer() override { Stop(std::chrono::steady_clock::now()); }

  absl::Status ServeMetrics() {
    if (options_.metrics_listen.empty()) return absl::OkStatus();
    auto metrics = Metrics::Serve(options_.metrics_listen, Gauges());
    if (!metrics.ok()) return metrics.status();
    metrics_ = *std::move(metrics);
    metrics_address_ = WithPort(options_.metrics_listen, metrics_->port());
    gate_.metrics = metrics_.get();
    return absl::OkStatus();
  }

  absl::Status Listen() {
    const std::string& listen = options_.listen;
    grpc::ServerBuilder builder;
    // Otherwise two servers would share a port, and neither would know.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    for (const auto& [name, value] : access::KeepaliveArguments(listen, options_.keepalive)) {
      builder.AddChannelArgument(name, value);
    }
    int port = 0;
    builder.AddListeningPort(listen, CredentialsOf(security_), &port);
    builder.RegisterService(&service_).RegisterService(&health_);
    if (options_.shared) {
      builder.RegisterService(&reflection_).RegisterService(&alpha_reflection_);
    }
    server_ = builder.BuildAndStart();
    address_ = WithPort(listen, port);
    if (server_ != nullptr) return absl::OkStatus();
    return absl::UnavailableError("cannot listen on " + listen +
                                  ": it is in use, or no address of this machine");
  }

  void Stop(std::chrono::steady_clock::time_point deadline) override {
    if (server_ == nullptr) return;
    health_.Stop();
    admission_.Drain(deadline);
    server_->Shutdown(std::chrono::system_clock::now() + kFarewell);
    server_.reset();
  }

  const std::string& address() const override { return address_; }
  const std::string& metrics_address() const override { return metrics_address_; }

 private:
  std::vector<Metrics::Gauge> Gauges() {
    const GraphStore& store = gate_.store;
    return {{"pathlift_streams", "Calls that count against --max-streams.",
             [this] { return admission_.streams(); }},
            {"pathlift_builds", "Builds that count against --max-builds.",
             [this] { return admission_.builds(); }},
            {"pathlift_graphs", "Graphs that the server holds.",
             [&store] { return store.graph_count(); }},
            {"pathlift_stored_bytes", "What counts against --max-stored.",
             [&store] { return store.stored_bytes(); }},
            {"pathlift_loaded_bytes", "What counts against --graph-memory.",
             [&store] { return store.loaded_bytes(); }},
            {"pathlift_kernel_cache_bytes", "Kernels that are kept for reuse.",
             [&store] { return store.kernel_bytes(); }},
            {"process_resident_memory_bytes", "What counts against --max-memory.", ResidentBytes}};
  }

  const ServerOptions options_;
  const Security security_;
  Admission admission_;
  std::unique_ptr<Metrics> metrics_;
  rpc::Gate gate_;
  rpc::PathliftService service_{gate_};
  rpc::HealthService health_{gate_};
  rpc::Reflection reflection_{gate_};
  rpc::AlphaReflection alpha_reflection_{gate_};
  std::string address_;
  std::string metrics_address_;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options,
                                                      GraphStore& store) {
  absl::StatusOr<Security> security = Security::Load(options.security);
  if (!security.ok()) return security.status();
  if (absl::Status status = CheckAddresses(options, *security); !status.ok()) return status;
  CaptureLibraryLogs();
  grpc_init();  // Never undone: gRPC's shutdown can stall for ten seconds.
  auto server = std::make_unique<GrpcServer>(options, *std::move(security), store);
  if (absl::Status status = server->ServeMetrics(); !status.ok()) return status;
  if (absl::Status status = server->Listen(); !status.ok()) return status;
  return server;
}

}  // namespace pathlift
