#include "client/cli/write_lines.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <climits>
#include <cstdint>

#include "platform/linux.h"

namespace pathlift::cli {
namespace {

// Looks at least once.
bool AwaitRoom(int descriptor, client::Deadline deadline) {
  pollfd output = {.fd = descriptor, .events = POLLOUT, .revents = 0};
  while (true) {
    const int64_t left = (deadline - client::Deadline::clock::now()) / std::chrono::milliseconds(1);
    if (poll(&output, 1, static_cast<int>(std::clamp<int64_t>(left, 0, INT_MAX))) > 0) return true;
    if (left <= 0) return false;
  }
}

// How many bytes a descriptor that has room surely takes without blocking. Making it non-blocking
// would change it for every process that shares it.
size_t SureRoom(int descriptor) {
  struct stat info = {};
  if (fstat(descriptor, &info) == 0 && S_ISREG(info.st_mode)) return SIZE_MAX;
  const int64_t capacity = platform::PipeCapacity(descriptor);
  int unread = 0;
  if (capacity < 0 || ioctl(descriptor, FIONREAD, &unread) != 0) return PIPE_BUF;
  // A pipe is a ring of pages. Those in use are at least half full on average, but for its ends.
  return std::max<int64_t>(PIPE_BUF, capacity - 2 * int64_t{unread} - 4 * sysconf(_SC_PAGESIZE));
}

}  // namespace

int WriteLines(int descriptor, std::string_view text, client::Deadline deadline) {
  while (!text.empty()) {
    std::string_view chunk = text;
    if (deadline != client::kNoDeadline) {
      if (!AwaitRoom(descriptor, deadline)) return ETIME;
      chunk = text.substr(0, SureRoom(descriptor));
      const size_t end = chunk.size() < text.size() ? chunk.rfind('\n') : chunk.npos;
      if (end != chunk.npos) chunk = chunk.substr(0, end + 1);
    }
    const ssize_t written = write(descriptor, chunk.data(), chunk.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno == EAGAIN) {
      AwaitRoom(descriptor, deadline);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

}  // namespace pathlift::cli
