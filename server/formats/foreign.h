// Formats that are recognised only to be refused, by name and with a way out. Read as an edge list,
// most of those that are text would give a wrong graph.

#ifndef PATHLIFT_SERVER_FORMATS_FOREIGN_H_
#define PATHLIFT_SERVER_FORMATS_FOREIGN_H_

#include <string_view>

#include "absl/status/status.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// For a file that is unpacked, but not yet decoded.
absl::Status RefuseForeignBytes(std::string_view name, std::string_view bytes);

absl::Status RefuseForeignText(const Source& source);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_FOREIGN_H_
