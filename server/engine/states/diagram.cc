#include "server/engine/states/diagram.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace pathlift {
namespace {

size_t Width(Lengths window) { return window.empty() ? 0 : size_t{window.max} - window.min + 1; }

// False if the numbers would be too many to index.
bool SetOffsets(Layer& layer) {
  layer.offsets.resize(layer.size() + 1);
  size_t offset = 0;
  for (size_t state = 0; state < layer.size(); ++state) {
    layer.offsets[state] = offset;
    offset += Width(layer.windows[state]);
  }
  layer.offsets.back() = offset;
  return offset <= UINT32_MAX;
}

// Calls `visit(step, here, there, count)` for the steps of a state. So many lengths carry over,
// from the number at `here` in `from` on, to that at `there` in `to`.
template <typename Visit>
[[gnu::always_inline]] inline void ForEachStep(const Layer& from, const Layer& to, size_t state,
                                               Visit visit) {
  const Lengths window = from.windows[state];
  for (const Step& step : from.StepsOf(state)) {
    const Lengths onward = to.windows[step.to];
    const uint32_t least = std::max(window.min + step.length, onward.min);
    const uint32_t most = std::min(window.max + step.length, onward.max);
    if (least > most) continue;
    visit(step, from.offsets[state] + (least - step.length - window.min),
          to.offsets[step.to] + (least - onward.min), most - least + 1);
  }
}

// Adds the numbers along all steps, or against them. False if one overflows.
template <size_t kLimbs>
bool AddAlongSteps(const Layer& from, const Layer& to, const Numbers& known, Numbers& wanted,
                   bool backward, Interrupt& interrupt) {
  bool fits = true;
  for (size_t i = 0; i < from.size() && fits; ++i) {
    const size_t state = backward ? from.size() - 1 - i : i;
    uint64_t steps = 1;
    ForEachStep(from, to, state, [&](const Step& step, size_t here, size_t there, size_t count) {
      fits &= wanted.Add<kLimbs>(backward ? here : there, known, backward ? there : here, count,
                                 step.factor);
      steps += 3 + count * known.limbs() / 2;
    });
    if (interrupt.After(steps)) break;
  }
  return fits;
}

}  // namespace

size_t Layer::memory_bytes() const {
  return windows.capacity() * sizeof(Lengths) + steps.capacity() * sizeof(Step) +
         (first_steps.capacity() + offsets.capacity()) * sizeof(uint32_t) + numbers.memory_bytes();
}

// Computes `wanted` from `known` over the steps of `from`. With one layer, the two are the same.
bool Diagram::Carry(const Layer& from, const Layer& to, Numbers& known, Numbers& wanted,
                    bool backward, Interrupt& interrupt) const {
  const Layer& filled = backward ? from : to;
  for (size_t limbs = known.limbs();; limbs += only_ ? limbs : 1) {
    const size_t bytes =
        (size_t{from.offsets.back()} + to.offsets.back()) * limbs * sizeof(uint64_t);
    if (!Fits(only_ ? bytes / 2 : bytes)) return false;
    if (!only_ && limbs > known.limbs()) known.Widen(limbs);
    wanted.Reset(filled.offsets.back(), limbs);
    if (only_ && !backward) wanted.SetOne(from.offsets[kRoot]);
    for (size_t i = 0; backward && i < Width(from.windows[kAccept]); ++i) wanted.SetOne(i);
    const auto add = limbs == 1   ? AddAlongSteps<1>
                     : limbs == 2 ? AddAlongSteps<2>
                                  : AddAlongSteps<0>;
    if (add(from, to, known, wanted, backward, interrupt)) return !interrupt.stopped();
  }
}

void Diagram::NoteAccepted(const Layer& layer) {
  const Lengths window = layer.windows[kAccept];
  for (size_t i = 0; i < Width(window); ++i) {
    const Numbers::View walks = layer.numbers[i];
    if (mpz_sgn(walks.get()) == 0) continue;
    mpz_class& sum = by_length_[window.min + i];
    mpz_add(sum.get_mpz_t(), sum.get_mpz_t(), walks.get());
  }
}

