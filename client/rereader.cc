#include "client/rereader.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "client/read_some.h"
#include "platform/linux.h"

namespace pathlift::client {
namespace {

// In memory where no folder can be written, as in a read-only container.
int OpenNamelessFile() {
  const char* const folder = std::getenv("TMPDIR");
  const int file = platform::OpenNamelessFileIn(folder != nullptr ? folder : "/tmp");
  return file >= 0 ? file : platform::OpenFileInMemory("upload");
}

}  // namespace

Rereader::Rereader(std::string name, int descriptor, bool copy)
    : name_(std::move(name)), input_(fcntl(descriptor, F_DUPFD_CLOEXEC, 0)) {
  struct stat info = {};
  if (input_ < 0) {
    error_ = errno;
  } else if (fstat(input_, &info) == 0 && S_ISREG(info.st_mode)) {
    start_ = lseek(input_, 0, SEEK_CUR);
  } else if (!copy) {
    error_ = ESPIPE;
  } else if (copy_ = OpenNamelessFile(); copy_ < 0) {
    error_ = errno;
  }
}

Rereader::~Rereader() {
  if (input_ >= 0) close(input_);
  if (copy_ >= 0) close(copy_);
}

absl::StatusOr<size_t> Rereader::Read(uint64_t offset, std::span<char> buffer, Deadline deadline) {
  if (input_ < 0) return absl::ErrnoToStatus(error_, name_);
  if (start_ < 0 && offset == piped_) {
    if (ended_) return 0;
    absl::StatusOr<size_t> size = ReadSome(name_, input_, buffer, deadline);
    if (!size.ok()) return size;
    Copy(buffer.first(*size));
    piped_ += *size;
    ended_ = *size == 0;
    return size;
  }
  if (start_ < 0 && copy_ < 0) {
    return absl::FailedPreconditionError(
        "the server needs " + name_ +
        " again, and no copy could be kept in TMPDIR: " + std::generic_category().message(error_));
  }
  const auto at = static_cast<off_t>(start_ < 0 ? offset : start_ + offset);
  const ssize_t size =
      TEMP_FAILURE_RETRY(pread(start_ < 0 ? copy_ : input_, buffer.data(), buffer.size(), at));
  if (size < 0) return absl::ErrnoToStatus(errno, name_);
  if (size == 0 && start_ >= 0) lseek(input_, at, SEEK_SET);  // As plain reading would leave it.
  return size;
}

void Rereader::Copy(std::span<const char> bytes) {
  if (copy_ < 0) return;
  rlimit limit = {};
  getrlimit(RLIMIT_FSIZE, &limit);  // Writing past it would raise a signal.
  const bool allowed = piped_ + bytes.size() <= limit.rlim_cur;
  errno = allowed ? ENOSPC : EFBIG;  // A short write sets none.
  if (allowed && write(copy_, bytes.data(), bytes.size()) == std::ssize(bytes)) return;
  error_ = errno;
  close(std::exchange(copy_, -1));
}

}  // namespace pathlift::client
