#include "server/formats/text.h"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/strings/str_cat.h"

namespace pathlift::formats {
namespace {

constexpr size_t kBlockBytes = 256;

bool IsPlain(uint8_t byte) {
  return static_cast<uint8_t>(byte - ' ') <= '~' - ' ' ||
         static_cast<uint8_t>(byte - '\t') <= '\r' - '\t';
}

// Has no early exit, so that it compiles to vector instructions.
bool AllPlain(std::string_view block) {
  uint8_t others = 0;
  for (const char c : block) others |= IsPlain(c) ? 0 : 1;
  return others == 0;
}

std::string Diagnose(uint8_t byte) {
  return absl::StrCat(
      "the byte 0x", absl::Hex(byte, absl::kZeroPad2),
      byte < 0x80
          ? " is not text; the file is binary or damaged, or needs --encoding, such as UTF-16LE"
          : " is not valid UTF-8; name the file's encoding with --encoding, such as windows-1252");
}

}  // namespace

size_t CharacterBytes(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (IsPlain(lead)) return 1;
  const size_t size = std::countl_one(lead);
  if (size < 2 || size > 4 || size > text.size()) return 0;
  uint32_t code = lead & (0x7F >> size);
  for (const char c : text.substr(1, size - 1)) {
    if ((c & 0xC0) != 0x80) return 0;
    code = code << 6 | (c & 0x3F);
  }
  const size_t shortest = 1 + int{code >= 0x80} + int{code >= 0x800} + int{code >= 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return size == shortest && !surrogate && code <= 0x10FFFF ? size : 0;
}

size_t TextPrefix(std::string_view bytes) {
  size_t at = 0;
  while (bytes.size() - at >= kBlockBytes && AllPlain(bytes.substr(at, kBlockBytes)))
    at += kBlockBytes;
  while (at < bytes.size()) {
    const size_t size = CharacterBytes(bytes.substr(at));
    if (size == 0) break;
    at += size;
  }
  return at;
}

std::string Quoted(std::string_view text) {
  constexpr size_t kMostBytes = 60;
  std::string shown(text.substr(0, TextPrefix(text.substr(0, kMostBytes))));
  for (char& c : shown) c = static_cast<uint8_t>(c) < ' ' ? ' ' : c;
  return absl::StrCat("'", shown, shown.size() < text.size() ? "...'" : "'");
}

std::string QuotedList(std::span<const std::string> texts) {
  constexpr size_t kMostTexts = 12;
  std::string list;
  for (size_t i = 0; i < texts.size() && i < kMostTexts; ++i)
    absl::StrAppend(&list, i == 0 ? "" : ", ", Quoted(texts[i]));
  if (texts.size() > kMostTexts)
    absl::StrAppend(&list, " and ", texts.size() - kMostTexts, " more");
  return list;
}

std::string OnOneLine(std::string_view bytes) {
  std::string line;
  while (!bytes.empty()) {
    const size_t size = static_cast<uint8_t>(bytes[0]) < ' ' ? 0 : CharacterBytes(bytes);
    line += size == 0 ? "?" : bytes.substr(0, size);
    bytes.remove_prefix(size == 0 ? 1 : size);
  }
  return line;
}

absl::Status CheckText(const Source& source, Interrupt& interrupt) {
  const std::string_view text = source.text;
  for (size_t at = 0; at < text.size();) {
    if (interrupt.After(kBlockBytes)) return Interrupt::Error();
    const std::string_view block = text.substr(at, kBlockBytes);
    const size_t block_end = at + block.size();
    if (AllPlain(block)) at = block_end;
    while (at < block_end) {
      const size_t size = CharacterBytes(text.substr(at));
      if (size == 0) return source.ErrorAt(&text[at], Diagnose(text[at]));
      at += size;
    }
  }
  return absl::OkStatus();
}

}  // namespace pathlift::formats
