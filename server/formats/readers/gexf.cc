// GEXF. Nodes within nodes are vertices like the others, and time is ignored.
//
//   <gexf>
//     <graph defaultedgetype="directed">
//       <nodes><node id="0" label="Ann"/></nodes>
//       <edges><edge source="0" target="1" type="mutual"/></edges>

#include <string_view>

#include "server/base/status_macros.h"
#include "server/formats/readers/declarations.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/readers/xml.h"
#include "server/formats/readers/xml_cells.h"

namespace pathlift::formats {
namespace {

Direction DirectionOf(std::string_view type, Direction otherwise) {
  if (IsKeyword(type, {"directed"})) return Direction::kArc;
  return IsKeyword(type, {"undirected", "mutual"}) ? Direction::kUndirected : otherwise;
}

class GexfReader : public XmlHandler {
 public:
  GexfReader(const Source& source, Sink& sink)
      : source_(source), sink_(sink), nodes_(source, sink, Declarations::Fault::kNote) {}

  absl::Status Read() {
    PATHLIFT_TRY(ParseXmlGraph(source_, "gexf", sink_, *this, [this] { return chosen_; }));
    return nodes_.Finish();
  }

 private:
  absl::Status Start(const XmlElement& element) override {
    if (element.name == "graph" && open_graphs_++ == 0) {
      chosen_ = sink_.BeginGraph();
      direction_ = DirectionOf(element["defaultedgetype"], Direction::kUndirected);
      if (chosen_) sink_.DeclareDirection(direction_);
      if (chosen_ && element["mode"] == "dynamic")
        sink_.Note("ignored time: read every edge that ever exists");
    }
    if (element.name != "node" && element.name != "edge") return absl::OkStatus();
    if (open_graphs_ == 0)
      return source_.ErrorAt(element.place, "a node or edge is not in a graph");
    if (!chosen_) return absl::OkStatus();
    if (element.name == "edge") {
      if (ParseReal(element["weight"]).value_or(1) != 1) sink_.Ignore("weight", element["weight"]);
      return AddXmlEdge(element, DirectionOf(element["type"], direction_), source_, nodes_, sink_);
    }
    PATHLIFT_LET(const std::string_view id, Required(element, "id", source_));
    PATHLIFT_LET(const Vertex vertex, nodes_.Declare(id, element.place));
    return sink_.SetName(vertex, element["label"], element.place);
  }

  absl::Status End(std::string_view name) override {
    if (name == "graph") --open_graphs_;
    return absl::OkStatus();
  }

  const Source& source_;
  Sink& sink_;
  Declarations nodes_;
  int open_graphs_ = 0;
  bool chosen_ = false;
  Direction direction_ = Direction::kUndirected;
};

}  // namespace

Match SniffGexf(std::string_view text, Interrupt& /*interrupt*/) {
  if (XmlRoot(text) == "gexf") return Match::kSure;
  return ShowsEarly(text, "<gexf") ? Match::kWeak : Match::kNo;
}

absl::Status ReadGexf(const Source& source, Sink& sink) { return GexfReader(source, sink).Read(); }

}  // namespace pathlift::formats
