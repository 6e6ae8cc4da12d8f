#include "transport/access.h"

#include <arpa/inet.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <ctime>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace pathlift::access {
namespace {

constexpr size_t kMostFileBytes = 1 << 20;
constexpr size_t kMostTokenBytes = 4096;  // gRPC allows 8 kB for all of a call's headers.

absl::Status Unfit(const char* flag, const std::string& why) {
  return absl::InvalidArgumentError(absl::StrCat("the file of ", flag, " ", why));
}

absl::StatusOr<std::string> ReadFile(const std::string& path, const char* flag) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "re"), std::fclose);
  if (file != nullptr) {
    std::string text(kMostFileBytes + 1, '\0');
    text.resize(std::fread(text.data(), 1, text.size(), file.get()));
    if (text.size() > kMostFileBytes) return Unfit(flag, "is over 1 MiB");
    if (std::ferror(file.get()) == 0) return text;
  }
  const int error = errno;
  return absl::ErrnoToStatus(error, absl::StrCat("cannot read the file of ", flag));
}

// The first object of its kind in a PEM text, or null.
template <typename T>
auto ParsePem(const std::string& text, T* (*read)(BIO*, T**, pem_password_cb*, void*),
              void (*release)(T*)) {
  const std::unique_ptr<BIO, int (*)(BIO*)> source(BIO_new_mem_buf(text.data(), text.size()),
                                                   BIO_free);
  const auto no_passphrase = [](char*, int, int, void*) { return -1; };
  std::unique_ptr<T, void (*)(T*)> object(read(source.get(), nullptr, no_passphrase, nullptr),
                                          release);
  ERR_clear_error();
  return object;
}

// Empty if the certificate is valid today.
std::string OutOfDate(const X509& certificate) {
  const ASN1_TIME* const end = X509_get0_notAfter(&certificate);
  const ASN1_TIME* const start = X509_get0_notBefore(&certificate);
  const bool expired = X509_cmp_current_time(end) < 0;
  if (!expired && X509_cmp_current_time(start) <= 0) return "";
  std::tm time = {};
  ASN1_TIME_to_tm(expired ? end : start, &time);
  std::array<char, 64> text = {};
  std::strftime(text.data(), text.size(), "%F %T UTC", &time);
  return absl::StrCat("holds a certificate that ", expired ? "expired on " : "is not valid before ",
                      text.data());
}

// One of the first `most` certificates must be valid today.
absl::StatusOr<std::string> ReadValid(const std::string& path, const char* flag, size_t most) {
  absl::StatusOr<std::string> text = ReadFile(path, flag);
  if (!text.ok()) return text;
  std::string fault = "holds no certificate in PEM";
  for (size_t at = 0; at != std::string::npos && most-- != 0;) {
    const auto certificate = ParsePem(text->substr(at), PEM_read_bio_X509, X509_free);
    if (certificate == nullptr) break;
    fault = OutOfDate(*certificate);
    if (fault.empty()) return text;
    at = text->find("-----END CERTIFICATE", at + 1);
  }
  return Unfit(flag, fault);
}

}  // namespace

bool IsUnixSocket(std::string_view address) { return address.starts_with("unix:"); }

bool IsHostAndPort(std::string_view address) {
  const size_t colon = address.rfind(':');
  if (colon == std::string_view::npos || colon == 0) return false;
  uint16_t port = 0;
  const char* const end = address.data() + address.size();
  const auto parsed = std::from_chars(address.data() + colon + 1, end, port);
  return parsed.ec == std::errc() && parsed.ptr == end;
}

bool IsLoopback(std::string_view address) {
  if (IsUnixSocket(address)) return true;
  if (!IsHostAndPort(address)) return false;
  const std::string host(address.substr(0, address.rfind(':')));
  in_addr number = {};
  return host == "localhost" || host == "[::1]" ||
         (inet_pton(AF_INET, host.c_str(), &number) == 1 && ntohl(number.s_addr) >> 24 == 127);
}

absl::StatusOr<std::string> ReadToken(const std::string& path, const char* flag) {
  absl::StatusOr<std::string> token = ReadFile(path, flag);
  if (!token.ok()) return token;
  absl::StripAsciiWhitespace(&*token);
  if (token->empty()) return Unfit(flag, "is empty");
  if (token->size() > kMostTokenBytes || !std::ranges::all_of(*token, absl::ascii_isgraph)) {
    return Unfit(flag, "must hold one word of up to 4096 printable ASCII characters");
  }
  return token;
}

absl::StatusOr<std::string> ReadCertificates(const std::string& path, const char* flag) {
  return ReadValid(path, flag, SIZE_MAX);
}

absl::StatusOr<std::string> ReadChain(const std::string& path, const char* flag) {
  return ReadValid(path, flag, 1);
}

absl::StatusOr<std::string> ReadKey(const std::string& path, const char* flag,
                                    const std::string& certificates) {
  absl::StatusOr<std::string> text = ReadFile(path, flag);
  if (!text.ok()) return text;
  const auto key = ParsePem(*text, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (key == nullptr) return Unfit(flag, "holds no private key in PEM without a passphrase");
  const auto certificate = ParsePem(certificates, PEM_read_bio_X509, X509_free);
  if (certificate == nullptr || X509_check_private_key(certificate.get(), key.get()) != 1) {
    return Unfit(flag, "holds a key that is not the certificate's");
  }
  return text;
}

}  // namespace pathlift::access
