#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_WALK_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_WALK_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "server/engine/classes/candidates.h"
#include "server/engine/classes/matching.h"
#include "server/engine/classes/signature.h"
#include "server/engine/prune/survey.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// The moves of a walk that lead to a signature, as a tree. Node 0 has none.
struct LiveSignatures {
  // Walks to the end. RESOURCE_EXHAUSTED past `most_bytes`.
  static absl::StatusOr<LiveSignatures> Find(const Problem& problem, size_t most_bytes,
                                             Interrupt& interrupt);

  std::span<const Choice> Moves(uint32_t node) const {
    return std::span(moves).subspan(starts[node], starts[node + 1] - starts[node]);
  }
  uint32_t root() const { return starts.size() - 2; }

  std::vector<uint32_t> starts = {0, 0};  // By node, into the other two.
  std::vector<Choice> moves;
  std::vector<uint32_t> children;
};

// The walk over the signatures that a kernel can realise, each in one spelling, for all families
// and for paths and cycles. It sees only the kernel. A move is a gap, possibly empty, and then a
// core vertex or the end. These are the upper levels of a ClassTree.
class Walk : public TreeBase {
 public:
  // With `live`, only its moves are offered, so there is no dead end.
  Walk(const Scope& scope, const LiveSignatures* live);

  std::span<const Choice> Root();
  // As for a tree. If the move completes a signature, closed() is true and `moves` is empty.
  bool Push(const Choice* move, std::span<const Choice>& moves);
  void Pop();

  bool closed() const { return closed_; }
  size_t depth() const { return trail_.size(); }
  const Signature& signature() const { return signature_; }

  Choice Toward(Vertices solution) const;
  bool Hopeless(size_t depth);

 private:
  // The state before a move.
  struct Mark {
    uint32_t cells = 0;
    uint32_t gaps = 0;
    uint32_t lists = 0;
    uint32_t node = 0;
  };

  bool MayVisit(Vertex next, uint32_t gap) const;
  bool MayClose(uint32_t gap) const;
  bool IsCanonical(uint32_t gap) const;
  bool Supply(Key key);
  bool Reserve(Key key);
  void Restore(const Mark& mark);
  std::span<const Choice> Moves();
  std::vector<Choice> FindMoves();
  void AddNeighborsOfFree(Vertex from, std::vector<Vertex>& beyond);

  Scope scope_;
  const Problem& problem_;
  Family family_;
  uint32_t widest_gap_;
  const LiveSignatures* live_;
  uint32_t node_ = 0;  // In live_.

  Signature signature_;
  bool closed_ = false;
  std::vector<Mark> trail_;
  std::vector<Vertex> cores_;
  uint32_t missing_;          // Through vertices not yet visited.
  uint32_t usable_core_ = 0;  // Core vertices that a signature with this first one may have.

  Candidates candidates_;
  Matching matching_;
  std::vector<std::shared_ptr<const CandidateList>> lists_;  // Of the matching's blanks.

  absl::flat_hash_map<Vertex, std::vector<Choice>> moves_;  // By the core vertex that they leave.
  size_t cached_moves_ = 0;
  std::vector<std::vector<Choice>> uncached_moves_;  // By depth.
  Survey survey_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_WALK_H_
