#ifndef PATHLIFT_SERVER_ENGINE_STATES_DIAGRAM_H_
#define PATHLIFT_SERVER_ENGINE_STATES_DIAGRAM_H_

// Counts and samples through states.
//
// A *state* sums up a partial solution by all that its future depends on, so that very many partial
// solutions share one. A *step* leads from one state to another, and says how many choices it
// stands for, how many vertices they add, and by a label what they are. The walks from the root to
// the accepting state are then the solutions, and all outputs are sums over the steps:
//
//              x2 [a]                  forward: the walks from the root to a state
//   root -------------> s              backward: the walks on from a state
//      \               | [c]
//       `-- [b] -> t --+-> accept      3 solutions, and forward(root) * 2 * backward(s) have a
//
// States come in layers, and steps lead into the next. A count needs two layers at a time, and the
// other outputs all of them. There may also be one layer whose steps lead further on in itself.
// Time and memory are linear in the steps, times the lengths that a state can have.

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "server/base/interrupt.h"
#include "server/base/random.h"
#include "server/engine/states/numbers.h"
#include "server/graph/lengths.h"

namespace pathlift {

struct Step {
  static constexpr uint32_t kNoLabel = UINT32_MAX;

  uint32_t to = 0;
  uint32_t label = kNoLabel;
  uint16_t factor = 1;
  uint16_t length = 0;
};

// State 0 of every layer accepts, and has no steps. State 1 of the first is the root.
inline constexpr uint32_t kAccept = 0;
inline constexpr uint32_t kRoot = 1;

struct Layer {
  static constexpr Lengths kNoLengths = {Lengths::kUnbounded, 0};

  size_t size() const { return windows.size(); }
  std::span<const Step> StepsOf(size_t state) const {
    return {steps.data() + first_steps[state], steps.data() + first_steps[state + 1]};
  }
  size_t memory_bytes() const;

  // By state: the lengths with which it is reached and may still be accepted.
  std::vector<Lengths> windows;
  std::vector<uint32_t> first_steps;  // By state, and one more.
  std::vector<Step> steps;
  // A state has a number for each length of its window, from its offset on.
  std::vector<uint32_t> offsets;
  Numbers numbers;
};

// Takes the layers as they are built. Whatever returns false or nothing was interrupted or has
// outgrown the memory allowed, and the diagram must then be dropped.
class Diagram {
 public:
  // Unless it `keeps_layers`, it gives only the counts by length.
  Diagram(bool keeps_layers, size_t most_bytes)
      : keeps_layers_(keeps_layers), most_bytes_(most_bytes) {}

  bool keeps_layers() const { return keeps_layers_; }
  // Whether it would fit with so many more bytes.
  bool Fits(size_t bytes) const { return kept_bytes_ + bytes <= most_bytes_; }

  // The last layer so far. Its steps are the builder's to add, before the next layer.
  Layer& last() { return layers_.back(); }
  // Adds a layer that has its windows. The first has the root, with the length 0.
  bool Append(Layer layer, Interrupt& interrupt);
  // Adds the only layer, which has its windows and its steps. Each leads to a later state or
  // accepts.
  bool SetOnly(Layer layer, Interrupt& interrupt);

  // The lengths that have a walk, and how many.
  const std::map<uint32_t, mpz_class>& by_length() const { return by_length_; }

  const std::deque<Layer>& layers() const { return layers_; }

  // The rest needs the layers, and this first.
  bool CountBackward(Interrupt& interrupt);
  // By label: the walks that have it, each as often as it has.
  std::optional<std::vector<mpz_class>> CountByLabel(size_t labels, Interrupt& interrupt);
  // The labels of the walk of this rank, which is below the total.
  std::vector<uint32_t> WalkAt(mpz_class rank, Interrupt& interrupt) const;

 private:
  // The layer that the steps of layer `index` lead into.
  size_t After(size_t index) const { return only_ ? index : index + 1; }
  bool Carry(const Layer& from, const Layer& to, Numbers& known, Numbers& wanted, bool backward,
             Interrupt& interrupt) const;
  void NoteAccepted(const Layer& layer);

  bool keeps_layers_;
  size_t most_bytes_;
  size_t kept_bytes_ = 0;
  bool only_ = false;
  std::deque<Layer> layers_;
  std::map<uint32_t, mpz_class> by_length_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_DIAGRAM_H_
