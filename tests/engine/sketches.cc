#include "tests/engine/sketches.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

namespace pathlift::testing {
namespace {

uint32_t Density(Dice& dice) { return std::array{20, 50, 90}[dice.Roll(0, 2)]; }

}  // namespace

Sketch Digits(std::string_view edges) {
  Sketch sketch;
  for (size_t i = 0; i < edges.size(); i += 3) {
    const auto [a, b] = sketch.edges.emplace_back(edges[i] - '0', edges[i + 1] - '0');
    sketch.size = std::max({sketch.size, a + 1, b + 1});
  }
  return sketch;
}

Sketch Complete(uint32_t size) {
  Sketch sketch = {size, {}};
  for (uint32_t b = 0; b < size; ++b) {
    for (uint32_t a = 0; a < b; ++a) sketch.edges.emplace_back(a, b);
  }
  return sketch;
}

Sketch CompleteBipartite(uint32_t first, uint32_t second) {
  Sketch sketch = {first + second, {}};
  for (uint32_t a = 0; a < first; ++a) {
    for (uint32_t b = first; b < sketch.size; ++b) sketch.edges.emplace_back(a, b);
  }
  return sketch;
}

Sketch Ring(uint32_t size) {
  Sketch sketch = {size, {}};
  for (uint32_t v = 0; v < size; ++v) sketch.edges.emplace_back(v, (v + 1) % size);
  return sketch;
}

Sketch Grid(uint32_t side) {
  Sketch sketch = {side * side, {}};
  for (uint32_t v = 0; v < sketch.size; ++v) {
    if (v % side > 0) sketch.edges.emplace_back(v - 1, v);
    if (v >= side) sketch.edges.emplace_back(v - side, v);
  }
  return sketch;
}

void AddCopies(Sketch& sketch, const Sketch& part, uint32_t copies) {
  for (uint32_t copy = 0; copy < copies; ++copy, sketch.size += part.size) {
    for (const auto& [a, b] : part.edges)
      sketch.edges.emplace_back(sketch.size + a, sketch.size + b);
  }
}

void JoinHubs(Sketch& sketch, uint32_t hubs, uint32_t percent, Dice& dice) {
  for (uint32_t hub = 0; hub < hubs; ++hub) {
    for (uint32_t v = hub + 1; v < sketch.size; ++v) {
      if (dice.Chance(percent)) sketch.edges.emplace_back(hub, v);
    }
  }
}

void Direct(Sketch& sketch, Dice& dice) {
  const uint32_t one_way = dice.Roll(0, 3) * 25;
  sketch.directed = true;
  for (const auto& [a, b] : std::exchange(sketch.edges, {})) {
    const bool both = !dice.Chance(one_way);
    const bool forward = dice.Chance(70);
    if (both || forward) sketch.edges.emplace_back(a, b);
    if (both || !forward) sketch.edges.emplace_back(b, a);
  }
}

Sketch Shuffled(Sketch sketch, Dice& dice) {
  std::vector<uint32_t> names(sketch.size);
  std::iota(names.begin(), names.end(), 0);
  for (uint32_t v = 1; v < sketch.size; ++v) std::swap(names[v], names[dice.Roll(0, v)]);
  for (auto& [a, b] : sketch.edges) std::tie(a, b) = std::pair(names[a], names[b]);
  return sketch;
}

Sketch PowerLaw(uint32_t size, uint32_t edges, bool directed, Dice& dice) {
  const auto end = [&] {
    const double x = dice.Roll(0, 999'999) / 1e6;
    return static_cast<uint32_t>(size * x * x * x);
  };
  Sketch sketch = {size, {}, directed};
  while (sketch.edges.size() < edges) {
    const uint32_t a = end();
    if (const uint32_t b = end(); a != b) sketch.edges.emplace_back(a, b);
  }
  return sketch;
}

Sketch RandomSketch(uint32_t size, uint32_t percent, bool directed, Dice& dice) {
  Sketch sketch = {size, {}, directed};
  for (uint32_t a = 0; a < size; ++a) {
    for (uint32_t b = directed ? 0 : a + 1; b < size; ++b) {
      if (a != b && dice.Chance(percent)) sketch.edges.emplace_back(a, b);
    }
  }
  return sketch;
}

Sketch PlantedComponents(uint32_t hubs, uint32_t parts, uint32_t largest, Dice& dice) {
  Sketch sketch = {hubs, {}};
  while (parts > 0) {
    const uint32_t copies = dice.Roll(1, parts);
    const uint32_t size = dice.Roll(1, largest);
    AddCopies(sketch, RandomSketch(size, size > 4 ? 40 : 75, false, dice), copies);
    parts -= copies;
  }
  JoinHubs(sketch, hubs, Density(dice), dice);
  return sketch;
}

Sketch PlantedClique(uint32_t hubs, uint32_t size, Dice& dice) {
  Sketch sketch = {hubs, {}};
  AddCopies(sketch, Complete(size), 1);
  JoinHubs(sketch, hubs, Density(dice), dice);
  return sketch;
}

}  // namespace pathlift::testing
