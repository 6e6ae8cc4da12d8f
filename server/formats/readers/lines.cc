#include "server/formats/readers/lines.h"

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {

bool Lines::Next() {
  line_.remove_prefix(line_.size());
  if (ahead_.empty()) return false;
  const size_t size =
      std::ranges::find_if(ahead_, [](char c) { return c == '\n' || c == '\r'; }) - ahead_.begin();
  if (interrupt_.After(size + 1)) return false;
  line_ = SkipBlanks(ahead_.substr(0, size));
  ahead_.remove_prefix(size);
  ahead_.remove_prefix(ahead_.starts_with("\r\n") ? 2 : std::min<size_t>(ahead_.size(), 1));
  return true;
}

bool Lines::NextFilled(std::string_view comment_marks) {
  while (Next()) {
    if (!line_.empty() && comment_marks.find(line_.front()) == std::string_view::npos) return true;
  }
  return false;
}

std::string_view Lines::Peek() const {
  return {line_.begin(), std::ranges::find_if(line_, [](char c) { return IsBlank(c); })};
}

std::string_view Lines::Word() {
  const std::string_view word = Peek();
  line_ = SkipBlanks(line_.substr(interrupt_.After(1) ? line_.size() : word.size()));
  return word;
}

absl::StatusOr<uint64_t> Lines::Count(std::string_view what) {
  const std::string_view word = Word();
  if (const std::optional<uint64_t> count = ParseCount(word)) return *count;
  return Expected(what, word);
}

absl::StatusOr<double> Lines::Real(std::string_view what) {
  const std::string_view word = Word();
  if (const std::optional<double> value = ParseReal(word)) return *value;
  return Expected(what, word);
}

absl::StatusOr<Vertex> Lines::VertexOf(const NumberedVertices& vertices, const Sink& sink) {
  PATHLIFT_LET(const uint64_t number, Count("a vertex number"));
  return sink.Numbered(vertices, number, place());
}

absl::Status Lines::Error(std::string_view cause) const {
  return interrupt_.stopped() ? Interrupt::Error() : source_.ErrorAt(place(), cause);
}

absl::Status Lines::Expected(std::string_view what, std::string_view found) const {
  return Error(absl::StrCat("expected ", std::string(what), ", but found ",
                            found.empty() ? "nothing" : Quoted(found)));
}

absl::Status Lines::CheckCount(uint64_t declared, uint64_t found, const char* items,
                               Sink& sink) const {
  const std::string counts =
      absl::StrCat("the header declares ", declared, " ", items, ", but there are ", found);
  if (found < declared) return Error(absl::StrCat(counts, "; the file may be cut short"));
  if (found > declared) sink.Note(absl::StrCat("read them all: ", counts));
  return absl::OkStatus();
}

}  // namespace pathlift::formats
