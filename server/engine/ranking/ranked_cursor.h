#ifndef PATHLIFT_SERVER_ENGINE_RANKING_RANKED_CURSOR_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_RANKED_CURSOR_H_

// Ranks the solutions of any tree by a key.
//
// It keeps no queue of candidates. It searches the tree again and again, each time for a *window*
// of keys just beyond the last, and holds only the best few solutions of a pass. A window widens
// until a pass costs a few times the one before, so all passes cost a few times the last.
//
//   keys   3 3 | 4 5 5 5 | 5 5 5 ... | 6 7 9      A pass with room for four ends inside the
//   pass    1  |    2    | the ties  |   3        fives. The rest of them stream as found.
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
#include "server/engine/ranking/window.h"
#include "server/engine/tree/traversal.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

// The tree looks for the solutions in its window, and follows changes to that.
template <typename T>
concept Rankable = NodesAreSolutions<T> && requires(T tree) {
  { tree.window() } -> std::same_as<Window&>;
  { tree.key() } -> std::same_as<Int128>;  // Of the current node, if it is a solution.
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

template <Rankable T>
class RankedCursor final : public Cursor {
 public:
  struct Options {
    int sign = 1;  // 1 for rising keys, and -1 for falling ones.
    bool keys_are_costs = true;
    Split shard = {};
    // For a tree that cannot be split: the part whose solutions to keep, by their vertices.
    Split sieve = {};
  };

  // `make` gives a tree at its root.
  RankedCursor(std::function<T()> make, const Options& options)
      : make_(std::move(make)), options_(options) {
    Begin(Phase::kCollect, -kEndless, reach_);
  }

  void Fill(Batch& batch, const Quota& quota) override {
    const auto has_room = [&] {
      return batch.solution_count() < quota.solutions && batch.slots().size() < quota.slots;
    };
    if (done() || batch.solution_count() >= quota.solutions) return;
    if (phase_ == Phase::kEmit) {
      do {
        last_key_ = best_[emitted_].key;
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
          last_key_ = from_;
          Write(found_, batch);
          return has_room();
        },
        /*holds=*/phase_ == Phase::kStream);
    pass_->Advance(visitor, quota.steps, quota.interrupt);
    if (!pass_->done() && !(overflowed_ && best_.front().key == from_)) return;
    if (!seeked_) Pace();
    phase_ == Phase::kCollect ? AfterCollecting() : Widen();
  }

  bool done() const override {
    return phase_ == Phase::kDone ||
           (phase_ == Phase::kEmit ? best_[emitted_].key : from_) > final_key_;
  }
  void EndAfterTies() override { final_key_ = last_key_; }
  uint64_t steps() const override { return earlier_steps_ + pass_->steps(); }

  absl::Status SeekAfter(Vertices solution) override { return SeekAfterEdges(solution, {}); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    const Found last = {{solution.begin(), solution.end()}, {edges.begin(), edges.end()}};
    Begin(Phase::kStream, -kEndless, kEndless);
    if (!Seek(last) || !Keeps(last)) return NotInStream();
    StreamTiesAfter(last, last_key_ = reach_ = options_.sign * pass_->tree().key());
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

  Window& window() { return pass_->tree().window(); }

  void Aim(Int128 from, Int128 to) {
    options_.sign < 0 ? window().Set(-to, -from) : window().Set(from, to);
  }

  void Begin(Phase phase, Int128 from, Int128 to) {
    phase_ = phase;
    seeked_ = false;
    earlier_steps_ += pass_ ? pass_->steps() : 0;
    pass_.emplace(make_(), options_.shard);
    Aim(from_ = from, to_ = to);
  }

  bool Seek(const Found& last) {
    const std::optional<std::vector<Choice>> choices = pass_->tree().ChoicesOf(last);
    if (!choices || !pass_->SeekAfterChoices(*choices)) return false;
    pass_->tree().Read(found_);
    return found_.vertices == last.vertices;
  }

  void StreamTiesAfter(const Found& last, Int128 key) {
    Begin(Phase::kStream, key, key);
    Seek(last);
    seeked_ = true;
  }

  bool Keeps(const Found& solution) const {
    if (options_.sieve.count == 1) return true;
    uint64_t hash = 0;
    for (const Vertex v : solution.vertices) hash = Mix(hash, v);
    return options_.sieve.Owns(hash);
  }

  void Write(const Found& solution, Batch& batch) {
    if (Keeps(solution)) pass_->tree().Add(solution, batch);
  }

  // Returns whether a better solution than those held may still come.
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
    if (!overflowed_) return true;
    Aim(from_, best_.front().key - 1);
    return best_.front().key > from_;
  }

  // The next window is wider if this pass has not cost much more than the one before.
  void Pace() {
    const uint64_t cost = pass_->steps();
    if (!overflowed_ && cost < 2 * last_cost_)
      widening_ = std::min(kEndless / 8, widening_ * (4 * cost < 5 * last_cost_ ? 4 : 2));
    if (cost > 6 * last_cost_) widening_ /= 2;
    last_cost_ = cost;
  }

  void AfterCollecting() {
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

  // All keys up to `to_` have been given. A pass that has skipped a part of the tree says nothing
  // about the keys beyond them. The next window starts at the first key that may still exist.
  void Widen() {
    const int sign = options_.sign;
    const Int128 refused = seeked_ ? to_ + 1 : window().TakeRefused(sign);
    if (refused >= kEndless / 2 || to_ >= window().Limit(sign)) {
      phase_ = Phase::kDone;
      return;
    }
    const Int128 from =
        std::max({to_ + 1, -window().Limit(-sign), options_.keys_are_costs ? refused : -kEndless});
    if (to_ > -kEndless) widening_ = std::max({widening_, refused - to_, Int128{1}});
    if (reach_ < from) reach_ = std::min(kEndless, std::max({from, refused, to_ + widening_}));
    Begin(from == reach_ ? Phase::kStream : Phase::kCollect, from, reach_);
  }

  static constexpr size_t kCostOfHolding = 8;

  std::function<T()> make_;
  const Options options_;
  std::optional<Traversal<T>> pass_;
  Phase phase_ = Phase::kDone;
  bool seeked_ = false;  // Whether the present pass has started after some solution.
  Int128 from_ = 0;      // The keys of the present pass.
  Int128 to_ = 0;
  Int128 reach_ = -kEndless;     // The farthest that a pass has been aimed.
  Int128 last_key_ = 0;          // Of the last solution.
  Int128 final_key_ = kEndless;  // No later one is wanted.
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

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_RANKED_CURSOR_H_
