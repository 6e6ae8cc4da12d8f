#ifndef PATHLIFT_SERVER_STORE_DATABASE_H_
#define PATHLIFT_SERVER_STORE_DATABASE_H_

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"

struct sqlite3;

namespace pathlift {

// One connection to a SQLite file. Thread-safe: callers take turns in order of arrival, so work
// that is cut into short transactions keeps nobody waiting for long.
//
// A full disk is RESOURCE_EXHAUSTED, a damaged file DATA_LOSS, and one that another program has
// locked UNAVAILABLE.
class Database {
 public:
  struct Blob {
    std::string_view bytes;
  };
  // SQL, and the values of ?1, ?2 and so on. It views them.
  struct Statement {
    const char* sql;
    std::vector<std::variant<int64_t, std::string_view, Blob>> values = {};
  };
  using Row = std::vector<std::string>;  // Numbers are in decimal.

  // The file must exist.
  static absl::StatusOr<std::unique_ptr<Database>> Open(const std::string& path);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  // Runs one statement. While another program locks the file, this and Change wait for up to half a
  // minute, polling `interrupt`; without one they fail at once.
  absl::StatusOr<std::vector<Row>> Query(const Statement& statement, Interrupt* interrupt);
  // Runs all statements or none. Returns the number of rows that the last one changed.
  absl::StatusOr<int> Change(const std::vector<Statement>& statements, Interrupt* interrupt);
  // Overwrites the copies of deleted rows that wipe.h describes.
  absl::Status Wipe(Interrupt* interrupt);

 private:
  Database() = default;

  absl::Status InTurn(const std::function<absl::Status()>& work, Interrupt* interrupt);
  // These require the turn.
  absl::Status Exclusively(const std::function<absl::Status()>& work);
  absl::Status Run(const Statement& statement, std::vector<Row>* rows);
  absl::Status LastError();

  sqlite3* connection_ = nullptr;
  std::mutex mutex_;
  std::condition_variable turn_ended_;
  uint64_t next_ticket_ = 0;
  uint64_t turn_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_DATABASE_H_
