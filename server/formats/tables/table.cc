#include "server/formats/tables/table.h"

#include <algorithm>
#include <string>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/edge_rows.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/late_doubts.h"
#include "server/formats/tables/layout.h"
#include "server/formats/tables/lists.h"
#include "server/formats/tables/matrix.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

using Shape = TableStyle::Shape;

constexpr size_t kCommentBytesRead = 4096;

absl::Status ReadEdges(const Excerpt& table, const TableStyle& style, const Layout& layout,
                       Sink& sink) {
  const auto [from, to] = layout.ends;
  if (layout.names_say_direction) {
    PATHLIFT_TRY(sink.RequireDirection(
        absl::StrCat("the names ", Quoted(layout.header[from]), " and ", Quoted(layout.header[to]),
                     " say which way each row leads"),
        table.header().place));
  }
  sink.report().header = layout.header;
  sink.report().columns = {static_cast<uint32_t>(from + 1), static_cast<uint32_t>(to + 1)};
  PATHLIFT_LET(const uint64_t edges, ReadEdgeRows(table, style, layout, sink));
  if (edges == 0 && !table.body().empty()) {
    if (style.shape == Shape::kOpen && layout.guessed) PATHLIFT_TRY(CheckListOfVertices(table));
    sink.Note("no row holds two ends");
  }
  const bool first_row_known = table.has_header() || sink.options().header.has_value() ||
                               style.first_row != FirstRow::kUnknown ||
                               style.shape == Shape::kPlain;
  return first_row_known ? absl::OkStatus() : CheckLineOfCounts(table, layout.ends, edges, sink);
}

}  // namespace

Direction DirectionInComments(std::string_view text) {
  for (const std::string_view line : SplitAtAny(text.substr(0, kCommentBytesRead), "\r\n")) {
    if (!line.starts_with('#') && !line.starts_with('%')) break;
    const std::string lower = absl::AsciiStrToLower(std::string(line.substr(1)));
    std::vector<std::string_view> words = SplitAtAny(lower, " \t:,.");
    words.resize(std::max<size_t>(words.size(), 2));
    const bool konect = line.data() == text.data() && line.starts_with('%');
    const bool snap = words[1] == "graph" || words[1] == "network";
    if ((konect && words[0] == "asym") || (snap && words[0] == "directed")) return Direction::kArc;
    if ((konect && words[0] == "sym") || (snap && words[0] == "undirected"))
      return Direction::kUndirected;
  }
  return Direction::kUnstated;
}

TableStyle::Shape AskedShape(const ReadOptions& options) {
  if (options.format == "adjacency-matrix") return Shape::kMatrix;
  if (options.format == "adjacency-list") return Shape::kLists;
  if (options.format == "edge-index") return Shape::kColumns;
  return options.format == "edge-list" ? Shape::kEdges : Shape::kOpen;
}

absl::Status ReadTable(const Source& source, TableStyle style, Sink& sink) {
  const ReadOptions& options = sink.options();
  if (AskedShape(options) != Shape::kOpen) style.shape = AskedShape(options);
  if (style.shape == Shape::kOpen && !options.columns.empty()) style.shape = Shape::kEdges;
  style.two_sides = style.two_sides || options.two_sided;
  if (style.two_sides) sink.NoteTwoSides();
  if (style.direction == Direction::kUnstated) style.direction = DirectionInComments(source.text);
  sink.DeclareDirection(style.direction);

  const Sample sample(source, style.start, style.dialect, sink.interrupt());
  PATHLIFT_TRY(sample.status());
  const Rows rows = sample.rows();
  if (rows.empty()) return CheckTags(source, sample.tags(), 0, /*numbered=*/false, sink);
  if (style.shape == Shape::kLists) return ReadNeighbourLists(source, style, rows, sink);
  if (style.shape == Shape::kColumns) return ReadEdgesInColumns(source, style, rows, sink);

  PATHLIFT_LET(const Layout layout, JudgeTable(source, sample, style, options, sink.interrupt()));
  for (const std::string& note : layout.notes) sink.Note(note);
  if (layout.matrix.has_value()) {
    if (style.shape == Shape::kOpen) sink.report().format = "adjacency-matrix";
    return ReadMatrix(source, style, rows, *layout.matrix, sink);
  }
  const Excerpt table(source, style.dialect, rows.subspan(layout.top.titles), layout.top.header);
  return ReadEdges(table, style, layout, sink);
}

absl::Status ReadGrid(const Grid& grid, std::string_view name, const TableStyle& style,
                      Sink& sink) {
  const std::string lines = grid.Lines();
  const Source source = {name, lines, &grid};
  const Source original = sink.SwapSource(source);
  absl::Status status = ReadTable(source, style, sink);
  sink.SwapSource(original);
  return status;
}

}  // namespace pathlift::formats
