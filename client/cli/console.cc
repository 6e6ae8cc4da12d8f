#include "client/cli/console.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "client/cli/write_lines.h"
#include "platform/linux.h"

namespace pathlift::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kQueueDelay(2);
constexpr std::chrono::milliseconds kTick(100);
constexpr std::chrono::milliseconds kQuietStart(500);
constexpr size_t kQueueBytes = 64 << 10;
constexpr int kPipeBytes = 1 << 20;
constexpr std::string_view kEraseLine = "\r\x1b[K";

bool ReaderHasGone(int descriptor) {
  pollfd out = {.fd = descriptor, .events = 0, .revents = 0};
  return poll(&out, 1, 0) == 1 && (out.revents & (POLLERR | POLLHUP)) != 0;
}

std::string WithCommas(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string SpellTotal(double total) {
  constexpr double kExact = 1e15;
  return total < kExact ? WithCommas(static_cast<uint64_t>(total)) : absl::StrFormat("%.3g", total);
}

std::string SpellSeconds(double seconds) {
  constexpr std::pair<double, const char*> kUnits[] = {
      {365.25 * 86400, "years"}, {86400, "days"}, {3600, "h"}, {60, "min"}};
  for (const auto& [size, unit] : kUnits) {
    if (seconds >= 2 * size) return SpellTotal(seconds / size) + " " + unit;
  }
  return SpellTotal(seconds) + " s";
}

}  // namespace

Console::Console()
    : stdout_is_terminal_(isatty(STDOUT_FILENO) != 0),
      stderr_is_terminal_(isatty(STDERR_FILENO) != 0),
      output_(STDOUT_FILENO),
      watcher_([this] { Watch(); }) {
  platform::SetPipeCapacity(STDOUT_FILENO, kPipeBytes);  // Only a matter of speed.
}

Console::~Console() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
    HideProgress();
  }
  wake_.notify_one();
  watcher_.join();
}

void Console::SetDeadline(client::Deadline deadline) {
  const std::scoped_lock lock(mutex_);
  deadline_ = deadline;
}

void Console::Redirect(int descriptor) {
  const std::scoped_lock lock(mutex_);
  WriteQueued();
  output_ = descriptor;
}

void Console::Write(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  WriteQueued();
  WriteOut(text);
}

void Console::Queue(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  if (queued_.empty()) wake_.notify_one();
  queued_ += text;
  if (queued_.size() >= kQueueBytes) WriteQueued();
}

void Console::Note(std::string_view message) {
  std::string line = "pathlift: ";
  for (const char c : message) {
    const auto byte = static_cast<unsigned char>(c);
    line += absl::ascii_iscntrl(byte) ? absl::StrFormat("\\x%02x", byte) : std::string(1, c);
  }
  const std::scoped_lock lock(mutex_);
  WriteQueued();
  HideProgress();
  WriteLines(STDERR_FILENO, line + '\n', deadline_);
}

void Console::SetActivity(std::string_view activity) {
  const std::scoped_lock lock(mutex_);
  activity_ = activity;
}

Console::Callbacks::iterator Console::OnClosed(std::function<void()> callback) {
  const std::scoped_lock lock(mutex_);
  if (closed()) callback();
  return on_closed_.insert(on_closed_.end(), std::move(callback));
}

void Console::Forget(Callbacks::iterator callback) {
  const std::scoped_lock lock(mutex_);
  on_closed_.erase(callback);
}

absl::Status Console::Flush() {
  const std::scoped_lock lock(mutex_);
  WriteQueued();
  return failure_;
}

void Console::Watch() {
  const Clock::time_point start = Clock::now();
  Clock::time_point tick = start + kTick;
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    if (wake_.wait_until(lock, tick, [this] { return stopping_ || !queued_.empty(); })) {
      wake_.wait_for(lock, kQueueDelay, [this] { return stopping_; });
      WriteQueued();
    }
    const Clock::time_point now = Clock::now();
    if (stopping_ || now < tick) continue;
    tick = now + kTick;
    if (ReaderHasGone(output_)) Close();
    if (stderr_is_terminal_ && now - start >= kQuietStart) ShowProgress(now - start);
  }
}

void Console::WriteOut(std::string_view text) {
  if (closed() || text.empty()) return;
  if (stdout_is_terminal_) HideProgress();
  bytes_.fetch_add(text.size(), std::memory_order_relaxed);
  const int error = WriteLines(output_, text, deadline_);
  if (error == 0) return;
  if (error != EPIPE) failure_ = absl::ErrnoToStatus(error, "cannot write the output");
  if (error == ETIME) failure_ = absl::DeadlineExceededError("the output was not read in time");
  Close();
}

void Console::WriteQueued() {
  WriteOut(queued_);
  queued_.clear();
}

void Console::Close() {
  if (closed_.exchange(true)) return;
  for (const auto& callback : on_closed_) callback();
}

void Console::ShowProgress(std::chrono::duration<double> elapsed) {
  if (activity_.empty()) return;
  const uint64_t paths = paths_.load(std::memory_order_relaxed);
  const auto rate = static_cast<uint64_t>(static_cast<double>(paths) / elapsed.count());
  std::string state =
      paths == 0 ? activity_ : WithCommas(paths) + " found, " + WithCommas(rate) + "/s";
  const double total = total_.load(std::memory_order_relaxed);
  const auto done = static_cast<double>(paths);
  if (paths != 0 && total >= done) {
    state =
        absl::StrFormat("%s of %s, %s/s, %s left", WithCommas(paths), SpellTotal(total),
                        WithCommas(rate), SpellSeconds((total - done) / done * elapsed.count()));
  }
  const uint64_t steps = steps_.load(std::memory_order_relaxed);
  if (steps != 0) state += ", " + WithCommas(steps) + " steps";
  // The cursor rests at the start, so that a program we are piped into writes over the line.
  WriteLines(STDERR_FILENO,
             std::string(kEraseLine) + absl::StrFormat("%s, %.1f s\r", state, elapsed.count()),
             deadline_);
  progress_shown_ = true;
}

void Console::HideProgress() {
  if (std::exchange(progress_shown_, false)) WriteLines(STDERR_FILENO, kEraseLine, deadline_);
}

}  // namespace pathlift::cli
