// Two formats that give a vertex a line, and then each of its neighbours one.
//
//   LGL            NetworkX's multi-line adjacency list
//   # ann          ann 2
//   bob 0.5        bob {'weight': 0.5}
//   cy             cy {}

#include <algorithm>
#include <optional>
#include <set>
#include <string_view>

#include "server/base/status_macros.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/dictionary.h"
#include "server/formats/tables/formats.h"

namespace pathlift::formats {
namespace {

constexpr size_t kGroupedLinesToSniff = 500;

// The name on an LGL line that starts with #. Empty unless it is one word.
std::string_view GroupName(Lines& lines) {
  std::string_view name = lines.Word().substr(1);
  if (name.empty()) name = lines.Word();
  return lines.rest().empty() ? name : "";
}

}  // namespace

// It may also be an edge list with a comment of one word above each part.
Match SniffLgl(std::string_view text, Interrupt& interrupt) {
  if (!SkipBlanks(text).starts_with('#')) return Match::kNo;
  Lines lines({.name = "", .text = text}, interrupt);
  std::set<std::string_view> groups;
  std::set<std::string_view> filled_groups;
  std::set<std::string_view> neighbours;
  std::string_view group;
  bool unlike_edges = true;  // No line is two labels of one kind.
  bool fractions = false;
  for (size_t i = 0; i < kGroupedLinesToSniff && lines.NextFilled(""); ++i) {
    if (lines.rest().starts_with('#')) {
      groups.insert(group = GroupName(lines));
      if (group.empty()) return Match::kNo;
      continue;
    }
    const std::string_view label = lines.Word();
    const std::string_view weight = lines.Word();
    if (!lines.rest().empty() || (!weight.empty() && !ParseReal(weight))) return Match::kNo;
    if (label != group) neighbours.insert(label);
    if (label != group) filled_groups.insert(group);
    unlike_edges = unlike_edges && !(IsDigits(label) && IsDigits(weight));
    fractions = fractions || IsFraction(weight) || weight.empty();
  }
  if (neighbours.empty()) return Match::kWeak;
  const bool linked =
      std::ranges::any_of(groups, [&](auto name) { return neighbours.contains(name); });
  if (linked && (unlike_edges || fractions)) return Match::kSure;
  const bool numbered = std::ranges::all_of(groups, IsDigits);
  const bool bare = groups.size() == 1 && IsKeyword(group, {"vertices", "nodes"});
  return !bare && ((filled_groups.size() > 1 && (linked || unlike_edges || numbered)) ||
                   (fractions && unlike_edges))
             ? Match::kAmbiguous
             : Match::kWeak;
}

absl::Status ReadLgl(const Source& source, Sink& sink) {
  sink.SetMirrored(true);
  Vertex from = kNoVertex;
  for (Lines lines(source, sink.interrupt()); lines.NextFilled("");) {
    if (lines.rest().starts_with('#')) {
      const std::string_view name = GroupName(lines);
      if (name.empty()) return lines.Error("expected one name after #");
      PATHLIFT_LET(from, sink.AddVertex(name, lines.place()));
      continue;
    }
    if (from == kNoVertex) return lines.Expected("a line such as '# name'", lines.rest());
    PATHLIFT_LET(const Vertex to, sink.AddVertex(lines.Word(), lines.place()));
    const std::string_view word = lines.Peek();
    if (const std::string_view weight = lines.rest(); !weight.empty()) {
      if (!ParseReal(lines.Word()) || !lines.rest().empty())
        return lines.Expected("a weight", weight);
      sink.Ignore("weight", weight);
    }
    PATHLIFT_TRY(sink.AddEdge(from, to, Direction::kUnstated, lines.place(), word));
  }
  return absl::OkStatus();
}

Match SniffMultilineList(std::string_view text, Interrupt& interrupt) {
  Lines lines({.name = "", .text = text}, interrupt);
  bool data = false;
  uint64_t left = 0;
  for (size_t i = 0; i < kGroupedLinesToSniff && lines.NextFilled("#"); ++i) {
    lines.Word();
    if (left > 0) {
      if (!OpensDictionary(lines.rest())) return Match::kNo;
      data = true;
      --left;
      continue;
    }
    const std::optional<uint64_t> degree = ParseCount(lines.Word());
    if (!degree || !lines.rest().empty()) return Match::kNo;
    left = *degree;
  }
  return data || (left == 0 && HasNetworkxComments(text)) ? Match::kSure : Match::kNo;
}

absl::Status ReadMultilineList(const Source& source, Sink& sink) {
  sink.SetMirrored(true);
  for (Lines lines(source, sink.interrupt()); lines.NextFilled("#");) {
    PATHLIFT_LET(const Vertex from, sink.AddVertex(lines.Word(), lines.place()));
    PATHLIFT_LET(const uint64_t degree, lines.Count("the number of neighbours"));
    for (uint64_t i = 0; i < degree; ++i) {
      if (!lines.NextFilled("")) return lines.CheckCount(degree, i, "neighbours", sink);
      PATHLIFT_LET(const Vertex to, sink.AddVertex(lines.Word(), lines.place()));
      const std::string_view data = lines.rest();
      if (!data.empty() && !OpensDictionary(data) && !IsNumber(data))
        return lines.Expected("an edge's data", data);
      if (!data.empty() && data != "{}") sink.Ignore("data", data);
      PATHLIFT_TRY(
          sink.AddEdge(from, to, Direction::kUnstated, lines.place(), IsNumber(data) ? data : ""));
      if (sink.cells().active()) AddDictionary(data, sink.cells());
    }
  }
  return absl::OkStatus();
}

}  // namespace pathlift::formats
