// The Trivial Graph Format, as yEd writes it: vertices, a line with only #, and edges.
//
//   1 Ann Lee      An id, and perhaps a name.
//   2 Bob
//   #
//   1 2 knows      Two ids, and perhaps a label.

#include <string_view>
#include <unordered_set>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/declarations.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr size_t kTgfEdgesToSniff = 100;

std::string_view RestOfLine(const Lines& lines) {
  std::string_view rest = lines.rest();
  while (!rest.empty() && IsBlank(rest.back())) rest.remove_suffix(1);
  return rest;
}

}  // namespace

// It may also be an edge list with an empty comment.
Match SniffTgf(std::string_view text, Interrupt& interrupt) {
  text = SkipBlanks(text);
  if (text.starts_with('#')) return Match::kNo;
  if (text.find('#') == text.npos) return Match::kWeak;
  Lines lines({.name = "", .text = text}, interrupt);
  std::unordered_set<std::string_view> ids;
  std::unordered_set<std::string_view> names;
  while (lines.NextFilled("") && RestOfLine(lines) != "#") {
    if (lines.rest().starts_with('#') || !ids.insert(lines.Word()).second) return Match::kWeak;
    if (names.size() < kTgfEdgesToSniff) names.insert(RestOfLine(lines));
  }
  size_t edges = 0;
  for (; edges < kTgfEdgesToSniff && lines.NextFilled(""); ++edges) {
    if (!ids.contains(lines.Word()) || !ids.contains(lines.Word())) return Match::kWeak;
  }
  if (edges == 0) return Match::kWeak;
  for (const std::string_view name : names) {
    if (ids.contains(name.substr(0, name.find_first_of(" \t")))) return Match::kAmbiguous;
  }
  return Match::kSure;
}

absl::Status ReadTgf(const Source& source, Sink& sink) {
  Lines lines(source, sink.interrupt());
  Declarations nodes(source, sink, Declarations::Fault::kError);
  while (lines.NextFilled("") && RestOfLine(lines) != "#") {
    const char* const place = lines.place();
    PATHLIFT_LET(const Vertex vertex, nodes.Declare(lines.Word(), place));
    PATHLIFT_TRY(sink.SetName(vertex, RestOfLine(lines), place));
  }
  while (lines.NextFilled("")) {
    const char* const place = lines.place();
    PATHLIFT_LET(const Vertex from, nodes.Refer(lines.Word(), place));
    if (lines.rest().empty()) return lines.Expected("a second id", "");
    PATHLIFT_LET(const Vertex to, nodes.Refer(lines.Word(), place));
    if (!lines.rest().empty()) sink.Ignore("label", RestOfLine(lines));
    PATHLIFT_TRY(sink.AddEdge(from, to, Direction::kUnstated, place));
    if (!lines.rest().empty()) sink.cells().SetOfEdge("label", RestOfLine(lines));
  }
  return nodes.Finish();
}

}  // namespace pathlift::formats
