#ifndef PATHLIFT_SERVER_FORMATS_READERS_DOT_TOKENS_H_
#define PATHLIFT_SERVER_FORMATS_READERS_DOT_TOKENS_H_

#include <cstdint>
#include <string>
#include <string_view>

namespace pathlift::formats {

struct DotToken {
  enum class Kind : uint8_t {
    kEnd,
    kId,      // `text` has no quotes, and its chunks are joined.
    kHtml,    // An id in angle brackets.
    kSyntax,  // A keyword in lower case, "--", "->", or one of {}[]=:;,
    kError,   // `text` is the cause.
  };

  Kind kind = Kind::kEnd;
  std::string text;
  const char* place = nullptr;

  bool Is(std::string_view syntax) const { return kind == Kind::kSyntax && text == syntax; }
  bool IsId() const { return kind == Kind::kId || kind == Kind::kHtml; }
};

// Takes the next token of the DOT language off `text`, with the comments before it.
DotToken TakeDotToken(std::string_view& text);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_DOT_TOKENS_H_
