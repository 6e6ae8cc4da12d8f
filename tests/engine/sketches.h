#ifndef PATHLIFT_TESTS_ENGINE_SKETCHES_H_
#define PATHLIFT_TESTS_ENGINE_SKETCHES_H_

// Graphs for tests: named ones, and seeded random ones with a planted modulator.

#include <cstdint>
#include <random>
#include <string_view>

#include "tests/engine/oracle.h"

namespace pathlift::testing {

class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_(seed) {}
  // Both ends included.
  uint32_t Roll(uint32_t least, uint32_t most) { return least + engine_() % (most - least + 1); }
  bool Chance(uint32_t percent) { return Roll(0, 99) < percent; }

 private:
  std::mt19937 engine_;
};

// Edges as pairs of digits: "01 12".
Sketch Digits(std::string_view edges);
Sketch Complete(uint32_t size);
// The first side comes first.
Sketch CompleteBipartite(uint32_t first, uint32_t second);
Sketch Ring(uint32_t size);
Sketch Grid(uint32_t side);

// Adds `copies` disjoint copies of `part`.
void AddCopies(Sketch& sketch, const Sketch& part, uint32_t copies);
// Joins each of the first `hubs` vertices to each later vertex, with this chance.
void JoinHubs(Sketch& sketch, uint32_t hubs, uint32_t percent, Dice& dice);
// Turns each edge into one arc or both. Many parts that were alike stay so.
void Direct(Sketch& sketch, Dice& dice);
Sketch Shuffled(Sketch sketch, Dice& dice);

// A few vertices have most of the edges.
Sketch PowerLaw(uint32_t size, uint32_t edges, bool directed, Dice& dice);
Sketch RandomSketch(uint32_t size, uint32_t percent, bool directed, Dice& dice);
// Hubs, and components of at most `largest` vertices, many of them alike.
Sketch PlantedComponents(uint32_t hubs, uint32_t parts, uint32_t largest, Dice& dice);
Sketch PlantedClique(uint32_t hubs, uint32_t size, Dice& dice);

}  // namespace pathlift::testing

#endif  // PATHLIFT_TESTS_ENGINE_SKETCHES_H_
