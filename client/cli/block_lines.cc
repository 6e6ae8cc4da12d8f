#include "client/cli/block_lines.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string>
#include <utility>

#include "client/cli/line_loops.h"
#include "pathlift/client/totals.h"

namespace pathlift::cli {
namespace {

// Beyond these, the halves of one block would be too large to hold.
constexpr size_t kLongestLineOfHalves = 1024;
constexpr size_t kMostHalves = 1 << 14;
constexpr size_t kMostBytesAhead = 3 << 20;

constexpr size_t kSizes = kSpare / kLane + 1;  // Of HeldText.

template <size_t... kIndex>
constexpr auto TableOfPutRows(std::index_sequence<kIndex...> /*indices*/) {
  return std::array{
      &PutRows<kIndex / 4 / kSizes, kIndex / 4 % kSizes, (kIndex & 2) != 0, (kIndex & 1) != 0>...};
}

size_t LanesFor(size_t bytes) { return bytes <= kSpare ? (bytes + kLane - 1) / kLane : 0; }

// Every total that the blocks can have, if those are few beside the solutions. Else none.
std::vector<Total> TabulateTotals(const wire::Blocks& blocks) {
  constexpr uint64_t kLargestPart = 1 << 13;
  uint64_t bits = 0;  // No part is negative or larger than this, if this is small.
  for (const int64_t part : blocks.parts) bits |= part;
  if (blocks.parts.empty() || bits > std::min(kLargestPart, blocks.solution_count / 32)) return {};
  const wire::TotalSpeller speller(blocks.exponent);
  std::vector<Total> table(3 * bits + 1);
  for (size_t i = 0; i < table.size(); ++i) table[i] = speller.Prepare(static_cast<int64_t>(i));
  return table;
}

// The starts of the lines whose totals are texts, each up to the end of its total.
class LineStarts {
 public:
  LineStarts(std::string_view texts, const LineStyle& style) : style_(style) {
    if (texts.empty()) return;
    texts_.assign(texts).append(kChunk, wire::Blocks::kTextEnd);
    const std::vector<std::string>& before = style.before_numbers;
    verbatim_ = !before.empty() && before.front().empty();
    if (verbatim_) {
      const char separator = style.separator;
      for (char& c : texts_) c = c == ',' ? separator : c;
    }
  }

  // It lasts until the next call, and a chunk may be read beyond its end.
  std::string_view Next() {
    const char* const first = texts_.data() + done_;
    const std::string_view text(first, SizeOfText(first));
    done_ = std::min(done_ + text.size() + 1, texts_.size() - kChunk);
    if (verbatim_) return text;
    start_.clear();
    style_.AppendTotal(text, start_);
    const size_t size = start_.size();
    return {start_.append(kChunk, ' ').data(), size};
  }

 private:
  // Eight bytes at a time, since a call of memchr takes longer than a total is.
  static size_t SizeOfText(const char* text) {
    constexpr uint64_t kOnes = 0x0101'0101'0101'0101;
    for (size_t size = 0;; size += sizeof(uint64_t)) {
      uint64_t bytes = 0;
      std::memcpy(&bytes, text + size, sizeof(bytes));
      bytes ^= kOnes * wire::Blocks::kTextEnd;
      if (const uint64_t zeros = (bytes - kOnes) & ~bytes & kOnes << 7) {
        return size + std::countr_zero(zeros) / 8;
      }
    }
  }

  const LineStyle& style_;
  std::string texts_;
  bool verbatim_ = false;  // Whether each of them is already the start of its line.
  size_t done_ = 0;
  std::string start_;
};

template <typename Fields>
class BlockLines {
 public:
  BlockLines(Fields fields, const wire::Blocks& blocks, const LineStyle& style,
             const FieldTable& table, std::vector<char>& buffer, const TextSink& sink)
      : fields_(fields),
        blocks_(blocks),
        style_(style),
        table_(table),
        buffer_(buffer),
        sink_(sink),
        by_total_(TabulateTotals(blocks)),
        totals_{style.before_total, wire::TotalSpeller(blocks.parts.empty() ? 0 : blocks.exponent),
                by_total_.empty() ? nullptr : by_total_.data()},
        extra_(4 * Punctuation::kLongest + (blocks.parts.empty() ? 0 : totals_.speller.room())),
        slicer_(blocks),
        starts_(blocks.texts, style_),
        halves_{.outer = {}, .inner = {}, .writer = totals_} {}

