#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_ROW_CHOICES_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_ROW_CHOICES_H_

// Chooses one of the parallel rows for each edge of a walk, so that all rules hold together. The
// best choice at one edge may depend on the others.
//
//   a -road 9- b -road 9- c      under  (road road | rail ferry),  the total is 18:
//     -rail 1-   -ferry 20-      the light rail edge would need the ferry
//
// Times and steps bind in the same way. For each row of the last edge it keeps the *ways* to have
// come by it that no other beats in cost, deadline and every bounded sum of --total.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/columns/timeline.h"

namespace pathlift {

// All vertices are the stored graph's.
class RowChoices {
 public:
  struct Way {
    Int128 cost = 0;
    size_t before = 0;      // The place of the way that it extends.
    uint32_t position = 0;  // In the pattern.
    EdgeRow row = 0;
    Moment moment = 0;
    Moment deadline = kLastMoment;  // For all later rows.
    size_t sums = 0;                // The place of the first of its further totals.
  };

  // If it `weighs`, the best choice is the lightest, or under --parallel max the heaviest. Further
  // totals break ties. Requires rules without each() and without --parallel sum.
  RowChoices(const BoundRules& bound, bool weighs);

  // The rows of the best choice for a whole walk, if there is a choice. A cycle has its first
  // vertex again at the end.
  std::optional<std::vector<EdgeRow>> BestFor(Vertices walk);

  // The same edge by edge. Extend requires that there are ways so far, and the others an edge.
  size_t edges() const { return starts_.size(); }
  void Extend(Vertex from, Vertex to);
  void Shorten(size_t edges);
  std::span<const Way> ways() const;  // In the order of time.
  std::optional<std::vector<EdgeRow>> Best() const;

  // Gives each of the last ways the deadline `sooner(moment, deadline)`, or drops it if that is
  // none.
  template <typename Sooner>
  void Hasten(Sooner sooner) {
    size_t kept = starts_.back();
    for (Way way : ways()) {
      const std::optional<Moment> deadline = sooner(way.moment, way.deadline);
      way.deadline = deadline.value_or(0);
      if (deadline) ways_[kept++] = way;
    }
    ways_.resize(kept);
  }

  // The steps that it has taken since the last call.
  uint64_t TakeWork() { return std::exchange(work_, 0); }

 private:
  void Follow(size_t begin, size_t end, bool pairwise);
  bool IsBetter(const Way& one, const Way& other) const;
  bool Beats(const Way& one, const Way& other) const;
  void Offer(size_t way);
  void Append(Way way, size_t place, EdgeRow row);

  const BoundRules& bound_;
  const Timeline* timeline_;
  int sign_;  // Costs times this are better if less.
  Moment least_gap_;
  Vertex start_ = 0;
  Vertex tail_ = 0;  // Of the last edge.
  Vertex head_ = 0;
  std::vector<Way> ways_;
  std::vector<size_t> starts_;  // By edge, in `ways_`.
  std::vector<Int128> sums_;
  std::vector<size_t> sum_starts_;  // By edge, in `sums_`.
  std::vector<EdgeRow> rows_;
  std::vector<size_t> front_;  // The unbeaten ways that the present row may follow.
  uint64_t work_ = 0;
};

// The best rows for a solution, if the rules allow any. Where times or steps say where a cycle
// starts, it may have been turned.
std::optional<std::vector<EdgeRow>> ChosenRows(const BoundRules& bound, Vertices solution);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_ROW_CHOICES_H_
