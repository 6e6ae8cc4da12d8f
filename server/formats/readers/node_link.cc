#include "server/formats/readers/node_link.h"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/declarations.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"
#include "server/graph/labels.h"

namespace pathlift::formats {
namespace {

// A column of JSON values as text. A missing value is empty, and a list reads like [1,"a"].
struct JsonColumn {
  Labels texts;
  std::vector<bool> is_count;  // Whether it was a whole number from 0, not in quotes.
};

// What matters of a node-link document. Whether ends are ids or positions shows only when all of
// it is known.
struct NodeLinkDocument {
  JsonColumn ids;
  JsonColumn names;
  std::vector<const char*> node_places;
  JsonColumn ends;  // Two for each link, and none missing.
  std::vector<const char*> link_places;
  std::vector<Direction> link_directions;
  // If cells are wanted: the fields of each node and link, or a link's list.
  std::vector<JsonValue> node_fields;
  std::vector<JsonValue> link_fields;
  bool adjacency = false;  // The links stand in a list for each node.
  Direction direction = Direction::kUnstated;
};

JsonValue Either(JsonValue item, std::string_view key, std::string_view other_key) {
  const JsonValue value = item[key];
  return value.is_list() || value["id"].exists() || !value.text().empty() ? value : item[other_key];
}

bool IsLink(JsonValue item) { return item["source"].exists() || item["from"].exists(); }

// Cytoscape keeps an element's fields in its "data".
JsonValue FieldsOf(JsonValue item) {
  const bool bare = !IsLink(item) && !Either(item, "id", "key").exists();
  return bare && item["data"].is_object() ? item["data"] : item;
}

bool HoldsAttributes(JsonValue field) {
  return IsKeyword(field.key(), {"attributes", "data", "metadata", "properties"});
}

JsonValue LinksOf(JsonValue graph) {
  return graph["links"].exists() ? graph["links"] : graph["edges"];
}

// The object or list that has the nodes and links.
JsonValue Unwrapped(JsonValue top) {
  if (LinksOf(top).exists() || top["adjacency"].exists()) return top;
  for (const char* key : {"elements", "graph", "network", "data"}) {
    if (LinksOf(top[key]).exists() || top[key]["nodes"].exists()) return top[key];
  }
  return top["elements"].is_list() ? top["elements"] : top;
}

// What "type" says in Gephi's links and in graphology's options.
Direction DirectionOfType(JsonValue type, Direction otherwise) {
  if (IsKeyword(type.text(), {"directed"})) return Direction::kArc;
  return IsKeyword(type.text(), {"undirected"}) ? Direction::kUndirected : otherwise;
}

class Collector {
 public:
  Collector(const Source& source, Sink& sink) : source_(source), sink_(sink) {}

  absl::StatusOr<NodeLinkDocument> Run(JsonValue top) && {
    const JsonValue graph = Unwrapped(top);
    // A mixed graph of graphology's marks only its undirected links.
    const JsonValue type = graph["options"]["type"];
    Direction& direction = document_.direction;
    direction = type.text() == "mixed" ? Direction::kArc : DirectionOfType(type, direction);
    for (const JsonValue fields : {top, graph}) {
      PATHLIFT_LET(direction, DirectionOf(fields["directed"], direction));
    }
    if (const JsonValue hyperedges = graph["hyperedges"]; hyperedges.front().exists())
      return source_.ErrorAt(hyperedges.place(), "hyperedges are not read");
    for (const JsonValue part : graph) {
      if (graph.is_list()) {
        PATHLIFT_TRY(IsLink(FieldsOf(part)) ? AddLink(part) : AddNode(part));
        continue;
      }
      const bool nodes = part.key() == "nodes";
      if (!nodes && part.key() != "links" && part.key() != "edges") continue;
      if (!part.is_list() && !(nodes && part.is_object()) && part.kind() != JsonKind::kNull)
        return source_.ErrorAt(part.place(), absl::StrCat(Quoted(part.key()), " is not a list"));
      for (const JsonValue item : part) PATHLIFT_TRY(nodes ? AddNode(item) : AddLink(item));
    }
    if (!LinksOf(graph).exists()) PATHLIFT_TRY(AddAdjacency(graph["adjacency"]));
    return std::move(document_);
  }

 private:
  static void Append(JsonValue value, JsonColumn& column) {
    column.texts.Append(value.Spell());
    column.is_count.push_back(value.kind() == JsonKind::kCount);
  }

  absl::StatusOr<Direction> DirectionOf(JsonValue flag, Direction otherwise) const {
    if (flag.text().empty()) return otherwise;
    if (const std::optional<Direction> direction = DirectionOfFlag(flag.text())) return *direction;
    return source_.ErrorAt(
        flag.place(), absl::StrCat("\"directed\" is ", Quoted(flag.text()), ", not true or false"));
  }