  void Write() {
    if (style_.sets_edges_apart()) {
      WriteOneByOne();
    } else if (!blocks_.texts.empty()) {
      blocks_.ForEachBlock([&](const wire::Block& block) {
        if (table_.is_large) FetchAhead(block);
        slicer_.ForEachSlice(block, [&](const wire::Block& slice) { AddWithTexts(slice); });
      });
    } else {
      blocks_.ForEachBlock([&](const wire::Block& block) {
        if (table_.is_large) FetchAhead(block);
        Add(block);
      });
    }
    if (used_ != 0) sink_.write({buffer_.data(), used_});
  }

 private:
  // A small block has too few fields for their cache misses to overlap, so this fetches those of
  // the next ones.
  void FetchAhead(const wire::Block& block) {
    constexpr size_t kSlotsAhead = 64;
    const size_t end = block.stem + block.slot_count() - blocks_.slots.data();
    for (fetched_ = std::max(fetched_, end);
         fetched_ < std::min(end + kSlotsAhead, blocks_.slots.size()); ++fetched_)
      __builtin_prefetch(fields_.Address(blocks_.slots[fetched_]));
  }

  void Add(const wire::Block& block) {
    if (block.outer.count == 0) return AddOneList(block);
    const size_t line = block.length * table_.longest + extra_;
    if (line <= kLongestLineOfHalves + extra_ && block.part_count() <= kMostHalves &&
        extra_ <= kLongestLineOfHalves) {
      const uint32_t width = block.outer.width == block.inner.width ? block.inner.width : 0;
      return width == 1   ? AddTwoLists<1>(block, line)
             : width == 2 ? AddTwoLists<2>(block, line)
                          : AddTwoLists<0>(block, line);
    }
    slicer_.ForEachSlice(block, [&](const wire::Block& slice) { AddOneList(slice); });
  }

  // No line with this stem is longer, whatever stands in `open` of its slots.
  size_t LineBound(wire::Slots stem, size_t open) const {
    const size_t rough = stem.size() * table_.longest + extra_;
    if (rough <= kChunkBytes / 16) return rough;
    size_t bound = open * table_.longest + extra_;
    for (const wire::Slot slot : stem) bound += table_.any.Get(slot).size();
    return bound;
  }

  // Where the text ends. There is room up to the end of the chunk, and for `more` bytes.
  char* Room(size_t more) {
    if (buffer_.size() < chunk_end_ + more + kSpare) [[unlikely]] {
      buffer_.resize(chunk_end_ + more + kSpare);
    }
    return buffer_.data() + used_;
  }

  // Notes where the text now ends, and starts another chunk if it nearly fills this one.
  void EndAt(const char* end) {
    used_ = end - buffer_.data();
    if (used_ >= chunk_end_ - kChunkBytes / 8) NextChunk();
  }
  [[gnu::noinline]] void NextChunk() {
    if (used_ >= kMostBytesAhead || !sink_.is_busy())
      sink_.write({buffer_.data(), std::exchange(used_, 0)});
    chunk_end_ = used_ + kChunkBytes;
  }

  char* Around(size_t line) {
    if (around_.size() < line + 2 * kSpare) [[unlikely]] {
      around_.resize(2 * (line + kSpare));
    }
    return around_.data();
  }

  [[gnu::flatten]] void AddOneList(const wire::Block& block) {
    const auto [hole, width, count] = block.inner;
    if (block.parts != nullptr) {
      totals_.Prepare(block.parts[0], {block.inner_parts(), count}, halves_.totals);
    }
    const size_t line = LineBound({block.stem, block.length}, width);
    char* const text = Around(line);
    *text = style_.separator;
    const size_t after = size_t{hole} + width;
    char* const start =
        style_.close.Put(PutAll(fields_, block.stem + after, block.length - after, text + 1) - 1);
    const char* const end = PutAll(fields_, block.stem, hole, style_.open.Put(start));
    const Glue glue = {text, static_cast<size_t>(end - text), static_cast<size_t>(end - start)};
    for (size_t done = 0; done < count;) {
      char* const out = Room(2 * line);
      const size_t room = chunk_end_ - used_;
      const size_t left = count - done;
      const size_t now = left * line <= room ? left : std::min(left, room / line + 1);
      EndAt(width == 1   ? PutSome<1>(block, done, now, glue, out)
            : width == 2 ? PutSome<2>(block, done, now, glue, out)
                         : PutSome<0>(block, done, now, glue, out));
      done += now;
    }
  }

