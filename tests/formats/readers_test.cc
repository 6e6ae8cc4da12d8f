// The formats that have a specification. Unless a case names its file, the content alone tells.

#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "server/formats/read_graph.h"
#include "tests/formats/spelled_graph.h"

namespace pathlift::formats::spelled {
namespace {

struct Case {
  std::string text;
  std::string expected;
  const char* name = "g";
};

void ExpectGraphs(const char* format, const std::vector<Case>& cases) {
  for (const auto& [text, graph, name] : cases) {
    const auto parsed = Read(text, {.name = name, .directed = true, .graph_index = 0});
    EXPECT_EQ(Spell(parsed), graph) << text;
    EXPECT_EQ(parsed.ok() ? parsed->report.format : "", format) << text;
  }
}

// Each error starts with the file's name and then `expected`.
void ExpectErrors(const std::vector<Case>& cases,
                  absl::StatusCode code = absl::StatusCode::kInvalidArgument) {
  for (const auto& [text, error, name] : cases) {
    const auto parsed = Read(text, {.name = name});
    const std::string start = absl::StrCat(name, ":", error);
    EXPECT_EQ(Spell(parsed).substr(0, start.size()), start) << Spell(parsed).substr(0, 200);
    EXPECT_EQ(parsed.status().code(), code) << error;
  }
}

std::string Repeat(const std::string& text, int times) {
  return absl::StrJoin(std::vector(times, text), "");
}

std::string Graphml(const std::string& content) {
  return absl::StrCat("<graphml><key id='n' for='node' attr.name='name'/>\n",
                      "<graph edgedefault='undirected'>", content, "</graph></graphml>");
}

TEST(ReadersTest, DimacsAndPace) {
  ExpectGraphs("dimacs", {{"c hi\np edge 4 2\ne 1 2\nc mid\n\ne 3 2", "1-2 2-3 4"},
                          {"p col 2 2\r\nn 1 5\r\ne 1 2\r\n", "1-2"},
                          {"p sp 3 2\na 1 2 7\na 3 2 1\n", "1>2 3>2", "g.gr"}});
  ExpectGraphs("pace", {{"c hi\np tw 4 2\n1 2\nc mid\n2 3\n", "1-2 2-3 4"},
                        {"p ds 2 0\n", "1 2"},
                        {"p ocr 1 2 2 1\n1\n2\n3\n1 2\n1 3\n", "1-2 1-3"}});
  ExpectErrors({{"p edge 3 2\ne 1 2\ne 2 4\n", "3: there is no vertex 4"},
                {"p edge 3 1\ne 0 1\n", "2: there is no vertex 0"},
                {"p edge 3 3\ne 1 2\n", "2: the header declares 3 edges, but there are 1"},
                {"p tw 3 2\n1 2\n2 x\n", "3: expected a vertex number, but found 'x'"},
                {"p edge 2 1\ne 1 2\np edge 2 1\n", "3: there is a second 'p' line"},
                {"p cnf 2 1\n1 -2 0\n", "1: a 'cnf' problem is not a graph"},
                {"c hi\ne 1 2\n", "2: expected a line such as 'p edge 5 4'", "g.col"}});
}

TEST(ReadersTest, Metis) {
  ExpectGraphs("metis", {{"% hi\n4 2\n2\n1 4\n\n2\n", "1-2 2-4 3"},
                         {"3 2 011 2\n5 5 2 7\n5 5 1 7 3 9\n5 5 2 9\n", "1-2 2-3"},
                         {"3 1\n2\n1", "1-2 3", "g.graph"},
                         {"3 3\n2 3\n1 3\n1 2\n", "1-2 1-3 2-3", "g.graph"},
                         {"3 2 0\n2\n3\n\n", "1>2 2>3", "g.graph"}});
  ExpectErrors({{"3 3\n2 3\n1 3\n1 2\n", " this may be metis or"},
                {"3 2\n2\n1 4\n2\n", "3: there is no vertex 4", "g.graph"},
                {"3 2\n2\n1 3\n1\n", "4: an edge of vertex 3 is listed at only one", "g.graph"},
                {"3 2\n2\n1 3", "3: the header declares 3 vertices, but only 2", "g.graph"},
                {"2 1\n2\n1\n1\n", "4: there are more lines than the 2 vertices", "g.graph"},
                {"2 1 1\n2 5\n1\n", "3: expected an edge's weight", "g.graph"}});
}

TEST(ReadersTest, MatrixMarket) {
  const std::string head = "%%MatrixMarket matrix ";
  const std::string real = head + "coordinate real general\n";
  ExpectGraphs("matrix-market",
               {{head + "coordinate pattern symmetric\n% hi\n3 3 2\n2 1\n3 3\n", "1-2 3"},
                {real + "3 3 3\n1 2 -1e-400\n2 3 0.0\n3 1 1.5D+00\n", "1>2 3>1"},
                {real + "1 2 1\n1 2 1\n", "c1 c2-r1"},
                {head + "coordinate complex hermitian\n2 2 1\n2 1 0 1\n", "1-2"},
                {head + "array integer general\n2 2\n0\n1\n0\n0\n", "2>1"},
                {head + "array real skew-symmetric\n3 3\n1\n0\n2\n", "1-2 2-3"}});
  ExpectErrors({{real + "2 2 1\n1 3 1\n", "3: there is no vertex 3"},
                {real + "2 2 1\n1 2\n", "3: expected the entry's value, but found nothing"},
                {real + "2 2 2\n1 2 1", "3: the header declares 2 entries, but there are 1"},
                {"%%MatrixMarket matrix array real general\n2 2\n1", "3: the array ends"},
                {real + "2 2 1\n1 2 1\n2 1 1", "4: there are more than the 1 declared entries"},
                {real + "2 2 1\n1 2 0 5", "3: expected the end of the entry"},
                {"%%MatrixMarket vector coordinate real general\n", "1: expected 'matrix'"},
                {"3 3 1\n1 2\n", "1: expected '%%MatrixMarket'", "g.mtx"}});
}

TEST(ReadersTest, Pajek) {
  ExpectGraphs(
      "pajek",
      {{"*Vertices 3\n1 \"A b\" 0.1 0.2\n2 c\n*Arcs\n1 2 5\n*Edges\n2 3\n", "3-c A b>c"},
       {"% hi\n*network n\n*vertices 3\n*arcslist\n1 2 3\n*edgeslist\n2 3", "1>2 1>3 2-3"},
       {"*Vertices 2\n*Matrix\n0 0\n2 0\n", "2>1"},
       {"*Vertices 3 1\n*Matrix\n0 1\n", "1-3 2"},
       {"*Vertices 2\n1 \"a\"\n2 \"a\"\n*Edges\n1 2\n", "1-2"},
       {"*Vertices 2\n1 \"&#34;a\"\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n1", "\"a-2"}});
  ExpectErrors({{"*Vertices 2\n*Edges\n1 3\n", "3: there is no vertex 3"},
                {"*Vertices 2\n1 \"a\n*Edges\n", "2: the label's quote is not closed"},
                {"*Vertices 2\n*Edgs\n1 2\n", "2: expected a section such as *Edges"},
                {"*Vertices 2\n*Matrix\n0 1\n1", "4: the header declares 4 values"},
                {"*Vertices 2\n1 a\n2 b\n1 2\n*Edges", "5: there are 3 lines for 2 vertices"},
                {"*Edges\n1 2\n", "1: expected *Vertices"}});
}

// The first of each kind is the example in McKay's description of the formats.
TEST(ReadersTest, Graph6AndItsKin) {
  ExpectGraphs("graph6", {{"DQc\n", "0-2 0-4 1-3 3-4"}, {">>graph6<<A_\r\nBw", "0-1"}});
  ExpectGraphs("sparse6",
               {{":Fa@x^\n", "0-1 0-2 1-2 3 4 5-6"}, {">>sparse6<<:An", "0-1"}, {":An~", "0-1"}});
  ExpectGraphs("digraph6", {{"&DI?AO?\n", "0>2 0>4 3>1 3>4"}});
  EXPECT_EQ(Read("~??~" + std::string(326, '~')).value().graph.graph.edge_count(), 63 * 62 / 2);
  ExpectErrors({{"DQc\nDQ\n", "2: 5 vertices need 2 characters of edges", "g.g6"},
                {">>graph6<<D1c", "1: a character is not one of '?' to '~'"},
                {":An??", "1: an edge is cut short, or names a vertex past the last"},
                {":~?", "1: the number of vertices is cut short", "g.s6"}});
}

TEST(ReadersTest, Graphml) {
  ExpectGraphs(
      "graphml",
      {{Graphml("<edge source='a' target='b'/><node id='a'/><node id='b'/><node id='c'/>"),
        "a-b c"},
       {Graphml("<node id='0'><data key='n'>A&amp;<![CDATA[<]]></data></node><node id='1'/>"
                "<edge source='1' target='0' directed='true'/>"),
        "1>A&<"},
       {Graphml("<node id='g'><graph edgedefault='directed'><node id='a'/><node id='b'/>"
                "<edge source='a' target='b'/></graph></node>"),
        "a>b g"},
       {Graphml("<node id='a'><data key='x'><node id='no'/></data></node>"), "a"},
       {"<?xml version='1.0'?><!-- <gexf> --><!DOCTYPE graphml SYSTEM 'none.dtd'>" +
            Graphml("<node id='a'/>"),
        "a"}});
  ExpectErrors({{Graphml("\n<edge source='a'/>"), "3: this edge has no 'target'"},
                {Graphml("<hyperedge/>"), "2: hyperedges are not read"},
                {Graphml("<locator/>"), "2: a part of the graph is in another file"},
                {Graphml("<node/>"), "2: this node has no 'id'"},
                {Graphml("<node id='a'>"), "2: bad XML: mismatched tag"},
                {"<graphml>\n<graph>", "2: the XML is not closed"},
                {"<?xml version='1.0'?>\n<svg/>", "2: the XML's root is 'svg'"},
                {"<!DOCTYPE graphml [<!ENTITY e SYSTEM 'other.xml'>]>" + Graphml("&e;"),
                 "2: an entity refers to another file"},
                {"<!DOCTYPE graphml SYSTEM 'none.dtd'>" + Graphml("<node id='a&e;'/>"),
                 "2: the entity 'e' is not defined"}});
}

TEST(ReadersTest, Gexf) {
  ExpectGraphs("gexf", {{"<gexf><graph defaultedgetype='directed'><nodes><node id='0' label='a'>"
                         "<nodes><node id='1' label='b'/></nodes></node><node id='2'/></nodes>"
                         "<edges><edge source='0' target='1'/>"
                         "<edge source='1' target='2' type='mutual'/></edges></graph></gexf>",
                         "2-b a>b"},
                        {"<gexf><graph><nodes><node id='0'/><node id='1'/></nodes>"
                         "<edges><edge source='0' target='1'/></edges></graph></gexf>",
                         "0-1"}});
  ExpectErrors(
      {{"<gexf><graph>\n<edge target='a'/></graph></gexf>", "2: this edge has no 'source'"},
       {"<gexf>\n<node id='a'/></gexf>", "2: a node or edge is not in a graph"}});
}

TEST(ReadersTest, Gml) {
  ExpectGraphs("gml", {{"Creator \"x [\"\ngraph\n[ # hi\nnode [ id 1 label \"Ren&eacute;\" ]\n"
                        "node [ id 2 graphics [ id 9 ] ] edge [ source 1 target 2 ] ]",
                        "2-René"},
                       {"graph[edge[source 2 target 1]node[id 1]node[id 2]directed 1]", "2>1"}});
  ExpectErrors({{"graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "3: an end of this edge"},
                {"graph [ node [ id 1 ]\nnode [ id 1 ] ]", "2: the node '1' is declared twice"},
                {"graph [\nnode [ label \"a\" ] ]", "2: this node has no 'id'"},
                {"graph [\nnode [ id 1 label \"a ] ]", "2: this string is not closed"},
                {"graph [\nnode [ id 1", "2: this list is not closed"},
                {"graph [ node [ id 1 ] ]\nnode [ id 2 ]", "2: a node or edge is not directly"}});
}

TEST(ReadersTest, Dot) {
  ExpectGraphs("dot", {{"/* hi */ strict Graph g { a -- b -- {c d}; e // f\n}", "a-b b-c b-d e"},
                       {"digraph { a:p:n -> \"b\" + \"\\\"c\" [x=<<b>y</b>>] }", "a>b\"c"},
                       {"digraph { subgraph s { a b } subgraph s {} -> 1.50 }", "a>1.50 b>1.50"},
                       {"graph { node [label=\"<\\N>\"]; \"%1\" -- b; b [label=B] }", "<%1>-B"},
                       {"graph { graph [rankdir=LR]; node [label=same]; a -- b }", "a-b"}});
  std::string chain = "graph { 0";
  for (int v = 1; v <= 5000; ++v) absl::StrAppend(&chain, " -- ", v);
  EXPECT_EQ(Read(chain + "}").value().graph.graph.edge_count(), 5000);
  ExpectErrors({{"graph {\na -> b }", "2: unexpected '->'; a graph joins nodes with '--'"},
                {"graph {\na -- ; }", "2: unexpected ';'"},
                {"graph {\na -- \"b }", "2: this string is not closed"},
                {"graph {\na -- 2nd }", "2: '2nd' is neither a name nor a number"},
                {"graph {\na -- b", "2: the graph is not closed"},
                {"graph { a }\n}", "2: unexpected '}'"}});
}

// Graphviz's parser keeps its state in globals.
TEST(ReadersTest, DotIsReadOnManyThreadsAmongBrokenFiles) {
  std::vector<std::jthread> threads;
  for (int t = 0; t < 3; ++t) {
    threads.emplace_back([] {
      for (int i = 0; i < 50; ++i) {
        EXPECT_FALSE(Read("digraph { x -> { y [z=").ok());
        EXPECT_EQ(Spell(Read("graph { a -- b }")), "a-b");
      }
    });
  }
}

TEST(ReadersTest, NodeLinkJson) {
  ExpectGraphs(
      "json",
      {{R"({"links":[{"source":"b","target":1}],"nodes":[{"id":1},{"id":"b"}],"directed":true})",
        "b>1"},
       {R"({"nodes":[{"name":"a"},{"name":"b"},{}],"links":[{"source":0,"target":1}]})", "2 a>b"},
       {R"({"nodes":[{"id":1},{"id":0},{"id":2}],"edges":[{"source":0,"target":2}]})", "0>2 1"},
       {R"({"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":1,"target":0}]})", "b>a"},
       {R"({"links":[{"source":"\" NaN","w":NaN,"x":[-Infinity],"target":"\\","y":Infinity}]})",
        "\" NaN>\\"},
       {R"({"directed":false,"edges":[{"source":[0,"x"],"target":"\u00e9"}]})", "[0,\"x\"]-é"}});
  ExpectErrors(
      {{"{\"nodes\":[{\"id\":\"a\"}],\n\"links\":[[\"a\",\"b\"]]}", "2: there is no node 'b'"},
       {"{\"links\":[\n{\"source\":1}]}", "2: this link needs ids or positions"},
       {"{\"nodes\":[{\"id\":1},\n{\"id\":1}],\"links\":[]}", "2: the node '1' is declared twice"},
       {"{\"links\":[\n[1,NaN]]}", "2: this link needs ids or positions"},
       {R"({"nodes":[{"id":"1"},{"id":"0"}],"links":[[0,1]]})", "1: the links' ends may be ids or"},
       {R"({"graph":{"nodes":{"a":{}},"hyperedges":[{"nodes":["a"]}]}})", "1: hyperedges are not"},
       {"{\"links\":[\n,]}", "2: bad JSON"},
       {"{\"links\":\n[", "2: the JSON is not closed"},
       {"{\"a\": 1}", "1: the JSON has no list of \"links\""}});
}

