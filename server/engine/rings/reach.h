#ifndef PATHLIFT_SERVER_ENGINE_RINGS_REACH_H_
#define PATHLIFT_SERVER_ENGINE_RINGS_REACH_H_

// What the searches from a last edge have in common. They go backwards in time, and a *start* is
// where they may arrive: the head of the last edge for a cycle, and a source for a path.
//
// They read the edges from `Lists`, which may be a stored graph or the window of a feed:
//
//   using Time = ...;               a whole number
//   span<const TimedLink<Time>>     Into(v), OutOf(v)    in the order of time
//   bool MayFollow(before, next)    whether two links obey the order of time, the gap and the steps
//   bool Precedes(v, w)             the order of vertices, which decides among spellings
//   span<const TimedLink<Time>>     Before(next)         those of Into(next.other) that may; it
//                                                        need last only until the next call
//
// It may have Expect(links), a hint that Before will be asked for those.
//
// An edge without a direction is in the lists both ways, but a loop only once.

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "server/engine/walks/timed_link.h"
#include "server/graph/lengths.h"

namespace pathlift {

struct BackwardQuestion {
  static bool Admits(Vertices ends, Vertex v) {
    return ends.empty() || std::ranges::binary_search(ends, v);
  }

  bool cycles = true;
  bool directed = true;
  bool same_time = false;
  Lengths edges;  // At least one.
  // Sorted. The first two are for paths, and empty for anywhere.
  Vertices sources = {};
  Vertices targets = {};
  Vertices absent = {};
};

// As CountWhile, and quick if the answer is near a guess.
template <typename T, typename Test>
[[gnu::always_inline]] inline size_t CountWhileNear(const T* items, size_t size, size_t guess,
                                                    Test test) {
  size_t begin = std::min(guess, size);
  size_t end = begin;
  for (size_t stride = 1; end < size && test(items[end]); stride *= 4) {
    begin = end + 1;
    end = std::min(size, end + stride);
  }
  for (size_t stride = 1; begin > 0 && !test(items[begin - 1]); stride *= 4) {
    end = begin - 1;
    begin -= std::min(begin, stride);
  }
  return begin + CountWhile(items + begin, end - begin, test);
}

enum class Progress : uint8_t { kFound, kPaused, kDone };

// A search forwards from the starts, for the earliest time at which each vertex can be left. It
// goes by rounds of one edge, and only as far as the search backwards has paid for. So for short
// solutions the two meet in the middle, and a last edge that leads nowhere costs next to nothing.
template <typename Lists>
class Reach {
 public:
  using Time = typename Lists::Time;
  using Link = TimedLink<Time>;

  Reach(const Lists& lists, const BackwardQuestion& question)
      : lists_(lists),
        question_(question),
        gap_(question.same_time ? 0 : 1),
        share_(question.edges.max > kMostEdgesOfShort ? 32 : 1) {}

  void Resize(Vertex vertex_count) {
    marks_.resize(vertex_count);
    states_.resize(vertex_count);
  }

  // `last` leads to `head`. No edge is earlier than `earliest`.
  void Restart(const Link& last, Vertex head, Time earliest) {
    for (const Vertex v : reached_) marks_[v] = 0;
    reached_.clear();
    least_credit_ = kLeastCredit;
    last_ = last;
    head_ = head;
    earliest_ = earliest;
    queue_.clear();
    next_ = round_end_ = 0;
    credit_ = -std::ssize(question_.sources);
    complete_ = !question_.cycles && question_.sources.empty();
    rounds_ = 0;
  }

  // Whether it has nothing more to learn.
  bool complete() const { return complete_; }

  // False if no start can get to the link in time by at most so many edges, which is at least one.
  [[gnu::always_inline]] bool Allows(const Link& link, uint32_t edges) const {
    if (edges > rounds_) return true;
    return marks_[link.other] - 1U <= edges && states_[link.other].ready <= link.time;
  }

