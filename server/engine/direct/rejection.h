#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_REJECTION_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_REJECTION_H_

// Sampling by rejection, for graphs with too many solutions to count.
//
// A table gives, for each arc and each number of edges still to go, a weight: the number of walks
// that go on from there to an allowed end and never turn straight back. Following the weights
// draws every such walk with the same probability, and those that are solutions are kept.
//
// Weights are integers. Where they would overflow they are scaled down and rounded up, and a draw
// that lands in the rounding is rejected too, so nothing is approximate.

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/base/interrupt.h"
#include "server/base/random.h"
#include "server/engine/instance/instance.h"
#include "server/engine/method.h"

namespace pathlift {

class RejectionSampler final : public Sampler {
 public:
  RejectionSampler(const Instance& instance, Interrupt& interrupt);

  // False if the table would be too large, or there is no walk at all.
  bool usable() const { return total_ > 0; }

  void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override;

  // From the share of trials that succeed. Nothing if a pilot run finds that too few do.
  std::optional<CountEstimate> EstimateCount(const EstimateOptions& options, Interrupt& interrupt);

 private:
  // One trial. If it succeeds, `solution` is uniform. Adds the cost to `steps`.
  bool Try(Random& random, std::vector<Vertex>& solution, uint64_t& steps);

  // For walks with as many edges to go as the level's index.
  struct Level {
    std::vector<uint64_t> weights;  // By the first arc; by its head if walks may turn back.
    uint32_t shift = 0;             // The weights are 2^shift times too small.
    std::vector<uint64_t> starts;   // Running sums by first vertex, if this length is wanted.
    mpz_class mass;                 // Their total, with every shift undone.
  };

  bool MayStart(Vertex v) const;
  uint64_t Weight(const Level& level, Vertex from, size_t index) const;
  void AddLevel(const std::vector<uint64_t>& onward, Interrupt& interrupt);
  void AddStarts(const std::vector<uint64_t>& walks, size_t shifts);
  bool Walk(size_t edges, uint64_t bound, Random& random, std::vector<Vertex>& walk,
            uint64_t& steps);
  bool Accepts(Vertices walk, Random& random) const;

  const Instance& instance_;
  const Graph& graph_;
  bool by_arcs_ = false;  // If not, walks may turn back.
  std::vector<Level> levels_;
  mpz_class total_;
  Zeroed<uint8_t> used_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_REJECTION_H_