bool Diagram::Append(Layer layer, Interrupt& interrupt) {
  if (!SetOffsets(layer)) return false;
  if (layers_.empty()) {
    layer.numbers.Reset(layer.offsets.back(), 1);
    layer.numbers.SetOne(layer.offsets[kRoot]);
  } else {
    Layer& before = layers_.back();
    assert(before.first_steps.size() == before.size() + 1);
    if (!Carry(before, layer, before.numbers, layer.numbers, /*backward=*/false, interrupt))
      return false;
    NoteAccepted(layer);
    if (keeps_layers_) {
      before.numbers = {};
      before.steps.shrink_to_fit();
      before.windows.shrink_to_fit();
      kept_bytes_ += before.memory_bytes();
    } else {
      layers_.pop_back();
    }
  }
  layers_.push_back(std::move(layer));
  return true;
}

bool Diagram::SetOnly(Layer layer, Interrupt& interrupt) {
  only_ = true;
  Layer& only = layers_.emplace_back(std::move(layer));
  if (!SetOffsets(only)) return false;
  kept_bytes_ = only.memory_bytes();
  if (!Carry(only, only, only.numbers, only.numbers, /*backward=*/false, interrupt)) return false;
  NoteAccepted(only);
  return true;
}

bool Diagram::CountBackward(Interrupt& interrupt) {
  assert(keeps_layers_);
  if (!only_) {  // Nothing goes on from the last layer.
    Layer& end = layers_.back();
    end.first_steps.assign(end.size() + 1, 0);
    end.numbers.Reset(end.offsets.back(), 1);
    for (size_t i = 0; i < Width(end.windows[kAccept]); ++i) end.numbers.SetOne(i);
  }
  for (size_t index = layers_.size() - (only_ ? 0 : 1); index-- > 0;) {
    Layer& from = layers_[index];
    Layer& to = layers_[After(index)];
    if (!Carry(from, to, to.numbers, from.numbers, /*backward=*/true, interrupt)) return false;
    kept_bytes_ += from.numbers.memory_bytes();
  }
  return true;
}

std::optional<std::vector<mpz_class>> Diagram::CountByLabel(size_t labels, Interrupt& interrupt) {
  std::vector<mpz_class> totals(labels);
  Numbers reached;
  reached.Reset(layers_.front().offsets.back(), 1);
  reached.SetOne(layers_.front().offsets[kRoot]);
  Numbers next;
  mpz_class product;
  for (size_t index = 0; After(index) < layers_.size() && index < layers_.size(); ++index) {
    const Layer& from = layers_[index];
    const Layer& to = layers_[After(index)];
    if (!Carry(from, to, reached, only_ ? reached : next, /*backward=*/false, interrupt))
      return std::nullopt;
    for (size_t state = 0; state < from.size() && !interrupt.stopped(); ++state) {
      ForEachStep(from, to, state, [&](const Step& step, size_t here, size_t there, size_t count) {
        if (step.label == Step::kNoLabel) return;
        product = 0;
        for (size_t i = 0; i < count; ++i) {
          mpz_addmul(product.get_mpz_t(), reached[here + i].get(), to.numbers[there + i].get());
        }
        mpz_addmul_ui(totals[step.label].get_mpz_t(), product.get_mpz_t(), step.factor);
        interrupt.After(10 + 8 * count * reached.limbs());
      });
    }
    std::swap(reached, next);
  }
  if (interrupt.stopped()) return std::nullopt;
  return totals;
}

std::vector<uint32_t> Diagram::WalkAt(mpz_class rank, Interrupt& interrupt) const {
  std::vector<uint32_t> labels;
  uint32_t length = 0;
  mpz_class walks;
  for (size_t index = 0, state = kRoot; state != kAccept; index = After(index)) {
    const Layer& to = layers_[After(index)];
    for (const Step& step : layers_[index].StepsOf(state)) {
      interrupt.After(10);
      const Lengths window = to.windows[step.to];
      if (!window.Contains(length + step.length)) continue;
      const Numbers::View onward =
          to.numbers[to.offsets[step.to] + length + step.length - window.min];
      mpz_mul_ui(walks.get_mpz_t(), onward.get(), step.factor);
      if (rank >= walks) {
        rank -= walks;
        continue;
      }
      rank /= step.factor;
      if (step.label != Step::kNoLabel) labels.push_back(step.label);
      length += step.length;
      state = step.to;
      break;
    }
  }
  return labels;
}

}  // namespace pathlift
