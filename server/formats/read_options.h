#ifndef PATHLIFT_SERVER_FORMATS_READ_OPTIONS_H_
#define PATHLIFT_SERVER_FORMATS_READ_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/graph/column.h"

namespace pathlift {

// A file past one of these is refused with RESOURCE_EXHAUSTED.
struct ReadLimits {
  uint64_t bytes = uint64_t{4} << 30;         // After decompression.
  uint64_t window_bytes = uint64_t{2} << 30;  // What zstd may look back over: that of --long=31.
  uint64_t vertices = 200'000'000;
  uint64_t edges = 1'000'000'000;  // Loops and repeats included.
  // A header may declare this many vertices, and one more for each byte of the file.
  uint64_t declared_vertices = 10'000'000;
  uint64_t label_bytes = 1 << 20;  // Also for a cell that is kept.
  uint64_t cells = 1'000'000'000;  // Kept columns times edges, or times vertices.
  uint64_t nesting = 200;          // Of elements, lists, objects or subgraphs.
};

// Which columns to keep, each by its name or by its number from 1. With any of them, the parallel
// edges and loops are kept too.
struct Keep {
  std::vector<std::string> columns = {};  // Of edges, of vertices, or of both.
  std::vector<std::string> edge_columns = {};
  std::vector<std::string> vertex_columns = {};
  bool all = false;
  bool parallel = false;  // The parallel edges and loops, even without a column.

  bool operator==(const Keep&) const = default;
};

// A table with a row of vertex columns for each label: a file, or the named columns of a Frame.
struct VertexTable {
  std::string name;
  std::string bytes = {};
  std::vector<Column> columns = {};
};

struct ReadOptions {
  std::string name = "input";  // The file's name, for messages and as a hint at the format.
  std::string format = {};     // One of FormatNames(), or empty to detect it.
  bool directed = false;       // Read edges as arcs.
  bool undirected = false;     // Read arcs as edges. With neither, the file decides.
  std::string encoding = {};   // Any name that iconv knows. Empty for UTF-8, or what is declared.
  // Where the names of a table's ends say which way its rows lead, report that and do not refuse.
  bool report_direction = false;
  bool consecutive_edge_numbers = false;  // Number the edges 1, 2, 3, and not by their rows.
  // For tables and edge lists: the two columns that hold the ends, each by its name in the header
  // or by its number from 1. Empty to detect them.
  std::vector<std::string> columns = {};
  std::optional<bool> header = {};  // Whether a table has a header row. Unset to detect it.
  // Which graph of a file of several to read, from 0. Unset refuses such a file.
  std::optional<uint64_t> graph_index = {};
  // The two columns, or a matrix's rows and columns, number their vertices separately. The labels
  // get an L or an R in front.
  bool two_sided = false;
  std::string sheet = {};   // Of a workbook, by its name or by its number from 1.
  std::string member = {};  // The file to read in an archive of several.
  // What stands for a missing end in a table, separated by commas. Unset to judge by the table.
  std::optional<std::string> missing = {};
  Keep keep = {};
  std::optional<VertexTable> vertex_table = {};  // Kept whole, unless `keep` names a column of it.
  bool list_columns = false;                     // Fill ReadReport::file_columns.
  ReadLimits limits = {};
};

// How a file was understood.
struct ReadReport {
  std::string format;       // One of FormatNames().
  std::string compression;  // The layers from the outside, such as "zip" or "gzip, tar", or empty.
  std::string encoding;     // "UTF-8", "UTF-16LE", "Windows-1252", ...
  // For tables and edge lists: the header row's cells, if there is one, and the numbers from 1 of
  // the two columns that were read.
  std::vector<std::string> header;
  std::vector<uint32_t> columns;
  uint64_t graph_count = 1;  // In the file.
  uint64_t dropped_loops = 0;
  uint64_t merged_edges = 0;
  bool ignored_weights = false;    // Edges have weights, or other columns.
  bool ignored_direction = false;  // The file declares arcs, and they were read as edges.
  bool direction_known = false;    // The options or the file say whether edges have a direction.
  // A phrase for each thing ignored or interpreted, other than loops and repeated edges.
  std::vector<std::string> notes;
  std::vector<ColumnHead> file_columns;  // If asked for, whether they were kept or not.
  std::vector<uint32_t> wanted_columns;  // See ReadFrame.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_FORMATS_READ_OPTIONS_H_
