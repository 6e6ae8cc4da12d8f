#include "server/service/rpc/table_upload.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/columns.h"

namespace pathlift {
namespace {

static_assert(std::endian::native == std::endian::little);

// A matrix has a column for each vertex.
constexpr size_t kMostTableColumns = 1 << 20;

absl::StatusOr<std::vector<uint32_t>> NumbersIn(std::string_view bytes) {
  if (bytes.size() % sizeof(uint32_t) != 0 || bytes.size() / sizeof(uint32_t) > kMostRows) {
    return absl::InvalidArgumentError("a column of the table ends within a number, or is too long");
  }
  std::vector<uint32_t> numbers(bytes.size() / sizeof(uint32_t));
  std::ranges::copy(bytes, reinterpret_cast<char*>(numbers.data()));
  return numbers;
}

absl::Status CutTexts(std::string_view bytes, const std::vector<uint32_t>& lengths, Labels& texts) {
  if (std::accumulate(lengths.begin(), lengths.end(), uint64_t{0}) != bytes.size()) {
    return absl::InvalidArgumentError("the lengths of a column's texts do not add up to its bytes");
  }
  for (const uint32_t length : lengths) {
    texts.Append(bytes.substr(0, length));
    bytes.remove_prefix(length);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status TableUpload::Add(const TableChunk& chunk) {
  const uint32_t number = chunk.head.number;
  if (number == 0 || number > std::min(columns_.size() + 1, kMostTableColumns)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a table's columns have the numbers 1, 2, 3 and so on, up to ", kMostTableColumns));
  }
  if (number > columns_.size()) {
    columns_.emplace_back();
    frame_.columns.emplace_back().head.name = chunk.head.name;
    if (chunk.partial) frame_.partial.insert(number - 1);
    if (chunk.integers) frame_.integers.insert(number - 1);
  }
  Buffers& column = columns_[number - 1];
  column.texts.append(chunk.texts);
  column.lengths.append(chunk.lengths);
  column.codes.append(chunk.codes);
  return absl::OkStatus();
}

absl::StatusOr<Frame> TableUpload::Finish(Interrupt& interrupt) && {
  for (size_t i = 0; i < columns_.size(); ++i) {
    const Buffers buffers = std::move(columns_[i]);
    Column& column = frame_.columns[i];
    PATHLIFT_LET(const std::vector<uint32_t> lengths, NumbersIn(buffers.lengths));
    PATHLIFT_TRY(CutTexts(buffers.texts, lengths, column.texts));
    PATHLIFT_LET(column.codes, NumbersIn(buffers.codes));
    if (column.codes.empty()) {
      column.codes.resize(lengths.size());
      std::iota(column.codes.begin(), column.codes.end(), 0);
    }
    if (interrupt.After(1 + column.codes.size())) return Interrupt::Error();
  }
  return std::move(frame_);
}

}  // namespace pathlift
