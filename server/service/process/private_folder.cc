#include "server/service/process/private_folder.h"

#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"

namespace pathlift {
namespace {

constexpr std::string_view kSocketName = "/socket";

// A socket's path is short, and gRPC reads it as part of a URI.
bool CanHoldSocket(const std::string& folder) {
  const auto plain = [](char c) {
    return absl::ascii_isalnum(c) || std::string_view("/._-").find(c) != std::string_view::npos;
  };
  return folder.starts_with('/') && !folder.starts_with("//") &&
         std::ranges::all_of(folder, plain) &&
         folder.size() + kSocketName.size() < sizeof(sockaddr_un::sun_path);
}

}  // namespace

absl::StatusOr<std::unique_ptr<PrivateFolder>> PrivateFolder::Create() {
  const char* const preferred = std::getenv("TMPDIR");
  for (const char* parent : {preferred, "/tmp"}) {
    if (parent == nullptr || *parent == '\0') continue;
    std::string path = std::string(parent) + "/pathlift-XXXXXX";
    if (CanHoldSocket(path) && mkdtemp(path.data()) != nullptr) {
      return std::unique_ptr<PrivateFolder>(new PrivateFolder(std::move(path)));
    }
  }
  return absl::ErrnoToStatus(errno, "cannot make a folder in TMPDIR or /tmp");
}

PrivateFolder::PrivateFolder(std::string path) : path_(std::move(path)) {}

PrivateFolder::~PrivateFolder() {
  unlink(socket().c_str());
  rmdir(path_.c_str());
}

std::string PrivateFolder::socket() const { return path_ + std::string(kSocketName); }

}  // namespace pathlift
