#include "server/formats/tables/rows.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/formats/grid.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr ptrdiff_t kBytesPerPoll = 1 << 16;
constexpr size_t kMostCells = 1 << 22;
constexpr ptrdiff_t kMostTupleBytes = 256;
constexpr size_t kSampleRows = 500;
constexpr size_t kSampleBytes = 256 << 10;
constexpr size_t kFewestSampleRows = 4;

// Also true of the NUL after the text.
bool IsSpace(char c) { return static_cast<unsigned char>(c) <= ' '; }
bool IsLineEnd(char c) { return c == '\n' || c == '\r' || c == '\0'; }

}  // namespace

RowScanner::RowScanner(const Source& source, const char* start, Dialect dialect,
                       Interrupt& interrupt)
    : source_(source),
      dialect_(dialect),
      interrupt_(interrupt),
      at_(start == nullptr ? source.text.data() : start),
      end_(source.text.data() + source.text.size()) {}

// Jumps to the end of the text if interrupted.
template <typename Predicate>
[[gnu::always_inline]] inline void RowScanner::SkipWhile(Predicate predicate) {
  const char* at = at_;
  while (true) {
    const char* const stop = at + std::min(end_ - at, kBytesPerPoll);
    while (at != stop && predicate(*at)) ++at;
    if (at != stop || at == end_) break;
    if (interrupt_.After(kBytesPerPoll)) at = end_;
  }
  at_ = at;
}

void RowScanner::SkipLine() {
  SkipWhile([](char c) { return !IsLineEnd(c); });
}

inline void RowScanner::SkipPadding() {
  const char separator = dialect_.delimited ? dialect_.separator : '\n';
  SkipWhile([=](char c) { return IsSpace(c) && !IsLineEnd(c) && c != separator; });
}

void RowScanner::Fail(const char* place, std::string_view cause, absl::StatusCode code) {
  if (status_.ok()) status_ = source_.ErrorAt(place, cause, code);
  at_ = end_;
}

bool RowScanner::Next(Row& row) {
  while (source_.grid == nullptr ? SplitRow(row) : FetchRow(row)) {
    row.width = row.cells.size();
    if (row.width > 0) row.number = ++rows_;
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    if (!row.cells.empty()) return true;
  }
  return false;
}

inline bool RowScanner::SplitRow(Row& row) {
  if (!FindRow()) return false;
  row.place = at_;
  row.cells.clear();
  dialect_.delimited ? SplitDelimited(row) : SplitWords(row);
  return !interrupt_.After(at_ - row.place) && status_.ok();
}

bool RowScanner::FetchRow(Row& row) {
  if (at_ == end_) return false;
  row.place = at_++;
  source_.grid->GetRow(row.place - source_.text.data(), row.cells);
  return !interrupt_.After(1 + row.cells.size());
}

inline bool RowScanner::FindRow() {
  const char separator = dialect_.delimited ? dialect_.separator : '\0';
  while (true) {
    const char* const start = at_;
    SkipWhile([=](char c) { return IsSpace(c) && c != separator; });
    if (at_ == end_) return false;
    if (*at_ == kByteOrderMark[0] && std::string_view(at_, end_).starts_with(kByteOrderMark)) {
      at_ += kByteOrderMark.size();  // Where files were joined.
    } else if ((*at_ != '#' && *at_ != '%') || !SkipComment()) {
      return true;
    }
    if (interrupt_.After(at_ - start)) return false;
  }
}

bool RowScanner::SkipComment() {
  const char* const start = at_;
  if (!dialect_.delimited && !IsSpace(start[1])) tags_.push_back(Words());
  SkipLine();
  if (!dialect_.delimited || start[1] == ' ' || std::find(start, at_, dialect_.separator) == at_) {
    return true;
  }
  at_ = start;
  return false;
}

inline bool RowScanner::Add(Row& row, std::string_view cell) {
  row.cells.push_back(cell);
  if (row.cells.size() % 1024 != 0) return true;
  if (row.cells.size() > kMostCells) {
    Fail(row.place, absl::StrCat("a row has too many columns; the limit is ", kMostCells),
         absl::StatusCode::kResourceExhausted);
  }
  return status_.ok() && !interrupt_.Now();
}

// Moves to the line's next word, if it has one.
inline bool RowScanner::FindWord() {
  SkipPadding();
  return !IsLineEnd(*at_) && !(*at_ == '#' && IsSpace(at_[1]));
}

inline std::string_view RowScanner::Words() {
  const char* const start = at_;
  const char* stop = nullptr;
  do {
    SkipWhile([](char c) { return !IsSpace(c); });
    stop = at_;
  } while (dialect_.separator == '\t' && FindWord() && std::find(stop, at_, '\t') == at_ &&
           !interrupt_.After(1));
  return {start, stop};
}

