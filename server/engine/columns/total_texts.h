#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_TOTAL_TEXTS_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_TOTAL_TEXTS_H_

// Spells the totals that cannot travel as parts of a sum: products, the least or greatest weight,
// very long sums, and a weight together with further totals.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pathlift/wire/totals.h"
#include "server/engine/batch.h"
#include "server/engine/columns/arc_cache.h"
#include "server/engine/columns/bound_rules.h"

namespace pathlift {

// Sums in units of a power of ten, as Decimal::ToString has them.
class SumSpeller {
 public:
  explicit SumSpeller(int unit) : unit_(unit), narrow_(unit), text_(narrow_.room(), '\0') {}

  // It lasts until the next call.
  std::string_view Spell(Int128 sum) {
    const auto small = static_cast<int64_t>(sum);
    return {text_.data(), small == sum ? narrow_.Put(small, text_.data()) : PutWide(sum)};
  }

 private:
  char* PutWide(Int128 sum);

  int unit_;
  wire::TotalSpeller narrow_;
  std::string text_;
};

class TotalTexts {
 public:
  // Refers to the rules.
  explicit TotalTexts(const BoundRules& bound);

  // Gives each solution of the batch its text. Returns the steps taken.
  uint64_t AddTo(Batch& batch);

 private:
  // A column whose total is a cost.
  struct Costs {
    const Weights& weights;
    bool has_edges;
    bool has_vertices;
    ArcCache<Int128> arcs;
    SumSpeller speller;
    std::vector<Int128> up_to = {};  // By place: the cost of the solution up to that vertex.
  };

  void Spell(Vertices vertices, EdgeRows rows);
  std::span<const Decimal> Weigh(Vertices vertices, EdgeRows rows);
  Int128 CostOf(Costs& column, Vertices vertices, EdgeRows rows) const;

  const BoundRules& bound_;
  const bool needs_factors_;  // Whether the weight's total is no cost.
  std::vector<Costs> costs_;
  ArcCache<Decimal> arcs_;
  std::vector<Slot> last_;  // The solution before this one,
  size_t shared_ = 0;       // and how many vertices they start with alike, with the same edges.
  std::vector<Vertex> vertices_;
  std::vector<EdgeRow> rows_;
  std::vector<EdgeRow> parallel_;
  std::vector<Decimal> factors_;
  std::string text_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_TOTAL_TEXTS_H_
