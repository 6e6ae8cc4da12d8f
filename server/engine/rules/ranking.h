#ifndef PATHLIFT_SERVER_ENGINE_RULES_RANKING_H_
#define PATHLIFT_SERVER_ENGINE_RULES_RANKING_H_

// Cursors over trees whose solutions come one at a time, in the tree's order or ranked by a key.
//
// Ranking keeps no queue of candidates. It searches the tree again and again, each time for a
// window of keys just beyond the last, and holds only the best few solutions of a pass. A window
// widens until a pass costs a few times the one before, so all passes cost a few times the last.
//
//   keys    3 3 | 4 5 5 5 | 5 5 5 ... | 6 7 9 |        a pass that has room for four ends inside
//   the pass     1  |    2    |  the ties |   3   |        fives; the rest of them then stream as
//   found
//
// Ties come in the order of the tree, whatever the windows. So the order is fixed, a stream resumes
// by seeking to its last solution, and memory does not grow however many ties there are.

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "server/engine/cursor.h"
#include "server/engine/rules/window.h"
#include "server/engine/tree/traversal.h"

namespace pathlift {

// A solution, as such a tree gives it.
struct Found {
  bool operator==(const Found&) const = default;

  std::vector<Vertex> vertices;
  std::vector<EdgeRow> rows;  // Empty unless the query's solutions have edges.
};

// The leaves of a node that is a solution itself.
inline constexpr std::array<Vertex, 1> kItself = {0};

template <typename T>
concept SolutionTree = Branching<T> && requires(const T tree, Found& solution) {
  // These two are about the current node, if it is a solution.
  tree.Read(solution);
  { tree.key() } -> std::same_as<Int128>;
  // The choices that would lead to a solution. Any vertices of the graph and any rows are safe.
  { tree.ChoicesOf(solution) } -> std::same_as<std::optional<std::vector<Choice>>>;
};

// A visitor (traversal.h) that calls `take(tree)` at each solution, until that returns false.
template <typename Take>
class EachSolution {
 public:
  // With `holds`, found solutions wait for the traversal to return.
  EachSolution(Take take, bool holds) : take_(take), holds_(holds) {}

  static bool Wants(const auto& /*tree*/) { return false; }
  static bool TakeSubtree(const auto& /*tree*/) { return false; }
  bool TakeLeaves(auto& tree, Vertices& leaves) {
    leaves = {};
    full_ = !take_(tree);
    return found_ = true;
  }
  bool full() const { return full_; }
  bool holding() const { return holds_ && found_; }

 private:
  Take take_;
  bool holds_;
  bool full_ = false;
  bool found_ = false;
};

template <SolutionTree T>
class SolutionCursor final : public Cursor {
 public:
  struct Options {
    int sign = 0;  // 1 for rising keys, -1 for falling ones, and 0 for the order of the tree.
    const Weights* weights = nullptr;
    Slot first_edge = 0;  // As in wire::Blocks.
    Split shard;
  };

  // `make` gives a tree that looks for the solutions in a window, and follows changes to it.
  SolutionCursor(std::function<T(Window&)> make, const Options& options)
      : make_(std::move(make)), options_(options), window_(options.weights) {
    options_.sign != 0 ? Begin(Phase::kCollect, -kEndless, reach_)
                       : Begin(Phase::kStream, -kEndless, kEndless);
  }

  void Fill(Batch& batch, const Quota& quota) override {
    const auto has_room = [&] {
      return batch.solution_count() < quota.solutions && batch.slots().size() < quota.slots;
    };
    if (done() || batch.solution_count() >= quota.solutions) return;
    if (phase_ == Phase::kEmit) {
      do {
        Write(best_[emitted_++].solution, batch);
      } while (emitted_ < best_.size() && has_room());
      if (emitted_ == best_.size()) AfterEmitting();
      return;
    }
    EachSolution visitor(
        [&](T& tree) {
          if (phase_ == Phase::kCollect) return Collect(tree);
          tree.Read(found_);
          tree.Spend(found_.vertices.size());
          Write(found_, batch);
          return has_room();
        },
        /*holds=*/phase_ == Phase::kStream);
    pass_->Advance(visitor, quota.steps, quota.interrupt);
    if (pass_->done()) phase_ == Phase::kCollect ? AfterCollecting() : Widen();
  }

  bool done() const override { return phase_ == Phase::kDone; }
  uint64_t steps() const override { return earlier_steps_ + pass_->steps(); }

  absl::Status SeekAfter(Vertices solution) override { return SeekAfterEdges(solution, {}); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    const Found last = {{solution.begin(), solution.end()}, {edges.begin(), edges.end()}};
    Begin(Phase::kStream, -kEndless, kEndless);
    if (!Seek(last)) return NotInStream();
    if (options_.sign != 0) StreamTiesAfter(last, reach_ = options_.sign * pass_->tree().key());
    return absl::OkStatus();
  }

