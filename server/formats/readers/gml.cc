// GML: keys, each with a number, a string, or a list of more keys.
//
//   graph [
//     directed 1
//     node [ id 0 label "Ren&eacute;" ]     # A comment.
//     edge [ source 0 target 1 ]            # It may have its own "directed".
//   ]

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/declarations.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/single_values.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr int kTokensToSniff = 200;

// Takes a bracket, a word, or a string with its quotes off `text`. Empty at the end.
std::string_view TakeToken(std::string_view& text) {
  for (text = SkipBlanks(text); text.starts_with('#'); text = SkipBlanks(text)) {
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
  }
  const auto ends_word = [](char c) { return IsBlank(c) || c == '[' || c == ']' || c == '"'; };
  const size_t size =
      text.starts_with('"')
          ? std::min(text.find('"', 1), text.size()) + 1
          : std::max<size_t>(std::ranges::find_if(text, ends_word) - text.begin(), 1);
  const std::string_view token = text.substr(0, size);
  text.remove_prefix(token.size());
  return token;
}

bool IsKey(std::string_view token) {
  return !token.empty() && (absl::ascii_isalpha(token.front()) || token.front() == '_');
}

// What a value's token stands for.
std::string TextOf(std::string_view token) {
  return token.starts_with('"') ? DecodeEntities(token.substr(1, token.size() - 2))
                                : std::string(token);
}

class GmlReader {
 public:
  GmlReader(const Source& source, Sink& sink)
      : source_(source),
        sink_(sink),
        nodes_(source, sink, Declarations::Fault::kError),
        rest_(source.text) {}

  absl::Status Read() {
    for (std::string_view key = TakeToken(rest_); !key.empty(); key = TakeToken(rest_)) {
      if (sink_.interrupt().After(16 + key.size())) return Interrupt::Error();
      PATHLIFT_TRY(key == "]" && !lists_.empty() ? Close() : ReadPair(key));
    }
    if (!lists_.empty()) {
      return source_.ErrorAt(lists_.back().place,
                             "this list is not closed; the file may be cut short");
    }
    return has_graph_ ? absl::OkStatus() : source_.ErrorAt(rest_.data(), "there is no 'graph ['");
  }

 private:
  enum class Kind : uint8_t { kGraph, kNode, kEdge, kIgnored };

  struct List {
    Kind kind;
    const char* place;
  };

  // The tokens of the open node or edge.
  struct Item {
    std::string_view id, label, name, source, target, directed;
    std::vector<std::pair<std::string_view, std::string_view>> cells;  // If they are wanted.
    SingleValues kept;
  };

  // Edges wait for the end of the graph, since its "directed" may come last.
  struct WaitingEdge {
    Edge ends;
    Direction direction;  // Its own.
  };

  absl::StatusOr<Direction> DirectionOf(std::string_view token) const {
    if (const std::optional<Direction> direction = DirectionOfFlag(TextOf(token)))
      return *direction;
    return source_.ErrorAt(token.data(),
                           absl::StrCat("'directed' is ", Quoted(token), ", not 0 or 1"));
  }

  absl::Status ReadPair(std::string_view key) {
    if (!IsKey(key))
      return source_.ErrorAt(key.data(), absl::StrCat("expected a key, but found ", Quoted(key)));
    const std::string_view value = TakeToken(rest_);
    if (value.empty() || value == "]") {
      return source_.ErrorAt(key.data(), absl::StrCat("the key ", Quoted(key), " has no value"));
    }
    if (value.starts_with('"') && (value.size() == 1 || !value.ends_with('"'))) {
      return source_.ErrorAt(value.data(), "this string is not closed");
    }
    if (value == "[") {
      PATHLIFT_LET(const Kind kind, Open(key));
      lists_.push_back({kind, key.data()});
      return sink_.CheckNesting(lists_.size(), key.data());
    }
    return lists_.empty() ? absl::OkStatus() : Set(key, value);
  }

  absl::StatusOr<Kind> Open(std::string_view key) {
    const bool is_item = IsKeyword(key, {"node", "edge"});
    if (lists_.empty() && IsKeyword(key, {"graph"})) {
      has_graph_ = true;
      return sink_.BeginGraph() ? Kind::kGraph : Kind::kIgnored;
    }
    // A bracket too many or too few would otherwise lose what follows it.
    if (is_item && (lists_.empty() || lists_.back().kind == Kind::kNode ||
                    lists_.back().kind == Kind::kEdge)) {
      return source_.ErrorAt(key.data(), "a node or edge is not directly in a graph");
    }
    if (!is_item || lists_.back().kind != Kind::kGraph) return Kind::kIgnored;
    item_ = {};
    return IsKeyword(key, {"node"}) ? Kind::kNode : Kind::kEdge;
  }

