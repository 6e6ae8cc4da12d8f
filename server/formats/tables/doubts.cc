#include "server/formats/tables/doubts.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/header.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr size_t kMostTagsJudged = 500;

std::vector<std::string_view> SplitAtAny(std::string_view text, std::string_view signs) {
  std::vector<std::string_view> parts;
  for (size_t at = text.find_first_not_of(signs); at != text.npos;
       at = text.find_first_not_of(signs, at)) {
    parts.push_back(text.substr(at, text.find_first_of(signs, at) - at));
    at += parts.back().size();
  }
  return parts;
}

// PyTorch Geometric's edge_index has the sources in one row and the targets in the next.
absl::Status CheckEdgesInColumns(const Excerpt& table, Sink& sink) {
  const Rows rows = table.body();
  if (table.has_header() && !NumbersColumns(table.header())) return absl::OkStatus();
  const size_t width = table.width() - (table.has_header() && table.header()[0].empty() ? 1 : 0);
  if (rows.size() < 2 || rows.size() > 3 || rows[0].cells.size() != rows[1].cells.size() ||
      width <= rows.size()) {
    return absl::OkStatus();
  }
  const bool titled = NamesEnds({.cells = {rows[0][0], rows[1][0]}});
  const auto is_like_first = [&](std::string_view cell) {
    return IsNumber(cell) == IsNumber(rows[0][1]) && !IsFraction(cell) && !OpensDictionary(cell);
  };
  for (const Row& row : rows.first(2)) {
    if (!std::all_of(row.cells.begin() + 1, row.cells.end(), is_like_first))
      return absl::OkStatus();
  }
  if (titled || width > rows.size() + (table.has_header() ? 1 : 2)) {
    return table.Refuse(
        "the edges may be in the columns or in the rows; say which with "
        "--input-format edge-index or --columns 1,2");
  }
  sink.Note("took each row for an edge (--input-format edge-index takes each column)");
  return absl::OkStatus();
}

// Lines such as "DIMENSION : 3" or "Nodes 4" and "END", among rows of numbers.
const Row* FindStrangeLine(Rows rows) {
  const auto is_numbers = [](const Row& row) {
    return row.cells.size() > 1 && std::ranges::all_of(row.cells, IsNumber);
  };
  const auto is_keyword = [](std::string_view cell) {
    return IsCalled(cell, "eof") || IsCalled(cell, "end") || IsCalled(cell, "edges") ||
           IsCalled(cell, "nodes") || IsCalled(cell, "vertices") || IsCalled(cell, "arcs");
  };
  if (std::ranges::count_if(rows, is_numbers) < 2) return nullptr;
  const Row* strange = nullptr;
  for (const Row& row : rows) {
    const size_t words = row.cells.size() - std::ranges::count_if(row.cells, IsNumber);
    if (words == 0 || (IsNumber(row[0]) && IsNumber(row[1]))) continue;
    const bool setting = row[0].ends_with(':') || row[0].starts_with('*') || row[1] == ":" ||
                         row[1] == "=" || row[0].find('=') != std::string_view::npos;
    const bool keyword = is_keyword(row[0]) && (row.cells.size() == 1 || !IsCalled(row[0], "end"));
    // A word that is joined to a number, or to another word, shows that labels may be words.
    if (!setting && !keyword && words < 3 && row.cells.size() > 1) return nullptr;
    if (strange == nullptr && (setting || keyword || words >= 3)) strange = &row;
  }
  return strange;
}

bool LooksLikeProse(const Excerpt& table) {
  std::set<size_t> widths;
  size_t wordy = 0;
  for (const Row& row : table.body()) {
    if (std::ranges::any_of(row.cells, OpensDictionary)) return false;
    widths.insert(row.width);
    wordy += row.width > 3 && !IsNumber(row[2]) && !SameKind(row[0], row[1]) ? 1 : 0;
  }
  const auto shared = static_cast<size_t>(std::ranges::count_if(
      table[1].labels, [&](std::string_view label) { return table[0].labels.contains(label); }));
  return widths.size() > 2 && 2 * wordy >= table.body().size() &&
         4 * shared < table[1].labels.size();
}

// What the cells after the ends are like, in a table whose first column has no label twice.
struct FurtherCells {
  size_t count = 0;
  size_t vertices = 0;
  size_t words = 0;
  std::set<size_t> row_sizes;  // Of rows with two ends.
  bool data = false;           // Some cell cannot be a neighbour.
  bool mutual = true;          // Each row that is named names back.
  size_t answers = 0;
};

