#ifndef PATHLIFT_CLIENT_CLI_LINE_LOOPS_H_
#define PATHLIFT_CLIENT_CLI_LINE_LOOPS_H_

// The innermost loops of block_lines.h, which explains glue and halves. They take all by value, as
// any store of a char could change what lies in memory. And they load what the next line needs
// before they write this one, for the reason that fields.h gives.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>
#include <vector>

#include "client/cli/block_lines.h"
#include "client/cli/fields.h"
#include "pathlift/wire/totals.h"

namespace pathlift::cli {

inline constexpr size_t kLane = 16;

// A text of up to kLanes lanes, which stays in registers; or with 0, of any size.
template <size_t kLanes>
class HeldText {
 public:
  HeldText(const char* text, size_t size) : text_(text), size_(size) {
    for (size_t i = 0; i < kLanes; ++i) std::memcpy(&lanes_[i], text + i * kLane, kLane);
  }

  char* Put(char* to) const {
    if (kLanes == 0) return CopyChunks(text_, size_, to);
    for (size_t i = 0; i < kLanes; ++i) std::memcpy(to + i * kLane, &lanes_[i], kLane);
    return to + size_;
  }

 private:
  using Lane = char __attribute__((vector_size(kLane)));

  const char* text_;
  size_t size_;
  std::array<Lane, std::max<size_t>(kLanes, 1)> lanes_;
};

using Total = wire::TotalSpeller::Prepared;

// Writes the start of a line that has a total.
struct TotalWriter {
  // Makes ready the sums of `base` and each of `parts`. One more may be read.
  const Total* Prepare(int64_t base, std::span<const int64_t> parts,
                       std::vector<Total>& totals) const {
    if (totals.size() <= parts.size()) totals.resize(2 * parts.size());
    const wire::TotalSpeller own = speller;
    Total* to = totals.data();
    if (const Total* const table = by_total) {
      for (const int64_t part : parts) *to++ = table[base + part];
    } else {
      for (const int64_t part : parts) *to++ = own.Prepare(wire::AddParts(base, part));
    }
    return totals.data();
  }
  char* Put(Total total, char* to) const { return speller.Put(total, before.Put(to)); }

  Punctuation before;
  wire::TotalSpeller speller;
  const Total* by_total = nullptr;  // If given, it has every total that occurs.
};

// Gets and puts tuples of kWidth slots, as Fields does single ones. With 0, `width` says how many.
template <typename Fields, size_t kWidth>
struct Tuples {
  auto Get(size_t index) const {
    if constexpr (kWidth == 0) {
      return first + index * width;
    } else {
      std::array<typename Fields::Field, kWidth> tuple;
      for (size_t i = 0; i < kWidth; ++i) tuple[i] = fields.Get(first[index * kWidth + i]);
      return tuple;
    }
  }
  char* Put(auto tuple, char* to) const {
    if constexpr (kWidth == 0) {
      return PutAll(fields, tuple, width, to);
    } else {
      for (size_t i = 0; i < kWidth; ++i) to = Fields::Put(tuple[i], to);
      return to;
    }
  }

  Fields fields;
  const wire::Slot* first;
  size_t width;
};

// The rest of a line from the separator after its hole, and the start of the next up to its hole.
struct Glue {
  const char* text;
  size_t size;
  size_t start_size;  // The second part.
};

// Needs room for one line more than it writes, and kSpare.
template <size_t kLanes, typename Tuples>
char* PutLines(Tuples tuples, size_t count, Glue glue, char* out) {
  const HeldText<kLanes> held(glue.text, glue.size);
  auto tuple = tuples.Get(0);
  out = HeldText<kLanes>(glue.text + glue.size - glue.start_size, glue.start_size).Put(out);
  for (size_t i = 1; i < count; ++i) {
    out = held.Put(tuples.Put(std::exchange(tuple, tuples.Get(i)), out) - 1);
  }
  return held.Put(tuples.Put(tuple, out) - 1) - glue.start_size;
}

// Each part of the glue has up to kLanes lanes.
template <size_t kLanes, typename Tuples>
char* PutLinesWithTotals(Tuples tuples, size_t count, Glue glue, TotalWriter writer,
                         const Total* totals, char* out) {
  const size_t rest_size = glue.size - glue.start_size;
  const HeldText<kLanes> rest(glue.text, rest_size);
  const HeldText<kLanes> start(glue.text + rest_size, glue.start_size);
  Total total = totals[0];
  for (size_t i = 0; i < count; ++i) {
    const auto tuple = tuples.Get(i);
    out = writer.Put(std::exchange(total, totals[i + 1]), out);
    out = rest.Put(tuples.Put(tuple, start.Put(out)) - 1);
  }
  return out;
}

// The halves of one list. Each has `stride` bytes of the text.
struct Halves {
  struct Entry {
    wire::Slot vertex;  // The first of its tuple.
    uint32_t size;
  };

  void Reset(size_t new_count, size_t longest) {
    count = new_count;
    stride = longest;
    if (text.size() < count * stride + kSpare) text.resize(2 * count * stride + kSpare);
    if (entries.size() <= count) entries.resize(2 * count);
  }

  size_t count = 0;
  size_t stride = 0;
  std::vector<char> text;
  std::vector<Entry> entries;  // One more may be read.
};

struct BothHalves {
  Halves outer;
  Halves inner;
  TotalWriter writer;
  const int64_t* parts = nullptr;  // Those of the block.
  std::vector<Total> totals = {};
};

// Writes the lines of the outer halves from `row` on, until they pass `limit`. A line whose two
// vertices are equal is written too, and then written over.
template <size_t kOuter, size_t kInner, bool kOuterFirst, bool kTotals>
char* PutRows(BothHalves& halves, size_t& row, char* out, const char* limit) {
  const Halves& outer = halves.outer;
  const Halves::Entry* const entries = halves.inner.entries.data();
  const size_t count = halves.inner.count;
  const char* const texts = halves.inner.text.data();
  const size_t stride = halves.inner.stride;
  const TotalWriter writer = halves.writer;
  do {
    const Halves::Entry own = outer.entries[row];
    const HeldText<kOuter> held(outer.text.data() + row * outer.stride, own.size);
    const Total* totals = nullptr;
    Total total = {};
    if (kTotals) {
      totals = writer.Prepare(wire::AddParts(halves.parts[0], halves.parts[1 + row]),
                              {halves.parts + 1 + outer.count, count}, halves.totals);
      total = totals[0];
    }
    const char* text = texts;
    Halves::Entry next = entries[0];
    for (size_t i = 0; i < count; ++i, text += stride) {
      const Halves::Entry other = std::exchange(next, entries[i + 1]);
      const HeldText<kInner> half(text, other.size);
      char* const start = kTotals ? writer.Put(std::exchange(total, totals[i + 1]), out) : out;
      kOuterFirst ? half.Put(held.Put(start)) : held.Put(half.Put(start));
      out += static_cast<uint32_t>(start - out + own.size + other.size) &
             -static_cast<uint32_t>(own.vertex != other.vertex);
    }
  } while (++row < outer.count && out < limit);
  return out;
}

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_LINE_LOOPS_H_
