#ifndef PATHLIFT_SERVER_FORMATS_SINK_H_
#define PATHLIFT_SERVER_FORMATS_SINK_H_

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/cell_collector.h"
#include "server/formats/direction.h"
#include "server/formats/read_options.h"
#include "server/formats/source.h"
#include "server/graph/graph_builder.h"

namespace pathlift::formats {

// Vertices that a header declares by their count.
struct NumberedVertices {
  uint64_t count = 0;
  uint64_t first_number = 1;
  Vertex first_vertex = 0;
};

// Takes what a reader finds, and applies the rules that all formats share: limits, labels,
// direction and the choice among several graphs. Each `place` is for Source::ErrorAt.
//
// Adding vertices and edges polls the interrupt. A reader polls it itself in any loop that can run
// long without adding one.
class Sink {
 public:
  // The arguments must outlive the sink.
  Sink(const Source& source, const ReadOptions& options, ReadReport& report, Interrupt& interrupt);

  const ReadOptions& options() const { return options_; }
  ReadReport& report() { return report_; }
  Interrupt& interrupt() { return interrupt_; }
  CellCollector& cells() { return cells_; }
  Vertex vertex_count() const { return builder_.vertex_count(); }

  // For a reader that turns its text into another: places are in `source` from now on. Returns the
  // source before.
  Source SwapSource(const Source& source) { return std::exchange(source_, source); }

  // The vertex with this id, which is new if the id is. Refuses an empty or overlong id, and one
  // that is not UTF-8. Ids and names are copied.
  absl::StatusOr<Vertex> AddVertex(std::string_view id, const char* place);
  // kNoVertex if there is none.
  Vertex Find(std::string_view id) const { return builder_.Find(id); }

  // Adds `count` vertices whose ids are `prefix` and a number from `first_number` on. None may
  // exist yet. A count past the limits is refused before anything is allocated.
  absl::StatusOr<NumberedVertices> Declare(uint64_t count, uint64_t first_number, const char* place,
                                           std::string_view prefix = "");
  // Refuses a number that was not declared.
  absl::StatusOr<Vertex> Numbered(const NumberedVertices& vertices, uint64_t number,
                                  const char* place) const;

  // Names become the labels if they tell all vertices apart; otherwise the ids do, with a note. A
  // vertex with no name, or an empty one, goes by its id. A later name replaces an earlier one.
  absl::Status SetName(Vertex vertex, std::string_view name, const char* place);

  // `weight`, unless it is empty, is the edge's cell in the column of that name.
  absl::Status AddEdge(Vertex from, Vertex to, Direction direction, const char* place = nullptr,
                       std::string_view weight = {});
  // Whether the edges that follow come from a matrix or from lists of neighbours, where an
  // undirected edge may stand at both of its ends.
  void SetMirrored(bool mirrored) { mirrored_ = mirrored; }
  // Adds the ends too.
  absl::Status AddEdge(std::string_view from, std::string_view to, Direction direction,
                       const char* place);
  // The fast way, given some hundred edges a call: two ids for each, valid UTF-8 and not empty.
  // Errors name the line of an id that lies in the source's text. If cells().keeps(), it needs the
  // places of the edges, as CellCollector::AddMentions does.
  absl::Status AddEdges(std::span<const std::string_view> ends, Direction direction,
                        std::span<const char* const> places = {});
  // The same for ends that have been added.
  absl::Status AddEdges(Vertices ends, Direction direction, std::span<const char* const> places);

  // What the file says about the whole graph. It matters only if no edge is added.
  void DeclareDirection(Direction direction) { directions_.Declare(direction); }
  // For a file that gives reason to doubt its direction; `doubt` says which. Refuses it unless the
  // options give a direction. Under ReadOptions::report_direction, a note is enough.
  absl::Status RequireDirection(std::string_view doubt, const char* place = nullptr);
  // The file is two-mode: its first `count` vertices are one side, and the others the other.
  void SetFirstSide(Vertex count) { first_side_ = count; }

  // Call at the start of each graph, in a format that can hold several. True for the one to read;
  // add nothing of the others.
  bool BeginGraph() { return graphs_++ == options_.graph_index.value_or(0); }
  // Refuses a depth past the limit.
  absl::Status CheckNesting(uint64_t depth, const char* place) const;

  // A column of edges that the format implies, such as the weights of a pattern. It is kept only if
  // the options name it. Gives `cell` to the edges that get no other.
  void ImplyColumn(std::string_view name, std::string_view cell);

  // For the note on the values of edges that are not kept. `column` is its name or, in a table
  // without names, its number from 1. The note names each column with its first value.
  void Ignore(std::string_view column, std::string_view value);
  void ForgetIgnored() { ignored_.clear(); }
  // The reader puts L and R before the labels.
  void NoteTwoSides();
  // A phrase such as "ignored the hyperedges". Repeats are dropped.
  void Note(std::string_view note);

  // Gives the graph without its columns, and completes the report. Call it once. Does not look at
  // the source's text, which may be gone.
  absl::StatusOr<LabeledGraph> Finish();

 private:
  struct IgnoredColumn {
    std::string name;
    std::string value;
  };

  absl::Status PastLimit(const char* place, std::string_view what, uint64_t limit) const;
  absl::Status CheckLabel(std::string_view label, const char* place) const;
  absl::Status CheckEdgeCount() const;
  absl::Status CheckGraphCount();
  absl::Status SettleDirection();
  absl::Status CheckOptionsApplied() const;
  void NoteIgnored();
  void ApplyNames(Labels& labels);

  Source source_;
  const ReadOptions& options_;
  ReadReport& report_;
  Interrupt& interrupt_;
  const uint64_t most_vertices_;
  GraphBuilder builder_;
  CellCollector cells_{source_, options_, interrupt_};
  Labels names_;                 // In the order given.
  std::vector<Vertex> name_of_;  // By vertex: a place in names_, or kNoVertex.
  std::vector<Vertex> scratch_;
  uint64_t graphs_ = 0;
  std::vector<IgnoredColumn> ignored_;
  bool mirrored_ = false;
  bool two_sides_ = false;
  DirectionTally directions_;
  Vertex first_side_ = 0;
  size_t outward_arcs_ = 0;  // From the first side to the other,
  size_t inward_arcs_ = 0;   // and back.
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_SINK_H_
