#include "server/engine/columns/scanner.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/graph/columns.h"
#include "server/graph/decimal.h"
#include "server/graph/nearest.h"

namespace pathlift {

bool Scanner::AtEnd() {
  while (next_ < text_.size() && absl::ascii_isspace(text_[next_])) ++next_;
  return next_ == text_.size();
}

bool Scanner::Take(std::string_view signs) {
  if (AtEnd() || !text_.substr(next_).starts_with(signs)) return false;
  next_ += signs.size();
  return true;
}

absl::StatusOr<std::string> Scanner::Word(std::string_view stops) {
  if (!At('"')) {
    const std::string_view word = text_.substr(next_, text_.find_first_of(stops, next_) - next_);
    next_ += word.size();
    return std::string(TrimCell(word));
  }
  std::string word;
  for (size_t at = next_ + 1; at < text_.size(); word += text_[at++]) {
    if (text_[at] != '"' || (++at < text_.size() && text_[at] == '"')) continue;
    next_ = at;
    return word;
  }
  return Mistake("this quote is never closed");
}

absl::Status Scanner::Mistake(std::string_view what) const {
  const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
  const size_t position = 1 + std::ranges::count_if(text_.substr(0, next_), starts_character);
  return absl::InvalidArgumentError(absl::StrCat(std::string(option_), " ", QuotedCell(text_),
                                                 ", at position ", position, ": ",
                                                 std::string(what)));
}

void Scanner::NoteIfMissing(const Column& column, std::string_view value,
                            std::vector<std::string>& notes, Interrupt& interrupt) const {
  constexpr size_t kMostNotes = 5;
  if (notes.size() >= kMostNotes || column.CodeOf(value)) return;
  notes.push_back(absl::StrCat(std::string(option_), ": no ",
                               column.head.of_vertices ? "vertex" : "edge", " has the ",
                               column.head.Title(), " ", QuotedCell(value)));
  const std::string_view nearest = NearestLabel(value, column.texts, interrupt);
  if (!nearest.empty()) absl::StrAppend(&notes.back(), "; the nearest is ", QuotedCell(nearest));
}

}  // namespace pathlift
