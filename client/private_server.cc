#include "pathlift/client/private_server.h"

#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <string_view>
#include <system_error>

#include "absl/status/status.h"
#include "client/connection.h"
#include "client/spawn.h"
#include "platform/linux.h"

namespace pathlift::client {
namespace {

constexpr std::string_view kProgram = "pathlift-server";
constexpr std::string_view kScheme = "unix:";

std::string FindProgram() {
  std::error_code error;
  const std::filesystem::path beside = platform::ThisProgram(error).parent_path() / kProgram;
  return !error && ::access(beside.c_str(), X_OK) == 0 ? beside.string() : std::string(kProgram);
}

// Empty if the input ends before the line does.
std::string ReadLine(int descriptor) {
  std::string line;
  for (char c = 0; TEMP_FAILURE_RETRY(read(descriptor, &c, 1)) == 1; line.push_back(c)) {
    if (c == '\n') return line;
  }
  return "";
}

}  // namespace

absl::StatusOr<std::unique_ptr<PrivateServer>> PrivateServer::Start(
    const std::string& program, const std::vector<std::string>& flags) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    return absl::ErrnoToStatus(errno, "cannot start a private server");
  }
  std::unique_ptr<PrivateServer> server(new PrivateServer());
  server->lifeline_ = ends[0];

  std::vector<std::string> words = {program.empty() ? FindProgram() : program, "--private"};
  words.insert(words.end(), flags.begin(), flags.end());
  // The server must survive a kill of our process group, to tidy up.
  const absl::StatusOr<pid_t> pid =
      Spawn(words, {ends[1], ends[1], STDERR_FILENO}, /*own_session=*/true);
  close(ends[1]);
  if (!pid.ok()) return pid.status();
  server->pid_ = *pid;

  StartGrpc();  // While the server starts its own.
  server->address_ = ReadLine(server->lifeline_);
  if (!server->address_.starts_with(kScheme)) {
    return absl::UnavailableError(words[0] + " ended before it listened");
  }
  return server;
}

PrivateServer::~PrivateServer() {
  // Unlike close, shutdown also ends the copies that forked processes hold.
  shutdown(lifeline_, SHUT_RDWR);
  close(lifeline_);
  if (pid_ > 0) TEMP_FAILURE_RETRY(waitpid(pid_, nullptr, 0));
  if (!address_.starts_with(kScheme)) return;
  // A server that was killed could not do this itself.
  const std::filesystem::path socket = address_.substr(kScheme.size());
  unlink(socket.c_str());
  rmdir(socket.parent_path().c_str());
}

}  // namespace pathlift::client
