#include "server/formats/detect.h"

#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/base/status_macros.h"
#include "server/formats/foreign.h"
#include "server/formats/read_graph.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/table.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// "graph.GML.gz" gives "gml".
std::string EndingOf(std::string_view name) {
  std::string rest = absl::AsciiStrToLower(std::string(name.substr(name.rfind('/') + 1)));
  for (size_t dot = rest.rfind('.'); dot != std::string::npos; dot = rest.rfind('.')) {
    std::string ending = rest.substr(dot + 1);
    if (!IsKeyword(ending, {"gz", "gzip", "zst", "zstd", "bz2", "xz"})) return ending;
    rest.resize(dot);
  }
  return "";
}

bool HasEnding(const Format& format, const std::string& ending) {
  return !ending.empty() && absl::StrContains(absl::StrCat(" ", std::string(format.endings), " "),
                                              absl::StrCat(" ", ending, " "));
}

absl::StatusOr<const Format*> DetectFormat(const Source& source, Sink& sink) {
  Interrupt& interrupt = sink.interrupt();
  const std::string ending = EndingOf(source.name);
  const Format* sure = nullptr;
  const Format* named = nullptr;
  const Format* ambiguous = nullptr;
  const Format* misnamed = nullptr;
  for (const Format& format : Formats()) {
    const bool has_ending = HasEnding(format, ending);
    if (format.sniff == nullptr || (sure != nullptr && !has_ending)) continue;
    const Match match = format.sniff(source.text, interrupt);
    if (match == Match::kSure && has_ending) return &format;
    if (match == Match::kSure && sure == nullptr) sure = &format;
    if (match != Match::kNo && has_ending && named == nullptr) named = &format;
    if (has_ending && misnamed == nullptr) misnamed = &format;
    if (match == Match::kAmbiguous && ambiguous == nullptr) ambiguous = &format;
  }
  if (interrupt.stopped()) return Interrupt::Error();
  if (sure != nullptr) return sure;
  if (named != nullptr) return named;
  if (ambiguous == nullptr || !sink.options().columns.empty()) {
    if (misnamed != nullptr) {
      sink.Note(absl::StrCat("read the file as edge-list, since it does not look like ",
                             std::string(misnamed->name)));
    }
    return FindFormat("edge-list");
  }
  return source.ErrorAt(nullptr, absl::StrCat("this may be ", std::string(ambiguous->name),
                                              " or edge-list; say which with --input-format"));
}

}  // namespace

bool IsNamedAsGraph(std::string_view name) {
  const std::string ending = EndingOf(name);
  return std::ranges::any_of(Formats(),
                             [&](const Format& format) { return HasEnding(format, ending); });
}

absl::StatusOr<const Format*> FindFormat(std::string_view name) {
  for (const Format& format : Formats()) {
    if (format.name == name) return &format;
  }
  return absl::InvalidArgumentError(absl::StrCat("there is no input format ", Quoted(name),
                                                 "; choose from ",
                                                 absl::StrJoin(FormatNames(), ", ")));
}

absl::StatusOr<const Format*> ChooseFormat(const Source& source, bool sheet, Sink& sink) {
  const ReadOptions& options = sink.options();
  if (!options.format.empty()) PATHLIFT_TRY(FindFormat(options.format).status());
  // The name of a shape, such as adjacency-matrix, also applies to a table in a workbook or in
  // JSON.
  const bool shape = AskedShape(options) != TableStyle::Shape::kOpen;
  if (sheet != (options.format == "xlsx") && !options.format.empty() && !shape) {
    return source.ErrorAt(nullptr, sheet ? "the file is a workbook; leave out --input-format"
                                         : "the file is no xlsx workbook");
  }
  if (sheet) return FindFormat("xlsx");
  if (shape && options.format != "edge-list" &&
      SniffJson(source.text, sink.interrupt()) == Match::kSure)
    return FindFormat("json");
  if (!options.format.empty()) return FindFormat(options.format);
  if (options.columns.empty()) PATHLIFT_TRY(RefuseForeignText(source));
  return DetectFormat(source, sink);
}

}  // namespace pathlift::formats
