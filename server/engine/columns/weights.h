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
  int unit() const { return unit_; }
  // Whether it adds(), and the magnitudes of any solution's costs add up to less than 2^62.
  bool is_narrow() const { return is_narrow_; }
  // If it adds(): no total has more digits before the point.
  int most_digits() const { return most_digits_; }
  // For keys in a memo: under the same tests, weights with the same name have the same costs.
  const std::string& name() const { return name_; }

  // The least cost that an edge can have, with the vertex that it leads to; and that of a vertex.
  Int128 LeastCostOfStep() const;
  Int128 LeastCostOfVertex() const;

  // What parallel rows weigh together. Requires one at least.
  Decimal OfRows(EdgeRows rows) const;
  Decimal OfVertex(Vertex v) const { return vertices_ ? vertices_[v] : neutral(); }
  // That of a factor that is not positive is 0.
  Int128 Cost(const Decimal& weight) const;
  // The same from a table. An absent column costs 0.
  Int128 CostOfRow(EdgeRow row) const {
    return edges_ ? edge_costs_->by_code[edges_.column->codes[row]] : 0;
  }
  Int128 CostOfVertex(Vertex v) const {
    return vertices_ ? vertex_costs_->by_code[vertices_.column->codes[v]] : 0;
  }

  // These take the weights of a solution's edges and vertices.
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
  enum class Kind : uint8_t { kSum, kWideSum, kProduct };

  struct CostTable final : Derived {
    size_t memory_bytes() const override { return by_code.size() * sizeof(Int128); }
    std::vector<Int128> by_code;
  };

  absl::Status PrepareSums(const LabeledGraph& graph, const Inputs& inputs);
  absl::Status PrepareProducts(const LabeledGraph& graph, const Inputs& inputs, bool compares);
  absl::Status PrepareCosts(const LabeledGraph& graph, const Memo& memo, Interrupt& interrupt);

  Decimal neutral() const { return Decimal::Of(kind_ == Kind::kProduct ? 1 : 0); }
  Decimal LeastOf(const ValueColumn& column) const;

  ValueColumn edges_;
  ValueColumn vertices_;
  std::shared_ptr<const CostTable> edge_costs_;
  std::shared_ptr<const CostTable> vertex_costs_;
  std::string name_;
  Parallel parallel_ = Parallel::kMin;
  Kind kind_ = Kind::kSum;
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
