// Tables that can be misread, by kind. Each is read rightly, or the doubt is named together with an
// option that leads to the right graph.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "server/formats/read_graph.h"

namespace pathlift::evidence {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kChain = "ed-flo flo-gus gus-hana";

struct Outcome {
  bool ok = false;
  std::string edges;  // Sorted.
  std::string said;   // The error or the notes.
};

Outcome ReadOnce(const std::string& text, const ReadOptions& options) {
  Interrupt never;
  const absl::StatusOr<ParsedGraph> parsed = ReadGraph(text, options, never);
  if (!parsed.ok()) return {false, "", std::string(parsed.status().message())};
  const auto& [graph, labels, columns] = parsed->graph;
  std::set<std::string> edges;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    for (const Vertex w : graph.Neighbors(v)) {
      if (graph.directed() || labels[v] < labels[w])
        edges.insert(std::string(labels[v]) + "-" + std::string(labels[w]));
    }
  }
  return {true, absl::StrJoin(edges, " "), absl::StrJoin(parsed->report.notes, "; ")};
}

// It must come out the same as Windows saves it.
Outcome Try(const std::string& text, const ReadOptions& options = {}) {
  Outcome outcome = ReadOnce(text, options);
  const Outcome other = ReadOnce("\uFEFF" + absl::StrReplaceAll(text, {{"\n", "\r\n"}}), options);
  EXPECT_EQ(outcome.edges + outcome.said, other.edges + other.said) << text;
  return outcome;
}

void ExpectRead(const std::string& edges, const std::vector<std::string>& texts,
                const ReadOptions& options = {}) {
  for (const std::string& text : texts) {
    const Outcome outcome = Try(text, options);
    EXPECT_EQ(outcome.edges, edges) << text << "\n" << outcome.said;
  }
}

struct Doubt {
  std::string text;
  std::string advice;
  ReadOptions settled;
  std::string edges;
};

void ExpectDoubts(bool read, const std::vector<Doubt>& doubts) {
  for (const auto& [text, advice, settled, edges] : doubts) {
    const Outcome outcome = Try(text);
    EXPECT_EQ(outcome.ok, read) << text << "\n" << outcome.said;
    EXPECT_THAT(outcome.said, HasSubstr(advice)) << text;
    ExpectRead(edges, {text}, settled);
  }
}
void ExpectRefused(const std::vector<Doubt>& doubts) { ExpectDoubts(false, doubts); }
void ExpectNoted(const std::vector<Doubt>& doubts) { ExpectDoubts(true, doubts); }

Doubt InColumns(const std::string& text, int from, int to, const std::string& edges) {
  return {text,
          absl::StrCat("--columns ", from, ",", to),
          {.columns = {absl::StrCat(from), absl::StrCat(to)}},
          edges};
}

Doubt InFormat(const std::string& text, const std::string& format, const std::string& edges) {
  return {text, "--input-format " + format, {.format = format}, edges};
}

TEST(EvidenceTest, RowNumbersAreNoEnds) {
  ExpectRead(kChain,
             {" p q\n5 ed flo\n2 flo gus\n9 gus hana", " 0 1\n0 ed flo\n1 flo gus\n2 gus hana",
              "from;to;km\n1;ed;flo;2\n2;flo;gus;3\n3;gus;hana;4",
              ",p,q\ne1,ed,flo\ne2,flo,gus\ne3,gus,hana", "0,0,ed,flo\n1,1,flo,gus\n2,2,gus,hana",
              "0,1\ned,flo\nflo,gus\ngus,hana"});
  ExpectRead("5-7 7-9 8-9", {" u v\n0 5 7\n1 7 9\n2 9 8", "from to\n1 5 7\n2 7 9\n3 9 8",
                             "Unnamed: 0.1,index,p,q\n0,4,5,7\n1,8,7,9\n2,3,9,8"});
  ExpectRead("ed-flo flo-gus", {" source target\n0 ed flo\n1 flo gus"},
             {.columns = {"source", "target"}});
  ExpectRead("1-2 1-3 3-4", {"id,name,parent_id\n1,a,\n2,b,1\n3,c,1\n4,d,3"});
  ExpectRefused({InColumns("sale_no,buyer,good\n81,ed,ink\n85,ed,oil\n99,flo,oil", 2, 3,
                           "ed-ink ed-oil flo-oil"),
                 InColumns("tx_id,p,q\n3,1,2\n1,2,3\n7,3,4", 2, 3, "1-2 2-3 3-4")});
  ExpectNoted({InColumns("1 50 60\n2 60 70\n3 70 80", 2, 3, "50-60 60-70 70-80"),
               {"0;1\n5;6\n6;7", "--header", {.header = true}, "5-6 6-7"},
               {"3\n0 1\n1 2", "--header", {.header = true}, "0-1 1-2"}});
}

