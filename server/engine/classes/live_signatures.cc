#include "server/engine/classes/live_signatures.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/engine/classes/signature_search.h"

namespace pathlift {

absl::StatusOr<LiveSignatures> LiveSignatures::Find(const Scope& scope, size_t most_bytes,
                                                    Interrupt& interrupt) {
  struct Frame {
    std::span<const Choice> rest;
    size_t first_pending;
  };
  struct Branch {
    Choice move;
    uint32_t child;
  };
  // Vectors may hold twice what they use, and node numbers have 32 bits.
  const size_t most_numbers = std::min<size_t>(most_bytes / (2 * sizeof(uint32_t)), UINT32_MAX);

  LiveSignatures live;
  SignatureSearch search(scope, nullptr);
  std::vector<Frame> stack = {{search.Root(), 0}};
  std::vector<Branch> pending;  // The live branches of the nodes on the stack.
  for (uint64_t steps = 0; !interrupt.After(search.steps() - steps + 1);) {
    steps = search.steps();
    Frame& frame = stack.back();
    if (!frame.rest.empty()) {
      std::span<const Choice> moves;
      if (search.Push(frame.rest.data(), moves)) {
        stack.push_back({moves, pending.size()});
      } else {
        frame.rest = frame.rest.subspan(1);
      }
      continue;
    }
    const bool branches = pending.size() > frame.first_pending;
    for (const Branch branch : std::span(pending).subspan(frame.first_pending)) {
      live.moves.push_back(branch.move);
      live.children.push_back(branch.child);
    }
    pending.resize(frame.first_pending);
    stack.pop_back();
    if (branches || stack.empty()) live.starts.push_back(live.moves.size());
    if (live.starts.size() + 2 * live.moves.size() > most_numbers) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "the kernel's signatures need more than the ", most_bytes,
          " bytes allowed for precomputing (--precompute-memory); stream without --precompute"));
    }
    if (stack.empty()) return live;
    std::span<const Choice>& rest = stack.back().rest;
    if (branches || search.closed()) pending.push_back({rest.front(), branches ? live.root() : 0});
    rest = rest.subspan(1);
    search.Pop();
  }
  return Interrupt::Error();
}

}  // namespace pathlift