TEST(ReadersTest, OtherFormsOfJson) {
  std::vector<Case> cases;
  for (
      const char* text : {
          R"([["a","b"],["b","c"]])",
          "[\"a\",\"b\"]\n[\"b\",\"c\"]\n",
          R"([["a","b",{"w":1}],["b","c"]])",
          R"([["to","from"],["b","a"],["c","b"]])",
          R"([{"w":2,"dst":"b","src":"a"},{"src":"b","dst":"c"}])",
          "{\"from\":\"a\",\"to\":\"b\"}\r\n{\"from\":\"b\",\"to\":\"c\"}",
          R"({"edges":[{"u":"a","v":"b"},{"u":"b","v":"c"}]})",
          R"({"target":["b","c"],"source":["a","b"]})",
          R"({"source":{"7":"a","3":"b"},"target":{"7":"b","3":"c"}})",
          R"({"0":{"p":"a","q":"b"},"1":{"p":"b","q":"c"}})",
          R"({"columns":["p","q"],"index":[4,9],"data":[["a","b"],["b","c"]]})",
          R"({"a":["b"],"b":["c"],"c":[]})",
          R"({"a":{"b":{}},"b":{"c":{"weight":2}}})",
          R"({"a":{"b":0.5},"b":{"c":2}})",
          R"({"nodes":[{"id":"a"},{"id":"b"},{"id":"c"}],"adjacency":[[{"id":"b"}],[{"id":"c"}],[]]})",
          R"({"elements":[{"data":{"source":"a","target":"b"}},{"data":{"source":"b","target":"c"}}]})",
          R"({"elements":{"nodes":[{"data":{"id":"1","name":"a"}},{"data":{"id":"b"}},{"data":{"id":"c"}}],
               "edges":[{"data":{"source":"1","target":"b"}},{"data":{"source":"b","target":"c"}}]}})",
          R"({"graph":{"nodes":{"a":{},"b":{},"c":{}},"edges":[["a","b"],["b","c"]]}})",
      }) {
    cases.push_back({text, "a>b b>c"});
  }
  cases.push_back({"[[1],[0,2],[1],[]]", "0-1 1-2 3"});
  cases.push_back({R"([["NA"," x,\"y"],["NA",null]])", "NA> x,\"y"});
  ExpectGraphs("json", cases);
  ExpectErrors({{R"({"a":["x","y"],"b":["y","z"]})", "1: the lists may be columns"},
                {"[[1,2,3,4],\n[5]]", "2: the lists differ in length"},
                {"[[1,2],\n3]", "2: the rows must all be lists"},
                {R"({"nodes":[{"id":1}],"adjacency":[]})", "1: \"adjacency\" needs one list"}});
  const std::string matrix = R"({"a":{"a":0,"b":0},"b":{"a":1,"b":0}})";
  EXPECT_FALSE(Read(matrix, {.directed = true}).ok());
  EXPECT_EQ(Spell(Read(matrix, {.format = "adjacency-matrix", .directed = true})), "a>b");
  EXPECT_EQ(Spell(Read(matrix, {.format = "adjacency-list", .directed = true})), "b>a");
}

