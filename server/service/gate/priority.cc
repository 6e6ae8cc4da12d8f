#include "server/service/gate/priority.h"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <ctime>
#include <future>
#include <string>
#include <thread>
#include <utility>

#include "platform/linux.h"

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

// Lowers the thread, and those that it has started, which have its name. Later ones inherit it.
void LowerWithHelpers(platform::ThreadId id) {
  const int nice = platform::NicenessOf(platform::ThisThread()) + kNicer;
  platform::SetNiceness(id, nice);
  for (const platform::ThreadId helper : platform::NamesakesOf(id))
    platform::SetNiceness(helper, nice);
}

}  // namespace

absl::Status RunYielding(absl::FunctionRef<absl::Status()> work,
                         const std::atomic<bool>& delivers) {
  std::atomic<platform::ThreadId> id = 0;
  std::packaged_task<absl::Status()> task([&] {
    platform::NameThisThread(("work-" + std::to_string(platform::ThisThread())).c_str());
    id = platform::ThisThread();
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
  const std::optional<platform::ThreadTimes> times = platform::TimesOfThisThread();
  if (!times) return;
  const auto [ran, waited] = *times;
  const std::chrono::nanoseconds since(waited - std::exchange(waited_, waited));
  std::this_thread::sleep_for(RestAfter(since, std::chrono::nanoseconds(ran), calls, cores));
}

}  // namespace pathlift
