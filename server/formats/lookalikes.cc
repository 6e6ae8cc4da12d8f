#include "server/formats/lookalikes.h"

#include <string>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr std::string_view kPointZero = ".0";

// Whether every edge has ".0" at the same end, and not at the other. One edge is no evidence.
bool HasColumnOfFloats(const GraphBuilder& graph, Interrupt& interrupt) {
  const auto is_float = [&](Vertex v) { return graph.labels()[v].ends_with(kPointZero); };
  if (graph.edge_count() < 2) return false;
  const bool first_column = is_float(graph.edge(0).from);
  for (size_t i = 0; i < graph.edge_count() && !interrupt.After(16); ++i) {
    const auto [from, to] = graph.edge(i);
    if (is_float(from) != first_column || is_float(to) == first_column) return false;
  }
  return true;
}

}  // namespace

absl::Status CheckLookalikes(const GraphBuilder& graph, const Source& source,
                             const ReadOptions& options, ReadReport& report, Interrupt& interrupt) {
  constexpr const char* kNoBreak = "\xC2\xA0";
  std::string spaces;  // The first pair of each kind, spelled for a message.
  std::string numbers;
  const auto compare = [&](std::string_view plain, std::string_view label, std::string& pair) {
    if (graph.Find(plain) != kNoVertex) pair = absl::StrCat(Quoted(plain), " and ", Quoted(label));
  };
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    const std::string_view label = graph.labels()[v];
    if (interrupt.After(16 + label.size())) return Interrupt::Error();
    if (spaces.empty() && label.find(kNoBreak) != std::string_view::npos) {
      std::string plain = absl::StrReplaceAll(std::string(label), {{kNoBreak, " "}});
      absl::StripAsciiWhitespace(&plain);
      if (!plain.empty()) compare(plain, label, spaces);
    } else if (numbers.empty() && label.size() > kPointZero.size() && label.ends_with(kPointZero)) {
      compare(label.substr(0, label.size() - kPointZero.size()), label, numbers);
    }
  }
  const bool table = !report.columns.empty();
  if (!spaces.empty()) {
    if (table && options.columns.empty()) {
      return source.ErrorAt(
          nullptr,
          absl::StrCat(
              spaces,
              " differ only in a no-break space; replace it, or keep them apart with --columns ",
              report.columns.front(), ",", report.columns.back()));
    }
    report.notes.push_back(absl::StrCat("kept ", spaces, " apart, since one has a no-break space"));
  }
  if (numbers.empty()) return absl::OkStatus();
  if (table && HasColumnOfFloats(graph, interrupt)) {
    return source.ErrorAt(nullptr,
                          absl::StrCat(numbers,
                                       " may be one vertex, as only one column has '.0'; write "
                                       "both columns alike, or keep them apart with --two-sided"));
  }
  report.notes.push_back(absl::StrCat("kept ", numbers, " apart, since labels are text"));
  return absl::OkStatus();
}

}  // namespace pathlift::formats
