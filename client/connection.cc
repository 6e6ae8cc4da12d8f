#include "client/connection.h"

#include <grpc/grpc.h>
#include <grpcpp/completion_queue.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <mutex>
#include <sstream>
#include <thread>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "grpc/health/v1/health.grpc.pb.h"
#include "pathlift/client/client.h"
#include "transport/access.h"
#include "transport/keepalive.h"
#include "transport/refusals.h"

namespace pathlift::client {
namespace {

bool WantsTls(const ConnectionOptions& options) {
  return options.tls || !options.ca_file.empty() || !options.server_name.empty() ||
         !options.cert_file.empty() || !options.key_file.empty();
}

absl::StatusOr<grpc::SslCredentialsOptions> ReadTlsFiles(const ConnectionOptions& options) {
  if (options.cert_file.empty() != options.key_file.empty()) {
    return absl::InvalidArgumentError("--client-cert and --client-key need each other");
  }
  grpc::SslCredentialsOptions files;
  if (!options.ca_file.empty()) {
    auto authorities = access::ReadCertificates(options.ca_file, "--tls-ca");
    if (!authorities.ok()) return authorities.status();
    files.pem_root_certs = *std::move(authorities);
  }
  if (options.cert_file.empty()) return files;
  auto certificates = access::ReadChain(options.cert_file, "--client-cert");
  if (!certificates.ok()) return certificates.status();
  auto key = access::ReadKey(options.key_file, "--client-key", *certificates);
  if (!key.ok()) return key.status();
  files.pem_cert_chain = *std::move(certificates);
  files.pem_private_key = *std::move(key);
  return files;
}

// gRPC reads the network only while a thread waits inside it. A caller that waits for its own input
// or output would leave the server's pings unanswered, and be dropped. The shortest ping gets 1 s.
[[noreturn]] void AnswerPings() {
  grpc::CompletionQueue idle;
  while (true) {
    void* tag = nullptr;
    bool ok = false;
    idle.AsyncNext(&tag, &ok, std::chrono::system_clock::now() + std::chrono::milliseconds(5));
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
  }
}

// `tls` is null for a connection in clear.
Connection Open(const std::string& address, const ConnectionOptions& options,
                const grpc::SslCredentialsOptions* tls) {
  StartGrpc();
  if (!access::IsUnixSocket(address)) {
    static std::once_flag answering;
    std::call_once(answering, [] { std::thread(AnswerPings).detach(); });
  }

  grpc::ChannelArguments arguments;
  if (access::IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2000);
  for (const auto& [name, value] : access::KeepaliveArguments(address, options.keepalive)) {
    arguments.SetInt(name, value);
  }
  if (!options.server_name.empty()) arguments.SetSslTargetNameOverride(options.server_name);
  const auto channel = grpc::CreateCustomChannel(
      address, tls != nullptr ? grpc::SslCredentials(*tls) : grpc::InsecureChannelCredentials(),
      arguments);
  return {address, channel, v1::PathliftService::NewStub(channel), tls != nullptr};
}

// What a user can do about a connection that was made and then failed.
const char* Advice(const std::string& message, bool tls) {
  if (absl::StrContains(message, "is not in peer certificate")) return " (see --tls-server-name)";
  if (absl::StrContains(message, "Ssl handshake failed")) {
    return " (the server does not use TLS, or a certificate is not trusted: see --tls-ca)";
  }
  if (!absl::StrContains(message, "Socket closed") &&
      !absl::StrContains(message, "reset by peer") && !absl::StrContains(message, "Broken pipe")) {
    return "";
  }
  return tls ? " (the server may not use TLS, or not trust --client-cert)"
             : " (if the server uses TLS, give --tls or --tls-ca)";
}

// gRPC has several codes for the end of a connection. CANCELLED is from a server that shuts down.
bool IsLoss(const grpc::Status& status) {
  const grpc::StatusCode code = status.error_code();
  return code == grpc::StatusCode::UNAVAILABLE || code == grpc::StatusCode::CANCELLED ||
         status.error_message().starts_with("Stream removed") ||
         status.error_message().starts_with("Received RST_STREAM");
}

// Whether the text of a loss shows that there had been a connection.
bool WasConnected(const std::string& message) {
  static constexpr std::array kSigns = {"stopping",    "socket closed", "reset by peer",
                                        "broken pipe", "stream",        "goaway",
                                        "cancel",      "keepalive",     "locked the store"};
  const std::string text = absl::AsciiStrToLower(message);
  return !text.starts_with("failed to connect") && !absl::StrContains(text, "resol") &&
         std::ranges::any_of(kSigns,
                             [&](const char* sign) { return absl::StrContains(text, sign); });
}

// A failure other than a loss. gRPC's own refusals have no metadata, and their texts are not for
// people.
absl::Status Refusal(const grpc::Status& status, const grpc::ClientContext& context) {
  const std::string& message = status.error_message();
  if (message == "Server Threadpool Exhausted")
    return refusals::Busy("the server cannot start a thread");
  size_t size = 0;
  size_t most = 0;
  if (std::sscanf(message.c_str(), "Received message larger than max (%zu vs. %zu)", &size,
                  &most) == 2) {
    return absl::ResourceExhaustedError(absl::StrCat("the request takes ", size,
                                                     " bytes, and the server accepts ", most,
                                                     "; name fewer vertices in it"));
  }
  absl::Status failure(static_cast<absl::StatusCode>(status.error_code()), message);
  if (absl::IsResourceExhausted(failure) && message.ends_with(refusals::kStalledEnding)) {
    return refusals::WithRetry(failure, kStalled);
  }
  const auto& metadata = context.GetServerTrailingMetadata();
  if (const std::string option = ValueOf(metadata, "pathlift-options-bin"); !option.empty()) {
    const std::vector<std::string> start_end_field = absl::StrSplit(option, ' ');
    if (start_end_field.size() > 2)
      failure.SetPayload(kFieldPayload, absl::Cord(start_end_field[2]));
  }
  const std::string retry = ValueOf(metadata, refusals::kRetry);
  return retry.empty() ? failure : refusals::WithRetry(failure, retry);
}

// The major and minor number of a version such as "0.3.0". Zeros for an empty one.
std::pair<int, int> ReleaseOf(const std::string& version) {
  std::istringstream text(version);
  std::pair<int, int> release;
  char dot = 0;
  text >> release.first >> dot >> release.second;
  return release;
}

}  // namespace

// The last channel to close would shut gRPC down, which can stall for ten seconds, and would sleep
// for its threads. So one stays open, and never connects.
void StartGrpc() {
  [[maybe_unused]] static const auto* const lasting = new std::shared_ptr(
      grpc::CreateChannel("unix:/dev/null", grpc::InsecureChannelCredentials()));
}

std::string ValueOf(const std::multimap<grpc::string_ref, grpc::string_ref>& metadata,
                    const char* key) {
  const auto entry = metadata.lower_bound(key);
  if (entry == metadata.end() || entry->first != key) return "";
  return {entry->second.data(), entry->second.size()};
}

absl::Status CheckVersion(const grpc::ClientContext& context) {
  const std::string version = ValueOf(context.GetServerInitialMetadata(), "pathlift-version");
  if (ReleaseOf(version) >= ReleaseOf(PATHLIFT_VERSION)) return absl::OkStatus();
  return absl::UnimplementedError(
      "the server is too old for this client; upgrade it to " PATHLIFT_VERSION);
}

absl::Status Connection::Explain(const grpc::Status& status,
                                 const grpc::ClientContext& context) const {
  const std::string& message = status.error_message();
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  if (!IsLoss(status)) {
    if (code != absl::StatusCode::kDeadlineExceeded) ++history->contacts;
    return status.ok() ? CheckVersion(context) : Refusal(status, context);
  }
  if (Deadline::clock::now() >= deadline)
    return absl::DeadlineExceededError("the deadline has passed");
  if (code == absl::StatusCode::kCancelled || WasConnected(message)) ++history->contacts;
  // gRPC's text is a chain of causes, of which the last is the one to act on.
  const bool connecting = message.starts_with("failed to connect");
  const size_t cause = connecting ? message.rfind(": ") : message.npos;
  const std::string text = absl::StrCat("no server answers at ", address, ": ",
                                        message.substr(cause == message.npos ? 0 : cause + 2),
                                        connecting ? Advice(message, tls) : "");
  return refusals::WithRetry(absl::UnavailableError(text), kLost);
}

Client::Client(Connection connection)
    : connection_(std::make_shared<Connection>(std::move(connection))) {}

Client::Client(const std::string& address) : Client(Open(address, {}, nullptr)) {}

absl::StatusOr<Client> Client::Connect(const std::string& address,
                                       const ConnectionOptions& options) {
  const bool tls = WantsTls(options);
  std::string authorization;
  if (!options.token_file.empty()) {
    if (!tls && !options.token_in_clear && !access::IsLoopback(address)) {
      return absl::FailedPreconditionError("the token would go to " + address +
                                           " in clear: give --tls, --tls-ca or --token-in-clear");
    }
    const absl::StatusOr<std::string> token = access::ReadToken(options.token_file, "--token-file");
    if (!token.ok()) return token.status();
    authorization = "Bearer " + *token;
  }
  const absl::StatusOr<grpc::SslCredentialsOptions> files = ReadTlsFiles(options);
  if (!files.ok()) return files.status();
  Connection connection = Open(address, options, tls ? &*files : nullptr);
  connection.authorization = std::move(authorization);
  return Client(std::move(connection));
}

Client Client::WithDeadline(Deadline deadline) const {
  Connection copy = *connection_;
  copy.deadline = deadline;
  return Client(std::move(copy));
}

Client Client::WithPatience(Patience patience) const {
  Connection copy = *connection_;
  copy.patience = std::move(patience);
  return Client(std::move(copy));
}

Deadline Client::deadline() const { return connection_->deadline; }

absl::Status Client::CheckHealth() const {
  namespace health = grpc::health::v1;
  CallContext context(*connection_);
  health::HealthCheckResponse response;
  const grpc::Status status =
      health::Health::NewStub(connection_->channel)->Check(&context, {}, &response);
  if (!status.ok()) return connection_->Explain(status, context);
  if (response.status() == health::HealthCheckResponse::SERVING) return absl::OkStatus();
  return absl::UnavailableError("the server at " + connection_->address + " is NOT_SERVING");
}

}  // namespace pathlift::client
