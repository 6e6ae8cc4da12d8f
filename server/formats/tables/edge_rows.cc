#include "server/formats/tables/edge_rows.h"

#include <algorithm>
#include <bitset>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "server/base/in_steps.h"
#include "server/base/status_macros.h"
#include "server/formats/grid.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/dictionary.h"
#include "server/formats/tables/late_doubts.h"
#include "server/formats/tables/missing.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr size_t kEndsPerBatch = 512;
constexpr size_t kMostDataColumns = 64;
constexpr size_t kMostMarkedRows = 500;

class EdgeRowReader {
 public:
  EdgeRowReader(const Excerpt& table, const TableStyle& style, const Layout& layout, Sink& sink)
      : table_(table),
        style_(style),
        layout_(layout),
        sink_(sink),
        scanner_(table.source(), style.start, style.dialect, sink.interrupt()),
        missing_(table, layout.ends, style.shape != TableStyle::Shape::kPlain, sink),
        direction_(style.direction) {}

  absl::StatusOr<uint64_t> Read() {
    if (offers_cells_) DeclareUpTo(layout_.header.size());
    for (size_t i = 0; i < layout_.header.size() && sink_.cells().keeps(); ++i) {
      if (sink_.cells().Wants(HeadOf(i), RoleOf(i))) kept_.push_back({i, {}});
    }
    Row row;
    for (size_t i = 0; i < layout_.top.titles + (layout_.top.header ? 1 : 0); ++i)
      scanner_.Next(row);
    if (const Grid* grid = table_.source().grid; grid != nullptr && !layout_.header.empty()) {
      PATHLIFT_TRY(FocusOn(*grid));
      PATHLIFT_TRY(AddCodedRows(*grid));
    }
    while (scanner_.Next(row)) {
      PATHLIFT_TRY(Add(row));
      if (!ends_.empty() && ends_.size() < kEndsPerBatch) continue;
      PATHLIFT_TRY(Flush());
      scanner_.Release();
    }
    PATHLIFT_TRY(scanner_.status());
    PATHLIFT_TRY(Flush());
    PATHLIFT_TRY(missing_.status());
    const bool numbered = table_[layout_.ends.from].whole() && table_[layout_.ends.to].whole();
    PATHLIFT_TRY(CheckTags(table_.source(), scanner_.tags(), std::max<size_t>(table_.width(), 2),
                           numbered, sink_));
    PATHLIFT_TRY(CheckMarkedRows(table_, marked_rows_, sink_));
    return edges_;
  }

 private:
  // A column of the header that the collector holds.
  struct Kept {
    size_t column;
    std::vector<std::string_view> waiting;  // The cells of the edges that wait for the sink.
  };

  absl::Status FocusOn(const Grid& grid) {
    std::vector<size_t> read = {layout_.ends.from, layout_.ends.to};
    for (const Kept& kept : kept_) read.push_back(kept.column);
    if (layout_.direction_column.has_value()) read.push_back(*layout_.direction_column);
    return grid.Focus(read, sink_);
  }

  // A short cut for a frame, whose equal cells share a code: the ends of most rows are looked up by
  // their codes. Any other row goes through Add. Reads all rows, or none.
  absl::Status AddCodedRows(const Grid& grid) {
    const Column* const from = grid.CodedColumn(layout_.ends.from);
    const Column* const to = grid.CodedColumn(layout_.ends.to);
    if (from == nullptr || to == nullptr || style_.two_sides || layout_.direction_column ||
        std::max(from->texts.size(), to->texts.size()) > from->codes.size() / 2) {
      return absl::OkStatus();
    }
    // The other cores begin on the cells, in the hope that every row is an edge.
    CellCollector& cells = sink_.cells();
    std::vector<std::pair<CellCollector::ColumnId, const Column*>> kept;
    for (const Kept& one : kept_)
      kept.emplace_back(columns_[one.column], grid.CodedColumn(one.column));
    const bool are_lent = cells.LendAll(kept);
    lends_cells_ = false;
    PATHLIFT_LET(const std::vector<uint32_t> rows, AddCodedEnds(*from, *to));
    for (const auto& [id, column] :
         are_lent&& rows.size() == from->codes.size() ? decltype(kept)() : kept) {
      ForEachInSteps(rows.size(), sink_.interrupt(),
                     [&, id = id, &cells_of_rows = *column](size_t edge) {
                       cells.Lend(id, edge, cells_of_rows[rows[edge]]);
                     });
    }
    return absl::OkStatus();
  }

