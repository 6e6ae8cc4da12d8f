#ifndef PATHLIFT_SERVER_ENGINE_STATES_BUILDER_H_
#define PATHLIFT_SERVER_ENGINE_STATES_BUILDER_H_

// Builds a diagram (diagram.h) from a specification of its states. A specification has
//
//   using Key = std::array<uint64_t, N>;      all that tells one state from another; the root is 0
//   void Expand(const Key&, Emit& emit);      calls emit.Go(key, step) or emit.Accept(step)
//   static constexpr uint64_t kStepsPerStep;  what that costs for each, in steps of a search
//
// and for BuildLayers also
//
//   bool NextLayer(Interrupt&);               readies Expand for the next layer; false if none
//   Lengths Allowed(const Key&);              for a state just emitted: the lengths so far with
//                                             which it may still be accepted
//
// Lengths count vertices. They are ignored if the builder is not given the `accepted` ones, which
// saves a number for each of them in every state.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "server/base/interrupt.h"
#include "server/engine/states/diagram.h"

namespace pathlift {

// Numbers keys from kRoot on, in the order in which they first come. Whole keys are compared.
template <typename Key>
class StateTable {
 public:
  static uint64_t HashOf(const Key& key) {
    uint64_t hash = 0;
    for (const uint64_t word : key) {
      const Wide product = Wide{hash ^ word ^ 0x243f6a8885a308d3ULL} * 0x9e3779b97f4a7c15ULL;
      hash = static_cast<uint64_t>(product >> 64) ^ static_cast<uint64_t>(product);
    }
    return hash;
  }

  // Empties it, and makes room for about so many keys.
  void Reset(size_t expected) {
    keys_.resize(kRoot);
    slots_.assign(std::bit_ceil(2 * expected + 16), 0);
  }

  const std::vector<Key>& keys() const { return keys_; }
  size_t memory_bytes() const {
    return keys_.capacity() * sizeof(Key) + slots_.size() * sizeof(uint64_t);
  }
  void Prefetch(uint64_t hash) const { __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]); }

  uint32_t Number(const Key& key, uint64_t hash) {
    for (size_t i = hash;; ++i) {
      uint64_t& slot = slots_[i & (slots_.size() - 1)];
      const auto number = static_cast<uint32_t>(slot);
      if (number == 0) {
        slot = (hash & kTagBits) | keys_.size();
        keys_.push_back(key);
        if (4 * keys_.size() > 3 * slots_.size()) Grow();
        return keys_.size() - 1;
      }
      if (((slot ^ hash) & kTagBits) == 0 && Equal(keys_[number], key)) return number;
    }
  }

 private:
  // A slot has a number, and above it part of its key's hash, which saves most looks at other keys.
  static constexpr uint64_t kTagBits = ~uint64_t{UINT32_MAX};

  static bool Equal(const Key& a, const Key& b) {
    uint64_t difference = 0;
    for (size_t i = 0; i < a.size(); ++i) difference |= a[i] ^ b[i];
    return difference == 0;
  }

  void Grow() {
    slots_.assign(2 * slots_.size(), 0);
    for (uint32_t number = kRoot; number < keys_.size(); ++number) {
      const uint64_t hash = HashOf(keys_[number]);
      size_t i = hash;
      while (slots_[i & (slots_.size() - 1)] != 0) ++i;
      slots_[i & (slots_.size() - 1)] = (hash & kTagBits) | number;
    }
  }

  std::vector<Key> keys_;
  std::vector<uint64_t> slots_;
};

// Collects the steps of a few states, so that the cache misses of their look-ups overlap.
template <typename Key>
class Emitter {
 public:
  struct Pending {
    Key key;
    uint64_t hash;
    Step step;  // Leads to kAccept, or else to the key.
    uint32_t from;
  };

  Emitter(const StateTable<Key>& table, bool tracks_lengths)
      : table_(table), tracks_(tracks_lengths) {}

  void Go(const Key& key, Step step) {
    const uint64_t hash = StateTable<Key>::HashOf(key);
    table_.Prefetch(hash);
    pending.push_back({key, hash, {kRoot, step.label, step.factor, Length(step)}, from});
  }
  void Accept(Step step) {
    pending.push_back({{}, 0, {kAccept, step.label, step.factor, Length(step)}, from});
  }

  uint32_t from = 0;  // The state that is being expanded.
  std::vector<Pending> pending;

 private:
  uint16_t Length(Step step) const { return tracks_ ? step.length : 0; }

  const StateTable<Key>& table_;
  bool tracks_;
};

