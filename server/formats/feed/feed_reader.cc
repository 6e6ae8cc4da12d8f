#include "server/formats/feed/feed_reader.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/read_graph.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/dialect.h"
#include "server/formats/tables/excerpt.h"
#include "server/formats/tables/missing.h"
#include "server/formats/tables/table.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

absl::Status CheckFeedOptions(const ReadOptions& options) {
  const bool is_table =
      options.format.empty() || options.format == "csv" || options.format == "tsv";
  if (!is_table || options.header == false || options.graph_index || options.two_sided ||
      !options.sheet.empty() || !options.member.empty()) {
    return absl::InvalidArgumentError("a feed is a plain CSV or TSV table with a header");
  }
  return CheckReadOptions(options);
}

}  // namespace

FeedReader::FeedReader(ReadOptions options, FeedLines::Place place, uint64_t rows,
                       TakeHeader take_header, Interrupt& interrupt)
    : options_(std::move(options)),
      asked_marks_(AskedMarks(options_)),
      take_header_(std::move(take_header)),
      interrupt_(interrupt),
      lines_(options_.name, std::move(place), interrupt),
      rows_(rows) {}

absl::StatusOr<bool> FeedReader::ReadSome(TakeRow take) {
  PATHLIFT_LET(const std::optional<Source> source, lines_.Peek());
  if (!source) return false;
  const char* start = source->text.data();
  if (head_.empty()) {
    PATHLIFT_LET(start, FindHead(*source, lines_.is_whole()));
    if (start == nullptr) return true;
  }
  PATHLIFT_LET(const char* const end, ReadRows(*source, start, lines_.is_whole(), rows_, take));
  lines_.PassUpTo(end);
  return true;
}

absl::Status FeedReader::ReadHead(std::string text, TakeRow take) {
  const Source source = {options_.name, text};
  PATHLIFT_TRY(CheckText(source, interrupt_));
  PATHLIFT_LET(const char* const start, FindHead(source, /*is_whole=*/true));
  return ReadAgain(start, take);
}

absl::Status FeedReader::ReadAgain(std::string text, TakeRow take) {
  if (head_.empty()) return absl::InvalidArgumentError("kept rows need the feed's head");
  const Source source = {options_.name, text};
  PATHLIFT_TRY(CheckText(source, interrupt_));
  uint64_t rows = 0;
  return ReadRows(source, text.data(), /*is_whole=*/true, rows, take).status();
}

// Tries ever more lines, until they hold two rows.
absl::StatusOr<const char*> FeedReader::FindHead(const Source& source, bool is_whole) {
  PATHLIFT_TRY(CheckFeedOptions(options_));
  const std::string_view text = source.text;
  for (size_t end = 0; end < text.size();) {
    const std::string_view line = text.substr(end);
    end += std::min(line.find_first_of("\r\n"), line.size() - 1) + 1;
    const bool is_last = is_whole && end == text.size();
    if (!is_last && (line.starts_with("# ") || line[0] == '\n' || line[0] == '\r')) continue;
    const std::string lines(text.substr(0, end));
    const Source head = {source.name, lines};
    Delimiter delimiter = FindDelimiter(lines, interrupt_);
    if (options_.format == "tsv") delimiter.separator = '\t';
    const TableStyle style = {.start = delimiter.start,
                              .dialect = {delimiter.separator, true},
                              .shape = TableStyle::Shape::kEdges,
                              .first_row = FirstRow::kHeader};
    RowScanner scanner(head, style.start, style.dialect, interrupt_);
    Row row;
    const bool has_header = scanner.Next(row);
    const size_t header_end = scanner.place() - lines.data();
    const bool has_row = has_header && scanner.Next(row);
    if (scanner.ended_in_quotes() && !is_last) continue;
    PATHLIFT_TRY(scanner.status());
    if (!has_row && !(has_header && is_last)) continue;
    if (delimiter.rival != '\0') {
      return head.ErrorAt(style.start,
                          "the separator is unclear; say it in a first line such as sep=;");
    }
    PATHLIFT_TRY(Judge(head, style));
    head_ = lines + '\n';
    return text.data() + header_end;
  }
  if (is_whole) return source.ErrorAt(nullptr, "the feed has ended before its header");
  return nullptr;
}

absl::Status FeedReader::Judge(const Source& head, const TableStyle& style) {
  const Sample sample(head, style.start, style.dialect, interrupt_);
  PATHLIFT_TRY(sample.status());
  const Excerpt table(head, style.dialect, sample.rows(), /*has_header=*/true);
  const Row& names = table.header();
  if (names.width < 3) return table.Refuse("a feed is a CSV or TSV table with two ends and a time");
  const auto is_value = [](std::string_view cell) { return IsNumber(cell) || IsDate(cell); };
  if (!options_.header && std::ranges::any_of(names.cells, is_value)) {
    return table.Refuse("a feed starts with a header; if this is one, give --header");
  }
  ReadOptions with_header = options_;
  with_header.header = true;
  PATHLIFT_LET(layout_, JudgeTable(head, sample, style, with_header, interrupt_));
  if (layout_.top.titles != 0 ||
      layout_.header.size() <= std::max(layout_.ends.from, layout_.ends.to)) {
    return table.Refuse("a feed starts with a header that names all its columns");
  }
  dialect_ = style.dialect;
  std::vector<ColumnHead> heads;
  for (const std::string& name : layout_.header) {
    heads.push_back({.name = name,
                     .number = static_cast<uint32_t>(heads.size() + 1),
                     .decimal_comma = dialect_.separator == ';'});
  }
  has_numbered_ends_ = table[layout_.ends.from].whole() && table[layout_.ends.to].whole();
  PATHLIFT_TRY(ChooseDirection(table));
  PATHLIFT_TRY(take_header_(heads, directed_));
  return options_.columns.empty() ? CheckEnds(table, heads) : absl::OkStatus();
}

