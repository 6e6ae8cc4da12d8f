#ifndef PATHLIFT_CLIENT_TYPES_H_
#define PATHLIFT_CLIENT_TYPES_H_

// The values that the client library takes and returns. docs/api.md has their meaning in full.

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pathlift/client/rules.h"

namespace pathlift::client {

using Vertex = uint32_t;

struct Edge {
  Vertex from;
  Vertex to;

  bool operator==(const Edge&) const = default;
};

struct VertexLabel {
  Vertex vertex;
  std::string_view label;
};

// Names a column, which gives each edge or each vertex a text. It has a name, a number, or both.
struct ColumnHead {
  std::string name = {};
  uint32_t number = 0;  // Its place in a table, from 1, or 0.
  bool of_vertices = false;
  bool decimal_comma = false;  // 1,5 is one and a half.

  bool operator==(const ColumnHead&) const = default;
};

struct Column {
  ColumnHead head;
  std::vector<std::string> cells = {};  // One for each edge, or for each vertex.
};

// A graph in memory. Vertex v has the label `labels[v]`.
struct EdgeList {
  std::vector<std::string> labels;
  std::vector<Edge> edges;
  std::vector<Column> columns = {};
  bool keep_rows = false;  // Keep parallel edges and loops. Any column implies that.
  std::vector<uint32_t> edge_numbers = {};  // What names each edge, if not 1, 2, 3 and so on.
};

// What a graph holds beyond the simple graph.
struct KeptColumns {
  uint64_t row_count = 0;  // The edges as they were given, parallel edges and loops included.
  std::vector<ColumnHead> columns = {};  // ListGraphs leaves them out.
};

struct GraphInfo {
  std::string id;
  uint32_t vertex_count = 0;
  uint64_t edge_count = 0;
  bool directed = false;
  std::optional<KeptColumns> kept = std::nullopt;
};

// The connected components, without regard to direction.
struct Components {
  uint32_t count = 0;
  uint32_t largest = 0;   // In vertices.
  uint32_t isolated = 0;  // Components of one vertex.
};

// Which columns of a file to keep, each by its name or by its number from 1. With any of them, the
// parallel edges and loops are kept too.
struct Keep {
  std::vector<std::string> columns = {};  // Of edges, of vertices, or of both.
  std::vector<std::string> edge_columns = {};
  std::vector<std::string> vertex_columns = {};
  bool all = false;
  bool parallel = false;  // The parallel edges and loops, even without a column.
  Rules rules = {};       // Also all that a query with these needs.

  bool operator==(const Keep&) const = default;
};

// A table with a header, and a row of vertex columns for each label.
struct VertexTable {
  std::string name;  // For errors.
  std::string bytes;
};

struct SubmitOptions {
  bool directed = false;  // Read the edges as arcs.
  // The next ones settle what the server would otherwise detect in a file.
  std::string format = {};                // Such as "csv" or "graphml".
  std::vector<std::string> columns = {};  // The two with the ends, by name or by number from 1.
  std::optional<bool> header = std::nullopt;
  std::optional<uint64_t> graph_index = std::nullopt;  // In a file of several graphs, from 0.
  bool two_sided = false;   // The columns number their vertices separately: call them L... and R...
  std::string sheet = {};   // Of a workbook, by name or by number from 1.
  std::string member = {};  // The file to read in an archive of several.
  std::optional<std::string> missing = std::nullopt;  // Marks of a missing end: "NA,NULL", or "".
  // Keep the input, and submit it again whenever a call of this client finds a server without the
  // graph. That holds until the client deletes the graph.
  bool resubmit = false;
  // These three are for a file.
  Keep keep = {};
  std::optional<VertexTable> vertex_table = std::nullopt;
  bool list_columns = false;  // Fill ReadReport::file_columns.
  bool undirected = false;    // Read every arc as an edge.
  std::string encoding =
      {};  // Of a file that is not in UTF-8 and declares none, as iconv names it.
  // Read a table as undirected even if the names of its ends say which way, and only report that.
  bool report_direction = false;
  bool consecutive_edge_numbers = false;  // Number the edges 1, 2, 3 and so on, not by their rows.
  // The server holds the graph in memory only, unlisted, and drops it soon after its last use.
  bool temporary = false;
};

// How an upload was understood, and what was changed or ignored.
struct ReadReport {
  uint64_t dropped_loops = 0;
  uint64_t merged_edges = 0;
  // The rest are about a file.
  std::string format;
  std::string compression;  // Empty for none.
  std::string encoding;
  std::vector<std::string> header;  // A table's, if it has one.
  std::vector<uint32_t> columns;    // The two of a table that were read, from 1.
  uint64_t graph_count = 1;
  bool ignored_weights = false;
  bool ignored_direction = false;
  std::vector<std::string> notes;             // A phrase for all that was ignored or interpreted.
  std::vector<ColumnHead> file_columns = {};  // If asked for, whether they were kept or not.
  bool direction_known = false;  // The options or the file say if the edges have a direction.
};

struct Submission {
  GraphInfo graph;
  ReadReport report;
};

// The numbers of vertices that a solution may have, both ends included.
struct Lengths {
  uint32_t min = 1;
  std::optional<uint32_t> max = std::nullopt;

