// The counter `ends`: for paths that may start anywhere, it searches from their second vertex, and
// pairs the first arcs with the last ones. That saves a whole level of the search.
//
//   a -2- b -5- c -1- d      under a budget of 12, the path b c is searched once. With 7 left,
//   e -6- b     c -4- f      d goes with a and with e, and f with a alone
//
// The first arcs are sorted by a key, their cost or their deadline, so that those which go with a
// last arc are a range. Its ways are known from running sums, less those of the path's own
// vertices.

#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "server/engine/rules/path_descent.h"
#include "server/engine/rules/ruled.h"

namespace pathlift {
namespace {

constexpr uint32_t kMostEdgesByEnds = 64;

struct FirstArc {
  int64_t key;
  Moment moment;
  WalkArc arc;
  Vertex start;
};

// All first arcs, by the node that they lead to, and there by key and then falling time.
struct FirstArcs {
  FirstArcs(const RuleBook& book, int sign, Interrupt& interrupt)
      : first(book.walks->node_count() + 1) {
    const WalkGraph& walks = *book.walks;
    arcs.resize(walks.first[walks.start_count]);
    for (WalkArc arc = 0; arc < arcs.size(); ++arc) ++first[walks.to[arc]];
    std::partial_sum(first.begin(), first.end(), first.begin());
    for (WalkNode start = 0; start < walks.start_count; ++start) {
      if (interrupt.After(1 + 4 * (walks.first[start + 1] - walks.first[start]))) return;
      const Vertex v = walks.vertices[start];
      for (WalkArc arc = walks.first[start]; arc < walks.first[start + 1]; ++arc) {
        FirstArc& own = arcs[--first[walks.to[arc]]] = {0, 0, arc, v};
        if (book.limits != nullptr)
          own.key = sign * (book.prices.Of(book.CostOfStart(v)) + book.prices.by_arc()[arc]);
        if (walks.timeline) own = {-int64_t{book.LatestWithin(arc)}, walks.moments[arc], arc, v};
      }
    }
  }

  // Sorts them, and so is called once for a node.
  std::span<const FirstArc> Into(WalkNode node) {
    const std::span own = std::span(arcs).subspan(first[node], first[node + 1] - first[node]);
    std::ranges::sort(own, {}, [](const FirstArc& it) { return std::pair(it.key, ~it.moment); });
    return own;
  }

  std::vector<uint32_t> first;
  std::vector<FirstArc> arcs;
};

// A sink (descent.h) for the paths with one second node after another. A solution counts twice, or
// once in each direction.
template <bool kTimed, bool kPriced>
class PairSink {
 public:
  static constexpr bool kCounts = true;

  PairSink(const RuleBook& book, int sign, Interrupt& interrupt)
      : book_(book),
        walks_(*book.walks),
        sign_(sign),
        interrupt_(interrupt),
        used_(book.instance().graph.vertex_count()),
        places_(used_.size()),
        choices_(1 + std::min(size_t{walks_.arc_count()},
                              size_t{book.edges.max} * walks_.highest_degree)) {}

  // False if it was interrupted, if prices leave doubt, or if the ways have outgrown 64 bits.
  bool CountThrough(WalkNode second, std::span<const FirstArc> arcs) {
    if (arcs.empty()) return true;
    Load(arcs);
    const Vertex v = second_ = walks_.vertices[second];
    const Tip tip = {sign_ * least_key_, 1, 1, arcs.back().arc, second, kLastMoment};
    if (book_.edges.min <= 1 && walks_.endings[second] != WalkGraph::kNoEnding) {
      by_edges[1] += Wide{Spellings(second, 1)} * sums_[Fitting(kPriced ? Room(tip) : 0)];
    }
    PathDescent<kTimed, kPriced, PairSink> descent(book_, {used_.data()}, *this);
    reported_ = 0;
    const bool whole = descent.TakeAll(tip, v, choices_.data());
    for (const FirstArc& arc : arcs) places_[arc.start] = 0;
    return whole && !in_doubt_ && !interrupt_.After(8 * arcs.size() + descent.steps() - reported_);
  }

  bool Allows(uint64_t steps) {
    constexpr uint64_t kStepsPerPoll = 1 << 14;
    return steps < reported_ + kStepsPerPoll ||
           !interrupt_.After(steps - std::exchange(reported_, steps));
  }

