#ifndef PATHLIFT_SERVER_ENGINE_STATES_MODEL_H_
#define PATHLIFT_SERVER_ENGINE_STATES_MODEL_H_

// A model describes an instance's solutions as the walks of a diagram (diagram.h), and reads the
// diagram's labels as vertices and edges again. It leaves out paths of one vertex.

#include <gmpxx.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "server/base/race.h"
#include "server/engine/instance/instance.h"
#include "server/engine/states/diagram.h"

namespace pathlift {

class Model {
 public:
  virtual ~Model() = default;

  // False if it was interrupted or the diagram is full. `accepted` is as in builder.h.
  virtual bool Build(std::optional<Lengths> accepted, Diagram& diagram, Interrupt& interrupt) = 0;
  // How many walks stand for each solution.
  virtual uint32_t spellings() const = 0;
  virtual size_t label_count() const = 0;

  // From the walks that have each label, to those that have each vertex, and each edge as in
  // Counts::edges. An undirected edge comes once.
  virtual std::vector<mpz_class> ByVertex(std::span<const mpz_class> by_label) const = 0;
  virtual std::vector<std::pair<Edge, mpz_class>> ByEdge(
      std::span<const mpz_class> by_label) const = 0;
  // A uniform one of the solutions whose walks have these labels.
  virtual std::vector<Vertex> SolutionOf(std::span<const uint32_t> labels,
                                         Random& random) const = 0;
};

// The solutions of one vertex.
inline std::vector<Vertex> SinglesOf(const Instance& it) {
  std::vector<Vertex> singles;
  for (Vertex v = 0; it.lengths.min == 1 && v < it.graph.vertex_count(); ++v) {
    const bool is_path = it.MayStart(v) && it.MayEnd(v) && it.Required(v) == it.through.size();
    if (is_path && it.Has(v)) singles.push_back(v);
  }
  return singles;
}

// What to give Model::Build: nothing, if neither the instance nor the caller cares for lengths.
inline std::optional<Lengths> AcceptedLengths(const Instance& instance, bool by_length) {
  const uint32_t shortest = instance.cycles && !instance.directed ? 3 : 2;
  const Lengths lengths = {std::max(instance.lengths.min, shortest), instance.lengths.max};
  if (!by_length && lengths.min == shortest && lengths.max == instance.size()) return std::nullopt;
  return lengths;
}

// Whether a vertex has fewer than 4.5 neighbours on average. Few paths then use the same vertices.
inline bool IsSparse(const Instance& instance) {
  return 2 * instance.graph.arc_count() < 9 * uint64_t{instance.size()};
}

// Each of these is null if the instance is beyond it, or if interrupted. It may make the workers
// wait, the longer the less it promises. The model refers to the instance.
std::unique_ptr<Model> ModelByBlocks(const Instance& instance, Workers& workers);   // blocks.cc
std::unique_ptr<Model> ModelByMerging(const Instance& instance, Workers& workers);  // merged.cc

// For models that follow a path from one end. Without arcs they find it from both ends, if both may
// be its first. All paths are then given two walks: one that is found once has the factor 2.
struct Reversals {
  explicit Reversals(const Instance& instance) : instance(instance) {
    const auto may_end = [&](Vertex v) { return instance.MayEnd(v); };
    some = !instance.directed &&
           (!instance.has_sources || std::ranges::any_of(instance.sources, may_end));
  }

  uint32_t spellings() const { return some ? 2 : 1; }
  // What a state must remember of a path's first vertex.
  bool Remembers(Vertex first) const {
    return some && instance.has_sources && instance.MayEnd(first);
  }
  uint16_t Factor(bool remembered, Vertex last) const {
    return some && instance.has_sources && !(remembered && instance.MayStart(last)) ? 2 : 1;
  }

  const Instance& instance;
  bool some;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_MODEL_H_
