#ifndef PATHLIFT_SERVER_ENGINE_RINGS_BUNDLE_SEARCH_H_
#define PATHLIFT_SERVER_ENGINE_RINGS_BUNDLE_SEARCH_H_

// Counts the solutions that end with a given edge, where people write and pay in bursts. A *bundle*
// is all solutions along the same vertices. The search goes backwards over vertices, and its *tip*
// holds the edges that leave the present one, each with the ways to go on from there.
//
//   a  -1 2 4->  b  -3 5->  c  -6->  a       the tip at b:  5: 1 way    3: 1 way
//                                            the tip at a:  4: 1 way    2: 2 ways    1: 2 ways
//
// It finds the solutions whose first edge is earlier than their last; BackwardSearch, which is used
// in the same way, finds the rest. It knows no steps. Nor does it serve cycles that have both equal
// times and no direction, which may be spelled in two ways.

#include <cstdint>
#include <vector>

#include "server/base/big.h"
#include "server/engine/rings/reach.h"
#include "server/engine/rings/stored_lists.h"
#include "server/engine/walks/spellings.h"

namespace pathlift {

class BundleSearch {
 public:
  using Link = TimedLists::Link;

  BundleSearch(StoredLists& lists, const BackwardQuestion& question, Vertex vertex_count);

  void Begin(const Link& last, Vertex head, Moment earliest);
  Progress Next(uint64_t until);
  uint64_t steps() const { return steps_; }
  // Whether a bundle has been too large to add up with others in 128 bits. All is void then.
  bool overflowed() const { return overflowed_; }

  // These describe a bundle that has been found. `rank` is below ways().
  Wide ways() const { return tips_[found_.end - 1].ways - Simultaneous(); }
  uint32_t edges() const { return found_levels_ + 1; }
  void Spell(Wide rank, Spelling<uint32_t>& solution) const;

 private:
  struct Departure {
    Wide ways;  // By this edge and the later ones of its tip.
    Moment time;
    EdgeRow edge;
  };
  struct Range {
    uint32_t begin;
    uint32_t end;
  };
  // The parallel links from one tail, the latest first.
  struct Group {
    Vertex tail;
    Moment earliest;
    Range links;
  };
  struct Level {
    Vertex vertex;
    Range tip;               // The latest first.
    Range groups;            // Still to be tried, the earliest first.
    uint32_t groups_before;  // The sizes of the two arrays on entry.
    uint32_t links_before;
  };
  struct Grouped {
    uint64_t turn = 0;
    Range groups = {};
  };

  void Enter(Vertex v, Range tip);
  void Leave();
  Range GroupLinks(Vertex v, Moment next, uint32_t room);
  Range Merge(const Group& group, Range tip);
  Wide TooLate(Range tip, Moment time) const;
  Wide Simultaneous() const;

  StoredLists& lists_;
  const BackwardQuestion question_;
  const Moment gap_;
  Reach<StoredLists> reach_;
  std::vector<char8_t> used_;
  // By vertex. Once the reach is complete, a vertex's groups serve all visits from this last edge.
  std::vector<Grouped> grouped_;
  uint64_t turn_ = 0;
  Link last_ = {};
  Vertex head_ = 0;
  Moment earliest_ = 0;
  std::vector<Level> levels_;
  std::vector<Departure> tips_;
  std::vector<Group> groups_;
  std::vector<Link> links_;
  Vertex first_ = 0;  // Of the bundle found, with its tip and the levels that lead to it.
  Range found_ = {};
  uint32_t found_levels_ = 0;
  uint64_t steps_ = 0;
  bool overflowed_ = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RINGS_BUNDLE_SEARCH_H_
