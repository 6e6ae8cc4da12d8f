#include "server/formats/readers/xml_cells.h"

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/formats/readers/single_values.h"
#include "server/formats/readers/words.h"
#include "server/graph/decimal.h"

namespace pathlift::formats {
namespace {

// Passes everything on to the reader first.
class XmlCellFinder : public XmlHandler {
 public:
  XmlCellFinder(const Source& source, Sink& sink, XmlHandler& reader,
                const std::function<bool()>& reading, bool gexf)
      : source_(source),
        sink_(sink),
        cells_(sink.cells()),
        reader_(reader),
        reading_(reading),
        gexf_(gexf) {}

  // Call after a GEXF document. Its writers leave out a weight of 1.
  void SetDefaultWeight() { cells_.SetDefault(cells_.Declare({kWeightColumn}), default_weight_); }

 private:
  static constexpr const char* kWeightColumn = "weight";

  // What a <key> or an <attribute> declares.
  struct Key {
    ColumnHead head;
    bool stands_for_weight = false;  // It is GEXF's attribute "Weight", beside the column "weight".
  };
  // A node or an edge that is open.
  struct Owner {
    bool is_vertex;
    size_t index;
    const char* place;
    bool has_weight = false;  // In its tag, in GEXF.
    SingleValues values = {};
  };
  // An open element.
  struct Frame {
    bool opens_owner = false;
    bool holds_cells = false;    // Of the innermost owner, directly inside it.
    bool holds_text = false;     // A cell if its parent holds cells, or else a default.
    std::vector<Key> keys = {};  // That it declares, or that its text is for.
  };

  absl::Status Start(const XmlElement& element) override {
    const size_t edges = cells_.edge_count();
    PATHLIFT_TRY(reader_.Start(element));
    const Frame& parent = frames_.back();
    const std::string_view tag = element.name;
    Frame frame;
    if (tag == "node" && reading_()) {
      EnterNode(element, frame);
    } else if (tag == "edge" && reading_()) {
      PATHLIFT_TRY(EnterEdge(element, edges, frame));
    } else if (tag == "attvalues") {
      frame.holds_cells = parent.holds_cells;
    } else if (tag == "attributes") {
      class_ = element["class"];
    } else if (tag == "key" && element["yfiles.type"].empty()) {
      frame.keys = DeclareKey(element, element["attr.name"], element["for"]);
    } else if (tag == "attribute") {
      frame.keys = DeclareKey(element, element["title"], class_);
    } else if (tag == "key") {
      for (const bool of_vertices : {false, true})
        keys_[{of_vertices, std::string(element["id"])}] = std::nullopt;
    } else if (tag == "default") {
      frame = {.holds_text = true, .keys = parent.keys};
    } else if (parent.holds_cells) {
      PATHLIFT_TRY(EnterCell(element, frame));
    }
    if (frame.holds_text) text_.clear();
    frames_.push_back(std::move(frame));
    return absl::OkStatus();
  }

  void EnterNode(const XmlElement& node, Frame& frame) {
    const Vertex vertex = sink_.Find(node["id"]);
    if (vertex == kNoVertex) return;
    frame = {.opens_owner = true, .holds_cells = true};
    owners_.push_back({true, vertex, node.place});
    cells_.PlaceVertex(vertex, node.place);
    if (!node["label"].empty()) cells_.SetOfVertex(vertex, "label", node["label"], node.place);
  }

  absl::Status EnterEdge(const XmlElement& edge, size_t index, Frame& frame) {
    frame = {.opens_owner = true, .holds_cells = true};
    owners_.push_back({false, index, edge.place, gexf_ && !edge[kWeightColumn].empty()});
    return owners_.back().has_weight ? SetCell({{kWeightColumn}}, edge[kWeightColumn])
                                     : absl::OkStatus();
  }