TEST(ReadersTest, Alist) {
  const std::string head = "4 2\n2 3\n1 2 1 1\n3 2\n";
  const std::string graph = "c1-v1 c1-v2 c1-v4 c2-v2 c2-v3";
  ExpectGraphs("alist", {{head + "1 0\n1 2\n2 0\n1 0\n1 2 4\n2 3 0\n", graph},
                         {head + "1\n1 2\n2\n1\n1 2 4\n2 3", graph}});
  ExpectErrors({{head + "1\n1 2\n2\n1\n1 2 3\n2 4", "10: the variables and the checks list"},
                {head + "1\n1 2\n3\n", "7: there is no vertex 3"},
                {head + "1\n1 2\n2\n1\n1 2", "9: expected a neighbour's number"},
                {"2 2 64\n1 1\n", "1: expected the end of the line", "g.alist"}});
}

TEST(ReadersTest, SifLglAndTgf) {
  ExpectGraphs("sif", {{"a binds b c\nd\n", "a>b a>c d", "g.sif"},
                       {"a b\tin with\tc d\n", "a b>c d", "g.sif"},
                       {"a pp b\nc pd b\n", "a>b c>b"}});
  ExpectGraphs("lgl",
               {{"# a\nb\nc\n# b\nc\n# d\n", "a>b a>c b>c d"}, {"# 1\n2 5\n", "1>2", "g.lgl"}});
  ExpectGraphs("multiline-adjacency-list", {{"a 2\nb {}\nc {'w': 1}\nb 0\nd 0\n", "a>b a>c d"}});
  ExpectGraphs("tgf", {{"1 Ann Lee\n2 Bo\n3\n#\n1 2 knows well\n", "3 Ann Lee>Bo"}});
  ExpectErrors({{"# 1\n2 5\n# 2\n3 5\n", " this may be lgl or edge-list"},
                {"1 2\n2 1\n#\n1 2\n", " this may be tgf or edge-list"},
                {"1 a\n#\n1 2\n", "3: an end of this edge is no node's id", "g.tgf"}});
}