// NetworkX writes the vertices of a grid as "(0, 1)".
bool RowScanner::Tuple(std::string_view& cell) {
  int depth = 0;
  for (const char* at = at_; at - at_ < kMostTupleBytes && !IsLineEnd(*at); ++at) {
    if (IsSpace(*at) && (*at != ' ' || at[-1] != ',')) return false;
    depth += int{*at == '('} - int{*at == ')'};
    if (depth > 0) continue;
    if (!IsSpace(at[1])) return false;
    cell = {std::exchange(at_, at + 1), at + 1};
    return true;
  }
  return false;
}

inline void RowScanner::SplitWords(Row& row) {
  do {
    std::string_view cell;
    const bool enclosed = (*at_ == '"' && QuotedCell(cell)) ||
                          (*at_ == '(' && dialect_.separator == ' ' && Tuple(cell));
    if (!Add(row, enclosed ? cell : Words())) return;
  } while (FindWord());
  if (!IsLineEnd(*at_)) SkipLine();
}

// Up to a separator or the end of the line. Cells are short, so it looks at a word at once, and
// takes no branch for each byte.
inline void RowScanner::SkipCell() {
  constexpr uint64_t kOnes = UINT64_MAX / 255;
  const char separator = dialect_.separator;
  for (int words = 0; words < 4 && end_ - at_ >= 8; ++words, at_ += 8) {
    uint64_t word = 0;
    std::memcpy(&word, at_, sizeof(word));
    const auto below = [](uint64_t bytes, uint64_t limit) {
      return (bytes - limit * kOnes) & ~bytes;
    };
    const uint64_t stops =
        (below(word ^ static_cast<uint8_t>(separator) * kOnes, 1) | below(word, '\r' + 1)) &
        kOnes << 7;
    if (stops == 0) continue;
    at_ += std::countr_zero(stops) / 8;
    if (*at_ == separator || *at_ == '\n') return;
    break;
  }
  SkipWhile([=](char c) { return c != separator && (!IsSpace(c) || !IsLineEnd(c)); });
}

inline void RowScanner::SplitDelimited(Row& row) {
  const char separator = dialect_.separator;
  while (true) {
    if (IsSpace(*at_)) SkipPadding();
    std::string_view cell;
    if (*at_ != '"' || !QuotedCell(cell)) {
      const char* const start = at_;
      SkipCell();
      const char* stop = at_;
      while (stop != start && IsSpace(stop[-1])) --stop;
      cell = {start, stop};
    }
    if (!Add(row, cell) || *at_ != separator) return;
    ++at_;
  }
}

// Between tabs or spaces, quotes that do not enclose a cell are part of it. Elsewhere they are an
// error.
bool RowScanner::QuotedCell(std::string_view& cell) {
  const char* const open = at_;
  const bool one_line = !dialect_.delimited;
  bool doubled = false;
  while (true) {
    ++at_;
    SkipWhile([=](char c) { return c != '"' && !(one_line && (IsLineEnd(c) || c == '\t')); });
    if (*at_ != '"' || at_[1] != '"' || interrupt_.After(1)) break;
    doubled = true;
    ++at_;
  }
  const bool closed = *at_ == '"';
  ended_in_quotes_ = ended_in_quotes_ || at_ == end_;
  if (closed) {
    cell = {open + 1, at_++};
    const char* const after = at_;
    SkipPadding();
    const bool between = dialect_.delimited ? *at_ == dialect_.separator
                                            : std::find(after, at_, dialect_.separator) != at_ ||
                                                  std::find(after, at_, '\t') != at_;
    if (between || IsLineEnd(*at_)) {
      if (doubled) cell = Keep(absl::StrReplaceAll({cell.data(), cell.size()}, {{"\"\"", "\""}}));
      return true;
    }
  }
  at_ = open;
  if (IsSpace(dialect_.separator)) return false;
  Fail(open,
       closed ? "text follows a closing quote; write a quote inside quotes as \"\""
              : "a quote is never closed",
       absl::StatusCode::kInvalidArgument);
  return false;
}

Sample::Sample(const Source& source, const char* start, Dialect dialect, Interrupt& interrupt)
    : scanner_(source, start, dialect, interrupt) {
  size_t bytes = 0;
  for (Row row; scanner_.Next(row); rows_.push_back(row)) {
    if (rows_.size() == kSampleRows) return;
    if (rows_.size() >= kFewestSampleRows && bytes > kSampleBytes) return;
    bytes += row.width;
    for (const std::string_view cell : row.cells) bytes += cell.size();
  }
  complete_ = true;
}

}  // namespace pathlift::formats
