// The counter `rejection` under rules: draws walks of the walk graph uniformly, and keeps those
// that the search would list.
//
// A table has, for each arc and each number of arcs so far, the walks that go on with it or with a
// later arc of its node. Those that turn straight back are left out, and under --induced those that
// go round a triangle.

#include <algorithm>
#include <bit>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "server/engine/rules/rule_tree.h"
#include "server/engine/rules/ruled.h"
#include "server/engine/tree/pilot.h"

namespace pathlift {
namespace {

constexpr size_t kMostWalkTableBytes = 256 << 20;

class WalkRejection final : public Sampler {
 public:
  explicit WalkRejection(const RuleBook& book) : book_(book), walks_(*book.walks), tree_(book) {}

  // False if there is no walk, or there are too many for 128 bits.
  bool Tabulate(Interrupt& interrupt) {
    FindWrongTurns(interrupt);
    table_.resize(size_t{book_.edges.max} * walks_.arc_count());
    bool fits = true;
    for (uint32_t taken = book_.edges.max; taken > 0; --taken) {
      for (WalkNode node = 0; node < walks_.node_count(); ++node) {
        if (!fits || interrupt.After(1 + 8 * (walks_.first[node + 1] - walks_.first[node])))
          return false;
        Wide sum = 0;
        for (WalkArc arc = walks_.first[node + 1]; arc-- > walks_.first[node];) {
          Wide own = 0;
          fits = fits &&
                 !__builtin_mul_overflow(After(arc, taken).Size(), walks_.Ways(arc), &own) &&
                 !__builtin_add_overflow(sum, own, &sum) && sum >> 126 == 0;
          table_[size_t{taken - 1} * walks_.arc_count() + arc] = sum;
        }
      }
    }
    Wide total = 0;
    for (const WalkNode start : walks_.Starts(book_.question)) {
      fits = fits && (total += AtStart(start).Size()) >> 126 == 0;
      by_start_.push_back(total);
    }
    return fits && total > 0;
  }

  void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override {
    for (Found sample; most > 0 && batch.slots().size() < Quota().slots && !interrupt.stopped();) {
      const uint64_t before = tree_.steps();
      if (Try(random, sample)) {
        book_.Add(sample, batch);
        --most;
      }
      interrupt.After(40 + tree_.steps() - before);
    }
  }

 private:
  static constexpr WalkArc kNoArc = UINT32_MAX;

  // The ways on after some arcs: to stop there, or to take one of a range of arcs but the wrong
  // turns.
  struct Onward {
    Wide From(WalkArc arc) const { return arc < end ? row[arc] : 0; }
    Wide With(WalkArc arc) const { return From(arc) - From(arc + 1); }
    Wide Size() const {
      Wide size = From(begin) + (may_stop ? 1 : 0);
      for (const WalkArc arc : wrong) size -= With(arc);
      return size;
    }

    const Wide* row;
    WalkArc begin;
    WalkArc end;
    std::span<const WalkArc> wrong;  // The last first.
    bool may_stop;
  };

  Onward At(WalkNode node, WalkArc begin, std::span<const WalkArc> wrong, uint32_t taken) const {
    return {table_.data() + size_t{taken} * walks_.arc_count(), begin,
            taken < book_.edges.max ? walks_.first[node + 1] : 0, wrong,
            taken >= book_.edges.min && walks_.endings[node] != WalkGraph::kNoEnding};
  }
  Onward AtStart(WalkNode start) const { return At(start, walks_.first[start], {}, 0); }
  Onward After(WalkArc arc, uint32_t taken) const {
    const bool may_close = book_.instance().cycles && taken == 1;
    const std::span wrong(wrong_.data() + first_wrong_[arc],
                          may_close ? 0 : first_wrong_[arc + 1] - first_wrong_[arc]);
    return At(walks_.to[arc], walks_.Next(arc), wrong, taken);
  }

