#ifndef PATHLIFT_SERVER_ENGINE_TREE_BUNDLE_WRITER_H_
#define PATHLIFT_SERVER_ENGINE_TREE_BUNDLE_WRITER_H_

// Writes the blocks of a bundle (tree.h) into room that was reserved once, with its state in
// registers. Each block has one list, of leaves or of whole last two levels.
//
// Next to a fixed end a node has only a few leaves, so a block for each node would be mostly
// stem. Tuples of two share one stem among all children of a node.
//
//        s a           s a _ _ t      b x, b y, c y
//      b /  \ c
//     x y    y

#include <cstddef>
#include <cstdint>

#include "server/engine/batch.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// Start a block, add to it, and End it; then the next, and at last Commit.
class BundleWriter {
 public:
  // Makes room for so many blocks, with so many slots in all.
  BundleWriter(Batch& batch, size_t blocks, size_t slots) : batch_(&batch) {
    batch.Reserve(blocks + 1, slots);
    shape_ = batch.free_shapes();
    stem_ = batch.free_slots();
  }

  void Start(Vertices stem) {
    Batch::CopyStem(stem, stem_);
    tuples_ = end_ = stem_ + stem.size();
  }

  // These two read their list in whole chunks, and so past its end.
  void AddLeaves(Vertices leaves) {
    Batch::CopyStem(leaves, end_);
    end_ += leaves.size();
  }
  // Adds the tuples of `first` and each of `seconds`.
  void AddPairs(Vertex first, Vertices seconds) {
    const Chunk firsts = {first, first, first, first};
    size_t done = 0;
    do {
      const Chunk chunk = *reinterpret_cast<const Chunk*>(seconds.data() + done);
      Slot* const to = end_ + 2 * done;
      *reinterpret_cast<Chunk*>(to) = __builtin_shufflevector(firsts, chunk, 0, 4, 1, 5);
      *reinterpret_cast<Chunk*>(to + kChunk) = __builtin_shufflevector(firsts, chunk, 2, 6, 3, 7);
      done += kChunk;
    } while (done < seconds.size());
    end_ += 2 * seconds.size();
  }

  void AddUnusedLeaves(Vertices leaves, const Flag* used) {
    end_ += CopyUnused(leaves, used, end_);
  }

  // Keeps the tuples of two whose second vertex is not used, and at least `least`.
  void FilterPairs(const Flag* used, Vertex least) {
    Slot* to = tuples_;
    for (const Slot* from = tuples_; from != end_; from += 2) {
      const Vertex second = from[1];
      to[0] = from[0];
      to[1] = second;
      to += size_t{2} * ((used[second] ^ 1U) & static_cast<uint32_t>(second >= least));
    }
    end_ = to;
  }

  // A block without solutions leaves no trace.
  void End(uint32_t hole, uint32_t width) {
    if (end_ == tuples_) return;
    const uint32_t count = static_cast<uint32_t>(end_ - tuples_) / width;
    *shape_++ = {.length = static_cast<uint32_t>(tuples_ - stem_), .inner = {hole, width, count}};
    solutions_ += count;
    stem_ = end_;
  }

  // Writes a block of leaves, as a tree with run bundles hands it over.
  [[gnu::always_inline]] void WriteRun(Vertices stem, uint32_t hole, Vertices leaves,
                                       bool all_unused, const Flag* used) {
    Start(stem);
    all_unused ? AddLeaves(leaves) : AddUnusedLeaves(leaves, used);
    End(hole, 1);
  }

  // Returns the number of solutions written.
  uint64_t Commit() {
    batch_->Commit(shape_ - batch_->free_shapes(), stem_ - batch_->free_slots(), solutions_);
    return solutions_;
  }

 private:
  static constexpr size_t kChunk = 4;
  static_assert(2 * kChunk <= Batch::kOverread);
  // Unlike memcpy, a store of this cannot change a pointer, so the loops need not reload any.
  using Chunk [[gnu::vector_size(kChunk * sizeof(Slot)), gnu::aligned(alignof(Slot))]] = Slot;

  Batch* batch_;
  wire::Shape* shape_;
  Slot* stem_;
  Slot* tuples_ = nullptr;
  Slot* end_ = nullptr;
  uint64_t solutions_ = 0;
};

// A tree writes its run bundles itself, with tuples of up to two vertices. BundleBlocks
// gives the most blocks that this takes.
template <typename T>
concept WritesBundles = HasRunBundles<T> && requires(T tree, BundleWriter& writer) {
  { tree.BundleBlocks() } -> std::same_as<uint64_t>;
  tree.WriteBundle(writer);
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_BUNDLE_WRITER_H_