// One row is too little evidence, so the names must leave no other choice.
absl::Status FeedReader::CheckEnds(const Excerpt& table, std::span<const ColumnHead> heads) const {
  const std::vector<NamedEnds> pairs = AllNamedEnds(table.header());
  bool is_clear = pairs.size() < 2 || (pairs[0].telling() && !pairs[1].telling());
  for (size_t i = 0; i < heads.size() && layout_.guessed; ++i) {
    const auto names_it = [&](const std::string& name) {
      return MatchColumn(heads, name).value_or(heads.size()) == i;
    };
    const bool is_data = std::ranges::any_of(options_.keep.edge_columns, names_it) ||
                         IsAttributeName(heads[i].name) || IsIndexName(heads[i].name);
    is_clear = is_clear && is_data != layout_.ends.Has(i);
  }
  if (is_clear) return absl::OkStatus();
  return table.Refuse(absl::StrCat("the header does not settle which columns hold the ends; if ",
                                   table.Describe(layout_.ends), " do, give ",
                                   ColumnsOption(layout_.ends)));
}

absl::Status FeedReader::ChooseDirection(const Excerpt& table) {
  Direction declared = DirectionInComments(table.source().text);
  if (layout_.direction_column && !table.body().empty()) {
    declared = DirectionOfCell(table.body()[0][*layout_.direction_column]).value_or(declared);
  }
  if (declared == Direction::kUnstated && !options_.directed && !options_.undirected) {
    return table.source().ErrorAt(
        nullptr,
        "in a feed it matters which way an edge leads: give --directed if "
        "each leads from its first end to its second, or else --undirected");
  }
  directed_ = options_.directed || (!options_.undirected && declared == Direction::kArc);
  if (!directed_ || declared != Direction::kUndirected) return absl::OkStatus();
  return table.Refuse("the feed declares edges without a direction, so leave out --directed");
}

absl::StatusOr<const char*> FeedReader::ReadRows(const Source& source, const char* start,
                                                 bool is_whole, uint64_t& rows, TakeRow take) {
  RowScanner scanner(source, start, dialect_, interrupt_);
  for (Row row;; scanner.Release()) {
    const bool has_row = scanner.Next(row);
    if (interrupt_.stopped()) return Interrupt::Error();
    if (scanner.ended_in_quotes() && !is_whole) {
      rows += scanner.rows() - (has_row ? 1 : 0);
      return row.place;
    }
    if (!has_row) break;
    const FeedRow edge = {.number = rows + row.number,
                          .from = row[layout_.ends.from],
                          .to = row[layout_.ends.to],
                          .cells = {},
                          .text = {row.place, scanner.place()}};
    const absl::Status status = ReadRow(source, row, edge, take);
    if (absl::IsInvalidArgument(status)) {
      return source.ErrorAt(row.place, std::string(status.message()));
    }
    PATHLIFT_TRY(status);
  }
  PATHLIFT_TRY(scanner.status());
  rows += scanner.rows();
  return source.text.data() + source.text.size();
}

absl::Status FeedReader::ReadRow(const Source& source, Row& row, FeedRow edge, TakeRow take) const {
  if (layout_.RepeatsHeader(row)) return absl::OkStatus();
  if (row.cells.size() > layout_.header.size()) {
    return absl::InvalidArgumentError(
        absl::StrCat("this row has ", row.cells.size(), " cells and the header ",
                     layout_.header.size(), "; put quotes around a cell that holds the separator"));
  }
  for (std::string_view* const end : {&edge.from, &edge.to}) {
    PATHLIFT_LET(const bool is_missing, IsMissing(source, *end));
    if (is_missing) *end = "";
  }
  if (layout_.direction_column && !edge.from.empty() && !edge.to.empty()) {
    const std::string_view cell = row[*layout_.direction_column];
    const std::optional<Direction> said = DirectionOfCell(cell);
    if (!options_.undirected && said != Direction::kUnstated &&
        said != (directed_ ? Direction::kArc : Direction::kUndirected)) {
      return absl::InvalidArgumentError(
          absl::StrCat("the rows of a feed are all arcs or all edges, and ", Quoted(cell),
                       " does not fit; mend it, or give --undirected"));
    }
    if (IsBackArrow(cell)) std::swap(edge.from, edge.to);
  }
  row.cells.resize(layout_.header.size());
  edge.cells = row.cells;
  return take(edge);
}

absl::StatusOr<bool> FeedReader::IsMissing(const Source& source, std::string_view end) const {
  if (end.empty()) return true;
  if (options_.missing) return std::ranges::count(asked_marks_, end) != 0;
  if (!IsMissingMark(end) || source.IsInQuotes(end)) return false;
  if (IsNeverLabel(end) || has_numbered_ends_) return true;
  return absl::InvalidArgumentError(
      absl::StrCat(Quoted(end), " may be a label or a missing end; give --missing ", Quoted(end),
                   " to drop it, or --missing '' to keep it"));
}

}  // namespace pathlift::formats