FurtherCells SurveyFurtherCells(const Excerpt& table, size_t second, const Sink& sink) {
  FurtherCells further;
  std::map<std::string_view, std::set<std::string_view>> lists;
  for (const Row& row : table.body()) {
    if (row.cells.size() > second) further.row_sizes.insert(row.cells.size());
    std::set<std::string_view>& list = lists[row[0]];
    for (size_t i = second; i < row.cells.size() && !further.data; ++i) {
      if (row[i].empty()) continue;
      further.data = !list.insert(row[i]).second || row[i] == row[0];
      if (i == second) continue;
      const bool vertex = sink.Find(row[i]) != kNoVertex;
      const bool unlike = IsFraction(row[i]) || IsDate(row[i]) || OpensDictionary(row[i]) ||
                          (!IsNumber(row[i]) && table[second].numeric) ||
                          (IsNumber(row[i]) && !IsNumber(row[second]));
      further.data = further.data || (unlike && !vertex) || IsAttributeName(table.header()[i]);
      ++further.count;
      further.vertices += vertex ? 1 : 0;
      further.words += IsNumber(row[i]) ? 0 : 1;
    }
  }
  for (const auto& [vertex, list] : lists) {
    for (const std::string_view neighbour : list) {
      const auto other = lists.find(neighbour);
      if (other == lists.end()) continue;
      further.mutual = further.mutual && other->second.contains(vertex);
      ++further.answers;
    }
  }
  return further;
}

// Whether rows of several lengths hold nothing but vertices: "a b c", "b c", "c".
bool HoldsOnlyVertices(Rows rows, const Sink& sink) {
  const auto [narrowest, widest] = std::ranges::minmax_element(rows, {}, &Row::width);
  if (narrowest->width == widest->width || widest->width < 3) return false;
  bool words = false;
  for (const Row& row : rows) {
    for (const std::string_view cell : row.cells) {
      if (sink.Find(cell) == kNoVertex) return false;
    }
    words = words || (row.width > 2 && !IsNumber(row[2]));
  }
  // "1 2 3" and "2 3" are also an edge with a weight and one without.
  return words || widest->width - narrowest->width > 1;
}

absl::Status CheckNeighbourLists(const Excerpt& table, Ends ends, Sink& sink) {
  if (ends.from != 0 || table.width() <= ends.to + 1) return absl::OkStatus();
  bool likely = !table.has_header() && HoldsOnlyVertices(table.body(), sink);
  bool possible = false;
  if (!likely && table[0].distinct() && table.body().size() > 1) {
    const FurtherCells further = SurveyFurtherCells(table, ends.to, sink);
    if (further.data || further.count == 0) return absl::OkStatus();
    const bool words = further.words > 0;
    const bool ragged = further.row_sizes.size() > 1;
    const bool remarks = words && further.vertices == 0 && !table.dialect().delimited;
    likely = (further.row_sizes.size() > 2 && !remarks) ||
             (words && further.vertices > 0 && (ragged || 2 * further.vertices > further.count)) ||
             (further.mutual && further.answers > 3 && table.width() > ends.to + 2);
    possible = ragged || further.vertices == further.count || (words && further.vertices > 0);
  }
  const std::string option =
      absl::StrCat("--input-format adjacency-list", table.has_header() ? " --header" : "");
  if (likely) {
    return table.Refuse(absl::StrCat(
        "rows may list a vertex's neighbours, or an edge and its data; say which with ", option,
        " or ", ColumnsOption(ends)));
  }
  if (possible) {
    sink.Note(absl::StrCat("took each row for one edge, though it may list neighbours (", option,
                           " reads those)"));
  }
  return absl::OkStatus();
}

