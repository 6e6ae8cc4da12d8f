#ifndef PATHLIFT_SERVER_ENGINE_STATES_SWEEP_H_
#define PATHLIFT_SERVER_ENGINE_STATES_SWEEP_H_

// The frontier sweep (frontier.h) as a model: which edges it decides, and what its labels mean.

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "server/engine/states/frontier.h"
#include "server/engine/states/model.h"

namespace pathlift {

class SweepModel final : public Model {
 public:
  SweepModel(const Instance& instance, const Graph& graph, Vertices order)
      : instance_(instance), plan_(instance, graph, order) {}

  bool Build(std::optional<Lengths> accepted, Diagram& diagram, Interrupt& interrupt) override;

  uint32_t spellings() const override { return 1; }
  size_t label_count() const override { return 4 * plan_.decisions().size(); }

  std::vector<mpz_class> ByVertex(std::span<const mpz_class> by_label) const override;

  std::vector<std::pair<Edge, mpz_class>> ByEdge(
      std::span<const mpz_class> by_label) const override;

  std::vector<Vertex> SolutionOf(std::span<const uint32_t> labels,
                                 Random& /*random*/) const override;

  // A label is as in FrontierStates.
  Edge EdgeOf(uint32_t label) const {
    const SweepPlan::Decision& decision = plan_.decisions()[label / 4];
    return {decision[0].vertex, decision[1].vertex};
  }

 private:
  const Instance& instance_;
  SweepPlan plan_;
};

// What the sweep's diagram is for. That decides the order of the edges.
enum class SweepUse : uint8_t {
  kListing,  // The order of a listing follows from it, so it must never change.
  kLabels,   // Counts by vertex or edge, and samples.
  kTotals,   // The total, and counts by length.
};

// As the makers of models in model.h.
std::unique_ptr<SweepModel> ModelBySweep(const Instance& instance, Workers& workers,
                                         SweepUse use = SweepUse::kListing);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_SWEEP_H_
