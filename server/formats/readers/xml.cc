#include "server/formats/readers/xml.h"

// Declares the limits on entities, which every usual build of Expat has.
#define XML_DTD 1
#include <expat.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <set>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// Expat scans a token again with each chunk that it spans, so chunks are large.
constexpr size_t kChunkBytes = 16 << 20;
constexpr float kMostAmplification = 4;
constexpr uint64_t kFreeEntityBytes = 1 << 20;
// Expat recurses once for each entity within another.
constexpr size_t kMostEntities = 200;
constexpr size_t kBytesToSniff = 1 << 20;

std::string_view LocalName(std::string_view name) { return name.substr(name.rfind(':') + 1); }

class Parser {
 public:
  Parser(const Source& source, std::string_view root, Sink& sink, XmlHandler& handler)
      : source_(source),
        text_(SkipBlanks(source.text)),
        root_(root),
        sink_(sink),
        handler_(handler) {}

  absl::Status Run() {
    if (expat_ == nullptr) return absl::ResourceExhaustedError("out of memory");
    Connect();
    std::string_view rest = text_;
    do {
      if (sink_.interrupt().Now()) return Interrupt::Error();
      const std::string_view chunk = rest.substr(0, kChunkBytes);
      rest.remove_prefix(chunk.size());
      const XML_Status result =
          XML_Parse(expat_.get(), chunk.data(), static_cast<int>(chunk.size()), rest.empty());
      PATHLIFT_TRY(status_);
      if (result != XML_STATUS_OK) return SyntaxError();
    } while (!rest.empty());
    return absl::OkStatus();
  }

 private:
  // Adapts a method to Expat, which may call again after it was told to stop.
  template <auto kMethod, typename... Arguments>
  static void Call(void* data, Arguments... arguments) {
    Parser& self = *static_cast<Parser*>(data);
    if (!self.status_.ok()) return;
    self.status_ =
        self.sink_.interrupt().After(16) ? Interrupt::Error() : (self.*kMethod)(arguments...);
    if (!self.status_.ok()) XML_StopParser(self.expat_.get(), XML_FALSE);
  }

  void Connect() {
    XML_Parser expat = expat_.get();
    XML_SetUserData(expat, this);
    XML_SetElementHandler(expat, Call<&Parser::Start>, Call<&Parser::End>);
    XML_SetCharacterDataHandler(expat, Call<&Parser::Text>);
    XML_SetEntityDeclHandler(expat, Call<&Parser::DeclareEntity>);
    XML_SetSkippedEntityHandler(expat, Call<&Parser::SkipEntity>);
    XML_SetNotStandaloneHandler(expat, [](void* data) -> int {
      static_cast<Parser*>(data)->has_unread_dtd_ = true;
      return XML_STATUS_OK;
    });
    XML_SetExternalEntityRefHandler(
        expat, [](XML_Parser, const char*, const char*, const char*, const char*) -> int {
          return XML_STATUS_ERROR;
        });
    XML_SetParamEntityParsing(expat, XML_PARAM_ENTITY_PARSING_NEVER);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(expat, kMostAmplification);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(expat, kFreeEntityBytes);
  }

  size_t offset() const {
    return std::clamp<int64_t>(XML_GetCurrentByteIndex(expat_.get()), 0, std::ssize(text_));
  }
  const char* place() const { return text_.data() + offset(); }

  absl::Status SyntaxError() const {
    switch (const XML_Error code = XML_GetErrorCode(expat_.get())) {
      case XML_ERROR_NO_ELEMENTS:
      case XML_ERROR_UNCLOSED_TOKEN:
        return source_.ErrorAt(place(), "the XML is not closed; the file may be cut short");
      case XML_ERROR_EXTERNAL_ENTITY_HANDLING:
        return source_.ErrorAt(place(), "an entity refers to another file, which is never read");
      case XML_ERROR_AMPLIFICATION_LIMIT_BREACH:
        return source_.ErrorAt(place(), "entities make the text more than four times as long",
                               absl::StatusCode::kResourceExhausted);
      default:
        return source_.ErrorAt(place(), absl::StrCat("bad XML: ", XML_ErrorString(code)));
    }
  }

  absl::Status Start(const char* name, const char** attributes) {
    const XmlElement element = {
        .name = LocalName(name), .attributes = attributes, .place = place()};
    if (depth_ == 0 && element.name != root_) {
      return source_.ErrorAt(
          place(), absl::StrCat("the XML's root is ", Quoted(name), ", not ", Quoted(root_)));
    }
    PATHLIFT_TRY(sink_.CheckNesting(++depth_, element.place));
    if (has_unread_dtd_) PATHLIFT_TRY(CheckEntitiesInTag());
    // A DTD can give every element any number of attributes.
    for (; *attributes != nullptr; ++attributes)
      sink_.interrupt().After(std::string_view(*attributes).size());
    return handler_.Start(element);
  }

