#include "server/formats/frame.h"

#include <algorithm>
#include <span>
#include <string>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/grid.h"
#include "server/formats/sink.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/table.h"
#include "server/formats/text.h"
#include "server/formats/vertex_table.h"

namespace pathlift {
namespace {

// If the integers in both columns are 0 to n - 1, makes them the first vertices.
absl::Status AddVerticesFromZero(const Column& from, const Column& to, formats::Sink& sink) {
  std::vector<bool> present(size_t{from.texts.size()} + to.texts.size());
  for (const Column* column : {&from, &to}) {
    std::vector<char> used(column->texts.size());
    for (const CellCode code : column->codes) used[code] = 1;
    for (CellCode code = 0; code < used.size(); ++code) {
      const std::string_view text = column->texts[code];
      if (used[code] == 0 || text.empty()) continue;
      size_t number = 0;
      if (!absl::SimpleAtoi({text.data(), text.size()}, &number) || number >= present.size()) {
        return absl::OkStatus();
      }
      present[number] = true;
    }
  }
  const auto gap = std::find(present.begin(), present.end(), false);
  if (std::find(gap, present.end(), true) != present.end()) return absl::OkStatus();
  for (ptrdiff_t number = 0; number < gap - present.begin(); ++number) {
    PATHLIFT_TRY(sink.AddVertex(absl::StrCat(number), nullptr).status());
  }
  return absl::OkStatus();
}

// If the columns are `named`, the first row has the names. It notes when a cell is needed that a
// partial column lacks. If all are partial, one such row follows theirs.
class FrameGrid : public formats::Grid {
 public:
  FrameGrid(std::span<const Column> columns, bool named, std::set<size_t> partial = {},
            std::set<size_t> integers = {})
      : columns_(columns),
        top_(named ? 1 : 0),
        partial_(std::move(partial)),
        integers_(std::move(integers)) {
    for (const Column& column : columns) rows_ = std::max(rows_, top_ + column.codes.size());
    if (!columns.empty() && partial_.size() == columns.size()) ++rows_;
  }

  size_t row_count() const override { return rows_; }
  void GetRow(size_t row, std::vector<std::string_view>& cells) const override {
    cells.clear();
    bool lacks = false;
    for (const Column& column : columns_) {
      const bool given = row < top_ + column.codes.size();
      cells.push_back(row < top_ ? std::string_view(column.head.name)
                      : given    ? column[row - top_]
                                 : "");
      lacks = lacks || !given;
    }
    // All cells of a row count if it may repeat the header.
    const auto is_name = [&](size_t i) { return cells[i] == columns_[i].head.name; };
    if (lacks && wanted_.empty() && std::ranges::all_of(ends_, is_name)) wanted_ = partial_;
  }
  bool IsLiteral(std::string_view /*cell*/) const override { return true; }

  absl::Status Focus(std::span<const size_t> columns, formats::Sink& sink) const override {
    if (std::ranges::max(columns) >= columns_.size()) return absl::OkStatus();
    ends_ = {columns[0], columns[1]};
    for (const size_t column : columns) {
      if (partial_.contains(column)) wanted_.insert(column);
    }
    if (!wanted_.empty()) return absl::FailedPreconditionError("a column is partial");
    const bool plain = !sink.options().two_sided && !sink.options().missing.has_value();
    if (!plain || !integers_.contains(ends_[0]) || !integers_.contains(ends_[1])) {
      return absl::OkStatus();
    }
    return AddVerticesFromZero(columns_[ends_[0]], columns_[ends_[1]], sink);
  }
  const Column* CodedColumn(size_t column) const override {
    return top_ == 1 && !ends_.empty() ? &columns_[column] : nullptr;
  }

  const std::set<size_t>& wanted() const { return wanted_; }

