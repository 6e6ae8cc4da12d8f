// Takes the layers off a file, as in "edges.csv" in a tar archive in a gzip stream.

#ifndef PATHLIFT_SERVER_FORMATS_PACKING_UNPACK_H_
#define PATHLIFT_SERVER_FORMATS_PACKING_UNPACK_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/grid.h"
#include "server/formats/read_options.h"

namespace pathlift::formats {

struct Unpacked {
  std::string bytes;
  std::string name;  // The file's, followed by that of the member that was read.
  // A workbook's sheet. Then `bytes` are its Lines.
  std::unique_ptr<const Grid> sheet = nullptr;
};

// Says in the report which layers there were. Refuses one that is cut short or damaged, and content
// past the limits, which it finds out without holding that content.
absl::StatusOr<Unpacked> Unpack(std::string bytes, const ReadOptions& options, ReadReport& report,
                                Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_PACKING_UNPACK_H_
