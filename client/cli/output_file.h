#ifndef PATHLIFT_CLIENT_CLI_OUTPUT_FILE_H_
#define PATHLIFT_CLIENT_CLI_OUTPUT_FILE_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "pathlift/client/types.h"

namespace pathlift::cli {

// The file that --output names. Opening it changes nothing, so a command that fails before its
// first result leaves it as it was, or leaves none.
class OutputFile {
 public:
  // Refuses any of the `inputs`, where "-" is stdin; one that another command is writing; a link
  // that another user has planted; and one whose plan file would take the place of some other file.
  static absl::StatusOr<std::unique_ptr<OutputFile>> Open(const std::string& path,
                                                          const std::vector<std::string>& inputs);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  const std::string& path() const { return path_; }
  int descriptor() const { return descriptor_; }
  // False for a pipe or a device, which can only be written.
  bool regular() const { return regular_; }
  uint64_t size() const;

  // Keeps the first `size` bytes. What is written then follows them.
  absl::Status CutTo(uint64_t size);
  // Empties it, and removes its plan file. So does Replace.
  absl::Status Clear();
  // Gives the file all of `content`, or none of it: after a failure it is as it was. A file that
  // must keep its place, as a link must, is empty then. Nothing more may be written.
  absl::Status Replace(std::string_view content, client::Deadline deadline);
  // Waits until what was written is on the disk.
  absl::Status Sync() const;
  absl::StatusOr<std::string> Read(uint64_t offset, size_t size) const;

 private:
  explicit OutputFile(std::string path) : path_(std::move(path)) {}

  std::string path_;
  int descriptor_ = -1;
  bool regular_ = false;
  bool provisional_ = false;  // Made by Open, and not yet used.
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_OUTPUT_FILE_H_
