// Edge lists and tables, and what all formats share: compression, encodings and limits.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <zlib.h>
#include <zstd.h>

#include <string>
#include <utility>
#include <vector>

#include "server/formats/read_graph.h"

namespace pathlift {
namespace {

using std::string_literals::operator""s;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;
using Cases = std::vector<std::pair<std::string, std::string>>;

constexpr const char* kPath = "a[b]/b[c]/c";

absl::StatusOr<ParsedGraph> Read(std::string text, ReadOptions options = {}) {
  Interrupt never;
  if (options.name == ReadOptions().name) options.name = "g";
  return ReadGraph(std::move(text), options, never);
}

ReadReport Report(std::string text, ReadOptions options = {}) {
  const absl::StatusOr<ParsedGraph> parsed = Read(std::move(text), std::move(options));
  EXPECT_TRUE(parsed.ok()) << parsed.status();
  return parsed.ok() ? parsed->report : ReadReport();
}

// Each label in vertex order, with its later neighbours or its arcs in brackets; or the error.
std::string Spell(std::string text, ReadOptions options = {}) {
  const absl::StatusOr<ParsedGraph> parsed = Read(std::move(text), std::move(options));
  if (!parsed.ok()) return std::string(parsed.status().message());
  const auto& [graph, labels, columns] = parsed->graph;
  std::string result;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    result.append(v == 0 ? "" : "/").append(labels[v]);
    for (const Vertex w : graph.Neighbors(v)) {
      if (w > v || graph.directed()) result.append("[").append(labels[w]).append("]");
    }
  }
  return result;
}

void ExpectGraphs(const Cases& cases, const ReadOptions& options = {}) {
  for (const auto& [text, graph] : cases) EXPECT_EQ(Spell(text, options), graph) << text;
}

void ExpectErrors(const Cases& cases, const ReadOptions& options = {},
                  absl::StatusCode code = absl::StatusCode::kInvalidArgument) {
  for (const auto& [text, error] : cases) {
    EXPECT_EQ(Read(text, options).status().code(), code) << error;
    EXPECT_THAT(Spell(text, options), StartsWith(error));
  }
}

std::string Gzip(const std::string& text) {
  z_stream stream = {};
  deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string bytes(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = bytes.size();
  deflate(&stream, Z_FINISH);
  bytes.resize(stream.total_out);
  deflateEnd(&stream);
  return bytes;
}

std::string Zstd(const std::string& text) {
  std::string bytes(ZSTD_compressBound(text.size()), '\0');
  bytes.resize(ZSTD_compress(bytes.data(), bytes.size(), text.data(), text.size(), 1));
  return bytes;
}

std::string Wide(std::u16string_view text, int width, bool big_endian) {
  std::string bytes;
  for (const uint32_t unit : text) {
    for (int i = 0; i < width; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - i : i));
    }
  }
  return bytes;
}

TEST(EdgeListTest, LayoutDoesNotMatter) {
  for (const char* text :
       {"a b\nb c\n", "a b\r\nb c\r\n", "a b\rb c", "a\tb\nb c", "\n  a   b \n\n\t\n b\t\tc\t\n",
        "\uFEFFa b\n\uFEFF# joined\nb c\n\x1A", "# one\n%two\n  #three\na b\nb c\n#",
        "a b 0.5 x\nb c {'weight': 2}", "a b # one\nb c #two", "a\tb # one\nb\tc\ttwo words",
        "a b\t\nb c\t\n", "a # first\nb\nc\nc b\nb a", "a b {'x': 1, 'y': 2}\nb c {'x': 1, 'y': 2}",
        "a b 1,5\nb c 2,5", "a -> b\nb -> c", "source target\na b\nb c", "\"a\" \"b\"\nb \"c\"",
        "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\""}) {
    EXPECT_EQ(Spell(text), kPath) << text;
  }
}

