// What a file declares about itself is honoured, and what it leaves open is never guessed.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/graph/columns.h"
#include "tests/formats/spelled_graph.h"

namespace pathlift::formats::spelled {
namespace {

using std::string_literals::operator""s;
using ::testing::HasSubstr;

// Whether the graph is directed, and whether anyone said so.
std::string KindOf(const std::string& text, const ReadOptions& options = {}) {
  const absl::StatusOr<ParsedGraph> parsed = Read(text, options);
  if (!parsed.ok()) return Spell(parsed);
  return absl::StrCat(parsed->graph.graph.directed() ? "directed" : "undirected",
                      parsed->report.direction_known ? "" : "?");
}

std::string Gml(const std::string& rest) {
  return "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] " + rest + " ]";
}

TEST(Declared, ArcsMakeTheGraphDirected) {
  for (const std::string& text : std::vector<std::string>{
           "digraph { 1 -> 2; 3 -> 2 }",
           "p sp 3 2\na 1 2 1\na 3 2 1\n",
           "*Vertices 3\n*Arcs\n1 2\n3 2\n*Edges\n",
           "*Vertices 3\n*Matrix\n0 1 0\n0 0 0\n0 1 0\n",
           "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n3 2\n",
           Gml("edge [ source 1 target 2 ] edge [ source 3 target 2 ] directed 1"),
           "<graphml><graph edgedefault='directed'><edge source='1' target='2'/>"
           "<edge source='3' target='2'/></graph></graphml>",
           R"({"directed": 1, "links": [[1, 2], [3, 2]]})",
           R"({"options": {"type": "directed"}, "edges": [[1, 2], [3, 2]]})",
       }) {
    EXPECT_EQ(Spell(Read(text)), "1>2 3>2") << text;
    EXPECT_EQ(KindOf(text), "directed") << text;
    EXPECT_EQ(Spell(Read(text, {.undirected = true})), "1-2 2-3") << text;
    EXPECT_TRUE(Read(text, {.undirected = true}).value().report.ignored_direction) << text;
  }
}

TEST(Declared, AnEdgeAmongArcsIsTwoArcsWhereverItStands) {
  for (
      const std::string& text : std::vector<std::string>{
          "*Vertices 3\n*Edges\n2 3\n*Arcs\n1 2\n",
          "*Vertices 3\n*Arcs\n1 2\n*Edgeslist\n2 3\n3 2\n",
          "p edge 3 2\ne 3 2\na 1 2\n",
          Gml("edge [ source 3 target 2 ] edge [ source 1 target 2 directed 1 ]"),
          Gml("directed 1 edge [ source 3 target 2 directed 0 ] edge [ source 1 target 2 ]"),
          R"({"directed": false, "links": [[3, 2], {"source": 1, "target": 2, "directed": true}]})",
          R"({"directed": true, "links": [[3, 2, {"directed": false}], [1, 2]]})",
          R"({"links": [[3, 2, {"type": "Undirected"}], [1, 2, {"type": "Directed"}]]})",
          R"({"options": {"type": "mixed"}, "edges": [[3, 2, {"undirected": true}], [1, 2]]})",
      }) {
    EXPECT_EQ(Spell(Read(text)), "1>2 2-3") << text;
    EXPECT_EQ(Spell(Read(text, {.undirected = true})), "1-2 2-3") << text;
    EXPECT_EQ(Read(text, {.keep = {.parallel = true}}).value().graph.columns->row_count(), 3)
        << text;
  }
  const std::string mixed = "p edge 3 2\ne 3 2\na 1 2\n";
  EXPECT_TRUE(Read(mixed, {.limits = {.edges = 3}}).ok());
  EXPECT_THAT(Spell(Read(mixed, {.limits = {.edges = 2}})), HasSubstr("too many edges"));
}

TEST(Declared, TheReportSaysWhetherTheDirectionIsKnown) {
  EXPECT_EQ(KindOf("a b\n"), "undirected?");
  EXPECT_EQ(KindOf("a b\n", {.undirected = true}), "undirected");
  EXPECT_EQ(KindOf("a b\n", {.directed = true}), "directed");
  EXPECT_EQ(KindOf("graph { a -- b }"), "undirected");
  EXPECT_EQ(KindOf("*Vertices 2\n*Arcs\n*Edges\n1 2\n"), "undirected");
  EXPECT_EQ(KindOf("digraph { a }"), "directed");
  EXPECT_EQ(KindOf(R"({"links": [[1, 2]]})"), "undirected?");
  EXPECT_THAT(KindOf("a b\n", {.directed = true, .undirected = true}), HasSubstr("not both"));
  EXPECT_THAT(KindOf(Gml("directed \"maybe\"")), HasSubstr("not 0 or 1"));
}

TEST(Declared, ADoubtfulDirectionMustBeGiven) {
  for (const char* text : {
           "*Vertices 3 1\n*Arcs\n1 2\n1 3\n",
           "*Vertices 3 1\n*Arcslist\n2 1\n3 1\n",
           "p asn 3 2\nn 1\na 1 2 5\na 1 3 6\n",
           "3 4\n2\n1 3\n2\n",
           R"({"links": [[1, 2, {"directed": true}], [2, 3]]})",
       }) {
    const char* const name = text[0] == '3' ? "g.graph" : "g";
    EXPECT_THAT(KindOf(text, {.name = name}), HasSubstr("give --directed or --undirected")) << text;
    EXPECT_EQ(KindOf(text, {.name = name, .directed = true}), "directed") << text;
    EXPECT_EQ(KindOf(text, {.name = name, .undirected = true}), "undirected") << text;
    EXPECT_TRUE(Read(text, {.name = name, .report_direction = true}).ok()) << text;
  }
  EXPECT_EQ(Spell(Read("*Vertices 3 1\n*Arcs\n1 2\n3 1\n")), "1>2 3>1");
  EXPECT_EQ(KindOf("*Vertices 3 1\n*Edges\n1 2\n1 3\n"), "undirected");
}

TEST(Declared, AnEncodingIsDeclaredOrGiven) {
  const std::string greek = "a b\n\xE1 b\n";
  EXPECT_THAT(Spell(Read(greek)), ::testing::ContainsRegex("^input:2: .*--encoding"));
  EXPECT_EQ(Spell(Read(greek, {.encoding = "iso-8859-7"})), "a-b b-α");
  EXPECT_EQ(Spell(Read("\x93\x8C b\n", {.encoding = "Shift_JIS"})), "b-東");
  EXPECT_THAT(Spell(Read(greek, {.encoding = "ascii"})),
              HasSubstr("input:2: the text is not valid"));
  EXPECT_THAT(Spell(Read(greek, {.encoding = "klingon"})), HasSubstr("'klingon' is unknown"));

  const std::string wide = "x\0 \0y\0\n\0"s;
  EXPECT_THAT(Spell(Read(wide)), HasSubstr("--encoding"));
  EXPECT_EQ(Spell(Read(wide, {.encoding = "UTF-16LE"})), "x-y");
  EXPECT_EQ(Spell(Read("\xFF\xFE" + wide, {.encoding = "latin1"})), "x-y");

  const std::string xml =
      "<?xml version='1.0' encoding='ISO-8859-7'?><graph><node id='\xE1'/></graph>";
  EXPECT_EQ(Spell(Read(xml)), "α");
  EXPECT_EQ(Spell(Read(xml, {.encoding = "latin1"})), "á");
}

TEST(Declared, AnOptionThatCannotApplyIsRefused) {
  EXPECT_THAT(Spell(Read("digraph { a -> b }", {.columns = {"2", "1"}})),
              HasSubstr("leave out --columns"));
  EXPECT_THAT(Spell(Read("graph { 1 -- 1 }", {.two_sided = true})),
              HasSubstr("leave out --two-sided"));
  EXPECT_EQ(Spell(Read("*Vertices 2 1\n*Edges\n1 2\n", {.two_sided = true})), "1-2");
}

TEST(Declared, LookalikesInATableAreRefused) {
  EXPECT_THAT(Spell(Read("from,to\n1,2.0\n2,3.0\n3,\n")),
              HasSubstr("'2' and '2.0' may be one vertex"));
  EXPECT_EQ(Spell(Read("from,to\n2,2.0\n2.0,2.1\n")), "2-2.0 2.0-2.1");
  const std::string spaced = "from,to\nx,A B\nA\u00A0B,y\n";
  EXPECT_THAT(Spell(Read(spaced)), HasSubstr("only in a no-break space"));
  EXPECT_EQ(Spell(Read(spaced, {.columns = {"1", "2"}})), "A B-x A\u00A0B-y");
}

}  // namespace
}  // namespace pathlift::formats::spelled
