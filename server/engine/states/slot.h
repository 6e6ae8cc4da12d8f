#ifndef PATHLIFT_SERVER_ENGINE_STATES_SLOT_H_
#define PATHLIFT_SERVER_ENGINE_STATES_SLOT_H_

#include <cstdint>

namespace pathlift {

// What a slot of the frontier (frontier.h) holds. An end has kFinal plus what its final end may be,
// or kMate plus a slot; and with arcs also kLeads, if the path goes on from it.
struct SlotCodes {
  static constexpr uint8_t kFree = 0;
  static constexpr uint8_t kFull = 1;
  static constexpr uint8_t kFinal = 4;
  static constexpr uint8_t kFirst = 1;
  static constexpr uint8_t kLast = 2;
  static constexpr uint8_t kMate = 8;
  static constexpr uint8_t kLeads = 128;

  static bool IsFinal(uint8_t held) { return (held % kLeads & ~(kFirst | kLast)) == kFinal; }
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_SLOT_H_
