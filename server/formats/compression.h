#ifndef PATHLIFT_SERVER_FORMATS_COMPRESSION_H_
#define PATHLIFT_SERVER_FORMATS_COMPRESSION_H_

#include <string>

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/formats/read_options.h"

namespace pathlift::formats {

// If `bytes` are one or more gzip or zstd streams, replaces them with their content and says so in
// the report. Refuses a stream that is cut short or damaged, and content past the limit on bytes,
// which it finds out without holding that content.
absl::Status Unpack(std::string& bytes, const ReadOptions& options, ReadReport& report,
                    Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_COMPRESSION_H_
