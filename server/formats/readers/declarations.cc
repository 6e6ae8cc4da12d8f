#include "server/formats/readers/declarations.h"

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/text.h"

namespace pathlift::formats {

absl::StatusOr<Vertex> Declarations::Refer(std::string_view id, const char* place) {
  PATHLIFT_LET(const Vertex vertex, sink_.AddVertex(id, place));
  if (vertex == undeclared_at_.size()) undeclared_at_.push_back(place);
  return vertex;
}

absl::StatusOr<Vertex> Declarations::Declare(std::string_view id, const char* place) {
  PATHLIFT_LET(const Vertex vertex, Refer(id, place));
  if (std::exchange(undeclared_at_[vertex], nullptr) != nullptr) return vertex;
  if (fault_ == Fault::kError) {
    return source_.ErrorAt(place, absl::StrCat("the node ", Quoted(id), " is declared twice"));
  }
  sink_.Note("merged nodes that have the same id");
  return vertex;
}

absl::Status Declarations::Finish() {
  for (const char* const place : undeclared_at_) {
    if (place == nullptr) continue;
    if (fault_ == Fault::kError)
      return source_.ErrorAt(place, "an end of this edge is no node's id");
    sink_.Note("added vertices for ends of edges that are no node's id");
    break;
  }
  return absl::OkStatus();
}

}  // namespace pathlift::formats
