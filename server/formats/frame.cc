#include "server/formats/frame.h"

#include <algorithm>
#include <span>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/grid.h"
#include "server/formats/sink.h"
#include "server/formats/tables/table.h"
#include "server/formats/text.h"
#include "server/formats/vertex_table.h"

namespace pathlift {
namespace {

// If the columns are `named`, the first row has the names.
class FrameGrid : public formats::Grid {
 public:
  FrameGrid(std::span<const Column> columns, bool named) : columns_(columns), top_(named ? 1 : 0) {}

  size_t row_count() const override {
    return columns_.empty() ? 0 : top_ + columns_[0].codes.size();
  }
  void GetRow(size_t row, std::vector<std::string_view>& cells) const override {
    cells.clear();
    for (const Column& column : columns_) {
      cells.push_back(row < top_ ? std::string_view(column.head.name) : column[row - top_]);
    }
  }
  bool IsLiteral(std::string_view /*cell*/) const override { return true; }

 private:
  const std::span<const Column> columns_;
  const size_t top_;
};

absl::Status CheckFrameColumns(std::span<const Column> columns) {
  for (const Column& column : columns) {
    if (column.codes.size() != columns[0].codes.size()) {
      return absl::InvalidArgumentError("the columns of the table differ in length");
    }
    if (!column.codes.empty() && std::ranges::max(column.codes) >= column.texts.size()) {
      return absl::InvalidArgumentError("a cell of the table has a code without a text");
    }
  }
  return absl::OkStatus();
}

// A file's whole text is checked beforehand. A frame may have anything in a column that is not
// read.
absl::Status CheckFrameLabels(const formats::Source& source, const Labels& labels) {
  for (Vertex v = 0; v < labels.size(); ++v) {
    if (formats::TextPrefix(labels[v]) == labels[v].size()) continue;
    return source.ErrorAt(nullptr,
                          absl::StrCat("the label ", formats::Quoted(formats::OnOneLine(labels[v])),
                                       " holds a control character"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<ParsedGraph> ReadFrame(const Frame& frame, const ReadOptions& options,
                                      Interrupt& interrupt) {
  PATHLIFT_TRY(CheckReadOptions(options));
  PATHLIFT_TRY(CheckFrameColumns(frame.columns));
  PATHLIFT_TRY(CheckFrameColumns(frame.vertices));
  const bool named = frame.named && options.header.value_or(true) &&
                     std::ranges::any_of(frame.columns, [](const Column& column) {
                       return !column.head.name.empty();
                     });
  const FrameGrid grid(frame.columns, named);
  const std::string lines = grid.Lines();
  const formats::Source source = {options.name, lines, &grid};
  if (!options.format.empty() &&
      formats::AskedShape(options) == formats::TableStyle::Shape::kOpen) {
    return source.ErrorAt(nullptr,
                          "the format of a frame can be edge-list, adjacency-list, "
                          "adjacency-matrix or edge-index");
  }
  ReadReport report;
  report.format = options.format.empty() ? "table" : options.format;
  ReadOptions with_vertices = options;  // So that the sink keeps columns.
  if (!frame.vertices.empty()) with_vertices.vertex_table.emplace();
  formats::Sink sink(source, with_vertices, report, interrupt);
  const absl::Status status = formats::ReadTable(
      source, {.first_row = named ? formats::FirstRow::kHeader : formats::FirstRow::kEdge}, sink);
  if (interrupt.stopped()) return Interrupt::Error();
  PATHLIFT_TRY(status);
  PATHLIFT_LET(LabeledGraph graph, sink.Finish());
  PATHLIFT_TRY(CheckFrameLabels(source, graph.labels));
  if (!frame.vertices.empty()) {
    const FrameGrid vertices(frame.vertices, /*named=*/true);
    PATHLIFT_TRY(formats::ReadVertexRows({"vertices", vertices.Lines(), &vertices},
                                         /*has_header=*/true, graph.labels, sink));
  } else if (options.vertex_table) {
    PATHLIFT_TRY(formats::ReadVertexTable(*options.vertex_table, graph.labels, sink));
  }
  PATHLIFT_TRY(sink.cells().Finish(graph, report));
  return ParsedGraph{.graph = std::move(graph), .report = std::move(report)};
}

}  // namespace pathlift
