#include "server/store/column_bytes.h"

#include <utility>

namespace pathlift {
namespace {

constexpr uint32_t kOfVerticesFlag = 1;
constexpr uint32_t kDecimalCommaFlag = 2;

void EncodeHead(const ColumnHead& head, ChunkWriter& writer) {
  writer.AddNumber((head.of_vertices ? kOfVerticesFlag : 0) |
                   (head.decimal_comma ? kDecimalCommaFlag : 0));
  writer.AddNumber(head.number);
  writer.AddList(head.name);
}

bool DecodeHead(ChunkReader& reader, uint64_t& allowance, ColumnHead& head) {
  uint32_t flags = 0;
  if (!reader.ReadNumber(flags) || flags > (kOfVerticesFlag | kDecimalCommaFlag)) return false;
  head.of_vertices = (flags & kOfVerticesFlag) != 0;
  head.decimal_comma = (flags & kDecimalCommaFlag) != 0;
  return reader.ReadNumber(head.number) && reader.ReadList(head.name, allowance);
}

bool DecodeColumn(ChunkReader& reader, uint64_t& allowance, Column& column) {
  uint32_t text_count = 0;
  if (!DecodeHead(reader, allowance, column.head) || !reader.ReadNumber(text_count)) return false;
  for (std::string text; column.texts.size() < text_count; column.texts.Append(text)) {
    if (!reader.ReadList(text, allowance)) return false;
  }
  column.texts.ShrinkToFit();
  if (!reader.ReadList(column.codes, allowance)) return false;
  CellCode used = 0;
  for (const CellCode code : column.codes) {
    if (code > used) return false;
    if (code == used) ++used;
  }
  return used == text_count;
}

}  // namespace

void EncodeColumns(const Columns& columns, ChunkWriter& writer) {
  writer.AddList(columns.parts().ends);
  writer.AddList(columns.parts().numbers);
  writer.AddNumber(static_cast<uint32_t>(columns.all().size()));
  for (const Column& column : columns.all()) {
    EncodeHead(column.head, writer);
    writer.AddNumber(column.texts.size());
    for (CellCode code = 0; code < column.texts.size() && writer.status().ok(); ++code) {
      writer.AddList(column.texts[code]);
    }
    writer.AddList(column.codes);
  }
}

bool DecodeColumns(uint64_t most_bytes, ChunkReader& reader, Columns::Parts& parts) {
  uint32_t count = 0;
  if (!reader.ReadList(parts.ends, most_bytes) || !reader.ReadList(parts.numbers, most_bytes) ||
      !reader.ReadNumber(count)) {
    return false;
  }
  while (parts.columns.size() < count) {
    if (!DecodeColumn(reader, most_bytes, parts.columns.emplace_back())) return false;
  }
  return true;
}

std::optional<ColumnsInfo> DescribeColumns(const Columns* columns) {
  if (columns == nullptr) return std::nullopt;
  ColumnsInfo info = {.row_count = columns->row_count(), .memory_bytes = columns->memory_bytes()};
  uint64_t numbers = 3 + 2 * info.row_count + columns->parts().numbers.size();
  for (const Column& column : columns->all()) {
    info.heads.push_back(column.head);
    numbers += 5 + column.codes.size() + column.texts.size();
    info.bytes += column.head.name.size() + column.texts.text_bytes();
  }
  info.bytes += numbers * sizeof(uint32_t);
  return info;
}

std::string EncodeColumnsInfo(const std::optional<ColumnsInfo>& info) {
  std::string bytes;
  if (!info) return bytes;
  const std::function<absl::Status(std::string_view)> keep = [&](std::string_view chunk) {
    bytes.append(chunk);
    return absl::OkStatus();
  };
  Interrupt never;
  ChunkWriter writer(/*chunk_bytes=*/SIZE_MAX, keep, never);
  for (const uint64_t size : {info->row_count, info->bytes, info->memory_bytes}) {
    writer.AddNumber(static_cast<uint32_t>(size));
    writer.AddNumber(static_cast<uint32_t>(size >> 32));
  }
  for (const ColumnHead& head : info->heads) EncodeHead(head, writer);
  writer.Flush();
  return bytes;
}

std::optional<ColumnsInfo> DecodeColumnsInfo(std::string_view bytes) {
  uint64_t allowance = bytes.size();
  const std::function<absl::StatusOr<std::string>()> once = [&] {
    return std::string(std::exchange(bytes, {}));
  };
  ChunkReader reader(once);
  ColumnsInfo info;
  for (uint64_t* size : {&info.row_count, &info.bytes, &info.memory_bytes}) {
    if (!reader.Read(reinterpret_cast<char*>(size), sizeof(*size))) return std::nullopt;
  }
  while (reader.HasMore()) {
    if (!DecodeHead(reader, allowance, info.heads.emplace_back())) return std::nullopt;
  }
  return info;
}

}  // namespace pathlift
