#ifndef PATHLIFT_SERVER_STORE_WIPE_H_
#define PATHLIFT_SERVER_STORE_WIPE_H_

// With secure_delete, SQLite overwrites a row that it deletes, but not two kinds of earlier copies.
// The journal keeps the pages that a change replaced. And a row that has moved to a neighbouring
// page may have left its start in the gap of its old one (sqlite.org/fileformat2.html):
//
//   | header | a pointer for each row |        gap        | rows |
//
// Both functions require an exclusive transaction that has written nothing. Neither place then
// holds anything that is needed, so a crash in between does no harm.

#include <cstdint>
#include <vector>

#include "absl/status/status.h"

struct sqlite3;

namespace pathlift {

// It keeps its size. Requires the journal mode PERSIST.
absl::Status WipeJournal(sqlite3* connection);

// For the tables with these root pages. It reads the pages of their trees, which hold no more than
// the first few kilobytes of a row.
absl::Status WipePageGaps(sqlite3* connection, std::vector<uint32_t> roots);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_WIPE_H_