TEST(EvidenceTest, ValuesMustBearOutTheNames) {
  ExpectRead("ed-mill flo-mill", {"from,to,who,where\n1/2/20,3/4/21,ed,mill\n5/6/19,now,flo,mill"});
  ExpectRead("ed-flo flo-gus",
             {"n,payee,payer\n1,flo,ed\n2,gus,flo", "head,rel,tail\ned,r,flo\nflo,s,gus"},
             {.directed = true});
  ExpectRefused(
      {InColumns("mirna,target,source\nm1,A,db\nm1,B,db\nm2,B,lit", 1, 2, "A-m1 B-m1 B-m2"),
       InColumns("name,team,from,to\ned,red,1990,1994\nflo,red,1994,2001", 1, 2, "ed-red flo-red"),
       InColumns("src_rack,src_host,dst_rack,dst_host\nr,ha,s,hb\ns,hb,r,hc\nr,hc,r,hd", 2, 4,
                 "ha-hb hb-hc hc-hd"),
       InColumns("case,flag,p,q\n4,ring,11,12\n4,ring,12,13", 3, 4, "11-12 12-13"),
       InColumns("ed eats figs\nflo eats figs\nflo eats nuts", 1, 3, "ed-figs figs-flo flo-nuts"),
       InColumns("0.5 1 2\n0.7 2 3", 2, 3, "1-2 2-3"), InColumns("E 1 2\nE 2 3", 2, 3, "1-2 2-3")});
  EXPECT_THAT(Try("p,q,r,n\nx,a,b,1\nx,b,c,2").said,
              HasSubstr("split as ['p' 'q' 'r' 'n'] ['x' 'a' 'b' '1']"));
}

TEST(EvidenceTest, MatricesAreRecognised) {
  ExpectRead(
      kChain,
      {",ed,flo,gus,hana\ned,-,X,,\nflo,X,-,X,\ngus,,X,-,X\nhana,,,X,-",
       "ed flo gus hana\ned NaN 2 NaN NaN\nflo 2 NaN 3 NaN\ngus NaN 3 NaN 1\nhana NaN NaN 1 NaN",
       "Ties,,,,\n,ed,flo,gus,hana\ned,,1,0,0\nflo,,,1,0\ngus,,,,1\nhana,,,,",
       "ed flo gus hana\ned 0 1 0 0\nflo 0 1 0\ngus 0 1\nhana 0", "ed\nflo 4\ngus 0 5\nhana 0 0 6",
       "ed,0,1,0,0\nflo,1,0,1,0\ngus,0,1,0,1\nhana,0,0,1,0",
       ",ed,flo,gus,hana\n0,0,1,0,0\n1,1,0,1,0\n2,0,1,0,1\n3,0,0,1,0",
       ",V1,V2,V3,V4\ned,0,1,0,0\nflo,1,0,1,0\ngus,0,1,0,1\nhana,0,0,1,0",
       "p,flo,gus,hana\ned,2,,\nflo,,3,\ngus,,,4", "p flo gus hana\ned 2  \nflo  3 \ngus   4"});
  ExpectRead("0-1 1-2 2-3", {"0;7;Inf;Inf;\n7;0;2;Inf;\nInf;2;0;1;\nInf;Inf;1;0;",
                             "4\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0", "0\n1 0\n0 1 0\n0 0 1 0",
                             "source,1,2,3\n0,1,0,0\n1,0,1,0\n2,0,0,1",
                             ",X0,X1,X2,X3\n0,0,1,0,0\n1,1,0,1,0\n2,0,1,0,1\n3,0,0,1,0"});
  ExpectRefused({InFormat("who,art,gym\ned,2,5\nflo,1,3", "adjacency-matrix",
                          "art-ed art-flo ed-gym flo-gym"),
                 {"1 0 1 1\n0 1 0 0\n0 0 1 0",
                  "--input-format adjacency-matrix",
                  {.format = "adjacency-matrix", .two_sided = true},
                  "L0-R0 L0-R2 L0-R3 L1-R1 L2-R2"}});
  ExpectNoted({{"0 5 -1 -1\n5 0 2 -1\n-1 2 0 3\n-1 -1 3 0",
                "--missing=-1",
                {.missing = "-1"},
                "0-1 1-2 2-3"}});
}

