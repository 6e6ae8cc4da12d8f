// METIS: a header, then the neighbours of each vertex on a line, which may be empty.
//
//   % A comment.
//   3 2 011 1       Vertices, edges, whether there are [sizes][vertex weights][edge weights],
//   5  2 7          and how many weights a vertex has.
//   5  1 7  3 9
//   5  2 9
//
// Each edge stands on the lines of both ends. PACE 2022 lists each arc once, at its tail.

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"

namespace pathlift::formats {
namespace {

struct Header {
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t vertex_values = 0;  // Before the neighbours.
  bool sizes = false;          // Whether the first of those is the vertex's size.
  bool edge_weights = false;
};

absl::StatusOr<Header> ReadHeader(Lines& lines) {
  Header header;
  lines.NextFilled("%");
  PATHLIFT_LET(header.vertices, lines.Count("the number of vertices"));
  PATHLIFT_LET(header.edges, lines.Count("the number of edges"));
  const std::string_view flags = lines.Word();
  if (flags.size() > 3 || flags.find_first_not_of("01") != flags.npos) {
    return lines.Expected("up to three digits 0 or 1", flags);
  }
  const uint64_t digits = ParseCount(flags).value_or(0);
  uint64_t weights = 1;
  if (!lines.rest().empty()) {
    PATHLIFT_LET(weights, lines.Count("the number of weights of a vertex"));
  }
  if (!lines.rest().empty()) return lines.Expected("the end of the header", lines.rest());
  header.vertex_values =
      digits / 100 + digits / 10 % 10 * std::clamp<uint64_t>(weights, 1, kNoVertex);
  header.sizes = digits >= 100;
  header.edge_weights = digits % 10 == 1;
  return header;
}

// Calls `visit(vertex, neighbour, weight)`, with vertices from 1, for each entry, and
// `end_row(vertex)` after a line. The vertices' own values go to `cells`, if that is given.
template <typename Visit, typename EndRow>
absl::Status ScanRows(const Header& header, Lines& lines, Visit visit, EndRow end_row,
                      CellCollector* cells = nullptr) {
  for (uint64_t vertex = 1; vertex <= header.vertices && lines.Next();) {
    if (lines.rest().starts_with('%')) continue;
    for (uint64_t i = 0; i < header.vertex_values; ++i) {
      if (cells != nullptr && cells->active()) {
        const uint64_t rank = i + (header.sizes ? 0 : 1);
        cells->SetOfVertex(vertex - 1,
                           rank == 0   ? "size"
                           : rank == 1 ? "weight"
                                       : absl::StrCat("weight", rank),
                           lines.Peek(), lines.place());
      }
      PATHLIFT_TRY(lines.Real("a vertex's weight").status());
    }
    while (!lines.rest().empty()) {
      PATHLIFT_LET(const uint64_t neighbour, lines.Count("a vertex number"));
      if (neighbour == 0 || neighbour > header.vertices) {
        return lines.Error(absl::StrCat("there is no vertex ", neighbour, "; the file declares ",
                                        header.vertices, ", numbered from 1"));
      }
      const std::string_view weight = header.edge_weights ? lines.Peek() : "";
      if (header.edge_weights) PATHLIFT_TRY(lines.Real("an edge's weight").status());
      PATHLIFT_TRY(visit(vertex, neighbour, weight));
    }
    end_row(vertex++);
  }
  if (!lines.NextFilled("%")) return absl::OkStatus();
  return lines.Error(absl::StrCat("there are more lines than the ", header.vertices, " vertices"));
}

// What a first pass finds.
struct Survey {
  uint64_t rows = 0;
  uint64_t upward = 0;  // Entries that name a later vertex.
  uint64_t downward = 0;
  uint64_t loops = 0;
  uint64_t fewest = UINT64_MAX;  // Entries on a line.
  uint64_t most = 0;
  // The first vertex that does not list exactly the earlier vertices that list it.
  uint64_t lopsided = 0;
  const char* lopsided_place = nullptr;

