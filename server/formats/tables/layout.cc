#include "server/formats/tables/layout.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/doubts.h"
#include "server/formats/tables/ends.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/header_doubts.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// Gephi's column Type, a column called "directed", or the arrows of "a -> b".
bool HoldsDirections(const Excerpt& table, size_t column, Ends ends) {
  const std::string_view name = table.header()[column];
  const auto& cells = table[column].labels;
  if (IsCalled(name, "type")) return std::ranges::any_of(cells, IsDirectionWord);
  if (cells.empty()) return false;
  if (IsDirectionName(name)) {
    return std::ranges::any_of(cells, [](auto cell) { return DirectionOfCell(cell).has_value(); });
  }
  return ends.from + 1 == column && column + 1 == ends.to && std::ranges::all_of(cells, IsArrow);
}

std::optional<size_t> FindDirectionColumn(const Excerpt& table, Ends ends) {
  for (size_t i = 0; i < std::max(table.header().cells.size(), ends.to); ++i) {
    const std::string_view name = table.header()[i];
    const bool candidate = i == ends.from + 1 || IsCalled(name, "type") || IsDirectionName(name);
    if (candidate && !ends.Has(i) && HoldsDirections(table, i, ends)) return i;
  }
  return std::nullopt;
}

class TableJudge {
 public:
  TableJudge(const Source& source, const Sample& sample, const TableStyle& style,
             const ReadOptions& options, Interrupt& interrupt)
      : source_(source), sample_(sample), style_(style), options_(options), interrupt_(interrupt) {}

  absl::StatusOr<Layout> Judge() && {
    PATHLIFT_TRY(JudgeShape());
    const bool asked = !options_.columns.empty() || options_.header.has_value();
    const bool plain = style_.shape == TableStyle::Shape::kPlain && !asked;
    if (!layout_.matrix.has_value() && !plain) PATHLIFT_TRY(JudgeEdges());
    return std::move(layout_);
  }

 private:
  // Whether nobody has said what the rows are.
  bool IsOpen() const { return style_.shape == TableStyle::Shape::kOpen; }

  absl::Status JudgeShape() {
    MatrixHints hints = {style_.dialect.delimited, options_.header, options_.two_sided};
    if (!hints.header.has_value() && style_.first_row == FirstRow::kHeader) hints.header = true;
    if (style_.shape == TableStyle::Shape::kMatrix)
      layout_.matrix = GuessMatrixShape(sample_, hints);
    if (!IsOpen()) return absl::OkStatus();
    PATHLIFT_TRY(CheckPunctuation(source_, sample_.rows()));
    const std::optional<MatrixVerdict> matrix = DetectMatrix(sample_, hints);
    if (!matrix.has_value()) return absl::OkStatus();
    if (matrix->sure) {
      layout_.matrix = matrix->shape;
      layout_.notes.emplace_back("read the table as an adjacency matrix");
      return absl::OkStatus();
    }
    const bool by_position = matrix->shape.pairing != MatrixShape::Pairing::kNames;
    return RefuseRows(
        source_, sample_.rows(),
        absl::StrCat(
            "this may be an adjacency matrix, whose entries join rows to columns, or a "
            "list of edges; say which with --input-format adjacency-matrix or --columns",
            by_position ? ", and add --two-sided if rows and columns are different things" : ""));
  }

  absl::Status JudgeEdges() {
    const Rows rows = sample_.rows();
    PATHLIFT_LET(layout_.top, FindTop(source_, rows, style_, options_, interrupt_));
    Excerpt table(source_, style_.dialect, rows.subspan(layout_.top.titles), layout_.top.header);
    if (layout_.top.marked) table.DropMark();
    if (IsOpen()) PATHLIFT_TRY(CheckRowShapes(table));
    const bool shifted = LacksFirstName(table);
    if (shifted) table.ShiftHeader();

    PATHLIFT_LET(const FoundEnds found, FindEnds(table, options_.columns));
    layout_.ends = found.ends;
    layout_.guessed = !found.named;
    if (IsOpen()) PATHLIFT_TRY(CheckListsOfNeighbours(table, found));
    if (layout_.guessed) PATHLIFT_TRY(CheckSpacedLabels(table, found.ends));
    if (table.has_header()) PATHLIFT_TRY(CheckHeader(table, found.ends, options_, interrupt_));

    FindDirection(table, found);
    const Row& header = table.header();
    layout_.header.assign(header.cells.begin(), header.cells.end());
    layout_.header.resize(header.width);
    if (table.has_header() && !found.ends.Has(0) && IsIndexName(header[0]))
      layout_.index_column = 0;
    Explain(table, shifted);
    return absl::OkStatus();
  }

  void FindDirection(const Excerpt& table, FoundEnds found) {
    Ends& ends = layout_.ends;
    layout_.direction_column = FindDirectionColumn(table, ends);
    const bool by_row = layout_.direction_column.has_value();
    layout_.names_say_direction = !by_row && style_.direction == Direction::kUnstated &&
                                  SayDirection(table.header()[ends.from], table.header()[ends.to]);
    // Roles matter only to arcs. An undirected graph's id rests on the order of the columns.
    const bool arcs = options_.directed ||
                      (!options_.undirected && (by_row || style_.direction == Direction::kArc));
    if (found.by_roles && !arcs && ends.from > ends.to) std::swap(ends.from, ends.to);
  }

  void Explain(const Excerpt& table, bool shifted) {
    std::vector<std::string>& notes = layout_.notes;
    if (const size_t titles = layout_.top.titles; titles > 0) {
      const auto title =
          std::ranges::find_if_not(sample_.rows()[0].cells, &std::string_view::empty);
      notes.push_back(absl::StrCat("skipped ", titles, titles == 1 ? " row" : " rows",
                                   " above the table, from ", Quoted(*title)));
    }
    if (!layout_.guessed) return;
    const std::string ends = table.Describe(layout_.ends);
    if (shifted && !layout_.ends.Has(0))
      notes.emplace_back(
          "took the first column for row numbers, since the header is one name short");
    if (table.has_header() && !options_.header && style_.first_row != FirstRow::kHeader) {
      notes.push_back(absl::StrCat("took the first row for a header, and ", ends,
                                   " for the ends (--no-header and --columns say otherwise)"));
    } else if (table.has_header() ? table.width() > 2
                                  : layout_.ends.from > 0 && table[0].filled > 0) {
      notes.push_back(absl::StrCat("took ", ends, " for the ends"));
    }
  }

  const Source& source_;
  const Sample& sample_;
  const TableStyle& style_;
  const ReadOptions& options_;
  Interrupt& interrupt_;
  Layout layout_;
};

}  // namespace

bool Layout::RepeatsHeader(const Row& row) const {
  if (header.size() <= std::max(ends.from, ends.to)) return false;
  for (size_t i = 0; i < header.size(); ++i) {
    if (row[i] != header[i]) return false;
  }
  // Under "0,1", which pandas writes, the same again is an edge.
  return !IsNumber(row[ends.from]);
}

absl::StatusOr<Layout> JudgeTable(const Source& source, const Sample& sample,
                                  const TableStyle& style, const ReadOptions& options,
                                  Interrupt& interrupt) {
  return TableJudge(source, sample, style, options, interrupt).Judge();
}

}  // namespace pathlift::formats
