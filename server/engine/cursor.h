#ifndef PATHLIFT_SERVER_ENGINE_CURSOR_H_
#define PATHLIFT_SERVER_ENGINE_CURSOR_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "server/base/interrupt.h"
#include "server/engine/batch.h"
#include "server/graph/graph.h"

namespace pathlift {

// Asks a cursor over a tree to pass over the next node at `depth` or below, and to return with the
// choices that lead to it. Those stay empty if the call ends before.
struct Handover {
  uint32_t depth = UINT32_MAX;
  std::vector<uint32_t>* choices = nullptr;
};

// How far one call of Cursor::Fill may go. The defaults take about a millisecond.
struct Quota {
  static constexpr uint64_t kMostOverrun = 1 << 17;

  // A step is one look at a vertex, an edge or a choice. The last choice may overrun the quota by
  // its own cost, which is at most linear in the graph.
  uint64_t steps = 200'000;
  // The most solutions that the batch may then hold. Never exceeded.
  uint64_t solutions = 1 << 17;
  // Stop once Batch::slots() is this long. Exceeded by at most kMostOverrun and one stem.
  uint64_t slots = 1 << 16;
  // Whether the batch will be spelled out solution by solution. Each is then a step, even where a
  // block with two lists holds many for the price of a few.
  bool spelled_out = true;
  // In a silence, a test that prunes may overrun the steps by as much as the silence has lasted. It
  // polls this, if given, and gives up when that stops. No solution waits meanwhile.
  Interrupt* interrupt = nullptr;
  Handover handover = {};
};

inline absl::Status NotInStream() {
  return absl::InvalidArgumentError("the resume point is not a solution of this stream");
}

// A position in a stream of solutions. The order is fixed by the plan, whatever the quotas.
// Memory does not grow with the solutions found. One thread at a time.
class Cursor {
 public:
  virtual ~Cursor() = default;

  // Appends the next solutions, possibly none, until the quota is spent or the stream ends. It
  // also returns early rather than keep found solutions waiting behind a costly choice, so send
  // the batch on before the next call. Every call makes progress if there is room for a solution.
  virtual void Fill(Batch& batch, const Quota& quota) = 0;

  // Whether the end of the stream has been reached.
  virtual bool done() const = 0;

  virtual uint64_t steps() const = 0;

  // Moves a fresh cursor to just after `solution`, spelled as the stream spells it, without
  // visiting the solutions before it. Any input is safe: what is not in the stream gives
  // INVALID_ARGUMENT, and the cursor must then be dropped.
  virtual absl::Status SeekAfter(Vertices solution) = 0;
  // The same for a stream whose solutions have edges, given in their order. Any other ignores them.
  virtual absl::Status SeekAfterEdges(Vertices solution, EdgeRows /*edges*/) {
    return SeekAfter(solution);
  }

  // Tells a cursor with an order that only solutions which tie with the last are still wanted. It
  // may then end without a search for the next best.
  virtual void EndAfterTies() {}

  // These let threads share a stream (tree/shared_listing.h). The first is how deep the cursor
  // stands in its tree, or 0 if it cannot hand nodes over. The second makes the stream that of a
  // node which another cursor has handed over, and which comes after all that this one has visited.
  virtual uint32_t depth() const { return 0; }
  virtual void Confine(std::span<const uint32_t> /*choices*/) {}
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CURSOR_H_