// Widens `window` by the lengths of `reached` after a step, as far as they are allowed. False if
// none is.
inline bool WidenWindow(Lengths& window, Lengths reached, Step step, Lengths allowed) {
  const Lengths more = {std::max(reached.min + step.length, allowed.min),
                        std::min(reached.max + step.length, allowed.max)};
  if (more.empty()) return false;
  window = {std::min(window.min, more.min), std::max(window.max, more.max)};
  return true;
}

// Both builders return false if they were interrupted or the diagram is full.

template <typename Spec>
bool BuildLayers(Spec& spec, std::optional<Lengths> accepted, Diagram& diagram,
                 Interrupt& interrupt) {
  using Key = typename Spec::Key;
  constexpr size_t kBatch = 48;
  StateTable<Key> states;
  StateTable<Key> next_states;
  states.Reset(1);
  states.Number({}, StateTable<Key>::HashOf({}));
  Layer first;
  first.windows = {Layer::kNoLengths, {0, 0}};
  diagram.Append(std::move(first), interrupt);
  std::vector<Lengths> allowed;
  Emitter<Key> emit(next_states, accepted.has_value());
  for (; states.keys().size() > kRoot && spec.NextLayer(interrupt);
       std::swap(states, next_states)) {
    Layer& layer = diagram.last();
    Layer next;
    next.windows.reserve(layer.size() + layer.size() / 2);
    next.windows = {Layer::kNoLengths};
    allowed = {accepted.value_or(Lengths{0, 0})};
    next_states.Reset(layer.size());
    layer.first_steps.assign(layer.size() + 1, 0);
    layer.steps.reserve(2 * layer.size());
    for (emit.from = kRoot; emit.from < layer.size();) {
      for (emit.pending.clear(); emit.from < layer.size() && emit.pending.size() < kBatch;
           ++emit.from) {
        if (!layer.windows[emit.from].empty()) spec.Expand(states.keys()[emit.from], emit);
      }
      for (auto& [key, hash, step, from] : emit.pending) {
        if (step.to != kAccept) step.to = next_states.Number(key, hash);
        if (step.to == next.size()) {
          next.windows.push_back(Layer::kNoLengths);
          allowed.push_back(accepted ? spec.Allowed(key) : Lengths{0, 0});
        }
        if (!WidenWindow(next.windows[step.to], layer.windows[from], step, allowed[step.to]))
          continue;
        layer.steps.push_back(step);
        ++layer.first_steps[from + 1];
      }
      // A vector that grows is there twice for a moment.
      const size_t bytes = states.memory_bytes() + next_states.memory_bytes() +
                           layer.memory_bytes() + 2 * next.memory_bytes();
      if (interrupt.After(kBatch + emit.pending.size() * Spec::kStepsPerStep) ||
          !diagram.Fits(bytes + bytes / 4))
        return false;
    }
    std::partial_sum(layer.first_steps.begin(), layer.first_steps.end(), layer.first_steps.begin());
    if (!diagram.Append(std::move(next), interrupt)) return false;
  }
  return !interrupt.stopped();
}

// Sorts the states of a layer whose steps lead into itself, and gives them their windows.
Layer InOrderOfSteps(const Layer& unsorted, Lengths accepted, Interrupt& interrupt);

// For states that come in no layers. No walk may come back to a state.
template <typename Spec>
bool BuildAtOnce(Spec& spec, std::optional<Lengths> accepted, Diagram& diagram,
                 Interrupt& interrupt) {
  using Key = typename Spec::Key;
  Layer layer;
  {
    StateTable<Key> states;
    states.Reset(1);
    states.Number({}, StateTable<Key>::HashOf({}));
    Emitter<Key> emit(states, accepted.has_value());
    layer.first_steps = {0, 0};
    for (size_t state = kRoot; state < states.keys().size(); ++state) {
      emit.pending.clear();
      spec.Expand(states.keys()[state], emit);
      for (auto& [key, hash, step, from] : emit.pending) {
        if (step.to != kAccept) step.to = states.Number(key, hash);
        layer.steps.push_back(step);
      }
      layer.first_steps.push_back(layer.steps.size());
      const size_t bytes = states.memory_bytes() + layer.memory_bytes();
      if (interrupt.After((1 + emit.pending.size()) * Spec::kStepsPerStep) ||
          !diagram.Fits(2 * bytes))
        return false;
    }
  }
  layer = InOrderOfSteps(layer, accepted.value_or(Lengths{0, 0}), interrupt);
  return !interrupt.stopped() && diagram.SetOnly(std::move(layer), interrupt);
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_BUILDER_H_