  // The search backwards is about to take so many steps. Returns those that this has taken.
  [[gnu::always_inline]] uint64_t KeepPace(uint64_t steps) {
    if (complete_ || (credit_ += share_ * static_cast<int64_t>(steps)) < least_credit_) return 0;
    const int64_t before = credit_;
    Grow();
    return before - credit_;
  }

 private:
  static constexpr uint32_t kMostEdgesOfShort = 8;
  static constexpr int64_t kStepsPerVertex = 6;
  static constexpr int64_t kLeastCredit = 48;
  static constexpr int64_t kCreditPerVertexOfRound = 32;
  static constexpr uint32_t kUnseen = UINT32_MAX;

  struct State {
    Time ready = 0;       // It and the next two hold only for a marked vertex.
    uint32_t unseen = 0;  // How many of its first links have not been followed, or kUnseen for all.
    bool queued = false;
    uint32_t in_time = 0;  // How many were early enough when last asked. That changes little.
  };

  void Arrive(Vertex v, Time ready, uint32_t edges) {
    State& state = states_[v];
    const bool is_new = marks_[v] == 0;
    if (is_new) {
      marks_[v] = std::min<uint32_t>(edges + 1, UINT8_MAX);
      reached_.push_back(v);
      state.unseen = kUnseen;
    } else if (ready >= state.ready) {
      return;
    }
    state.ready = ready;
    if (!is_new && state.queued) return;
    state.queued = true;
    if (v != last_.other && (v != head_ || question_.cycles)) queue_.push_back(v);
  }

  uint32_t CountInTime(std::span<const Link> links, uint32_t guess) const {
    const auto in_time = [&](const Link& link) { return link.time + gap_ <= last_.time; };
    return CountWhileNear(links.data(), links.size(), guess, in_time);
  }

  [[gnu::noinline]] void Grow() {
    if (queue_.empty()) {
      for (const Vertex v : question_.cycles ? Vertices(&head_, 1) : question_.sources)
        Arrive(v, earliest_, 0);
      round_end_ = queue_.size();
    }
    while (credit_ > 0) {
      if (next_ == round_end_) {
        round_end_ = queue_.size();
        complete_ = next_ == round_end_ || ++rounds_ + 1 >= question_.edges.max;
        if (complete_) rounds_ = UINT32_MAX;
        // Half a round is of no use, so a short search saves up for the next.
        least_credit_ = share_ > 1 ? kLeastCredit : kCreditPerVertexOfRound * std::ssize(queue_);
        if (complete_ || credit_ < least_credit_) return;
      }
      least_credit_ = kLeastCredit;
      State& state = states_[queue_[next_]];
      const std::span<const Link> links = lists_.OutOf(queue_[next_]);
      if (state.unseen == kUnseen) state.unseen = state.in_time = CountInTime(links, state.in_time);
      const Time ready = state.ready;
      const uint32_t stop = state.unseen - std::min<int64_t>(state.unseen, credit_);
      uint32_t unseen = state.unseen;
      for (; unseen > stop && links[unseen - 1].time >= ready; --unseen)
        Arrive(links[unseen - 1].other, links[unseen - 1].time + gap_, rounds_ + 1);
      credit_ -= kStepsPerVertex + state.unseen - unseen;
      state.unseen = unseen;
      if (unseen == stop && unseen > 0) return;
      state.queued = false;
      ++next_;
    }
  }

  const Lists& lists_;
  const BackwardQuestion question_;
  const Time gap_;
  const int64_t share_;  // Its steps for each of the search backwards.
  std::vector<State> states_;
  // By vertex: 0 if it has not been reached, and else up to one more than the fewest edges to it.
  // Most tests end here, and it is small enough to stay in the cache.
  std::vector<char8_t> marks_;
  std::vector<Vertex> reached_;
  Link last_ = {};
  Vertex head_ = 0;
  Time earliest_ = 0;
  std::vector<Vertex> queue_;
  size_t next_ = 0;
  size_t round_end_ = 0;
  uint32_t rounds_ = 0;  // That are over.
  int64_t credit_ = 0;
  int64_t least_credit_ = 0;  // With which it goes on.
  bool complete_ = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RINGS_REACH_H_
