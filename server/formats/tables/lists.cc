#include "server/formats/tables/lists.h"

#include <algorithm>
#include <string>
#include <string_view>

#include "server/base/status_macros.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/header.h"
#include "server/formats/tables/missing.h"

namespace pathlift::formats {
namespace {

absl::StatusOr<Vertex> AddOnSide(char side, std::string_view label, const Row& row, Sink& sink) {
  if (!sink.options().two_sided || label.empty()) return sink.AddVertex(label, row.place);
  return sink.AddVertex(std::string(1, side).append(label), row.place);
}

}  // namespace

absl::Status ReadNeighbourLists(const Source& source, const TableStyle& style, Rows rows,
                                Sink& sink) {
  const size_t top = sink.options().header.value_or(false) ? 1 : 0;
  const auto each = [&](auto predicate) {
    return std::ranges::all_of(rows.subspan(top), predicate);
  };
  const bool colons = each([](const Row& row) { return row[0].ends_with(':'); });
  const bool arrows = each([](const Row& row) {
    return row[1].empty() || (IsArrow(row[1]) && row[1] != "-" && !IsBackArrow(row[1]));
  });
  const std::vector<std::string> gaps = AskedMarks(sink.options());
  sink.SetMirrored(true);
  RowScanner scanner(source, rows[0].place, style.dialect, sink.interrupt());
  Row row;
  if (top == 1) scanner.Next(row);
  for (; scanner.Next(row); scanner.Release()) {
    if (colons && row[0].ends_with(':')) row.cells[0].remove_suffix(1);
    PATHLIFT_LET(const Vertex from, AddOnSide('L', row[0], row, sink));
    const bool arrow = arrows && IsArrow(row[1]);
    const Direction direction =
        arrow ? DirectionOfCell(row[1]).value_or(style.direction) : style.direction;
    for (size_t i = arrow ? 2 : 1; i < row.cells.size(); ++i) {
      std::string_view label = row[i];
      if (OpensDictionary(label))
        return source.ErrorAt(row.place, "an adjacency list with edge data cannot be read");
      if ((colons || arrows) && label.ends_with(',')) label.remove_suffix(1);
      if (label.empty() || std::ranges::count(gaps, label) > 0) continue;
      PATHLIFT_LET(const Vertex to, AddOnSide('R', label, row, sink));
      PATHLIFT_TRY(sink.AddEdge(from, to, direction));
    }
  }
  return scanner.status();
}

absl::Status ReadEdgesInColumns(const Source& source, const TableStyle& style, Rows rows,
                                Sink& sink) {
  const bool header = sink.options().header.value_or(rows.size() > 2 && NumbersColumns(rows[0]));
  const Rows body = rows.subspan(header ? 1 : 0);
  if (body.size() < 2 || body.size() > 3 || body[0].cells.size() != body[1].cells.size()) {
    return RefuseRows(source, rows,
                      "an edge index has two rows of one length, and perhaps a third with weights");
  }
  const bool titled = (header && rows[0][0].empty()) || (header && rows[0].width < body[0].width) ||
                      NamesEnds({.cells = {body[0][0], body[1][0]}});
  for (size_t i = titled ? 1 : 0; i < body[0].cells.size(); ++i) {
    PATHLIFT_LET(const Vertex from, AddOnSide('L', body[0][i], body[0], sink));
    PATHLIFT_LET(const Vertex to, AddOnSide('R', body[1][i], body[1], sink));
    PATHLIFT_TRY(
        sink.AddEdge(from, to, style.direction, nullptr, body.size() > 2 ? body[2][i] : ""));
    if (body.size() > 2) sink.Ignore("weight", body[2][i]);
  }
  return absl::OkStatus();
}

}  // namespace pathlift::formats
