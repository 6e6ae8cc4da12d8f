#include "server/formats/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/formats/source.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kBytesToJudge = 4096;
constexpr size_t kPieceBytes = 64 << 10;
constexpr const char* kUtf8 = "UTF-8";

// Conversion keeps the mark, as UTF-8's.
std::string MarkedEncoding(std::string_view head) {
  if (head.starts_with(kByteOrderMark)) return kUtf8;
  if (head.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (head.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (head.starts_with("\xFE\xFF")) return "UTF-16BE";
  return "";
}

// In any script, separators and line ends have zeros for their high bytes.
std::string WideEncoding(std::string_view head, size_t size) {
  std::array<size_t, 4> zeros = {};
  for (size_t i = 0; i < head.size(); ++i) zeros[i % 4] += head[i] == '\0' ? 1 : 0;
  const size_t even = zeros[0] + zeros[2];
  const size_t odd = zeros[1] + zeros[3];
  if (size % 4 == 0 && size > 0) {
    const size_t units = head.size() / 4;
    if (zeros[3] == units && zeros[2] > units / 2 && zeros[0] < units / 2) return "UTF-32LE";
    if (zeros[0] == units && zeros[1] > units / 2 && zeros[3] < units / 2) return "UTF-32BE";
  }
  if (std::max(even, odd) < std::max<size_t>(2, head.size() / 32)) return "";
  if (odd > 2 * even) return "UTF-16LE";
  return even > 2 * odd ? "UTF-16BE" : "";
}

// Of <?xml version="1.0" encoding="ISO-8859-1"?>.
std::string DeclaredEncoding(std::string_view head) {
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
                     Interrupt& interrupt) {
  iconv_t converter = iconv_open(kUtf8, encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return Source{name, bytes}.ErrorAt(
        bytes.data(), absl::StrCat("the encoding ", Quoted(encoding), " is unknown"));
  }
  const std::unique_ptr<void, decltype(&iconv_close)> closer(converter, iconv_close);
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 4);
  std::string piece(kPieceBytes, '\0');
  char* in = bytes.data();
  for (size_t left = bytes.size(); left > 0;) {
    if (interrupt.After(kPieceBytes)) return Interrupt::Error();
    char* out = piece.data();
    size_t room = piece.size();
    const bool failed =
        iconv(converter, &in, &left, &out, &room) == static_cast<size_t>(-1) && errno != E2BIG;
    text.append(piece.data(), out);
    if (!failed) continue;
    return Source{name, text}.ErrorAt(
        text.data() + text.size(),
        absl::StrCat("the text is not valid ", encoding, "; save the file as UTF-8"));
  }
  size_t room = piece.size();
  char* out = piece.data();
  iconv(converter, nullptr, nullptr, &out, &room);  // Some encodings hold back a letter.
  bytes = std::move(text.append(piece.data(), out));
  return absl::OkStatus();
}

// Whether text that is not UTF-8 is in a code page, rather than binary or UTF-8 with some damage.
bool IsCodePage(std::string_view text, Interrupt& interrupt) {
  uint64_t valid = 0;
  uint64_t invalid = 0;
  while (!text.empty() && !interrupt.After(1)) {
    const size_t size = CharacterBytes(text);
    if (size == 0 && static_cast<uint8_t>(text[0]) < 0x80) return false;
    valid += size > 1 ? 1 : 0;
    invalid += size == 0 ? 1 : 0;
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  return invalid > 8 * valid;
}

// Takes off byte-order marks, and the Ctrl-Z that ends some DOS files.
std::string_view WithoutMarks(std::string& bytes) {
  if (bytes.ends_with('\x1A')) bytes.pop_back();
  std::string_view text = bytes;
  while (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  return text;
}

}  // namespace

absl::StatusOr<std::string_view> Decode(std::string& bytes, std::string_view name,
                                        ReadReport& report, Interrupt& interrupt) {
  const std::string_view head = std::string_view(bytes).substr(0, kBytesToJudge);
  std::string& encoding = report.encoding = MarkedEncoding(head);
  if (encoding.empty()) encoding = WideEncoding(head, bytes.size());
  if (encoding.empty()) encoding = DeclaredEncoding(head);
  if (encoding.empty()) {
    encoding = kUtf8;
    const Source source = {name, WithoutMarks(bytes)};
    absl::Status status = CheckText(source, interrupt);
    if (status.ok()) return source.text;
    if (!IsCodePage(source.text, interrupt)) {
      return interrupt.stopped() ? Interrupt::Error() : status;
    }
    encoding = "Windows-1252";
    report.notes.emplace_back("read the text as Windows-1252, since it is not UTF-8");
  }
  if (encoding != kUtf8) {
    if (absl::Status status = Convert(bytes, encoding, name, interrupt); !status.ok())
      return status;
  }
  const Source source = {name, WithoutMarks(bytes)};
  if (absl::Status status = CheckText(source, interrupt); !status.ok()) return status;
  return source.text;
}

}  // namespace pathlift::formats
