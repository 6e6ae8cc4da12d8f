// DIMACS, and PACE, which differs in having no letter before an edge.
//
//   c A comment.
//   p edge 3 2      The problem, the number of vertices, and the number of edges.
//   e 1 2           An edge. Vertices count from 1.
//   a 2 3 7         An arc and its length.

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr std::string_view kCommentMarks = "cC%#";
// A sniffer gives up after this many lines, comments apart.
constexpr int kLinesToSniff = 1000;

bool IsPaceProblem(std::string_view problem) {
  return IsKeyword(problem, {"tw", "td", "tdp", "tww", "cep", "ds", "vc", "ocr", "hs"});
}

bool IsDimacsProblem(std::string_view problem) {
  return IsKeyword(problem, {"edge", "edges", "col", "clq", "sp", "max", "min", "asn", "cnf"});
}

// Skips comments, but stops at a word such as "cat": a sniffer must not walk through an edge list.
bool NextToSniff(Lines& lines) {
  for (int others = 0; others < kLinesToSniff && lines.NextFilled("%#");) {
    if (lines.rest().front() != 'c' && lines.rest().front() != 'C') return true;
    others += lines.Peek().size() == 1 ? 0 : 1;
  }
  return false;
}

Match Sniff(std::string_view text, bool pace, Interrupt& interrupt) {
  Lines lines({.name = "", .text = text}, interrupt);
  if (!NextToSniff(lines)) return text.starts_with("c ") ? Match::kWeak : Match::kNo;
  const std::string_view first = lines.Word();
  if (first != "p") return first == "e" || first == "a" ? Match::kWeak : Match::kNo;
  const std::string_view problem = lines.Word();
  if (!ParseCount(lines.Word()) || !ParseCount(lines.Word())) return Match::kWeak;
  const bool known = IsPaceProblem(problem) || IsDimacsProblem(problem);
  if (!NextToSniff(lines)) {
    return known && pace == IsPaceProblem(problem) ? Match::kSure : Match::kWeak;
  }
  const std::string_view word = lines.Word();
  const bool bare = ParseCount(word).has_value();
  if (bare != pace) return Match::kNo;
  const bool numbered = ParseCount(lines.Word()) && (bare || word == "e" || word == "a");
  return known || numbered ? Match::kSure : Match::kWeak;
}

class DimacsReader {
 public:
  DimacsReader(const Source& source, Sink& sink) : lines_(source, sink.interrupt()), sink_(sink) {}

  absl::Status Read() {
    lines_.NextFilled(kCommentMarks);
    PATHLIFT_TRY(ReadProblem());
    while (lines_.NextFilled(kCommentMarks)) PATHLIFT_TRY(ReadLine());
    if (assignment_) PATHLIFT_TRY(sink_.RequireDirection(kOneWayBetweenSides));
    // Published colouring instances do this.
    if (has_e_lines_ && declared_edges_ == 2 * edges_) {
      sink_.Note(
          "the header declares twice as many edges as there are; took it to count both ends");
      return absl::OkStatus();
    }
    return lines_.CheckCount(declared_edges_, edges_, "edges", sink_);
  }

 private:
  absl::Status ReadProblem() {
    if (const std::string_view word = lines_.Word(); word != "p") {
      return lines_.Expected("a line such as 'p edge 5 4'", word);
    }
    const std::string_view problem = lines_.Word();
    if (IsKeyword(problem, {"cnf", "wcnf", "sat", "hs", "htd"})) {
      return lines_.Error(absl::StrCat("a ", Quoted(problem), " problem is not a graph"));
    }
    PATHLIFT_LET(uint64_t count, lines_.Count("the number of vertices"));
    has_costs_ = IsKeyword(problem, {"min"});
    assignment_ = IsKeyword(problem, {"asn"});
    const bool two_sides = IsKeyword(problem, {"ocr"});
    if (two_sides) {
      PATHLIFT_LET(const uint64_t more, lines_.Count("the number of vertices"));
      count = more > UINT64_MAX - count ? UINT64_MAX : count + more;
    }
    PATHLIFT_LET(declared_edges_, lines_.Count("the number of edges"));
    PATHLIFT_LET(vertices_, sink_.Declare(count, 1, lines_.place()));
    // With a cutwidth, an order of the vertices comes before the edges.
    if (two_sides && !lines_.rest().empty()) order_lines_ = count;
    return absl::OkStatus();
  }

