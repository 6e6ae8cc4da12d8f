#ifndef PATHLIFT_SERVER_FORMATS_TABLES_FORMATS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_FORMATS_H_

#include <string_view>

#include "absl/status/status.h"
#include "server/formats/registry.h"

// The formats whose lines are rows of cells. docs/tables.md has their rules.
namespace pathlift::formats {

// "ann bob 0.5" is an edge, "eve" a vertex.
Match SniffEdgeList(std::string_view text, Interrupt& interrupt);
absl::Status ReadEdgeList(const Source& source, Sink& sink);

// An edge list whose comments say "Directed graph" or name the column FromNodeId.
Match SniffSnap(std::string_view text, Interrupt& interrupt);
absl::Status ReadSnap(const Source& source, Sink& sink);

// An edge list that starts with "% sym", "% asym" or "% bip". In the last, the columns number their
// vertices separately, so the labels get an L or an R in front.
Match SniffKonect(std::string_view text, Interrupt& interrupt);
absl::Status ReadKonect(const Source& source, Sink& sink);

// Commas, semicolons or bars, or what a "sep=" line names.
Match SniffCsv(std::string_view text, Interrupt& interrupt);
absl::Status ReadCsv(const Source& source, Sink& sink);

Match SniffTsv(std::string_view text, Interrupt& interrupt);
absl::Status ReadTsv(const Source& source, Sink& sink);

// Each row has a vertex and then its neighbours.
Match SniffAdjacencyList(std::string_view text, Interrupt& interrupt);
absl::Status ReadAdjacencyList(const Source& source, Sink& sink);

// Whether a text starts with the comments that NetworkX puts above its adjacency lists.
bool HasNetworkxComments(std::string_view text);

// A matrix or an edge index, as the options say, with any separator.
absl::Status ReadAskedShape(const Source& source, Sink& sink);

// A workbook's sheet, which is the source's grid.
absl::Status ReadSheet(const Source& source, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_FORMATS_H_