  // Whether Add would find nothing in a frame's row but an edge. The first rows show it which
  // columns hold data. A row that starts as the header does
  // may repeat it.
  bool IsPlainEdge(const Column& from, const Column& to, size_t row) {
    const auto is_label = [&](std::string_view end) {
      return !end.empty() && TextPrefix(end) == end.size() && !missing_.Covers(end);
    };
    return row >= kEndsPerBatch && from[row] != from.head.name && is_label(from[row]) &&
           is_label(to[row]);
  }

  // Returns the row of each edge.
  absl::StatusOr<std::vector<uint32_t>> AddCodedEnds(const Column& from, const Column& to) {
    std::vector<Vertex> tails(from.texts.size(), kNoVertex);  // By code.
    std::vector<Vertex> heads(to.texts.size(), kNoVertex);
    std::vector<uint32_t> rows;
    rows.reserve(from.codes.size());
    std::vector<Vertex> known;  // The ends of the edges that wait.
    const auto flush = [&] {
      absl::Status status = sink_.AddEdges(known, direction_, places_);
      known.clear();
      places_.clear();
      return status;
    };
    const char* const first = table_.source().text.data() + 1;
    Row row;
    for (size_t i = 0; (i = scanner_.place() - first) < from.codes.size();) {
      Vertex& tail = tails[from.codes[i]];
      Vertex& head = heads[to.codes[i]];
      if ((tail == kNoVertex || head == kNoVertex) && IsPlainEdge(from, to, i)) {
        if (tail == kNoVertex) {
          PATHLIFT_LET(tail, sink_.AddVertex(from[i], first + i));
        }
        PATHLIFT_LET(head, sink_.AddVertex(to[i], first + i));
      }
      const bool is_known = tail != kNoVertex && head != kNoVertex;
      if (!is_known || known.size() >= kEndsPerBatch) PATHLIFT_TRY(flush());
      if (is_known) {
        known.push_back(tail);
        known.push_back(head);
        places_.push_back(first + i);
        rows.push_back(i);
        const uint64_t number = scanner_.Skip();
        if (sink_.cells().keeps()) NumberEdge(edges_, number);
        ++edges_;
        continue;
      }
      if (!scanner_.Next(row)) break;
      PATHLIFT_TRY(Add(row));
      PATHLIFT_TRY(Flush());
      if (edges_ > rows.size()) rows.push_back(row.place - first);
    }
    PATHLIFT_TRY(flush());
    return rows;
  }

  absl::Status Add(const Row& row) {
    std::string_view from = row[layout_.ends.from];
    std::string_view to = row[layout_.ends.to];
    if (!layout_.header.empty()) {
      if (RepeatsHeader(row)) return absl::OkStatus();
      PATHLIFT_TRY(CheckWidth(row));
    }
    if (row.cells.size() > settled_columns_) AddData(row);
    if ((*row.place == '#' || *row.place == '%') && marked_rows_.size() < kMostMarkedRows)
      marked_rows_.push_back(row[0]);
    if (missing_.Covers(from)) from = "";
    if (missing_.Covers(to)) to = "";
    if (style_.two_sides) {
      if (!from.empty()) from = scanner_.Keep(std::string("L").append(from));
      if (!to.empty()) to = scanner_.Keep(std::string("R").append(to));
    }
    if (from.empty() || to.empty()) return AddLone(from.empty() ? to : from, row);
    if (layout_.direction_column.has_value()) {
      const std::string_view cell = row[*layout_.direction_column];
      PATHLIFT_TRY(SetDirection(cell, row));
      if (IsBackArrow(cell)) std::swap(from, to);
    }
    ++edges_;
    ends_.push_back(from);
    ends_.push_back(to);
    if (offers_cells_) [[unlikely]] {
      if (sink_.cells().keeps() || row.cells.size() > columns_.size()) return OfferCells(row);
    }
    return absl::OkStatus();
  }

