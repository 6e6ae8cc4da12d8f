#include "server/formats/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/source.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kDeclarationBytes = 4096;
constexpr size_t kChunkBytes = 64 << 10;
constexpr const char* kUtf8 = "UTF-8";

// Of <?xml version="1.0" encoding="ISO-8859-1"?>.
std::string DeclaredEncoding(std::string_view head) {
  if (head.starts_with("<\0?\0x\0m\0l\0"sv)) return "UTF-16LE";
  if (head.starts_with("\0<\0?\0x\0m\0l"sv)) return "UTF-16BE";
  head.remove_prefix(std::min(head.size(), head.find_first_not_of(" \t\r\n")));
  if (!head.starts_with("<?xml")) return "";
  head = head.substr(0, head.find("?>"));
  const size_t quote = head.find_first_of("\"'", head.find("encoding"));
  if (quote == std::string_view::npos) return "";
  std::string name;
  for (const char c : head.substr(quote + 1)) {
    if (!absl::ascii_isalnum(c) && c != '-' && c != '_' && c != '.') break;
    name += absl::ascii_toupper(c);
  }
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
  return name.starts_with("UTF") ? kUtf8 : name;
}

absl::Status Convert(std::string& bytes, const std::string& encoding, std::string_view name,
                     uint64_t lines_before, Interrupt& interrupt) {
  iconv_t converter = iconv_open(kUtf8, encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return Source{name, bytes}.ErrorAt(
        bytes.data(), absl::StrCat("the encoding ", Quoted(encoding),
                                   " is unknown; give --encoding a name from iconv -l"));
  }
  const std::unique_ptr<void, decltype(&iconv_close)> closer(converter, iconv_close);
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 4);
  std::string chunk(kChunkBytes, '\0');
  char* in = bytes.data();
  for (size_t left = bytes.size(); left > 0;) {
    if (interrupt.After(kChunkBytes)) return Interrupt::Error();
    char* out = chunk.data();
    size_t room = chunk.size();
    const bool failed =
        iconv(converter, &in, &left, &out, &room) == static_cast<size_t>(-1) && errno != E2BIG;
    text.append(chunk.data(), out);
    if (!failed) continue;
    return Source{name, text, nullptr, lines_before}.ErrorAt(
        text.data() + text.size(),
        absl::StrCat("the text is not valid ", encoding, "; name its encoding with --encoding"));
  }
  size_t room = chunk.size();
  char* out = chunk.data();
  iconv(converter, nullptr, nullptr, &out, &room);  // Some encodings hold back a letter.
  bytes = std::move(text.append(chunk.data(), out));
  return absl::OkStatus();
}

// Takes off byte-order marks, and the Ctrl-Z that ends some DOS files.
std::string_view WithoutMarks(std::string& bytes) {
  if (bytes.ends_with('\x1A')) bytes.pop_back();
  std::string_view text = bytes;
  while (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  return text;
}

}  // namespace

// Conversion keeps the mark, as UTF-8's.
std::string MarkedEncoding(std::string_view head) {
  if (head.starts_with(kByteOrderMark)) return kUtf8;
  if (head.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (head.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (head.starts_with("\xFE\xFF")) return "UTF-16BE";
  return "";
}

absl::StatusOr<std::string_view> Decode(std::string& bytes, std::string_view name,
                                        const std::string& encoding, ReadReport& report,
                                        Interrupt& interrupt, uint64_t lines_before) {
  const std::string_view head = std::string_view(bytes).substr(0, kDeclarationBytes);
  report.encoding = MarkedEncoding(head);
  if (report.encoding.empty()) report.encoding = OnOneLine(encoding);
  if (report.encoding.empty()) report.encoding = DeclaredEncoding(head);
  if (report.encoding.empty()) report.encoding = kUtf8;
  if (report.encoding != kUtf8)
    PATHLIFT_TRY(Convert(bytes, report.encoding, name, lines_before, interrupt));
  const Source source = {name, WithoutMarks(bytes), nullptr, lines_before};
  PATHLIFT_TRY(CheckText(source, interrupt));
  return source.text;
}

}  // namespace pathlift::formats
