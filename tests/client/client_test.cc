// The client library against a real server process.

#include "pathlift/client/client.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <future>
#include <set>
#include <string>
#include <vector>

#include "pathlift/client/private_server.h"

namespace pathlift::client {
namespace {

using absl::StatusCode;
using testing::ElementsAre;
using testing::HasSubstr;
using Paths = std::vector<std::vector<Vertex>>;

// Vertices 0..hubs-1 are joined to all of the others.
EdgeList Hubs(Vertex hubs, Vertex others) {
  EdgeList graph;
  for (Vertex v = 0; v < hubs + others; ++v) graph.labels.push_back(std::to_string(v) + "v");
  for (Vertex hub = 0; hub < hubs; ++hub) {
    for (Vertex v = hubs; v < hubs + others; ++v) graph.edges.push_back({hub, v});
  }
  return graph;
}

// Hubs that are joined to many cliques of four. No path has over 5 * hubs + 4 vertices, but a
// search takes ages to find that out.
EdgeList Maze(Vertex hubs) {
  EdgeList graph = Hubs(hubs, 8 * hubs);
  for (Vertex v = 0; v < 8 * hubs; ++v) {
    for (Vertex w = v / 4 * 4; w < v; ++w) graph.edges.push_back({hubs + w, hubs + v});
  }
  return graph;
}

Query Exactly(uint32_t k, const std::string& kernel = "auto") {
  return {.lengths = Lengths::Exactly(k), .kernel = kernel};
}

Paths ReadAll(PathStream& stream) {
  Paths paths;
  while (const Path* path = stream.Next()) {
    paths.emplace_back(path->vertices.begin(), path->vertices.end());
  }
  return paths;
}

Paths ReadAll(BatchStream& stream) {
  Paths paths;
  while (const PathBatch* batch = stream.Next()) {
    batch->ForEach([&](auto path) { paths.emplace_back(path.begin(), path.end()); });
  }
  return paths;
}

class ClientTest : public testing::Test {
 protected:
  std::string Submit(const EdgeList& graph) { return client_.SubmitEdges(graph).value().graph.id; }