  ColumnHead HeadOf(size_t column) const {
    const std::vector<std::string>& names = layout_.header.empty() ? style_.names : layout_.header;
    return {.name = column < names.size() ? names[column] : "",
            .number = static_cast<uint32_t>(column + 1),
            .decimal_comma = style_.dialect.separator == ';'};
  }

  CellCollector::Role RoleOf(size_t column) const {
    return layout_.ends.Has(column) ? CellCollector::Role::kEnd : CellCollector::Role::kData;
  }

  void DeclareUpTo(size_t count) {
    for (size_t i = columns_.size(); i < count; ++i) {
      columns_.push_back(sink_.cells().Declare(HeadOf(i), RoleOf(i)));
    }
  }

  void NumberEdge(size_t edge, uint64_t row_number) {
    if (sink_.options().consecutive_edge_numbers) return;
    sink_.cells().NumberEdge(edge, static_cast<uint32_t>(row_number - table_.header().number));
  }

  // For the edge that waits last. It stays out of the loop over plain rows.
  [[gnu::noinline]] absl::Status OfferCells(const Row& row) {
    CellCollector& cells = sink_.cells();
    const Source& source = table_.source();
    const size_t edge = cells.edge_count() + places_.size();
    if (cells.keeps()) {
      places_.push_back(row.place);
      NumberEdge(edge, row.number);
    }
    if (!lends_cells_) return absl::OkStatus();
    for (Kept& kept : kept_) kept.waiting.push_back(row[kept.column]);
    for (size_t i = layout_.header.size(); i < row.cells.size(); ++i) {
      // The separator may have cut a dictionary into several cells.
      if (layout_.header.empty() && i > std::max(layout_.ends.from, layout_.ends.to) &&
          OpensDictionary(row[i])) {
        PATHLIFT_TRY(Flush());
        const bool is_whole = source.grid != nullptr || source.IsInQuotes(row[i]);
        if (AddDictionary(
                is_whole ? row[i] : source.text.substr(row[i].data() - source.text.data()), cells))
          break;
      }
      if (i >= columns_.size()) DeclareUpTo(i + 1);
      scanner_.keeps_copies() ? cells.Set(columns_[i], edge, row.cells[i])
                              : cells.Lend(columns_[i], edge, row.cells[i]);
    }
    return absl::OkStatus();
  }

  bool RepeatsHeader(const Row& row) {
    if (!layout_.RepeatsHeader(row)) return false;
    sink_.Note("skipped rows that repeat the header");
    return true;
  }

  // A separator in a label that lacks quotes would shift the cells.
  absl::Status CheckWidth(const Row& row) const {
    if (row.cells.size() <= layout_.header.size() || !style_.dialect.delimited ||
        IsNumber(layout_.header[0])) {
      return absl::OkStatus();
    }
    return table_.source().ErrorAt(
        row.place,
        absl::StrCat(
            "this row has ", row.cells.size(), " cells and the header ", layout_.header.size(),
            "; put quotes around a cell that holds the separator",
            table_[0].distinct() && layout_.ends.from == 0 && layout_.guessed
                ? ", or give --input-format adjacency-list --header if rows list neighbours"
                : ""));
  }

