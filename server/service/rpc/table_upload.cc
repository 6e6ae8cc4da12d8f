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

}  // namespace

void TableUpload::Numbers::Append(std::string_view chunk) {
  values.resize((bytes + chunk.size() + sizeof(uint32_t) - 1) / sizeof(uint32_t));
  std::ranges::copy(chunk, reinterpret_cast<char*>(values.data()) + bytes);
  bytes += chunk.size();
}

absl::Status TableUpload::Numbers::Check() const {
  if (values.size() == whole() && whole() <= kMostRows) return absl::OkStatus();
  return absl::InvalidArgumentError("a column of the table ends within a number, or is too long");
}

void TableUpload::Buffers::CutTexts(Labels& texts) {
  std::string_view left = std::string_view(bytes).substr(cut);
  const size_t known = std::min<size_t>(lengths.whole(), kMostRows);
  for (size_t i = texts.size(); i < known && lengths.values[i] <= left.size(); ++i) {
    texts.Append(left.substr(0, lengths.values[i]));
    left.remove_prefix(lengths.values[i]);
  }
  cut = bytes.size() - left.size();
  if (cut >= left.size()) bytes.erase(0, std::exchange(cut, 0));  // So no byte moves often.
}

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
  column.bytes.append(chunk.texts);
  column.lengths.Append(chunk.lengths);
  column.codes.Append(chunk.codes);
  column.CutTexts(frame_.columns[number - 1].texts);
  return absl::OkStatus();
}

absl::StatusOr<Frame> TableUpload::Finish(Interrupt& interrupt) && {
  for (size_t i = 0; i < columns_.size(); ++i) {
    Buffers buffers = std::move(columns_[i]);
    Column& column = frame_.columns[i];
    PATHLIFT_TRY(buffers.lengths.Check());
    PATHLIFT_TRY(buffers.codes.Check());
    if (buffers.cut != buffers.bytes.size() || column.texts.size() != buffers.lengths.whole()) {
      return absl::InvalidArgumentError(
          "the lengths of a column's texts do not add up to its bytes");
    }
    column.codes = std::move(buffers.codes.values);
    if (column.codes.empty()) {
      column.codes = std::move(buffers.lengths.values);  // For their memory.
      std::iota(column.codes.begin(), column.codes.end(), 0);
    }
    if (interrupt.After(1 + column.codes.size())) return Interrupt::Error();
  }
  return std::move(frame_);
}

}  // namespace pathlift
