#include "client/cli/replace_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <random>

#include "absl/strings/str_cat.h"
#include "client/cli/write_lines.h"

namespace pathlift::cli {

int ReplaceFile(const std::string& path, std::string_view content, const struct stat* like) {
  std::random_device random;
  const std::string draft = std::filesystem::path(path).replace_filename(
      absl::StrCat(".pathlift-", absl::Hex(random()), absl::Hex(random())));
  const int file =
      open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, like != nullptr ? 0600 : 0666);
  if (file < 0) return errno;
  int error = WriteLines(file, content);
  if (error == 0 && like != nullptr &&
      (fchown(file, like->st_uid, like->st_gid) != 0 || fchmod(file, like->st_mode) != 0)) {
    error = errno;
  }
  if (error == 0 && (fsync(file) != 0 || std::rename(draft.c_str(), path.c_str()) != 0)) {
    error = errno;
  }
  close(file);
  if (error != 0) unlink(draft.c_str());
  return error;
}

}  // namespace pathlift::cli