  // The cells beside the ends. Each column is reported once, with its first value.
  void AddData(const Row& row) {
    for (size_t i = settled_columns_; i < std::min(row.cells.size(), kMostDataColumns); ++i) {
      const bool read =
          layout_.ends.Has(i) || i == layout_.index_column || i == layout_.direction_column;
      // NetworkX writes {} for an edge without data.
      if (settled_[i] || (!read && (row[i].empty() || row[i] == "{}"))) continue;
      settled_[i] = true;
      if (read || (i < layout_.ends.to && IsArrow(row[i]))) continue;
      std::string value(row[i]);
      if (!style_.dialect.delimited && OpensDictionary(row[i])) {
        for (size_t j = i + 1; j < std::min(row.cells.size(), kMostDataColumns); ++j)
          value.append(" ").append(row[j]);
        settled_.set();
      }
      const bool named =
          i < layout_.header.size() && !layout_.header[i].empty() && !IsDigits(layout_.header[i]);
      sink_.Ignore(named ? layout_.header[i] : absl::StrCat(i + 1), value);
    }
    while (settled_columns_ < kMostDataColumns && settled_[settled_columns_]) ++settled_columns_;
  }

  absl::Status AddLone(std::string_view label, const Row& row) {
    if (label.empty()) {
      sink_.Note("skipped rows without ends");
      return absl::OkStatus();
    }
    if (style_.dialect.delimited && lone_rows_++ == 0) {
      sink_.Note(
          absl::StrCat("read rows with one end as vertices, the first being ", Quoted(label)));
    }
    PATHLIFT_TRY(Flush());
    return sink_.AddVertex(label, row.place).status();
  }

  absl::Status SetDirection(std::string_view cell, const Row& row) {
    const std::optional<Direction> said = DirectionOfCell(cell);
    if (!said.has_value() && !sink_.options().undirected) {
      return table_.source().ErrorAt(
          row.place, absl::StrCat(Quoted(cell), " in column ", *layout_.direction_column + 1,
                                  " does not say whether the edge is directed; mend it, or give "
                                  "--undirected"));
    }
    Direction direction = said.value_or(Direction::kUnstated);
    if (direction == Direction::kUnstated) direction = style_.direction;
    absl::Status status = direction == direction_ ? absl::OkStatus() : Flush();
    direction_ = direction;
    return status;
  }

  absl::Status Flush() {
    CellCollector& cells = sink_.cells();
    for (auto& [column, waiting] : kept_) {
      if (scanner_.keeps_copies()) {
        for (size_t i = 0; i < waiting.size(); ++i)
          cells.Set(columns_[column], cells.edge_count() + i, waiting[i]);
      } else {
        cells.LendRun(columns_[column], cells.edge_count(), waiting);
      }
      waiting.clear();
    }
    absl::Status status = sink_.AddEdges(ends_, direction_, places_);
    ends_.clear();
    places_.clear();
    return status;
  }

  const Excerpt& table_;
  const TableStyle& style_;
  const Layout& layout_;
  Sink& sink_;
  const bool offers_cells_ = sink_.cells().active();
  bool lends_cells_ = true;  // Row by row.
  RowScanner scanner_;
  MissingEnds missing_;
  Direction direction_;
  std::vector<std::string_view> ends_;            // Of the edges that wait for the sink,
  std::vector<const char*> places_;               // and their places if it keeps cells.
  std::vector<std::string_view> marked_rows_;     // The first cells that start with # or %.
  std::vector<CellCollector::ColumnId> columns_;  // If the collector is active.
  std::vector<Kept> kept_;
  std::bitset<kMostDataColumns> settled_;  // By column: it is read, or was reported.
  size_t settled_columns_ = 0;             // So many at the start are.
  uint64_t edges_ = 0;
  uint64_t lone_rows_ = 0;
};

}  // namespace

absl::StatusOr<uint64_t> ReadEdgeRows(const Excerpt& table, const TableStyle& style,
                                      const Layout& layout, Sink& sink) {
  absl::Cleanup abandon = [&] { sink.cells().Abandon(); };
  PATHLIFT_LET(const uint64_t edges, EdgeRowReader(table, style, layout, sink).Read());
  sink.cells().GiveBack();
  std::move(abandon).Cancel();
  return edges;
}

}  // namespace pathlift::formats
