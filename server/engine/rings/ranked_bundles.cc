// Ranks solutions in time where thousands of edges join the same two vertices.
//
// Its tree has two parts. The upper one is the search under rules for --parallel any: it chooses
// vertices, and bounds a total by the best of all parallel edges. Below each sequence of vertices
// that the window still allows, the lower part chooses one edge after another.
//
//   a - b - c - a  ->  the 8:00 from a  ->  the 11:00 from b  ->  the 15:00 from c

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/ranking/ranked_cursor.h"
#include "server/engine/rings/rings.h"
#include "server/engine/rules/rule_tree.h"
#include "server/engine/walks/spellings.h"

namespace pathlift {
namespace {

// In the lower part a choice is a row. Costs are multiplied by the sign, so that less is better.
class BundleTree : public TreeBase {
 public:
  BundleTree(const RuleBook& book, const BoundRules& bound)
      : TreeBase(book.instance().graph.vertex_count()),
        book_(book),
        bound_(bound),
        timeline_(*book.bound().timeline),
        sign_(bound.rules.order == Ranking::kLightest ? 1 : -1),
        gap_(bound.rules.same_time ? 0 : 1),
        upper_(book) {}

  Node Root() const { return upper_.Root(); }

  bool Push(const Choice* choice, Node& child) {
    if (lower_height_ > 0) return TakeRow(choice, child);
    if (height_ > 0 && *choice == kSpellOut) return SpellOut(child);
    const uint64_t before = upper_.steps();
    const bool pushed = upper_.Push(choice, child);
    steps_ += upper_.steps() - before;
    if (!pushed) return false;
    if (choices_.size() == height_++) choices_.emplace_back();
    if (child.leaves.empty()) return true;
    std::vector<Choice>& choices = choices_[height_ - 1];
    choices.assign(1, kSpellOut);
    choices.insert(choices.end(), child.choices.begin(), child.choices.end());
    child = {.leaves = {}, .choices = choices};
    return true;
  }

  void Pop() {
    if (lower_height_ > 0) {
      --lower_height_;
    } else {
      upper_.Pop();
      --height_;
    }
  }

  Choice HashedAs(Choice choice) const {
    return lower_height_ > 0 || choice == kSpellOut ? choice : upper_.HashedAs(choice);
  }

  void Read(Found& solution) const { solution = {solution_.vertices, solution_.edges, key()}; }
  void Add(const Found& solution, Batch& batch) const {
    batch.set_first_edge(bound_.stored->graph.vertex_count());
    batch.Add(solution.vertices, solution.rows);
  }
  std::optional<std::vector<Choice>> ChoicesOf(const Found& solution) const {
    std::optional<std::vector<Choice>> choices = upper_.ChoicesOf({solution.vertices});
    if (!choices || solution.rows.size() + 1 != choices->size()) return std::nullopt;
    choices->push_back(kSpellOut);
    choices->insert(choices->end(), solution.rows.begin(), solution.rows.end());
    return choices;
  }

  Window& window() { return upper_.window(); }
  Int128 key() const { return sign_ * hops_.back().cost_after; }

 private:
  static constexpr Choice kSpellOut = UINT32_MAX;

  struct Leg {
    Moment moment;
    EdgeRow row;
    Int128 cost;
    Int128 best = kEndless;       // The least cost from here on, if only the times count.
    Int128 best_from = kEndless;  // The same for this leg or a later one.
  };

  // One edge of the sequence of vertices.
  struct Hop {
    std::vector<Leg> legs;  // In the order of time.
    std::span<Leg> open;    // Those that the last Bound has looked at.
    std::vector<Choice> choices;
    std::vector<const Leg*> offered;  // By choice.
    Int128 cost_after = 0;
  };

  static std::span<Leg> Between(std::span<Leg> legs, Moment first, Moment last) {
    const auto begin = std::ranges::lower_bound(legs, first, {}, &Leg::moment);
    return {begin, std::ranges::upper_bound(begin, legs.end(), last, {}, &Leg::moment)};
  }