  absl::Status AddNode(JsonValue node) {
    if (sink_.interrupt().After(64)) return Interrupt::Error();
    if (node.is_list()) return source_.ErrorAt(node.place(), "a node is a list");
    const JsonValue fields = FieldsOf(node);
    if (node.key().empty()) {
      Append(node.is_scalar() ? node : Either(fields, "id", "key"), document_.ids);
    } else {
      document_.ids.texts.Append(node.key());
      document_.ids.is_count.push_back(false);
    }
    Append(Either(fields, "name", "label"), document_.names);
    document_.node_places.push_back(node.place());
    if (sink_.cells().active()) document_.node_fields.push_back(fields);
    return absl::OkStatus();
  }

  absl::Status AddEnd(JsonValue end, JsonValue link) {
    if (sink_.interrupt().After(64)) return Interrupt::Error();
    // D3 replaces an end with its node.
    Append(end.is_object() ? end["id"] : end, document_.ends);
    if (!document_.ends.texts[document_.ends.texts.size() - 1].empty()) return absl::OkStatus();
    return source_.ErrorAt(link.place(),
                           "this link needs ids or positions as \"source\" and \"target\"");
  }

  void BeginLink(JsonValue link) {
    document_.link_places.push_back(link.place());
    document_.link_directions.push_back(document_.direction);
  }

  // The fields of the last link, beside its ends.
  absl::Status AddData(JsonValue fields) {
    Direction& direction = document_.link_directions.back();
    for (const JsonValue field : fields) {
      if (field.is_object() && HoldsAttributes(field)) PATHLIFT_TRY(AddData(field));
      if (!field.is_scalar() || field.text().empty()) continue;
      if (IsKeyword(field.key(), {"directed"})) {
        PATHLIFT_LET(direction, DirectionOf(field, direction));
      } else if (field.key() == "undirected" && field.text() == "true") {
        direction = Direction::kUndirected;
      } else if (!IsKeyword(field.key(), {"source", "target", "from", "to", "id", "key"})) {
        if (IsKeyword(field.key(), {"type"})) direction = DirectionOfType(field, direction);
        sink_.Ignore(field.key(), field.text());
      }
    }
    return absl::OkStatus();
  }

  absl::Status AddLink(JsonValue link) {
    BeginLink(link);
    if (sink_.cells().active())
      document_.link_fields.push_back(link.is_list() ? link : FieldsOf(link));
    if (!link.is_list()) {
      const JsonValue fields = FieldsOf(link);
      PATHLIFT_TRY(AddData(fields));
      PATHLIFT_TRY(AddEnd(Either(fields, "source", "from"), link));
      return AddEnd(Either(fields, "target", "to"), link);
    }
    size_t position = 0;
    for (const JsonValue value : link) {
      if (++position <= 2) PATHLIFT_TRY(AddEnd(value, link));
      if (position == 3 && value.is_object()) PATHLIFT_TRY(AddData(value));
      if (position >= 3 && !value.is_object()) sink_.Ignore(absl::StrCat(position), value.text());
    }
    return position < 2 ? AddEnd({}, link) : absl::OkStatus();
  }

  absl::Status AddAdjacency(JsonValue lists) {
    if (!lists.exists()) return absl::OkStatus();
    if (lists.size() != document_.ids.texts.size())
      return source_.ErrorAt(lists.place(), "\"adjacency\" needs one list for each node");
    document_.adjacency = true;
    Vertex node = 0;
    for (const JsonValue list : lists) {
      for (const JsonValue neighbour : list) {
        BeginLink(neighbour);
        if (sink_.cells().active()) document_.link_fields.push_back(neighbour);
        document_.ends.texts.Append(document_.ids.texts[node]);
        document_.ends.is_count.push_back(false);
        PATHLIFT_TRY(AddEnd(neighbour, neighbour));
        if (neighbour.is_object()) PATHLIFT_TRY(AddData(neighbour));
      }
      ++node;
    }
    return absl::OkStatus();
  }

  const Source& source_;
  Sink& sink_;
  NodeLinkDocument document_;
};

bool All(const std::vector<bool>& flags) { return std::ranges::find(flags, false) == flags.end(); }

class Linker {
 public:
  Linker(const NodeLinkDocument& document, const Source& source, Sink& sink)
      : document_(document), ends_(document.ends.texts), source_(source), sink_(sink) {}

  absl::Status Run() {
    const bool has_ids = !document_.node_places.empty() && !document_.ids.texts[0].empty();
    const bool counts = All(document_.ends.is_count);
    PATHLIFT_TRY(AddNodes(has_ids ? &document_.ids : counts ? nullptr : &document_.names));
    PATHLIFT_LET(const bool by_position, has_ids&& counts ? ChoosePositions() : false);
    sink_.DeclareDirection(document_.direction);
    sink_.SetMirrored(document_.adjacency);
    for (Vertex link = 0; link < document_.link_places.size(); ++link) {
      PATHLIFT_LET(const Vertex from, Resolve(2 * link, by_position));
      PATHLIFT_LET(const Vertex to, Resolve(2 * link + 1, by_position));
      PATHLIFT_TRY(
          sink_.AddEdge(from, to, document_.link_directions[link], document_.link_places[link]));
      if (sink_.cells().active()) AddLinkCells(link);
    }
    return absl::OkStatus();
  }

