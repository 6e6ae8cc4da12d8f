#ifndef PATHLIFT_WIRE_NUMBERS_H_
#define PATHLIFT_WIRE_NUMBERS_H_

// The arrays of blocks (blocks.h) as bytes. In a message, all numbers of one array have the same
// *width*: the bytes that each takes, lowest first. A shape is its seven numbers in turn.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pathlift/wire/blocks.h"

namespace pathlift::wire {

// The least width for the numbers below `end`: 1, 2 or 4.
uint32_t WidthBelow(uint64_t end);

// These overwrite `bytes`. The last two choose the least width, and return it.
void Pack(Slots slots, uint32_t width, std::string& bytes);
uint32_t Pack(std::span<const Shape> shapes, std::string& bytes);
uint32_t Pack(std::span<const int64_t> parts, std::string& bytes);

// These overwrite their last argument. False if the width is none of its type's, or does not fit
// the bytes.
bool Unpack(std::string_view bytes, uint32_t width, std::vector<Slot>& slots);
bool Unpack(std::string_view bytes, uint32_t width, std::vector<Shape>& shapes);
bool Unpack(std::string_view bytes, uint32_t width, std::vector<int64_t>& parts);

}  // namespace pathlift::wire

#endif  // PATHLIFT_WIRE_NUMBERS_H_
