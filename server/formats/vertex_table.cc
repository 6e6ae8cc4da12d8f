#include "server/formats/vertex_table.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/encoding.h"
#include "server/formats/foreign.h"
#include "server/formats/frame.h"
#include "server/formats/packing/unpack.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/dialect.h"
#include "server/formats/tables/rows.h"
#include "server/formats/text.h"
#include "server/graph/label_index.h"

namespace pathlift::formats {
namespace {

bool NamesKey(std::string_view cell) {
  return IsKeyword(cell, {"id", "label", "name", "node", "vertex"});
}

class VertexTableReader {
 public:
  VertexTableReader(const Source& source, const Labels& labels, Sink& sink)
      : source_(source),
        sink_(sink),
        index_(/*direct_limit=*/0, sink.interrupt()),
        row_hashes_(labels.size()) {
    for (Vertex v = 0; v < labels.size(); ++v) index_.Intern(labels[v]);
    if (source.grid != nullptr) return;
    const Delimiter delimiter = FindDelimiter(source.text, sink.interrupt());
    dialect_ = {delimiter.separator, true};
    start_ = delimiter.start;
    if (delimiter.match == Match::kSure) return;
    dialect_ = EdgeListDialect(source, sink.interrupt());
    start_ = source.text.data();
  }

  absl::Status Read(bool has_header) {
    const Sample sample(source_, start_, dialect_, sink_.interrupt());
    PATHLIFT_TRY(sample.status());
    if (sample.rows().empty()) return source_.ErrorAt(nullptr, "the table of vertices is empty");
    // Rows of one cell above the others are titles.
    auto top = std::ranges::find_if(sample.rows(), [](const Row& row) { return row.filled() > 1; });
    if (has_header) top = sample.rows().begin();
    if (top == sample.rows().end())
      return source_.ErrorAt(nullptr, "the table of vertices has only one column");
    start_ = top->place;
    PATHLIFT_TRY(FindKey(*top));
    has_header = has_header || index_.Find((*top)[key_]) == kNoVertex || NamesKey((*top)[key_]);
    if (has_header) header_ = *top;
    DeclareUpTo(header_.cells.size());
    RowScanner scanner(source_, start_, dialect_, sink_.interrupt());
    Row row;
    if (has_header) scanner.Next(row);
    for (; scanner.Next(row); scanner.Release()) PATHLIFT_TRY(Add(row));
    NoteGaps();
    return scanner.status();
  }

 private:
  absl::Status FindKey(const Row& top) {
    // The likeliest first, since that wins a tie.
    std::vector<size_t> candidates;
    for (size_t i = 0; i < top.cells.size(); ++i) {
      if (NamesKey(top[i])) candidates.push_back(i);
    }
    candidates.push_back(0);
    if (top[0].empty()) candidates.push_back(1);
    std::vector<size_t> hits(candidates.size());
    std::vector<std::vector<bool>> seen(hits.size(), std::vector<bool>(index_.size()));
    RowScanner scanner(source_, start_, dialect_, sink_.interrupt());
    for (Row row; scanner.Next(row); scanner.Release()) {
      for (size_t i = 0; i < hits.size(); ++i) {
        const Vertex v = index_.Find(row[candidates[i]]);
        if (v == kNoVertex || seen[i][v]) continue;
        seen[i][v] = true;
        ++hits[i];
      }
    }
    PATHLIFT_TRY(scanner.status());
    const auto best = std::ranges::max_element(hits);
    key_ = candidates[best - hits.begin()];
    if (key_ != 0)
      sink_.Note(absl::StrCat("took the column ", Quoted(top[key_]),
                              " of the table of vertices for their labels"));
    if (*best != 0 || index_.size() == 0) return absl::OkStatus();
    return source_.ErrorAt(nullptr,
                           absl::StrCat("the first column holds no label of the graph, such as ",
                                        Quoted(index_.labels()[0])));
  }

  void DeclareUpTo(size_t count) {
    for (size_t i = columns_.size(); i < count; ++i) {
      const ColumnHead head = {std::string(header_[i]), static_cast<uint32_t>(i + 1), true,
                               dialect_.separator == ';'};
      columns_.push_back(sink_.cells().Declare(
          head, i == key_ ? CellCollector::Role::kEnd : CellCollector::Role::kVertexTable));
    }
  }

  absl::Status Add(const Row& row) {
    if (!header_.cells.empty() && row.cells.size() > header_.width) {
      return source_.ErrorAt(
          row.place,
          absl::StrCat("this row has ", row.cells.size(), " cells and the header ", header_.width,
                       "; put quotes around a cell that holds the separator"));
    }
    const Vertex v = index_.Find(row[key_]);
    if (v == kNoVertex) {
      if (strangers_++ == 0) first_stranger_ = row[key_];
      return absl::OkStatus();
    }
    const size_t hash = absl::HashOf(row.cells) | 1;
    const size_t earlier = std::exchange(row_hashes_[v], hash);
    if (earlier != 0 && earlier != hash) {
      return source_.ErrorAt(row.place, absl::StrCat("this is a second row for ", Quoted(row[key_]),
                                                     ", and it differs"));
    }
    DeclareUpTo(row.cells.size());
    sink_.cells().PlaceVertex(v, row.place);
    for (size_t i = 0; i < row.cells.size(); ++i) sink_.cells().Set(columns_[i], v, row[i]);
    return absl::OkStatus();
  }

  void NoteGaps() {
    if (strangers_ > 0) {
      sink_.Note(absl::StrCat("ignored the rows for vertices that the graph lacks (", strangers_,
                              ", the first being ", Quoted(first_stranger_), ")"));
    }
    const auto first = std::ranges::find(row_hashes_, 0);
    if (first == row_hashes_.end()) return;
    sink_.Note(absl::StrCat("gave empty cells to the vertices without a row (",
                            std::ranges::count(row_hashes_, 0), ", the first being ",
                            Quoted(index_.labels()[first - row_hashes_.begin()]), ")"));
  }

  const Source& source_;
  Sink& sink_;
  LabelIndex index_;
  std::vector<size_t> row_hashes_;  // By vertex. 0 until it has a row.
  Dialect dialect_ = {',', true};
  const char* start_ = source_.text.data();
  size_t key_ = 0;
  Row header_;
  std::vector<CellCollector::ColumnId> columns_;
  size_t strangers_ = 0;
  std::string first_stranger_;
};

}  // namespace

absl::Status ReadVertexTable(const VertexTable& table, const Labels& labels, Sink& sink) {
  if (!table.columns.empty()) return ReadVertexFrame(table, labels, sink);
  const ReadOptions options = {.name = table.name, .limits = sink.options().limits};
  ReadReport report;
  PATHLIFT_LET(Unpacked file, Unpack(table.bytes, options, report, sink.interrupt()));
  PATHLIFT_TRY(RefuseForeignBytes(file.name, file.bytes));
  PATHLIFT_LET(const std::string_view text,
               Decode(file.bytes, file.name, file.sheet ? "" : sink.options().encoding, report,
                      sink.interrupt()));
  for (const std::string& note : report.notes) sink.Note(absl::StrCat(file.name, ": ", note));
  return ReadVertexRows({file.name, text, file.sheet.get()}, /*has_header=*/false, labels, sink);
}

absl::Status ReadVertexRows(const Source& source, bool has_header, const Labels& labels,
                            Sink& sink) {
  const Source original = sink.SwapSource(source);
  sink.cells().BeginVertexTable();
  absl::Status status = VertexTableReader(source, labels, sink).Read(has_header);
  sink.SwapSource(original);
  return status;
}

}  // namespace pathlift::formats
