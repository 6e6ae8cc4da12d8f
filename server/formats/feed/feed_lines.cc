#include "server/formats/feed/feed_lines.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/formats/encoding.h"

namespace pathlift::formats {
namespace {

constexpr size_t kFeedTextBytes = 64 << 10;
constexpr size_t kLongestMark = 4;

}  // namespace

void FeedLines::Append(std::string_view bytes, bool last) {
  bytes_.erase(0, start_);
  given_ -= start_;
  searched_ -= start_;
  start_ = 0;
  bytes_ += bytes;
  has_ended_ = last;
}

void FeedLines::ChooseEncoding() {
  const std::string marked = place_.offset == 0 ? MarkedEncoding(bytes_) : "";
  if (!marked.empty()) place_.encoding = marked;
  if (place_.encoding.empty()) place_.encoding = "UTF-8";
  std::string name = absl::AsciiStrToUpper(place_.encoding);
  std::erase_if(name, [](char c) { return !absl::ascii_isalnum(c); });
  unit_ = 1;
  if (name.starts_with("UTF16") || name.starts_with("UCS2")) unit_ = 2;
  if (name.starts_with("UTF32") || name.starts_with("UCS4")) unit_ = 4;
  is_big_endian_ = name.ends_with("BE");
}

char FeedLines::AsciiAt(size_t offset) const {
  if (unit_ == 1) return bytes_[offset];
  const std::string_view unit = std::string_view(bytes_).substr(offset, unit_);
  if (std::ranges::count(unit, '\0') + 1 != std::ssize(unit)) return '\0';
  return is_big_endian_ ? unit.back() : unit.front();
}

// A CR ends a line only once it is clear that no LF follows.
bool FeedLines::EndsLine(size_t offset) const {
  const char last = AsciiAt(offset - unit_);
  return last == '\n' ||
         (last == '\r' && offset + unit_ <= bytes_.size() && AsciiAt(offset) != '\n');
}

std::optional<size_t> FeedLines::FindEnd() {
  size_t first = searched_ + unit_;
  while (first <= bytes_.size() && !EndsLine(first)) first += unit_;
  if (first > bytes_.size()) {
    searched_ = std::max(first - unit_, searched_ + unit_) - unit_;
    return has_ended_ || !failure_.ok() ? std::optional(bytes_.size()) : std::nullopt;
  }
  size_t end = first + std::min(kFeedTextBytes, bytes_.size() - first) / unit_ * unit_;
  while (!EndsLine(end)) end -= unit_;
  return end;
}

absl::StatusOr<std::string_view> FeedLines::DecodeLines(size_t start, size_t end,
                                                        uint64_t lines_before) {
  ReadReport report;
  decoded_.assign(bytes_, start, end - start);
  return Decode(decoded_, name_, place_.encoding, report, interrupt_, lines_before);
}

void FeedLines::DropFromBadLine(size_t end) {
  size_t line_start = start_;
  uint64_t lines = place_.lines;
  for (size_t at = start_ + unit_; at < end; at += unit_) {
    if (!EndsLine(at)) continue;
    if (!DecodeLines(line_start, at, lines++).ok()) break;
    line_start = at;
  }
  bytes_.resize(std::max(line_start, given_));
  searched_ = given_;
  has_ended_ = false;
}

absl::StatusOr<std::optional<Source>> FeedLines::Peek() {
  if (unit_ == 0 && bytes_.size() < kLongestMark && !has_ended_) return std::nullopt;
  if (unit_ == 0) ChooseEncoding();
  if (is_whole_) return std::nullopt;
  if (!failure_.ok() && given_ == bytes_.size()) return failure_;
  const std::optional<size_t> end = FindEnd();
  if (end.value_or(bytes_.size()) - start_ > kMostRowBytes + kFeedTextBytes) {
    const Source empty = {.name = name_, .text = "", .lines_before = place_.lines};
    return empty.ErrorAt(empty.text.data(),
                         absl::StrCat("a row of a feed may have ", kMostRowBytes,
                                      " bytes; this one is longer, or a quote is never closed"));
  }
  if (!end) return std::nullopt;
  const absl::StatusOr<std::string_view> text = DecodeLines(start_, *end, place_.lines);
  if (!text.ok()) {
    if (!failure_.ok() || interrupt_.stopped()) return text.status();
    failure_ = text.status();
    DropFromBadLine(*end);
    return Peek();
  }
  given_ = searched_ = *end;
  is_whole_ = has_ended_ && *end == bytes_.size();
  source_ = {.name = name_, .text = *text, .lines_before = place_.lines};
  return source_;
}

void FeedLines::PassUpTo(const char* place) {
  const Source rest = {.name = name_, .text = source_.text.substr(place - source_.text.data())};
  size_t end = given_;
  for (uint64_t line = rest.LineOf(rest.text.data() + rest.text.size()); line > 1; --line) {
    do {
      end -= unit_;
    } while (end > start_ && !EndsLine(end));
  }
  place_.lines = source_.LineOf(place) - 1;
  place_.offset += end - start_;
  start_ = end;
}

}  // namespace pathlift::formats
