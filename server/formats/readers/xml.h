#ifndef PATHLIFT_SERVER_FORMATS_READERS_XML_H_
#define PATHLIFT_SERVER_FORMATS_READERS_XML_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "server/formats/readers/declarations.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// A start tag. Valid during the call that it is passed to.
struct XmlElement {
  std::string_view name;          // Without its namespace prefix.
  const char* const* attributes;  // Names and values in turn, then null.
  const char* place;

  // Empty if there is none.
  std::string_view operator[](std::string_view attribute) const;
  // The same, whatever its prefix.
  std::string_view InAnyNamespace(std::string_view attribute) const;
};

class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual absl::Status Start(const XmlElement& element) = 0;
  virtual absl::Status End(std::string_view name) = 0;
  virtual void Text(std::string_view /*chunk*/) {}
};

// Parses a document whose root must be `root`, up to the handler's first error. Never opens a DTD
// or an external entity, and refuses a document that needs one, or whose entities blow it up.
absl::Status ParseXml(const Source& source, std::string_view root, Sink& sink, XmlHandler& handler);

// For sniffers: the name of the first element, without its prefix. Empty if there is none.
std::string_view XmlRoot(std::string_view text);

// An attribute that must be there.
absl::StatusOr<std::string_view> Required(const XmlElement& element, std::string_view attribute,
                                          const Source& source);

// Adds the edge between an element's "source" and "target". Attributes such as "id" and "weight"
// are its cells.
absl::Status AddXmlEdge(const XmlElement& edge, Direction direction, const Source& source,
                        Declarations& nodes, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_XML_H_