 private:
  void AddLinkCells(Vertex link) {
    CellCollector& cells = sink_.cells();
    const JsonValue fields = document_.link_fields[link];
    if (document_.adjacency) return AddJsonCells(fields, false, link, {"id"}, cells);
    if (fields["source"].exists())
      return AddJsonCells(fields, false, link, {"source", "target"}, cells);
    if (!fields.is_list()) return AddJsonCells(fields, false, link, {"from", "to"}, cells);
    uint32_t position = 0;
    for (const JsonValue value : fields) {
      if (++position <= 2) continue;
      value.is_object() ? AddJsonCells(value, false, link, {}, cells)
                        : cells.Set(cells.Declare({.number = position}), link, value.Spell());
    }
  }

  // Without `ids`, positions serve.
  absl::Status AddNodes(const JsonColumn* ids) {
    Declarations nodes(source_, sink_, Declarations::Fault::kError);
    for (Vertex node = 0; node < document_.node_places.size(); ++node) {
      const char* const place = document_.node_places[node];
      const std::string id = ids == nullptr ? absl::StrCat(node) : std::string(ids->texts[node]);
      if (id.empty()) return source_.ErrorAt(place, "this node has no \"id\"");
      if (ids != &document_.ids && !document_.ids.texts[node].empty()) {
        return source_.ErrorAt(document_.node_places[0], "this node has no \"id\"");
      }
      PATHLIFT_TRY(nodes.Declare(id, place).status());
      PATHLIFT_TRY(sink_.SetName(node, document_.names.texts[node], place));
      if (!sink_.cells().active()) continue;
      sink_.cells().PlaceVertex(node, place);
      AddJsonCells(document_.node_fields[node], true, node, {"id"}, sink_.cells());
    }
    return absl::OkStatus();
  }

  // For ends that are all whole numbers, of nodes that have ids. Ids win if they fit.
  absl::StatusOr<bool> ChoosePositions() {
    bool ids_fit = true;
    bool readings_differ = false;
    for (Vertex end = 0; end < ends_.size() && !sink_.interrupt().After(16); ++end) {
      const uint64_t position = ParseCount(ends_[end]).value_or(kNoVertex);
      if (position >= sink_.vertex_count()) return false;
      const Vertex vertex = sink_.Find(ends_[end]);
      ids_fit = ids_fit && vertex != kNoVertex;
      readings_differ = readings_differ || vertex != position;
    }
    if (!ids_fit) {
      sink_.Note("read the links' ends as positions among the nodes, since they are not all ids");
    } else if (readings_differ && !All(document_.ids.is_count)) {
      return source_.ErrorAt(document_.link_places.front(),
                             "the links' ends may be ids or positions, as they are numbers and the "
                             "ids are in quotes; write both alike");
    }
    return !ids_fit;
  }

  absl::StatusOr<Vertex> Resolve(Vertex end, bool by_position) {
    const char* const place = document_.link_places[end / 2];
    if (document_.node_places.empty()) return sink_.AddVertex(ends_[end], place);
    if (by_position) return static_cast<Vertex>(ParseCount(ends_[end]).value_or(0));
    if (const Vertex vertex = sink_.Find(ends_[end]); vertex != kNoVertex) return vertex;
    return source_.ErrorAt(place, absl::StrCat("there is no node ", Quoted(ends_[end])));
  }

  const NodeLinkDocument& document_;
  const Labels& ends_;
  const Source& source_;
  Sink& sink_;
};

}  // namespace

void AddJsonCells(JsonValue fields, bool of_vertices, size_t index,
                  std::initializer_list<std::string_view> skipped, CellCollector& cells) {
  if (!fields.is_object()) return;
  for (const JsonValue field : fields) {
    if (IsKeyword(field.key(), skipped)) continue;
    if (!field.is_object()) {
      const ColumnHead head = {.name = std::string(field.key()), .of_vertices = of_vertices};
      cells.Set(cells.Declare(head), index, field.Spell());
    } else if (HoldsAttributes(field)) {
      AddJsonCells(field, of_vertices, index, {}, cells);
    }
  }
}

bool IsNodeLink(JsonValue top) {
  const JsonValue graph = Unwrapped(top);
  if (graph.is_list()) {
    const JsonValue data = graph.front()["data"];
    return graph != top || (!IsLink(graph.front()) && (data["id"].exists() || IsLink(data)));
  }
  const bool nodes = graph["nodes"].exists();
  if (nodes && (graph != top || graph["adjacency"].is_list())) return true;
  const JsonValue first = LinksOf(graph).front();
  return LinksOf(graph).is_list() && (nodes || !first.is_object() || IsLink(FieldsOf(first)));
}

absl::Status ReadNodeLink(JsonValue top, const Source& source, Sink& sink) {
  PATHLIFT_LET(const NodeLinkDocument document, Collector(source, sink).Run(top));
  return Linker(document, source, sink).Run();
}

}  // namespace pathlift::formats