  uint64_t entries() const { return upward + downward + loops; }
  bool FitsEdges(const Header& header) const {
    return lopsided == 0 && upward == downward && upward <= header.edges &&
           header.edges <= upward + loops;
  }
  bool FitsArcs(const Header& header) const {
    return rows == header.vertices && entries() == header.edges;
  }
};

uint64_t Scramble(uint64_t x) {
  x *= 0x9E3779B97F4A7C15;
  return (x ^ x >> 32) * 0xD6E8FEB86659FD93;
}

absl::StatusOr<Survey> SurveyRows(const Header& header, Lines& lines, size_t text_bytes) {
  Survey survey;
  // By vertex: a checksum of the earlier vertices that list it, less those that it lists.
  std::vector<uint32_t> balance;
  uint64_t before_row = 0;
  const auto visit = [&](uint64_t vertex, uint64_t neighbour, std::string_view /*weight*/) {
    ++(vertex < neighbour ? survey.upward : vertex > neighbour ? survey.downward : survey.loops);
    const uint64_t later = std::max(vertex, neighbour);
    if (vertex == neighbour || later > text_bytes) return absl::OkStatus();  // It has no line.
    if (later >= balance.size()) balance.resize(later + 1);
    const uint32_t sum = Scramble(std::min(vertex, neighbour)) >> 32;
    balance[later] += vertex < neighbour ? sum : -sum;
    return absl::OkStatus();
  };
  const auto end_row = [&](uint64_t vertex) {
    survey.rows = vertex;
    const uint64_t width = survey.entries() - std::exchange(before_row, survey.entries());
    survey.fewest = std::min(survey.fewest, width);
    survey.most = std::max(survey.most, width);
    if (survey.lopsided != 0 || vertex >= balance.size() || balance[vertex] == 0) return;
    survey.lopsided = vertex;
    survey.lopsided_place = lines.place();
  };
  PATHLIFT_TRY(ScanRows(header, lines, visit, end_row));
  return survey;
}

// Says what is wrong with a file that fits neither edges nor arcs.
absl::Status Diagnose(const Header& header, const Survey& survey, const Lines& lines,
                      const Source& source) {
  if (survey.rows < header.vertices) {
    return lines.Error(absl::StrCat("the header declares ", header.vertices, " vertices, but only ",
                                    survey.rows, " have a line; the file may be cut short"));
  }
  if (survey.lopsided != 0) {
    return source.ErrorAt(
        survey.lopsided_place,
        absl::StrCat("an edge of vertex ", survey.lopsided, " is listed at only one of its ends"));
  }
  return lines.Error(
      absl::StrCat("the header declares ", header.edges, " edges, but there are ", survey.upward));
}

}  // namespace

Match SniffMetis(std::string_view text, Interrupt& interrupt) {
  Lines lines({.name = "", .text = text}, interrupt);
  const absl::StatusOr<Header> header = ReadHeader(lines);
  // An edge list that starts "0 1" or "1 2" claims more edges than its vertices can have.
  if (!header.ok() || header->vertices == 0 ||
      header->edges / header->vertices >= header->vertices) {
    return Match::kNo;
  }
  if (header->edges == 0 || header->vertices > text.size()) return Match::kWeak;
  const absl::StatusOr<Survey> survey = SurveyRows(*header, lines, text.size());
  if (!survey.ok() || survey->rows == 0) return Match::kWeak;
  if (survey->most >= 4 && survey->most - survey->fewest >= 3) return Match::kSure;
  if (!survey->FitsEdges(*header)) return Match::kWeak;
  return survey->fewest == survey->most && survey->most <= 3 ? Match::kAmbiguous : Match::kSure;
}

absl::Status ReadMetis(const Source& source, Sink& sink) {
  Lines lines(source, sink.interrupt());
  PATHLIFT_LET(const Header header, ReadHeader(lines));
  PATHLIFT_TRY(sink.Declare(header.vertices, 1, lines.place()).status());
  Lines first_pass = lines;
  PATHLIFT_LET(const Survey survey, SurveyRows(header, first_pass, source.text.size()));
  // Empty lines at the end may be missing, as long as every edge is there.
  const bool arcs = !survey.FitsEdges(header);
  if (arcs && !survey.FitsArcs(header)) return Diagnose(header, survey, first_pass, source);
  if (arcs && survey.lopsided == 0 && survey.upward == survey.downward) {
    PATHLIFT_TRY(sink.RequireDirection(
        "the header counts each entry as an arc, but each stands at both ends as an edge does"));
  }
  sink.DeclareDirection(Direction::kUndirected);
  sink.SetMirrored(true);
  const auto add = [&](uint64_t vertex, uint64_t neighbour, std::string_view weight) {
    if (!weight.empty()) sink.Ignore("weight", weight);
    if (!arcs && neighbour < vertex && !sink.cells().keeps()) return absl::OkStatus();
    return sink.AddEdge(static_cast<Vertex>(vertex - 1), static_cast<Vertex>(neighbour - 1),
                        arcs ? Direction::kArc : Direction::kUndirected, lines.place(), weight);
  };
  return ScanRows(
      header, lines, add, [](uint64_t /*vertex*/) {}, &sink.cells());
}

}  // namespace pathlift::formats
