#ifndef PATHLIFT_CLIENT_CLI_PORTIONS_H_
#define PATHLIFT_CLIENT_CLI_PORTIONS_H_

// Batches are cut into portions, which threads spell side by side and write in turn.

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "pathlift/wire/blocks.h"

namespace pathlift::cli {

// Some blocks of a batch, which outlive their stream's next message. Reuse one, and it stops
// allocating.
class Portion {
 public:
  // Takes the first blocks off `rest`, until they spell so many slots. Blocks with texts stay
  // together. A portion's number of solutions is rough, unless it is a whole batch.
  wire::Blocks Cut(wire::Blocks& rest, uint64_t spelled_slots);

 private:
  std::vector<wire::Shape> shapes_;
  std::vector<wire::Slot> slots_;
  std::vector<int64_t> parts_;
  std::string texts_;
};

// The turns come in the order in which they were drawn.
class Turns {
 public:
  // One thread at a time.
  uint32_t Draw() { return drawn_++; }

  bool HasCome(uint32_t turn) const { return current_ == turn; }
  void Await(uint32_t turn) const {
    for (uint32_t now = 0; (now = current_) != turn;) current_.wait(now);
  }
  void End() {
    ++current_;
    current_.notify_all();
  }

 private:
  uint32_t drawn_ = 0;
  std::atomic<uint32_t> current_ = 0;
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_PORTIONS_H_
