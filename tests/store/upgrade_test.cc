// Kills a process at each write in turn while it upgrades a store of format 1.

#include <gtest/gtest.h>
#include <sqlite3.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "server/store/database.h"
#include "server/store/graph_store.h"
#include "tests/graph/with_columns.h"

namespace pathlift {
namespace {

namespace fs = std::filesystem;

int steps_left = 0;

void StepOrDie() {
  if (steps_left-- == 0) std::raise(SIGKILL);
}

// Dies in the middle of a write, or after it.
ssize_t DyingWrite(int descriptor, const void* data, size_t size, off_t offset) {
  if (pwrite(descriptor, data, size / 2, offset) < 0) return -1;
  StepOrDie();
  const ssize_t written = pwrite(descriptor, data, size, offset);
  StepOrDie();
  return written;
}

ssize_t DyingWriteHere(int descriptor, const void* data, size_t size) {
  const ssize_t written = DyingWrite(descriptor, data, size, lseek(descriptor, 0, SEEK_CUR));
  if (written > 0) lseek(descriptor, written, SEEK_CUR);
  return written;
}

// Whether the process was killed before it had opened the store.
bool KilledAt(int step, const StoreOptions& options) {
  const pid_t child = fork();
  if (child == 0) {
    steps_left = step;
    sqlite3_vfs* system = sqlite3_vfs_find(nullptr);
    for (const char* name : {"pwrite", "pwrite64"}) {
      system->xSetSystemCall(system, name, reinterpret_cast<sqlite3_syscall_ptr>(DyingWrite));
    }
    system->xSetSystemCall(system, "write", reinterpret_cast<sqlite3_syscall_ptr>(DyingWriteHere));
    _exit(GraphStore::Open(options).ok() ? 0 : 1);
  }
  int status = 0;
  EXPECT_EQ(waitpid(child, &status, 0), child);
  EXPECT_TRUE(status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)) << status;
  return WIFSIGNALED(status);
}

TEST(UpgradeTest, SurvivesAKillAtEveryWrite) {
  StoreOptions options = {.data_dir = ::testing::TempDir() + "pathlift-upgrade-XXXXXX"};
  ASSERT_NE(mkdtemp(options.data_dir.data()), nullptr);
  const std::string file = options.data_dir + "/pathlift.sqlite";
  Interrupt never;
  int step = 0;
  for (bool killed = true; killed; ++step) {
    SCOPED_TRACE(step);
    fs::create_directory(options.data_dir);
    fs::copy_file(PATHLIFT_SOURCE_DIR "/tests/store/format-1.sqlite", file);
    killed = KilledAt(step, options);
    {
      const auto store = GraphStore::Open(options).value();
      EXPECT_EQ(store->graph_count(), 2);
      EXPECT_TRUE(store->Get("graphs/eaadbe41e20bac8ebbcb1635dbac4667", never).ok());
      EXPECT_TRUE(store->Get("graphs/d51421dbb746686b4aac1092601db1a4", never).ok());
      EXPECT_TRUE(store->Put(WithColumns(1, {{0, 0}}, false), never).ok());
    }
    const auto sql = [&](const char* text) {
      return Database::Open(file).value()->Query({text}, nullptr).value()[0][0];
    };
    EXPECT_EQ(sql("PRAGMA user_version"), "2");
    EXPECT_EQ(sql("PRAGMA integrity_check"), "ok");
    fs::remove_all(options.data_dir);
  }
  EXPECT_GT(step, 8);  // The journal's header and pages, and then the store's.
}

}  // namespace
}  // namespace pathlift
