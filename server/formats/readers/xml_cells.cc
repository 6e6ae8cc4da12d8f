#include "server/formats/readers/xml_cells.h"

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/formats/readers/words.h"
#include "server/graph/decimal.h"

namespace pathlift::formats {
namespace {

// Passes everything on to the reader first.
class XmlCellFinder : public XmlHandler {
 public:
  XmlCellFinder(Sink& sink, XmlHandler& reader, const std::function<bool()>& reading)
      : sink_(sink), cells_(sink.cells()), reader_(reader), reading_(reading) {}

 private:
  using ColumnId = CellCollector::ColumnId;

  struct Owner {
    bool is_vertex;
    size_t index;
  };
  // An open element.
  struct Frame {
    std::optional<Owner> owner = std::nullopt;  // Of the cells directly inside it.
    std::vector<ColumnId> columns = {};         // That it declares, or that its text is for.
    bool holds_text = false;                    // A cell of its parent's owner, or else a default.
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
      frame.owner = {false, edges};
    } else if (tag == "attvalues") {
      frame.owner = parent.owner;
    } else if (tag == "attributes") {
      class_ = element["class"];
    } else if (tag == "key" && element["yfiles.type"].empty()) {
      frame.columns = DeclareKey(element["id"], element["attr.name"], element["for"]);
    } else if (tag == "attribute") {
      frame.columns = DeclareKey(element["id"], element["title"], class_);
    } else if (tag == "key") {
      for (const bool of_vertices : {false, true})
        keys_[{of_vertices, std::string(element["id"])}] = std::nullopt;
    } else if (tag == "default") {
      frame = {.columns = parent.columns, .holds_text = true};
    } else if (parent.owner) {
      EnterCell(element, *parent.owner, frame);
    }
    if (frame.holds_text) text_.clear();
    frames_.push_back(std::move(frame));
    return absl::OkStatus();
  }

  void EnterNode(const XmlElement& node, Frame& frame) {
    const Vertex vertex = sink_.Find(node["id"]);
    if (vertex == kNoVertex) return;
    frame.owner = {true, vertex};
    cells_.PlaceVertex(vertex, node.place);
    if (!node["label"].empty()) cells_.SetOfVertex(vertex, "label", node["label"], node.place);
  }

  std::vector<ColumnId> DeclareKey(std::string_view id, std::string_view name,
                                   std::string_view owners) {
    std::vector<ColumnId> columns;
    for (const bool of_vertices : {false, true}) {
      if (!IsKeyword(owners, {"", "all", of_vertices ? "node" : "edge"})) continue;
      columns.push_back(Named(name.empty() ? id : name, of_vertices));
      keys_[{of_vertices, std::string(id)}] = columns.back();
    }
    return columns;
  }

  ColumnId Named(std::string_view name, bool of_vertices) {
    return cells_.Declare({.name = std::string(name), .of_vertices = of_vertices});
  }

  void EnterCell(const XmlElement& element, Owner owner, Frame& frame) {
    if (element.name == "att") {
      return cells_.Set(Named(element["name"], owner.is_vertex), owner.index, element["value"]);
    }
    if (element.name != "data" && element.name != "attvalue") return;
    const std::string_view id = element[element.name == "data"   ? "key"
                                        : element["for"].empty() ? "id"
                                                                 : "for"];
    const auto key = keys_.find({owner.is_vertex, std::string(id)});
    const std::optional<ColumnId> column =
        key == keys_.end() ? Named(id, owner.is_vertex) : key->second;
    if (!column) return;
    if (element.name == "data") {
      frame = {.columns = {*column}, .holds_text = true};
      return;
    }
    cells_.Set(*column, owner.index, element["value"]);
    if (cells_.keeps() && !(element["start"].empty() && element["timestamp"].empty())) {
      sink_.Note("took the last value of an attribute that changes over time");
    }
  }

  void Text(std::string_view piece) override {
    reader_.Text(piece);
    if (frames_.back().holds_text) text_.append(piece);
  }

  absl::Status End(std::string_view name) override {
    const Frame frame = std::move(frames_.back());
    frames_.pop_back();
    for (const ColumnId column : frame.columns) {
      if (!frame.holds_text) break;
      const std::optional<Owner>& owner = frames_.back().owner;
      owner ? cells_.Set(column, owner->index, TrimCell(text_))
            : cells_.SetDefault(column, TrimCell(text_));
    }
    return reader_.End(name);
  }

  Sink& sink_;
  CellCollector& cells_;
  XmlHandler& reader_;
  const std::function<bool()>& reading_;
  std::vector<Frame> frames_ = {Frame()};
  // By whether it is of vertices, and by id. Nothing for yEd's keys, which hold drawings.
  std::map<std::pair<bool, std::string>, std::optional<ColumnId>> keys_;
  std::string class_;  // Of GEXF's open <attributes>.
  std::string text_;
};

}  // namespace

absl::Status ParseXmlGraph(const Source& source, std::string_view root, Sink& sink,
                           XmlHandler& reader, const std::function<bool()>& reading) {
  if (!sink.cells().active()) return ParseXml(source, root, sink, reader);
  XmlCellFinder finder(sink, reader, reading);
  return ParseXml(source, root, sink, finder);
}

}  // namespace pathlift::formats