TEST(EvidenceTest, TotalsAreNoVertex) {
  for (const char* text : {"p,b,c,All\na,1,0,1\nb,0,1,1", "p,b,c\na,1,\nb,,1\nTotal,1,1"}) {
    EXPECT_THAT(Try(text).said, HasSubstr("seems to end with totals")) << text;
    EXPECT_TRUE(Try(text, {.format = "adjacency-matrix"}).ok) << text;
  }
}

TEST(EvidenceTest, NeighboursAreNoWeights) {
  ExpectRefused(
      {InFormat("ed,flo,gus\nflo,hana\ngus,hana,ivo,jan", "adjacency-list",
                "ed-flo ed-gus flo-hana gus-hana gus-ivo gus-jan"),
       InFormat("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3", "adjacency-list", "1-2 1-3 1-4 2-3 2-4 3-4"),
       InFormat("1: 2 3\n2: 3", "adjacency-list", "1-2 1-3 2-3"),
       InFormat("5 5 6 7 8\n6 7 7 8 9", "edge-index", "5-6 5-7 6-7 7-8 8-9"),
       InColumns("from,to\ned,\"flo,gus\"\nflo,gus", 1, 2, "ed-flo,gus flo-gus")});
  ExpectNoted({InFormat("1 2 4\n2 3 1\n3 4 2\n4 1 3", "adjacency-list", "1-2 1-4 2-3 3-4")});
}

TEST(EvidenceTest, MissingEndsAreNoHub) {
  ExpectRead("1-2",
             {"from,to\n1,2\n2,NULL\n3,NULL", "\"u\",\"v\"\n1,\"2\"\nNA,\"2\"", "1\t2\n\\N\t2\n"});
  ExpectRead("BW-NA NA-ZA", {"from,to\nZA,NA\nBW,NA"});
  const std::string text = "from,to\ned,flo\nflo,None\ngus,None";
  ExpectRefused({{text, "--missing 'None'", {.missing = "NA,None"}, "ed-flo"},
                 {text, "--missing ''", {.missing = ""}, "None-flo None-gus ed-flo"}});
  std::string late;
  for (int i = 0; i < 2000; ++i) late += "1 2\n";
  ExpectRead("1-2", {late + "2 nan\n"});
  EXPECT_THAT(Try("@a @b\n#x @a").said, HasSubstr("'#x'"));
}

TEST(EvidenceTest, TwoKindsOfThingMayHaveOneNumber) {
  ExpectRefused(
      {{"customer,product_id\n1,2\n2,2", "--two-sided", {.two_sided = true}, "L1-R2 L2-R2"}});
  ExpectNoted({{"ship_id,dock_id\n1,2\n2,1", "--two-sided", {.two_sided = true}, "L1-R2 L2-R1"}});
  for (const char* text : {"user_id,friend_id\n1,2\n2,3", "user,item\n1,8\n2,9"}) {
    EXPECT_TRUE(Try(text).ok) << text;
    EXPECT_THAT(Try(text).said, Not(HasSubstr("--two-sided")));
  }
}

TEST(EvidenceTest, TextWithoutAnEdgeIsNoGraph) {
  ExpectRead(kChain, {"ed=>flo\nflo=>gus\ngus=>hana", "ed--flo 2\nflo--gus 3\ngus--hana 1",
                      "ed::flo::1\nflo::gus::1\ngus::hana::2"});
  ExpectRead("A Li-Bo Bo-Cy Wu", {"A Li -> Bo\nBo -> Cy Wu"}, {.directed = true});
  ExpectRead("x::a-x::b", {"x::a x::b"});
  for (const char* text :
       {"ed/flo\nflo/gus", "0110\n1001\n1001\n0110", "#a #b\n#b #c", "1-2\n2-3",
        "Nodes 3\n1 2\n2 3\nEdges: 2\n",
        "This is not a graph at all\nbut some lines of prose\nthat someone wrote down"}) {
    EXPECT_FALSE(Try(text).ok) << text;
  }
  EXPECT_TRUE(Try("ed/flo\nflo/gus", {.format = "edge-list"}).ok);
  EXPECT_THAT(Try("ed\nflo").said, HasSubstr("no row holds two ends"));
}

TEST(EvidenceTest, PlainListsRaiseNoDoubt) {
  for (const char* text : {"0 1\n0 2\n1 2", "1 2 0.5\n2 3 0.7\n3 4 0.1", "1 2 7\n1 3 9\n2 3 4",
                           "ed,flo,2\nflo,gus,3", "source,target,weight\n1,2,3\n2,3,4"}) {
    EXPECT_THAT(Try(text).said, AllOf(Not(HasSubstr("--")), Not(HasSubstr("though")))) << text;
    EXPECT_TRUE(Try(text).ok) << text;
  }
}

}  // namespace
}  // namespace pathlift::evidence
