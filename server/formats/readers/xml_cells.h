#ifndef PATHLIFT_SERVER_FORMATS_READERS_XML_CELLS_H_
#define PATHLIFT_SERVER_FORMATS_READERS_XML_CELLS_H_

// Finds the cells of nodes and edges in GraphML, GEXF and XGMML, beside the reader of the graph.
//
//   GraphML  <key id="0" for="edge" attr.name="km"><default>1</default></key>
//            <data key="0">7</data>
//   GEXF     <attributes class="edge"><attribute id="0" title="km"/></attributes>
//            <attvalue for="0" value="7"/>
//   XGMML    <att name="km" value="7"/>
//
// In GEXF an edge's weight is the `weight` of its tag, or else its value of an attribute that is
// called weight, or else that attribute's default, or else 1.

#include <functional>
#include <string_view>

#include "absl/status/status.h"
#include "server/formats/readers/xml.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// ParseXml for a reader that adds a vertex for each <node>, and an edge for each <edge>, of the
// graph that it reads. `reading` says whether it did so for the element that has just started.
absl::Status ParseXmlGraph(const Source& source, std::string_view root, Sink& sink,
                           XmlHandler& reader, const std::function<bool()>& reading);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_XML_CELLS_H_
