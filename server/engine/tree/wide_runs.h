#ifndef PATHLIFT_SERVER_ENGINE_TREE_WIDE_RUNS_H_
#define PATHLIFT_SERVER_ENGINE_TREE_WIDE_RUNS_H_

// Writes the last two levels of a tree as one wide run (batch.h).
//
// Next to a fixed end a node has only a few leaves, so a run for each node would be mostly pattern.
// A wide run shares one pattern among all children of a node, and a solution costs two numbers.
//
//        s a           s a _ _ t      b x, b y, c y
//      b /  \ c
//     x y    y

#include <cstddef>
#include <cstdint>

#include "server/engine/batch.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// Start a run, Add to it, perhaps Filter it, and End it; then the next, and at last Commit.
class WideWriter {
 public:
  // Makes room for so many runs, with so many vertices in all. Requires a batch of wide runs.
  WideWriter(Batch& batch, size_t runs, size_t vertices) : batch_(&batch) {
    batch.Reserve(runs + 1, vertices);
    run_ = batch.free_runs();
    pattern_ = batch.free_vertices();
  }

  void Start(Vertices pattern, uint32_t hole) {
    Batch::CopyPattern(pattern, pattern_);
    *run_ = {.length = static_cast<uint32_t>(pattern.size()), .hole = hole, .count = 0};
    values_ = end_ = pattern_ + pattern.size();
  }

  // Adds `first` with each of `seconds`, which is read in whole blocks, and so past its end.
  void Add(Vertex first, Vertices seconds) {
    const Block firsts = {first, first, first, first};
    size_t done = 0;
    do {
      const Block block = *reinterpret_cast<const Block*>(seconds.data() + done);
      Vertex* const to = end_ + 2 * done;
      *reinterpret_cast<Block*>(to) = __builtin_shufflevector(firsts, block, 0, 4, 1, 5);
      *reinterpret_cast<Block*>(to + kBlock) = __builtin_shufflevector(firsts, block, 2, 6, 3, 7);
      done += kBlock;
    } while (done < seconds.size());
    end_ += 2 * seconds.size();
  }

  // Keeps the solutions whose second value is not used, and at least `least`.
  void Filter(const Flag* used, Vertex least) {
    Vertex* to = values_;
    for (const Vertex* from = values_; from != end_; from += 2) {
      const Vertex second = from[1];
      to[0] = from[0];
      to[1] = second;
      to += size_t{2} * ((used[second] ^ 1U) & static_cast<uint32_t>(second >= least));
    }
    end_ = to;
  }

  // A run without solutions leaves no trace.
  void End() {
    if (end_ == values_) return;
    run_->count = (end_ - values_) / 2;
    solutions_ += (run_++)->count;
    pattern_ = end_;
  }

  // Returns the number of solutions written.
  uint64_t Commit() {
    batch_->Commit(run_ - batch_->free_runs(), pattern_ - batch_->free_vertices(), solutions_);
    return solutions_;
  }

 private:
  static constexpr size_t kBlock = 4;
  static_assert(2 * kBlock <= Batch::kOverread);
  // Unlike memcpy, a store of this cannot change a pointer, so the loops need not reload any.
  using Block [[gnu::vector_size(kBlock * sizeof(Vertex)), gnu::aligned(alignof(Vertex))]] = Vertex;

  Batch* batch_;
  Run* run_;
  Vertex* pattern_;
  Vertex* values_ = nullptr;
  Vertex* end_ = nullptr;
  uint64_t solutions_ = 0;
};

// A tree whose solutions have two vertices or more, and which can write a bundle (tree.h) as wide
// runs. BundleRuns gives the most runs that this takes.
template <typename T>
concept HasWideRuns = HasRunBundles<T> && requires(T tree, WideWriter& writer) {
  { tree.BundleRuns() } -> std::same_as<uint64_t>;
  tree.WriteWide(writer);
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_WIDE_RUNS_H_
