#include "server/store/database.h"

#include <sqlite3.h>

#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "server/store/wipe.h"

namespace pathlift {
namespace {

constexpr std::chrono::seconds kPatience(30);
constexpr std::chrono::milliseconds kPause(20);

// SQLite takes a null pointer for NULL.
const char* DataOf(std::string_view bytes) { return bytes.empty() ? "" : bytes.data(); }

struct Binder {
  int operator()(int64_t number) const { return sqlite3_bind_int64(statement, index, number); }
  int operator()(std::string_view text) const {
    return sqlite3_bind_text64(statement, index, DataOf(text), text.size(), SQLITE_STATIC,
                               SQLITE_UTF8);
  }
  int operator()(Database::Blob blob) const {
    return sqlite3_bind_blob64(statement, index, DataOf(blob.bytes), blob.bytes.size(),
                               SQLITE_STATIC);
  }

  sqlite3_stmt* statement;
  int index;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> Database::Open(const std::string& path) {
  std::unique_ptr<Database> database(new Database());
  if (sqlite3_open_v2(path.c_str(), &database->connection_,
                      SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr) != SQLITE_OK) {
    return database->LastError();
  }
  if (sqlite3_db_readonly(database->connection_, "main") == 1) {
    return absl::FailedPreconditionError("the store cannot be written: it is read-only");
  }
  return database;
}

Database::~Database() { sqlite3_close(connection_); }

absl::StatusOr<std::vector<Database::Row>> Database::Query(const Statement& statement,
                                                           Interrupt* interrupt) {
  std::vector<Row> rows;
  const absl::Status status = InTurn([&] { return Run(statement, &rows); }, interrupt);
  if (!status.ok()) return status;
  return rows;
}

absl::StatusOr<int> Database::Change(const std::vector<Statement>& statements,
                                     Interrupt* interrupt) {
  int changed = 0;
  const auto run_all = [&] {
    for (const Statement& statement : statements) {
      if (absl::Status status = Run(statement, nullptr); !status.ok()) return status;
    }
    changed = sqlite3_changes(connection_);
    return absl::OkStatus();
  };
  const absl::Status status = InTurn([&] { return Exclusively(run_all); }, interrupt);
  if (!status.ok()) return status;
  return changed;
}

absl::Status Database::Wipe(Interrupt* interrupt) {
  const auto wipe = [this] {
    std::vector<Row> tables;
    absl::Status status = Run({"SELECT rootpage FROM sqlite_schema WHERE type = 'table'"}, &tables);
    std::vector<uint32_t> roots;
    roots.reserve(tables.size());
    for (const Row& table : tables) roots.push_back(std::stoul(table[0]));
    if (status.ok()) status = WipePageGaps(connection_, std::move(roots));
    return status.ok() ? WipeJournal(connection_) : status;
  };
  return InTurn([&] { return Exclusively(wipe); }, interrupt);
}

absl::Status Database::Exclusively(const std::function<absl::Status()>& work) {
  const absl::Cleanup roll_back = [this] {
    if (sqlite3_get_autocommit(connection_) != 0) return;
    sqlite3_exec(connection_, "ROLLBACK", nullptr, nullptr, nullptr);
  };
  absl::Status status = Run({"BEGIN EXCLUSIVE"}, nullptr);
  if (status.ok()) status = work();
  return status.ok() ? Run({"COMMIT"}, nullptr) : status;
}

absl::Status Database::InTurn(const std::function<absl::Status()>& work, Interrupt* interrupt) {
  const auto attempt = [&] {
    {
      std::unique_lock lock(mutex_);
      turn_ended_.wait(lock, [this, ticket = next_ticket_++] { return turn_ == ticket; });
    }
    const absl::Cleanup pass_on = [this] {
      const std::scoped_lock lock(mutex_);
      ++turn_;
      turn_ended_.notify_all();
    };
    return work();
  };
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (interrupt == nullptr || !interrupt->Now()) {
    absl::Status status = attempt();
    if (!absl::IsUnavailable(status) || interrupt == nullptr ||
        std::chrono::steady_clock::now() >= deadline) {
      return status;
    }
    std::this_thread::sleep_for(kPause);
  }
  return Interrupt::Error();
}

absl::Status Database::Run(const Statement& statement, std::vector<Row>* rows) {
  sqlite3_stmt* prepared = nullptr;
  const absl::Cleanup finalize = [&] { sqlite3_finalize(prepared); };
  int code = sqlite3_prepare_v2(connection_, statement.sql, -1, &prepared, nullptr);
  for (int i = 0; code == SQLITE_OK && i < std::ssize(statement.values); ++i) {
    code = std::visit(Binder{prepared, i + 1}, statement.values[i]);
  }
  if (code != SQLITE_OK) return LastError();
  while ((code = sqlite3_step(prepared)) == SQLITE_ROW) {
    if (rows == nullptr) continue;
    Row& row = rows->emplace_back(sqlite3_column_count(prepared));
    for (int i = 0; i < std::ssize(row); ++i) {
      const auto* bytes = static_cast<const char*>(sqlite3_column_blob(prepared, i));
      if (bytes != nullptr) row[i].assign(bytes, sqlite3_column_bytes(prepared, i));
      if (bytes == nullptr && sqlite3_errcode(connection_) == SQLITE_NOMEM) return LastError();
    }
  }
  return code == SQLITE_DONE ? absl::OkStatus() : LastError();
}

absl::Status Database::LastError() {
  const int code = sqlite3_errcode(connection_);
  std::string message = sqlite3_errmsg(connection_);
  int cause = 0;
  if (code == SQLITE_IOERR || code == SQLITE_CANTOPEN) cause = sqlite3_system_errno(connection_);
  if (code == SQLITE_IOERR && cause == 0) {  // SQLite does not pass it on from a commit.
    sqlite3_file_control(connection_, "main", SQLITE_FCNTL_LAST_ERRNO, &cause);
  }
  if (cause != 0) message = std::generic_category().message(cause);
  if (code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG) {
    return absl::ResourceExhaustedError("no room is left on the disk of the server's --data-dir (" +
                                        message + "); free some, or delete graphs");
  }
  switch (code) {
    case SQLITE_NOMEM:
      return absl::ResourceExhaustedError("the server is out of memory");
    case SQLITE_BUSY:
      return absl::UnavailableError("another program, such as a backup, has locked the store");
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
    case SQLITE_CONSTRAINT:
    case SQLITE_ERROR:  // A table or a column is missing.
      return absl::DataLossError("the store is damaged (" + message + "); restore a backup");
    default:
      return absl::InternalError("the store cannot be read or written: " + message);
  }
}

}  // namespace pathlift
