#ifndef PATHLIFT_SERVER_FORMATS_TEXT_H_
#define PATHLIFT_SERVER_FORMATS_TEXT_H_

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/formats/source.h"

namespace pathlift::formats {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

// The length of the character that `text` starts with, or 0 if CheckText would refuse it. Requires
// a byte.
size_t CharacterBytes(std::string_view text);

// Refuses all but UTF-8 whose only ASCII control characters are white space. In text that passes,
// a byte is white space if and only if it is at most ' '.
absl::Status CheckText(const Source& source, Interrupt& interrupt);

// How many of the leading bytes would pass CheckText.
size_t TextPrefix(std::string_view bytes);

// A user's text for a message: in single quotes, on one line, and cut short if it is long.
std::string Quoted(std::string_view text);
// The first few of several, each quoted.
std::string QuotedList(std::span<const std::string> texts);
// Any bytes as one line of UTF-8, with ? for what is no text.
std::string OnOneLine(std::string_view bytes);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TEXT_H_
