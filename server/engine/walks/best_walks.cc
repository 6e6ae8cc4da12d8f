#include "server/engine/walks/best_walks.h"

#include <numeric>

namespace pathlift {

std::vector<int32_t> BestWalks::Fewest() {
  struct Line : std::queue<std::pair<int32_t, WalkArc>> {
    const value_type& top() const { return front(); }
  };
  const auto one = [](WalkArc, int32_t after) { return after + 1; };
  std::vector<int32_t> fewest(walks_.arc_count(), kNoWalk<int32_t>);
  Acyclic() ? FillInOrder(one, fewest) : FillByDistance<Line>(one, fewest);
  return fewest;
}

void BestWalks::FindTails() {
  if (!tails_.empty()) return;
  tails_.reserve(walks_.arc_count());
  for (WalkNode node = 0; node < walks_.node_count(); ++node)
    tails_.resize(walks_.first[node + 1], node);
}

// Equal times keep the order of their arcs.
std::vector<WalkArc> BestWalks::ArcsByTime() const {
  std::vector<WalkArc> arcs(walks_.arc_count());
  std::iota(arcs.begin(), arcs.end(), 0);
  if (!walks_.timeline) return arcs;
  if (arcs.size() < walks_.timeline->size() / 16) {
    std::ranges::stable_sort(arcs, {}, [&](WalkArc arc) { return walks_.moments[arc]; });
    return arcs;
  }
  std::vector<uint32_t> places(walks_.timeline->size() + 1);
  for (const Moment moment : walks_.moments) ++places[moment + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  ForEachInSteps(arcs.size(), interrupt_,
                 [&](WalkArc arc) { arcs[places[walks_.moments[arc]]++] = arc; });
  return arcs;
}

void BestWalks::FindEntering() {
  if (!first_entering_.empty()) return;
  FindTails();
  first_entering_.resize(walks_.node_count() + 1);
  for (const WalkNode to : walks_.to) ++first_entering_[to];
  std::partial_sum(first_entering_.begin(), first_entering_.end(), first_entering_.begin());
  const std::vector<WalkArc> arcs = ArcsByTime();
  entering_.resize(arcs.size());
  ForEachInSteps(arcs.size(), interrupt_, [&](size_t done) {
    const WalkArc arc = arcs[arcs.size() - 1 - done];
    entering_[--first_entering_[walks_.to[arc]]] = arc;
  });
}

bool BestWalks::Acyclic() {
  if (acyclic_) return *acyclic_;
  FindTails();
  if (walks_.timeline && walks_.times_rise_strictly) {
    last_first_ = ArcsByTime();
  } else {
    std::vector<uint32_t> entering(walks_.node_count());
    for (const WalkNode to : walks_.to) ++entering[to];
    std::vector<WalkNode> ready;
    for (WalkNode node = 0; node < walks_.node_count(); ++node) {
      if (entering[node] == 0) ready.push_back(node);
    }
    while (!ready.empty()) {
      const WalkNode node = ready.back();
      ready.pop_back();
      if (interrupt_.After(4 + 4 * (walks_.first[node + 1] - walks_.first[node]))) break;
      for (WalkArc arc = walks_.first[node]; arc < walks_.first[node + 1]; ++arc) {
        last_first_.push_back(arc);
        if (--entering[walks_.to[arc]] == 0) ready.push_back(walks_.to[arc]);
      }
    }
  }
  std::ranges::reverse(last_first_);
  return *(acyclic_ = last_first_.size() == walks_.arc_count());
}

}  // namespace pathlift