  absl::Status End(const char* name) {
    --depth_;
    return handler_.End(LocalName(name));
  }

  absl::Status Text(const char* chunk, int size) {
    handler_.Text({chunk, static_cast<size_t>(size)});
    return absl::OkStatus();
  }

  absl::Status DeclareEntity(const char* name, int /*is_parameter*/, const char* /*value*/,
                             int /*size*/, const char* /*base*/, const char* /*system_id*/,
                             const char* /*public_id*/, const char* /*notation*/) {
    entities_.emplace(name);
    if (entities_.size() <= kMostEntities) return absl::OkStatus();
    return source_.ErrorAt(
        place(), absl::StrCat("there are too many entities; the limit is ", kMostEntities),
        absl::StatusCode::kResourceExhausted);
  }

  absl::Status SkipEntity(const char* name, int is_parameter) {
    return is_parameter != 0 ? absl::OkStatus() : UnknownEntity(name);
  }

  absl::Status UnknownEntity(std::string_view name) const {
    return source_.ErrorAt(
        place(), absl::StrCat("the entity ", Quoted(name), " is not defined in this file"));
  }

  // Where a DTD might define it, Expat drops an unknown entity from an attribute without a word.
  absl::Status CheckEntitiesInTag() const {
    const std::string_view tag = text_.substr(offset(), XML_GetCurrentByteCount(expat_.get()));
    for (size_t at = tag.find('&'); at != tag.npos; at = tag.find('&', at + 1)) {
      const std::string_view name = tag.substr(at + 1, tag.find(';', at) - at - 1);
      if (!name.starts_with('#') && !entities_.contains(name)) return UnknownEntity(name);
    }
    return absl::OkStatus();
  }

  const Source& source_;
  const std::string_view text_;
  const std::string_view root_;
  Sink& sink_;
  XmlHandler& handler_;
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> expat_{XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree};
  absl::Status status_;
  uint64_t depth_ = 0;
  bool has_unread_dtd_ = false;
  std::set<std::string, std::less<>> entities_ = {"amp", "apos", "gt", "lt", "quot"};
};

}  // namespace

std::string_view XmlElement::operator[](std::string_view attribute) const {
  for (const char* const* pair = attributes; *pair != nullptr; pair += 2) {
    if (attribute == pair[0]) return pair[1];
  }
  return "";
}

std::string_view XmlElement::InAnyNamespace(std::string_view attribute) const {
  for (const char* const* pair = attributes; *pair != nullptr; pair += 2) {
    if (attribute == LocalName(pair[0])) return pair[1];
  }
  return "";
}

absl::Status ParseXml(const Source& source, std::string_view root, Sink& sink,
                      XmlHandler& handler) {
  return Parser(source, root, sink, handler).Run();
}

std::string_view XmlRoot(std::string_view text) {
  text = SkipBlanks(text.substr(0, kBytesToSniff));
  if (!text.starts_with('<')) return "";
  for (size_t at = 0; at < text.size() - 1; at = text.find('<', at + 1)) {
    const std::string_view tag = text.substr(at + 1);
    if (absl::ascii_isalpha(tag.front()))
      return LocalName(tag.substr(0, tag.find_first_of(" \t\r\n/>")));
    if (tag.starts_with("!--")) at = std::min(text.find("-->", at), text.size());
  }
  return "";
}

absl::StatusOr<std::string_view> Required(const XmlElement& element, std::string_view attribute,
                                          const Source& source) {
  if (const std::string_view value = element[attribute]; !value.empty()) return value;
  return source.ErrorAt(element.place, absl::StrCat("this ", std::string(element.name), " has no ",
                                                    Quoted(attribute)));
}

absl::Status AddXmlEdge(const XmlElement& edge, Direction direction, const Source& source,
                        Declarations& nodes, Sink& sink) {
  PATHLIFT_LET(const std::string_view from, Required(edge, "source", source));
  PATHLIFT_LET(const std::string_view to, Required(edge, "target", source));
  PATHLIFT_LET(const Vertex tail, nodes.Refer(from, edge.place));
  PATHLIFT_LET(const Vertex head, nodes.Refer(to, edge.place));
  PATHLIFT_TRY(sink.AddEdge(tail, head, direction, edge.place));
  if (!sink.cells().active()) return absl::OkStatus();
  for (const char* name : {"id", "label", "weight", "kind", "start", "end", "timestamp"}) {
    if (!edge[name].empty()) sink.cells().SetOfEdge(name, edge[name]);
  }
  return absl::OkStatus();
}

}  // namespace pathlift::formats
