// Holds what a decompressor puts out, without trusting it about how much that is.

#ifndef PATHLIFT_SERVER_FORMATS_PACKING_CONTENT_H_
#define PATHLIFT_SERVER_FORMATS_PACKING_CONTENT_H_

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"

namespace pathlift::formats {

// Takes the next chunk of content, which may be empty. False stops the unpacking, without an error.
using Consumer = std::function<bool(std::string_view)>;
// Passes all of its content to a consumer, each time that it is called.
using Producer = std::function<absl::Status(const Consumer&)>;

// The size of the chunks.
inline constexpr size_t kInflatedBytes = 32 << 10;

// The content of `packed_bytes`. Content that is much larger than they are is first measured, and
// then unpacked again, so content past `limit` is refused without being held.
absl::StatusOr<std::string> Gather(const Producer& produce, uint64_t packed_bytes, uint64_t limit,
                                   Interrupt& interrupt);

// Errors here name no file. `layer` is such as "gzip".
absl::Status TooMuchContent(uint64_t limit);
absl::Status CutShort(const char* layer);
absl::Status Damaged(const char* layer, const char* cause);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_PACKING_CONTENT_H_