TEST(ReadersTest, Ucinet) {
  ExpectGraphs(
      "ucinet",
      {{"dl n = 3, format=edgelist1\nlabels:\na,\"b c\",d\ndata:\n1 2 5\n2 3 0\n", "a>b c d"},
       {"DL N=3\nFORMAT = NODELIST1\nLABELS EMBEDDED\nDATA:\na b c\nc b", "a>b a>c c>b"},
       {"dl n=3\ndata:\n0 1 0\n0 0\n1 0 0 0", "1>2 2>3"},
       {"dl n=3 format=lowerhalf diagonal=absent data: 1 0 1", "1-2 2-3"},
       {"dl n=2 format=upperhalf labels embedded data:\na b\na 0 1\nb 0", "a-b"},
       {"dl nr=1 nc=2 format=edgelist2 data:\n1 1\n1 2", "L1-R1 L1-R2"},
       {"dl nr=1 nc=2\nrow labels:\na\ncol labels:\nx y\ndata:\n0 1", "a-y x"},
       {"dl n=2 nm=2\nmatrix labels:\nlikes a lot\nhates\ndata:\n0 1 0 0\n0 0 1 0", "1>2"}});
  ExpectErrors({{"dl n=2 data:\n0 1 1", "2: expected a value; the file may be cut short"},
                {"dl n=2 nm=2 data:\n0 1 1 0", "2: expected a value; the file may be cut short"},
                {"dl n=2 format=el1 data:\n1 3", "2: there is no vertex 3"},
                {"dl n=2 format=blockmatrix data:", "1: expected a format such as"},
                {"dl n=1 data: 0\n1", "2: there is more data"}});
}

