// McKay's graph6, sparse6 and digraph6: a graph on each line, in characters that hold six bits.
// After the mark (none, ':' or '&') come the number of vertices and then
//   graph6:    the upper triangle of the adjacency matrix, by columns;
//   digraph6:  the whole matrix, by rows;
//   sparse6:   pairs of a bit and a vertex, which walk through the edges.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"

namespace pathlift::formats {
namespace {

constexpr char kZero = '?';
constexpr int kGraphsToSniff = 100;
// A first line of this many fitting characters is more likely a broken graph than a lone label.
constexpr size_t kTellingLength = 40;

enum class Variant : uint8_t { kGraph, kSparse, kDigraph, kIncremental };

bool AllSixBits(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= kZero && c <= '~'; });
}

class Bits {
 public:
  explicit Bits(std::string_view text) : text_(text) {}

  uint64_t left() const { return 6 * text_.size() - at_; }

  // Requires count <= left().
  uint64_t Take(int count) {
    uint64_t value = 0;
    for (; count > 0; --count, ++at_)
      value = value << 1 | ((text_[at_ / 6] - kZero) >> (5 - at_ % 6) & 1);
    return value;
  }

 private:
  std::string_view text_;
  uint64_t at_ = 0;
};

struct Line {
  Variant kind = Variant::kGraph;
  bool has_header = false;
  std::string_view code;  // After the header and the mark.
};

Line SplitLine(std::string_view text) {
  Line line;
  for (const auto& [header, kind] :
       {std::pair<std::string_view, Variant>{">>graph6<<", Variant::kGraph},
        {">>sparse6<<", Variant::kSparse},
        {">>digraph6<<", Variant::kDigraph}}) {
    if (!text.starts_with(header)) continue;
    text.remove_prefix(header.size());
    line.has_header = true;
    line.kind = kind;
  }
  while (!text.empty() && IsBlank(text.back())) text.remove_suffix(1);
  const size_t mark = text.empty() ? text.npos : std::string_view(":&;").find(text.front());
  if (mark != text.npos) {
    line.kind = mark == 0   ? Variant::kSparse
                : mark == 1 ? Variant::kDigraph
                            : Variant::kIncremental;
    text.remove_prefix(1);
  }
  line.code = text;
  return line;
}

struct Code {
  uint64_t vertices;
  Bits bits;
};

// Checks all that can be checked without walking the edges.
absl::StatusOr<Code> Decode(const Line& line, const Lines& lines) {
  if (!AllSixBits(line.code)) return lines.Error("a character is not one of '?' to '~'");
  if (line.kind == Variant::kIncremental) return Code{0, Bits("")};
  const size_t marks = line.code.starts_with("~~") ? 2 : line.code.starts_with('~') ? 1 : 0;
  Bits bits(line.code.substr(marks));
  const size_t width = marks == 0 ? 6 : 18 * marks;
  if (bits.left() < width) return lines.Error("the number of vertices is cut short");
  const uint64_t n = bits.Take(static_cast<int>(width));
  if (line.kind == Variant::kSparse) return Code{n, bits};
  const uint64_t m = std::min<uint64_t>(n, kNoVertex);  // Against overflow: no line is that long.
  const uint64_t needed = ((line.kind == Variant::kGraph ? m * (m - 1) / 2 : m * m) + 5) / 6;
  if (needed == bits.left() / 6) return Code{n, bits};
  return lines.Error(absl::StrCat(n, " vertices need ", needed,
                                  " characters of edges, but there are ", bits.left() / 6));
}

absl::Status AddMatrix(Code code, bool arcs, Sink& sink) {
  for (Vertex v = 0; v < code.vertices; ++v) {
    if (sink.interrupt().After(code.vertices)) return Interrupt::Error();
    for (Vertex w = 0; w < (arcs ? code.vertices : v); ++w) {
      if (code.bits.Take(1) == 0) continue;
      sink.SetMirrored(arcs);
      PATHLIFT_TRY(sink.AddEdge(v, w, arcs ? Direction::kArc : Direction::kUndirected));
    }
  }
  return absl::OkStatus();
}

absl::Status AddSparse(Code code, const Lines& lines, Sink& sink) {
  const int width = code.vertices < 2 ? 0 : static_cast<int>(std::bit_width(code.vertices - 1));
  uint64_t v = 0;
  Bits unused = code.bits;
  for (; unused.left() > static_cast<uint64_t>(width); unused = code.bits) {
    if (sink.interrupt().After(width + 1)) return Interrupt::Error();
    v += code.bits.Take(1);
    const uint64_t x = code.bits.Take(width);
    if (std::max(v, x) >= code.vertices) break;
    if (x <= v) {
      PATHLIFT_TRY(
          sink.AddEdge(static_cast<Vertex>(x), static_cast<Vertex>(v), Direction::kUndirected));
    }
    v = std::max(v, x);
  }
  // Padding should not fill a character, but some programs add a whole one, of ones.
  if (unused.left() < 6) return absl::OkStatus();
  if (unused.left() < 12 && unused.Take(static_cast<int>(unused.left())) % 64 == 63) {
    return absl::OkStatus();
  }
  return lines.Error("an edge is cut short, or names a vertex past the last");
}

Match Sniff(std::string_view text, Variant kind, Interrupt& interrupt) {
  Lines lines({.name = "", .text = text}, interrupt);
  if (!lines.NextFilled("")) return Match::kNo;
  const Line first = SplitLine(lines.rest());
  if (first.kind != kind) return Match::kNo;
  if (first.has_header) return Match::kSure;
  if (lines.Peek().size() > first.code.size() + 1 || lines.Peek().size() < first.code.size()) {
    return Match::kNo;
  }
  bool fits = true;
  int count = 0;
  do {
    const Line line = SplitLine(lines.rest());
    if (!AllSixBits(line.code)) return Match::kWeak;
    fits = fits && Decode(line, lines).ok();
  } while (++count < kGraphsToSniff && lines.NextFilled(""));
  if (fits) return Match::kSure;
  return first.code.size() >= kTellingLength ? Match::kAmbiguous : Match::kWeak;
}

}  // namespace

Match SniffGraph6(std::string_view text, Interrupt& interrupt) {
  return Sniff(text, Variant::kGraph, interrupt);
}

Match SniffSparse6(std::string_view text, Interrupt& interrupt) {
  return Sniff(text, Variant::kSparse, interrupt);
}

Match SniffDigraph6(std::string_view text, Interrupt& interrupt) {
  return Sniff(text, Variant::kDigraph, interrupt);
}

absl::Status ReadGraph6(const Source& source, Sink& sink) {
  Lines lines(source, sink.interrupt());
  while (lines.NextFilled("")) {
    const Line line = SplitLine(lines.rest());
    if (line.has_header && line.code.empty()) continue;
    PATHLIFT_LET(const Code code, Decode(line, lines));
    if (!sink.BeginGraph()) continue;
    if (line.kind == Variant::kIncremental) {
      return lines.Error("incremental sparse6 is not read; convert it with nauty's copyg -s");
    }
    sink.DeclareDirection(line.kind == Variant::kDigraph ? Direction::kArc
                                                         : Direction::kUndirected);
    PATHLIFT_TRY(sink.Declare(code.vertices, 0, lines.place()).status());
    PATHLIFT_TRY(line.kind == Variant::kSparse
                     ? AddSparse(code, lines, sink)
                     : AddMatrix(code, line.kind == Variant::kDigraph, sink));
  }
  return absl::OkStatus();
}

}  // namespace pathlift::formats
