#include "server/service/rpc/unknown_label.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/graph/label_index.h"
#include "server/graph/nearest.h"

namespace pathlift {

absl::Status UnknownLabel(std::string_view label, const Labels& labels, Interrupt& interrupt) {
  const std::string_view nearest = NearestLabel(label, labels, interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  std::string message = absl::StrCat("the graph has no vertex '", std::string(label), "'");
  const std::vector<std::string> parts = absl::StrSplit(std::string(label), ',');
  const std::vector<std::string_view> wanted(parts.begin(), parts.end());
  if (parts.size() > 1 && std::ranges::count(FindVertices(labels, wanted), kNoVertex) == 0) {
    absl::StrAppend(&message, "; for several vertices, name each by itself, without commas");
  } else if (!nearest.empty()) {
    absl::StrAppend(&message, "; the nearest is '", std::string(nearest), "'");
  }
  return absl::InvalidArgumentError(message);
}

}  // namespace pathlift