  std::vector<Key> DeclareKey(const XmlElement& element, std::string_view name,
                              std::string_view owners) {
    std::vector<Key> keys;
    for (const bool of_vertices : {false, true}) {
      if (!IsKeyword(owners, {"", "all", of_vertices ? "node" : "edge"})) continue;
      Key key = {
          {.name = std::string(name.empty() ? element["id"] : name), .of_vertices = of_vertices}};
      if (gexf_ && !of_vertices) {
        // Gephi gives a weight that changes over time this id, and a title in the user's language.
        if (element["id"] == kWeightColumn) key.head.name = kWeightColumn;
        key.stands_for_weight = key.head.name != kWeightColumn && IsKeyword(name, {kWeightColumn});
      }
      cells_.Declare(key.head);
      keys_[{of_vertices, std::string(element["id"])}] = keys.emplace_back(std::move(key));
    }
    return keys;
  }

  absl::Status EnterCell(const XmlElement& element, Frame& frame) {
    const auto undeclared = [&](std::string_view name) {
      return Key{{.name = std::string(name), .of_vertices = owners_.back().is_vertex}};
    };
    if (element.name == "att") return SetCell(undeclared(element["name"]), element["value"]);
    if (element.name != "data" && element.name != "attvalue") return absl::OkStatus();
    const std::string_view id = element[element.name == "data"   ? "key"
                                        : element["for"].empty() ? "id"
                                                                 : "for"];
    const auto found = keys_.find({owners_.back().is_vertex, std::string(id)});
    const std::optional<Key> key = found == keys_.end() ? undeclared(id) : found->second;
    if (!key) return absl::OkStatus();
    if (element.name == "attvalue") return SetCell(*key, element["value"]);
    frame = {.holds_text = true, .keys = {*key}};
    return absl::OkStatus();
  }

  absl::Status SetCell(const Key& key, std::string_view text) {
    Owner& owner = owners_.back();
    if (key.stands_for_weight && !owner.has_weight)
      cells_.Set(cells_.Declare({kWeightColumn}), owner.index, text);
    cells_.Set(cells_.Declare(key.head), owner.index, text);
    return owner.values.Add(key.head, text, cells_, source_, owner.place);
  }

  void SetDefault(const Key& key, std::string_view text) {
    if (key.stands_for_weight || key.head == ColumnHead{kWeightColumn}) default_weight_ = text;
    cells_.SetDefault(cells_.Declare(key.head), text);
  }

  void Text(std::string_view chunk) override {
    reader_.Text(chunk);
    if (frames_.back().holds_text) text_.append(chunk);
  }

  absl::Status End(std::string_view name) override {
    const Frame frame = std::move(frames_.back());
    frames_.pop_back();
    if (frame.opens_owner) owners_.pop_back();
    for (const Key& key : frame.keys) {
      if (!frame.holds_text) break;
      if (frames_.back().holds_cells) {
        PATHLIFT_TRY(SetCell(key, TrimCell(text_)));
      } else {
        SetDefault(key, TrimCell(text_));
      }
    }
    return reader_.End(name);
  }

  const Source& source_;
  Sink& sink_;
  CellCollector& cells_;
  XmlHandler& reader_;
  const std::function<bool()>& reading_;
  const bool gexf_;
  std::vector<Frame> frames_ = std::vector<Frame>(1);
  std::vector<Owner> owners_;  // The innermost is last.
  // By whether it is of vertices, and by id. Nothing for yEd's keys, which hold drawings.
  std::map<std::pair<bool, std::string>, std::optional<Key>> keys_;
  std::string class_;  // Of GEXF's open <attributes>.
  std::string text_;
  std::string default_weight_ = "1";
};

}  // namespace

absl::Status ParseXmlGraph(const Source& source, std::string_view root, Sink& sink,
                           XmlHandler& reader, const std::function<bool()>& reading) {
  if (!sink.cells().active()) return ParseXml(source, root, sink, reader);
  const bool gexf = root == "gexf";
  XmlCellFinder finder(source, sink, reader, reading, gexf);
  PATHLIFT_TRY(ParseXml(source, root, sink, finder));
  if (gexf) finder.SetDefaultWeight();
  return absl::OkStatus();
}

}  // namespace pathlift::formats
