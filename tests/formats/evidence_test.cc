// Tables that can be misread, by kind. Each is read rightly, or is refused together with an
// option that leads to the right graph.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>
#include <set>
#include <string>
#include <utility>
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

void ExpectRefused(const std::vector<Doubt>& doubts) {
  for (const auto& [text, advice, settled, edges] : doubts) {
    const Outcome outcome = Try(text);
    EXPECT_FALSE(outcome.ok) << text << "\n" << outcome.said;
    EXPECT_THAT(outcome.said, HasSubstr(advice)) << text;
    ExpectRead(edges, {text}, settled);
  }
}

Doubt InColumns(const std::string& text, int from, int to, const std::string& edges) {
  return {text,
          absl::StrCat("--columns ", from, ",", to),
          {.columns = {absl::StrCat(from), absl::StrCat(to)}},
          edges};
}

Doubt InFirstRow(const std::string& text, const std::string& edges) {
  return {text, "--header", {.header = true}, edges};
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
  ExpectRefused({InColumns("1 50 60\n2 60 70\n3 70 80", 2, 3, "50-60 60-70 70-80"),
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
  ExpectRefused({{"0 5 -1 -1\n5 0 2 -1\n-1 2 0 3\n-1 -1 3 0",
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
  ExpectRefused({InFormat("1 2 4\n2 3 1\n3 4 2\n4 1 3", "adjacency-list", "1-2 1-4 2-3 3-4")});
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
  ExpectRefused({{"ed flo\nflo NA", "--missing 'NA'", {.missing = "NA"}, "ed-flo"}});
}

TEST(EvidenceTest, TwoKindsOfThingMayHaveOneNumber) {
  ExpectRefused(
      {{"customer,product_id\n1,2\n2,2", "--two-sided", {.two_sided = true}, "L1-R2 L2-R2"}});
  ExpectRefused({{"ship_id,dock_id\n1,2\n2,1", "--two-sided", {.two_sided = true}, "L1-R2 L2-R1"}});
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

TEST(EvidenceTest, ALineOfCountsIsNoEdge) {
  ExpectRefused({InFirstRow("4 3\n1 2\n2 3\n3 4", "1-2 2-3 3-4"),
                 InFirstRow("9 2\n1 2 7\n2 3 8", "1-2 2-3"),
                 InFirstRow("3,2\ned,flo\nflo,gus", "ed-flo flo-gus"),
                 InFirstRow("4 4 3\n1 2 5\n2 3 6\n3 4 7", "1-2 2-3 3-4"),
                 {"4 3\n1 2\n2 3\n3 4", "--no-header", {.header = false}, "1-2 2-3 3-4"}});
  // One vertex too few, and one edge too many.
  ExpectRead("1-2 2-3 3-4", {"3 3\n1 2\n2 3\n3 4"});
  ExpectRead("1-2 2-3 3-4 4-5", {"5 4\n1 2\n2 3\n3 4"});
  std::string ring = "900 900\n";
  for (int v = 0; v < 900; ++v) absl::StrAppend(&ring, v, " ", (v + 1) % 900, "\n");
  EXPECT_THAT(Try(ring).said, HasSubstr("may count the vertices"));
}

TEST(EvidenceTest, AHeaderDiffersInFormAndNeverComesAgain) {
  ExpectRefused({InFirstRow("Pilot Crew\ned flo\nflo gus\ngus hana", kChain),
                 InFirstRow("PILOT CREW\nEd Flo\nFlo Gus", "Ed-Flo Flo-Gus"),
                 InFirstRow("pilot crew\nn1 n2\nn2 n3", "n1-n2 n2-n3"),
                 InFirstRow("there hence\nams ber\nber cdg\ncdg dub", "ams-ber ber-cdg cdg-dub"),
                 InFirstRow("pilot,steward\ned,flo\nflo,gus\ngus,hana", kChain),
                 InFirstRow("by for type\ned flo x\nflo gus y\ngus hana z", kChain),
                 InFirstRow("0 1 2\n0 2 0.5\n2 3 1.5\n3 1 2.0", "0-2 1-3 2-3")});
  EXPECT_THAT(Try("x,By,For\ny,ed,flo\nz,flo,gus", {.columns = {"2", "3"}}).said,
              HasSubstr("--header"));
  ExpectRead("ed-flo gus-hana", {"ed flo\ngus hana", "ed,flo\ngus,hana"});
  ExpectRead("Crew-Pilot Crew-ed ed-flo", {"Pilot Crew\ned flo\ned Crew"});
}

TEST(EvidenceTest, RowIdsCountUpBesideColumnsThatShareLabels) {
  ExpectRefused({InColumns("70 1 2\n71 2 3", 2, 3, "1-2 2-3"),
                 InColumns("1 0 2 .5\n2 2 1 .5\n3 3 0 .5\n4 1 3 .5\n5 3 2 .5\n6 0 1 .5", 2, 3,
                           "0-1 0-2 0-3 1-2 1-3 2-3")});
  ExpectRead("0-1 0-2 0-3 1-2 1-3 2-3", {"0 2 0\n1 2 1\n2 3 0\n3 1 3\n4 3 2\n5 0 1"});
  // It does not count up, or it shares a label, or the next two do not.
  ExpectRead("1-70 2-72", {"70 1 2\n72 2 3"});
  ExpectRead("1-70 2-71", {"70 1 2\n71 2 70", "70 1 5\n71 2 6"});
}

TEST(EvidenceTest, RelationsTimesAndObjectsAreNoEnds) {
  ExpectRefused({InColumns("511 isa 733\n612 isa 844\n713 has 955\n814 isa 666", 1, 3,
                           "511-733 612-844 666-814 713-955"),
                 InColumns("ed likes figs\nflo hates nuts", 1, 3, "ed-figs flo-nuts"),
                 InColumns("target,km\ned,1.5\nflo,2", 1, 2, "1.5-ed 2-flo"),
                 InColumns("bus,9:05,3\nbus,9:15,4", 1, 2, "9:05-bus 9:15-bus"),
                 InColumns("who,from,to\ned,2020-01-01,2021-01-01", 2, 3, "2020-01-01-2021-01-01"),
                 InColumns("from\tto\n{'id': 1}\t{'id': 2}", 1, 2, "{'id': 1}-{'id': 2}")});
  const std::string nested = R"([{"from": "a", "to": "b"}, {"from": [{"id": 1}], "to": "b"}])";
  EXPECT_THAT(Try(nested).said, HasSubstr("nested objects"));
  EXPECT_THAT(Try(nested, {.columns = {"from", "to"}}).said, HasSubstr("nested objects"));
  ExpectRead("a-b", {R"([{"from": "a", "to": "b", "more": {"x": 1}}])"});
}

TEST(EvidenceTest, NamesMustStandAboveTheirColumns) {
  const std::string marked = "<LINKS> 2\n<END>\n~\ttail\thead\tkm\t;\n\t1\t2\t70\t;\n\t2\t3\t80\t;";
  ExpectRead("1-2 2-3", {marked, "~ km init_node term_node\n 70 1 2\n 80 2 3"});
  ExpectRead("1-2 2-3", {marked}, {.columns = {"tail", "head"}});
  ExpectRefused({InColumns("from to\n17 1 2\n12 2 3", 2, 3, "1-2 2-3"),
                 InColumns("from node to node km\n1 2 70\n2 3 80", 1, 2, "1-2 2-3")});
  EXPECT_THAT(Try("from to edge km year\n1 2 70 1990", {.keep = {{"km"}}}).said,
              HasSubstr("the header has 5 names"));
}

TEST(EvidenceTest, TheWayBackIsNotIgnored) {
  for (const std::string name : {"reverse_cost", "rcost", "cost_backward", "Cost (rev)"}) {
    ExpectRefused({InColumns("source,target,cost," + name + "\n1,2,-1,3", 1, 2, "1-2")});
  }
  ExpectRead("1-2", {"source,target,date,return_date\n1,2,5,6", "source,target,ate,rate\n1,2,5,6"});
}

TEST(EvidenceTest, CommentsAndRowsAreNotMixedUp) {
  ExpectRefused({InFormat("@a @b\n#x @a", "edge-list", "@a-@b"),
                 InFormat("from,to\ned,flo\n#flo,gus", "csv", "#flo-gus ed-flo")});
  ExpectRead("1-2", {"#nodes 2\n#edges 1\n1 2"});
  ExpectRead("#art-ed #gym-ed", {"from,to\n#art,ed\n#gym,ed"});
}

TEST(EvidenceTest, ADeclaredDirectionIsHonoured) {
  ExpectRead(
      "b-a b-c c-b",
      {"b -> a\nb -- c", "a <- b\nc <-> b", "from,to,directed\nb,a,1\nb,c,0",
       "from;to;Directed\nb;a;TRUE\nb;c;FALSE", "Source,Target,Type\nb,a,Directed\nb,c,Mutual",
       "payee,payer,type\na,b,Directed\nb,c,Undirected", "b->a\nb->c\nc->b",
       "#directed graph\nb,a\nb,c\nc,b", "# Directed graph\npayee payer\na b\nc b\nb c"});
  ExpectRead("b-a b-c", {"b -> a c", "% asym\nb a c"}, {.format = "adjacency-list"});
  ExpectRead("a-b b-c", {"b -> a\nb -- c", "from,to,directed\nb,a,1\nb,c,?"}, {.undirected = true});
  EXPECT_THAT(Try("from,to,directed\nb,a,1\nb,c,?").said, HasSubstr(":3: '?' in column 3"));
  EXPECT_THAT(Try("a->b\nb->c\nc--d").said, HasSubstr(":3: the lines have different arrows"));
}

TEST(EvidenceTest, NamesThatSayWhichWayNeedADirection) {
  for (const std::string names :
       {"payer,payee", "Sender ID,Receiver ID", "owner,owned", "parent_company,child_company",
        "citing,cited", "employee,boss", "Shareholder,Company", "parent,subsidiary"}) {
    const std::string text = names + "\nflo,ed\ngus,flo";
    ExpectRefused({{text, "--directed", {.directed = true}, "flo-ed gus-flo"},
                   {text, "--undirected", {.undirected = true}, "ed-flo flo-gus"}});
    EXPECT_FALSE(Try(text, {.columns = {"1", "2"}}).ok) << names;
    ExpectRead("ed-flo flo-gus", {text}, {.report_direction = true});
  }
  for (const std::string names : {"source,target", "src,dst", "head,tail", "origin,dest", "u,v"}) {
    const Outcome outcome = Try(names + "\nflo,ed\ngus,flo");
    EXPECT_EQ(outcome.edges + outcome.said, "ed-flo flo-gus") << names;
  }
}

// A sparse or dense graph, a path or a tree, with labels, weights and a separator of some kind.
class OrdinaryList {
 public:
  explicit OrdinaryList(unsigned seed) : random_(seed) {
    const int count = 5 + Below(Below(2) == 0 ? 10 : 80);
    const int kind = Below(6);
    std::set<std::string> seen;
    std::vector<std::string> labels;
    while (std::ssize(labels) < count) {
      const std::string label = Label(kind, static_cast<int>(labels.size()));
      if (seen.insert(label).second) labels.push_back(label);
    }
    const char* const separator = std::array{" ", "\t", ",", ";"}[Below(4)];
    const int weights = Below(4);
    std::set<std::string> all;
    for (const auto& [from, to] : Pairs(count)) {
      absl::StrAppend(&text, labels[from], separator, labels[to], weights == 0 ? "" : separator,
                      Weight(weights), "\n");
      all.insert(std::min(labels[from], labels[to]) + "-" + std::max(labels[from], labels[to]));
    }
    edges = absl::StrJoin(all, " ");
  }

  std::string text;
  std::string edges;

 private:
  int Below(int bound) { return static_cast<int>(random_() % bound); }

  std::string Label(int kind, int v) {
    if (kind < 2) return absl::StrCat(v + kind);
    if (kind == 2) return absl::StrCat(Below(100'000));
    if (kind == 3) return absl::StrCat("n", v);
    std::string word(1, static_cast<char>((kind == 4 ? 'a' : 'A') + Below(26)));
    for (int left = 3 + Below(5); left > 0; --left) word += static_cast<char>('a' + Below(26));
    return word;
  }

  std::string Weight(int kind) {
    if (kind == 0) return "";
    return kind == 3 ? absl::StrCat(Below(9), ".", 1 + Below(99))
                     : absl::StrCat(1 + Below(kind == 1 ? 9 : 500));
  }

  std::vector<std::pair<int, int>> Pairs(int count) {
    std::vector<std::pair<int, int>> pairs;
    const int shape = Below(5);
    for (int v = 1; v < count && shape < 2; ++v)
      pairs.emplace_back(v, shape == 0 ? v - 1 : Below(v));
    const int wanted = count + Below(shape == 2 ? 2 : count);
    while (shape >= 2 && std::ssize(pairs) < wanted) {
      const std::pair pair = {Below(count), Below(count)};
      if (pair.first != pair.second && std::ranges::count(pairs, pair) == 0) pairs.push_back(pair);
    }
    if (shape == 4) std::ranges::sort(pairs);
    return pairs;
  }

  std::mt19937 random_;
};

TEST(EvidenceTest, OrdinaryEdgeListsAreAllRead) {
  for (unsigned seed = 0; seed < 1000; ++seed) {
    const OrdinaryList list(seed);
    const Outcome outcome = ReadOnce(list.text, {});
    EXPECT_EQ(outcome.edges, list.edges) << list.text << outcome.said;
    EXPECT_THAT(outcome.said, Not(HasSubstr("--"))) << list.text;
  }
}

TEST(EvidenceTest, ARelationThatIsANumberTakesManyRows) {
  std::string triples;
  std::string star;
  for (int i = 1; i <= 40; ++i) {
    EXPECT_TRUE(i < 10 || Try(triples).ok) << i;
    absl::StrAppend(&triples, 1 + i % 20, " ", 100 + i % 3, " ", 1 + (i + 7) % 20, "\n");
    absl::StrAppend(&star, "0 ", i, " ", 41 - i, "\n");
  }
  EXPECT_THAT(Try(triples).said, HasSubstr("--columns 1,3"));
  EXPECT_TRUE(Try(star).ok);
  ExpectRead("1-2 1-3 1-4", {"2 1 1\n3 1 1\n4 1 1"});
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
