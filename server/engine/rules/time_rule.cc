// --time: times rise along a solution. A vertex's links are sorted by time, so those that may come
// next are one stretch of them. With targets, each vertex also has the latest time at which a walk
// can leave it and still arrive. A cycle must be back by the last link into its start.
//
//   s -3-> a -2-> t        a must be left by 7, so it must be reached before 7
//          a -7-> b -9-> t

#include <algorithm>
#include <queue>
#include <utility>

#include "server/engine/rules/rule.h"

namespace pathlift {
namespace {

class RisingTimes final : public Rule {
 public:
  RisingTimes(const Course& course, Interrupt& interrupt)
      : network_(*course.network),
        cycles_(course.cycles),
        times_(*course.bound->times),
        least_gap_(course.bound->rules.same_time ? 0 : 1) {
    if (course.targets.empty()) return;
    std::vector<Int128> latest(course.vertex_count(), -kEndless);
    std::priority_queue<std::pair<Int128, Vertex>> queue;
    for (const Vertex v : course.targets) queue.emplace(latest[v] = kEndless, v);
    while (!queue.empty()) {
      const auto [time, v] = queue.top();
      queue.pop();
      if (time < latest[v]) continue;
      if (interrupt.After(20 + 4 * network_.Into(v).size())) break;
      for (const Link link : network_.Into(v)) {
        Int128& earlier = latest[network_.tail(link)];
        if (network_.time(link) + least_gap_ > time || network_.time(link) <= earlier) continue;
        queue.emplace(earlier = network_.time(link), network_.tail(link));
      }
    }
    latest_ = std::make_shared<const std::vector<Int128>>(std::move(latest));
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<RisingTimes>(*this); }

  // Requires that no other rule has narrowed the links.
  Links Narrow(const Trail& trail, Links links) override {
    if (trail.links.empty()) return links;
    const auto [earliest, latest] = Span(trail.links.front(), trail.links.back());
    return network_.Following(trail.links.back(), earliest, std::min(latest, deadline_));
  }

  bool Admits(const Trail& trail) override {
    if (cycles_ && trail.links.size() == 1 && !trail.closed()) return FindDeadline(trail.links[0]);
    if (latest_ == nullptr) return true;
    const Int128 latest = (*latest_)[trail.vertices.back()];
    return trail.links.empty() ? latest > -kEndless
                               : network_.time(trail.links.back()) + least_gap_ <= latest;
  }

  bool AcceptsToo(const Trail& spelling) const override {
    for (size_t i = 1; i < spelling.links.size(); ++i) {
      const auto [earliest, latest] = Span(spelling.links.front(), spelling.links[i - 1]);
      if (network_.time(spelling.links[i]) < earliest || network_.time(spelling.links[i]) > latest)
        return false;
    }
    return true;
  }

 private:
  // Whether a cycle that starts with `first` has a link to close it.
  bool FindDeadline(Link first) {
    const Links back = network_.Into(network_.tail(first));
    const auto time = [&](Link link) { return network_.time(link); };
    const auto late = std::ranges::upper_bound(back, time(first) + times_.within, {}, time);
    deadline_ = late == back.begin() ? -kEndless : time(late[-1]);
    return deadline_ >= time(first) + least_gap_;
  }

  // The times that the next link may have.
  std::pair<Int128, Int128> Span(Link first, Link last) const {
    return {network_.time(last) + least_gap_,
            std::min(network_.time(last) + times_.max_gap, network_.time(first) + times_.within)};
  }

  const Network& network_;
  bool cycles_;
  const BoundRules::Times& times_;
  int least_gap_;
  Int128 deadline_ = kEndless;
  std::shared_ptr<const std::vector<Int128>> latest_;
};

}  // namespace

std::unique_ptr<Rule> TimeRule(const Course& course, Interrupt& interrupt) {
  return std::make_unique<RisingTimes>(course, interrupt);
}

}  // namespace pathlift
