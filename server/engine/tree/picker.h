#ifndef PATHLIFT_SERVER_ENGINE_TREE_PICKER_H_
#define PATHLIFT_SERVER_ENGINE_TREE_PICKER_H_

#include <gmpxx.h>

#include <algorithm>
#include <cstddef>
#include <vector>

#include "server/base/random.h"
#include "server/engine/tree/counter.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

// A visitor (traversal.h) that samples by counted prefixes. It draws ranks below the known total,
// and passes over every subtree that holds none of them. In a class that holds one, it draws a
// member directly where it can.
template <Branching T>
class Picker {
 public:
  Picker(Vertex vertex_count, const mpz_class& total, size_t size, Random& random)
      : random_(random), lists_(vertex_count), samples_(size) {
    for (size_t i = 0; i < size; ++i) wanted_.push_back({RandomBelow(total, random), i});
    std::ranges::sort(wanted_, [](const Wanted& a, const Wanted& b) {
      return a.rank != b.rank ? a.rank > b.rank : a.sample > b.sample;
    });
  }

  // In the order of drawing. Complete once full().
  const std::vector<Found>& samples() const { return samples_; }

  bool Wants(T& tree) {
    if constexpr (HasWholeSolutions<T>) {
      const auto rank_inside = [this](size_t index) {
        return index < wanted_.size() ? ToWide(wanted_.rbegin()[index].rank - passed_) : ~Wide{0};
      };
      const std::optional<Wide> solutions = tree.PickBundle(rank_inside, [&] { DrawHere(tree); });
      if (solutions) end_ = passed_ + ToBig(*solutions);
      return solutions.has_value();
    }
    if constexpr (HasFormula<T>) {
      if (tree.PrepareFormula()) {
        end_ = passed_ + tree.Size(nullptr);
        DrawAllInside(tree);
        return NoneInside();
      }
    }
    if constexpr (HasPairs<T>) {
      if (Pairs pairs; tree.AsPairs(pairs)) {
        tree.Spend(pairs.outer.size() + pairs.inner.size());
        end_ = passed_ + lists_.Count(pairs, tree.used());
        return NoneInside();
      }
    }
    return false;
  }

  bool TakeSubtree(T& /*tree*/) {
    std::swap(passed_, end_);
    return passed_ != end_;
  }

  bool TakeLeaves(T& tree, Vertices& leaves)
    requires HasWholeSolutions<T>
  {
    leaves = {};
    for (end_ = passed_ + tree.Ways(); !NoneInside();) DrawHere(tree);
    return TakeSubtree(tree);
  }
  bool TakeLeaves(T& tree, Vertices& leaves) {
    unused_.resize(std::max(unused_.size(), leaves.size()));
    end_ = passed_ + CopyUnused(leaves, tree.used(), unused_.data());
    tree.Spend(leaves.size());
    leaves = {};
    for (; !NoneInside(); wanted_.pop_back()) {
      std::vector<Vertex>& sample = samples_[wanted_.back().sample].vertices;
      sample.assign(tree.stem().begin(), tree.stem().end());
      sample[tree.hole()] = unused_[mpz_class(wanted_.back().rank - passed_).get_ui()];
      tree.Spend(sample.size());
    }
    return TakeSubtree(tree);
  }

  bool full() const { return wanted_.empty(); }
  static bool holding() { return false; }

 private:
  struct Wanted {
    mpz_class rank;
    size_t sample;
  };

  bool NoneInside() const { return wanted_.empty() || wanted_.back().rank >= end_; }

  // The greatest one, if it does not fit.
  static Wide ToWide(const mpz_class& value) {
    const mpz_srcptr limbs = value.get_mpz_t();
    return mpz_size(limbs) > 2 ? ~Wide{0}
                               : Wide{mpz_getlimbn(limbs, 1)} << 64 | mpz_getlimbn(limbs, 0);
  }

  // For the lowest rank, at a node that is a solution.
  void DrawHere(T& tree) {
    while (!tree.Draw(random_, samples_[wanted_.back().sample])) {
    }
    wanted_.pop_back();
  }

  // The ranks whose draws fail stay wanted.
  void DrawAllInside(T& tree) {
    std::vector<Wanted> failed;
    for (Vertices drawn; !NoneInside(); wanted_.pop_back()) {
      if (tree.Draw(random_, drawn)) {
        samples_[wanted_.back().sample].vertices.assign(drawn.begin(), drawn.end());
      } else {
        failed.push_back(std::move(wanted_.back()));
      }
    }
    wanted_.insert(wanted_.end(), failed.rbegin(), failed.rend());
  }

  Random& random_;
  PairLists lists_;
  std::vector<Vertex> unused_;
  std::vector<Wanted> wanted_;  // The lowest rank last.
  std::vector<Found> samples_;
  mpz_class passed_;  // Solutions before the current node,
  mpz_class end_;     // and up to its end.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_PICKER_H_