  absl::Status ReadLine() {
    if (order_lines_ != 0) {
      --order_lines_;
      return lines_.VertexOf(vertices_, sink_).status();
    }
    if (IsDigit(lines_.rest().front())) return ReadEdge(Direction::kUndirected);
    const std::string_view kind = lines_.Word();
    has_e_lines_ = has_e_lines_ || kind == "e";
    if (kind == "e") return ReadEdge(Direction::kUndirected);
    if (kind == "a") return ReadEdge(Direction::kArc);
    if (kind == "p") return lines_.Error("there is a second 'p' line");
    if (kind == "l") {
      PATHLIFT_LET(const uint64_t edges, lines_.Count("a number of edges"));
      NoteQuery(noted_length_, absl::StrCat("'l', which means -k 2..", edges + 1));
    } else if (kind == "t") {
      PATHLIFT_LET(const Vertex from, lines_.VertexOf(vertices_, sink_));
      PATHLIFT_LET(const Vertex to, lines_.VertexOf(vertices_, sink_));
      NoteQuery(noted_ends_, absl::StrCat("'t', which means --from ", from + 1, " --to ", to + 1));
    } else if (IsKeyword(kind, {"n", "v", "d", "x"})) {
      if (!sink_.cells().keeps()) sink_.Note("ignored the vertices' weights or other data");
      const uint64_t number = ParseCount(lines_.Word()).value_or(0);
      if (kind == "n" && number >= 1 && number <= vertices_.count) {
        sink_.cells().SetOfVertex(number - 1, "weight", lines_.Peek(), lines_.place());
      }
    } else {
      return lines_.Expected("an edge", kind);
    }
    return absl::OkStatus();
  }

  void NoteQuery(bool& noted, const std::string& meaning) {
    if (!std::exchange(noted, true)) sink_.Note(absl::StrCat("ignored the line ", meaning));
  }

  absl::Status ReadEdge(Direction direction) {
    PATHLIFT_LET(const Vertex from, lines_.VertexOf(vertices_, sink_));
    PATHLIFT_LET(const Vertex to, lines_.VertexOf(vertices_, sink_));
    if (!lines_.rest().empty()) sink_.Ignore("weight", lines_.Peek());
    ++edges_;
    PATHLIFT_TRY(
        sink_.AddEdge(from, to, direction, lines_.place(), has_costs_ ? "" : lines_.Peek()));
    if (!has_costs_) return absl::OkStatus();
    for (const char* name : {"low", "capacity", "cost"})
      sink_.cells().SetOfEdge(name, lines_.Word());
    return absl::OkStatus();
  }

  Lines lines_;
  Sink& sink_;
  NumberedVertices vertices_;
  uint64_t declared_edges_ = 0;
  uint64_t edges_ = 0;
  uint64_t order_lines_ = 0;
  bool has_costs_ = false;   // An arc has two bounds on its flow, and a cost.
  bool assignment_ = false;  // The arcs lead from workers to jobs.
  bool has_e_lines_ = false;
  bool noted_length_ = false;
  bool noted_ends_ = false;
};

}  // namespace

Match SniffDimacs(std::string_view text, Interrupt& interrupt) {
  return Sniff(text, /*pace=*/false, interrupt);
}

Match SniffPace(std::string_view text, Interrupt& interrupt) {
  return Sniff(text, /*pace=*/true, interrupt);
}

absl::Status ReadDimacs(const Source& source, Sink& sink) {
  return DimacsReader(source, sink).Read();
}

}  // namespace pathlift::formats