TEST(EdgeListTest, LabelsAreText) {
  ExpectGraphs({{"", ""},
                {"# nothing\n", ""},
                {"1 01\n1.0 +1\n-1 1", "1[01][-1]/01/1.0[+1]/+1/-1"},
                {"9 4000000000\n7\n0 9", "9[4000000000][0]/4000000000/7/0"},
                {"zoë 東京\n😀 C#", "zoë[東京]/東京/😀[C#]/C#"},
                {"ann #tag", "ann[#tag]/#tag"},
                {"0,0 0,1\n0,1 1,1", "0,0[0,1]/0,1[1,1]/1,1"},
                {"(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}", "(0, 0)[(0, 1)]/(0, 1)[(1, 1)]/(1, 1)"},
                {"\"New York\" Rome\n\"#1\" Rome", "New York[Rome]/Rome[#1]/#1"},
                {"u v\nv w", "u[v]/v[w]/w"},
                {"start end\nend next", "start[end]/end[next]/next"}});
}

TEST(EdgeListTest, LabelsBetweenTabsMayHoldSpaces) {
  ExpectGraphs({{"Las Vegas\nNew York \t Rome\t3", "Las Vegas/New York[Rome]/Rome"},
                {"a\tb\nNew York\t\n", "a[b]/b/New York"},
                {"a\tb  c # far", "a[b  c]/b  c"},
                {"0 0\t0 1", "0 0[0 1]/0 1"},
                {"1 2\t0.5\n2\t3 0.5", "1[2]/2[3]/3"}});
}

TEST(EdgeListTest, ReportsWhatItDropped) {
  const ReadReport report = Report("a a\na b 7\nb a\na b\n");
  EXPECT_EQ(report.format, "edge-list");
  EXPECT_EQ(report.dropped_loops, 1);
  EXPECT_EQ(report.merged_edges, 2);
  EXPECT_TRUE(report.ignored_weights);
  EXPECT_THAT(Report("a b {} # no column\n").notes, IsEmpty());
  EXPECT_THAT(Report("").notes, ElementsAre("the file has no vertices"));
  EXPECT_THAT(Report("a b", {.name = "g.csv"}).notes, Contains(HasSubstr("not look like csv")));
}

TEST(EdgeListTest, SnapAndKonectDeclareDirectionAndSides) {
  const std::string snap = "# Directed graph: x\n# FromNodeId\tToNodeId\n1\t2\n";
  EXPECT_EQ(Report(snap).format, "snap");
  EXPECT_TRUE(Report(snap, {.undirected = true}).ignored_direction);
  EXPECT_TRUE(Report("% asym unweighted\n1 2\n", {.undirected = true}).ignored_direction);
  ExpectGraphs({{snap, "1[2]/2"},
                {"% sym posweighted\n% 1 2 2\n1 2 7\n", "1[2]/2[1]"},
                {"% bip unweighted\n1 1 \n", "L1[R1]/R1[L1]"}},
               {.directed = true});
}

TEST(TableTest, TheWayOfSavingDoesNotMatter) {
  for (const char* text : {
           "a,b\nb,c",
           "a; b\nb ; c",
           "a|b\nb|c",
           "# table\na,b\nb,c",
           "\"a\",\"b\"\r\n\"b\",\"c\"\r\n",
           "a;b;1,5\nb;c;2,5",
           "sep=;\na;b\nb;c",
           "\"sep=:\"\r\nfrom:to\r\na:b\r\nb:c",
           "Source,Target\na,b\n,\n\nb,c\n,,,\n",
           "Source,Target,\na,b,\nb,c,\n",
           "Contacts, 3 May\n\n SOURCE ;target\na;b\nb;c",
           "Contacts\t\t\n\t\t\nSource\tTarget\tWeight\na\tb\t1\nb\tc\t\n",
           "Contacts,\na,b\nb,c",
           "Flights from Rome to Oslo\nfrom to\na b\nb c",
           "weight,To Node,From Node\n1,b,a\n2,c,b",
           "from_date,to_date,src_id,dst_id\nx,y,a,b\nx,y,b,c",
           "n,nameDest,nameOrig\n7,b,a\n7,c,b",
           "SOURCE_FORUM\tTARGET_FORUM\na\tb\nb\tc",
           "Person,Friend,Since\na,b,2024-01-02\nb,c,2023-11-30",
           "kind,node1,node2\nx,a,b\nx,b,c",
           ",0,1\n0,a,b\n1,b,c",
           "\tsource\ttarget\n0\ta\tb\n1\tb\tc",
           "id,left,right\n1,a,b\n2,b,c",
           "1,a,b\n2,b,c",
           ",,\n,a,b\n,b,c",
           "Von;Nach;Gewicht\na;b;1\nb;c;2",
           "source,target,note\na,b,\"two\nlines\"\nb,c,",
           "source,target\na,b\nsource,target\nb,c",
           "#source,target\na,b\nb,c",
       }) {
    EXPECT_EQ(Spell(text), kPath) << text;
  }
}