  // Leaving out fewer is never wrong, so it stops at a limit.
  void FindWrongTurns(Interrupt& interrupt) {
    constexpr size_t kMostLooks = 32 << 20;
    const Instance& instance = book_.instance();
    const bool has_no_triangles =
        book_.bound().rules.induced && (!instance.cycles || book_.edges.min > 3);
    std::vector<WalkArc> by_head(walks_.arc_count());
    std::iota(by_head.begin(), by_head.end(), 0);
    const auto head = [&](WalkArc arc) { return walks_.heads[arc]; };
    const auto arcs_of = [&](WalkNode node) {
      interrupt.After(16);
      return std::span(by_head).subspan(walks_.first[node],
                                        walks_.first[node + 1] - walks_.first[node]);
    };
    for (WalkNode node = 0; node < walks_.node_count() && !interrupt.stopped(); ++node)
      std::ranges::stable_sort(arcs_of(node), {}, head);
    size_t looks = 0;
    for (WalkNode node = 0; node < walks_.node_count(); ++node) {
      const Vertex v = walks_.vertices[node];
      for (WalkArc arc = walks_.first[node]; arc < walks_.first[node + 1]; ++arc) {
        const auto bar = [&](Vertex w) {
          const auto turns = std::ranges::equal_range(arcs_of(walks_.to[arc]), w, {}, head);
          std::ranges::copy_if(turns, std::back_inserter(wrong_),
                               [&](WalkArc next) { return next >= walks_.Next(arc); });
          looks += 1 + turns.size();
        };
        if (looks < kMostLooks && !interrupt.stopped()) {
          bar(v);
          if (has_no_triangles) std::ranges::for_each(instance.graph.Neighbors(v), bar);
        }
        std::sort(wrong_.rbegin(), wrong_.rend() - first_wrong_.back());
        first_wrong_.push_back(wrong_.size());
      }
    }
  }

  // The next arc of a uniform walk, or kNoArc if it stops.
  static WalkArc DrawArc(const Onward& onward, Random& random) {
    Wide rank = WideBelow(onward.Size(), random);  // The last arc's walks come first.
    if (onward.may_stop && rank-- == 0) return kNoArc;
    for (const WalkArc arc : onward.wrong)
      rank += rank >= onward.From(arc + 1) ? onward.With(arc) : 0;
    const auto above = [&](Wide walks) { return walks > rank; };
    return std::partition_point(onward.row + onward.begin, onward.row + onward.end, above) -
           onward.row - 1;
  }

  bool Try(Random& random, Found& sample) {
    const std::span<const WalkNode> starts = walks_.Starts(book_.question);
    const WalkNode& start =
        starts[std::ranges::upper_bound(by_start_, WideBelow(by_start_.back(), random)) -
               by_start_.begin()];
    Node node;
    uint32_t height = 0;
    bool found = false;
    Onward onward = AtStart(start);
    for (const Choice* choice = &start; tree_.Push(choice, node);) {
      ++height;
      tree_.Spend(20);
      const WalkArc arc = DrawArc(onward, random);
      found = arc == kNoArc && !node.leaves.empty() && tree_.Draw(random, sample);
      const auto place = std::ranges::lower_bound(node.choices, arc);
      if (place == node.choices.end() || *place != arc) break;
      choice = &*place;
      onward = After(arc, height);
    }
    for (; height > 0; --height) tree_.Pop();
    return found;
  }

  const RuleBook& book_;
  const WalkGraph& walks_;
  RuleTree tree_;
  std::vector<uint32_t> first_wrong_ = {0};  // By arc, and one more.
  std::vector<WalkArc> wrong_;
  std::vector<Wide> table_;     // By the arcs before it, then by arc.
  std::vector<Wide> by_start_;  // Running sums.
};

class WalkRejectionMethod final : public Method {
 public:
  explicit WalkRejectionMethod(std::shared_ptr<const RuleBook> book)
      : Method("rejection", book->question.instance), book_(std::move(book)) {}

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t size,
                                                         Workers& workers) const override {
    const size_t arcs = book_->walks->arc_count();
    if (arcs * book_->edges.max > kMostWalkTableBytes / sizeof(Wide)) return std::nullopt;
    auto sampler = std::make_unique<WalkRejection>(*book_);
    const bool ready = WaitForTable(book_->edges.max, arcs, workers) &&
                       sampler->Tabulate(workers.interrupt()) && RunPilot(*sampler, size, workers);
    if (!ready) return std::nullopt;
    return sampler;
  }

 private:
  std::shared_ptr<const RuleBook> book_;
};

}  // namespace

MethodPointer SampleByWalks(std::shared_ptr<const RuleBook> book) {
  return std::make_shared<WalkRejectionMethod>(std::move(book));
}

}  // namespace pathlift
