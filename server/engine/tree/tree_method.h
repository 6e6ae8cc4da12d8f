#ifndef PATHLIFT_SERVER_ENGINE_TREE_TREE_METHOD_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TREE_METHOD_H_

// Makes a Method of a tree (tree.h). Listing, counting and sampling are one Traversal with three
// visitors, and estimates are probes of the same tree.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "server/engine/method.h"
#include "server/engine/tree/counter.h"
#include "server/engine/tree/picker.h"
#include "server/engine/tree/probe.h"
#include "server/engine/tree/thinning.h"
#include "server/engine/tree/traversal.h"
#include "server/engine/tree/tree_cursor.h"

namespace pathlift {

template <Branching T>
  requires Tree<T> || HasWholeSolutions<T>
class TreeMethod : public Method {
 public:
  using Method::Method;

  std::optional<double> Estimate(Task task, uint64_t effort, Interrupt& interrupt) const override {
    const auto shortcut = task == Task::kCount ? &StepsToCount : &StepsToList;
    const Profile profile = Probe(shortcut, effort, interrupt);
    return (profile.TotalSteps() - profile.in_shortcuts) * step_cost() + profile.in_shortcuts;
  }

  uint32_t SplitDepth(uint32_t parts, Interrupt& interrupt) const override {
    return Probe([](T&) { return kNoShortcut; }, 3'000'000, interrupt).SplitDepth(parts);
  }

  std::unique_ptr<Cursor> Open(Split shard) const override {
    return std::make_unique<TreeCursor<T>>(MakeTree(), instance().lengths.max, shard);
  }

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    const Split lanes = FindLanes(workers.threads(), workers.interrupt());
    std::vector<Tally> tallies;
    while (tallies.size() < lanes.count) tallies.emplace_back(instance().graph, by);
    workers.Share(lanes.count, [&](unsigned lane, Interrupt& interrupt) {
      Traversal traversal(MakeTree(), shard, {lane, lanes.count, lanes.depth});
      Counter<T> counter(instance(), tallies[lane]);
      traversal.Finish(counter, interrupt);
      if constexpr (HasFormula<T> || HasWholeSolutions<T>) traversal.tree().Settle(tallies[lane]);
    });
    if (workers.interrupt().stopped()) return std::nullopt;
    return Tally::Sum(tallies);
  }

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t /*size*/,
                                                         Workers& workers) const override {
    const std::optional<Counts> counts = Count(CountBy::kTotal, {}, workers);
    if (!counts) return std::nullopt;
    if (counts->total == 0) return nullptr;
    return std::make_unique<RankSampler>(*this, counts->total);
  }

  std::optional<CountEstimate> EstimateCount(const EstimateOptions& options,
                                             Interrupt& interrupt) const override {
    T tree = MakeTree();
    return Thinning<T>(tree, options.seed, interrupt).Run(options.steps);
  }

 private:
  using Shortcut = double (*)(T&);
  static constexpr double kNoShortcut = -1;

  // Draws ranks below the known total, and finds them all in one pass over the tree.
  class RankSampler final : public Sampler {
   public:
    RankSampler(const TreeMethod& method, mpz_class total)
        : method_(method), total_(std::move(total)) {}

    void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override {
      constexpr uint64_t kVerticesPerPass = 1 << 20;
      const Instance& instance = method_.instance();
      const auto fits =
          std::clamp<uint64_t>(kVerticesPerPass / instance.lengths.max, 1 << 10, 1 << 16);
      Picker<T> picker(instance.graph.vertex_count(), total_, std::min(most, fits), random);
      Traversal traversal(method_.MakeTree());
      traversal.Finish(picker, interrupt);
      if (!picker.full()) return;
      for (const Found& sample : picker.samples()) {
        if constexpr (HasWholeSolutions<T>) {
          traversal.tree().Add(sample, batch);
        } else {
          batch.Add(sample.vertices);
        }
      }
    }

   private:
    const TreeMethod& method_;
    mpz_class total_;
  };

  // A tree at its root. It may refer to this method.
  virtual T MakeTree() const = 0;

  Profile Probe(Shortcut shortcut, uint64_t effort, Interrupt& interrupt) const {
    constexpr uint64_t kLeastStepsPerProbe = 200;
    T tree = MakeTree();
    return Prober(tree, shortcut).Run(effort / kLeastStepsPerProbe, effort, interrupt);
  }

  // The lanes for up to `threads` threads; the index is still to be set.
  Split FindLanes(unsigned threads, Interrupt& interrupt) const {
    if (threads <= 1) return {};
    const auto shortcut = [](T& tree) {
      if constexpr (HasFormula<T>) {
        const uint64_t before = tree.steps();
        if (!tree.PrepareFormula()) return StepsToCountEnds(tree);
        tree.Size(nullptr);
        return static_cast<double>(tree.steps() - before);
      }
      return StepsToCountEnds(tree);
    };
    return {0, threads, Probe(shortcut, 300'000, interrupt).SplitDepth(threads)};
  }

  // A run costs its stem, here and again in the client; a value costs far less than a step.
  static double StepsToList(T& tree) {
    if constexpr (HasPairs<T>) {
      if (Pairs pairs; tree.AsPairs(pairs)) {
        const auto outer = static_cast<double>(pairs.outer.size());
        const auto inner = static_cast<double>(pairs.inner.size());
        return inner + outer * (4 + static_cast<double>(pairs.stem.size()) / 2 + inner / 8);
      }
    }
    return kNoShortcut;
  }

  static double StepsToCount(T& tree) {
    if constexpr (HasFormula<T>) {
      if (const double steps = tree.StepsToCount(); steps >= 0) return steps;
    }
    return StepsToCountEnds(tree);
  }

  static double StepsToCountEnds(T& tree) {
    if constexpr (HasWholeSolutions<T>) {
      const uint64_t before = tree.steps();
      if (tree.CountBundle(nullptr)) return static_cast<double>(tree.steps() - before);
    }
    if constexpr (HasArms<T>) {
      if (Arms arms; tree.AsArms(arms)) return static_cast<double>(arms.StepsToCount());
    }
    if constexpr (HasPairs<T>) {
      if (Pairs pairs; tree.AsPairs(pairs)) return pairs.outer.size() + pairs.inner.size();
    }
    return kNoShortcut;
  }
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TREE_METHOD_H_