 private:
  enum class Phase : uint8_t { kCollect, kEmit, kStream, kDone };

  // The vertices that a pass may hold.
  static constexpr size_t kMostHeld = 2 << 20;

  // Keys here are multiplied by the sign.
  struct Held {
    Int128 key;
    uint64_t turn;
    Found solution;
    bool operator<(const Held& other) const {
      return std::tie(key, turn) < std::tie(other.key, other.turn);
    }
  };

  void Aim(Int128 from, Int128 to) {
    options_.sign < 0 ? window_.Set(-to, -from) : window_.Set(from, to);
  }

  void Begin(Phase phase, Int128 from, Int128 to) {
    phase_ = phase;
    Aim(from_ = from, to_ = to);
    window_.TakeRefused(1);
    earlier_steps_ += pass_ ? pass_->steps() : 0;
    pass_.emplace(make_(window_), options_.shard);
  }

  bool Seek(const Found& last) {
    const std::optional<std::vector<Choice>> choices = pass_->tree().ChoicesOf(last);
    if (!choices || !pass_->SeekAfterChoices(*choices)) return false;
    pass_->tree().Read(found_);
    return found_ == last;
  }

  void StreamTiesAfter(const Found& last, Int128 key) {
    Begin(Phase::kStream, key, key);
    Seek(last);
  }

  void Write(const Found& solution, Batch& batch) const {
    batch.set_first_edge(options_.first_edge);
    batch.Add(solution.vertices, solution.rows);
  }

  bool Collect(T& tree) {
    tree.Read(found_);
    tree.Spend(20 + found_.vertices.size());
    held_ += kCostOfHolding + found_.vertices.size();
    best_.push_back({options_.sign * tree.key(), turns_++, std::move(found_)});
    std::push_heap(best_.begin(), best_.end());
    if (overflowed_) {
      std::pop_heap(best_.begin(), best_.end());
      found_ = std::move(best_.back().solution);
      best_.pop_back();
    }
    overflowed_ = overflowed_ || best_.size() >= room_ || held_ >= kMostHeld;
    if (overflowed_) Aim(from_, best_.front().key - 1);
    return true;
  }

  void AfterCollecting() {
    // The next window is wider if this pass has not cost much more than the one before.
    const uint64_t cost = pass_->steps();
    if (!overflowed_ && cost < 2 * last_cost_)
      widening_ = std::min(kEndless / 8, widening_ * (4 * cost < 5 * last_cost_ ? 4 : 2));
    if (cost > 6 * last_cost_) widening_ /= 2;
    last_cost_ = cost;
    std::sort_heap(best_.begin(), best_.end());
    emitted_ = 0;
    phase_ = Phase::kEmit;
    if (best_.empty()) Widen();
  }

  void AfterEmitting() {
    if (std::exchange(overflowed_, false)) {
      room_ = std::min(8 * room_, kMostHeld);
      StreamTiesAfter(best_.back().solution, best_.back().key);
    } else {
      Widen();
    }
    best_.clear();
    held_ = 0;
  }

  // All keys up to `to_` have been given. A pass over ties says nothing about the keys beyond them.
  void Widen() {
    const bool ties = phase_ == Phase::kStream;
    const Int128 refused = ties ? to_ + 1 : window_.TakeRefused(options_.sign);
    if (options_.sign == 0 || refused >= kEndless / 2 || to_ >= window_.Limit(options_.sign)) {
      phase_ = Phase::kDone;
      return;
    }
    if (to_ > -kEndless) widening_ = std::max({widening_, refused - to_, Int128{1}});
    if (reach_ <= to_) reach_ = std::min(kEndless, std::max(refused, to_ + widening_));
    Begin(Phase::kCollect, to_ + 1, reach_);
  }

  static constexpr size_t kCostOfHolding = 8;

  std::function<T(Window&)> make_;
  const Options options_;
  Window window_;
  std::optional<Traversal<T>> pass_;
  Phase phase_ = Phase::kDone;
  Int128 from_ = 0;  // The keys of the present pass.
  Int128 to_ = 0;
  Int128 reach_ = -kEndless;  // The farthest that a pass has been aimed.
  Int128 widening_ = 0;
  uint64_t last_cost_ = 0;
  uint64_t earlier_steps_ = 0;

  std::vector<Held> best_;  // While collecting, a heap with the worst on top.
  size_t room_ = 64;
  size_t held_ = 0;
  bool overflowed_ = false;  // Whether it is full, so that there may be more than it holds.
  uint64_t turns_ = 0;
  size_t emitted_ = 0;
  Found found_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_RANKING_H_
