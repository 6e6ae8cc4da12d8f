#ifndef PATHLIFT_CLIENT_CLI_CONSOLE_H_
#define PATHLIFT_CLIENT_CLI_CONSOLE_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <list>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "absl/status/status.h"
#include "pathlift/client/types.h"

namespace pathlift::cli {

// A command's stdout and stderr. While the command waits for the server, a thread of the console's
// own writes out queued text, shows progress if stderr is a terminal, and notices when the reader
// of stdout has gone.
class Console {
 public:
  using Callbacks = std::list<std::function<void()>>;

  Console();
  ~Console();

  bool stdout_is_terminal() const { return stdout_is_terminal_; }
  bool stderr_is_terminal() const { return stderr_is_terminal_; }

  // A write that a reader holds up until then fails, with DEADLINE_EXCEEDED.
  void SetDeadline(client::Deadline deadline);
  // From now on, `descriptor` takes the place of stdout.
  void Redirect(int descriptor);
  // To stdout: at once, or within a few milliseconds and with fewer system calls.
  void Write(std::string_view text);
  void Queue(std::string_view text);
  // One line to stderr. Control characters are spelled out.
  void Note(std::string_view message);

  // What the progress line shows: the activity until there are paths, and then their number;
  // and the server's steps, unless they are 0.
  void SetActivity(std::string_view activity);
  void SetSteps(uint64_t steps) { steps_.store(steps, std::memory_order_relaxed); }
  // How many paths there will be, for the share that is done and the time left.
  void SetTotal(double total) { total_.store(total, std::memory_order_relaxed); }
  void AddPaths(uint64_t count) { paths_.fetch_add(count, std::memory_order_relaxed); }
  uint64_t paths() const { return paths_.load(std::memory_order_relaxed); }
  uint64_t bytes() const { return bytes_.load(std::memory_order_relaxed); }  // Written so far.

  // Whether stdout takes no more, because its reader has gone or a write has failed.
  bool closed() const { return closed_.load(std::memory_order_relaxed); }
  // Has `callback` called, on any thread, when that happens, unless it is forgotten first.
  Callbacks::iterator OnClosed(std::function<void()> callback);
  void Forget(Callbacks::iterator callback);

  // Writes what is queued, and returns the first failure to write. A reader that left is none.
  absl::Status Flush();

 private:
  void Watch();
  // These require the lock.
  void WriteOut(std::string_view text);
  void WriteQueued();
  void Close();
  void ShowProgress(std::chrono::duration<double> elapsed);
  void HideProgress();

  const bool stdout_is_terminal_;
  const bool stderr_is_terminal_;
  std::atomic<uint64_t> paths_ = 0;
  std::atomic<uint64_t> bytes_ = 0;
  std::atomic<double> total_ = 0;
  std::atomic<uint64_t> steps_ = 0;
  std::atomic<bool> closed_ = false;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::string queued_;
  std::string activity_;
  Callbacks on_closed_;
  int output_;
  client::Deadline deadline_ = client::kNoDeadline;
  absl::Status failure_;
  bool progress_shown_ = false;
  bool stopping_ = false;
  std::thread watcher_;
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_CONSOLE_H_
