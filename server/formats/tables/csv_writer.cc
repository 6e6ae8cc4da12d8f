#include "server/formats/tables/csv_writer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr uint64_t kFreeTableBytes = 16 << 20;
constexpr uint64_t kMostTableGrowth = 16;

}  // namespace

CsvWriter::CsvWriter(const Source& origin, const ReadLimits& limits)
    : origin_(origin),
      limit_(std::min(limits.bytes, kFreeTableBytes + kMostTableGrowth * origin.text.size())) {}

void CsvWriter::Put(size_t column, std::string_view text, bool literal) {
  if (full()) return;
  text_.append(column + (cells_ == 0 ? 0 : 1) - cells_, ',');
  cells_ = column + 1;
  widest_ = std::max(widest_, cells_);
  if (!literal) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
    text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  }
  if (text.empty()) return;
  leftmost_ = std::min(leftmost_, column);
  const bool quoted = literal || text.find_first_of(",\"\r\n") != text.npos || text[0] == '#' ||
                      text[0] == '%' || text.starts_with(kByteOrderMark);
  if (quoted) text_ += '"';
  for (const char c : text) text_.append(c == '"' ? 2 : 1, c);
  if (quoted) text_ += '"';
}

void CsvWriter::EndRow() {
  if (!full()) rows_.push_back({text_.size(), cells_});
  cells_ = 0;
}

absl::StatusOr<std::string> CsvWriter::Finish(Margins margins) && {
  const bool aligned = margins == Margins::kAligned;
  std::string table;
  size_t start = 0;
  for (const WrittenRow& row : rows_) {
    if (table.size() > limit_) break;
    const size_t margin = aligned ? std::min(leftmost_, row.end - start) : 0;
    table.append(text_, start + margin, row.end - start - margin);
    if (aligned && row.cells > leftmost_) table.append(widest_ - row.cells, ',');
    table += '\n';
    start = row.end;
  }
  if (full() || table.size() > limit_) {
    return origin_.ErrorAt(nullptr,
                           absl::StrCat("the table has too many bytes; the limit is ", limit_),
                           absl::StatusCode::kResourceExhausted);
  }
  Interrupt never;
  const absl::Status status = CheckText({.name = origin_.name, .text = table}, never);
  if (!status.ok()) return status;
  return table;
}

}  // namespace pathlift::formats
