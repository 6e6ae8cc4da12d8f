// Cytoscape's simple interaction format: a vertex, a type of interaction, and one or more others.
// If the file has a tab, only tabs separate.
//
//   TP53 pp MDM2 ATM
//   BRCA1

#include <string_view>

#include "server/base/status_macros.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/rows.h"

namespace pathlift::formats {
namespace {

constexpr size_t kSifRowsToSniff = 100;

Dialect SifDialect(std::string_view text) {
  return {.separator = text.find('\t') == text.npos ? ' ' : '\t'};
}

}  // namespace

Match SniffSif(std::string_view text, Interrupt& interrupt) {
  RowScanner scanner({.name = "", .text = text}, text.data(), SifDialect(text.substr(0, 4096)),
                     interrupt);
  size_t usual_types = 0;
  size_t edges = 0;
  Row row;
  for (size_t i = 0; i < kSifRowsToSniff && scanner.Next(row); ++i) {
    // With a header it is a table, whose further columns are data.
    if (row.width == 2 || IsFraction(row[2]) ||
        (i == 0 && (NamesEnds(row) || IsAttributeName(row[1]))))
      return Match::kNo;
    edges += row.width > 2 ? 1 : 0;
    usual_types += row[1] == "pp" || row[1] == "pd" ? 1 : 0;
  }
  return edges > 1 && usual_types == edges && !IsNumber(row[2]) ? Match::kSure : Match::kWeak;
}

absl::Status ReadSif(const Source& source, Sink& sink) {
  RowScanner scanner(source, source.text.data(), SifDialect(source.text), sink.interrupt());
  for (Row row; scanner.Next(row); scanner.Release()) {
    if (row.cells.size() == 2)
      return source.ErrorAt(row.place, "a type of interaction needs a vertex after it");
    PATHLIFT_LET(const Vertex from, sink.AddVertex(row[0], row.place));
    for (size_t i = 2; i < row.cells.size(); ++i) {
      PATHLIFT_LET(const Vertex to, sink.AddVertex(row[i], row.place));
      sink.Ignore("interaction", row[1]);
      PATHLIFT_TRY(sink.AddEdge(from, to, Direction::kUnstated, row.place));
      sink.cells().SetOfEdge("interaction", row[1]);
    }
  }
  return scanner.status();
}

}  // namespace pathlift::formats