  template <size_t kWidth>
  char* PutSome(const wire::Block& block, size_t first, size_t count, Glue glue, char* out) const {
    const Tuples<Fields, kWidth> tuples = {
        fields_, block.inner_tuples() + first * block.inner.width, block.inner.width};
    if (block.parts != nullptr) {
      const Total* const totals = halves_.totals.data() + first;
      return std::max(glue.start_size, glue.size - glue.start_size) <= 2 * kLane
                 ? PutLinesWithTotals<2>(tuples, count, glue, totals_, totals, out)
                 : PutLinesWithTotals<0>(tuples, count, glue, totals_, totals, out);
    }
    if (glue.size <= 2 * kLane) return PutLines<2>(tuples, count, glue, out);
    if (glue.size <= 4 * kLane) return PutLines<4>(tuples, count, glue, out);
    return PutLines<0>(tuples, count, glue, out);
  }

  // Unless kWidth is 0, it is that of both lists.
  template <size_t kWidth>
  [[gnu::flatten]] void AddTwoLists(const wire::Block& block, size_t line) {
    const Fields fields = fields_;
    const bool outer_first = block.outer.hole < block.inner.hole;
    const auto [first, second] = block.InOrder();
    const wire::Slots stem(block.stem, block.length);
    const Tuples<Fields, kWidth> outer = {fields, block.outer_tuples(), block.outer.width};
    const Tuples<Fields, kWidth> inner = {fields, block.inner_tuples(), block.inner.width};
    char* const shared = shared_.data();
    char* end = style_.open.Put(shared);
    const auto spell = [&](char* start, size_t from, size_t to) {
      end = PutAll(fields, stem.data() + from, to - from, end);
      return std::string_view(start, end);
    };
    const std::string_view before = spell(shared, 0, first.hole);
    const std::string_view between = spell(end, first.end(), second.hole);
    const std::string_view after = spell(end, second.end(), stem.size());
    if (outer_first) {
      Fill<false>(halves_.outer, block.outer, outer, before, between);
      Fill<true>(halves_.inner, block.inner, inner, "", after);
    } else {
      Fill<true>(halves_.outer, block.outer, outer, between, after);
      Fill<false>(halves_.inner, block.inner, inner, before, "");
    }
    halves_.parts = block.parts;

    static constexpr auto kPutRows =
        TableOfPutRows(std::make_index_sequence<4 * kSizes * kSizes>());
    const size_t sizes = LanesFor(halves_.outer.stride) * kSizes + LanesFor(halves_.inner.stride);
    const auto put_rows =
        kPutRows[4 * sizes + (outer_first ? 2 : 0) + (block.parts != nullptr ? 1 : 0)];
    for (size_t row = 0; row < block.outer.count;) {
      char* const out = Room(block.inner.count * line);
      EndAt(put_rows(halves_, row, out, buffer_.data() + chunk_end_));
    }
  }

  template <bool kEndsLine, size_t kWidth>
  void Fill(Halves& halves, wire::List list, Tuples<Fields, kWidth> tuples, std::string_view left,
            std::string_view right) const {
    const Punctuation close = style_.close;
    const size_t width = kWidth != 0 ? kWidth : list.width;
    const size_t stride = left.size() + width * table_.longest + right.size() +
                          (kEndsLine ? close.text().size() - 1 : 0);
    const wire::Slot* const vertices =
        tuples.first + (kWidth == 1 ? 0 : blocks_.FirstVertexOf(list));
    halves.Reset(list.count, stride);
    Halves::Entry* const entries = halves.entries.data();
    char* half = halves.text.data();
    for (size_t i = 0; i < list.count; ++i, half += stride) {
      const wire::Slot vertex = vertices[i * width];
      const auto tuple = tuples.Get(i);
      char* end =
          tuples.Put(tuple, left.empty() ? half : CopyChunks(left.data(), left.size(), half));
      if (!right.empty()) end = CopyChunks(right.data(), right.size(), end);
      if (kEndsLine) end = close.Put(end - 1);
      entries[i] = {vertex, static_cast<uint32_t>(end - half)};
    }
  }

