#include <algorithm>
#include <optional>
#include <utility>

#include "server/engine/formulas/formulas.h"
#include "server/engine/formulas/short_counts.h"

namespace pathlift {
namespace {

class Formula final : public Method {
 public:
  Formula(std::shared_ptr<const Instance> instance, size_t table_bytes)
      : Method("formula", std::move(instance)), table_bytes_(table_bytes) {}

  bool is_quick() const override { return true; }

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    const Instance& it = instance();
    if (!SuitsFormula(it) || shard.count > 1) return std::nullopt;
    const Graph graph = it.PresentGraph(workers.interrupt());
    if (workers.interrupt().stopped()) return std::nullopt;
    Tally tally(graph, by);
    if (it.lengths.min == 1) {
      tally.Add(1, uint64_t{it.size()});
      for (Vertex v = 0; v < graph.vertex_count() && tally.by_vertex(); ++v) {
        tally.Credit(v, uint64_t{it.Has(v) ? 1U : 0U});
      }
    }
    const ShortQuestion question = {
        graph, it.cycles, {std::max(it.lengths.min, 2U), it.lengths.max}, table_bytes_};
    (tally.by_part() ? AddShortShares : AddShortTotals)(question, workers, tally);
    if (workers.interrupt().stopped()) return std::nullopt;
    return Tally::Sum({&tally, 1});
  }

 private:
  size_t table_bytes_;
};

}  // namespace

bool SuitsFormula(const Instance& instance) {
  return !instance.directed && instance.lengths.max <= 5 && instance.named.empty() &&
         instance.graph.arc_count() < UINT32_MAX;
}

bool FormulaIsBest(const Instance& instance) {
  constexpr uint64_t kFewestEdges = 50'000;
  constexpr uint64_t kMostEdgesPerVertex = 64;
  const uint64_t edges = instance.graph.edge_count();
  return SuitsFormula(instance) && edges >= kFewestEdges &&
         edges <= kMostEdgesPerVertex * instance.size();
}

MethodPointer CountByFormula(std::shared_ptr<const Instance> instance, size_t table_bytes) {
  return std::make_shared<Formula>(std::move(instance), table_bytes);
}

}  // namespace pathlift
