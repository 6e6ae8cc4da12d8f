#include "server/formats/tables/formats.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/formats/tables/dialect.h"
#include "server/formats/tables/signs.h"
#include "server/formats/tables/table.h"

namespace pathlift::formats {
namespace {

constexpr size_t kHeadBytes = 4096;

bool HasComment(std::string_view text, std::string_view start) {
  text = text.substr(0, kHeadBytes);
  while (text.starts_with('#')) {
    if (text.starts_with(start)) return true;
    const size_t next = text.find_first_not_of("\r\n", text.find_first_of("\r\n"));
    text.remove_prefix(std::min(next, text.size()));
  }
  return false;
}

// The first word of "% bip unweighted".
std::string_view KonectKind(std::string_view text) {
  if (!text.starts_with('%')) return "";
  text = text.substr(1, kHeadBytes);
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_first_of(" \t\r\n"));
}

TableStyle EdgeListStyle(const Source& source, Sink& sink) {
  const Dialect dialect = EdgeListDialect(source, sink.interrupt());
  if (dialect.separator == '\t' && !dialect.delimited)
    sink.Note("split lines at tabs only, since labels hold spaces");
  return {.start = source.text.data(), .dialect = dialect};
}

TableStyle DelimitedStyle(const Delimiter& delimiter) {
  return {.start = delimiter.start, .dialect = {delimiter.separator, true}};
}

// For a format that may have any separator.
TableStyle AnyStyle(const Source& source, Sink& sink) {
  const Delimiter delimiter = FindDelimiter(source.text, sink.interrupt());
  return delimiter.match == Match::kSure ? DelimitedStyle(delimiter) : EdgeListStyle(source, sink);
}

}  // namespace

bool HasNetworkxComments(std::string_view text) { return HasComment(text, "# GMT "); }

Match SniffEdgeList(std::string_view /*text*/, Interrupt& /*interrupt*/) { return Match::kWeak; }

absl::Status ReadEdgeList(const Source& source, Sink& sink) {
  const std::string_view sign =
      sink.options().format.empty() ? FindSign(source, sink.interrupt()) : "";
  if (!sign.empty()) return ReadSignedRows(source, sign, sink);
  return ReadTable(source, EdgeListStyle(source, sink), sink);
}

Match SniffSnap(std::string_view text, Interrupt& /*interrupt*/) {
  const bool snap = HasComment(text, "# Directed graph") ||
                    HasComment(text, "# Undirected graph") || HasComment(text, "# FromNodeId");
  return snap ? Match::kSure : Match::kNo;
}

absl::Status ReadSnap(const Source& source, Sink& sink) {
  TableStyle style = AnyStyle(source, sink);
  style.shape = TableStyle::Shape::kEdges;
  return ReadTable(source, style, sink);
}

Match SniffKonect(std::string_view text, Interrupt& /*interrupt*/) {
  const std::string_view kind = KonectKind(text);
  return kind == "sym" || kind == "asym" || kind == "bip" ? Match::kSure : Match::kNo;
}

absl::Status ReadKonect(const Source& source, Sink& sink) {
  TableStyle style = AnyStyle(source, sink);
  const std::string_view kind = KonectKind(source.text);
  style.shape = TableStyle::Shape::kPlain;
  style.names = {"", "", "weight", "time"};
  style.two_sides = kind == "bip";
  if (style.two_sides) style.direction = Direction::kUndirected;
  return ReadTable(source, style, sink);
}

Match SniffCsv(std::string_view text, Interrupt& interrupt) {
  const Delimiter delimiter = FindDelimiter(text, interrupt);
  return delimiter.separator == '\t' ? Match::kNo : delimiter.match;
}

absl::Status ReadCsv(const Source& source, Sink& sink) {
  const Delimiter delimiter = FindDelimiter(source.text, sink.interrupt());
  if (delimiter.rival == '\0') return ReadTable(source, DelimitedStyle(delimiter), sink);
  const std::string one(1, delimiter.separator);
  const std::string other(1, delimiter.rival);
  return source.ErrorAt(delimiter.start,
                        absl::StrCat("the separator may be '", one, "' or '", other,
                                     "'; say which in a first line such as sep=", other));
}

Match SniffTsv(std::string_view text, Interrupt& interrupt) {
  const Delimiter delimiter = FindDelimiter(text, interrupt);
  return delimiter.separator == '\t' ? delimiter.match : Match::kNo;
}

absl::Status ReadTsv(const Source& source, Sink& sink) {
  Delimiter delimiter = FindDelimiter(source.text, sink.interrupt());
  delimiter.separator = '\t';
  return ReadTable(source, DelimitedStyle(delimiter), sink);
}

Match SniffAdjacencyList(std::string_view text, Interrupt& /*interrupt*/) {
  return HasNetworkxComments(text) ? Match::kSure : Match::kWeak;
}

absl::Status ReadAdjacencyList(const Source& source, Sink& sink) {
  TableStyle style = AnyStyle(source, sink);
  style.shape = TableStyle::Shape::kLists;
  return ReadTable(source, style, sink);
}

absl::Status ReadAskedShape(const Source& source, Sink& sink) {
  return ReadTable(source, AnyStyle(source, sink), sink);
}

absl::Status ReadSheet(const Source& source, Sink& sink) { return ReadTable(source, {}, sink); }

}  // namespace pathlift::formats
