#include "client/cli/output_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "client/cli/plan_file.h"
#include "client/cli/replace_file.h"
#include "client/cli/write_lines.h"

namespace pathlift::cli {
namespace {

bool IsSameFile(const struct stat& file, const std::string& path) {
  struct stat other = {};
  const int result = path == "-" ? fstat(STDIN_FILENO, &other) : stat(path.c_str(), &other);
  return result == 0 && other.st_dev == file.st_dev && other.st_ino == file.st_ino;
}

// Whether it is somebody else's link in a folder that everybody can write, such as /tmp.
bool IsPlantedLink(const std::string& path) {
  struct stat link = {};
  struct stat folder = {};
  return lstat(path.c_str(), &link) == 0 && S_ISLNK(link.st_mode) && link.st_uid != geteuid() &&
         stat(std::filesystem::path(path).replace_filename(".").c_str(), &folder) == 0 &&
         (folder.st_mode & S_IWOTH) != 0 && link.st_uid != folder.st_uid;
}

}  // namespace

absl::StatusOr<std::unique_ptr<OutputFile>> OutputFile::Open(
    const std::string& path, const std::vector<std::string>& inputs) {
  std::unique_ptr<OutputFile> file(new OutputFile(path));
  struct stat info = {};
  const bool exists = stat(path.c_str(), &info) == 0;
  file->regular_ = !exists || S_ISREG(info.st_mode);
  const auto is_same = [&info](const std::string& input) { return IsSameFile(info, input); };
  if (exists && file->regular_ && std::ranges::any_of(inputs, is_same)) {
    return absl::InvalidArgumentError(path + " is an input of this command; name another --output");
  }
  if (IsPlantedLink(path)) {
    return absl::PermissionDeniedError(path + " is another user's link; name another --output");
  }
  // Reading a pipe too would hide that its reader has gone.
  const int access = file->regular_ ? O_RDWR : O_WRONLY;
  file->descriptor_ = open(path.c_str(), access | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (file->descriptor_ < 0) return absl::ErrnoToStatus(errno, path);
  const bool held =
      file->regular_ && flock(file->descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  // The command that held the lock may just have replaced the file.
  if (held || (file->regular_ && fstat(file->descriptor_, &info) == 0 && !is_same(path))) {
    return absl::FailedPreconditionError("another command is writing " + path);
  }
  file->provisional_ = !exists;
  const absl::Status place = file->regular_ ? PlanFile::CheckPlace(path) : absl::OkStatus();
  if (place.ok()) return file;
  return absl::Status(place.code(),
                      absl::StrCat(place.message(), "; move it, or name another --output"));
}

OutputFile::~OutputFile() {
  std::error_code error;  // Through a link, Open has made the link's target.
  if (provisional_) unlink(std::filesystem::canonical(path_, error).c_str());
  if (descriptor_ >= 0) close(descriptor_);
}

uint64_t OutputFile::size() const {
  struct stat info = {};
  return fstat(descriptor_, &info) == 0 ? info.st_size : 0;
}

absl::Status OutputFile::CutTo(uint64_t size) {
  provisional_ = false;
  if (!regular_ || size == this->size()) return absl::OkStatus();
  // The cut must reach the disk before anything that speaks of the new content.
  return ftruncate(descriptor_, static_cast<off_t>(size)) == 0 ? Sync()
                                                               : absl::ErrnoToStatus(errno, path_);
}

absl::Status OutputFile::Clear() {
  absl::Status status = CutTo(0);
  if (status.ok() && regular_) PlanFile::Remove(path_);
  return status;
}

absl::Status OutputFile::Replace(std::string_view content, client::Deadline deadline) {
  struct stat info = {};
  if (lstat(path_.c_str(), &info) == 0 && S_ISREG(info.st_mode) && info.st_nlink == 1) {
    const int error = ReplaceFile(path_, content, &info);
    if (error == 0) {
      provisional_ = false;
      PlanFile::Remove(path_);
      return absl::OkStatus();
    }
    // For any other cause, such as a folder that is not ours, the file itself may still be written.
    if (error == ENOSPC || error == EDQUOT || error == EFBIG || error == EIO)
      return absl::ErrnoToStatus(error, path_);
  }
  if (absl::Status cut = Clear(); !cut.ok()) return cut;
  const int error = WriteLines(descriptor_, content, deadline);
  if (error == 0) return absl::OkStatus();
  CutTo(0).IgnoreError();
  return error == ETIME ? absl::DeadlineExceededError(path_ + " was not read in time")
                        : absl::ErrnoToStatus(error, path_);
}

absl::Status OutputFile::Sync() const {
  return fsync(descriptor_) == 0 ? absl::OkStatus() : absl::ErrnoToStatus(errno, path_);
}

absl::StatusOr<std::string> OutputFile::Read(uint64_t offset, size_t size) const {
  std::string bytes(size, '\0');
  for (size_t done = 0; done < size;) {
    const ssize_t read = TEMP_FAILURE_RETRY(
        pread(descriptor_, &bytes[done], size - done, static_cast<off_t>(offset + done)));
    if (read < 0) return absl::ErrnoToStatus(errno, path_);
    if (read == 0) return absl::DataLossError(path_ + " shrank while it was read");
    done += read;
  }
  return bytes;
}

}  // namespace pathlift::cli
