#include "server/store/archive.h"

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "server/store/column_bytes.h"
#include "server/store/digest.h"
#include "server/store/graph_bytes.h"
#include "server/store/graph_id.h"

namespace pathlift {
namespace {

// Others wait for one chunk at most, and each costs three syncs.
constexpr size_t kChunkBytes = 4 << 20;

constexpr const char* kMarkAsTrash = "INSERT OR IGNORE INTO trash VALUES (?1)";

absl::StatusOr<std::string> Checksum(const GraphInfo& info) {
  return Digest::Of(absl::StrCat(info.id, " ", info.directed ? 1 : 0, " ", info.vertex_count, " ",
                                 info.edge_count, " ", info.bytes, info.columns ? " " : "",
                                 EncodeColumnsInfo(info.columns)));
}

// The row has its rowid in front, and in format 1 it lacks the last value.
absl::StatusOr<GraphInfo> ParseRow(Database::Row row) {
  row.resize(8);
  GraphInfo info = {.id = row[1], .directed = row[2] == "1", .columns = DecodeColumnsInfo(row[7])};
  if (IsGraphId(info.id) && absl::SimpleAtoi(row[3], &info.vertex_count) &&
      absl::SimpleAtoi(row[4], &info.edge_count) && absl::SimpleAtoi(row[5], &info.bytes)) {
    const absl::StatusOr<std::string> checksum = Checksum(info);
    if (!checksum.ok()) return checksum.status();
    if (*checksum == row[6]) return info;
  }
  return absl::DataLossError("the store is damaged (row " + row[0] +
                             " of the table `graphs` fails its checksum); restore a backup");
}

// A graph's chunks in turn, and then an empty one if they have the graph's id.
class StoredChunks {
 public:
  StoredChunks(Database& database, const std::string& id, Interrupt& interrupt)
      : database_(database), id_(id), interrupt_(interrupt) {}

  absl::StatusOr<std::string> Next() {
    auto rows = database_.Query(
        {"SELECT data FROM chunks WHERE graph = ?1 AND number = ?2", {id_, number_++}},
        &interrupt_);
    if (!rows.ok()) return rows.status();
    if (!rows->empty() && !rows->front()[0].empty()) {
      digest_.Add(rows->front()[0]);
      return std::move(rows->front()[0]);
    }
    const absl::StatusOr<std::string> hex = digest_.Finish();
    if (!hex.ok()) return hex.status();
    if (*hex != id_.substr(kGraphIdPrefix.size())) return DamagedGraph(id_);
    return std::string();
  }

