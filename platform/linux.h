#ifndef PATHLIFT_PLATFORM_LINUX_H_
#define PATHLIFT_PLATFORM_LINUX_H_

// The calls and files that only Linux has. A port to another system starts in this folder.

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

namespace pathlift::platform {

// Threads. A new one inherits the name and the priority of the one that starts it.

using ThreadId = pid_t;
using ThreadName = std::array<char, 16>;

inline ThreadId ThisThread() { return gettid(); }
inline int NicenessOf(ThreadId thread) { return getpriority(PRIO_PROCESS, thread); }
inline void SetNiceness(ThreadId thread, int nice) { setpriority(PRIO_PROCESS, thread, nice); }
inline void NameThisThread(const char* name) { prctl(PR_SET_NAME, name); }

inline ThreadName NameOfThisThread() {
  ThreadName name = {};
  prctl(PR_GET_NAME, name.data());
  return name;
}

// The threads with the name of this one, which is among them unless it has ended.
inline std::vector<ThreadId> NamesakesOf(ThreadId thread) {
  const auto name_of = [](const std::filesystem::path& task) {
    std::string name;
    std::getline(std::ifstream(task / "comm"), name);
    return name;
  };
  const std::filesystem::path tasks = "/proc/self/task";
  const std::string name = name_of(tasks / std::to_string(thread));
  std::vector<ThreadId> namesakes;
  std::error_code error;
  for (std::filesystem::directory_iterator task(tasks, error), end;
       !name.empty() && !error && task != end; task.increment(error)) {
    if (name_of(task->path()) == name) namesakes.push_back(std::stoi(task->path().filename()));
  }
  return namesakes;
}

// In nanoseconds: on a core, and ready but without one.
struct ThreadTimes {
  uint64_t ran = 0;
  uint64_t waited = 0;
};

// The file is opened anew each time, or every thread would hold a descriptor.
inline std::optional<ThreadTimes> TimesOfThisThread() {
  ThreadTimes times;
  if (std::ifstream("/proc/thread-self/schedstat") >> times.ran >> times.waited) return times;
  return std::nullopt;
}

// Memory, in bytes.

struct MemoryUsage {
  size_t mapped = 0;
  size_t resident = 0;
  size_t data = 0;
};

// Allocates nothing.
inline MemoryUsage ReadMemoryUsage() {
  static const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  std::array<char, 128> text = {};
  MemoryUsage pages;
  if (pread(file, text.data(), text.size() - 1, 0) > 0) {
    std::sscanf(text.data(), "%zu %zu %*u %*u %*u %zu", &pages.mapped, &pages.resident,
                &pages.data);
  }
  const size_t page = sysconf(_SC_PAGESIZE);
  return {pages.mapped * page, pages.resident * page, pages.data * page};
}

// SIZE_MAX outside a container, or if it has no limit.
inline size_t MemoryOfContainer() {
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (size_t limit = 0; std::ifstream(path) >> limit) return limit;
  }
  return SIZE_MAX;
}

// Files and pipes. Each descriptor is closed on exec, and is -1 on failure.

inline std::filesystem::path ThisProgram(std::error_code& error) {
  return std::filesystem::read_symlink("/proc/self/exe", error);
}

inline int OpenFileInMemory(const char* name) { return memfd_create(name, MFD_CLOEXEC); }
inline int OpenNamelessFileIn(const char* folder) {
  return open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
}

// Both fail for what is no pipe.
inline int PipeCapacity(int descriptor) { return fcntl(descriptor, F_GETPIPE_SZ); }
inline void SetPipeCapacity(int descriptor, int bytes) { fcntl(descriptor, F_SETPIPE_SZ, bytes); }

// A descriptor that becomes readable once it is raised.
inline int OpenFlag() { return eventfd(0, EFD_CLOEXEC); }
inline void RaiseFlag(int descriptor) { eventfd_write(descriptor, 1); }

// A descriptor that is readable while one of these signals, which must be blocked, is pending.
inline int OpenSignals(const sigset_t& signals) { return signalfd(-1, &signals, SFD_CLOEXEC); }
inline void TakeSignal(int descriptor) {
  signalfd_siginfo taken;
  TEMP_FAILURE_RETRY(read(descriptor, &taken, sizeof taken));
}

// Ends a connection whose data stays unacknowledged for so long.
inline void LimitUnacknowledged(int socket, std::chrono::milliseconds time) {
  const auto milliseconds = static_cast<int>(time.count());
  setsockopt(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &milliseconds, sizeof milliseconds);
}

}  // namespace pathlift::platform

#endif  // PATHLIFT_PLATFORM_LINUX_H_
