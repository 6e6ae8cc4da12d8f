#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_WEIGHTS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_WEIGHTS_H_

// The arithmetic of weights. Three numbers stand for a solution's total:
//
// | | for a sum | for a product |
// |---|---|---|
// | its *text*, which is printed | exact | rounded to 15 digits |
// | its *key*, by which it is ranked | the sum in a common unit | the rank of that text among all
// such | | its *cost*, which adds up along a path and prunes | the same | the logarithm, in fixed
// point |
//
// A cost only ever prunes with room for its rounding, and bounds are met or missed exactly.

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "server/engine/columns/values.h"
#include "server/engine/rules.h"

namespace pathlift {

class Weights {
 public:
  // Either column may be absent. No solution has more than `longest` vertices.
  static absl::StatusOr<Weights> Make(const LabeledGraph& graph, const Rules& rules,
                                      ValueColumn of_edges, ValueColumn of_vertices,
                                      uint32_t longest);

  // Whether keys are costs.
  bool adds() const { return !product_; }
  // The least cost that an edge can have, with the vertex that it leads to; and that of a vertex.
  Int128 LeastCostOfStep() const;
  Int128 LeastCostOfVertex() const;

  // What parallel rows weigh together. Requires one at least.
  Decimal OfRows(EdgeRows rows) const;
  Decimal OfVertex(Vertex v) const { return vertices_ ? vertices_[v] : neutral(); }
  Int128 Cost(const Decimal& weight) const;

  // These take the weights of a solution's edges and vertices.
  std::string Text(std::span<const Decimal> weights) const;
  // Nothing if the total misses --min-weight or --max-weight.
  std::optional<Int128> Key(std::span<const Decimal> weights) const;

  // The keys that the bounds allow.
  Int128 least_key() const { return least_key_; }
  Int128 most_key() const { return most_key_; }
  // The highest cost of a solution with this key if `side` is 1, and the lowest if it is -1.
  Int128 CostAt(Int128 key, int side) const;
  // About the key of a solution with this cost.
  Int128 KeyAt(Int128 cost) const;

 private:
  Decimal neutral() const { return Decimal::Of(product_ ? 1 : 0); }

  ValueColumn edges_;
  ValueColumn vertices_;
  Parallel parallel_ = Parallel::kMin;
  bool product_ = false;
  int unit_ = 0;  // The power of ten in which sums count.
  std::optional<Decimal> min_;
  std::optional<Decimal> max_;
  Int128 least_key_ = -kEndless;
  Int128 most_key_ = kEndless;
  Int128 slack_ = 0;  // The most by which a solution's cost is off.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_WEIGHTS_H_