TEST(TableTest, LabelsComeBackAsGiven) {
  ExpectGraphs({{"from,to\n\"Doe, J.\",\"say \"\"hi\"\"\"", "Doe, J.[say \"hi\"]/say \"hi\""},
                {"from,to\n\"x\ty\",\" x\ny\"", "x\ty[ x\ny]/ x\ny"},
                {"from,to\n\"NA\",\"null\"\n1,01\nx,5\" nail",
                 "NA[null]/null/1[01]/01/x[5\" nail]/5\" nail"},
                {"Doe, J.;Roe, R.\nRoe, R.;Poe, E.", "Doe, J.[Roe, R.]/Roe, R.[Poe, E.]/Poe, E."},
                {"New York,Las Vegas\nLas Vegas,Rome", "New York[Las Vegas]/Las Vegas[Rome]/Rome"},
                {"from,to\na,b\nc,\n,d", "a[b]/b/c/d"},
                {"left,right\n1,2\n3,4", "1[2]/2/3[4]/4"},
                {"0,1\n1,2", "0[1]/1[2]/2"}});
}

TEST(TableTest, ReportsHeaderColumnsAndDirection) {
  const std::string text = "Id,Target,Source,Type\n0,b,a,Directed\n1,c,b,Undirected\n";
  const ReadReport report = Report(text);
  EXPECT_EQ(report.format, "csv");
  EXPECT_EQ(Report("a\tb", {.name = "g.csv"}).format, "tsv");
  EXPECT_THAT(report.header, ElementsAre("Id", "Target", "Source", "Type"));
  EXPECT_THAT(report.columns, ElementsAre(3, 2));
  EXPECT_TRUE(report.direction_known);
  EXPECT_FALSE(report.ignored_weights);
  EXPECT_EQ(Spell(text, {.directed = true}), "a[b]/b[c]/c[b]");
}

TEST(TableTest, OptionsSettleWhatIsAmbiguous) {
  const std::string unsure = "who,what\nann,chess\nbob,chess";
  const std::string rivals = "kind,who,whom,n\nx,a,b,1\nx,b,c,2";
  ExpectErrors(
      {{unsure, "g:1: 'who' and 'what' may name the columns or be an edge"},
       {"source,target\nsource,b", "g:1: 'source' and 'target' may name the columns"},
       {rivals, "g:1: the ends may be in the columns 'kind' and 'who' or in"},
       {"batch,x,y\n70,1,2\n70,2,3", "g:1: the ends may be in the columns 'batch' and 'x'"},
       {"(1, 2)\n(2, 3)", "g:1: labels such as '(1' seem to hold punctuation"},
       {"1: 2 3\n2: 3", "g:1: labels such as '1:' seem to hold punctuation"},
       {"Bo Cy {}\nAnn Lee chess {}", "g:2: labels seem to hold spaces"},
       {"Ann Lee chess\nAnn Lee choir\nBo Ray chess",
        "g:1: the ends may be in the columns 1 and 2"},
       {"from,to,to\na,b,c", "g:1: several columns are called 'to'"},
       {"a,b;c\nb,c;d", "g:1: the separator may be ',' or ';'"},
       {"a b c\nb c\nc", "g:1: rows may list a vertex's neighbours"},
       {",x,y\na,1,0\nb,1,1\nc,0,1", "g:1: this may be an adjacency matrix"}});
  EXPECT_EQ(Spell(unsure, {.header = true}), "ann[chess]/chess[bob]/bob");
  EXPECT_EQ(Spell("from,to\na,to", {.header = false}), "from[to]/to[a]/a");
  EXPECT_EQ(Spell(rivals, {.columns = {"WHO", "whom"}}), kPath);
  EXPECT_EQ(Spell(rivals, {.columns = {"2", "3"}}), kPath);
  EXPECT_EQ(Spell("a b x\na b y\nb c x", {.columns = {"1", "2"}}), kPath);
  EXPECT_EQ(Spell("a b friend\nb c foe"), kPath);
  EXPECT_EQ(Spell("7 b a\n8 c b", {.columns = {"3", "2"}}), kPath);
  EXPECT_EQ(Spell("a b c\nb c\nc", {.format = "adjacency-list"}), "a[b][c]/b[c]/c");
  EXPECT_THAT(Spell(rivals, {.columns = {"who", "x y"}}),
              StartsWith("g:1: there is no column 'x y'"));
  EXPECT_THAT(Spell(rivals, {.columns = {"1", "5"}}), StartsWith("g:1: there is no column 5"));
  EXPECT_THAT(Spell(rivals, {.columns = {"1"}}), StartsWith("--columns takes two columns"));
  EXPECT_THAT(Spell(rivals, {.format = "xls"}), StartsWith("there is no input format 'xls'"));
}

