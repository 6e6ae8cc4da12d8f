#include "server/service/gate/priority.h"

#include <pthread.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <future>
#include <string>
#include <system_error>
#include <thread>
#include <utility>

namespace pathlift {
namespace {

constexpr std::chrono::milliseconds kFirstLook{100};
constexpr std::chrono::milliseconds kRarestLook{1600};
constexpr std::chrono::milliseconds kHeavy{10};  // Of processor time.
constexpr int kNicer = 15;                       // About a thirtieth of the usual share.

bool IsHeavy(std::jthread& thread) {
  clockid_t clock = 0;
  timespec used = {};
  return pthread_getcpuclockid(thread.native_handle(), &clock) == 0 &&
         clock_gettime(clock, &used) == 0 &&
         std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec) >= kHeavy;
}

std::string NameOf(const std::filesystem::path& task) {
  std::string name;
  std::getline(std::ifstream(task / "comm"), name);
  return name;
}

// Lowers the thread, and those that it has started, which have its name. Later ones inherit it.
void LowerWithHelpers(pid_t id) {
  const int nice = getpriority(PRIO_PROCESS, 0) + kNicer;
  setpriority(PRIO_PROCESS, id, nice);  // Of that thread alone.
  const std::filesystem::path tasks = "/proc/self/task";
  const std::string name = NameOf(tasks / std::to_string(id));
  if (name.empty()) return;
  std::error_code error;
  for (std::filesystem::directory_iterator task(tasks, error), end; !error && task != end;
       task.increment(error)) {
    if (NameOf(task->path()) == name)
      setpriority(PRIO_PROCESS, std::stoi(task->path().filename()), nice);
  }
}

}  // namespace

absl::Status RunYielding(absl::FunctionRef<absl::Status()> work,
                         const std::atomic<bool>& delivers) {
  std::atomic<pid_t> id = 0;
  std::packaged_task<absl::Status()> task([&] {
    prctl(PR_SET_NAME, ("work-" + std::to_string(gettid())).c_str());
    id = gettid();
    return work();
  });
  std::future<absl::Status> result = task.get_future();
  std::jthread thread(std::ref(task));
  for (auto wait = kFirstLook; result.wait_for(wait) == std::future_status::timeout;
       wait = std::min(2 * wait, kRarestLook)) {
    if (delivers) break;
    if (id == 0 || !IsHeavy(thread)) continue;
    LowerWithHelpers(id);
    break;
  }
  return result.get();
}

std::chrono::nanoseconds RestAfter(std::chrono::nanoseconds waited, std::chrono::nanoseconds ran,
                                   unsigned calls, unsigned cores) {
  constexpr std::chrono::nanoseconds kLongestRest = std::chrono::seconds(2);
  if (ran < kHeavy) return {};
  const unsigned crowding = calls / (2 * cores);
  return std::min<std::chrono::nanoseconds>(
      kLongestRest, std::min(waited, ran - kHeavy) * (std::max(crowding, 1U) - 1));
}

void Pacer::GiveWay(unsigned calls) {
  static const unsigned cores = std::max(1U, std::thread::hardware_concurrency());
  if (calls < 4 * cores) return;
  uint64_t ran = 0;
  uint64_t waited = 0;
  // Kept open, these files would take as many descriptors as the connections do.
  if (!(std::ifstream("/proc/thread-self/schedstat") >> ran >> waited)) return;
  const std::chrono::nanoseconds since(waited - std::exchange(waited_, waited));
  std::this_thread::sleep_for(RestAfter(since, std::chrono::nanoseconds(ran), calls, cores));
}

}  // namespace pathlift
