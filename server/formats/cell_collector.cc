#include "server/formats/cell_collector.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/text.h"
#include "server/graph/columns.h"

namespace pathlift::formats {
namespace {

// They are if they make a text together, and none starts inside a character.
bool AreTexts(const Labels& cells, size_t most_bytes) {
  if (cells.size() == 0) return true;
  for (CellCode code = 0; code < cells.size(); ++code) {
    const std::string_view cell = cells[code];
    if (cell.size() > most_bytes || (!cell.empty() && (cell.front() & 0xC0) == 0x80)) return false;
  }
  return TextPrefix({cells[0].data(), cells.text_bytes()}) == cells.text_bytes();
}

}  // namespace

CellCollector::CellCollector(const Source& source, const ReadOptions& options, Interrupt& interrupt)
    : source_(source),
      options_(options),
      interrupt_(interrupt),
      keeps_(options.keep != Keep() || options.vertex_table.has_value()) {}

void CellCollector::LineNotes::Note(const Source& source, size_t index, const char* place) {
  if (std::exchange(text, source.text.data()) != source.text.data()) {
    origin->file = source.name;
    counted_to = text;
    line = 1;
  }
  if (place == nullptr || place < counted_to) return;
  // A CR LF counts at its LF. No place is between the two, and a NUL follows the text.
  uint32_t breaks = 0;
  for (const char* at = std::exchange(counted_to, place); at != place; ++at)
    breaks += static_cast<uint32_t>(at[0] == '\n') |
              (static_cast<uint32_t>(at[0] == '\r') & static_cast<uint32_t>(at[1] != '\n'));
  line += breaks;
  std::vector<uint32_t>& lines = origin->lines;
  if (lines.size() <= index) lines.resize(index + 1);
  lines[index] = line;
}

bool CellCollector::Wants(const ColumnHead& head, Role role) const {
  const Keep& keep = options_.keep;
  const auto means = [&](const std::string& wanted) {
    return MatchColumn({&head, 1}, wanted).ok();
  };
  return (keep.all && role != Role::kEnd) || role == Role::kVertexTable ||
         std::ranges::any_of(keep.columns, means) ||
         std::ranges::any_of(head.of_vertices ? keep.vertex_columns : keep.edge_columns, means);
}

void CellCollector::AddMention(Mention mention, const char* place) {
  if (!keeps_) return;
  edge_lines_.Note(source_, mentions_.size(), place);
  mentions_.push_back(mention);
}

void CellCollector::AddMentions(Vertices ends, bool undirected,
                                std::span<const char* const> places) {
  const size_t first = mentions_.size();
  mentions_.resize(first + places.size());
  for (size_t i = 0; i < places.size(); ++i)
    mentions_[first + i] = {{ends[2 * i], ends[2 * i + 1]}, false, undirected};
  // Mostly each edge has the next line, which the last one shows.
  edge_lines_.Note(source_, first, places.front());
  const LineNotes at_first = edge_lines_;
  edge_lines_.Note(source_, mentions_.size() - 1, places.back());
  edge_lines_.origin->lines.resize(mentions_.size());
  const std::span lines = std::span(edge_lines_.origin->lines).subspan(first);
  if (lines.back() - lines.front() + 1 == lines.size())
    return std::iota(lines.begin(), lines.end(), lines.front());
  edge_lines_ = at_first;
  for (size_t i = 1; i < places.size(); ++i) edge_lines_.Note(source_, first + i, places[i]);
}

void CellCollector::Fail(const std::string& cause, absl::StatusCode code) {
  if (failure_.ok()) failure_ = source_.ErrorAt(nullptr, cause, code);
}

CellCollector::ColumnId CellCollector::Declare(const ColumnHead& head, Role role) {
  auto key = std::tuple(head.of_vertices, head.number, head.name);
  if (const auto known = ids_.find(key); known != ids_.end()) return known->second;
  if (head.name.empty() && head.number == 0) return kNoColumn;
  const bool wanted = Wants(head, role);
  const bool sound =
      head.name.size() <= kMostColumnNameBytes && TextPrefix(head.name) == head.name.size();
  if (wanted && !sound) {
    Fail(absl::StrCat("the name of the column ", Quoted(OnOneLine(head.name)),
                      " is no text of up to ", kMostColumnNameBytes, " bytes"),
         absl::StatusCode::kInvalidArgument);
  } else if (wanted && held_ == kMostColumns) {
    Fail(absl::StrCat("there are too many columns to keep; the limit is ", kMostColumns),
         absl::StatusCode::kResourceExhausted);
  }
  // The others serve only for lists, which need not be endless.
  if (!failure_.ok() || !sound || (!wanted && entries_.size() >= kMostColumns)) return kNoColumn;

  const auto earlier = ids_.find({true, 0, head.name});
  if (role == Role::kVertexTable && earlier != ids_.end())
    entries_[earlier->second].replaced = true;
  entries_.push_back({head, role, (head.of_vertices ? vertex_lines_ : edge_lines_).origin});
  // In a large file, a few columns may take up to 16 MiB each to look their numbers up directly.
  const size_t direct_limit =
      std::clamp<size_t>(held_ < 8 ? 4 * source_.text.size() : 0, 1 << 16, 1 << 22);
  if (wanted) entries_.back().cells = filler_.Add(head, direct_limit);
  held_ += wanted ? 1 : 0;
  return ids_[std::move(key)] = entries_.size() - 1;
}

bool CellCollector::Check(ColumnId column, std::string_view text) {
  if (text.size() <= options_.limits.label_bytes && TextPrefix(text) == text.size()) return true;
  Fail(absl::StrCat("a cell of the column ", Quoted(entries_[column].head.Title()),
                    " holds a control character, or has over ", options_.limits.label_bytes,
                    " bytes"),
       absl::StatusCode::kInvalidArgument);
  return false;
}

void CellCollector::Set(ColumnId column, size_t index, std::string_view text) {
  if (Fits(column, text) && IsWithinLimit(index)) filler_.Set(*entries_[column].cells, index, text);
}

void CellCollector::LendRun(ColumnId column, size_t first,
                            std::span<const std::string_view> texts) {
  const auto fits = [&](std::string_view text) {
    return Fits(column, text, /*is_checked=*/source_.grid == nullptr);
  };
  if (!texts.empty() && std::ranges::all_of(texts, fits) && IsWithinLimit(first))
    filler_.LendRun(*entries_[column].cells, first, texts);
}

bool CellCollector::LendAll(std::span<const std::pair<ColumnId, const Column*>> columns) {
  for (const auto& [id, column] : columns) {
    if (!Fits(id, "") || !IsWithinLimit(column->codes.size())) return false;
    if (interrupt_.After(column->texts.text_bytes())) return false;
    if (!AreTexts(column->texts, options_.limits.label_bytes)) return false;
  }
  for (const auto& [id, column] : columns) filler_.LendAll(*entries_[id].cells, *column);
  if (!columns.empty()) filler_.Start();
  return true;
}

void CellCollector::SetDefault(ColumnId column, std::string_view text) {
  if (Fits(column, text)) filler_.SetDefault(*entries_[column].cells, text);
}

void CellCollector::PlaceVertex(Vertex vertex, const char* place) {
  if (keeps_) vertex_lines_.Note(source_, vertex, place);
}

void CellCollector::SetOfVertex(Vertex vertex, std::string_view name, std::string_view text,
                                const char* place) {
  if (!active()) return;
  PlaceVertex(vertex, place);
  Set(Declare({.name = std::string(name), .of_vertices = true}), vertex, text);
}

absl::Status CellCollector::Choose(const std::string& wanted, bool of_vertices) {
  std::vector<Entry*> candidates;
  std::vector<ColumnHead> heads;
  for (Entry& entry : entries_) {
    const bool listed = entry.role != Role::kEnd || entry.cells;
    if (entry.head.of_vertices != of_vertices || entry.replaced || !listed) continue;
    candidates.push_back(&entry);
    heads.push_back(entry.head);
  }
  PATHLIFT_LET(const size_t place, MatchColumn(heads, wanted));
  candidates[place]->chosen = true;
  return absl::OkStatus();
}

absl::Status CellCollector::ChooseAll() {
  const auto choose = [&](const std::string& wanted, std::initializer_list<bool> kinds) {
    std::string lists;
    bool found = false;
    for (const bool of_vertices : kinds) {
      const absl::Status status = Choose(wanted, of_vertices);
      const std::string text(status.message());
      if (!status.ok() && !absl::IsNotFound(status)) return source_.ErrorAt(nullptr, text);
      found = found || status.ok();
      absl::StrAppend(&lists, of_vertices ? "; the vertices have " : "; the edges have ",
                      !text.empty() ? text
                      : of_vertices ? "none (--vertices adds a table of them)"
                                    : "none");
    }
    return found ? absl::OkStatus()
                 : source_.ErrorAt(nullptr,
                                   absl::StrCat("there is no column ", Quoted(wanted), lists));
  };
  const Keep& keep = options_.keep;
  for (const std::string& name : keep.columns) PATHLIFT_TRY(choose(name, {false, true}));
  for (const std::string& name : keep.edge_columns) PATHLIFT_TRY(choose(name, {false}));
  for (const std::string& name : keep.vertex_columns) PATHLIFT_TRY(choose(name, {true}));
  const bool whole_table = std::ranges::none_of(entries_, [](const Entry& entry) {
    return entry.chosen && entry.role == Role::kVertexTable;
  });
  for (Entry& entry : entries_) {
    if (entry.replaced || entry.role == Role::kEnd) continue;
    entry.chosen = entry.chosen || keep.all || (whole_table && entry.role == Role::kVertexTable);
  }
  return absl::OkStatus();
}

absl::Status CellCollector::Finish(LabeledGraph& graph, ReadReport& report) {
  for (const Entry& entry : entries_) {
    const bool listed = options_.list_columns && entry.role != Role::kEnd && !entry.replaced;
    if (listed) report.file_columns.push_back(entry.head);
  }
  if (!keeps_) return absl::OkStatus();
  if (held_ * std::max<size_t>(edge_count(), graph.labels.size()) > options_.limits.cells) {
    Fail(absl::StrCat("there are too many cells to keep; the limit is ", options_.limits.cells),
         absl::StatusCode::kResourceExhausted);
  }
  PATHLIFT_TRY(failure_);
  PATHLIFT_TRY(ChooseAll());
  filler_.Finish();
  std::vector<Column> columns;
  for (Entry& entry : entries_) {
    if (!entry.chosen) continue;
    const size_t count = entry.head.of_vertices ? graph.labels.size() : edge_count();
    columns.push_back(filler_.Build(*entry.cells, count));
    columns.back().origin = entry.origin;
    if (interrupt_.After(count)) return Interrupt::Error();
  }
  PATHLIFT_LET(Columns::Parts parts, RowsOfMentions(std::move(mentions_), std::move(columns),
                                                    *edge_lines_.origin, graph, interrupt_));
  if (parts.numbers.empty()) {
    parts.numbers = std::move(numbers_);
  } else if (!numbers_.empty()) {
    for (uint32_t& number : parts.numbers) number = numbers_[number - 1];
  }
  PATHLIFT_LET(graph.columns, Columns::Make(graph.graph, std::move(parts), interrupt_));
  report.dropped_loops = report.merged_edges = 0;
  return absl::OkStatus();
}

}  // namespace pathlift::formats
