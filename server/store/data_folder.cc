#include "server/store/data_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

namespace pathlift {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFileName = "pathlift.sqlite";
constexpr const char* kJournalSuffix = "-journal";
// Room for the pages of one chunk of a graph, which pass through it when they are wiped.
constexpr off_t kJournalBytes = 5 << 20;

constexpr int kApplicationId = 0x504C4654;  // "PLFT"
constexpr int kFormatVersion = 2;

// Those of format 1. A new store is made in that format, and upgraded like any other.
constexpr const char* kTables[] = {
    "CREATE TABLE graphs (id TEXT PRIMARY KEY, directed INTEGER NOT NULL,"
    " vertices INTEGER NOT NULL, edges INTEGER NOT NULL, bytes INTEGER NOT NULL,"
    " checksum TEXT NOT NULL)",
    "CREATE TABLE chunks (graph TEXT NOT NULL, number INTEGER NOT NULL, data BLOB NOT NULL,"
    " PRIMARY KEY (graph, number))",
    "CREATE TABLE trash (graph TEXT PRIMARY KEY)",
    "CREATE TABLE kernels (graph TEXT NOT NULL, name TEXT NOT NULL, plan_version INTEGER NOT NULL,"
    " modulator BLOB NOT NULL, checksum TEXT NOT NULL, PRIMARY KEY (graph, name))"};

absl::Status Failure(const std::string& action) {
  return absl::FailedPreconditionError("cannot " + action + ": " +
                                       std::generic_category().message(errno));
}

// Opens a file or folder, creating a file if `flags` say so, and forces it to the disk.
absl::Status Sync(const fs::path& path, int flags = O_RDONLY) {
  const int descriptor = open(path.c_str(), flags | O_CLOEXEC, 0600);
  if (descriptor < 0) return Failure("open " + path.string());
  const absl::Cleanup closer = [descriptor] { close(descriptor); };
  return fsync(descriptor) == 0 ? absl::OkStatus() : Failure("write " + path.string());
}

absl::Status MakeFolder(const fs::path& path) {
  if (::access(path.c_str(), F_OK) == 0 || errno != ENOENT) return absl::OkStatus();
  if (absl::Status status = MakeFolder(path.parent_path()); !status.ok()) return status;
  if (mkdir(path.c_str(), 0777) != 0 && errno != EEXIST) return Failure("create " + path.string());
  return Sync(path.parent_path());
}

absl::Status RunAll(Database& database, std::initializer_list<std::string> statements) {
  Interrupt never;
  for (const std::string& sql : statements) {
    if (const auto rows = database.Query({sql.c_str()}, &never); !rows.ok()) return rows.status();
  }
  return absl::OkStatus();
}

// One transaction, which touches no graph.
absl::Status UpgradeFromFormat1(Database& database) {
  Interrupt never;
  return database
      .Change({{"ALTER TABLE graphs ADD COLUMN columns BLOB NOT NULL DEFAULT x''"},
               {"PRAGMA user_version = 2"}},
              &never)
      .status();
}

absl::Status WriteEmptyStore(const std::string& path) {
  if (absl::Status status = Sync(path, O_WRONLY | O_CREAT | O_TRUNC); !status.ok()) return status;
  const absl::StatusOr<std::unique_ptr<Database>> database = Database::Open(path);
  if (!database.ok()) return database.status();
  const absl::Status status =
      RunAll(**database, {"PRAGMA journal_mode = MEMORY", "PRAGMA synchronous = OFF",
                          absl::StrCat("PRAGMA application_id = ", kApplicationId)});
  if (!status.ok()) return status;
  std::vector<Database::Statement> tables;
  for (const char* sql : kTables) tables.push_back({sql});
  const absl::Status made = (*database)->Change(tables, nullptr).status();
  return made.ok() ? UpgradeFromFormat1(**database) : made;
}

// The store gets its name only once it is whole. So an empty file of that name is damage, and is
// never taken for a new store.
absl::Status Create(const fs::path& file) {
  const std::string draft = file.string() + ".new";
  const absl::Cleanup tidy = [&] { unlink(draft.c_str()); };
  absl::Status status = WriteEmptyStore(draft);
  if (status.ok()) status = Sync(draft);
  if (!status.ok()) return status;
  unlink((file.string() + kJournalSuffix).c_str());  // It would be of a store that is gone.
  if (std::rename(draft.c_str(), file.c_str()) != 0) return Failure("create " + file.string());
  return Sync(file.parent_path());
}

absl::StatusOr<int> FormatOf(Database& database) {
  Interrupt never;
  // Plain pragmas do not read the schema, which a newer format may have made unreadable.
  const auto owner = database.Query({"PRAGMA application_id"}, &never);
  if (!owner.ok()) return owner.status();
  const auto format = database.Query({"PRAGMA user_version"}, &never);
  if (!format.ok()) return format.status();
  int version = 0;
  if (owner->at(0)[0] == absl::StrCat(kApplicationId) &&
      absl::SimpleAtoi(format->at(0)[0], &version) && version > 0) {
    if (version <= kFormatVersion) return version;
    return absl::FailedPreconditionError(
        absl::StrCat("the store has format ", version,
                     ", from a newer Pathlift; this one reads format ", kFormatVersion));
  }
  return absl::DataLossError(std::string(kFileName) + " is damaged, or no store of Pathlift's");
}

// Deleting a graph writes to the journal, and must work on a full disk. Zeros are an empty journal.
void ReserveJournal(const std::string& path) {
  const int descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (descriptor < 0) return;
  posix_fallocate(descriptor, 0, kJournalBytes);
  close(descriptor);
}

}  // namespace

absl::StatusOr<std::unique_ptr<DataFolder>> DataFolder::Open(const std::string& path) {
  std::signal(SIGXFSZ, SIG_IGN);
  std::error_code error;
  const fs::path root = fs::absolute(path, error);
  if (error) return absl::FailedPreconditionError(error.message());
  if (absl::Status status = MakeFolder(root); !status.ok()) return status;

  std::unique_ptr<DataFolder> folder(new DataFolder());
  folder->lock_ = open(root.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder->lock_ < 0) return Failure("open the folder");
  if (flock(folder->lock_, LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) return Failure("lock the folder");
    return absl::FailedPreconditionError("another server is using this folder");
  }

  const fs::path file = root / kFileName;
  if (fs::symlink_status(file, error).type() == fs::file_type::not_found) {
    if (absl::Status status = Create(file); !status.ok()) return status;
  }
  absl::StatusOr<std::unique_ptr<Database>> database = Database::Open(file);
  if (!database.ok()) return database.status();
  folder->database_ = *std::move(database);
  const absl::StatusOr<int> format = FormatOf(folder->database());
  if (!format.ok()) return format.status();
  folder->format_ = *format;
  // A write-ahead log would write every graph twice, and could not be emptied on a full disk.
  const absl::Status status =
      RunAll(folder->database(), {"PRAGMA journal_mode = PERSIST", "PRAGMA synchronous = FULL",
                                  "PRAGMA secure_delete = ON", "PRAGMA cell_size_check = ON"});
  if (!status.ok()) return status;
  ReserveJournal(file.string() + kJournalSuffix);
  return folder;
}

absl::Status DataFolder::Upgrade() {
  return format_ == 1 ? UpgradeFromFormat1(*database_) : absl::OkStatus();
}

DataFolder::~DataFolder() {
  database_.reset();
  if (lock_ >= 0) close(lock_);
}

}  // namespace pathlift
