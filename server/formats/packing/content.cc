#include "server/formats/packing/content.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// Content is kept on the first pass up to this size.
constexpr uint64_t kTrustedBytes = 16 << 20;
constexpr uint64_t kTrustedRatio = 8;

}  // namespace

absl::StatusOr<std::string> Gather(const Producer& produce, uint64_t packed_bytes, uint64_t limit,
                                   Interrupt& interrupt) {
  uint64_t expected = std::min(limit, kTrustedRatio * packed_bytes);
  uint64_t room = std::min(limit, std::max(kTrustedBytes, expected));
  while (true) {
    std::string content;
    content.reserve(expected);
    uint64_t size = 0;
    const absl::Status status = produce([&](std::string_view chunk) {
      size += chunk.size();
      if (size <= room) content.append(chunk);
      return size <= limit && !interrupt.After(kInflatedBytes);
    });
    if (interrupt.stopped()) return Interrupt::Error();
    if (!status.ok()) return status;
    if (size > limit) return TooMuchContent(limit);
    if (size <= room) return content;
    expected = room = size;
  }
}

absl::Status TooMuchContent(uint64_t limit) {
  return absl::ResourceExhaustedError(
      absl::StrCat("the content has too many bytes; the limit is ", limit));
}

absl::Status CutShort(const char* layer) {
  return absl::InvalidArgumentError(absl::StrCat("the ", layer, " data is cut short"));
}

absl::Status Damaged(const char* layer, const char* cause) {
  // A library's message may repeat bytes of the file.
  return absl::InvalidArgumentError(
      absl::StrCat("the ", layer, " data is damaged (", OnOneLine(cause), ")"));
}

}  // namespace pathlift::formats