  [[gnu::always_inline]] bool Enter(Tip& tip, Vertex head) {
    if (is_mirrored_ && tip.taken + 1 == book_.edges.max && head < second_) return false;
    if (kTimed && tip.taken == 2) {
      const Moment moment = walks_.moments[tip.last];
      const Moment too_late = moment + (walks_.times_rise_strictly ? 0 : 1);
      begin_ = CountWhile(arcs_.data(), arcs_.size(),
                          [&](const FirstArc& it) { return it.moment >= too_late; });
      if (!book_.max_gap.empty()) {
        end_ = CountWhile(arcs_.data(), arcs_.size(),
                          [&](const FirstArc& it) { return book_.max_gap[it.moment] >= moment; });
      }
      if (begin_ >= end_ || moment > -keys_[begin_]) return false;
      tip.latest = static_cast<Moment>(-keys_[begin_]);
    }
    uint32_t count = lost_counts_[tip.taken - 1];
    for (uint32_t place = places_[head]; place != 0; place = same_start_[place])
      lost_[count++] = place;
    lost_counts_[tip.taken] = count;
    return true;
  }

  bool One(const Tip& tip) {
    const size_t end = Fitting(kPriced ? Room(tip) : Limit(tip, tip.last));
    by_edges[tip.taken] +=
        Wide{tip.ways} * Spellings(tip.node, tip.taken) * WaysUpTo(end, tip.taken, 0);
    return true;
  }

  template <typename Arcs, typename Test>
  [[gnu::always_inline]] bool Last(const Tip& tip, const Arcs& arcs, Test test) {
    uint64_t count = 0;
    for (const WalkArc arc : arcs) {
      const size_t end = kTimed || kPriced ? Fitting(Limit(tip, arc)) : end_;
      const uint64_t own = uint64_t{test(arc)} * walks_.Ways(arc) * Spellings(walks_.to[arc], 2);
      count += own * WaysUpTo(end, tip.taken, places_[walks_.heads[arc]]);
    }
    by_edges[tip.taken + 1] += Wide{tip.ways} * count * (is_mirrored_ ? 2 : 1);
    return true;
  }

  std::array<Wide, kMostEdgesByEnds + 1> by_edges = {};

 private:
  // A first arc's *place* counts from 1.
  void Load(std::span<const FirstArc> arcs) {
    arcs_ = arcs;
    begin_ = 0;
    end_ = arcs.size();
    least_key_ = kPriced ? arcs.front().key : 0;
    keys_.resize(end_);
    for (std::vector<uint32_t>* by_place : {&ways_, &sums_, &same_start_, &lost_})
      by_place->resize(end_ + 1);
    for (uint32_t place = 1; place <= end_; ++place) {
      const FirstArc& arc = arcs[place - 1];
      keys_[place - 1] = arc.key;
      sums_[place] = sums_[place - 1] + (ways_[place] = walks_.Ways(arc.arc));
      same_start_[place] = std::exchange(places_[arc.start], place);
    }
  }

  // Times that rise strictly cannot be read backwards.
  uint32_t Spellings(WalkNode last, uint32_t edges) const {
    if (kTimed && edges > 1) return 2;
    return walks_.endings[walks_.serves_all_sources ? 0 : last] == WalkGraph::kOnlySpelling ? 2 : 1;
  }

  // The greatest key of a first arc that goes with the path and this last arc.
  int64_t Limit(const Tip& tip, WalkArc last) const {
    if constexpr (kTimed) return -int64_t{walks_.moments[last]};
    if constexpr (!kPriced) return 0;
    return Room(tip) - sign_ * prices_[last];
  }
  int64_t Room(const Tip& tip) const {
    return (sign_ > 0 ? book_.prices.ceiling() - tip.price : tip.price - book_.prices.floor()) +
           least_key_;
  }
  [[gnu::always_inline]] size_t Fitting(int64_t limit) {
    const size_t end = CountWhile(keys_.data(), end_, [&](int64_t key) { return key <= limit; });
    if (kPriced && doubt_ != 0) in_doubt_ |= end > 0 && keys_[end - 1] > limit - doubt_;
    return std::max(begin_, end);
  }

  // Of the first arcs up to `end`, but for those from the path's vertices and from that at `place`.
  [[gnu::always_inline]] uint64_t WaysUpTo(size_t end, uint32_t taken, uint32_t place) const {
    const auto ways_at = [&](uint32_t at) {
      return ways_[at] * static_cast<uint32_t>(at - 1 - begin_ < end - begin_);
    };
    uint32_t ways = sums_[end] - sums_[begin_];
    for (uint32_t i = 0; i < lost_counts_[taken]; ++i) ways -= ways_at(lost_[i]);
    do {
      ways -= ways_at(place);
    } while ((place = same_start_[place]) != 0);
    return ways;
  }

