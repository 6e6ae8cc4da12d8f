// Columns from each format that has them.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/formats/read_graph.h"
#include "server/graph/cell_values.h"
#include "server/graph/columns.h"

namespace pathlift {
namespace {

using ::testing::HasSubstr;

// "1 a-b km=7" for each row, and then "a age=3" for each vertex if there are such columns. Or the
// error.
std::string Kept(const std::string& text, ReadOptions options = {}) {
  if (options.keep == Keep() && !options.vertex_table) options.keep.all = true;
  Interrupt never;
  const absl::StatusOr<ParsedGraph> parsed = ReadGraph(text, options, never);
  if (!parsed.ok()) return std::string(parsed.status().message());
  const auto& [graph, labels, columns] = parsed->graph;
  const auto cells = [&all = *columns](bool of_vertices, size_t index) {
    std::string spelled;
    for (const Column& column : all.all()) {
      if (column.head.of_vertices != of_vertices) continue;
      absl::StrAppend(&spelled, " ", column.head.Title(), "=", std::string(column[index]));
    }
    return spelled;
  };
  std::string all;
  for (EdgeRow row = 0; row < columns->row_count(); ++row) {
    absl::StrAppend(&all, row > 0 ? "; " : "", columns->number(row), " ",
                    std::string(labels[columns->ends(row).from]), "-",
                    std::string(labels[columns->ends(row).to]), cells(false, row));
  }
  for (Vertex v = 0; v < labels.size() && !cells(true, v).empty(); ++v) {
    absl::StrAppend(&all, "; ", std::string(labels[v]), cells(true, v));
  }
  return all;
}

// Why the first column is no column of numbers, or else its first number.
std::string AsNumbers(const std::string& text, ReadOptions options = {}) {
  options.name = "g";
  if (!options.vertex_table) options.keep.all = true;
  Interrupt never;
  const LabeledGraph graph = ReadGraph(text, options, never).value().graph;
  const absl::StatusOr<CellValues> values = ReadCells(graph, graph.columns->all()[0], {}, never);
  return values.ok() ? values->by_code[0].ToString() : std::string(values.status().message());
}

TEST(KeptColumns, OfTablesHaveARowForEachLine) {
  EXPECT_EQ(Kept("from,to,km,kind\na,b,7,x\nb,a,5\nc,c,1,\"y, z\"\n"),
            "1 a-b km=7 kind=x; 2 b-a km=5 kind=; 3 c-c km=1 kind=y, z");
  EXPECT_EQ(Kept("a b 7\nb c\nd\nc a 2 x\n"), "1 a-b 3=7 4=; 2 b-c 3= 4=; 4 c-a 3=2 4=x");
  EXPECT_EQ(Kept("a b {'weight': 2, 'it': \"a, 'b'\"}\nb c {}\nc a {'weight': np.float64(0.5)}\n"),
            "1 a-b weight=2 it=a, 'b'; 2 b-c weight= it=; 3 c-a weight=0.5 it=");
  EXPECT_EQ(Kept("% asym\n1 2 5 100\n"), "1 1-2 weight=5 time=100");
  EXPECT_EQ(Kept("a->b 0.5\nb->c 2\n"), "1 a-b 3=0.5; 2 b-c 3=2");
  EXPECT_EQ(Kept(R"([{"from": "a", "to": "b", "km": 0.10}])"), "1 a-b km=0.10");
  EXPECT_EQ(Kept("a b\na b\n", {.keep = {.parallel = true}}), "1 a-b; 2 a-b");
}

// Enough cells for several batches on other threads, with numbers that are looked up directly and
// others, a column that short rows leave out, and a few quotes, for which cells are copied.
TEST(KeptColumns, OfALongTableAreItsCells) {
  std::mt19937 random(5);
  std::string text = "source,target,small,large,word,last\n";
  std::string expected;
  for (int row = 1; row <= 60'000; ++row) {
    const std::string from = absl::StrCat("v", random() % 300);
    const std::string to = absl::StrCat("v", random() % 300);
    const uint32_t small = random() % 6'000'000;
    const uint64_t large = random();
    const std::string word = absl::StrCat("a long word ", random() % 5000);
    const std::string last = random() % 3 == 0 ? "" : "x";
    const bool quotes = random() % 500 == 0;
    absl::StrAppend(&text, from, ",", to, ",", small, ",", large, ",",
                    quotes ? absl::StrCat(R"(""")", word, R"(""")") : word, last.empty() ? "" : ",",
                    last, "\n");
    absl::StrAppend(&expected, row > 1 ? "; " : "", row, " ", from, "-", to, " small=", small,
                    " large=", large, " word=", quotes ? '"' + word + '"' : word, " last=", last);
  }
  EXPECT_TRUE(Kept(text) == expected);
}

TEST(KeptColumns, AreChosenByNameOrNumberOrElseListed) {
  const std::string text = "from,to,km,Kind\na,b,7,x\n";
  EXPECT_EQ(Kept(text, {.keep = {{"kind", "3"}}}), "1 a-b km=7 Kind=x");
  EXPECT_EQ(Kept(text, {.keep = {{"from"}}}), "1 a-b from=a");
  EXPECT_EQ(Kept(text, {.keep = {.edge_columns = {"miles"}}}),
            "input: there is no column 'miles'; the edges have km (3), Kind (4)");
  EXPECT_THAT(Kept(text, {.keep = {.vertex_columns = {"km"}}}), HasSubstr("--vertices"));
  EXPECT_THAT(Kept("from,to,x,x\na,b,1,2\n", {.keep = {{"x"}}}), HasSubstr("x (3), x (4)"));
  EXPECT_THAT(Kept(text + "b,c,1,y\n", {.limits = {.cells = 5}}), HasSubstr("too many cells"));
  EXPECT_THAT(Kept(text + "b,c,1,y\n", {.limits = {.cells = 6}}), HasSubstr("Kind=y"));
  Interrupt never;
  const ParsedGraph listed = ReadGraph(text, {.list_columns = true}, never).value();
  EXPECT_EQ(listed.graph.columns, nullptr);
  EXPECT_THAT(listed.report.file_columns,
              ::testing::ElementsAre(ColumnHead{"km", 3}, ColumnHead{"Kind", 4}));
}

TEST(KeptColumns, NameTheLineOfABadCell) {
  EXPECT_EQ(AsNumbers("from,to,km\r\n\r\na,b,1\r\n# note\r\nb,c,\r\n"),
            "g:5: the km of edge 2 (from 'b' to 'c') is empty; fill it, or take its row out");
  EXPECT_THAT(AsNumbers("graph [\nnode [ id 1 ]\nedge [ source 1 target 1 w \"x\" ]\n]"),
              HasSubstr("g:3: "));
  EXPECT_THAT(AsNumbers("% sym\n1 2 1\n2 3 x\n", {.directed = true}), HasSubstr("g:3: "));
  EXPECT_THAT(AsNumbers("a b\n", {.vertex_table = VertexTable{"v", "id,age\nb,old\na,1\n"}}),
              HasSubstr("v:2: the age of vertex 'b' is 'old'"));
  EXPECT_EQ(AsNumbers("from;to;km\na;b;1,5\nb;c;2\n"), "1.5");
}

TEST(KeptColumns, TakeTwoMentionsOfAnUndirectedEdgeForOne) {
  const std::string matrix = ",a,b,c\na,0,7,0\nb,7.0,0,2\nc,0,2,0\n";
  EXPECT_EQ(Kept(matrix), "1 a-b weight=7; 2 b-c weight=2");
  EXPECT_EQ(Kept(matrix, {.directed = true}),
            "1 a-b weight=7; 2 b-a weight=7.0; 3 b-c weight=2; 4 c-b weight=2");
  EXPECT_EQ(Kept(",a,b,c\na,0,7,0\nb,8,0,2\nc,0,2,0\n"),
            "input:3: the weight from 'a' to 'b' is '7', but back it is '8'; if these are two "
            "arcs, give --directed");
  const ReadOptions metis = {.format = "metis"};
  EXPECT_EQ(Kept("2 2 11\n5 2 7 2 3\n6 1 3 1 7\n", metis),
            "1 1-2 weight=7; 2 1-2 weight=3; 1 weight=5; 2 weight=6");
  EXPECT_THAT(Kept("2 1 1\n2 7\n1 8\n", metis), HasSubstr("but back it is '8'"));
  EXPECT_EQ(Kept("2 1 1\n2 7\n1 7\n", {.format = "metis", .directed = true}),
            "1 1-2 weight=7; 1 2-1 weight=7");
  EXPECT_EQ(Kept("a b c\nb a\nc\n", {.format = "adjacency-list"}), "1 a-b; 2 a-c");
  EXPECT_EQ(Kept(R"({"a": {"b": {"km": 1}}, "b": {"a": {"km": 1}, "c": {"km": 2}}})"),
            "1 a-b km=1; 2 b-c km=2");
  EXPECT_EQ(Kept("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 .5\n2 1 .5\n",
                 {.undirected = true}),
            "1 1-2 weight=.5");
  EXPECT_EQ(Kept("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 -3\n",
                 {.directed = true}),
            "1 2-1 weight=-3; 2 1-2 weight=3");
}

TEST(KeptColumns, OfFormatsOfLines) {
  EXPECT_EQ(Kept("*Vertices 3\n*Edges\n1 2 0.5\n2 1\n*Edgeslist\n1 3\n3 1\n"),
            "1 1-2 weight=0.5; 2 2-1 weight=1; 3 1-3 weight=1");
  EXPECT_EQ(Kept("p sp 2 2\nn 2 9\na 1 2 7\na 2 1 8\n"),
            "1 1-2 weight=7; 2 2-1 weight=8; 1 weight=; 2 weight=9");
  EXPECT_EQ(Kept("p min 2 1\na 1 2 0 4 3\n"), "1 1-2 low=0 capacity=4 cost=3");
  EXPECT_EQ(Kept("DL n=2\ndata:\n0 3\n3 0\n"), "1 1-2 weight=3");
  EXPECT_EQ(Kept("a pp b c\n", {.format = "sif"}), "1 a-b interaction=pp; 2 a-c interaction=pp");
  EXPECT_EQ(Kept("1 a\n2 b\n#\n1 2 knows well\n", {.format = "tgf"}), "1 a-b label=knows well");
  EXPECT_EQ(Kept("# a\nb 0.5\n", {.format = "lgl"}), "1 a-b weight=0.5");
  EXPECT_EQ(Kept("a 1\nb {'km': 2}\nb 0\n"), "1 a-b km=2");
}

TEST(KeptColumns, OfFormatsWithAttributes) {
  EXPECT_EQ(Kept(R"(<graphml><key id="0" for="edge" attr.name="km"><default>1</default></key>
    <key id="1" for="node" attr.name="age"/><key id="2" for="node" yfiles.type="nodegraphics"/>
    <graph><node id="a"><data key="2"><x>y</x></data><data key="1"> 3 </data></node><node id="b"/>
    <edge source="a" target="b"><data key="0">7</data></edge><edge source="b" target="a"/></graph>
    <graph><node id="a"><data key="1">9</data></node></graph></graphml>)",
                 {.graph_index = 0}),
            "1 a-b km=7; 2 b-a km=1; a age=3; b age=");
  EXPECT_EQ(
      Kept(R"(<gexf><graph><attributes class="node"><attribute id="0" title="age"/></attributes>
    <attributes class="edge"><attribute id="0" title="km"><default>1</default></attribute></attributes>
    <nodes><node id="a"><attvalues><attvalue for="0" value="3"/></attvalues></node><node id="b"/></nodes>
    <edges><edge source="a" target="b" weight="2"/><edge source="b" target="a">
    <attvalues><attvalue for="0" value="7"/></attvalues></edge></edges></graph></gexf>)"),
      "1 a-b km=1 weight=2; 2 b-a km=7 weight=1; a age=3; b age=");
  EXPECT_EQ(Kept(R"(<graph><node id="a"><att name="age" value="3"/></node>
    <edge source="a" target="a"><att name="km" value="7"/></edge></graph>)"),
            "1 a-a km=7; a age=3");
  EXPECT_EQ(Kept(R"(graph [ node [ age 3 id 1 ] node [ id 2 graphics [ x 1 ] ]
    edge [ km 7 source 1 target 2 ] edge [ source 2 target 1 kind "a&amp;b" ] ])"),
            "1 1-2 km=7 kind=; 2 2-1 km= kind=a&b; 1 age=3; 2 age=");
  EXPECT_EQ(Kept("graph { a [age=3]; b -- c; edge [km=1]; a -- b -- c [km=\"7 \"]; c -- a }"),
            "1 b-c km=; 2 a-b km=7 ; 3 b-c km=7 ; 4 c-a km=1; a age=3; b age=; c age=");
  EXPECT_EQ(Kept(R"({"nodes": [{"id": "a", "age": 3}, {"id": "b"}], "links": [
    {"source": "a", "target": "b", "key": 0, "attributes": {"km": 1e3}}]})"),
            "1 a-b key=0 km=1e3; a age=3; b age=");
  EXPECT_EQ(Kept(R"({"directed": false, "nodes": [{"id": "a"}, {"id": "b"}],
    "adjacency": [[{"id": "b", "km": 7}], [{"id": "a", "km": 7}]]})"),
            "1 a-b km=7");
}

TEST(KeptColumns, OfMatrixMarketAreTheMatrixsValues) {
  const std::string head = "%%MatrixMarket matrix coordinate ";
  const Keep weight = {.edge_columns = {"weight"}};
  const std::string pattern = head + "pattern general\n2 2 1\n1 2";
  EXPECT_EQ(Kept(pattern, {.keep = weight}), "1 1-2 weight=1");
  EXPECT_EQ(Kept(pattern), "1 1-2");
  EXPECT_THAT(Kept(pattern + " 7", {.keep = weight}), HasSubstr("expected the end of the entry"));
  const std::string skew = head + "complex skew-symmetric\n2 2 1\n2 1 3 0";
  EXPECT_EQ(Kept(skew, {.directed = true}), "1 2-1 weight=3; 2 1-2 weight=-3");
  EXPECT_THAT(Kept(skew), HasSubstr("give --directed"));

  const std::string twice = head + "real general\n2 2 2\n1 2 3\n1 2 4";
  EXPECT_THAT(Kept(twice), HasSubstr(":4: this entry is given twice"));
  EXPECT_EQ(Kept(twice, {.keep = {.all = true, .parallel = true}}),
            "1 1-2 weight=3; 2 1-2 weight=4");
  EXPECT_THAT(Kept(head + "real symmetric\n2 2 2\n1 2 3\n2 1 3"), HasSubstr("both triangles"));

  const std::string zero = head + "real general\n2 2 3\n1 1 0\n1 2 0\n2 1 5";
  EXPECT_THAT(Kept(zero), HasSubstr(":4: this zero may be no edge"));
  EXPECT_EQ(Kept(zero, {.missing = "0"}), "1 2-1 weight=5");
  EXPECT_EQ(Kept(zero, {.missing = ""}), "1 1-1 weight=0; 2 1-2 weight=0; 3 2-1 weight=5");
}

TEST(KeptColumns, OfPajekHaveAWeightOfOneOnlyWhereItIsLeftOut) {
  EXPECT_EQ(Kept("*Vertices 2\n*Arcs\n1 2 c Red\n1 2 [1-3]\n1 2 0\n1 2 7,25\n1 2 NA\n"),
            "1 1-2 weight=1; 2 1-2 weight=1; 3 1-2 weight=0; 4 1-2 weight=7,25; 5 1-2 weight=NA");
  EXPECT_EQ(Kept("*Vertices 2\n*Arcs :4 \"likes\"\n1 2\n5: 2 1\n1 2\n*Arcslist\n2 1\n",
                 {.keep = {{"relation"}}}),
            "1 1-2 relation=4; 2 2-1 relation=5; 3 1-2 relation=4; 4 2-1 relation=");
}

TEST(KeptColumns, OfGexfTakeTheWeightFromItsTagOrAnAttributeOrADefault) {
  const auto weights = [](const std::string& id, const std::string& title,
                          const std::string& inside, const std::string& tag = "") {
    return Kept(absl::StrCat("<gexf><graph><attributes class='edge'><attribute id='", id,
                             "' title='", title, "'>", inside,
                             "</attribute></attributes><edge source='a' target='b' weight='2'/>"
                             "<edge source='a' target='b'/><edge source='a' target='b' ",
                             tag, "><attvalues><attvalue for='", id,
                             "' value='6'/></attvalues></edge></graph></gexf>"),
                {.keep = {{"weight"}}});
  };
  for (const auto& [id, title] : {std::pair("0", "weight"), {"0", "Weight"}, {"weight", "Poids"}}) {
    EXPECT_EQ(weights(id, title, ""), "1 a-b weight=2; 2 a-b weight=1; 3 a-b weight=6");
    EXPECT_EQ(weights(id, title, "<default>4</default>"),
              "1 a-b weight=2; 2 a-b weight=4; 3 a-b weight=6");
  }
  EXPECT_EQ(weights("0", "km", "<default>4</default>"),
            "1 a-b weight=2; 2 a-b weight=1; 3 a-b weight=1");
  EXPECT_THAT(weights("0", "Weight", "", "weight='3'"), HasSubstr("3 a-b weight=3"));
  EXPECT_THAT(weights("0", "weight", "", "weight='6.0'"), HasSubstr("3 a-b weight=6"));
  EXPECT_THAT(weights("0", "weight", "", "weight='3'"), HasSubstr("is both '3' and '6'"));
}

TEST(KeptColumns, HoldOneValueForAnEdge) {
  for (const char* text :
       {"graph [ node [ id 1 ] edge [ source 1 target 1 km 1 km 2 toll 5 ] ]",
        "<gexf><graph><edge source='1' target='1'><attvalues><attvalue for='toll' value='5'/>"
        "<attvalue for='km' value='1' end='9'/><attvalue for='km' value='2' start='9'/>"
        "</attvalues></edge></graph></gexf>"}) {
    EXPECT_THAT(Kept(text, {.keep = {{"km"}}}), HasSubstr("this edge's 'km' is both '1' and '2'"));
    EXPECT_EQ(Kept(text, {.keep = {{"toll"}}}), "1 1-1 toll=5");
  }
}

TEST(KeptColumns, OfVerticesComeFromATable) {
  const auto with = [](const std::string& table, Keep keep = {}) {
    return Kept("0 1\n1 7\n", {.keep = keep, .vertex_table = VertexTable{"v", table}});
  };
  const std::string ages = "1 0-1; 2 1-7; 0 age=30; 1 age=; 7 age=40";
  EXPECT_EQ(with("who,age\n7,40\n0,30\n9,50\n7,40\n"), ages);
  EXPECT_EQ(with("People\n\nage;Name\n40;7\n30;0\n"), ages);
  EXPECT_EQ(with("who age town\n7 40 x\n0 30 y\n", {.vertex_columns = {"age"}}), ages);
  EXPECT_EQ(with(",id,age\n0,7,40\n1,0,30\n", {.vertex_columns = {"age"}}), ages);
  EXPECT_EQ(with("7\t40\n0\t30\n"), "1 0-1; 2 1-7; 0 2=30; 1 2=; 7 2=40");
  EXPECT_EQ(with("who,age\n7,40\n7,41\n"), "v:3: this is a second row for '7', and it differs");
  EXPECT_THAT(with("who,age\nann,40\n"), HasSubstr("no label of the graph"));
  EXPECT_THAT(with("who,age\n7,4,0\n0,1\n1,1\n"), HasSubstr("v:2: this row has 3 cells"));
}

}  // namespace
}  // namespace pathlift