 private:
  const std::span<const Column> columns_;
  const size_t top_;
  const std::set<size_t> partial_;
  const std::set<size_t> integers_;
  size_t rows_ = 0;
  mutable std::vector<size_t> ends_;  // Empty before Focus.
  mutable std::set<size_t> wanted_;
};

absl::Status CheckFrameColumns(std::span<const Column> columns,
                               const std::set<size_t>& partial = {}) {
  size_t rows = 0;
  for (const Column& column : columns) rows = std::max(rows, column.codes.size());
  for (const Column& column : columns) {
    if (column.codes.size() != rows && !partial.contains(&column - columns.data())) {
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

// read_csv takes the first row of any file for the names, or if so told that of none.
absl::Status CheckFrameNames(const formats::Source& source, const Frame& frame,
                             formats::Sink& sink) {
  formats::Row names;
  formats::Row first;
  for (const uint32_t end : sink.report().columns) {
    if (end > frame.columns.size() || frame.columns[end - 1].codes.empty()) return absl::OkStatus();
    names.cells.emplace_back(frame.columns[end - 1].head.name);
    first.cells.push_back(frame.columns[end - 1][0]);
  }
  if (formats::FindNamedEnds(names)) return absl::OkStatus();
  if (sink.options().format.empty() && formats::NamesEnds(first)) {
    return source.ErrorAt(
        nullptr, absl::StrCat(formats::Quoted(first[0]), " and ", formats::Quoted(first[1]),
                              " in the first row seem to be a header; make them the names, or give "
                              "--input-format edge-list if they are an edge"));
  }
  if (sink.options().header.has_value()) return absl::OkStatus();
  const auto labels = std::ranges::count_if(
      names.cells, [&](std::string_view name) { return sink.Find(name) != kNoVertex; });
  const bool numbers = std::ranges::all_of(names.cells, formats::IsNumber);
  if (labels < (numbers ? 1 : 2)) return absl::OkStatus();
  return source.ErrorAt(
      nullptr,
      absl::StrCat("the names ", formats::Quoted(names[0]), " and ", formats::Quoted(names[1]),
                   " may be the first edge of a file without a header; read that file "
                   "again as one, or give --header if they are names"));
}

}  // namespace

absl::Status formats::ReadVertexFrame(const VertexTable& table, const Labels& labels, Sink& sink) {
  PATHLIFT_TRY(CheckFrameColumns(table.columns));
  const FrameGrid grid(table.columns, /*named=*/true);
  return ReadVertexRows({table.name, grid.Lines(), &grid}, /*has_header=*/true, labels, sink);
}

absl::StatusOr<ParsedGraph> ReadFrame(const Frame& frame, const ReadOptions& options,
                                      Interrupt& interrupt) {
  PATHLIFT_TRY(CheckReadOptions(options));
  PATHLIFT_TRY(CheckFrameColumns(frame.columns, frame.partial));
  const bool named = frame.named && options.header.value_or(true) &&
                     std::ranges::any_of(frame.columns, [](const Column& column) {
                       return !column.head.name.empty();
                     });
  const FrameGrid grid(frame.columns, named, frame.partial, frame.integers);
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
  formats::Sink sink(source, options, report, interrupt);
  const absl::Status status = formats::ReadTable(
      source, {.first_row = named ? formats::FirstRow::kHeader : formats::FirstRow::kEdge}, sink);
  if (interrupt.stopped()) return Interrupt::Error();
  for (const size_t column : grid.wanted()) report.wanted_columns.push_back(column + 1);
  if (!grid.wanted().empty()) return ParsedGraph{.graph = {}, .report = std::move(report)};
  PATHLIFT_TRY(status);
  sink.ForgetIgnored();  // Whoever holds a frame sees its other columns.
  if (named && options.columns.empty()) PATHLIFT_TRY(CheckFrameNames(source, frame, sink));
  PATHLIFT_LET(LabeledGraph graph, sink.Finish());
  PATHLIFT_TRY(CheckFrameLabels(source, graph.labels));
  if (options.vertex_table) {
    PATHLIFT_TRY(formats::ReadVertexTable(*options.vertex_table, graph.labels, sink));
  }
  PATHLIFT_TRY(sink.cells().Finish(graph, report));
  return ParsedGraph{.graph = std::move(graph), .report = std::move(report)};
}

}  // namespace pathlift
