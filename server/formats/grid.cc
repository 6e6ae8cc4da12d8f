#include "server/formats/grid.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr uint64_t kFreeTableBytes = 16 << 20;
constexpr uint64_t kMostTableGrowth = 16;

}  // namespace

FilledGrid::FilledGrid(const Source& origin, const ReadLimits& limits)
    : name_(origin.name),
      limit_(std::min({limits.bytes, kFreeTableBytes + kMostTableGrowth * origin.text.size(),
                       uint64_t{UINT32_MAX}})) {}

void FilledGrid::Put(size_t column, std::string_view text, bool literal) {
  if (!literal) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
    text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  }
  bytes_ += column + 1 - width_ + text.size();
  width_ = column + 1;
  if (text.empty() || full()) return;
  std::string& texts = literal ? literal_texts_ : plain_texts_;
  cells_.push_back({texts.size(), literal ? 1U : 0U, static_cast<uint32_t>(text.size()),
                    static_cast<uint32_t>(column)});
  texts.append(text);
}

void FilledGrid::EndRow() {
  ++bytes_;
  if (!full()) rows_.push_back({cells_.size(), width_});
  width_ = 0;
}

void FilledGrid::Align() {
  if (cells_.empty() || rows_.empty()) return;
  margin_ = std::ranges::min(cells_, {}, &Cell::column).column;
  const size_t widest = std::ranges::max(rows_, {}, &RowEnd::width).width;
  for (RowEnd& row : rows_) bytes_ += widest - std::exchange(row.width, widest);
}

absl::Status FilledGrid::Check() const {
  if (full()) {
    return absl::ResourceExhaustedError(
        absl::StrCat(name_, ": the table has too many bytes; the limit is ", limit_));
  }
  for (const Cell& cell : cells_) {
    const std::string_view text = TextOf(cell);
    if (TextPrefix(text) == text.size()) continue;
    return absl::InvalidArgumentError(
        absl::StrCat(name_, ": the cell ", Quoted(OnOneLine(text)), " holds a control character"));
  }
  return absl::OkStatus();
}

std::string_view FilledGrid::TextOf(const Cell& cell) const {
  return {(cell.literal != 0 ? literal_texts_ : plain_texts_).data() + cell.start, cell.size};
}

void FilledGrid::GetRow(size_t row, std::vector<std::string_view>& cells) const {
  cells.assign(rows_[row].width - margin_, "");
  for (size_t i = row == 0 ? 0 : rows_[row - 1].cell; i < rows_[row].cell; ++i) {
    cells[cells_[i].column - margin_] = TextOf(cells_[i]);
  }
}

bool FilledGrid::IsLiteral(std::string_view cell) const {
  return Source{.name = "", .text = literal_texts_}.PlaceOf(cell) != nullptr;
}

}  // namespace pathlift::formats