  static Lengths Exactly(uint32_t k) { return {k, k}; }
};

// Part `index` of `count` even and disjoint parts that together hold every solution.
struct Shard {
  uint32_t index = 0;
  uint32_t count = 1;
  // The plan id of any part of the job. A server then cuts the parts as that plan does, or the
  // stream fails with FAILED_PRECONDITION. A count and a listing have different plans.
  std::string pin = {};
};

// What a solution has beside its vertices, if its Rules give that.
struct Details {
  std::string_view total = {};  // In decimal. With Rules::total, TotalReader takes it apart.
  // Places among the graph's kept edges, from 0. A cycle ends with its closing edge.
  std::span<const uint32_t> edges = {};
  std::span<const std::string_view> edge_names = {};
};

// A whole file with a source and a target in each row.
struct PairTable {
  std::string name;  // For errors.
  std::string bytes;

  bool operator==(const PairTable&) const = default;
};

// How to divide the solutions into groups, as in docs/groups.md.
struct Grouping {
  std::string per = {};  // "source", "target", "ends" or "vertex".
  // In place of that: a source and a target for each group.
  std::optional<std::vector<std::pair<std::string, std::string>>> pairs = std::nullopt;
  std::optional<PairTable> pair_table = std::nullopt;
  std::optional<uint64_t> limit = std::nullopt;  // For listing: of each group.
  // For CountGroups: such as "length" and "cells:kind"; and whether to add up the totals too.
  std::vector<std::string> keys = {};
  bool sum = false;

  bool operator==(const Grouping&) const = default;
};

// Vertices are named by their labels.
struct Query {
  Lengths lengths;
  // Or "none", "vertex-cover", "dissociation", "components:R" or "clique".
  std::string kernel = "auto";
  bool cycles = false;
  std::optional<std::vector<std::string>> modulator = std::nullopt;  // Needs a named kernel.
  bool precompute = false;
  std::vector<std::string> sources = {};  // A path starts at any of these; empty means anywhere.
  std::vector<std::string> targets = {};  // A path ends at any of these; empty means anywhere.
  std::vector<std::string> through = {};  // A solution has all of these,
  std::vector<std::string> avoid = {};    // and none of these.
  Shard shard = {};                       // For listing and counting.
  Rules rules = {};
  // For counting and sampling: the only counter to use. If empty, all take turns.
  std::string counter = {};
  // The edges are known to have no direction, which a query with a time must be sure of. It goes
  // without saying if this client has submitted the graph with ReadReport::direction_known.
  bool undirected = false;
  Grouping grouping = {};
  std::vector<std::string> via = {};  // A solution has all of these, in this order,
  // and all of these edges: in either direction, unless the graph is directed.
  std::vector<std::pair<std::string, std::string>> through_edges = {};
};

// For the direct search, `kernel` is "none" and the sizes are the graph's own.
struct KernelSize {
  std::string kernel;
  uint32_t modulator_size = 0;
  uint32_t vertex_count = 0;
  uint64_t edge_count = 0;
  Lengths lengths;  // To ask of the kernel.
};

struct KernelInfo : KernelSize {
  std::string reason;
  std::chrono::nanoseconds build_time{};
  std::vector<KernelSize> candidates;  // If asked for: every kernel that "auto" considers.
};

struct DrawOptions {
  // If set, vertices are told apart by their role in this query's kernel.
  std::optional<Query> kernel_query = std::nullopt;
  bool kernel_only = false;  // Leave out the vertices that are not in the kernel.
  // To mark: its labels, or all fields of a printed solution. The next two say which form to try
  // first.
  std::vector<std::string> path = {};
  bool path_has_total = false;
  bool path_has_edges = false;
  bool cycle = false;  // The path is one, even without its first label again at the end.
  Rules rules = {};    // Of the query that has found it.
  // If set, only the path is shown, with so many of the vertices nearest to it.
  std::optional<uint32_t> context = std::nullopt;
  std::vector<std::string> edge_labels = {};  // Columns to write on the edges.
};

struct Drawing {
  std::string dot;     // For Graphviz: dot -Tsvg.
  std::string kernel;  // Or "none".
};

// A path or cycle of a kernel, in any direction and rotation.
struct KernelSolution {
  std::vector<std::string> labels;
  std::string name = {};  // What an error calls it; by default "solution N".
};

enum class CountBy : uint8_t { kTotal, kLength, kVertex, kEdge };

// Counts are decimal numbers of any size.
struct CountRow {
  uint32_t key = 0;   // A length or a vertex number.
  std::string label;  // Of the vertex.
  std::string count;
  // Of an edge, whose first end is the vertex above.
  uint32_t second_key = 0;
  std::string second_label = {};
  // Where solutions have edges, each has a row, with its edge id or else its number.
  std::optional<std::string> edge_name = {};
};

// Numbers have six digits, as in "123456" or "1.23456e+789".
struct Estimate {
  std::string value;
  std::string low;  // Both ends are empty if the trials cannot support an interval.
  std::string high;
  double confidence = 0;
  std::string basis;  // One sentence on what it rests on.
};

struct Estimating {
  uint64_t seed = 0;
  uint32_t effort = 1;  // Times the usual work, which is about a second's.
};

struct Counts {
  std::string total;
  std::vector<CountRow> rows;
};

struct GroupColumn {
  // Requires a column of texts.
  std::string_view Text(size_t row) const {
    const uint32_t start = row > 0 ? numbers[row - 1] : 0;
    return texts.substr(start, numbers[row] - start);
  }