// One cell may hold all the neighbours: "bob,cy" or "['bob', 'cy']".
absl::Status CheckPackedLists(const Excerpt& table, Ends ends, const Sink& sink) {
  const ColumnProfile& from = table[ends.from];
  if (!from.distinct()) return absl::OkStatus();
  const auto has = [](std::string_view cell, const char* signs) {
    return cell.find_first_of(signs) != cell.npos;
  };
  if (std::ranges::any_of(from.labels, [&](auto label) { return has(label, ",;|["); }))
    return absl::OkStatus();
  for (const Row& row : table.body()) {
    const std::string_view cell = row[ends.to];
    const bool bracketed = cell.starts_with('[') && cell.ends_with(']');
    const bool spaced = from.whole() && has(cell, " ");
    if (!bracketed && !spaced && !has(cell, ",;|")) continue;
    std::vector<std::string_view> parts = SplitAtAny(cell, spaced ? ",;|[]'\" " : ",;|[]'\"");
    for (std::string_view& part : parts) part.remove_prefix(part.starts_with(' ') ? 1 : 0);
    std::erase(parts, "");
    const auto vertices = static_cast<size_t>(
        std::ranges::count_if(parts, [&](auto part) { return sink.Find(part) != kNoVertex; }));
    if (!(bracketed && has(cell, ",")) && (vertices == 0 || 2 * vertices < parts.size())) continue;
    return table.source().ErrorAt(
        row.place, absl::StrCat(Quoted(cell),
                                " may be a list of neighbours; give each its own row, "
                                "or keep it as one label with ",
                                ColumnsOption(ends)));
  }
  return absl::OkStatus();
}

// Whether the first row is like the "vertices edges" that starts a contest's input, the "rows
// columns entries" of a sparse matrix, or just the number of vertices or edges.
bool LooksLikeCounts(Rows rows, uint64_t edges, Vertex vertices) {
  uint64_t n = 0;
  uint64_t m = 0;
  const Row& first = rows[0];
  if (first.width > 3 || !absl::SimpleAtoi(std::string(first[0]), &n) ||
      !absl::SimpleAtoi(std::string(first.cells.back()), &m)) {
    return false;
  }
  const bool fits = n + 2 >= vertices && n <= 2 * uint64_t{vertices};
  if (first.width > 1) return fits && m + 1 == edges && m > 2;
  return (fits || m == edges) && rows.size() > 2 && rows[1].width > 1;
}

// A list of vertices has each once, and no sign in them that could separate two ends.
bool ListsVertices(const Excerpt& table) {
  const auto is_word = [](std::string_view label) {
    const bool bits =
        label.size() > 2 && label.find_first_not_of("01") == label.npos && label.starts_with('0');
    // Unicode's dashes and arrows start with this byte.
    return !bits && std::ranges::all_of(label, [](char c) {
      return absl::ascii_isalnum(c) || c == '_' || ((c & 0x80) != 0 && c != '\xE2');
    });
  };
  return table[0].filled == table.body().size() && table[0].distinct() &&
         std::ranges::all_of(table[0].labels, is_word);
}

}  // namespace

absl::Status CheckPunctuation(const Source& source, Rows rows) {
  const auto opens = [](const Row& row) {
    const std::string_view cell = row[0];
    return ((cell.starts_with('(') || cell.starts_with('[') || cell.starts_with('{')) &&
            cell.find_first_of(")]}") == cell.npos) ||
           cell.find(" -> ") != cell.npos ||
           cell.find(": ") == cell.find_first_not_of("0123456789");
  };
  const auto has_colon = [](const Row& row) { return row[0].ends_with(':'); };
  const auto has_sign = [&](const Row& row) {
    return !row[0].empty() && !IsDigits(row[0]) && opens(row);
  };
  const bool lists = std::ranges::all_of(rows, has_colon);
  if (rows.size() < 2 || !(lists || std::ranges::all_of(rows, has_sign))) return absl::OkStatus();
  return RefuseRows(
      source, rows,
      absl::StrCat(
          "labels such as ", Quoted(rows[0][0]), " seem to hold punctuation; ",
          lists ? "give --input-format adjacency-list if neighbours follow it" : "remove it",
          ", or keep it with --columns 1,2"));
}

absl::Status CheckRowShapes(const Excerpt& table, Sink& sink) {
  PATHLIFT_TRY(CheckEdgesInColumns(table, sink));
  if (table.dialect().delimited) return absl::OkStatus();
  const Row* strange = FindStrangeLine(table.body());
  if (strange == nullptr && !table.has_header() && LooksLikeProse(table))
    strange = &table.body()[0];
  if (strange == nullptr) return absl::OkStatus();
  return RefuseRows(table.source(), table.body().subspan(strange - table.body().data()),
                    "this line does not look like an edge, and the format is not one that is known "
                    "here; put # before such lines, or give --columns 1,2 if they are edges");
}

