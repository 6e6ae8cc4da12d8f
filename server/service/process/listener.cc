#include "server/service/process/listener.h"

#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cstring>
#include <set>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "platform/linux.h"
#include "transport/access.h"

namespace pathlift {
namespace {

constexpr int kSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;
constexpr rlim_t kSpareFiles = 32;
constexpr int kFullPauseMs = 20;

void SetOption(int socket, int level, int name, int value) {
  setsockopt(socket, level, name, &value, sizeof value);
}

// The path is part of a URI, where %20 is a space.
std::string PathOf(const std::string& address) {
  std::string path;
  for (size_t i = address.find(':') + 1; i < address.size(); ++i) {
    const char* const digits = address.data() + i + 1;
    unsigned char code = 0;
    const bool escaped = address[i] == '%' && i + 2 < address.size() &&
                         std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    path += escaped ? static_cast<char>(code) : address[i];
    if (escaped) i += 2;
  }
  return path;
}

// Zero if there is no such file.
ino_t InodeOf(const std::string& path) {
  struct stat info = {};
  return lstat(path.c_str(), &info) == 0 ? info.st_ino : 0;
}

// Returns the locked file, or -1. Whoever unlocks it removes it first.
int LockFile(const std::string& path) {
  while (true) {
    const int file = open(path.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    struct stat info = {};
    if (file < 0 || flock(file, LOCK_EX) != 0 || fstat(file, &info) != 0 ||
        info.st_ino == InodeOf(path)) {
      return file;
    }
    close(file);
  }
}

// Whether it is a socket that a dead server has left.
bool IsAbandoned(const sockaddr_un& name) {
  struct stat info = {};
  if (lstat(name.sun_path, &info) != 0 || !S_ISSOCK(info.st_mode)) return false;
  const int probe = socket(AF_UNIX, SOCK_STREAM | kSocketFlags, 0);
  const absl::Cleanup closer = [probe] { close(probe); };
  return connect(probe, reinterpret_cast<const sockaddr*>(&name), sizeof name) != 0 &&
         errno == ECONNREFUSED;
}

in_port_t& PortOf(sockaddr* name) {
  return name->sa_family == AF_INET6 ? reinterpret_cast<sockaddr_in6*>(name)->sin6_port
                                     : reinterpret_cast<sockaddr_in*>(name)->sin_port;
}

// Descriptors are given out lowest first, so the next one tells how many are left.
bool HasSpareFiles(int any_descriptor) {
  rlimit limit = {};
  getrlimit(RLIMIT_NOFILE, &limit);
  const int next = fcntl(any_descriptor, F_DUPFD_CLOEXEC, 0);
  if (next < 0) return false;
  close(next);
  return next + std::min(kSpareFiles, limit.rlim_cur / 4) < limit.rlim_cur;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(const std::string& address,
                                                         std::chrono::milliseconds patience) {
  std::unique_ptr<Listener> listener(new Listener());
  listener->stop_ = platform::OpenFlag();
  int error = listener->stop_ < 0 ? errno : 0;
  if (error == 0 && access::IsUnixSocket(address)) {
    error = listener->ListenOnPath(PathOf(address));
  } else if (error == 0) {
    const size_t colon = address.rfind(':');
    std::string host = address.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
    const std::string port = address.substr(colon + 1);
    // Either name for "anywhere" covers IPv4 and IPv6, as far as the machine has them.
    const bool anywhere = host == "0.0.0.0" || host == "::";
    error = listener->ListenOnHost(anywhere ? "::" : host, port, patience);
    if (anywhere && error != 0 && error != EADDRINUSE)
      error = listener->ListenOnHost("0.0.0.0", port, patience);
  }
  if (error == 0) return listener;
  std::string cause = std::generic_category().message(error);
  if (error == EADDRINUSE) cause = "it is in use";
  if (error == EADDRNOTAVAIL) cause = "it is no address of this machine";
  return absl::UnavailableError("cannot listen on " + address + ": " + cause);
}

Listener::~Listener() {
  if (thread_.joinable()) {
    platform::RaiseFlag(stop_);
    thread_.join();
  }
  if (inode_ != 0 && InodeOf(path_) == inode_) unlink(path_.c_str());
  for (const int socket : sockets_) close(socket);
  if (stop_ >= 0) close(stop_);
}

int Listener::ListenOnPath(const std::string& path) {
  sockaddr_un name = {.sun_family = AF_UNIX, .sun_path = {}};
  if (path.empty() || path.size() >= sizeof name.sun_path)
    return path.empty() ? ENOENT : ENAMETOOLONG;
  path.copy(name.sun_path, path.size());
  // Two servers that start at once must not both find the socket abandoned.
  const std::string lock_path = path + ".pathlift-lock";
  const int lock = LockFile(lock_path);
  if (lock < 0) return errno;
  const absl::Cleanup unlock = [&] {
    unlink(lock_path.c_str());
    close(lock);
  };
  if (IsAbandoned(name)) unlink(path.c_str());
  const int own = socket(AF_UNIX, SOCK_STREAM | kSocketFlags, 0);
  if (own < 0) return errno;
  sockets_.push_back(own);
  if (bind(own, reinterpret_cast<const sockaddr*>(&name), sizeof name) != 0) return errno;
  path_ = path;
  inode_ = InodeOf(path);
  return listen(own, INT_MAX) == 0 ? 0 : errno;
}

// A name may have several addresses, and the machine need not have them all.
int Listener::ListenOnHost(const std::string& host, const std::string& port,
                           std::chrono::milliseconds patience) {
  addrinfo hints = {};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), port.c_str(), &hints, &found) != 0) return EADDRNOTAVAIL;
  const absl::Cleanup release = [found] { freeaddrinfo(found); };
  std::set<std::string> seen;
  int error = EADDRNOTAVAIL;
  for (addrinfo* entry = found; entry != nullptr && error != EADDRINUSE; entry = entry->ai_next) {
    if (!seen.emplace(reinterpret_cast<const char*>(entry->ai_addr), entry->ai_addrlen).second)
      continue;
    const int own = socket(entry->ai_family, SOCK_STREAM | kSocketFlags, 0);
    // Connections inherit these.
    SetOption(own, SOL_SOCKET, SO_REUSEADDR, 1);
    SetOption(own, IPPROTO_TCP, TCP_NODELAY, 1);
    platform::LimitUnacknowledged(own, patience);
    if (entry->ai_family == AF_INET6) SetOption(own, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    if (port_ != 0) PortOf(entry->ai_addr) = htons(port_);
    if (own >= 0 && bind(own, entry->ai_addr, entry->ai_addrlen) == 0 &&
        listen(own, INT_MAX) == 0 && getsockname(own, entry->ai_addr, &entry->ai_addrlen) == 0) {
      port_ = ntohs(PortOf(entry->ai_addr));
      sockets_.push_back(own);
    } else if (own >= 0) {
      error = errno;
      close(own);
    }
  }
  return sockets_.empty() || error == EADDRINUSE ? error : 0;
}

void Listener::Start(Taker take) {
  thread_ = std::thread([this, take = std::move(take)] { Accept(take); });
}

void Listener::Accept(const Taker& take) {
  std::vector<pollfd> sources = {{stop_, POLLIN, 0}};
  for (const int socket : sockets_) sources.push_back({socket, POLLIN, 0});
  std::chrono::steady_clock::time_point next_warning;
  while (poll(sources.data(), sources.size(), -1) < 0 || sources[0].revents == 0) {
    bool full = false;
    for (const int socket : sockets_) {
      if (!HasSpareFiles(socket)) {
        full = true;
      } else if (const int connection = accept4(socket, nullptr, nullptr, kSocketFlags);
                 connection >= 0) {
        // TCP grows its own buffer. With a small one, a fast stream waits after every message.
        if (!path_.empty()) SetOption(connection, SOL_SOCKET, SO_SNDBUF, 1 << 19);
        take(socket, connection);
      } else if (errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS) {
        full = true;
      }
    }
    if (!full) continue;
    if (const auto now = std::chrono::steady_clock::now(); now >= next_warning) {
      spdlog::warn(
          "at the limit on open files (ulimit -n); new connections wait for others to close");
      next_warning = now + std::chrono::minutes(1);
    }
    poll(sources.data(), 1, kFullPauseMs);
  }
}

}  // namespace pathlift