  std::string name;  // A key, "count" or "sum". An edge without a name is "from" and "to".
  bool of_vertices = false;
  std::vector<uint32_t> numbers = {};  // By row: its vertex, or where its text ends.
  std::string_view texts = {};
};

// Some rows of a table, a group each. Counts and sums are decimal numbers of any size.
struct Groups {
  size_t size = 0;
  std::span<const GroupColumn> columns = {};
  std::span<const VertexLabel> new_labels = {};  // With StreamOptions::include_new_labels.
};

struct Sampling {
  uint64_t size = 1;
  uint64_t seed = 0;
};

struct Progress {
  uint64_t steps = 0;  // The server's work so far.
  bool planning = false;
  std::string_view advice = {};  // After three seconds without a result: what would help.
};

// How the server answers a query.
struct PlanInfo {
  std::string id;  // Streams with equal ids have the same order.
  std::string kernel;
  std::string reason;
};

// A place in a stream, good on any server that holds the graph.
struct ResumePoint {
  std::string plan_id;
  std::vector<Vertex> last_path = {};     // The last that was received; empty for the start.
  std::vector<uint32_t> last_edges = {};  // Its Details::edges.
};

// How long a call goes on trying. docs/api.md has the table of what is tried again.
struct Patience {
  // For a server that has gone away.
  std::chrono::milliseconds reconnect_for = std::chrono::minutes(1);
  // For a server at a limit that will pass, such as --max-streams. By default, until the deadline.
  std::optional<std::chrono::milliseconds> busy_for = std::nullopt;
  // Whether `reconnect_for` also holds for a server that has never answered this client.
  bool wait = false;
  // If set, called with a line for people whenever a wait begins, on the thread that waits.
  std::function<void(std::string_view)> on_wait = nullptr;
};

struct StreamOptions {
  // For listing and lifting. It counts from `resume_after`, unless Rules::owns_limit.
  std::optional<uint64_t> limit = std::nullopt;
  // For the whole stream, which then ends with DEADLINE_EXCEEDED.
  std::optional<std::chrono::milliseconds> timeout = std::nullopt;
  bool include_labels = false;  // For a PathStream.
  // If set, Plan and Next call it a few times a second while they wait for a busy server.
  std::function<void(const Progress&)> on_progress = nullptr;
  // For listing: start just after this. Another plan gives FAILED_PRECONDITION.
  std::optional<ResumePoint> resume_after = std::nullopt;
  // Unless left as it is, this takes the place of the client's Patience::reconnect_for.
  std::chrono::milliseconds reconnect_for = Patience().reconnect_for;
  // If set, called with the cause whenever the stream begins to wait for a lost server.
  std::function<void(std::string_view)> on_reconnect = nullptr;
  uint32_t threads = 0;  // The most that a count may take; 0 for as many as the server allows.
  // Paths and batches bring the label of each vertex when it is first needed, as `new_labels`.
  bool include_new_labels = false;
  // For batches: every solution has edges, whose names hold their cells. See pathlift.proto.
  bool hops = false;
};

using Deadline = std::chrono::system_clock::time_point;
inline constexpr Deadline kNoDeadline = Deadline::max();

enum class StreamEnd : uint8_t {
  kComplete,
  kLimit,  // The limit ended the search; there may be more solutions.
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_TYPES_H_
