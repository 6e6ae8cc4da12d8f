// JSON in any of its forms: see node_link.h and json_table.h.

#include <string_view>

#include "server/base/status_macros.h"
#include "server/formats/readers/json_table.h"
#include "server/formats/readers/json_tree.h"
#include "server/formats/readers/node_link.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"

namespace pathlift::formats {
namespace {

constexpr size_t kJsonBytesToSniff = 4096;

// Whether a text starts with a list of several values that has its last line to itself. Labels of
// an edge list may be lists too: "[0,1] [0,2]".
bool StartsWithJsonList(std::string_view text) {
  int depth = 0;
  bool several = false;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (i > kJsonBytesToSniff) return true;
    if (c == '"') {
      while (++i < text.size() && text[i] != '"') i += text[i] == '\\' ? 1 : 0;
    } else if (c == '[' || c == '{') {
      several = several || depth > 0;
      ++depth;
    } else if ((c == ']' || c == '}') && --depth == 0) {
      const size_t next = text.find_first_not_of(" \t", i + 1);
      return several && (next == text.npos || text[next] == '\n' || text[next] == '\r');
    } else if (!IsBlank(c) && !IsDigit(c) &&
               std::string_view("]},:.+-eEtrufalsnNIiy").find(c) == text.npos) {
      return false;
    }
    several = several || c == ',';
  }
  return several;
}

}  // namespace

Match SniffJson(std::string_view text, Interrupt& /*interrupt*/) {
  text = SkipBlanks(text);
  const bool is_list = text.starts_with('[');
  if (is_list && StartsWithJsonList(text)) return Match::kSure;
  if (is_list) text = SkipBlanks(text.substr(1));
  const bool near = is_list || ShowsEarly(text, "{") || ShowsEarly(text, "\n[");
  if (!text.starts_with('{')) return near ? Match::kWeak : Match::kNo;
  return SkipBlanks(text.substr(1)).starts_with('"') ? Match::kSure : Match::kWeak;
}

absl::Status ReadJson(const Source& source, Sink& sink) {
  PATHLIFT_LET(const JsonTree tree, ParseJson(source, sink));
  const JsonValue tops(tree, 0);
  const JsonValue top = tops.front();
  // Graphs may stand on lines of their own, in a list, or under "graphs".
  for (const JsonValue graphs : {tops, top.is_list() ? top : top["graphs"]}) {
    if (!IsNodeLink(graphs.front())) continue;
    for (const JsonValue graph : graphs) {
      if (!IsNodeLink(graph))
        return source.ErrorAt(graph.place(), "this is no graph, as the first is");
      if (sink.BeginGraph()) PATHLIFT_TRY(ReadNodeLink(graph, source, sink));
    }
    return absl::OkStatus();
  }
  return ReadJsonTable(tops, source, sink);
}

}  // namespace pathlift::formats