TEST(ReadersTest, Xgmml) {
  ExpectGraphs("xgmml", {{"<graph directed='1'><node id='1' label='a'><att><graph><node id='2'/>"
                          "<node xlink:href='#3'/></graph></att></node><node id='3'/>"
                          "<edge source='1' target='2'/>"
                          "<edge source='2' target='3' cy:directed='0'/></graph>",
                          "2-3 a>2"}});
  ExpectErrors({{"<graph>\n<vertex/></graph>", "2: this is not XGMML"}});
}

TEST(ReadersTest, OtherFormatsAreRefusedByName) {
  ExpectErrors({{"t 2 1\nv 0 1 1\nv 1 1 1\ne 0 1\n", " the file is in gSpan's"},
                {"NAME: x\nTYPE: TSP\n1 2 3\n", " the file is in TSPLIB's"},
                {"# made by\nLEDA.GRAPH\nvoid\n", " the file is in LEDA's"},
                {"nodedef>name\na\n", " the file is in GUESS's GDF"},
                {"graph LR\n  a --> b\n", " the file is a Mermaid"},
                {"((a,b),c);\n", " the file is a tree in Newick's"},
                {"PAR1\x15\x04", " the file is in Parquet format; save it as CSV"}});
}

TEST(ReadersTest, WhatIsIgnoredIsNoted) {
  const std::vector<Case> cases = {
      {"p sp 2 1\na 1 2 7\n", "'weight' (such as '7')"},
      {"graph { a -- b [weight=3] }", "'weight' (such as '3')"},
      {"from,to,km,road\na,b,,A1\nb,c,5,A2", "'road' (such as 'A1'), 'km' (such as '5')"},
      {"a b {'x': 1}", "column 3 (such as '{'x': 1}')"},
      {"<graphml><key id='d0' attr.name='km'/><graph><edge source='a' target='b'>"
       "<data key='d0'>4</data></edge></graph></graphml>",
       "'km' (such as '4')"},
      {"Class 3\n*Vertices 1\n*Edges\n", "above the network, from 'Class 3'"},
      {"p tw 3 1\n1 2\n2 3\n", "the header declares 1 edges, but there are 2"},
      {Graphml("<edge source='a' target='b'/>"), "no node's id"},
      {"<gexf><graph mode='dynamic'/></gexf>", "ignored time"},
      {"graph [ node [ id 1 label \"a\" ] node [ id 2 label \"a\" ] ]", "showed ids"}};
  for (const auto& [text, note, name] : cases) {
    const std::string notes = absl::StrJoin(Read(text).value().report.notes, "; ");
    EXPECT_TRUE(absl::StrContains(notes, note)) << notes;
  }
}