  absl::Status Set(std::string_view key, std::string_view value) {
    const Kind kind = lists_.back().kind;
    if (kind == Kind::kGraph && IsKeyword(key, {"directed"})) {
      PATHLIFT_LET(direction_, DirectionOf(value));
    } else if (kind == Kind::kNode) {
      if (IsKeyword(key, {"id"})) return SetOnce(item_.id, key, value);
      if (key == "label") item_.label = value;
      if (key == "name") item_.name = value;
    } else if (kind == Kind::kEdge) {
      if (key == "source") return SetOnce(item_.source, key, value);
      if (key == "target") return SetOnce(item_.target, key, value);
      if (IsKeyword(key, {"directed"})) PATHLIFT_TRY(SetOnce(item_.directed, key, value));
      if (IsKeyword(key, {"weight", "value"})) sink_.Ignore(key, TextOf(value));
    }
    const bool in_item = kind == Kind::kNode || kind == Kind::kEdge;
    if (!in_item || !sink_.cells().active()) return absl::OkStatus();
    item_.cells.emplace_back(key, value);
    return item_.kept.Add({.name = std::string(key), .of_vertices = kind == Kind::kNode}, value,
                          sink_.cells(), source_, key.data());
  }

  absl::Status SetOnce(std::string_view& field, std::string_view key,
                       std::string_view value) const {
    if (std::exchange(field, value).empty()) return absl::OkStatus();
    return source_.ErrorAt(key.data(), absl::StrCat("there is a second ", Quoted(key)));
  }

  absl::Status Close() {
    const List list = lists_.back();
    lists_.pop_back();
    if (list.kind == Kind::kNode) return AddNode(list.place);
    if (list.kind == Kind::kEdge) return AddEdge(list.place);
    if (list.kind != Kind::kGraph) return absl::OkStatus();
    for (size_t i = 0; i < edges_.size(); ++i) {
      const char* const place = edge_places_.empty() ? nullptr : edge_places_[i];
      const auto [ends, own] = edges_[i];
      PATHLIFT_TRY(
          sink_.AddEdge(ends.from, ends.to, own == Direction::kUnstated ? direction_ : own, place));
    }
    sink_.DeclareDirection(direction_);
    return nodes_.Finish();
  }

  absl::Status AddNode(const char* place) {
    const std::string_view name =
        item_.label.empty() || item_.label == "\"\"" ? item_.name : item_.label;
    if (item_.id.empty()) return source_.ErrorAt(place, "this node has no 'id'");
    PATHLIFT_LET(const Vertex vertex, nodes_.Declare(TextOf(item_.id), place));
    for (const auto& [key, value] : item_.cells)
      sink_.cells().SetOfVertex(vertex, key, TextOf(value), place);
    return sink_.SetName(vertex, TextOf(name), place);
  }

  absl::Status AddEdge(const char* place) {
    if (item_.source.empty()) return source_.ErrorAt(place, "this edge has no 'source'");
    if (item_.target.empty()) return source_.ErrorAt(place, "this edge has no 'target'");
    PATHLIFT_LET(const Vertex from, nodes_.Refer(TextOf(item_.source), place));
    PATHLIFT_LET(const Vertex to, nodes_.Refer(TextOf(item_.target), place));
    CellCollector& cells = sink_.cells();
    for (const auto& [key, value] : item_.cells)
      cells.Set(cells.Declare({std::string(key)}), edges_.size(), TextOf(value));
    if (cells.keeps()) edge_places_.push_back(place);
    edges_.push_back({{from, to}, Direction::kUnstated});
    if (item_.directed.empty()) return absl::OkStatus();
    PATHLIFT_LET(edges_.back().direction, DirectionOf(item_.directed));
    return absl::OkStatus();
  }

  const Source& source_;
  Sink& sink_;
  Declarations nodes_;
  std::string_view rest_;
  std::vector<List> lists_;
  Item item_;
  std::vector<WaitingEdge> edges_;
  std::vector<const char*> edge_places_;  // If they are kept.
  Direction direction_ = Direction::kUndirected;
  bool has_graph_ = false;
};

}  // namespace

Match SniffGml(std::string_view text, Interrupt& /*interrupt*/) {
  const bool has_list = ShowsEarly(text, "[");
  std::string_view previous = TakeToken(text);
  if (!IsKey(previous)) return has_list ? Match::kWeak : Match::kNo;
  const bool begins_well = has_list || IsKeyword(previous, {"graph", "creator", "version"});
  for (int i = 0; i < kTokensToSniff; ++i) {
    const std::string_view token = TakeToken(text);
    if (token == "[" && IsKeyword(previous, {"graph"})) {
      // In DOT, "graph [" follows a brace, and sets attributes with '='.
      return TakeToken(text).find('=') == std::string_view::npos ? Match::kSure : Match::kNo;
    }
    if (!token.starts_with('"') && token.find('{') != token.npos) return Match::kNo;
    previous = token;
  }
  return begins_well ? Match::kWeak : Match::kNo;
}

absl::Status ReadGml(const Source& source, Sink& sink) { return GmlReader(source, sink).Read(); }

}  // namespace pathlift::formats
