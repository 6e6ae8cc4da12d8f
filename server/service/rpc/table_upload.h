#ifndef PATHLIFT_SERVER_SERVICE_RPC_TABLE_UPLOAD_H_
#define PATHLIFT_SERVER_SERVICE_RPC_TABLE_UPLOAD_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/frame.h"
#include "server/graph/column.h"

namespace pathlift {

// The fields of the API's TableChunk.
struct TableChunk {
  ColumnHead head;
  bool integers;
  bool partial;
  std::string_view texts;
  std::string_view lengths;
  std::string_view codes;

  size_t bytes() const { return head.name.size() + texts.size() + lengths.size() + codes.size(); }
};

// Gathers a table that arrives column by column, such as a data frame.
class TableUpload {
 public:
  absl::Status Add(const TableChunk& chunk);

  bool empty() const { return columns_.empty(); }

  // ReadFrame checks the rest.
  absl::StatusOr<Frame> Finish(Interrupt& interrupt) &&;

 private:
  struct Buffers {
    std::string texts = {};
    std::string lengths = {};
    std::string codes = {};
  };

  Frame frame_;  // Without its cells.
  std::vector<Buffers> columns_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_TABLE_UPLOAD_H_
