// zip, tar, bzip2 and xz, through libarchive. Nothing is written to disk, and no program is run.

#ifndef PATHLIFT_SERVER_FORMATS_PACKING_ARCHIVE_H_
#define PATHLIFT_SERVER_FORMATS_PACKING_ARCHIVE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/packing/content.h"

namespace pathlift::formats {

// "bzip2", "xz" or null.
const char* StreamKind(std::string_view bytes);
// Requires a StreamKind.
absl::Status Decompress(std::string_view bytes, const Consumer& consume);

// "zip", "tar" or null.
const char* ArchiveKind(std::string_view bytes);

// A regular file in an archive.
struct Member {
  std::string name;
  size_t position = 0;  // Among all entries.
  uint64_t bytes = 0;   // As the archive claims.
};

// These require an ArchiveKind.
absl::StatusOr<std::vector<Member>> ListMembers(std::string_view bytes, Interrupt& interrupt);
absl::StatusOr<std::string> Extract(std::string_view bytes, const Member& member, uint64_t limit,
                                    Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_PACKING_ARCHIVE_H_