  std::unique_ptr<PrivateServer> server_ = PrivateServer::Start().value();
  Client client_{server_->address()};
};

TEST_F(ClientTest, StopsAndEdgesSelectARouteWhoseSumsAreReadByColumn) {
  const std::string table = "from,to,km,a<b\na,b,1,5\nb,c,2,0.5\na,c,1,1\nc,d,4,1\nb,d,1,1\n";
  const std::string id = client_.SubmitBytes("t.csv", table, {.keep = {.all = true}})->graph.id;
  const Query query = {.lengths = {1, 4},
                       .sources = {"a"},
                       .targets = {"d"},
                       .rules = {.weight = "km", .total = {"'a<b' < 9", " km >= 1", "\"a<b\""}},
                       .via = {"b", "c"},
                       .through_edges = {{"d", "c"}}};
  const auto stream = client_.StreamPaths(id, query);
  const Path* path = stream->Next();
  ASSERT_NE(path, nullptr) << stream->Finish().status();
  const Totals totals = TotalReader(query.rules).Read(path->details.total);
  EXPECT_EQ(totals.weight, "7");
  EXPECT_THAT(totals.sums, ElementsAre(testing::Pair("a<b", "6.5"), testing::Pair("km", "7")));
  EXPECT_EQ(stream->Next(), nullptr);
}

TEST_F(ClientTest, AllDeliveriesGiveTheSamePathsInTheSameOrder) {
  const std::string id = Submit(Hubs(3, 12));
  for (const char* kernel : {"none", "vertex-cover"}) {
    const Query query = {.lengths = {3, 4}, .kernel = kernel};
    const auto each = client_.StreamPaths(id, query);
    const Paths paths = ReadAll(*each);
    EXPECT_EQ(each->Finish().value(), StreamEnd::kComplete);
    EXPECT_EQ(each->Plan().kernel, kernel);
    EXPECT_EQ(paths.size(), 3 * 66 + 12 * 3 + 3 * 2 * 12 * 11);
    EXPECT_EQ(std::set(paths.begin(), paths.end()).size(), paths.size());
    const auto batches = client_.StreamPathBatches(id, query);
    EXPECT_EQ(batches->Plan().id, each->Plan().id);
    EXPECT_EQ(ReadAll(*batches), paths);
  }
}

TEST_F(ClientTest, BatchesBringTheSameTotalsAndEdgesAsSinglePaths) {
  EdgeList graph = Hubs(3, 12);
  graph.edges.insert(graph.edges.end(), {{0, 5}, {5, 0}, {2, 9}});
  graph.columns.resize(1);
  graph.columns[0].head.name = "km";
  for (size_t i = 0; i < graph.edges.size(); ++i) {
    graph.columns[0].cells.push_back(std::to_string(i) + ".25");
  }
  const std::string id = Submit(graph);
  Query query = Exactly(4);
  query.rules.weight = query.rules.edge_id = "km";
  query.rules.parallel = "each";
  const auto spell = [](std::span<const Vertex> path, const Details& details) {
    std::string text(details.total);
    for (const Vertex v : path) text.append(" ").append(std::to_string(v));
    for (const uint32_t edge : details.edges) text.append(" #").append(std::to_string(edge));
    for (const std::string_view name : details.edge_names) text.append(" ").append(name);
    return text;
  };
  std::vector<std::string> singly;
  std::vector<std::string> batched;
  for (const auto stream = client_.StreamPaths(id, query); const Path* path = stream->Next();) {
    singly.push_back(spell(path->vertices, path->details));
  }
  const auto stream = client_.StreamPathBatches(id, query);
  while (const PathBatch* batch = stream->Next()) {
    batch->ForEachWithDetails([&](auto... path) { batched.push_back(spell(path...)); });
  }
  EXPECT_GT(singly.size(), 3 * 2 * 12 * 11);
  EXPECT_EQ(batched, singly);
  EXPECT_EQ(ReadAll(*client_.StreamPathBatches(id, query)),
            ReadAll(*client_.StreamPaths(id, query)));
}

TEST_F(ClientTest, ColumnsComeBackAsTheyWereSent) {
  EdgeList graph = Hubs(2, 3);
  graph.edges.resize(200'000, {1, 1});
  graph.columns.resize(2);
  graph.columns[0].head = {"km", 3};
  graph.columns[1].head = {.name = "note", .of_vertices = true};
  graph.columns[1].cells.assign(5, std::string(900'000, 'x'));
  for (uint32_t i = 0; i < graph.edges.size(); ++i) {
    graph.columns[0].cells.push_back(std::to_string(i % 999));
    graph.edge_numbers.push_back(2 * i);
  }
  const GraphInfo stored = client_.SubmitEdges(graph).value().graph;
  EXPECT_EQ(stored.edge_count, 6);
  EXPECT_EQ(stored.kept.value().row_count, 200'000);
  const EdgeList back = client_.ExportGraph(stored.id).value();
  EXPECT_TRUE(back.edges == graph.edges && back.edge_numbers == graph.edge_numbers);
  for (size_t i = 0; i < graph.columns.size(); ++i) {
    EXPECT_EQ(back.columns.at(i).head, graph.columns[i].head);
    EXPECT_TRUE(back.columns.at(i).cells == graph.columns[i].cells);
  }
  EXPECT_EQ(Submit(back), stored.id);
  graph.columns[0].cells.pop_back();
  EXPECT_THAT(std::string(client_.SubmitEdges(graph).status().message()),
              HasSubstr("199999 cells for 200000 edges"));
}

TEST_F(ClientTest, TheWriteHintChangesNoPath) {
  const auto plain_server = PrivateServer::Start("", {"--no-write-hint"}).value();
  const Client plain(plain_server->address());
  const std::string id = Submit(Hubs(2, 30));
  EXPECT_EQ(plain.SubmitEdges(Hubs(2, 30)).value().graph.id, id);
  const Paths paths = ReadAll(*plain.StreamPaths(id, Exactly(4)));
  EXPECT_EQ(paths.size(), 2 * 30 * 29);
  EXPECT_EQ(ReadAll(*client_.StreamPaths(id, Exactly(4))), paths);
}

TEST_F(ClientTest, ALimitGivesAPrefixAndSaysSo) {
  const std::string id = Submit(Hubs(2, 30));
  const Paths all = ReadAll(*client_.StreamPathBatches(id, Exactly(4)));
  for (const int limit : {0, 1, 2, 700}) {
    const auto stream = client_.StreamPathBatches(id, Exactly(4), {.limit = limit});
    EXPECT_EQ(ReadAll(*stream), Paths(all.begin(), all.begin() + limit));
    EXPECT_EQ(stream->Finish().value(), StreamEnd::kLimit);
  }
  const auto stream = client_.StreamPaths(id, Exactly(4), {.limit = all.size() + 1});
  EXPECT_EQ(ReadAll(*stream), all);
  EXPECT_EQ(stream->Finish().value(), StreamEnd::kComplete);
}

TEST_F(ClientTest, PathsCarryLabelsOnlyIfAsked) {
  const std::string id = client_.SubmitBytes("g.edges", "ann bob\nbob zoë\n").value().graph.id;
  const auto stream = client_.StreamPaths(id, Exactly(3), {.include_labels = true});
  const auto labels = stream->Next()->labels;
  EXPECT_THAT(std::vector(labels.begin(), labels.end()),
              testing::AnyOf(ElementsAre("ann", "bob", "zoë"), ElementsAre("zoë", "bob", "ann")));
  EXPECT_TRUE(client_.StreamPaths(id, Exactly(3))->Next()->labels.empty());
}

TEST_F(ClientTest, APathWhoseLabelsCannotFitIsRefused) {
  EdgeList line;
  for (Vertex v = 0; v < 80; ++v) {
    line.labels.push_back(std::to_string(v) + std::string(60'000, 'x'));
    if (v > 0) line.edges.push_back({v - 1, v});
  }
  const auto stream = client_.StreamPaths(Submit(line), Exactly(80), {.include_labels = true});
  EXPECT_EQ(stream->Next(), nullptr);
  EXPECT_EQ(stream->Finish().status().code(), StatusCode::kOutOfRange);
}

TEST_F(ClientTest, AGraphOfManyChunksComesBackAsItWent) {
  const EdgeList graph = Hubs(2, 150'000);
  const EdgeList exported = client_.ExportGraph(Submit(graph)).value();
  EXPECT_TRUE(exported.labels == graph.labels);
  EXPECT_TRUE(exported.edges == graph.edges);
}

TEST_F(ClientTest, TheIdFollowsLabelsAndEdgesButNotTheirSpelling) {
  const std::string id = Submit({{"a", "b", "c"}, {{0, 1}, {1, 2}}});
  const Submission again =
      client_.SubmitEdges({{"a", "b", "c"}, {{2, 1}, {1, 0}, {0, 1}, {2, 2}}}).value();
  EXPECT_EQ(again.graph.id, id);
  EXPECT_EQ(again.report.dropped_loops, 1);
  EXPECT_EQ(again.report.merged_edges, 1);
  EXPECT_NE(Submit({{"a", "b", "c"}, {{0, 1}, {0, 2}}}), id);
  EXPECT_NE(Submit({{"ab", "c"}, {}}), Submit({{"a", "bc"}, {}}));
}

TEST_F(ClientTest, ListingSpansPages) {
  std::set<std::string> ids;
  for (Vertex n = 1; n <= 201; ++n) ids.insert(Submit(Hubs(0, n)));
  const std::vector<GraphInfo> graphs = client_.ListGraphs().value();
  EXPECT_TRUE(std::ranges::equal(graphs, ids, {}, &GraphInfo::id));
}

TEST_F(ClientTest, AFailedUploadNamesItsCauseAndStoresNothing) {
  const std::vector<std::pair<EdgeList, std::string>> uploads = {
      {{{"a", "a"}, {}}, "repeats the label 'a'"},
      {{{std::string(20'000, 'a'), std::string(20'000, 'a')}, {}}, "repeats the label"},
      {{{"a", ""}, {}}, "vertex 1 is empty"},
      {{{"a", "\xff"}, {}}, "not UTF-8"},
      {{{"a", "b"}, {{0, 2}}}, "vertex 2"}};
  for (const auto& [graph, cause] : uploads) {
    const absl::Status status = client_.SubmitEdges(graph).status();
    EXPECT_EQ(status.code(), StatusCode::kInvalidArgument);
    EXPECT_THAT(std::string(status.message()), HasSubstr(cause));
  }
  EdgeList cut_short = Hubs(1, 150'000);
  cut_short.labels.back() = "\xff";
  EXPECT_FALSE(client_.SubmitEdges(cut_short).ok());
  EXPECT_EQ(client_.SubmitFile("/no/such/file").status().code(), StatusCode::kNotFound);
  EXPECT_TRUE(client_.ListGraphs().value().empty());
}

TEST_F(ClientTest, BadRequestsGetTheFittingCode) {
  const std::string id = Submit(Hubs(1, 2));
  const auto code = [&](const std::string& graph_id, const Query& query) {
    const auto stream = client_.StreamPaths(graph_id, query);
    EXPECT_EQ(stream->Plan().id, "");
    EXPECT_EQ(stream->Next(), nullptr);
    EXPECT_EQ(client_.BuildKernel(graph_id, query).status(), stream->Finish().status());
    return stream->Finish().status().code();
  };
  EXPECT_EQ(code(id, Exactly(0)), StatusCode::kInvalidArgument);
  EXPECT_EQ(code(id, {.lengths = {3, 2}}), StatusCode::kInvalidArgument);
  EXPECT_EQ(code(id, Exactly(2, "magic")), StatusCode::kInvalidArgument);
  EXPECT_EQ(code("nonsense", Exactly(2)), StatusCode::kInvalidArgument);
  EXPECT_EQ(code("graphs/" + std::string(32, '0'), Exactly(2)), StatusCode::kNotFound);
}

TEST_F(ClientTest, AnErrorNamesItsField) {
  const Query query = {.lengths = {2, 3}, .rules = {.vertex_where = {"<"}}};
  const auto stream = client_.StreamPaths(Submit(Hubs(1, 2)), query);
  EXPECT_EQ(stream->Next(), nullptr);
  EXPECT_EQ(stream->Finish().status().GetPayload(kFieldPayload), "vertex_where");
}

TEST_F(ClientTest, AnUploadThatStatesNoDirectionSpeaksForItsQueries) {
  const std::string table = "from,to,day\na,b,1\nb,c,2\n";
  const Query query = {.lengths = Lengths::Exactly(3), .rules = {.time = "day"}};
  for (const bool undirected : {false, true}) {
    const SubmitOptions how = {.keep = {.rules = query.rules}, .undirected = undirected};
    const auto stream =
        client_.StreamPaths(client_.SubmitBytes("t.csv", table, how).value().graph.id, query);
    EXPECT_EQ(stream->Next() != nullptr, undirected);
  }
}

TEST_F(ClientTest, AStreamOutlivesItsGraph) {
  const std::string id = Submit(Hubs(2, 1500));
  const auto stream = client_.StreamPathBatches(id, Exactly(4));
  uint64_t count = stream->Next()->path_count;
  EXPECT_TRUE(client_.DeleteGraph(id).ok());
  EXPECT_EQ(client_.GetGraph(id).status().code(), StatusCode::kNotFound);
  while (const PathBatch* batch = stream->Next()) count += batch->path_count;
  EXPECT_EQ(count, 2 * 1500 * 1499);
}

TEST_F(ClientTest, StreamsRunSideBySideBehindAStalledOne) {
  const auto stalled = client_.StreamPathBatches(Submit(Hubs(6, 200)), Exactly(11));
  ASSERT_NE(stalled->Next(), nullptr);
  const std::string id = Submit(Hubs(2, 20));
  std::vector<std::future<size_t>> counts(16);
  for (auto& count : counts) {
    count = std::async(std::launch::async,
                       [&] { return ReadAll(*client_.StreamPaths(id, Exactly(4))).size(); });
  }
  for (auto& count : counts) EXPECT_EQ(count.get(), 2 * 20 * 19);
  EXPECT_EQ(stalled->Finish().status().code(), StatusCode::kCancelled);
}

TEST_F(ClientTest, CancellingAndDeadlinesEndAnEndlessStream) {
  const std::string id = Submit(Hubs(6, 200));
  const auto cancelled = client_.StreamPaths(id, Exactly(11));
  ASSERT_NE(cancelled->Next(), nullptr);
  cancelled->Cancel();
  ReadAll(*cancelled);
  EXPECT_EQ(cancelled->Finish().status().code(), StatusCode::kCancelled);

  const auto late =
      client_.StreamPaths(id, Exactly(11), {.timeout = std::chrono::milliseconds(50)});
  ReadAll(*late);
  EXPECT_EQ(late->Finish().status().code(), StatusCode::kDeadlineExceeded);
}

TEST_F(ClientTest, AKilledServerIsAnErrorAndLeavesNoFolder) {
  const auto stream = client_.StreamPaths(Submit(Hubs(6, 200)), Exactly(11), {.reconnect_for = {}});
  ASSERT_NE(stream->Next(), nullptr);
  const auto folder = std::filesystem::path(server_->address().substr(5)).parent_path();
  EXPECT_EQ(std::filesystem::status(folder).permissions(), std::filesystem::perms::owner_all);
  kill(server_->pid(), SIGKILL);
  ReadAll(*stream);
  EXPECT_EQ(stream->Finish().status().code(), StatusCode::kUnavailable);
  server_.reset();
  EXPECT_FALSE(std::filesystem::exists(folder));
}

TEST_F(ClientTest, ResumingAfterAnyPathGivesExactlyTheRest) {
  const std::string id = Submit(Hubs(2, 5));
  const auto whole = client_.StreamPaths(id, Exactly(4));
  const std::string plan = whole->Plan().id;
  const Paths paths = ReadAll(*whole);
  ASSERT_EQ(paths.size(), 40);
  for (auto last = paths.begin(); last != paths.end(); ++last) {
    const StreamOptions options = {.resume_after = ResumePoint{plan, *last}};
    EXPECT_EQ(ReadAll(*client_.StreamPaths(id, Exactly(4), options)), Paths(last + 1, paths.end()));
    EXPECT_EQ(ReadAll(*client_.StreamPathBatches(id, Exactly(4), options)),
              Paths(last + 1, paths.end()));
  }
  for (const ResumePoint& point :
       {ResumePoint{"", paths[0]}, ResumePoint{plan + "0", {}}, ResumePoint{plan, {0, 0, 0, 0}},
        ResumePoint{plan, {0, 2, 1, ~0U}}}) {
    const auto stream = client_.StreamPaths(id, Exactly(4), {.resume_after = point});
    EXPECT_EQ(stream->Plan().id, "");
    EXPECT_EQ(stream->Finish().status().code(), StatusCode::kFailedPrecondition);
  }
}

TEST_F(ClientTest, CancellingEndsTheWaitForAServer) {
  std::unique_ptr<PathStream> stream;
  stream = client_.StreamPaths(Submit(Hubs(6, 200)), Exactly(11),
                               {.on_reconnect = [&](auto /*cause*/) { stream->Cancel(); }});
  ASSERT_NE(stream->Next(), nullptr);
  kill(server_->pid(), SIGKILL);
  ReadAll(*stream);
  EXPECT_EQ(stream->Finish().status().code(), StatusCode::kCancelled);
}

TEST_F(ClientTest, ProgressFlowsWhileTheServerIsSilent) {
  const std::string id = Submit(Maze(14));
  const auto expect_progress = [](bool planning, auto start) {
    std::vector<Progress> seen;
    decltype(start(StreamOptions())) stream;
    stream = start({.on_progress = [&](const Progress& progress) {
      if (progress.planning == planning) seen.push_back(progress);
      if (seen.size() > 1 && seen.back().steps > seen.front().steps) stream->Cancel();
    }});
    EXPECT_EQ(stream->Plan().id.empty(), planning);
    EXPECT_EQ(stream->Next(), nullptr);
    EXPECT_EQ(stream->Finish().status().code(), StatusCode::kCancelled);
  };
  const Client client = client_.WithDeadline(Deadline::clock::now() + std::chrono::minutes(1));
  const Query direct = Exactly(75, "none");
  Query precomputed = Exactly(75, "dissociation");
  precomputed.precompute = true;
  using Options = const StreamOptions&;
  expect_progress(false, [&](Options how) { return client.StreamPathBatches(id, direct, how); });
  expect_progress(false, [&](Options how) { return client.CountPaths(id, direct, {}, how); });
  expect_progress(false, [&](Options how) { return client.SamplePaths(id, direct, {}, how); });
  expect_progress(true, [&](Options how) { return client.StreamPaths(id, precomputed, how); });
}

TEST_F(ClientTest, ACountOfManyChunksArrivesWhole) {
  const auto stream = client_.CountPaths(Submit(Hubs(1, 300'000)), Exactly(3), CountBy::kVertex);
  const Counts* counts = stream->Next();
  ASSERT_NE(counts, nullptr);
  EXPECT_EQ(counts->total, "44999850000");
  ASSERT_EQ(counts->rows.size(), 300'001);
  EXPECT_EQ(counts->rows.back().label, "300000v");
  EXPECT_EQ(counts->rows.back().count, "299999");
  EXPECT_EQ(stream->Next(), nullptr);
  EXPECT_EQ(stream->Finish().value(), StreamEnd::kComplete);
}

TEST_F(ClientTest, LiftsNameTheirSolutionAndStopAtABadOne) {
  const std::string id = Submit(Hubs(1, 50));
  const Query query = Exactly(2, "vertex-cover");
  const EdgeList kernel = client_.ExportKernel(id, query).value();
  ASSERT_LT(kernel.edges.size(), 50);
  std::vector<KernelSolution> solutions;
  for (const auto [from, to] : kernel.edges)
    solutions.push_back({{kernel.labels[to], kernel.labels[from]}});
  solutions.push_back({{"0v", "0v"}});
  const auto stream = client_.LiftSolutions(id, query, solutions);
  std::vector<uint32_t> origins;
  while (const Path* path = stream->Next()) origins.push_back(path->solution_index);
  EXPECT_EQ(origins.size(), 50);
  EXPECT_EQ(std::set(origins.begin(), origins.end()).size(), kernel.edges.size());
  EXPECT_THAT(std::string(stream->Finish().status().message()),
              testing::StartsWith("solution " + std::to_string(solutions.size()) + ": "));
}

TEST_F(ClientTest, AFeedGivesEachCycleBeforeItsNextRow) {
  const auto feed = client_.Watch(
      {.rules = {.weight = "t", .time = "t", .within = "5"}, .reading = {.directed = true}});
  ASSERT_TRUE(feed->Write("from,to,t\na,b,1\nb,a,2\nb,"));
  const FeedResult* const cycle = feed->Next();
  ASSERT_NE(cycle, nullptr);
  EXPECT_THAT(std::vector(cycle->names.begin(), cycle->names.end()),
              ElementsAre("a", "1", "b", "2"));
  EXPECT_EQ(cycle->value, "3");
  ASSERT_TRUE(feed->Write("a,9"));
  feed->Close();
  EXPECT_EQ(feed->Next(), nullptr);
  EXPECT_EQ(feed->rows_done(), 3);
  EXPECT_EQ(feed->Finish().value(), StreamEnd::kComplete);
  EXPECT_FALSE(feed->Write("a,b,10\n"));
}

TEST(PrivateServerTest, AMissingProgramIsNamed) {
  const absl::Status status = PrivateServer::Start("/no/such/program").status();
  EXPECT_THAT(std::string(status.message()), HasSubstr("/no/such/program"));
}

}  // namespace
}  // namespace pathlift::client
