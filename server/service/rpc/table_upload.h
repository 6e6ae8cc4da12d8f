#ifndef PATHLIFT_SERVER_SERVICE_RPC_TABLE_UPLOAD_H_
#define PATHLIFT_SERVER_SERVICE_RPC_TABLE_UPLOAD_H_

#include <cstddef>
#include <cstdint>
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

// Gathers a table that arrives column by column, such as a data frame. If a column's lengths
// come before its texts, those are put in their place while the next chunk is on its way.
class TableUpload {
 public:
  absl::Status Add(const TableChunk& chunk);

  bool empty() const { return columns_.empty(); }

  // ReadFrame checks the rest.
  absl::StatusOr<Frame> Finish(Interrupt& interrupt) &&;

 private:
  // Numbers of 4 bytes, from chunks that may end within one.
  struct Numbers {
    void Append(std::string_view chunk);
    size_t whole() const { return bytes / sizeof(uint32_t); }
    absl::Status Check() const;

    std::vector<uint32_t> values = {};
    size_t bytes = 0;
  };
  struct Buffers {
    // Moves each text whose length and bytes have both come to `texts`.
    void CutTexts(Labels& texts);

    std::string bytes = {};  // Of the texts, less some that have been cut.
    size_t cut = 0;          // So many of them have been.
    Numbers lengths = {};
    Numbers codes = {};
  };

  Frame frame_;  // With the texts that have been cut, and without codes.
  std::vector<Buffers> columns_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_TABLE_UPLOAD_H_
