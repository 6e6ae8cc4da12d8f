#include "server/formats/tables/late_doubts.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr size_t kMostTagsJudged = 500;

// How many labels the rows below the first have. The sink has all rows.
uint64_t LabelsBelowFirstRow(const Excerpt& table, Ends ends, Sink& sink) {
  const Row& first = table.body()[0];
  std::vector<std::string_view> only_there = {first[ends.from]};
  if (first[ends.to] != first[ends.from]) only_there.push_back(first[ends.to]);
  std::erase(only_there, "");
  RowScanner scanner(table.source(), table.body()[1].place, table.dialect(), sink.interrupt());
  for (Row row; !only_there.empty() && scanner.Next(row); scanner.Release()) {
    std::erase(only_there, row[ends.from]);
    std::erase(only_there, row[ends.to]);
  }
  return sink.vertex_count() - std::min<uint64_t>(only_there.size(), sink.vertex_count());
}

//   5 2      5 5 2      The vertices and edges, or a matrix's rows, columns and entries.
//   1 2      1 2 7
//   2 3      2 3 4
bool CountsVerticesAndEdges(const Excerpt& table, Ends ends, uint64_t edges, Sink& sink) {
  const Rows rows = table.body();
  const Row& first = rows[0];
  if (first.cells.size() > 3 || !std::ranges::all_of(first.cells, IsDigits)) return false;
  const auto is_unlike = [](const Row& row) { return !IsDigits(row[2]); };
  const bool sizes = first[0] == first[1] || std::ranges::all_of(rows.subspan(1), is_unlike);
  if (sizes && ParseCount(first[2]) == edges - 1) return true;
  if (first.cells.size() == 3 && edges == 2) return false;  // Any two edges with weights.
  return ParseCount(first[1]) == edges - 1 &&
         ParseCount(first[0]) >= LabelsBelowFirstRow(table, ends, sink);
}

//   3        Just the vertices, or just the edges.
//   1 2
//   2 3
bool CountsVerticesOrEdges(const Excerpt& table, Ends ends, uint64_t edges, Sink& sink) {
  const Rows rows = table.body();
  const std::optional<uint64_t> count = ParseCount(rows[0][0]);
  // One more line may count the other; further ones make a list of vertices.
  const auto is_lone = [](const Row& row) { return row.cells.size() == 1; };
  if (!count || edges < 2 || std::ranges::any_of(rows.subspan(2), is_lone)) return false;
  const uint64_t labels = LabelsBelowFirstRow(table, ends, sink);
  return count == edges || (*count + (is_lone(rows[1]) ? 1 : 0) >= labels && *count <= 2 * labels);
}

// "#nodes: 5" and "#seed=1".
bool IsSetting(std::string_view tag) { return tag.find_first_of(":=") != tag.npos; }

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

absl::Status CheckLineOfCounts(const Excerpt& table, Ends ends, uint64_t edges, Sink& sink) {
  if (table.body().size() < 2 || edges < 2) return absl::OkStatus();
  const bool counts = table.body()[0].cells.size() == 1
                          ? CountsVerticesOrEdges(table, ends, edges, sink)
                          : CountsVerticesAndEdges(table, ends, edges, sink);
  if (!counts) return absl::OkStatus();
  return table.Refuse(
      "the first row may count the vertices or edges; skip it with --header, or give --no-header "
      "if it is part of the graph");
}

absl::Status CheckListOfVertices(const Excerpt& table) {
  if (ListsVertices(table)) return absl::OkStatus();
  return table.Refuse(
      "no row holds two ends; name what separates them in a first line such as "
      "sep=: or give --input-format edge-list if each line is a vertex");
}

absl::Status CheckTags(const Source& source, std::span<const std::string_view> tags, size_t width,
                       bool numbered, Sink& sink) {
  const bool judge = !numbered && sink.options().format.empty();
  std::optional<std::string_view> earlier;  // The last tag whose line is as wide as an edge.
  for (size_t i = 0; i < tags.size(); ++i) {
    const std::string_view tag = tags[i];
    if (sink.interrupt().After(tag.size())) return Interrupt::Error();
    const auto doubt = [&](const char* other_way) {
      return source.ErrorAt(
          tag.data(), absl::StrCat("this may be a comment or an edge of the vertex ", Quoted(tag),
                                   "; put that label in quotes", other_way));
    };
    if (sink.Find(tag) != kNoVertex) return doubt("");
    // Without its mark, the first word of an edge that was commented out is a vertex.
    if (!judge || i >= kMostTagsJudged || IsSetting(tag) || IsNumber(tag.substr(1)) ||
        sink.Find(tag.substr(1)) != kNoVertex) {
      continue;
    }
    const std::string_view rest = source.text.substr(tag.data() - source.text.data(), 1024);
    const auto words = SplitAtAny(rest.substr(0, rest.find_first_of("\r\n")), " \t");
    if (words.size() < 2 || (width > 0 && words.size() != width)) continue;
    const bool joined = sink.Find(words[1]) != kNoVertex || words[1].starts_with(tag[0]);
    if (joined || earlier == tag || (width == 0 && earlier.has_value()))
      return doubt(", or give --input-format edge-list if such lines are comments");
    earlier = tag;
  }
  return absl::OkStatus();
}

absl::Status CheckMarkedRows(const Excerpt& table, std::span<const std::string_view> starts,
                             const Sink& sink) {
  if (!sink.options().format.empty()) return absl::OkStatus();
  const bool among_numbers = std::ranges::any_of(table[0].labels, IsNumber);
  for (const std::string_view start : starts) {
    if (IsMissingMark(start)) continue;
    const bool prose = start.find(' ') != start.npos;
    if (!prose && !among_numbers && sink.Find(start.substr(1)) == kNoVertex) continue;
    return table.source().ErrorAt(
        start.data(),
        absl::StrCat("this may be a comment or a row; put a space after its ",
                     std::string(1, start[0]), ", or give --input-format ",
                     table.dialect().separator == '\t' ? "tsv" : "csv", " if such lines are rows"));
  }
  return absl::OkStatus();
}

}  // namespace pathlift::formats
