#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_WEIGHTS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_WEIGHTS_H_

// The arithmetic of weights. Three numbers stand for a solution's total. Its *text* is printed, its
// *key* ranks it, and its *cost* adds up along a path and prunes.
//
//           of a sum           of a wide sum                of a product
//   text    exact              exact                        rounded to 15 digits
//   key     in a common unit   by its first 36 digits       the rank of that text
//   cost    the same           rounded to a coarser unit    the logarithm, in fixed point
//
// A sum is *wide* if it might have over 37 digits in the common unit. A cost only ever prunes with
// room for its rounding, and bounds are met or missed exactly.
//
// The least or greatest weight has the text, key and cost of a sum, but its costs are not added:
// Join picks one. A product with bounds and a factor that is not positive has no keys or costs.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/columns/values.h"
#include "server/engine/rules.h"
#include "server/graph/lengths.h"

namespace pathlift {

class Weights {
 public:
  struct Inputs {
    ValueColumn of_edges;  // Either column may be absent.
    ValueColumn of_vertices;
    uint32_t longest = 0;  // No solution has more vertices.
    size_t most_rows = 1;  // Under --parallel sum, no two vertices have more between them.
  };

  // `memo` is that of the graph which the tests leave.
  static absl::StatusOr<Weights> Make(const LabeledGraph& graph, const Rules& rules, Inputs inputs,
                                      const Memo& memo, Interrupt& interrupt);

  // Whether keys are costs, as for every sum that is not wide. Both then count in 10^unit().
  bool adds() const { return kind_ == Kind::kSum; }
  // Whether a total is the least or the greatest weight. Keys are costs then too.
  bool picks() const { return kind_ == Kind::kLeast || kind_ == Kind::kGreatest; }
  bool keys_are_costs() const { return adds() || picks(); }
  // If it picks(): 1 if a total can only rise as a path grows, and -1 if it can only fall.
  int trend() const { return kind_ == Kind::kGreatest ? 1 : -1; }
  bool has_signs() const { return kind_ == Kind::kSignedProduct; }
  bool has_negative() const {
    return LeastOf(edges_).mantissa < 0 || LeastOf(vertices_).mantissa < 0;
  }
  int unit() const { return unit_; }
  // Whether it adds(), and the magnitudes of any solution's costs add up to less than 2^62.
  bool is_narrow() const { return is_narrow_; }
  // If keys are costs: no total has more digits before the point.
  int most_digits() const { return most_digits_; }
  // For keys in a memo: under the same tests, weights with the same name have the same costs.
  const std::string& name() const { return name_; }

  // The cost of two parts of a solution together, and that of no part.
  Int128 Join(Int128 first, Int128 second) const {
    if (!picks()) return first + second;
    return kind_ == Kind::kLeast ? std::min(first, second) : std::max(first, second);
  }
  Int128 no_cost() const { return no_cost_; }

  // The least cost that an edge can have, with the vertex that it leads to; and that of a vertex.
  Int128 LeastCostOfStep() const;
  Int128 LeastCostOfVertex() const;

  // What parallel rows weigh together. Requires one at least.
  Decimal OfRows(EdgeRows rows) const;
  Decimal OfVertex(Vertex v) const { return vertices_ ? vertices_[v] : neutral_; }
  // That of a factor that is not positive is 0.
  Int128 Cost(const Decimal& weight) const;
  // The same from a table. An absent column has no cost.
  Int128 CostOfRow(EdgeRow row) const {
    return edges_ ? edge_costs_->by_code[edges_.column->codes[row]] : no_cost_;
  }
  Int128 CostOfVertex(Vertex v) const {
    return vertices_ ? vertex_costs_->by_code[vertices_.column->codes[v]] : no_cost_;
  }

  // These take the weights of a solution's edges and vertices.
  Int128 CostOf(std::span<const Decimal> weights) const;
  std::string Text(std::span<const Decimal> weights) const;
  // Nothing if the total misses --min-weight or --max-weight.
  std::optional<Int128> Key(std::span<const Decimal> weights) const;

  // Whether the bounds are met by every sum of so many weights of vertices and of edges.
  bool AllowsAll(Lengths vertices, Lengths edges) const;

  // The keys that the bounds allow.
  Int128 least_key() const { return least_key_; }
  Int128 most_key() const { return most_key_; }
  // The highest cost of a solution with this key if `side` is 1, and the lowest if it is -1.
  Int128 CostAt(Int128 key, int side) const;
  // About the key of a solution with this cost.
  Int128 KeyAt(Int128 cost) const;

 private:
  enum class Kind : uint8_t { kSum, kWideSum, kProduct, kSignedProduct, kLeast, kGreatest };

  struct CostTable final : Derived {
    size_t memory_bytes() const override { return by_code.size() * sizeof(Int128); }
    std::vector<Int128> by_code;
  };

  absl::Status PrepareSums(const LabeledGraph& graph, const Inputs& inputs);
  absl::Status PrepareExtremes(const LabeledGraph& graph, const Inputs& inputs, bool least);
  absl::Status PrepareProducts(const LabeledGraph& graph, const Inputs& inputs, bool ranks);
  absl::Status PrepareCosts(const LabeledGraph& graph, const Memo& memo, Interrupt& interrupt);

  Decimal LeastOf(const ValueColumn& column) const;

  ValueColumn edges_;
  ValueColumn vertices_;
  std::shared_ptr<const CostTable> edge_costs_;
  std::shared_ptr<const CostTable> vertex_costs_;
  std::string name_;
  Parallel parallel_ = Parallel::kMin;
  Kind kind_ = Kind::kSum;
  Decimal neutral_;  // A weight that changes no total.
  Int128 no_cost_ = 0;
  bool is_narrow_ = false;
  int unit_ = 0;  // The power of ten in which all weights are whole.
  int most_digits_ = 0;
  int cost_unit_ = 0;  // That in which the costs of a sum count.
  std::optional<Decimal> min_;
  std::optional<Decimal> max_;
  Int128 least_key_ = -kEndless;
  Int128 most_key_ = kEndless;
  Int128 slack_ = 0;  // The most by which a solution's cost is off.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_WEIGHTS_H_
