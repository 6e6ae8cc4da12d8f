// Whether the names in a header stand above their columns, and what they cast doubt on.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_HEADER_DOUBTS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_HEADER_DOUBTS_H_

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/formats/read_options.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/excerpt.h"

namespace pathlift::formats {

// Whether the header has no cell above a first column of row numbers. R gives that column no name,
// not even an empty one. Between spaces, the empty name that pandas gives it does not show.
bool LacksFirstName(const Excerpt& table);

// Refuses a header that may be one cell off, ends that number two kinds of thing, and columns for
// the way back. Requires a header.
absl::Status CheckHeader(const Excerpt& table, Ends ends, const ReadOptions& options,
                         Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_HEADER_DOUBTS_H_
