// `pathlift-server`: its lifetime.

#include <poll.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <thread>

#include "platform/allocator.h"
#include "platform/linux.h"
#include "server/service/gate/log.h"
#include "server/service/process/flags.h"
#include "server/service/process/private_folder.h"
#include "server/service/process/server.h"
#include "server/store/digest.h"
#include "server/store/graph_store.h"

namespace pathlift {
namespace {

constexpr int kFailed = 1;

// What each of malloc's heaps may keep. There are up to eight for each core, and no call makes them
// give it back, so together they get a sixteenth of the limit at most.
int KeptByEachHeap(size_t memory_limit) {
  constexpr size_t kEnough = 8 << 20;  // For the buffers of a small query.
  const size_t heaps = size_t{8} * std::max(1U, std::thread::hardware_concurrency());
  return memory_limit == 0 ? kEnough : std::min(kEnough, memory_limit / 16 / heaps);
}

// Returns a descriptor that becomes readable on a request to stop. Call before starting threads.
int CatchStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action = {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&signals, signal);  // As under nohup.
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return platform::OpenSignals(signals);
}

// Returns on a signal, or at the end of `lifeline` unless that is negative.
void AwaitStop(int signals, int lifeline) {
  std::array<pollfd, 2> sources = {{{signals, POLLIN, 0}, {lifeline, POLLIN, 0}}};
  char ignored = 0;
  do {
    TEMP_FAILURE_RETRY(poll(sources.data(), sources.size(), -1));
  } while (sources[0].revents == 0 && read(lifeline, &ignored, 1) > 0);
}

// Ends the process on a second signal, or at the end of the grace period.
void LimitGrace(int signals, std::chrono::nanoseconds grace) {
  platform::TakeSignal(signals);
  std::thread([=] {
    pollfd second = {signals, POLLIN, 0};
    TEMP_FAILURE_RETRY(poll(&second, 1, grace / std::chrono::milliseconds(1)));
    std::_Exit(0);  // No call is acknowledged before its work is durable.
  }).detach();
}

// The soft limit is low only for the sake of programs that use select.
void AllowAllFiles() {
  rlimit limit = {};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

absl::Status Serve(Settings settings) {
  const int signals = CatchStopSignals();
  settings.is_private ? KeepMessageMemory()
                      : KeepMessageMemory(KeptByEachHeap(settings.server.limits.memory_bytes));
  SpareAddressSpace();
  AllowAllFiles();
  // OpenSSL's start takes a twentieth of a small command, unless it runs beside that of gRPC.
  std::thread([] { const Digest first; }).detach();
  std::unique_ptr<PrivateFolder> folder;
  if (settings.is_private) {
    auto created = PrivateFolder::Create();
    if (!created.ok()) return created.status();
    folder = *std::move(created);
    settings.server.listen = "unix:" + folder->socket();
  }
  const absl::StatusOr<std::unique_ptr<GraphStore>> store = GraphStore::Open(settings.store);
  if (!store.ok()) return store.status();
  const absl::StatusOr<std::unique_ptr<Server>> server = Server::Start(settings.server, **store);
  if (!server.ok()) return server.status();
  spdlog::info("listening on {}; graphs are kept in {}", (*server)->address(),
               settings.store.data_dir.empty() ? "memory only" : settings.store.data_dir);
  if (const std::string& metrics = (*server)->metrics_address(); !metrics.empty()) {
    spdlog::info("metrics are at http://{}/metrics", metrics);
  }
  std::cout << (*server)->address() << '\n' << std::flush;

  AwaitStop(signals, settings.is_private ? STDIN_FILENO : -1);
  if (settings.is_private) {
    // Nobody is left to answer, so nothing is worth waiting for.
    folder.reset();
    std::_Exit(0);
  }
  spdlog::info("stopping");
  // The rest is for telling the last calls that they are over.
  LimitGrace(signals, settings.grace_period * 19 / 20);
  (*server)->Stop(std::chrono::steady_clock::now() + settings.grace_period * 4 / 5);
  return absl::OkStatus();
}

int Main(int argc, char** argv) {
  Settings settings;
  if (const std::optional<int> status = ParseFlags(argc, argv, settings)) return *status;
  StartLog(settings.log);
  const absl::Status status = Serve(settings);
  if (status.ok()) return 0;
  spdlog::error("{}", std::string(status.message()));
  return absl::IsInvalidArgument(status) ? kWrongUsage : kFailed;
}

}  // namespace
}  // namespace pathlift

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  const int status = pathlift::Main(argc, argv);
  std::cout.flush();
  std::_Exit(status);  // gRPC's threads still run, and its shutdown is not worth waiting for.
}
