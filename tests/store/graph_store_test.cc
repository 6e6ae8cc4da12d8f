#include "server/store/graph_store.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <future>
#include <random>
#include <set>
#include <sstream>
#include <thread>
#include <utility>

#include "server/engine/kernel/kernel.h"
#include "server/store/database.h"
#include "server/store/graph_bytes.h"
#include "server/store/graph_id.h"
#include "tests/graph/with_columns.h"

namespace pathlift {
namespace {

using ::testing::HasSubstr;

constexpr size_t kThreeChunks = 9 << 20;

// A path on five vertices and a vertex alone, whose label is `size` times `letter`.
LabeledGraph Sample(char letter, size_t size = 1, bool directed = false) {
  LabeledGraph sample = {Graph::FromEdges(6, {{1, 0}, {1, 2}, {3, 2}, {3, 4}}, directed), {}};
  for (const char* label : {"", "a\tb", "\xc3\xa9", "01", "1"}) sample.labels.Append(label);
  sample.labels.Append(std::string(size, letter));
  return sample;
}

LabeledGraph Roads(const std::string& cell) {
  return WithColumns(
      3, {{1, 0}, {1, 2}, {0, 1}, {2, 2}}, false,
      {{{"km", 3}, {"1", "", cell, "1"}}, {{"toll", 0, true, true}, {"a", "b", "a"}}});
}

class StoreTest : public ::testing::Test {
 protected:
  StoreTest() {
    options_.data_dir = ::testing::TempDir() + "pathlift-store-XXXXXX";
    EXPECT_NE(mkdtemp(options_.data_dir.data()), nullptr);
    Reopen();
  }
  ~StoreTest() override { std::filesystem::remove_all(options_.data_dir); }

  void Reopen() {
    store_.reset();
    store_ = GraphStore::Open(options_).value();
  }

  std::string Put(LabeledGraph graph) {
    Interrupt never;
    return store_->Put(std::move(graph), never).value().id;
  }

  // Null after a failure.
  std::shared_ptr<const LabeledGraph> Get(const std::string& id) {
    Interrupt never;
    auto graph = store_->Get(id, never).value_or(nullptr);
    if (graph != nullptr) {
      EXPECT_EQ(Identify(*graph, never).value().id, id);
    }
    return graph;
  }

  // Runs SQL as another program would, and returns the first value.
  std::string Sql(const char* sql) {
    const auto database = Database::Open(options_.data_dir + "/pathlift.sqlite").value();
    const std::vector<Database::Row> rows = database->Query({sql}, nullptr).value();
    return rows.empty() ? "" : rows[0][0];
  }

