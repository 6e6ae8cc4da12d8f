#include "client/cli/cross_lines.h"

#include <array>
#include <cstring>
#include <utility>

namespace pathlift::cli {
namespace {

constexpr size_t kLane = 16;
using Lane = char __attribute__((vector_size(kLane)));

// A half of up to kLanes lanes, which stays in registers; or with 0, of any size.
template <size_t kLanes>
class Half {
 public:
  Half(const char* text, size_t size) : text_(text), size_(size) {
    for (size_t i = 0; i < kLanes; ++i) std::memcpy(&lanes_[i], text + i * kLane, kLane);
  }

  char* Put(char* to) const {
    if (kLanes == 0) return CopyBlocks(text_, size_, to);
    for (size_t i = 0; i < kLanes; ++i) std::memcpy(to + i * kLane, &lanes_[i], kLane);
    return to + size_;
  }

 private:
  const char* text_;
  size_t size_;
  std::array<Lane, std::max<size_t>(kLanes, 1)> lanes_;
};

// Writes the lines of the outer values from `row` on, until they pass `limit`. A line whose two
// values are equal is written too, and then written over.
template <size_t kOuter, size_t kInner, bool kOuterFirst>
char* PutRows(const CrossLines::Halves& outer, const CrossLines::Halves& inner, size_t& row,
              char* out, const char* limit) {
  const CrossLines::Entry* const first = inner.entries.data();
  const CrossLines::Entry* const last = first + inner.count;
  const char* const texts = inner.text.data();
  const size_t stride = inner.stride;
  do {
    const CrossLines::Entry own = outer.entries[row];
    const Half<kOuter> held(outer.text.data() + row * outer.stride, own.size);
    const char* text = texts;
    for (const CrossLines::Entry* entry = first; entry != last; ++entry, text += stride) {
      const CrossLines::Entry other = *entry;
      const Half<kInner> half(text, other.size);
      kOuterFirst ? half.Put(held.Put(out)) : held.Put(half.Put(out));
      out += (own.size + other.size) & -static_cast<uint32_t>(own.value != other.value);
    }
  } while (++row < outer.count && out < limit);
  return out;
}

constexpr size_t kMostLanes = kSpare / kLane;
constexpr size_t kSizes = kMostLanes + 1;

template <size_t... kIndex>
constexpr auto TableOfPutRows(std::index_sequence<kIndex...> /*indices*/) {
  return std::array{&PutRows<kIndex / 2 / kSizes, kIndex / 2 % kSizes, kIndex % 2 == 1>...};
}

size_t LanesFor(size_t bytes) { return bytes <= kSpare ? (bytes + kLane - 1) / kLane : 0; }

}  // namespace

CrossLines::CrossLines(bool bracketed, size_t longest_field, size_t longest_line,
                       std::vector<char>& buffer, const Sink& sink)
    : bracketed_(bracketed),
      longest_field_(longest_field),
      buffer_(buffer),
      sink_(sink),
      constant_(longest_line + kSpare) {}

void CrossLines::Multiply(bool outer_first) {
  static constexpr auto kPutRows = TableOfPutRows(std::make_index_sequence<2 * kSizes * kSizes>());
  const auto put_rows = kPutRows[(LanesFor(outer_.stride) * kSizes + LanesFor(inner_.stride)) * 2 +
                                 (outer_first ? 1 : 0)];
  const size_t needed = kPieceBytes + inner_.count * (outer_.stride + inner_.stride) + kSpare;
  if (buffer_.size() < needed) buffer_.resize(needed);
  char* const piece = buffer_.data();
  for (size_t row = 0; row < outer_.count;) {
    used_ = put_rows(outer_, inner_, row, piece + used_, piece + kPieceBytes) - piece;
    if (used_ >= kPieceBytes) Flush();
  }
}

void CrossLines::Flush() {
  if (used_ != 0) sink_({buffer_.data(), std::exchange(used_, 0)});
}

}  // namespace pathlift::cli