TEST(ReadersTest, AnIndexPicksOneOfSeveralGraphs) {
  for (const char* text :
       {"Bw\nA_\n", "graph { a } graph { 0 -- 1 }",
        "graph [ node [ id 5 ] ] graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
        "*Network a\n*Vertices 3\n*Edges\n2 3\n*Network b\n*Vertices 2\n2 0\n*Edges\n1 2\n",
        "<graphml><graph><node id='a'/></graph><graph><edge source='0' target='1'/></graph>"
        "</graphml>"}) {
    EXPECT_EQ(Spell(Read(text, {.graph_index = 1})), "0-1") << text;
    EXPECT_FALSE(Read(text, {.graph_index = 2}).ok()) << text;
    EXPECT_EQ(Spell(Read(text)),
              "input: the file has 2 graphs; pick one with --graph-index, from 0");
  }
}

TEST(ReadersTest, SmallFilesCannotAskForMuch) {
  std::string entities = "<!DOCTYPE graphml [<!ENTITY e0 'ha'>";
  for (int i = 1; i < 10; ++i) {
    absl::StrAppend(&entities, "<!ENTITY e", i, " '", Repeat(absl::StrCat("&e", i - 1, ";"), 10),
                    "'>");
  }
  const std::string side = "{" + Repeat("a ", 2000) + "}";
  const std::string billions = "1: the file declares 4000000000 vertices";
  ExpectErrors(
      {{"p edge 4000000000 1\ne 1 2\n", billions},
       {"4000000000 1\n2\n1\n", billions, "g.graph"},
       {"*Vertices 4000000000\n*Edges\n", billions},
       {":~~~~~~~~", "1: the file declares 68719476735 vertices"},
       {"%%MatrixMarket matrix array real general\n4000000000 1\n", "2: the file declares"},
       {entities + "]>" + Graphml("&e9;"), "2: entities make the text"},
       {"graph {" + side + "--" + side + "}", "1: the DOT makes too many"},
       {"graph " + Repeat("{", 999), "1: the nesting is too deep"},
       {Repeat("graph [ ", 999), "1: the nesting is too deep"},
       {Repeat("{\"a\":", 999), "1: the nesting is too deep"},
       {Repeat("<graphml>", 999), "1: the nesting is too deep"}},
      absl::StatusCode::kResourceExhausted);
}

