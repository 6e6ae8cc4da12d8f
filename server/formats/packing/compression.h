// gzip and zstd, through their own libraries, which tell a stream that is cut short or followed by
// other bytes from a whole one. Several streams in a row are one content.

#ifndef PATHLIFT_SERVER_FORMATS_PACKING_COMPRESSION_H_
#define PATHLIFT_SERVER_FORMATS_PACKING_COMPRESSION_H_

#include <string_view>

#include "absl/status/status.h"
#include "server/formats/packing/content.h"
#include "server/formats/read_options.h"

namespace pathlift::formats {

bool IsGzip(std::string_view bytes);
absl::Status Gunzip(std::string_view bytes, const Consumer& consume);

bool IsZstd(std::string_view bytes);
absl::Status Unzstd(std::string_view bytes, const ReadLimits& limits, const Consumer& consume);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_PACKING_COMPRESSION_H_
