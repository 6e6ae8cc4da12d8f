#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_PATTERN_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_PATTERN_H_

// A regular expression over the values of a column, as an automaton without empty moves
// (Glushkov's). Each value or dot of the expression is a *position*, and a state is the set of the
// positions that the last value may have matched.
//
//   binds (raises|lowers)+ .?      positions 1: binds   2: raises or lowers   3: any
//                                  0 -> 1 -> 2 -> 2 or 3;   a match may end at 2 or 3

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "platform/zeroed.h"
#include "server/base/bits.h"
#include "server/base/interrupt.h"
#include "server/graph/columns.h"

namespace pathlift {

struct Pattern {
  using Positions = Bits<4>;
  // Position 0 is the start. Values that are only alternatives of each other share a position.
  static constexpr size_t kMostPositions = 255;

  // Reads 'COLUMN: EXPRESSION'. INVALID_ARGUMENT gives the position of a mistake.
  static absl::StatusOr<Pattern> Parse(const LabeledGraph& graph, std::string_view text,
                                       bool of_vertices, bool allow_unknown, Interrupt& interrupt);

  static Positions Start() { return {{1}}; }
  // The kind of a row that is taken from its end `tail`.
  uint32_t KindFrom(EdgeRow row, Vertex tail) const {
    const uint32_t kind = kind_of[column->codes[row]];
    if (arcs == nullptr) return kind;
    const auto [from, to] = arcs->ends(row);
    return kind + kinds.size() / 3 * (from == to ? 2 : from != tail ? 1 : 0);
  }
  // The positions that a cell matches, and that of a row or vertex.
  const Positions& OfCell(CellCode code) const { return kinds[kind_of[code]]; }
  const Positions& Matching(size_t index) const { return OfCell(column->codes[index]); }
  // The positions that may come after those of a state, and before them.
  Positions After(const Positions& state) const { return Union(state, next); }
  Positions Before(const Positions& state) const { return Union(state, previous); }

  const Column* column = nullptr;
  const Columns* arcs = nullptr;  // Null unless the pattern has a ^.
  std::vector<Positions> next;    // By position.
  std::vector<Positions> previous;
  Positions last;
  // Cells that match the same positions are of one kind. The first is that of the unnamed ones.
  // With a ^ all kinds come three times: along an arc, against it, and for a loop, which is both.
  std::vector<Positions> kinds;
  Zeroed<uint32_t> kind_of;  // By cell code.

 private:
  static Positions Union(const Positions& state, const std::vector<Positions>& sets) {
    Positions all;
    state.ForEach([&](size_t position) { all |= sets[position]; });
    return all;
  }
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_PATTERN_H_