  const RuleBook& book_;
  const WalkGraph& walks_;
  const int64_t sign_;
  const int64_t* const prices_ = book_.prices.by_arc();
  const int64_t doubt_ = book_.prices.doubt();
  bool in_doubt_ = false;
  // Whether all solutions have one length, and read backwards too. Those whose second vertex is
  // less than their last but one then stand for the others.
  const bool is_mirrored_ = !kTimed && walks_.serves_all_sources && !book_.instance().directed &&
                            book_.edges.min == book_.edges.max;
  Vertex second_ = 0;
  Interrupt& interrupt_;
  uint64_t reported_ = 0;
  Zeroed<Flag> used_;
  Zeroed<uint32_t> places_;  // By vertex: that of a first arc from it, or 0.
  Zeroed<WalkArc> choices_;

  std::span<const FirstArc> arcs_;
  std::vector<int64_t> keys_;
  int64_t least_key_ = 0;  // The descent counts the best first arc into the price of a tip.
  size_t begin_ = 0;       // The first arcs that may come before the path's second.
  size_t end_ = 0;
  std::vector<uint32_t> ways_;        // By place.
  std::vector<uint32_t> sums_;        // Of those, up to a place.
  std::vector<uint32_t> same_start_;  // The next place with the same start, or 0.
  std::vector<uint32_t> lost_;        // The places whose starts are on the path,
  std::array<uint32_t, kMostEdgesByEnds + 1> lost_counts_ = {};  // and how many after so many arcs.
};

class EndsCounter final : public Method {
 public:
  explicit EndsCounter(std::shared_ptr<const RuleBook> book)
      : Method("ends", book->question.instance), book_(std::move(book)) {}

  bool is_quick() const override { return Serves(); }

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    if (!Serves() || shard.count > 1 || by >= CountBy::kVertex) return std::nullopt;
    if (book_->walks->timeline) return CountWith<PairSink<true, false>>(by, workers);
    return book_->limits != nullptr ? CountWith<PairSink<false, true>>(by, workers)
                                    : CountWith<PairSink<false, false>>(by, workers);
  }

 private:
  // One key must decide, and a path that has two spellings must have both among those counted.
  bool Serves() const {
    const RuleBook& book = *book_;
    const Instance& it = instance();
    if (book.empty || it.cycles || it.has_sources || !book.rules.empty()) return false;
    const WalkGraph& walks = *book.walks;
    const bool one_key = book.limits == nullptr || (book.ranges_fit_window && !walks.optimistic &&
                                                    book.prices.by_arc() != nullptr);
    const bool is_symmetric = it.directed || (!it.has_targets && walks.times_rise_strictly);
    return one_key && is_symmetric && book.edges.min > 0 && book.edges.max >= 3 &&
           book.edges.max <= kMostEdgesByEnds;
  }

  template <typename Sink>
  std::optional<Counts> CountWith(CountBy by, Workers& workers) const {
    constexpr WalkNode kNodesPerTurn = 4;
    const int sign = book_->question.order == ArcOrder::kDearestFirst ? -1 : 1;
    FirstArcs first_arcs(*book_, sign, workers.interrupt());
    if (workers.interrupt().stopped()) return std::nullopt;
    const WalkNode count = book_->walks->node_count();
    std::vector<Tally> tallies;
    while (tallies.size() < workers.threads()) tallies.emplace_back(instance().graph, by);
    std::atomic<WalkNode> next = 0;
    std::atomic<bool> whole = true;
    workers.Share(tallies.size(), [&](unsigned lane, Interrupt& interrupt) {
      Sink sink(*book_, sign, interrupt);
      for (WalkNode turn = 0; whole && (turn = next.fetch_add(kNodesPerTurn)) < count;) {
        for (WalkNode node = turn; whole && node < std::min(count, turn + kNodesPerTurn); ++node) {
          if (!sink.CountThrough(node, first_arcs.Into(node))) whole = false;
        }
      }
      for (uint32_t edges = 1; edges <= book_->edges.max; ++edges)
        tallies[lane].AddWide(edges + 1, sink.by_edges[edges]);
    });
    if (!whole || workers.interrupt().stopped()) return std::nullopt;
    Counts counts = Tally::Sum(tallies);
    counts.total /= 2;
    for (auto& [length, solutions] : counts.rows) solutions /= 2;
    return counts;
  }

  std::shared_ptr<const RuleBook> book_;
};

}  // namespace

MethodPointer CountByEnds(std::shared_ptr<const RuleBook> book) {
  return std::make_shared<EndsCounter>(std::move(book));
}

}  // namespace pathlift
