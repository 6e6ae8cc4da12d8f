#ifndef PATHLIFT_CLIENT_CLI_HOP_LINES_H_
#define PATHLIFT_CLIENT_CLI_HOP_LINES_H_

// --output-format hops: CSV with a line for each step from a vertex of a solution to the next.
//
//   solution,hop,from,to,edge,total,amount
//   1,1,a,b,7,62,30
//   1,2,b,c,9,62,32

#include <cstdint>
#include <string>
#include <string_view>

#include "client/cli/block_lines.h"
#include "client/cli/fields.h"
#include "pathlift/client/types.h"

namespace pathlift::cli {

// The sum of a further column is called total_COLUMN.
// A column that has the name of an earlier one gets "edge_" in front.
std::string HopsHeader(const client::GraphInfo& graph, const client::Rules& rules);

// Appends an edge's number and cells, from the name that StreamOptions::hops gives it.
void AppendHopCells(std::string_view name, std::string& text);

// The first solution gets the number `first`. Each of the `fields` ends with a comma.
void WriteHops(const wire::Blocks& blocks, AnyFields fields, uint64_t first, const TextSink& sink);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_HOP_LINES_H_
