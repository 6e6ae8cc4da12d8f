// Tables that arrive by column, and the numbers of a table's edges.

#include "server/formats/frame.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "server/formats/read_graph.h"
#include "server/graph/columns.h"

namespace pathlift::frames {
namespace {

using testing::HasSubstr;

Frame FrameOf(const std::string& csv) {
  Frame frame;
  for (const auto line : absl::StrSplit(csv, '\n')) {
    const std::vector<std::string> cells = absl::StrSplit(line, ',');
    const bool top = frame.columns.empty();
    for (size_t i = 0; i < cells.size(); ++i) {
      if (top) {
        frame.columns.push_back({.head = {.name = cells[i]}});
        continue;
      }
      Column& column = frame.columns[i];
      column.codes.push_back(column.texts.size());
      column.texts.Append(cells[i]);
    }
  }
  return frame;
}

// "1:a-b" for each edge, or the error.
std::string Numbered(const absl::StatusOr<ParsedGraph>& parsed) {
  if (!parsed.ok()) return std::string(parsed.status().message());
  const auto& [graph, labels, columns] = parsed->graph;
  std::vector<std::string> edges;
  for (EdgeRow row = 0; row < columns->row_count(); ++row) {
    edges.push_back(absl::StrCat(columns->number(row), ":",
                                 std::string(labels[columns->ends(row).from]), "-",
                                 std::string(labels[columns->ends(row).to])));
  }
  return absl::StrJoin(edges, " ");
}

std::string OfFile(const std::string& text, bool consecutive = false) {
  Interrupt never;
  return Numbered(ReadGraph(
      text, {.consecutive_edge_numbers = consecutive, .keep = {.parallel = true}}, never));
}

std::string OfFrame(const Frame& frame) {
  Interrupt never;
  return Numbered(ReadFrame(frame, {.keep = {.parallel = true}}, never));
}

TEST(EdgeNumberTest, ARowWithoutAnEdgeKeepsItsNumber) {
  const std::string table = "Payments\nfrom,to\na,b\n,b\n\n# no row\n,\nb,c\nfrom,to\nc,a\n";
  EXPECT_EQ(OfFile(table), "1:a-b 4:b-c 6:c-a");
  EXPECT_EQ(OfFile(table, /*consecutive=*/true), "1:a-b 2:b-c 3:c-a");
  EXPECT_EQ(OfFile("# no row\nd\na b\n\nb c\n"), "2:a-b 3:b-c");
  EXPECT_EQ(OfFile("# no row\na->b\n\nb->c\n"), "1:a-b 2:b-c");
  EXPECT_EQ(OfFile(R"([{"from": "a", "to": null}, {}, {"from": "a", "to": "b"}])"), "3:a-b");
  EXPECT_EQ(OfFile("from,to,directed\n,a,1\na,b,0\nb,c,1"), "2:a-b 2:b-a 3:b-c");
}

TEST(FrameTest, GivesWhatTheFileGives) {
  for (const char* csv :
       {"TargetID,SourceID\nb,a\nc,b", "from,to\na,\n,\nb,c", "payer,payee\na,b",
        "userId,movieId\n1,2\n2,1", ",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0", "id,p,q\n1,a,b\n2,b,c"}) {
    EXPECT_EQ(OfFrame(FrameOf(csv)), OfFile(csv)) << csv;
  }
}

// Each edge's number, line, ends and cells.
std::vector<std::string> RowsOf(const ParsedGraph& parsed) {
  const auto& [graph, labels, columns] = parsed.graph;
  std::vector<std::string> rows;
  for (EdgeRow row = 0; row < columns->row_count(); ++row) {
    const Column& first = columns->all().front();
    rows.push_back(absl::StrJoin({labels[columns->ends(row).from], labels[columns->ends(row).to],
                                  first[row], columns->all()[1][row]},
                                 ",", absl::StreamFormatter()));
    absl::StrAppend(&rows.back(), " ", columns->number(row), " ", first.origin->lines[row]);
  }
  return rows;
}

// Many batches of rows, whose ends share codes. Some tables have rows that are no edge.
TEST(FrameTest, LongTablesKeepEachCellWithItsEdgeAndLine) {
  Interrupt never;
  for (const int odd_every : {0, 7, 700}) {
    std::string csv = "from,to,kind,note";
    std::vector<std::string> expected;
    for (int i = 1; i <= 3000; ++i) {
      const bool is_odd = odd_every != 0 && i % odd_every == 0;
      const std::string row =
          absl::StrCat("v", i * i % 41, ",", is_odd ? "" : absl::StrCat("v", i % 53), ",k", i % 5,
                       ",", i % 3 == 0 ? "" : absl::StrCat("a note of row ", i));
      absl::StrAppend(&csv, "\n", row);
      if (!is_odd) expected.push_back(absl::StrCat(row, " ", i, " ", i + 1));
    }
    Frame frame = FrameOf(csv);
    for (Column& column : std::span(frame.columns).first(3)) {
      ColumnBuilder coded(column.head, never);
      for (size_t i = 0; i < column.codes.size(); ++i) coded.Set(i, column[i]);
      column = std::move(coded).Build(column.codes.size());
    }
    const ReadOptions options = {.directed = true, .keep = {.all = true}};
    EXPECT_EQ(RowsOf(*ReadFrame(frame, options, never)), expected) << odd_every;
    for (const char* const end : {"\n", "\r\n", "\r"}) {
      const std::string text = absl::StrReplaceAll(csv, {{"\n", end}, {",k2,", ",\"k2\","}});
      EXPECT_EQ(RowsOf(*ReadGraph(text, options, never)), expected) << odd_every;
    }
  }
}

TEST(FrameTest, TakesCellsAsTheyAre) {
  EXPECT_EQ(OfFrame(FrameOf("from,to\n# a,NA\n b ,null")), "1:# a-NA 2: b -null");
  EXPECT_EQ(OfFrame(FrameOf("from,to,log\na,b,\x1B")), "1:a-b");
  EXPECT_THAT(OfFrame(FrameOf("from,to\na,\x1B")), HasSubstr("control character"));
}

TEST(FrameTest, RefusesColumnsThatDoNotFit) {
  Frame frame = FrameOf("from,to\na,b");
  frame.columns[1].codes = {1};
  EXPECT_THAT(OfFrame(frame), HasSubstr("a code without a text"));
  frame.columns[1].codes = {0, 0};
  EXPECT_THAT(OfFrame(frame), HasSubstr("differ in length"));
}

}  // namespace
}  // namespace pathlift::frames