TEST(TableTest, MatricesAreNotTakenForEdges) {
  const std::string numbered = "0[1]/1[2]/2";
  ExpectGraphs({{",a,b,c\na,0,1,0\nb,1,0,2.5\nc,0,2.5,0", kPath},
                {"a b c\na 0 1 0\nb 1 0 1\nc 0 1 0", kPath},
                {"a;b;c\n0;1;0\n1;0;1\n0;1;0", kPath},
                {"\ta\tb\tc\na\t\t1\t\nb\t1\t\t1\nc\t\t1\t", kPath},
                {"0 1 0\n1 0 1\n0 1 0", numbered},
                {"0.0e+00,1.0e+00,0\n1,0,1\n0,1,0", numbered},
                {",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0", numbered},
                {"1,2,3\n0,1,0\n1,0,1\n0,1,0", "1[2]/2[3]/3"},
                {"0 1 5\n1 2 3\n2 0 4", "0[1][2]/1[2]/2"}});
  ExpectErrors({{"0 1\n1 0\n1 1", "g:3: a matrix with 2 columns needs as many rows"},
                {"0 1 0\n1 0\n0 1 0", "g:2: the matrix has 3 columns, but this row has 2"},
                {"0 1\n1 ?", "g:2: the entry '?' is no number"}},
               {.format = "adjacency-matrix"});
}

TEST(TableTest, ErrorsNameTheLineAndTheCause) {
  ExpectErrors(
      {{"from,to\na,b\n\"b,c\nc,d", "g:3: a quote is never closed"},
       {"from,to\r\n\"a\"x,b", "g:2: text follows a closing quote"},
       {"from,to\ra,b\rDoe, J.,b", "g:3: this row has 3 cells and the header 2"},
       {"ann #tag\n#tag bob", "g:2: this may be a comment or an edge of the vertex '#tag'"}});
}

TEST(EncodingTest, WideTextAndCodePagesBecomeUtf8) {
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      for (const char16_t* text : {u"\uFEFFzoë 東京", u"\uFEFFzoë 東京\r\n"}) {
        const std::string bytes = Wide(text, width, big_endian);
        EXPECT_EQ(Spell(bytes), "zoë[東京]/東京");
        EXPECT_EQ(Report(bytes).encoding,
                  "UTF-" + std::to_string(8 * width) + (big_endian ? "BE" : "LE"));
      }
    }
  }
  EXPECT_EQ(Spell("zo\xEB \x80", {.encoding = "windows-1252"}), "zoë[€]/€");
}

