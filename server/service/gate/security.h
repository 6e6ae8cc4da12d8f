#ifndef PATHLIFT_SERVER_SERVICE_GATE_SECURITY_H_
#define PATHLIFT_SERVER_SERVICE_GATE_SECURITY_H_

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace pathlift {

// Paths of files, each empty or as the flag of the same name gives it.
struct SecurityOptions {
  std::string tls_cert;
  std::string tls_key;
  std::string tls_client_ca;
  std::string token_file;
};

// Who may call. Immutable.
class Security {
 public:
  // Reads and checks the files.
  static absl::StatusOr<Security> Load(const SecurityOptions& options);

  // In PEM; empty without TLS.
  const std::string& certificates() const { return certificates_; }
  const std::string& key() const { return key_; }
  // Empty unless clients need certificates.
  const std::string& client_authorities() const { return client_authorities_; }

  // Whether strangers on the network can neither call nor listen in.
  bool closed() const { return !key_.empty() && (token_ || !client_authorities_.empty()); }

  // UNAUTHENTICATED unless the caller has all that is asked for. `certified` is whether TLS has
  // verified a certificate of the caller's; `authorization` is that header, or empty.
  absl::Status Check(bool certified, std::string_view authorization) const;

 private:
  using Digest = std::array<unsigned char, 32>;

  static Digest Hash(std::string_view token);

  std::string certificates_;
  std::string key_;
  std::string client_authorities_;
  std::optional<Digest> token_;  // Digests have one length, so comparing them betrays none.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_GATE_SECURITY_H_
