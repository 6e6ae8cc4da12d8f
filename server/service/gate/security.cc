#include "server/service/gate/security.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <utility>

#include "absl/strings/match.h"
#include "transport/access.h"

namespace pathlift {

absl::StatusOr<Security> Security::Load(const SecurityOptions& options) {
  if (options.tls_cert.empty() != options.tls_key.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key need each other");
  }
  if (options.tls_cert.empty() && !options.tls_client_ca.empty()) {
    return absl::InvalidArgumentError("--tls-client-ca needs --tls-cert and --tls-key");
  }
  Security security;
  if (!options.tls_cert.empty()) {
    auto certificates = access::ReadChain(options.tls_cert, "--tls-cert");
    if (!certificates.ok()) return certificates.status();
    auto key = access::ReadKey(options.tls_key, "--tls-key", *certificates);
    if (!key.ok()) return key.status();
    security.certificates_ = *std::move(certificates);
    security.key_ = *std::move(key);
  }
  if (!options.tls_client_ca.empty()) {
    auto authorities = access::ReadCertificates(options.tls_client_ca, "--tls-client-ca");
    if (!authorities.ok()) return authorities.status();
    security.client_authorities_ = *std::move(authorities);
  }
  if (!options.token_file.empty()) {
    const auto token = access::ReadToken(options.token_file, "--token-file");
    if (!token.ok()) return token.status();
    security.token_ = Hash(*token);
  }
  return security;
}

absl::Status Security::Check(bool certified, std::string_view authorization) const {
  if (!client_authorities_.empty() && !certified) {
    return absl::UnauthenticatedError(
        "the server needs a client certificate that it trusts (--client-cert)");
  }
  if (!token_) return absl::OkStatus();
  constexpr std::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase({authorization.data(), authorization.size()}, kScheme.data())) {
    return absl::UnauthenticatedError("the server needs a bearer token (--token-file)");
  }
  const Digest given = Hash(authorization.substr(kScheme.size()));
  if (CRYPTO_memcmp(given.data(), token_->data(), given.size()) == 0) return absl::OkStatus();
  return absl::UnauthenticatedError("the token is not the server's (--token-file)");
}

Security::Digest Security::Hash(std::string_view token) {
  Digest digest = {};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

}  // namespace pathlift
