#ifndef PATHLIFT_SERVER_ENGINE_RULES_PRICES_H_
#define PATHLIFT_SERVER_ENGINE_RULES_PRICES_H_

// Whatever a total is, the innermost loops only add and compare 64-bit *prices*. A solution is
// within the bounds if the sum of its prices is between a floor and a ceiling.
//
//   total                       an arc's price
//   a sum that fits             its cost
//   a longer sum, or a product  the first bits of its cost. Near a bound these leave *doubt*
//   the greatest weight         0; 1 if it reaches --min-weight; very much if it passes
//   --max-weight the least weight            the same the other way round, and negated

#include <cstdint>
#include <vector>

#include "server/engine/columns/weights.h"
#include "server/engine/walks/best_walks.h"
#include "server/engine/walks/walk_graph.h"

namespace pathlift {

class Prices {
 public:
  // No solution may add up more prices than this, unless they are costs.
  static constexpr int64_t kMostTerms = 128;

  // For a question without costs.
  Prices() = default;
  // `limits` may be null for a narrow graph, and must not have signs. Refers to the graph.
  Prices(const WalkGraph& walks, const Instance& instance, const Weights* limits);

  bool are_costs() const { return own_.empty(); }
  // Null if there are none.
  const int64_t* by_arc() const { return own_.empty() ? costs_ : own_.data(); }
  // That of an arc or of a whole path. It never falls as the cost rises.
  int64_t Of(Int128 cost) const;

  int64_t floor() const { return floor_; }
  int64_t ceiling() const { return ceiling_; }
  bool Allow(int64_t sum) const { return sum >= floor_ && sum <= ceiling_; }
  // A sum that is allowed, but by less than this, may still be that of no solution.
  int64_t doubt() const { return doubt_; }
  bool InDoubt(int64_t sum) const {
    return Allow(sum) && (sum < floor_ + doubt_ || sum > ceiling_ - doubt_);
  }

 private:
  static constexpr int64_t kBeyond = kNoWalk<int64_t> / 2 - 1;

  void PriceExtremes(const Weights& limits);
  void PriceSums(const WalkGraph& walks, const Instance& instance, const Weights& limits);

  const int64_t* costs_ = nullptr;
  std::vector<int64_t> own_;
  int64_t floor_ = -kBeyond;
  int64_t ceiling_ = kBeyond;
  int64_t doubt_ = 0;
  int shift_ = 0;  // The bits of a cost that its price lacks.
  // For the least or greatest weight: its trend, and the bounds times that.
  int trend_ = 0;
  Int128 to_reach_ = 0;
  Int128 not_to_pass_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_PRICES_H_
