// XGMML, as Cytoscape writes it. A graph within a node or an attribute is part of the whole.
//
//   <graph directed="1">
//     <node id="1" label="Ann"/>
//     <edge source="1" target="2"><att name="weight" value="0.5"/></edge>

#include <string_view>

#include "server/base/status_macros.h"
#include "server/formats/readers/declarations.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/readers/xml.h"
#include "server/formats/readers/xml_cells.h"

namespace pathlift::formats {
namespace {

class XgmmlReader : public XmlHandler {
 public:
  XgmmlReader(const Source& source, Sink& sink)
      : source_(source), sink_(sink), nodes_(source, sink, Declarations::Fault::kNote) {}

  absl::Status Read() {
    PATHLIFT_TRY(ParseXmlGraph(source_, "graph", sink_, *this, [this] { return reading_; }));
    if (sink_.vertex_count() == 0 && stranger_ != nullptr)
      return source_.ErrorAt(stranger_, "this is not XGMML, which has <node> and <edge> elements");
    sink_.DeclareDirection(direction_);
    return nodes_.Finish();
  }

 private:
  static Direction Stated(const XmlElement& element, Direction otherwise) {
    return DirectionOfFlag(element.InAnyNamespace("directed")).value_or(otherwise);
  }

  absl::Status Start(const XmlElement& element) override {
    if (depth_++ == 0) direction_ = Stated(element, Direction::kUnstated);
    if (depth_ == 2 && element.name != "att" && element.name != "graphics")
      stranger_ = element.place;
    if (element.name == "att" && in_edge_) sink_.Ignore(element["name"], element["value"]);
    // A group refers to members that are declared elsewhere.
    reading_ = element.InAnyNamespace("href").empty() || !element["id"].empty();
    if (!reading_) return absl::OkStatus();
    if (element.name == "edge") {
      in_edge_ = true;
      if (!element["weight"].empty()) sink_.Ignore("weight", element["weight"]);
      return AddXmlEdge(element, Stated(element, direction_), source_, nodes_, sink_);
    }
    if (element.name != "node") return absl::OkStatus();
    PATHLIFT_LET(const std::string_view id, Required(element, "id", source_));
    PATHLIFT_LET(const Vertex vertex, nodes_.Declare(id, element.place));
    return sink_.SetName(vertex, element[element["label"].empty() ? "name" : "label"],
                         element.place);
  }

  absl::Status End(std::string_view name) override {
    --depth_;
    in_edge_ = in_edge_ && name != "edge";
    return absl::OkStatus();
  }

  const Source& source_;
  Sink& sink_;
  Declarations nodes_;
  Direction direction_ = Direction::kUnstated;
  uint64_t depth_ = 0;
  bool in_edge_ = false;
  bool reading_ = false;            // The last element is no mere reference.
  const char* stranger_ = nullptr;  // A child of the root that is no attribute.
};

}  // namespace

Match SniffXgmml(std::string_view text, Interrupt& /*interrupt*/) {
  if (XmlRoot(text) == "graph") return Match::kSure;
  return ShowsEarly(text, "<graph") ? Match::kWeak : Match::kNo;
}

absl::Status ReadXgmml(const Source& source, Sink& sink) {
  return XgmmlReader(source, sink).Read();
}

}  // namespace pathlift::formats
