#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_SIGNATURE_SEARCH_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_SIGNATURE_SEARCH_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/engine/classes/candidates.h"
#include "server/engine/classes/live_signatures.h"
#include "server/engine/classes/matching.h"
#include "server/engine/classes/signature.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// The search over the signatures that a kernel can realise, each in one spelling, for all families
// and for paths and cycles. It sees only the kernel, and may take time exponential in its core.
// These are the upper levels of a ClassTree.
//
// A move is a gap, possibly empty, and then a core vertex or the end:
//
//   * x * y z *   =   (1, visit x)  (1, visit y)  (0, visit z)  (1, end)
class SignatureSearch : public TreeBase {
 public:
  // With `live`, only its moves are offered, so there is no dead end.
  SignatureSearch(const Scope& scope, const LiveSignatures* live);

  std::span<const Choice> Root();
  // As for a tree. If the move completes a signature, closed() is true and `moves` is empty.
  bool Push(const Choice* choice, std::span<const Choice>& moves);
  void Pop();

  bool closed() const { return closed_; }
  size_t depth() const { return trail_.size(); }
  const Signature& signature() const { return signature_; }

  Choice Toward(Vertices solution) const;
  bool Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt);

 private:
  struct Move {
    enum Kind : uint8_t {
      kVisit,   // The gap leads to a new core vertex,
      kReturn,  // to the first one of a cycle,
      kEnd,     // or to the end of a path.
      kRing,    // The gap is a whole cycle.
    };
    Kind kind;
    Key gap;  // Its size may be 0.
  };

  // The state before a move.
  struct Mark {
    uint32_t cells = 0;
    uint32_t gaps = 0;
    uint32_t lists = 0;
    uint32_t node = 0;
  };

  Move Decode(Choice choice) const;
  void Visit(Vertex next);
  void Close();
  size_t Pivot() const { return instance_.cycles ? 1 : 0; }
  bool IsReversible() const { return !instance_.directed && !instance_.has_sources; }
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
  const Instance& instance_;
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

  // Of two directions, the one is listed whose last core vertex is greater than the one at Pivot().
  // So many unused ones are.
  uint32_t greater_left_ = 0;

  Candidates candidates_;
  Matching matching_;
  std::vector<std::shared_ptr<const CandidateList>> lists_;  // Of the matching's blanks.

  absl::flat_hash_map<Vertex, std::vector<Choice>> moves_;  // By the core vertex that they leave.
  size_t cached_moves_ = 0;
  std::vector<std::vector<Choice>> uncached_moves_;  // By depth.
  Pruner pruner_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_SIGNATURE_SEARCH_H_