  StoreOptions options_;
  std::unique_ptr<GraphStore> store_;
  Interrupt never_;
};

// Small graphs share the database's pages, and move between them as others come and go.
TEST_F(StoreTest, WipingLeavesNoCopyOfADeletedRow) {
  store_.reset();
  const std::string path = options_.data_dir + "/pathlift.sqlite";
  const auto database = Database::Open(path).value();
  for (const char* sql :
       {"PRAGMA secure_delete = ON", "PRAGMA synchronous = OFF", "PRAGMA journal_mode = MEMORY"}) {
    ASSERT_TRUE(database->Query({sql}, nullptr).ok());
  }
  const auto file_has = [&](const std::string& text) {
    std::ostringstream bytes;
    bytes << std::ifstream(path).rdbuf();
    return bytes.view().find(text) != std::string_view::npos;
  };
  std::mt19937 random(1);
  std::vector<std::string> names;
  int left_behind = 0;
  for (int step = 0; step < 2000 && left_behind < 3; ++step) {
    if (names.size() < 40 || random() % 2 == 0) {
      const std::string name = names.emplace_back("[" + std::to_string(step) + "]");
      std::string data;
      for (size_t times = 3 << random() % 7; times > 0; --times) data += name + "!";
      const Database::Statement insert = {"INSERT INTO chunks VALUES (?1, 0, ?2)",
                                          {name, Database::Blob{data}}};
      ASSERT_TRUE(database->Change({insert}, nullptr).ok());
      continue;
    }
    std::swap(names[random() % names.size()], names.back());
    const std::string name = names.back();
    names.pop_back();
    ASSERT_TRUE(database->Change({{"DELETE FROM chunks WHERE graph = ?1", {name}}}, nullptr).ok());
    if (!file_has(name + "!")) continue;
    ++left_behind;
    ASSERT_TRUE(database->Wipe(nullptr).ok());
    EXPECT_FALSE(file_has(name + "!"));
    for (const std::string& other : names) EXPECT_TRUE(file_has(other + "!"));
  }
  EXPECT_GT(left_behind, 0);
  EXPECT_EQ(Sql("PRAGMA integrity_check"), "ok");
}

// Stops at the question of this number.
Interrupt StopAt(int poll) {
  return Interrupt([poll]() mutable { return poll-- <= 0; });
}

void CheckChunksAndDamage(const LabeledGraph& graph) {
  Interrupt never;
  const GraphInfo info = Identify(graph, never).value();
  std::string whole;
  const auto keep = [&](std::string_view chunk) {
    whole += chunk;
    return absl::OkStatus();
  };
  ASSERT_TRUE(EncodeGraph(graph, 5, keep, never).ok());
  const auto decodes = [&](std::string_view bytes, size_t chunk_bytes) {
    const auto next = [&]() -> absl::StatusOr<std::string> {
      const std::string_view chunk = bytes.substr(0, chunk_bytes);
      bytes.remove_prefix(chunk.size());
      return std::string(chunk);
    };
    const absl::StatusOr<LabeledGraph> decoded = DecodeGraph(info, next, never);
    EXPECT_TRUE(decoded.ok() || absl::IsDataLoss(decoded.status()));
    return decoded.ok() && Identify(*decoded, never).value().id == info.id;
  };
  EXPECT_FALSE(decodes(whole + 'x', 7));
  for (size_t i = 0; i < whole.size(); ++i) {
    EXPECT_TRUE(decodes(whole, i + 1));
    EXPECT_FALSE(decodes(whole.substr(0, i), 7));
    for (int bit = 0; bit < 8; ++bit) {
      std::string damaged = whole;
      damaged[i] = static_cast<char>(damaged[i] ^ (1 << bit));
      EXPECT_FALSE(decodes(damaged, 7));
    }
  }
}

TEST(GraphBytesTest, AnyChunksGiveTheGraphAndAnyDamageIsSafe) {
  CheckChunksAndDamage(Sample('x', 3));
  CheckChunksAndDamage(Roads("7"));
  CheckChunksAndDamage(WithColumns(0, {}, true));
}

TEST_F(StoreTest, ColumnsArePartOfTheIdAndOutliveTheStore) {
  LabeledGraph plain = Roads("7");
  plain.columns = nullptr;
  const std::set<std::string> ids = {Put(Roads("7")), Put(Roads("7.0")), Put(std::move(plain))};
  EXPECT_EQ(ids.size(), 3);
  const std::string id = Put(Roads("7"));
  Reopen();
  const ColumnsInfo info = store_->Describe(id).value().columns.value();
  EXPECT_EQ(info.row_count, 4);
  EXPECT_EQ(info.heads.at(1), Roads("7").columns->all()[1].head);
  EXPECT_EQ(Get(id)->columns->all()[0][2], "7");
}

TEST_F(StoreTest, ColumnsCountAgainstTheLimits) {
  options_.graph_memory_bytes = 100'000;
  Reopen();
  EXPECT_TRUE(store_->Put(Roads(std::string(90'000, 'x')), never_).ok());
  EXPECT_GT(store_->loaded_bytes(), 90'000);
  EXPECT_GT(store_->stored_bytes(), 90'000);
  EXPECT_TRUE(
      absl::IsResourceExhausted(store_->Put(Roads(std::string(100'000, 'x')), never_).status()));
}

TEST_F(StoreTest, GraphsOutliveTheStoreAndLoadOnDemand) {
  const std::vector<std::string> ids = {Put({}), Put(Sample('x')), Put(Sample('x', 1, true)),
                                        Put(Sample('x', kThreeChunks))};
  const std::string deleted = Put(Sample('y'));
  ASSERT_TRUE(store_->Delete(deleted, never_).ok());
  const size_t stored = store_->stored_bytes();
  const size_t loaded = store_->loaded_bytes();
  Reopen();
  EXPECT_EQ(store_->graph_count(), 4);
  EXPECT_EQ(store_->stored_bytes(), stored);
  EXPECT_TRUE(store_->Describe(ids[2]).value().directed);
  EXPECT_EQ(store_->loaded_bytes(), 0);
  for (const std::string& id : ids) EXPECT_NE(Get(id), nullptr);
  EXPECT_EQ(store_->loaded_bytes(), loaded);
  EXPECT_TRUE(absl::IsNotFound(store_->Get(deleted, never_).status()));
  EXPECT_EQ(Sql("SELECT count(*) FROM chunks"), "6");
}

TEST_F(StoreTest, OnlyIdleGraphsLeaveMemoryAndTheOldestFirst) {
  options_.graph_memory_bytes = 250'000;
  Reopen();
  const std::string a = Put(Sample('a', 100'000));
  const std::string b = Put(Sample('b', 100'000));
  const std::weak_ptr<const LabeledGraph> older = Get(b);
  const std::weak_ptr<const LabeledGraph> newer = Get(a);
  const std::string c = Put(Sample('c', 100'000));
  EXPECT_TRUE(older.expired());
  EXPECT_FALSE(newer.expired());

  auto held = Get(a);
  const auto also_held = Get(b);
  EXPECT_THAT(store_->Get(c, never_).status().ToString(), HasSubstr("--graph-memory"));
  const std::string d = Put(Sample('d', 100'000));  // It needs only the disk.
  ASSERT_TRUE(store_->Delete(a, never_).ok());
  EXPECT_EQ(Get(d), nullptr);
  held.reset();
  EXPECT_NE(Get(d), nullptr);
  EXPECT_LE(store_->loaded_bytes(), options_.graph_memory_bytes);
}

TEST_F(StoreTest, ACancelAtAnyMomentLeavesAllOrNothing) {
  const LabeledGraph graph = Sample('x', kThreeChunks);
  const std::string id = Identify(graph, never_).value().id;
  int polls = 0;
  Interrupt counter([&] { return ++polls < 0; });
  Identify(graph, counter).IgnoreError();
  bool left_trash = false;
  for (Interrupt stop = StopAt(polls); !store_->Put(graph, stop).ok(); stop = StopAt(++polls)) {
    EXPECT_EQ(store_->stored_bytes() + store_->graph_count() + store_->loaded_bytes(), 0);
    left_trash = left_trash || Sql("SELECT count(*) FROM trash") == "1";
    if (polls % 2 != 0) continue;
    Reopen();
    EXPECT_EQ(Sql("SELECT count(*) FROM chunks"), "0");
  }
  EXPECT_TRUE(left_trash);

  Reopen();
  polls = 0;
  for (Interrupt stop = StopAt(0); !store_->Get(id, stop).ok(); stop = StopAt(++polls)) {
    EXPECT_EQ(store_->loaded_bytes(), 0);
  }
  EXPECT_GT(polls, 3);
  EXPECT_NE(Get(id), nullptr);

  Interrupt stop = StopAt(2);
  EXPECT_TRUE(store_->Delete(id, stop).ok());
  EXPECT_EQ(Sql("SELECT count(*) FROM chunks"), "0");  // A cancel does not stop the wiping.

  // Later uploads sweep up what one that was cancelled has left.
  Interrupt midway([&] { return Sql("SELECT count(*) FROM chunks") == "2"; });
  EXPECT_FALSE(store_->Put(graph, midway).ok());
  EXPECT_EQ(Sql("SELECT count(*) FROM chunks"), "2");
  for (const char letter : {'a', 'b', 'c'}) Put(Sample(letter));
  EXPECT_EQ(Sql("SELECT count(*) FROM chunks"), "3");
  EXPECT_EQ(Sql("SELECT count(*) FROM trash"), "0");
}

TEST_F(StoreTest, SmallRequestsPassBetweenTheChunksOfLargeOnes) {
  int passed = 0;
  const auto small_request = [&] {
    const std::string id = Put(Sample('s'));
    EXPECT_NE(Get(id), nullptr);
    EXPECT_TRUE(store_->Delete(id, never_).ok());
    ++passed;
    return false;
  };
  Interrupt writing([&] { return Sql("SELECT count(*) FROM trash") == "1" && small_request(); });
  const std::string id = store_->Put(Sample('x', kThreeChunks), writing).value().id;
  EXPECT_GE(std::exchange(passed, 0), 2);
  Reopen();
  Interrupt reading(small_request);
  EXPECT_TRUE(store_->Get(id, reading).ok());
  EXPECT_GE(passed, 3);
}

TEST_F(StoreTest, RequestsShareOneLoadAndACancelledOneHandsOver) {
  const std::string id = Put(Sample('x'));
  for (const bool cancel : {false, true}) {
    Reopen();
    std::atomic<bool> waits = false;
    std::future<std::shared_ptr<const LabeledGraph>> second;
    Interrupt first([&] {
      if (second.valid()) return cancel;
      Interrupt impatient = StopAt(0);
      EXPECT_TRUE(absl::IsCancelled(store_->Get(id, impatient).status()));
      second = std::async(std::launch::async, [&] {
        Interrupt interrupt([&] {
          waits = true;
          waits.notify_all();
          return false;
        });
        return store_->Get(id, interrupt).value();
      });
      waits.wait(false);
      return cancel;
    });
    const auto graph = store_->Get(id, first).value_or(nullptr);
    const auto shared = second.get();
    EXPECT_EQ(graph, cancel ? nullptr : shared);
    EXPECT_EQ(Get(id), shared);
  }
}

TEST_F(StoreTest, ThreadsThatPutGetAndDeleteKeepTheBooksRight) {
  options_.graph_memory_bytes = 50'000;
  Reopen();
  const auto work = [&](int seed) {
    Interrupt never;
    for (int i = 0; i < 25; ++i) {
      const std::string id = Put(Sample(static_cast<char>('a' + (i + seed) % 6), 10'000));
      Get(id);
      if (i % 3 == seed % 3) store_->Delete(id, never).IgnoreError();
      EXPECT_LE(store_->loaded_bytes(), options_.graph_memory_bytes);
    }
  };
  std::vector<std::jthread> threads;
  for (const int seed : {0, 1, 2, 6}) threads.emplace_back(work, seed);
  threads.clear();
  const size_t stored = store_->stored_bytes();
  Reopen();
  EXPECT_EQ(store_->stored_bytes(), stored);
  for (const GraphInfo& info : store_->List("", 10)) EXPECT_NE(Get(info.id), nullptr);
}

TEST_F(StoreTest, AKernelIsRestoredFromItsDefinitionIfThatIsSound) {
  const std::string id = Put(Sample('x'));
  const auto builds = [&](const std::string& key) {
    Reopen();
    const auto graph = Get(id);
    bool built = false;
    const auto build = [&] {
      built = true;
      return std::make_shared<const Kernel>(
          Kernel::Build(graph->graph, VertexSet(6, 1), {1, 0, 0, 0, 1, 1}, {}, never_).value());
    };
    const auto kernel = store_->DerivedOf(id, never_)(key, build).value();
    EXPECT_EQ(static_cast<const Kernel&>(*kernel).modulator, (std::vector<Vertex>{1, 2, 3}));
    return built;
  };
  for (const char* change : {"SELECT 1", "UPDATE kernels SET modulator = x'0a'",
                             "UPDATE kernels SET plan_version = 0"}) {
    Sql(change);
    EXPECT_TRUE(builds("vertex-cover"));
    EXPECT_FALSE(builds("vertex-cover"));
  }
  EXPECT_TRUE(builds("vertex-cover/0123"));
  EXPECT_EQ(Sql("SELECT count(*) FROM kernels"), "1");
  ASSERT_TRUE(store_->Delete(id, never_).ok());
  EXPECT_EQ(Sql("SELECT count(*) FROM kernels"), "0");
}

}  // namespace
}  // namespace pathlift
