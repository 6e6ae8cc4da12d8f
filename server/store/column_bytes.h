#ifndef PATHLIFT_SERVER_STORE_COLUMN_BYTES_H_
#define PATHLIFT_SERVER_STORE_COLUMN_BYTES_H_

// How a graph's encoding goes on if the graph has columns. It must never change either. A number is
// 4 bytes, little-endian, and a list is the count of its items and then the items.
//
//   list of the rows' ends, two numbers to an item
//   list of the rows' numbers, empty if they are 1, 2, 3 and so on
//   column count
//   for each column:   head   text count   each text, as a list of bytes   list of codes
//
// A head is flags (1: of vertices, 2: decimal comma), the column's number, and its name as a list
// of bytes. The store keeps a ColumnsInfo apart: its three sizes in 8 bytes each, and then the
// heads.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "server/graph/columns.h"
#include "server/store/chunks.h"
#include "server/store/graph_info.h"

namespace pathlift {

void EncodeColumns(const Columns& columns, ChunkWriter& writer);
// Whether the bytes were well-formed. Allocates in proportion to `most_bytes` at most.
bool DecodeColumns(uint64_t most_bytes, ChunkReader& reader, Columns::Parts& parts);

// Nothing for null.
std::optional<ColumnsInfo> DescribeColumns(const Columns* columns);

// Nothing is the empty text, and is what a malformed text gives.
std::string EncodeColumnsInfo(const std::optional<ColumnsInfo>& info);
std::optional<ColumnsInfo> DecodeColumnsInfo(std::string_view bytes);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_COLUMN_BYTES_H_