  bool SpellOut(Node& child) {
    Found found;
    upper_.Read(found);
    const Instance& instance = book_.instance();
    const size_t length = found.vertices.size();
    hops_.resize(instance.cycles ? length : length - 1);
    solution_ = {std::move(found.vertices), std::vector<EdgeRow>(hops_.size())};
    const auto vertex = [&](size_t i) { return instance.ToStored(solution_.vertices[i % length]); };
    cost_of_vertices_ = 0;
    for (size_t i = 0; i < length; ++i)
      cost_of_vertices_ += sign_ * bound_.weights->CostOfVertex(vertex(i));
    std::vector<EdgeRow> rows;
    for (size_t i = 0; i < hops_.size(); ++i) {
      rows.clear();
      bound_.AddRows(vertex(i), vertex(i + 1), rows);
      std::vector<Leg>& legs = hops_[i].legs;
      legs.clear();
      for (const EdgeRow row : rows) {
        if (i + 1 == hops_.size() && bound_.times->Of(row) < bound_.times->since) continue;
        legs.push_back({timeline_.OfRow(row), row, sign_ * bound_.weights->CostOfRow(row)});
      }
      if (!std::ranges::is_sorted(legs, {}, &Leg::moment))
        std::ranges::stable_sort(legs, {}, &Leg::moment);
      steps_ += 8 * rows.size();
    }
    Bound(0, 0, kLastMoment);
    lower_height_ = 1;
    child = {.leaves = {}, .choices = Offer(0, hops_[0].open)};
    return true;
  }

  // Works out `best` for the hops from `first_hop` on, by their legs between two moments.
  void Bound(size_t first_hop, Moment first, Moment last) {
    for (size_t i = hops_.size(); i-- > first_hop;) {
      const std::span<Leg> legs = hops_[i].open = Between(hops_[i].legs, first, last);
      const bool is_last = i + 1 == hops_.size();
      const std::span<Leg> after = is_last ? std::span<Leg>() : hops_[i + 1].open;
      size_t next = after.size();
      Int128 best_from = kEndless;
      for (size_t j = legs.size(); j-- > 0;) {
        while (next > 0 && after[next - 1].moment >= legs[j].moment + gap_) --next;
        const Int128 rest = is_last ? 0 : next < after.size() ? after[next].best_from : kEndless;
        legs[j].best = rest == kEndless ? kEndless : legs[j].cost + rest;
        legs[j].best_from = best_from = std::min(best_from, legs[j].best);
      }
      steps_ += 16 + 2 * legs.size();
    }
  }

  std::span<const Choice> Offer(size_t index, std::span<const Leg> legs) {
    Hop& hop = hops_[index];
    hop.choices.clear();
    hop.offered.clear();
    for (const Leg& leg : legs) {
      if (leg.best == kEndless ||
          (index > 0 && !bound_.MayFollow(solution_.edges[index - 1], leg.row)))
        continue;
      hop.choices.push_back(leg.row);
      hop.offered.push_back(&leg);
    }
    steps_ += 4 * legs.size();
    return hop.choices;
  }

  bool TakeRow(const Choice* choice, Node& child) {
    const size_t index = lower_height_ - 1;
    Hop& hop = hops_[index];
    const Leg& leg = *hop.offered[choice - hop.choices.data()];
    const Int128 before = index > 0 ? hops_[index - 1].cost_after : cost_of_vertices_;
    const Int128 best = sign_ * (before + leg.best);
    if (!(sign_ > 0 ? window().AllowsAtLeast(best) : window().AllowsAtMost(best))) return false;
    hop.cost_after = before + leg.cost;
    solution_.edges[index] = leg.row;
    if (index + 1 == hops_.size()) {
      if (!window().Holds(key(), key()) || !IsLeastSpelling()) return false;
      child = {.leaves = kItself, .choices = {}};
    } else {
      if (index == 0 && bound_.times->within != kEndless)
        Bound(1, leg.moment, timeline_.LastWithin(leg.moment, bound_.times->within));
      const Moment last = timeline_.LastWithin(leg.moment, bound_.times->max_gap);
      child = {
          .leaves = {},
          .choices = Offer(index + 1, Between(hops_[index + 1].open, leg.moment + gap_, last))};
    }
    ++lower_height_;
    return true;
  }