// A third word gives it away if a dictionary follows, or if the first two keep repeating. Otherwise
// it may be a remark or a type of edge.
absl::Status CheckSpacedLabels(const Excerpt& table, const Layout& layout, Sink& sink) {
  const Dialect dialect = table.dialect();
  if (!layout.guessed || table.has_header() || dialect.delimited || dialect.separator != ' ' ||
      layout.ends.from != 0 || layout.ends.to != 1) {
    return absl::OkStatus();
  }
  std::set<std::pair<std::string_view, std::string_view>> starts;
  const Row* first = nullptr;
  size_t wordy = 0;
  bool certain = false;
  for (const Row& row : table.body()) {
    const auto data = std::ranges::find_if(row.cells, OpensDictionary);
    if (data - row.cells.begin() <= 2 || IsNumber(row[2])) continue;
    if (++wordy == 1) first = &row;
    starts.emplace(row[0], row[1]);
    certain = certain || data != row.cells.end();
  }
  if (first == nullptr) return absl::OkStatus();
  if (!certain && 3 * starts.size() > 2 * wordy) {
    sink.Note(absl::StrCat("ignored third words such as ", Quoted((*first)[2]),
                           " (labels with spaces need tabs or commas between them)"));
    return absl::OkStatus();
  }
  return RefuseRows(table.source(), table.body().subspan(first - table.body().data()),
                    "labels seem to hold spaces; put tabs or commas between them, or give "
                    "--columns 1,2 if the first two words are the ends");
}

absl::Status CheckWhatWasRead(const Excerpt& table, const Layout& layout, uint64_t edges,
                              Sink& sink) {
  if (table.body().empty()) return absl::OkStatus();
  if (edges == 0 && layout.guessed && !ListsVertices(table)) {
    return table.Refuse(
        "no row holds two ends; name what separates them in a first line such as "
        "sep=: or give --input-format edge-list if each line is a vertex");
  }
  PATHLIFT_TRY(CheckPackedLists(table, layout.ends, sink));
  if (!layout.guessed) return absl::OkStatus();
  PATHLIFT_TRY(CheckNeighbourLists(table, layout.ends, sink));
  if (!table.has_header() && !sink.options().header.has_value() &&
      LooksLikeCounts(table.body(), edges, sink.vertex_count())) {
    sink.Note(absl::StrCat("read the first row as ",
                           table.body()[0].width > 1 ? "an edge" : "a vertex",
                           ", though it may count the vertices and edges (--header skips it)"));
  }
  return absl::OkStatus();
}

absl::Status CheckTags(const Source& source, std::span<const std::string_view> tags, size_t width,
                       Sink& sink) {
  std::vector<std::string_view> edge_like;
  bool joined = false;
  for (size_t i = 0; i < tags.size(); ++i) {
    const std::string_view tag = tags[i];
    if (sink.interrupt().After(tag.size())) return Interrupt::Error();
    if (sink.Find(tag) != kNoVertex) {
      return source.ErrorAt(
          tag.data(), absl::StrCat("this may be a comment or an edge of the vertex ", Quoted(tag),
                                   "; put that label in quotes"));
    }
    // Without its mark, the first word of an edge that was commented out is a vertex.
    if (i >= kMostTagsJudged || IsNumber(tag.substr(1)) || sink.Find(tag.substr(1)) != kNoVertex)
      continue;
    const std::string_view rest = source.text.substr(tag.data() - source.text.data(), 1024);
    const auto words = SplitAtAny(rest.substr(0, rest.find_first_of("\r\n")), " \t");
    if (words.size() < 2 || (width > 0 && words.size() != width)) continue;
    edge_like.push_back(tag);
    joined = joined || sink.Find(words[1]) != kNoVertex;
  }
  if (edge_like.empty() || (!joined && edge_like.size() < 2)) return absl::OkStatus();
  const std::string first = Quoted(edge_like[0]);
  if (width == 0) {
    return source.ErrorAt(edge_like[0].data(),
                          absl::StrCat("every line is a comment; if labels such as ", first,
                                       " are vertices, put them in quotes"));
  }
  sink.Note(absl::StrCat("took lines that start like ", first,
                         " for comments (quotes around that label make it a vertex)"));
  return absl::OkStatus();
}

}  // namespace pathlift::formats
