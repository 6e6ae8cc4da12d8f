// GraphML. Nested graphs are part of the graph around them, and their group nodes are vertices.
//
//   <graphml>
//     <key id="d0" for="node" attr.name="name"/>
//     <graph edgedefault="undirected">
//       <node id="n0"><data key="d0">Ann</data></node>
//       <edge source="n0" target="n1"/>

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "server/base/status_macros.h"
#include "server/formats/readers/declarations.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/readers/xml.h"
#include "server/formats/readers/xml_cells.h"

namespace pathlift::formats {
namespace {

// Where a name comes from. A later kind replaces an earlier one.
enum class NameRank : uint8_t { kNone, kDrawn, kLabel, kName };

class GraphmlReader : public XmlHandler {
 public:
  GraphmlReader(const Source& source, Sink& sink)
      : source_(source), sink_(sink), nodes_(source, sink, Declarations::Fault::kNote) {}

  absl::Status Read() {
    const auto reading = [this] {
      return scopes_.back().kind == Kind::kNode || scopes_.back().kind == Kind::kEdge;
    };
    PATHLIFT_TRY(ParseXmlGraph(source_, "graphml", sink_, *this, reading));
    return nodes_.Finish();
  }

 private:
  enum class Kind : uint8_t {
    kDocument,
    kRoot,
    kGraph,
    kNode,
    kEdge,
    kNodeData,
    kEdgeData,
    kName,
    kIgnored
  };

  // An open element.
  struct Scope {
    Kind kind = Kind::kDocument;
    Direction direction = Direction::kUnstated;  // Of the graph that it is in.
    Vertex vertex = kNoVertex;                   // Of the node that it is in.
    NameRank rank = NameRank::kNone;             // Of a name.
    const char* place = nullptr;
  };

  absl::Status Start(const XmlElement& element) override {
    Scope scope = scopes_.back();
    scope.place = element.place;
    PATHLIFT_LET(scope.kind, Enter(element, scope));
    if (scope.kind == Kind::kName || scope.kind == Kind::kEdgeData) name_.clear();
    scopes_.push_back(scope);
    return absl::OkStatus();
  }

  // `scope` comes as the parent's, and leaves as the element's but for its kind.
  absl::StatusOr<Kind> Enter(const XmlElement& element, Scope& scope) {
    const Kind parent = scope.kind;
    if (parent == Kind::kDocument) return Kind::kRoot;
    if (parent == Kind::kIgnored || parent == Kind::kName || parent == Kind::kEdgeData)
      return Kind::kIgnored;
    if (parent == Kind::kNodeData) {
      scope.rank = NameRank::kDrawn;
      return element.name == "NodeLabel" ? Kind::kName : Kind::kNodeData;  // yEd's.
    }
    if (element.name == "graph") return EnterGraph(element, scope);
    if (element.name == "node" || element.name == "edge") {
      if (parent != Kind::kGraph)
        return source_.ErrorAt(element.place, "a node or edge is not in a graph");
      return element.name == "node" ? EnterNode(element, scope) : EnterEdge(element, scope);
    }
    if (element.name == "data" && parent == Kind::kNode) {
      const auto key = name_keys_.find(element["key"]);
      if (key == name_keys_.end()) return Kind::kNodeData;
      scope.rank = key->second;
      return Kind::kName;
    }
    if (element.name == "data" && parent == Kind::kEdge) {
      const auto key = column_names_.find(element["key"]);
      column_ = key == column_names_.end() ? element["key"] : key->second;
      return Kind::kEdgeData;
    }
    if (element.name == "key") AddKey(element);
    if (element.name == "hyperedge")
      return source_.ErrorAt(
          element.place,
          "hyperedges are not read; write each as a node with an edge to each of its ends");
    if (element.name == "locator")
      return source_.ErrorAt(element.place,
                             "a part of the graph is in another file, which is never read");
    return Kind::kIgnored;
  }

  void AddKey(const XmlElement& key) {
    const std::string_view name = key["attr.name"].empty() ? key["id"] : key["attr.name"];
    column_names_.emplace(key["id"], name);
    if (!IsKeyword(key["for"], {"", "node", "all"})) return;
    if (IsKeyword(name, {"name"})) name_keys_.emplace(key["id"], NameRank::kName);
    if (IsKeyword(name, {"label"})) name_keys_.emplace(key["id"], NameRank::kLabel);
  }

  Kind EnterGraph(const XmlElement& graph, Scope& scope) {
    if (scope.kind == Kind::kRoot && !sink_.BeginGraph()) return Kind::kIgnored;
    if (IsKeyword(graph["edgedefault"], {"directed"})) scope.direction = Direction::kArc;
    if (IsKeyword(graph["edgedefault"], {"undirected"})) scope.direction = Direction::kUndirected;
    if (scope.kind == Kind::kRoot) sink_.DeclareDirection(scope.direction);
    return Kind::kGraph;
  }

  absl::StatusOr<Kind> EnterNode(const XmlElement& node, Scope& scope) {
    PATHLIFT_LET(const std::string_view id, Required(node, "id", source_));
    PATHLIFT_LET(scope.vertex, nodes_.Declare(id, node.place));
    return Kind::kNode;
  }

  absl::StatusOr<Kind> EnterEdge(const XmlElement& edge, const Scope& scope) {
    const Direction direction = DirectionOfFlag(edge["directed"]).value_or(scope.direction);
    PATHLIFT_TRY(AddXmlEdge(edge, direction, source_, nodes_, sink_));
    return Kind::kEdge;
  }

  void Text(std::string_view chunk) override {
    const Kind kind = scopes_.back().kind;
    if (kind == Kind::kName || kind == Kind::kEdgeData) name_.append(chunk);
  }

  absl::Status End(std::string_view /*name*/) override {
    const Scope scope = scopes_.back();
    scopes_.pop_back();
    if (scope.kind == Kind::kEdgeData) sink_.Ignore(column_, SkipBlanks(name_));
    if (scope.kind != Kind::kName || SkipBlanks(name_).empty()) return absl::OkStatus();
    ranks_.resize(sink_.vertex_count());
    if (scope.rank <= ranks_[scope.vertex]) return absl::OkStatus();
    ranks_[scope.vertex] = scope.rank;
    // yEd's label is followed by child elements, and their indentation.
    while (scope.rank == NameRank::kDrawn && IsBlank(name_.back())) name_.pop_back();
    return sink_.SetName(scope.vertex, name_, scope.place);
  }

  const Source& source_;
  Sink& sink_;
  Declarations nodes_;
  std::vector<Scope> scopes_ = {Scope()};
  std::map<std::string, NameRank, std::less<>> name_keys_;
  std::vector<NameRank> ranks_;                                   // By vertex.
  std::map<std::string, std::string, std::less<>> column_names_;  // By key.
  std::string column_;  // Of the edge's value that is being read.
  std::string name_;    // Or that value.
};

}  // namespace

Match SniffGraphml(std::string_view text, Interrupt& /*interrupt*/) {
  const std::string_view root = XmlRoot(text);
  if (root == "gexf" || root == "graph") return Match::kNo;
  // Other XML comes here to be refused, as it is no edge list either.
  text = SkipBlanks(text);
  if (root == "graphml" || text.starts_with("<?xml") || text.starts_with("<!DOCTYPE"))
    return Match::kSure;
  return text.starts_with('<') || ShowsEarly(text, "<graphml") ? Match::kWeak : Match::kNo;
}

absl::Status ReadGraphml(const Source& source, Sink& sink) {
  return GraphmlReader(source, sink).Read();
}

}  // namespace pathlift::formats
