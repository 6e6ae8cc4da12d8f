#include "server/service/process/server.h"

#include <google/protobuf/stubs/common.h>
#include <grpc/grpc.h>
#include <grpc/support/log.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/version_info.h>

#if GOOGLE_PROTOBUF_VERSION < 4022000
#include <google/protobuf/stubs/logging.h>
#endif

#include <algorithm>
#include <chrono>
#include <utility>
#include <vector>

#include "absl/synchronization/mutex.h"
#include "server/service/gate/memory_cap.h"
#include "server/service/process/listener.h"
#include "server/service/process/tls_credentials.h"
#include "server/service/rpc/health_service.h"
#include "server/service/rpc/pathlift_service.h"
#include "server/service/rpc/reflection_service.h"
#include "transport/access.h"
#include "transport/keepalive.h"

namespace pathlift {
namespace {

// For the last statuses to leave before the connections close.
constexpr std::chrono::milliseconds kFarewell{200};
constexpr std::chrono::milliseconds kHandshakeTime{20'000};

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

// A request is parsed before any limit can stop it, and then takes several times its size.
int MostRequestBytes(const Limits& limits) {
  constexpr size_t kMost = 64 << 20;
  return limits.memory_bytes == 0 ? kMost
                                  : std::clamp<size_t>(limits.memory_bytes / 32, 4 << 20, kMost);
}

void SetArguments(const ServerOptions& options, grpc::ServerBuilder& builder) {
  builder.SetMaxReceiveMessageSize(MostRequestBytes(options.limits));
  // With its default of two, gRPC ends a thread after nearly every call, and starts another.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 4);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
  for (const auto& [name, value] : access::KeepaliveArguments(options.listen, options.keepalive)) {
    builder.AddChannelArgument(name, value);
  }
  // Connections without a call give their descriptors back. A client's next call makes a new one.
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS,
                             static_cast<int>(kHandshakeTime.count()));
  if (const auto stall = options.limits.stall_timeout; stall.count() != 0) {
    const auto idle = std::max(kHandshakeTime, std::chrono::ceil<std::chrono::milliseconds>(stall));
    builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS, static_cast<int>(idle.count()));
  }
}

// Later releases of both libraries log through Abseil, and have dropped these hooks.
void CaptureLibraryLogs() {
#if GRPC_CPP_VERSION_MAJOR == 1 && GRPC_CPP_VERSION_MINOR < 65
  gpr_set_log_function([](gpr_log_func_args* line) { LogFromLibrary("gRPC", line->message); });
#endif
#if GOOGLE_PROTOBUF_VERSION < 4022000
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& text) {
        LogFromLibrary("protobuf", text);
      });
#endif
}

class GrpcServer final : public Server {
 public:
  GrpcServer(const ServerOptions& options, std::unique_ptr<Keyring> keyring, GraphStore& store)
      : options_(options),
        keyring_(std::move(keyring)),
        admission_(options.limits),
        gate_{options_, *keyring_, store, admission_, nullptr} {
    MemoryCap::SetReclaimer([&store](size_t bytes) { return store.Shed(bytes); });
  }

  ~GrpcServer() override {
    Stop(std::chrono::steady_clock::now());
    MemoryCap::SetReclaimer(nullptr);
  }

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
    auto listener =
        Listener::Open(options_.listen, access::PingInterval(options_.listen, options_.keepalive));
    if (!listener.ok()) return listener.status();
    listener_ = *std::move(listener);
    address_ = WithPort(options_.listen, listener_->port());

    grpc::ServerBuilder builder;
    SetArguments(options_, builder);
    credentials_ = grpc::InsecureServerCredentials();
    if (!keyring_->Current()->key().empty())
      credentials_ = std::make_shared<TlsCredentials>(*keyring_);
    acceptor_ = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, credentials_);
    builder.RegisterService(&service_).RegisterService(&health_);
    if (options_.shared) {
      builder.RegisterService(&reflection_).RegisterService(&alpha_reflection_);
    }
    server_ = builder.BuildAndStart();
    if (server_ == nullptr) return absl::InternalError("gRPC cannot start; its log has the cause");
    listener_->Start([this](int socket, int connection) {
      grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters parameters;
      parameters.listener_fd = socket;
      parameters.fd = connection;
      acceptor_->HandleNewConnection(&parameters);
    });
    return absl::OkStatus();
  }

  void Stop(std::chrono::steady_clock::time_point deadline) override {
    if (server_ == nullptr) return;
    health_.Stop();
    admission_.Drain(deadline);
    listener_.reset();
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
  const std::unique_ptr<Keyring> keyring_;
  Admission admission_;
  std::unique_ptr<Metrics> metrics_;
  rpc::Gate gate_;
  rpc::PathliftService service_{gate_};
  rpc::HealthService health_{gate_};
  rpc::Reflection reflection_{gate_};
  rpc::AlphaReflection alpha_reflection_{gate_};
  std::string address_;
  std::string metrics_address_;
  std::shared_ptr<grpc::ServerCredentials> credentials_;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options,
                                                      GraphStore& store) {
  absl::StatusOr<std::unique_ptr<Keyring>> keyring = Keyring::Open(options.security);
  if (!keyring.ok()) return keyring.status();
  if (absl::Status status = CheckAddresses(options, *(*keyring)->Current()); !status.ok())
    return status;
  CaptureLibraryLogs();
  // Some builds of Abseil trace every lock of gRPC's, which is a tenth of a small call.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc_init();  // Never undone: gRPC's shutdown can stall for ten seconds.
  auto server = std::make_unique<GrpcServer>(options, *std::move(keyring), store);
  if (absl::Status status = server->ServeMetrics(); !status.ok()) return status;
  if (absl::Status status = server->Listen(); !status.ok()) return status;
  return server;
}

}  // namespace pathlift
