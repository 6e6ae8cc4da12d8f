#ifndef PATHLIFT_TRANSPORT_ACCESS_H_
#define PATHLIFT_TRANSPORT_ACCESS_H_

// What a client and a server must agree on before the first call: addresses and credentials.
//
// The readers' errors name `flag` and never the path, where a secret may have been put by mistake.

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace pathlift::access {

bool IsUnixSocket(std::string_view address);
// Whether it is HOST:PORT, with a port from 0 to 65535.
bool IsHostAndPort(std::string_view address);
// Whether it is certain to stay on this machine: a Unix socket, or localhost, 127.x.x.x or [::1]
// with a port. No name is looked up.
bool IsLoopback(std::string_view address);

// A bearer token: the file's one word of printable ASCII.
absl::StatusOr<std::string> ReadToken(const std::string& path, const char* flag);

// One or more certificates in PEM, of which some is valid today.
absl::StatusOr<std::string> ReadCertificates(const std::string& path, const char* flag);
// The same for a certificate and its chain. The first must be valid today.
absl::StatusOr<std::string> ReadChain(const std::string& path, const char* flag);

// The private key of the first of `certificates`, in PEM and without a passphrase.
absl::StatusOr<std::string> ReadKey(const std::string& path, const char* flag,
                                    const std::string& certificates);

}  // namespace pathlift::access

#endif  // PATHLIFT_TRANSPORT_ACCESS_H_
