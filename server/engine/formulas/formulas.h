#ifndef PATHLIFT_SERVER_ENGINE_FORMULAS_FORMULAS_H_
#define PATHLIFT_SERVER_ENGINE_FORMULAS_FORMULAS_H_

// Two counters for solutions that are short beside their graph. Neither lists or samples.

#include <cstddef>
#include <memory>

#include "server/engine/method.h"

namespace pathlift {

// Whether "formula" may be able to count these solutions, anywhere in a graph: paths of up to five
// vertices, and cycles of up to seven. It cannot count the paths of a digraph by vertex or edge.
bool SuitsFormula(const Instance& instance);
// Whether it can do so in every way, and always faster than "halves".
bool FormulaIsEnough(const Instance& instance);
// Whether the graph is also so large and sparse that only a kernel with a small core could do
// better, and merely trying others would cost more than the count.
bool FormulaIsBest(const Instance& instance);

// "formula" works from degrees, triangles and wedges (short_counts.h), or from tables of walks
// (round_trips.h). It takes fewer threads if
// their tables would not fit in `table_bytes`.
MethodPointer CountByFormula(std::shared_ptr<const Instance> instance, size_t table_bytes);

// "halves" meets in the middle (meeting.h). It counts cycles, through at most one named vertex, and
// paths between named ends.
MethodPointer CountByHalves(std::shared_ptr<const Instance> instance, size_t table_bytes);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FORMULAS_FORMULAS_H_