 private:
  Database& database_;
  const std::string& id_;
  Interrupt& interrupt_;
  Digest digest_;
  int64_t number_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<GraphInfo>> Archive::Recover() {
  Interrupt never;
  const auto verdict = database_.Query({"PRAGMA integrity_check(graphs)"}, &never);
  if (!verdict.ok()) return verdict.status();
  if (verdict->at(0)[0] != "ok") {
    return absl::DataLossError("the store is damaged (in the table `graphs`); restore a backup");
  }
  const auto rows = database_.Query({"SELECT rowid, * FROM graphs"}, &never);
  if (!rows.ok()) return rows.status();
  std::vector<GraphInfo> graphs;
  for (const Database::Row& row : *rows) {
    absl::StatusOr<GraphInfo> info = ParseRow(row);
    if (!info.ok()) return info.status();
    graphs.push_back(*std::move(info));
  }
  const auto trash = database_.Query(
      {"SELECT graph FROM trash WHERE graph NOT IN (SELECT id FROM graphs)"}, &never);
  if (!trash.ok()) return trash.status();
  for (const Database::Row& row : *trash) Sweep(row[0], never).IgnoreError();
  return graphs;
}

absl::Status Archive::Write(const GraphInfo& info, const LabeledGraph& graph,
                            Interrupt& interrupt) {
  const std::string& id = info.id;
  const absl::StatusOr<std::string> checksum = Checksum(info);
  if (!checksum.ok()) return checksum.status();
  {
    const std::scoped_lock lock(mutex_);
    leftovers_.erase(id);
  }
  absl::Cleanup leave = [&] {
    const std::scoped_lock lock(mutex_);
    leftovers_.insert(id);
  };
  const auto old =
      database_.Query({"SELECT 1 FROM chunks WHERE graph = ?1 LIMIT 1", {id}}, &interrupt);
  absl::Status status = old.status();
  if (status.ok() && !old->empty()) {
    status = MoveToTrash(id, interrupt);
    if (status.ok()) status = Sweep(id, interrupt);
  }
  if (!status.ok()) return status;

  const std::string columns = EncodeColumnsInfo(info.columns);
  int64_t number = 0;
  uint64_t written = 0;
  const auto write = [&](std::string_view chunk) {
    SweepLeftoverChunk();  // So the file does not grow while it holds trash.
    std::vector<Database::Statement> change = {
        {"INSERT INTO chunks VALUES (?1, ?2, ?3)", {id, number++, Database::Blob{chunk}}}};
    written += chunk.size();
    if (written < info.bytes) {
      change.push_back({kMarkAsTrash, {id}});
    } else {
      change.push_back({"DELETE FROM trash WHERE graph = ?1", {id}});
      change.push_back({"INSERT INTO graphs VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
                        {id, int64_t{info.directed}, int64_t{info.vertex_count},
                         static_cast<int64_t>(info.edge_count), static_cast<int64_t>(info.bytes),
                         *checksum, Database::Blob{columns}}});
    }
    return database_.Change(change, &interrupt).status();
  };
  status = EncodeGraph(graph, kChunkBytes, write, interrupt);
  std::move(leave).Cancel();
  if (!status.ok()) Sweep(id, interrupt).IgnoreError();
  return status;
}

absl::StatusOr<LabeledGraph> Archive::Read(const GraphInfo& info, Interrupt& interrupt) {
  StoredChunks chunks(database_, info.id, interrupt);
  const auto next = [&] { return chunks.Next(); };
  return DecodeGraph(info, next, interrupt);
}

absl::Status Archive::Verify(const GraphInfo& info, Interrupt& interrupt) {
  StoredChunks chunks(database_, info.id, interrupt);
  absl::StatusOr<std::string> chunk = chunks.Next();
  while (chunk.ok() && !chunk->empty()) chunk = chunks.Next();
  return chunk.status();
}

absl::Status Archive::Delete(const std::string& id, Interrupt& interrupt) {
  absl::Status status = MoveToTrash(id, interrupt);
  Interrupt never;  // A client that leaves must not leave its graph unwiped.
  if (status.ok()) Sweep(id, never).IgnoreError();
  return status;
}

absl::Status Archive::MoveToTrash(const std::string& id, Interrupt& interrupt) {
  const std::vector<Database::Statement> change = {{"DELETE FROM graphs WHERE id = ?1", {id}},
                                                   {"DELETE FROM kernels WHERE graph = ?1", {id}},
                                                   {kMarkAsTrash, {id}}};
  return database_.Change(change, &interrupt).status();
}

absl::StatusOr<bool> Archive::SweepChunk(const std::string& id, Interrupt* interrupt) {
  const absl::StatusOr<int> deleted = database_.Change(
      {{"DELETE FROM chunks WHERE rowid = (SELECT rowid FROM chunks WHERE graph = ?1 LIMIT 1)"
        " AND EXISTS (SELECT 1 FROM trash WHERE graph = ?1)",
        {id}}},
      interrupt);
  if (!deleted.ok()) return deleted.status();
  if (*deleted != 0) return true;
  // The mark goes last, so that a crash leaves nothing unwiped.
  absl::Status status = database_.Wipe(interrupt);
  if (status.ok()) {
    status = database_.Change({{"DELETE FROM trash WHERE graph = ?1", {id}}}, interrupt).status();
  }
  if (!status.ok()) return status;
  return false;
}

absl::Status Archive::Sweep(const std::string& id, Interrupt& interrupt) {
  absl::StatusOr<bool> more = true;
  while (more.ok() && *more) more = SweepChunk(id, &interrupt);
  if (more.ok()) return absl::OkStatus();
  const std::scoped_lock lock(mutex_);
  leftovers_.insert(id);
  return more.status();
}

void Archive::SweepLeftoverChunk() {
  const std::scoped_lock lock(mutex_);
  while (!leftovers_.empty()) {
    const absl::StatusOr<bool> swept = SweepChunk(*leftovers_.begin(), nullptr);
    if (swept.ok() ? *swept : !absl::IsDataLoss(swept.status())) return;
    leftovers_.erase(leftovers_.begin());
  }
}

}  // namespace pathlift