TEST(ReadersTest, AFenceAboveAFileDoesNotMakeItAnEdgeList) {
  ExpectErrors({{"```\n{\"links\": []}", "1: bad JSON", "g.json"},
                {"```\ngraph { a }", "1: the character '`' needs quotes", "g.dot"},
                {"```\ngraph [ ]", "1: expected a key", "g.gml"},
                {"```\n<graphml/>", "1: bad XML", "g.graphml"},
                {"```\n<gexf/>", "1: bad XML", "g.gexf"},
                {"```\n*Vertices 1\n```", "3: expected a vertex number", "g.net"}});
}

TEST(ReadersTest, EdgeListsThatBeginLikeOtherFormatsStayEdgeLists) {
  for (const char* text : {"p q\nq r\n", "c d\ne f\n", "graph tree\ntree path\n", "3 2\n2 1\n",
                           "<a> <b>\n", "*a b\n", "a 1 2\nb 1 3\n", "Creator work\n"}) {
    EXPECT_EQ(Read(text).value().report.format, "edge-list") << text;
  }
}

std::string Contents(const std::filesystem::path& path) {
  return (std::ostringstream() << std::ifstream(path).rdbuf()).str();
}

TEST(ReadersTest, PublicFilesAreReadByContentAlone) {
  const std::filesystem::path folder = PATHLIFT_SOURCE_DIR "/../shared/data/formats";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "the public data sets are not here";
  const std::set<std::string> others = {"format", "snap", "konect", "csv"};
  const std::vector<std::string> lines =
      absl::StrSplit(Contents(folder / "expected.tsv"), '\n', absl::SkipEmpty());
  ASSERT_GT(lines.size(), others.size());
  for (const std::string& line : lines) {
    const std::vector<std::string> cells = absl::StrSplit(line, '\t');
    if (others.contains(cells[1])) continue;
    for (const std::string& name : {cells[0], std::string("-")}) {
      const auto parsed =
          Read(Contents(folder / cells[0]), {.name = name, .undirected = true, .graph_index = 0});
      ASSERT_TRUE(parsed.ok()) << cells[0] << ": " << parsed.status();
      const Graph& graph = parsed->graph.graph;
      EXPECT_EQ(parsed->report.format, cells[1] == "mtx" ? "matrix-market" : cells[1]);
      EXPECT_EQ(absl::StrCat(graph.vertex_count(), " ", graph.edge_count()),
                absl::StrCat(cells[2], " ", cells[3]))
          << cells[0];
    }
  }
}

}  // namespace
}  // namespace pathlift::formats::spelled
