#ifndef PATHLIFT_SERVER_ENGINE_FORMULAS_FORMULAS_H_
#define PATHLIFT_SERVER_ENGINE_FORMULAS_FORMULAS_H_

// Two counters for solutions that are short beside their graph. Neither lists or samples.

#include <cstddef>
#include <memory>

#include "server/engine/method.h"

namespace pathlift {

// Whether "formula" can count these solutions: of up to five vertices, anywhere in an undirected
// graph.
bool SuitsFormula(const Instance& instance);
// Whether the graph is also so large and sparse that only a kernel with a small core could do
// better, and merely trying others would cost more than the count.
bool FormulaIsBest(const Instance& instance);

// "formula" works from degrees, triangles and wedges (short_counts.h). It takes fewer threads if
// their tables would not fit in `table_bytes`.
MethodPointer CountByFormula(std::shared_ptr<const Instance> instance, size_t table_bytes);

// "halves" meets in the middle (meeting.h). It counts cycles, through at most one named vertex, and
// paths between named ends.
MethodPointer CountByHalves(std::shared_ptr<const Instance> instance, size_t table_bytes);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FORMULAS_FORMULAS_H_
