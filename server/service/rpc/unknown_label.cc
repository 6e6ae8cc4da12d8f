#include "server/service/rpc/unknown_label.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "server/graph/nearest.h"

namespace pathlift {

absl::Status UnknownLabel(std::string_view label, const Labels& labels, Interrupt& interrupt) {
  const std::string_view nearest = NearestLabel(label, labels, interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  std::string message = absl::StrCat("the graph has no vertex '", std::string(label), "'");
  if (!nearest.empty()) absl::StrAppend(&message, "; the nearest is '", std::string(nearest), "'");
  return absl::InvalidArgumentError(message);
}

}  // namespace pathlift
