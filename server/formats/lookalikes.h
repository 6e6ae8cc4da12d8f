#ifndef PATHLIFT_SERVER_FORMATS_LOOKALIKES_H_
#define PATHLIFT_SERVER_FORMATS_LOOKALIKES_H_

// Lookalikes are two labels that may be meant as one. Web pages bring no-break spaces, and pandas
// writes 2 as 2.0 in a column that has a gap.

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/formats/read_options.h"
#include "server/formats/source.h"
#include "server/graph/graph_builder.h"

namespace pathlift::formats {

// Refuses a table of edges whose labels differ only in a no-break space, unless the options name
// its columns, and one that has ".0" after every label of one column and none of the other. Any
// other lookalikes stay two vertices, with a note.
absl::Status CheckLookalikes(const GraphBuilder& graph, const Source& source,
                             const ReadOptions& options, ReadReport& report, Interrupt& interrupt);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_LOOKALIKES_H_
