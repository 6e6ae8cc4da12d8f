// Pajek networks, and projects, which hold several networks and other objects.
//
//   *Vertices 3     A second number makes it two-mode: so many vertices are on the first side.
//   1 "Ann Lee"     These lines may be left out.
//   *Edges          Or *Arcs: two ends on a line.
//   1 2 0.5
//   *Arcslist       Or *Edgeslist: a vertex and its neighbours.
//   3 1 2
//   *Matrix         Every value, by rows.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

bool IsOtherObject(std::string_view heading) {
  return IsKeyword(heading, {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"});
}

// The label that `line` starts with, if its quote is closed. NetworkX does not escape quotes, so
// a label ends at the first quote that ends a word and leaves the rest of the line in pairs.
std::optional<std::string_view> QuotedLabel(std::string_view line) {
  size_t left = std::ranges::count(line, '"') - 1;
  std::optional<std::string_view> first;
  for (size_t at = line.find('"', 1); at != line.npos; at = line.find('"', at + 1)) {
    const bool ends_word = at + 1 == line.size() || IsBlank(line[at + 1]);
    if (--left % 2 == 0 && ends_word) return line.substr(1, at - 1);
    if (!first || ends_word) first = line.substr(1, at - 1);
  }
  return first;
}

// Whether a word after an edge's ends begins its drawing parameters or its times, so that the
// weight is left out.
bool IsPajekParameter(std::string_view word) {
  return word.starts_with('[') ||
         IsKeyword(word, {"w",  "c",  "p",   "s",    "a",  "ap", "l",  "lp", "lr", "lphi",
                          "lc", "la", "fos", "font", "h1", "h2", "a1", "a2", "k1", "k2"});
}

// How many lines stand above "*Vertices 3" or "*Network", from the current one on. 0 if neither is
// near.
size_t CountPajekTitles(Lines lines) {
  constexpr size_t kMostTitles = 30;
  size_t titles = 0;
  for (; !lines.rest().starts_with('*'); ++titles) {
    if (titles == kMostTitles || !lines.NextFilled("%")) return 0;
  }
  const std::string_view heading = lines.Word();
  const bool counted = IsKeyword(heading, {"*vertices"}) && ParseCount(lines.Word());
  return counted || IsKeyword(heading, {"*network"}) ? titles : 0;
}

class PajekReader {
 public:
  PajekReader(const Source& source, Sink& sink) : lines_(source, sink.interrupt()), sink_(sink) {}

  absl::Status Read() {
    Advance();
    if (const size_t titles = CountPajekTitles(lines_); titles > 0) {
      sink_.Note(absl::StrCat("skipped the lines above the network, from ", Quoted(lines_.rest())));
      for (size_t i = 0; i < titles; ++i) Advance();
    }
    while (more_) PATHLIFT_TRY(ReadSection());
    return has_network_ ? absl::OkStatus() : lines_.Error("there is no network with *Vertices");
  }

 private:
  void Advance() { more_ = lines_.NextFilled("%"); }

  // Moves to the section's next line. False at the next heading, or at the end.
  bool NextInSection() {
    Advance();
    return more_ && !lines_.rest().starts_with('*');
  }

  absl::Status SkipSection() {
    while (NextInSection()) {
    }
    return absl::OkStatus();
  }

  absl::Status ReadSection() {
    const std::string_view heading = lines_.Word();
    if (IsKeyword(heading, {"*network"})) {
      in_other_object_ = false;
      Advance();
      if (!IsKeyword(lines_.Peek(), {"*vertices"}))
        return lines_.Expected("*Vertices", lines_.Peek());
      return absl::OkStatus();
    }
    in_other_object_ = in_other_object_ || IsOtherObject(heading);
    if (in_other_object_ && !IsLinks(heading)) return SkipSection();
    if (IsKeyword(heading, {"*vertices"})) {
      has_network_ = true;
      chosen_ = sink_.BeginGraph();
      return chosen_ ? ReadVertices() : SkipSection();
    }
    if (!has_network_) return lines_.Expected("*Vertices", heading);
    if (!IsLinks(heading)) return lines_.Expected("a section such as *Edges", heading);
    if (!chosen_) return SkipSection();
    section_relation_ = {};
    if (lines_.rest().starts_with(':')) {
      const std::string_view number = lines_.Word().substr(1);
      section_relation_ = number.empty() ? lines_.Word() : number;
    }
    relation_ = section_relation_;
    sink_.SetMirrored(!IsKeyword(heading, {"*arcs", "*edges"}));
    if (IsKeyword(heading, {"*matrix"})) return ReadMatrix();
    const Direction direction =
        IsKeyword(heading, {"*arcs", "*arcslist"}) ? Direction::kArc : Direction::kUndirected;
    return IsKeyword(heading, {"*arcs", "*edges"}) ? ReadPairs(direction) : ReadLists(direction);
  }

  static bool IsLinks(std::string_view heading) {
    return IsKeyword(heading, {"*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"});
  }

  absl::Status AddLink(Vertex from, Vertex to, Direction direction, std::string_view weight) {
    PATHLIFT_TRY(sink_.AddEdge(from, to, direction, lines_.place(), weight));
    if (relation_.empty()) return absl::OkStatus();
    if (!std::exchange(has_relations_, true)) {
      sink_.Note("read all relations as one graph (--where relation=N picks one)");
      sink_.ImplyColumn("relation", "");
    }
    sink_.cells().SetOfEdge("relation", relation_);
    return absl::OkStatus();
  }

  absl::Status ReadVertices() {
    const char* const place = lines_.place();
    PATHLIFT_LET(const uint64_t count, lines_.Count("the number of vertices"));
    first_side_ = ParseCount(lines_.Word()).value_or(0);
    if (first_side_ > count)
      return lines_.Error("the first side has more vertices than the network");
    sink_.SetFirstSide(static_cast<Vertex>(first_side_));
    bool in_section = NextInSection();
    const uint64_t first_number = in_section && lines_.Peek() == "0" ? 0 : 1;
    PATHLIFT_LET(vertices_, sink_.Declare(count, first_number, place));
    uint64_t listed = 0;
    for (; in_section; in_section = NextInSection(), ++listed) PATHLIFT_TRY(ReadVertex());
    if (listed > count) {
      return lines_.Error(absl::StrCat("there are ", listed, " lines for ", count,
                                       " vertices; a heading such as *Edges may be missing"));
    }
    if (more_) return absl::OkStatus();
    sink_.Note("the file ends before any section of edges");
    return listed == 0 ? absl::OkStatus() : lines_.CheckCount(count, listed, "vertices", sink_);
  }

  absl::Status ReadVertex() {
    PATHLIFT_LET(const Vertex vertex, lines_.VertexOf(vertices_, sink_));
    const std::optional<std::string_view> label =
        lines_.rest().starts_with('"') ? QuotedLabel(lines_.rest()) : lines_.Peek();
    if (!label) return lines_.Error("the label's quote is not closed");
    const std::string name = absl::StrReplaceAll(std::string(*label), {{"\\n", "\n"}});
    return sink_.SetName(vertex, DecodeEntities(name), lines_.place());
  }

  absl::Status ReadPairs(Direction direction) {
    const std::optional<uint64_t> declared = ParseCount(lines_.Word());  // Some programs add it.
    uint64_t found = 0;
    for (; NextInSection(); ++found) {
      relation_ = section_relation_;
      if (const std::string_view mark = lines_.Peek(); mark.ends_with(':')) {
        relation_ = lines_.Word().substr(0, mark.size() - 1);
      }
      PATHLIFT_LET(const Vertex from, lines_.VertexOf(vertices_, sink_));
      PATHLIFT_LET(const Vertex to, lines_.VertexOf(vertices_, sink_));
      const std::string_view word = lines_.Peek();
      const std::string_view weight = word.empty() || IsPajekParameter(word) ? "1" : word;
      if (ParseReal(weight) != 1) sink_.Ignore("weight", weight);
      PATHLIFT_TRY(AddLink(from, to, direction, weight));
    }
    return lines_.CheckCount(declared.value_or(found), found, "edges", sink_);
  }

  absl::Status ReadLists(Direction direction) {
    while (NextInSection()) {
      PATHLIFT_LET(const Vertex from, lines_.VertexOf(vertices_, sink_));
      while (!lines_.rest().empty()) {
        const std::string_view word = lines_.Word();
        // A minus sign asks for a dotted line.
        const std::optional<uint64_t> number =
            ParseCount(word.substr(word.starts_with('-') ? 1 : 0));
        if (!number) return lines_.Expected("a vertex number", word);
        PATHLIFT_LET(const Vertex to, sink_.Numbered(vertices_, *number, lines_.place()));
        PATHLIFT_TRY(AddLink(from, to, direction, "1"));
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadMatrix() {
    const bool two_mode = first_side_ != 0;
    const uint64_t columns = vertices_.count - first_side_;
    const uint64_t size = (two_mode ? first_side_ : columns) * columns;
    uint64_t found = 0;
    while (NextInSection()) {
      for (; !lines_.rest().empty(); ++found) {
        if (found == size) return lines_.Error("there are more values than the matrix holds");
        const std::string_view word = lines_.Peek();
        PATHLIFT_LET(const double value, lines_.Real("a number"));
        if (value == 0) continue;
        if (value != 1) sink_.Ignore("weight", word);
        PATHLIFT_TRY(AddLink(static_cast<Vertex>(found / columns),
                             static_cast<Vertex>(first_side_ + found % columns),
                             two_mode ? Direction::kUndirected : Direction::kArc, word));
      }
    }
    return lines_.CheckCount(size, found, "values", sink_);
  }

  Lines lines_;
  Sink& sink_;
  bool more_ = true;  // Whether `lines_` is at a line.
  bool has_network_ = false;
  bool chosen_ = false;
  bool has_relations_ = false;
  // A network may number its kinds of links: a section's as in "*Arcs :2", or a line's as in "2: 1
  // 3".
  std::string_view section_relation_;
  std::string_view relation_;
  bool in_other_object_ = false;
  NumberedVertices vertices_;
  uint64_t first_side_ = 0;
};

}  // namespace

Match SniffPajek(std::string_view text, Interrupt& interrupt) {
  Lines lines({.name = "", .text = text}, interrupt);
  lines.NextFilled("%");
  if (CountPajekTitles(lines) > 0) return Match::kSure;
  const std::string_view heading = lines.Word();
  if (IsKeyword(heading, {"*vertices", "*network", "*edges", "*arcs"}) || IsOtherObject(heading)) {
    return Match::kSure;
  }
  return ShowsEarly(text, "*") ? Match::kWeak : Match::kNo;
}

absl::Status ReadPajek(const Source& source, Sink& sink) {
  return PajekReader(source, sink).Read();
}

}  // namespace pathlift::formats