  // For a block with one list, whose totals are texts.
  void AddWithTexts(const wire::Block& block) {
    const Fields fields = fields_;
    const wire::Slots stem(block.stem, block.length);
    const auto [hole, width, count] = block.inner;
    const size_t line = LineBound(stem, width);
    char* const before = Around(line);
    char* const after = PutAll(fields, stem.data(), hole, style_.open.Put(before));
    const char* const end =
        PutAll(fields, stem.data() + hole + width, stem.size() - hole - width, after);
    const Punctuation close = style_.close;
    const wire::Slot* tuple = block.inner_tuples();
    for (size_t i = 0; i < count; ++i, tuple += width) {
      const std::string_view start = starts_.Next();
      char* out = CopyChunks(start.data(), start.size(), Room(line + start.size()));
      out = PutAll(fields, tuple, width, CopyChunks(before, after - before, out));
      EndAt(close.Put(CopyChunks(after, end - after, out) - 1));
    }
  }

  // For lines that are not their slots in order.
  void WriteOneByOne() {
    blocks_.ForEach([&](wire::Slots slots, int64_t sum) {
      const std::string_view start = blocks_.texts.empty() ? "" : starts_.Next();
      char* out = Room(LineBound(slots, 0) + start.size());
      if (!start.empty()) {
        out = std::ranges::copy(start, out).out;
      } else if (!blocks_.parts.empty()) {
        out = totals_.Put(totals_.speller.Prepare(sum), out);
      }
      out = style_.open.Put(out);
      out = style_.before_edges.Put(PutEveryOther(slots, 0, out) - 1);
      out = slots.size() > 1 ? PutEveryOther(slots, 1, out) : out + 1;
      EndAt(style_.close.Put(out - 1));
    });
  }

  char* PutEveryOther(wire::Slots slots, size_t first, char* out) const {
    const Fields fields = fields_;
    for (size_t i = first; i < slots.size(); i += 2) out = Fields::Put(fields.Get(slots[i]), out);
    return out;
  }

  const Fields fields_;
  const wire::Blocks& blocks_;
  const LineStyle style_;
  const FieldTable table_;
  std::vector<char>& buffer_;
  const TextSink& sink_;
  const std::vector<Total> by_total_;
  const TotalWriter totals_;
  const size_t extra_;  // A bound on the bytes of a line besides its fields.
  size_t used_ = 0;     // Of the buffer.
  size_t fetched_ = 0;  // Of the slots.
  size_t chunk_end_ = kChunkBytes;
  wire::Slicer slicer_;
  LineStarts starts_;
  std::vector<char> around_;  // The parts of a line before and after its hole.
  BothHalves halves_;
  std::array<char, kLongestLineOfHalves + 2 * kSpare> shared_;  // By the lines of two lists.
};

}  // namespace

LineStyle::LineStyle(OutputFormat format, const client::Rules& rules, bool with_edges)
    : separator(Separator(format)) {
  const client::TotalReader totals(rules);
  if (format != OutputFormat::kJsonl) {
    before_numbers.assign((totals.has_weight() ? 1 : 0) + totals.columns().size(), {separator});
    if (rules.gives_total()) before_numbers.front().clear();
    open = Punctuation(std::string(rules.gives_total() ? 1 : 0, separator));
    close = Punctuation("\n");
    return;
  }
  if (!rules.gives_total() && !with_edges) {
    open = Punctuation("[");
    close = Punctuation("]\n");
    return;
  }
  std::string joint = "{";  // What comes before the next key of the line's object.
  if (totals.has_weight()) {
    before_total = Punctuation(before_numbers.emplace_back(R"({"weight":)"));
    joint = ",";
  }
  std::string inner_joint = joint + R"("totals":{)";
  for (const std::string& column : totals.columns()) {
    std::string& before = before_numbers.emplace_back(std::exchange(inner_joint, ","));
    AppendField(format, column, before);
    before += ':';
    joint = "},";
  }
  open = Punctuation(joint + R"("vertices":[)");
  before_edges = Punctuation(with_edges ? R"(],"edges":[)" : "");
  close = Punctuation("]}\n");
}

void LineStyle::AppendTotal(std::string_view total, std::string& text) const {
  for (const std::string& before : before_numbers) {
    text.append(before).append(client::TotalReader::TakeNumber(total));
  }
}

void WriteBlocks(const wire::Blocks& blocks, const LineStyle& style, const FieldTable& table,
                 std::vector<char>& buffer, const TextSink& sink) {
  const auto write = [&](auto fields) {
    BlockLines(fields, blocks, style, table, buffer, sink).Write();
  };
  if (table.short_size == 8) return write(ShortFields<8>{table.short_fields});
  if (table.short_size == 16) return write(ShortFields<16>{table.short_fields});
  write(table.any);
}

}  // namespace pathlift::cli