TEST(EncodingTest, ErrorsNameTheLineAndTheCause) {
  ExpectErrors(
      {{"a b\r\n\rc \0\n"s, "g:3: the byte 0x00 is not text"},
       {"a \x1B[0m", "g:1: the byte 0x1b is not text"},
       {"zoë a" + std::string(999, '\n') + "zo\xEB b", "g:1000: the byte 0xeb is not valid"},
       {"ë \xE6\x9D", "g:1: the byte 0xe6"},          // Cut short.
       {"ë \xC0\xAF", "g:1: the byte 0xc0"},          // Overlong.
       {"ë \xED\xA0\x80", "g:1: the byte 0xed"},      // A surrogate.
       {"ë \xF4\x90\x80\x80", "g:1: the byte 0xf4"},  // Beyond Unicode.
       {Wide(u"\uFEFFa b\nb c", 2, false) + "x", "g:2: the text is not valid UTF-16LE"},
       {"\n\n<!DOCTYPE html>\n<html lang=en>", "g: the file is a web page"},
       {"PK\x03\x04", "g: the zip data is damaged"}});
}

TEST(CompressionTest, StreamsAreReadWholeOrRefused) {
  for (const auto& [name, pack] : {std::pair("gzip"s, &Gzip), std::pair("zstd"s, &Zstd)}) {
    const std::string bytes = pack("a b\nb") + pack(" c\n");
    EXPECT_EQ(Spell(bytes), kPath);
    EXPECT_EQ(Report(bytes).compression, name);
    EXPECT_EQ(Report(pack("a\tb"), {.name = "x/g.TSV.gz"}).format, "tsv");
    EXPECT_EQ(Spell(pack("a b" + std::string(17 << 20, '\n') + "b c")), kPath);
    ExpectErrors({{bytes.substr(0, bytes.size() - 1), "g: the " + name + " data is cut short"},
                  {bytes + "other bytes", "g: the " + name + " data is damaged"}});
    EXPECT_EQ(Spell(pack(pack(bytes))), kPath);
    EXPECT_EQ(Spell(pack(pack(pack(bytes)))),
              "g: the file is packed too many times; the limit is 3");
  }
}

TEST(LimitTest, EachLimitIsNamed) {
  const ReadOptions options = {
      .limits = {.bytes = 99, .vertices = 3, .edges = 4, .label_bytes = 5}};
  const std::string large(100, '\n');
  const std::string too_large = "g: the content has too many bytes; the limit is 99";
  EXPECT_EQ(Spell("a b\na b\na b\nb ccccc", options), "a[b]/b[ccccc]/ccccc");
  ExpectErrors({{large, too_large},
                {Gzip(large), too_large},
                {Zstd(large), too_large},
                {"a b\nb c\nc d", "g:3: there are too many vertices; the limit is 3"},
                {"a b\na b\na b\na b\na b", "g: there are too many edges; the limit is 4"},
                {"a b\nb cccccc", "g:2: a label has too many bytes; the limit is 5"}},
               options, absl::StatusCode::kResourceExhausted);
}

TEST(InterruptTest, LongFilesAreReadWholeOrCancelled) {
  constexpr Vertex kEdges = 60'000;
  const auto label = [](Vertex v) { return (v % 8 != 0 ? "東京" : "") + std::to_string(v * 7); };
  std::string text;
  for (Vertex v = 0; v < kEdges; ++v) text += label(v) + " " + label(v + 1) + "\n";
  const std::string bytes = Zstd(text);
  int polls = 0;
  Interrupt counting([&] { return ++polls < 0; });
  const auto [graph, labels, columns] = ReadGraph(bytes, {}, counting).value().graph;
  ASSERT_EQ(graph.edge_count(), kEdges);
  for (Vertex v = 0; v < kEdges; ++v) {
    ASSERT_EQ(labels[v], label(v));
    ASSERT_TRUE(graph.HasEdge(v, v + 1));
  }
  for (int allowed = 0; allowed < polls; ++allowed) {
    Interrupt stopping([left = allowed]() mutable { return left-- == 0; });
    ASSERT_TRUE(absl::IsCancelled(ReadGraph(bytes, {}, stopping).status())) << allowed;
  }
}

}  // namespace
}  // namespace pathlift
