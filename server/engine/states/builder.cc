#include "server/engine/states/builder.h"

namespace pathlift {

Layer InOrderOfSteps(const Layer& unsorted, Lengths accepted, Interrupt& interrupt) {
  const size_t size = unsorted.first_steps.size() - 1;
  std::vector<uint32_t> waiting(size);  // By state: the steps to it that are still to be placed.
  for (const Step& step : unsorted.steps) ++waiting[step.to];
  std::vector<uint32_t> order = {kAccept, kRoot};
  std::vector<uint32_t> places(size);
  for (size_t place = kRoot; place < order.size(); ++place) {
    places[order[place]] = place;
    if (interrupt.After(4 + 4 * unsorted.StepsOf(order[place]).size())) return {};
    for (const Step& step : unsorted.StepsOf(order[place])) {
      if (--waiting[step.to] == 0 && step.to != kAccept) order.push_back(step.to);
    }
  }
  Layer layer;
  layer.windows.assign(size, Layer::kNoLengths);
  layer.windows[kRoot] = {0, 0};
  layer.first_steps = {0};
  layer.steps.reserve(unsorted.steps.size());
  for (size_t place = 0; place < size && !interrupt.After(8); ++place) {
    const Lengths window = layer.windows[place];
    for (Step step : window.empty() ? std::span<const Step>() : unsorted.StepsOf(order[place])) {
      step.to = places[step.to];
      const Lengths allowed = {step.to == kAccept ? accepted.min : 0, accepted.max};
      if (WidenWindow(layer.windows[step.to], window, step, allowed)) layer.steps.push_back(step);
    }
    layer.first_steps.push_back(layer.steps.size());
  }
  return layer;
}

}  // namespace pathlift
