#include "server/service/gate/keyring.h"

#include <spdlog/spdlog.h>
#include <sys/stat.h>

#include <utility>

#include "absl/strings/str_cat.h"

namespace pathlift {

absl::StatusOr<std::unique_ptr<Keyring>> Keyring::Open(const SecurityOptions& files) {
  std::unique_ptr<Keyring> keyring(new Keyring(files));
  keyring->stamp_ = keyring->Stamp();
  absl::StatusOr<Security> security = Security::Load(files);
  if (!security.ok()) return security.status();
  keyring->security_ = std::make_shared<const Security>(*std::move(security));
  return keyring;
}

std::shared_ptr<const Security> Keyring::Current() {
  const std::optional<std::string> stamp = Stamp();
  const auto now = std::chrono::steady_clock::now();
  const std::scoped_lock lock(mutex_);
  if (!stamp || (stamp == stamp_ && !(retry_at_ && now >= *retry_at_))) return security_;
  stamp_ = stamp;
  retry_at_.reset();
  if (absl::StatusOr<Security> security = Security::Load(files_); security.ok()) {
    security_ = std::make_shared<const Security>(*std::move(security));
    spdlog::info("the certificates or the token have been renewed");
  } else {
    retry_at_ = now + std::chrono::seconds(10);
    spdlog::warn("keeping the old certificates and token: {}",
                 std::string(security.status().message()));
  }
  return security_;
}

std::optional<std::string> Keyring::Stamp() const {
  std::string stamp;
  for (const std::string* path :
       {&files_.tls_cert, &files_.tls_key, &files_.tls_client_ca, &files_.token_file}) {
    if (path->empty()) continue;
    struct stat info = {};
    if (stat(path->c_str(), &info) != 0 || !S_ISREG(info.st_mode)) return std::nullopt;
    absl::StrAppend(&stamp, info.st_ino, " ", info.st_size, " ", info.st_ctim.tv_sec, " ",
                    info.st_ctim.tv_nsec, " ");
  }
  return stamp;
}

}  // namespace pathlift
