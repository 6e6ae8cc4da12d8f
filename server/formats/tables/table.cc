#include "server/formats/tables/table.h"

#include <algorithm>
#include <optional>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/tables/doubts.h"
#include "server/formats/tables/edge_rows.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/layout.h"
#include "server/formats/tables/lists.h"
#include "server/formats/tables/matrix.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

using Shape = TableStyle::Shape;

void NoteTop(Rows rows, Top top, Sink& sink) {
  if (top.titles == 0) return;
  const auto title = std::ranges::find_if_not(rows[0].cells, &std::string_view::empty);
  sink.Note(absl::StrCat("skipped ", top.titles, top.titles == 1 ? " row" : " rows",
                         " above the table, from ", Quoted(*title)));
}

absl::Status ReadEdges(const Source& source, const TableStyle& style, Rows rows, Sink& sink) {
  const ReadOptions& options = sink.options();
  const bool asked = !options.columns.empty() || options.header.has_value();
  const bool plain = style.shape == Shape::kPlain && !asked;
  const bool open = style.shape == Shape::kOpen;
  Top top;
  if (!plain) {
    PATHLIFT_LET(top, FindTop(source, style.dialect, rows, style.first_row, sink));
  }
  NoteTop(rows, top, sink);
  Excerpt table(source, style.dialect, rows.subspan(top.titles), top.header);
  if (open) PATHLIFT_TRY(CheckRowShapes(table, sink));
  Layout layout;
  if (!plain) {
    PATHLIFT_LET(layout, FindLayout(table, sink));
    PATHLIFT_TRY(CheckSpacedLabels(table, layout, sink));
  }
  if (top.header && options.columns.empty() && (layout.guessed || !NamesEnds(table.header()))) {
    sink.Note(asked || style.first_row == FirstRow::kHeader
                  ? absl::StrCat("took ", table.Describe(layout.ends), " for the ends")
                  : absl::StrCat("took the first row for a header, and ",
                                 table.Describe(layout.ends),
                                 " for the ends (--no-header and --columns say otherwise)"));
  }
  sink.report().header = layout.header;
  sink.report().columns = {static_cast<uint32_t>(layout.ends.from + 1),
                           static_cast<uint32_t>(layout.ends.to + 1)};
  PATHLIFT_LET(const uint64_t edges,
               ReadEdgeRows(table, style, layout, top.titles + (top.header ? 1 : 0), sink));
  if (edges == 0 && !table.body().empty()) sink.Note("no row holds two ends");
  // Those signs look for the cells among the vertices, where two sides have other labels.
  if (!open || (style.two_sides && edges > 0)) return absl::OkStatus();
  return CheckWhatWasRead(table, layout, edges, sink);
}

}  // namespace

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

  const Sample sample(source, style.start, style.dialect, sink.interrupt());
  PATHLIFT_TRY(sample.status());
  const Rows rows = sample.rows();
  if (rows.empty()) {
    return style.shape == Shape::kOpen ? CheckTags(source, sample.tags(), 0, sink)
                                       : absl::OkStatus();
  }
  MatrixHints hints = {style.dialect.delimited, options.header, options.two_sided};
  if (!hints.header.has_value() && style.first_row == FirstRow::kHeader) hints.header = true;
  switch (style.shape) {
    case Shape::kLists:
      return ReadNeighbourLists(source, style.dialect, rows, sink);
    case Shape::kColumns:
      return ReadEdgesInColumns(source, rows, sink);
    case Shape::kMatrix:
      return ReadMatrix(source, style.dialect, rows, GuessMatrixShape(sample, hints), sink);
    case Shape::kEdges:
    case Shape::kPlain:
      return ReadEdges(source, style, rows, sink);
    case Shape::kOpen:
      break;
  }
  PATHLIFT_TRY(CheckPunctuation(source, rows));
  const std::optional<MatrixVerdict> matrix = DetectMatrix(sample, hints);
  if (!matrix.has_value()) return ReadEdges(source, style, rows, sink);
  if (!matrix->sure) {
    const bool by_position = matrix->shape.pairing != MatrixShape::Pairing::kNames;
    return RefuseRows(
        source, rows,
        absl::StrCat(
            "this may be an adjacency matrix, whose entries join rows to columns, or a "
            "list of edges; say which with --input-format adjacency-matrix or --columns",
            by_position ? ", and add --two-sided if rows and columns are different things" : ""));
  }
  sink.report().format = "adjacency-matrix";
  sink.Note("read the table as an adjacency matrix");
  return ReadMatrix(source, style.dialect, rows, matrix->shape, sink);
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
