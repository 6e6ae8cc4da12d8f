#ifndef PATHLIFT_SERVER_FORMATS_FEED_FEED_LINES_H_
#define PATHLIFT_SERVER_FORMATS_FEED_FEED_LINES_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// Turns the bytes of a feed, cut anywhere, into texts of whole lines.
class FeedLines {
 public:
  static constexpr size_t kMostRowBytes = 256 << 10;

  // The start of a line.
  struct Place {
    uint64_t offset = 0;
    uint64_t lines = 0;         // Before it.
    std::string encoding = {};  // Empty for UTF-8. At the start, a byte-order mark overrules it.
  };

  // `name` must outlive it.
  FeedLines(std::string_view name, Place place, Interrupt& interrupt)
      : name_(name), place_(std::move(place)), interrupt_(interrupt) {}

  void Append(std::string_view bytes, bool last);

  // The text from place() on, with more lines than the last time; nothing if none has come. It
  // lasts until the next call. A line that cannot be decoded is an error once those before it were
  // given.
  absl::StatusOr<std::optional<Source>> Peek();
  // Whether that text is the rest of the feed.
  bool is_whole() const { return is_whole_; }
  // Moves on to the line that has `place`, or to the end of that text.
  void PassUpTo(const char* place);

  const Place& place() const { return place_; }

 private:
  void ChooseEncoding();
  // The character at an offset, if it is in ASCII.
  char AsciiAt(size_t offset) const;
  bool EndsLine(size_t offset) const;
  std::optional<size_t> FindEnd();
  absl::StatusOr<std::string_view> DecodeLines(size_t start, size_t end, uint64_t lines_before);
  void DropFromBadLine(size_t end);

  const std::string_view name_;
  Place place_;
  Interrupt& interrupt_;
  size_t unit_ = 0;  // The bytes in a line feed. 0 until the encoding is known.
  bool is_big_endian_ = false;

  std::string bytes_;
  size_t start_ = 0;     // These three are offsets in `bytes_`: of place(),
  size_t given_ = 0;     // of the end of the last text,
  size_t searched_ = 0;  // and of how far no later line ends.
  bool has_ended_ = false;
  bool is_whole_ = false;
  absl::Status failure_;  // What comes after `bytes_`.
  std::string decoded_;
  Source source_;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_FEED_FEED_LINES_H_
