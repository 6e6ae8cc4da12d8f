#ifndef PATHLIFT_SERVER_ENGINE_RINGS_BACKWARD_SEARCH_H_
#define PATHLIFT_SERVER_ENGINE_RINGS_BACKWARD_SEARCH_H_

// Finds the cycles or paths in time that end with a given edge, depth first and backwards. reach.h
// says what it needs of `Lists`. A solution is found in its least spelling (spellings.h) only, so
// over all last edges each is found once.
//
//   search.Begin(last, head, earliest);
//   while (search.Next() == Progress::kFound) {
//     for (size_t i = 0; i < search.ways(); ++i) search.Spell(i, solution);
//   }
//
// One find is a *chain* of links back from the last, with all the *first* links that complete it.

#include <algorithm>
#include <cstdint>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "server/engine/rings/reach.h"
#include "server/engine/walks/spellings.h"

namespace pathlift {

template <typename Lists>
class BackwardSearch {
 public:
  using Time = typename Lists::Time;
  using Link = TimedLink<Time>;  // With its tail.

  // Refers to the lists. They may change before any Begin, and gain vertices if Resize is called.
  BackwardSearch(Lists& lists, const BackwardQuestion& question, Vertex vertex_count)
      : lists_(lists), question_(question), reach_(lists, question) {
    Resize(vertex_count);
    for (const Vertex v : question.absent) used_[v] = 1;
  }

  // It cannot shrink.
  void Resize(Vertex vertex_count) {
    used_.resize(vertex_count);
    reach_.Resize(vertex_count);
  }

  // `last` leads to `head`, and neither end is absent. No edge is earlier than `earliest`.
  void Begin(const Link& last, Vertex head, Time earliest) {
    while (!levels_.empty()) Leave();
    last_ = last;
    head_ = head;
    earliest_ = earliest;
    reach_.Restart(last, head, earliest);
    Enter(head, {&last_, 1});
  }

  // It pauses once steps() has reached `until`.
  Progress Next(uint64_t until = UINT64_MAX) {
    while (!std::exchange(unreported_, false)) {
      while (!levels_.empty() && levels_.back().next == levels_.back().end) Leave();
      if (levels_.empty()) return Progress::kDone;
      if (steps_ >= until) return Progress::kPaused;
      const Link link = onward_[levels_.back().next++];
      if (reach_.Allows(link, question_.edges.max - levels_.size())) Descend(link);
    }
    return Progress::kFound;
  }

  uint64_t steps() const { return steps_; }

  // These describe a find.
  std::span<const Link> firsts() const { return firsts_; }
  size_t ways() const { return firsts_.size(); }
  uint32_t edges() const { return levels_.size(); }
  // The solution with first link number `index`.
  void Spell(size_t index, Spelling<uint32_t>& solution) const {
    SpellWith(firsts_[index], solution, [](const Link& link) { return link.edge; });
  }

  // Straight after Begin: goes to the find whose chain has these edges, given as they are spelled.
  bool Seek(std::span<const uint32_t> chain) {
    for (size_t i = chain.size(); i-- > 0;) {
      Level& level = levels_.back();
      while (level.next < level.end && onward_[level.next].edge != chain[i]) ++level.next;
      if (level.next == level.end) return false;
      const size_t height = levels_.size();
      Descend(onward_[level.next++]);
      if (levels_.size() == height) return false;
    }
    return std::exchange(unreported_, false);
  }

 private:
  struct Level {
    Vertex vertex;
    uint32_t next;  // In `onward_`: the links into it that are still to be tried.
    uint32_t end;
  };

  // Link number `index` of the chain, from the last.
  const Link& Chained(size_t index) const { return onward_[levels_[index].next - 1]; }

  [[gnu::always_inline]] void Descend(Link link) {
    constexpr uint64_t kStepsPerLink = 4;
    const std::span<const Link> before = lists_.Before(link);
    steps_ += kStepsPerLink;
    if (before.empty() || before.back().time < earliest_) return;
    const uint64_t steps = steps_;
    Enter(link.other, before);
    steps_ += reach_.KeepPace(kStepsPerLink + steps_ - steps);
  }

