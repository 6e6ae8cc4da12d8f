#include "server/engine/columns/scanner.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/graph/columns.h"
#include "server/graph/decimal.h"

namespace pathlift {

bool Scanner::AtEnd() {
  while (next_ < text_.size() && absl::ascii_isspace(text_[next_])) ++next_;
  return next_ == text_.size();
}

Scanner Scanner::Here() {
  AtEnd();
  return *this;
}

bool Scanner::Take(std::string_view signs) {
  if (AtEnd() || !text_.substr(next_).starts_with(signs)) return false;
  next_ += signs.size();
  return true;
}

absl::StatusOr<std::string> Scanner::Word(std::string_view stops) {
  if (!AtQuote()) {
    const std::string_view word = text_.substr(next_, text_.find_first_of(stops, next_) - next_);
    next_ += word.size();
    return std::string(TrimCell(word));
  }
  const char quote = text_[next_];
  std::string word;
  for (size_t at = next_ + 1; at < text_.size(); word += text_[at++]) {
    if (text_[at] != quote || (++at < text_.size() && text_[at] == quote)) continue;
    next_ = at;
    return word;
  }
  return Mistake("this quote is never closed");
}

std::optional<uint32_t> Scanner::Count() {
  constexpr uint32_t kMost = 1'000'000;
  if (!AtOneOf("0123456789")) return std::nullopt;
  uint32_t count = 0;
  while (next_ < text_.size() && absl::ascii_isdigit(text_[next_])) {
    count = std::min(10 * count + (text_[next_++] - '0'), kMost);
  }
  return count;
}

absl::Status Scanner::Mistake(std::string_view what) const {
  const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
  const size_t position = 1 + std::ranges::count_if(text_.substr(0, next_), starts_character);
  return absl::InvalidArgumentError(absl::StrCat(std::string(option_), " ", QuotedCell(text_),
                                                 ", at position ", position, ": ",
                                                 std::string(what)));
}

}  // namespace pathlift
