#include "server/engine/tree/probe.h"

namespace pathlift {

uint32_t Profile::SplitDepth(uint32_t parts) const {
  // A part may spend a 30th of its share above the split. That is capped, since a count does not
  // visit what lies below. More is spent where the pieces would be too few to even out.
  const double affordable = std::clamp(TotalSteps() / (30.0 * parts), 1e5, 1e6 + 1e4 * parts);
  const double fewest_pieces = 500.0 * parts;
  const double bearable = 2e7 + 1e5 * parts;
  // The first levels choose a start and its neighbour, which every part can afford in linear time.
  // A split above them would give one part all that lies below a hub.
  constexpr uint32_t kLinearLevels = 3;
  uint32_t depth = 1;
  for (double above = 0; depth < levels.size(); ++depth) {
    // A part pushes everything above the split, and at it only what it owns.
    above += levels[depth - 1].steps;
    const bool coarse = depth < kLinearLevels || levels[depth - 1].members < fewest_pieces;
    if (depth > 1 && above + levels[depth].looks > (coarse ? bearable : affordable)) break;
  }
  return depth;
}

}  // namespace pathlift
