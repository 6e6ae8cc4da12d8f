#ifndef PATHLIFT_SERVER_ENGINE_WALKS_ARC_ENTRIES_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_ARC_ENTRIES_H_

// Reads the edges that leave a vertex as the arcs of a walk graph (walk_graph.h) need them: with
// their cells, with parallel rows joined unless solutions have edges, and in the question's order.

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "server/engine/walks/pattern_states.h"
#include "server/engine/walks/walk_graph.h"

namespace pathlift {

class ArcEntries {
 public:
  using State = PatternStates::State;

  // An arc, with all by which a rule can tell it from a parallel one.
  struct Entry {
    Moment moment = 0;
    Vertex head = 0;
    uint32_t kind = 0;
    EdgeRow row = 0;
    Int128 cost = 0;
    State of_edges = PatternStates::kStart;
    uint32_t link = 0;
  };

  // Refers to all three. `timeline` is null unless arcs have times.
  ArcEntries(const WalkQuestion& question, const Timeline* timeline, PatternStates& edge_states);

  // Call it first if the question has links.
  void CountLinks(Interrupt& interrupt);
  // Those that the pattern of edges allows after `state`. They last until the next call.
  std::span<const Entry> Of(Vertex tail, State state);
  // Whether no rule tells the two apart.
  bool AreAlike(const Entry& a, const Entry& b) const;

  // As in a WalkGraph, for the entries so far.
  bool optimistic() const { return optimistic_; }
  bool passes_over_rows() const { return passes_over_rows_; }
  // The looks at edges since the last call.
  uint64_t TakeLooks() { return std::exchange(looks_, 0); }

 private:
  template <typename Visit>
  void ForEachNeighbor(Vertex v, Visit visit);
  Int128 CostOf(EdgeRows rows, Vertex head) const;
  uint32_t EdgeKind(EdgeRow row) const;
  void ReadCells(State state);
  void JoinParallelEntries(State state);
  Entry EntryOfRows(Entry entry, State state, EdgeRows rows);
  void SortEntries(Vertex tail);

  const WalkQuestion& question_;
  const Instance& instance_;
  const BoundRules& bound_;
  const Timeline* timeline_;
  PatternStates& edge_states_;
  bool optimistic_;
  bool passes_over_rows_;
  std::vector<uint32_t> first_link_;  // By vertex.
  uint64_t looks_ = 0;

  Vertex tail_ = 0;  // Of the entries, in the stored graph.
  std::vector<Entry> entries_;
  std::vector<EdgeRow> rows_;
  std::vector<EdgeRow> allowed_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_ARC_ENTRIES_H_