  bool IsLeastSpelling() {
    const Instance& it = book_.instance();
    if (gap_ > 0 && hops_.size() > 1) return true;
    const bool reverses = !it.directed && (it.cycles || (it.MayStart(solution_.vertices.back()) &&
                                                         it.MayEnd(solution_.vertices.front())));
    steps_ += 8 * hops_.size();
    return !Spelling(solution_).AnyOther(it.cycles, it.cycles, reverses, [&](const auto& other) {
      return other < solution_ && bound_.Chains(other.edges);
    });
  }

  const RuleBook& book_;
  const BoundRules& bound_;
  const Timeline& timeline_;
  const int sign_;
  const Moment gap_;
  RuleTree upper_;
  size_t height_ = 0;                         // In the upper part.
  std::vector<std::vector<Choice>> choices_;  // By height, for its solutions.
  size_t lower_height_ = 0;
  std::vector<Hop> hops_;
  Spelling<EdgeRow> solution_;
  Int128 cost_of_vertices_ = 0;
};

class RankedBundles final : public Method {
 public:
  RankedBundles(std::shared_ptr<const RuleBook> book, std::shared_ptr<const BoundRules> bound)
      : Method(std::string(kRankedBundles), book->question.instance),
        book_(std::move(book)),
        bound_(std::move(bound)) {}

  bool empty() const override { return book_->empty; }
  uint32_t SplitDepth(uint32_t /*parts*/, Interrupt& /*interrupt*/) const override {
    return 4;  // The shortest solution: a start, an arc, kSpellOut and a row.
  }
  std::unique_ptr<Cursor> Open(Split shard) const override {
    const int sign = bound_->rules.order == Ranking::kLightest ? 1 : -1;
    return std::make_unique<RankedCursor<BundleTree>>(
        [this] { return BundleTree(*book_, *bound_); },
        RankedCursor<BundleTree>::Options{.sign = sign, .shard = shard});
  }

 private:
  std::shared_ptr<const RuleBook> book_;
  std::shared_ptr<const BoundRules> bound_;
};

// Whether a cycle may be a loop, or go to and fro between two vertices without a direction. The
// upper part knows neither.
bool MayHaveShortCycles(const Query& query) {
  const LabeledGraph& stored = *query.bound->stored;
  if (!query.cycles || query.lengths.min >= 3) return false;
  if (!stored.graph.directed()) return true;
  for (Vertex v = 0; query.lengths.min == 1 && v < stored.graph.vertex_count(); ++v) {
    if (!stored.columns->LoopsOf(v).empty()) return true;
  }
  return false;
}

}  // namespace

bool RankedBundlesServe(const Query& query) {
  const BoundRules& bound = *query.bound;
  const Rules& rules = query.rules;
  if (!rules.RanksByWeight() || !bound.times || !bound.each() || !bound.weights->adds())
    return false;
  const bool bounds_the_best =
      !(rules.order == Ranking::kLightest ? rules.min_weight : rules.max_weight).empty();
  return (query.cycles || query.lengths.min > 1) && !bounds_the_best && !bound.pattern &&
         !bound.vertex_pattern && !bound.checks_paths() && !rules.maximal &&
         !MayHaveShortCycles(query);
}

bool SuitsRankedBundles(const Query& query) {
  constexpr uint64_t kLeastRowsPerEdge = 4;
  const LabeledGraph& stored = *query.bound->stored;
  return RankedBundlesServe(query) &&
         stored.columns->row_count() >= kLeastRowsPerEdge * stored.graph.edge_count();
}

absl::StatusOr<MethodPointer> RankBundles(std::shared_ptr<const Instance> instance,
                                          const Query& query, const Memo& memo,
                                          Interrupt& interrupt) {
  Query of_vertices = query;
  of_vertices.rules.parallel = Parallel::kAny;
  of_vertices.rules.edge_id.clear();
  of_vertices.rules.total.clear();
  PATHLIFT_LET(auto bound,
               BoundRules::Of(query.bound->stored, of_vertices, Task::kList, memo, interrupt));
  of_vertices.bound = std::move(bound);
  PATHLIFT_LET(auto book, RuleBook::Of(std::move(instance), of_vertices,
                                       {.leaves_edges_open = true}, memo, interrupt));
  return std::make_shared<RankedBundles>(std::move(book), query.bound);
}

}  // namespace pathlift
