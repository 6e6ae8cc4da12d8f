// Signs that the rows of a table are not edges at all. Each is a refusal.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_DOUBTS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_DOUBTS_H_

#include "absl/status/status.h"
#include "server/formats/source.h"
#include "server/formats/tables/ends.h"
#include "server/formats/tables/excerpt.h"

namespace pathlift::formats {

// Before anything else: "(1, 2)" or "1: 2 3".
absl::Status CheckPunctuation(const Source& source, Rows rows);

// Before the ends are chosen: edges in columns, prose, and the lines of an unknown format.
absl::Status CheckRowShapes(const Excerpt& table);

// A row, or one cell of it, may hold all the neighbours of a vertex.
absl::Status CheckListsOfNeighbours(const Excerpt& table, FoundEnds found);

// "Ann Lee chess" is no edge from Ann to Lee. For ends that were guessed.
absl::Status CheckSpacedLabels(const Excerpt& table, Ends ends);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_DOUBTS_H_