  // Sorts the links into `v` into those that complete a solution, and those that lead on.
  [[gnu::always_inline]] void Enter(Vertex v, std::span<const Link> links) {
    const auto edges = static_cast<uint32_t>(levels_.size() + 1);
    const uint32_t room = question_.edges.max - edges;
    const uint32_t begin = levels_.empty() ? 0 : levels_.back().end;
    if (onward_.size() < begin + links.size()) onward_.resize(2 * (begin + links.size()));
    uint32_t end = begin;
    used_[v] = 1;
    firsts_.clear();
    size_t left = links.size();
    for (; left > 0 && links[left - 1].time >= earliest_; --left) {
      const Link& link = links[left - 1];
      const bool is_free = used_[link.other] == 0;
      const bool starts = question_.cycles
                              ? link.other == head_
                              : is_free && question_.Admits(question_.sources, link.other);
      if (starts && edges >= question_.edges.min) firsts_.push_back(link);
      onward_[end] = link;
      end += is_free && room > 0 && reach_.Allows(link, room) ? 1 : 0;
    }
    steps_ += links.size() - left;
    if constexpr (requires { lists_.Expect(links); })
      lists_.Expect({onward_.data() + begin, end - begin});
    Level& level = levels_.emplace_back();
    std::tie(level.vertex, level.next, level.end) = std::tie(v, begin, end);
    if (!firsts_.empty() && (question_.same_time || !question_.directed))
      std::erase_if(firsts_, [&](const Link& first) { return !IsLeastSpelling(first); });
    if constexpr (requires { lists_.bounds_total(); }) {
      if (!firsts_.empty() && lists_.bounds_total()) KeepTotalsThatFit();
    }
    unreported_ = !firsts_.empty();
  }

  [[gnu::noinline]] void KeepTotalsThatFit() {
    steps_ += 4 * uint64_t{edges()} * firsts_.size();
    std::erase_if(firsts_, [&](const Link& first) {
      SpellWith(first, weighed_, [](const Link& link) { return link.edge; });
      return !lists_.TotalFits(weighed_.vertices, weighed_.edges);
    });
  }

  void Leave() {
    used_[levels_.back().vertex] = 0;
    levels_.pop_back();
  }

  template <typename EdgeType, typename Convert>
  void SpellWith(const Link& first, Spelling<EdgeType>& solution, Convert convert) const {
    solution.vertices.assign(1, first.other);
    solution.edges.assign(1, convert(first));
    for (size_t i = levels_.size() - 1; i-- > 0;) {
      solution.vertices.push_back(Chained(i).other);
      solution.edges.push_back(convert(Chained(i)));
    }
    if (!question_.cycles) solution.vertices.push_back(head_);
  }

  // Another spelling can be in time only where times are equal, or in a cycle of two.
  [[gnu::noinline]] bool IsLeastSpelling(const Link& first) {
    const bool cycles = question_.cycles;
    if (cycles && edges() == 1) return true;
    if (edges() == 2 && first.edge == last_.edge) return false;
    const bool reverses = !question_.directed && question_.Admits(question_.sources, head_) &&
                          question_.Admits(question_.targets, first.other);
    if (first.time != last_.time && !(cycles && reverses && (question_.same_time || edges() == 2)))
      return true;
    SpellWith(first, own_, [](const Link& link) { return link; });
    other_ = own_;
    steps_ += 8 * uint64_t{edges()};
    const auto breaks = [&](const Link& before, const Link& next) {
      return !lists_.MayFollow(before, next);
    };
    const auto precedes = [&](Vertex v, Vertex w) { return lists_.Precedes(v, w); };
    return !other_.AnyOther(cycles, cycles, reverses, [&](const Spelling<Link>& other) {
      const bool is_less =
          other.vertices != own_.vertices
              ? std::ranges::lexicographical_compare(other.vertices, own_.vertices, precedes)
              : other.edges.front().edge < own_.edges.front().edge;
      return is_less && std::ranges::adjacent_find(other.edges, breaks) == other.edges.end();
    });
  }

  Lists& lists_;
  const BackwardQuestion question_;
  Reach<Lists> reach_;
  std::vector<char8_t> used_;
  Link last_ = {};
  Vertex head_ = 0;
  Time earliest_ = 0;
  std::vector<Level> levels_;  // The head's, and one for each link of the chain.
  std::vector<Link> onward_;
  std::vector<Link> firsts_;
  bool unreported_ = false;
  uint64_t steps_ = 0;
  Spelling<Link> own_;
  Spelling<Link> other_;
  Spelling<uint32_t> weighed_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RINGS_BACKWARD_SEARCH_H_
