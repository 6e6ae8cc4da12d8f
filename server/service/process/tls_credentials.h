#ifndef PATHLIFT_SERVER_SERVICE_PROCESS_TLS_CREDENTIALS_H_
#define PATHLIFT_SERVER_SERVICE_PROCESS_TLS_CREDENTIALS_H_

#include <grpc/grpc.h>
#include <grpc/grpc_security.h>
#include <grpcpp/security/server_credentials.h>

#include <memory>
#include <string>
#include <utility>

#include "server/service/gate/keyring.h"

namespace pathlift {

// TLS with the files as they are at each handshake. gRPC's own watcher looks only now and then, so
// a probe that has read a renewed authority could still meet the old certificate.
class TlsCredentials final : public grpc::ServerCredentials {
 public:
  // `keyring` must outlive the server.
  explicit TlsCredentials(Keyring& keyring) : keyring_(keyring) {}

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    // TLS refuses a certificate that is not trusted. The gate refuses a caller without any, so that
    // a health check needs none.
    const auto request = keyring_.Current()->client_authorities().empty()
                             ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                             : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY;
    grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
        grpc_ssl_server_credentials_create_options_using_config_fetcher(request, Fetch, this));
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  // gRPC calls it for one handshake at a time.
  static grpc_ssl_certificate_config_reload_status Fetch(
      void* object, grpc_ssl_server_certificate_config** config) {
    TlsCredentials& self = *static_cast<TlsCredentials*>(object);
    const std::shared_ptr<const Security> now = self.keyring_.Current();
    if (std::exchange(self.in_use_, now) == now)
      return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    const grpc_ssl_pem_key_cert_pair pair = {now->key().c_str(), now->certificates().c_str()};
    // gRPC needs some authority even where it asks no client for a certificate.
    const std::string& authorities =
        now->client_authorities().empty() ? now->certificates() : now->client_authorities();
    *config = grpc_ssl_server_certificate_config_create(authorities.c_str(), &pair, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  Keyring& keyring_;
  std::shared_ptr<const Security> in_use_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_PROCESS_TLS_CREDENTIALS_H_
