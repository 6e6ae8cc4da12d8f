#ifndef PATHLIFT_CLIENT_REREADER_H_
#define PATHLIFT_CLIENT_REREADER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "pathlift/client/types.h"

namespace pathlift::client {

// The rest of an open file or pipe, to be uploaded more than once. A regular file is read again.
// What comes from a pipe is copied to a nameless file in TMPDIR as it passes. Several threads may
// read at once after one has reached the end.
class Rereader {
 public:
  // It has a descriptor of its own. Without `copy`, a pipe can be read only once.
  Rereader(std::string name, int descriptor, bool copy);
  Rereader(const Rereader&) = delete;
  Rereader& operator=(const Rereader&) = delete;
  ~Rereader();

  // As ReadSome, for the bytes from `offset` on. All bytes before that must have been read.
  absl::StatusOr<size_t> Read(uint64_t offset, std::span<char> buffer, Deadline deadline);

 private:
  void Copy(std::span<const char> bytes);

  const std::string name_;
  int input_;
  int copy_ = -1;
  int error_ = 0;       // Why there is no input, or no whole copy.
  int64_t start_ = -1;  // Where a regular file is read from.
  uint64_t piped_ = 0;  // The bytes that have come from a pipe,
  bool ended_ = false;  // and whether those are all.
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_REREADER_H_
