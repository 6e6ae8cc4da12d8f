#include "server/engine/rules/rule_tree.h"

#include <algorithm>

#include "server/engine/rules/ranges.h"

namespace pathlift {

RuleTree::RuleTree(const RuleBook& book) : RuleTree(book, book.walks->Starts(book.question)) {}

RuleTree::RuleTree(const RuleBook& book, std::span<const WalkNode> starts)
    : TreeBase(book.instance().graph.vertex_count()),
      book_(book),
      walks_(*book.walks),
      starts_(starts),
      edges_(book.edges),
      cycles_(book.instance().cycles),
      starts_least_(cycles_ && book.question.root == kNoVertex &&
                    !book.bound().rules.ChainsEdges()),
      first_edge_(book.bound().each() ? book.instance().stored->graph.vertex_count() : 0),
      window_(book.limits),
      levels_(size_t{edges_.max} + 1),
      vertices_(size_t{edges_.max} + 2 + Batch::kOverread),
      arcs_(size_t{edges_.max} + 1),
      slots_(first_edge_ != 0 ? 2 * vertices_.size() : 0),
      choices_(1 +
               std::min(size_t{walks_.arc_count()}, size_t{edges_.max} * walks_.highest_degree)),
      ball_(book.instance().graph, cycles_ ? vertex_count() : 0, starts_least_, edges_.max),
      way_back_(book),
      closing_(walks_, cycles_ ? walks_.node_count() : 0),
      pruner_(vertex_count()) {
  for (const std::unique_ptr<Rule>& rule : book.rules) rules_.push_back(rule->Copy());
  const bool prices_decide = book.limits == nullptr || book.prices.by_arc() != nullptr;
  const bool steps_turn_round =
      cycles_ && book.bound().steps != nullptr && !walks_.timeline && !book.instance().directed;
  settles_ = prices_decide && !steps_turn_round && !walks_.optimistic &&
             std::ranges::none_of(rules_, &Rule::judges_solutions);
}

bool RuleTree::Push(const Choice* choice, Node& child) {
  WalkArc* const choices = height_ > 0 ? top().choices_end : choices_.data();
  if (!(height_ == 0 ? Start(*choice) : Take(*choice))) return false;
  Level& level = levels_[height_ - 1];
  const bool ends = taken() >= edges_.min && walks_.endings[level.node] != WalkGraph::kNoEnding;
  level.is_solution = ends && cycles_ == closed() && IsSolution();
  level.choices_end = taken() < edges_.max && !closed() ? Expand(choices) : choices;
  if (ArcFetcher::Pays(walks_) && height_ < edges_.max)
    book_.any_arcs.FetchAfter(walks_, {choices, level.choices_end});
  child = {.leaves = Vertices(kItself).first(level.is_solution ? 1 : 0),
           .choices = {choices, level.choices_end}};
  return true;
}

void RuleTree::VisitAfter(std::span<const WalkArc> arcs, absl::FunctionRef<void()> visit) {
  const uint32_t height = height_;
  for (const WalkArc arc : arcs) Take(arc);
  visit();
  while (height_ > height) Pop();
}

void RuleTree::Pop() {
  if (!closed()) Mark(vertices_[height_ - 1], -1);
  --height_;
}

Choice RuleTree::HashedAs(Choice choice) const {
  if (height_ == 0) return walks_.vertices[choice];
  return walks_.links.empty() ? choice : walks_.links[choice];
}

inline void RuleTree::Mark(Vertex v, int change) {
  used_[v] = change > 0 ? 1 : 0;
  for (const std::unique_ptr<Rule>& rule : rules_) steps_ += rule->Mark(v, change);
}

bool RuleTree::Start(WalkNode start) {
  const Vertex v = walks_.vertices[start];
  if (!std::ranges::all_of(rules_, [&](const auto& rule) { return rule->MayStart(v); }))
    return false;
  levels_[0] = {.cost = book_.CostOfStart(v), .node = start};
  vertices_[0] = v;
  if (first_edge_ != 0) slots_[0] = v;
  height_ = 1;
  bar_ = !book_.every_spelling && book_.instance().MayEnd(v) ? v + 1 : 0;
  if (cycles_) {
    ball_.Restart(v, steps_);
    way_back_.Restart(v, starts_least_ ? v : 0, steps_);
    closing_.Restart(v);
  }
  Mark(v, 1);
  return true;
}

inline bool RuleTree::Take(WalkArc arc) {
  constexpr uint64_t kStepsPerArc = 4;
  steps_ += kStepsPerArc;
  // A ranking may have narrowed the window since the arc was selected.
  if (book_.ranks &&
      (walks_.narrow() ? KeepInWindow<int64_t>({&arc, 1}) : KeepInWindow<Int128>({&arc, 1})) == 0)
    return false;
  const Vertex v = walks_.heads[arc];
  Level& level = levels_[height_] = After(top(), arc, height_);
  if (height_ == 1 && cycles_ && walks_.timeline && v != vertices_[0] && !FindDeadline(arc, level))
    return false;
  arcs_[height_ - 1] = arc;
  vertices_[height_] = v;
  if (first_edge_ != 0) {
    slots_[2 * size_t{height_} - 1] = first_edge_ + walks_.rows[arc];
    slots_[2 * size_t{height_}] = v;
  }
  ++height_;
  if (!closed()) Mark(v, 1);
  return true;
}

// A cycle must be back by the last arc into its start. False if there is none in time.
bool RuleTree::FindDeadline(WalkArc first, Level& level) const {
  const Moment* const arrivals = walks_.arrivals.data() + walks_.first_arrival[vertices_[0]];
  const size_t in_time = CountWhile(
      arrivals, walks_.first_arrival[vertices_[0] + 1] - walks_.first_arrival[vertices_[0]],
      [&](Moment moment) { return moment <= level.latest; });
  if (in_time == 0) return false;
  level.latest = arrivals[in_time - 1];
  return level.latest >= walks_.moments[first] + (walks_.times_rise_strictly ? 1 : 0);
}

inline WalkArc* RuleTree::Expand(WalkArc* out) {
  const Level& level = top();
  Arcs arcs = height_ > 1 ? InTime(level, arcs_[height_ - 2])
                          : Arcs{walks_.first[level.node], walks_.first[level.node + 1]};
  const bool last = height_ == edges_.max;
  // A ranking aims its next window by what was refused, of which a range knows too little.
  if (book_.question.order != ArcOrder::kByHead && (last || !book_.ranks)) {
    arcs = walks_.narrow() ? InBudget<int64_t>(arcs, level.cost, height_)
                           : InBudget<Int128>(arcs, level.cost, height_);
  }
  steps_ += arcs.end - arcs.begin;
  std::span selected(out, cycles_ ? SelectForCycle(arcs, out)
                          : last  ? SelectLast(arcs, out)
                                  : SelectOnward(arcs, out));
  if (book_.limits != nullptr) {
    selected = selected.first(walks_.narrow() ? KeepInWindow<int64_t>(selected)
                                              : KeepInWindow<Int128>(selected));
  }
  if (!book_.walk_lengths.empty() && !last) {
    selected = selected.first(
        KeepArcs(selected, [&](WalkArc arc) { return book_.HasFittingLength(arc, height_); }));
  }
  for (const std::unique_ptr<Rule>& rule : rules_) {
    steps_ += 2 + selected.size();
    selected = selected.first(rule->Narrow(prefix(), selected));
  }
  return out + selected.size();
}

// The loops here and below take no branch on an arc.
inline WalkArc* RuleTree::SelectOnward(Arcs arcs, WalkArc* out) const {
  const Vertex* const heads = walks_.heads.data();
  const Flag* const used = this->used();
  const int32_t* const fewest = book_.fewest.empty() ? nullptr : book_.fewest.data();
  const int32_t* const most = book_.most.empty() ? nullptr : book_.most.data();
  const auto room = static_cast<int32_t>(edges_.max - taken());
  const auto needed = static_cast<int32_t>(edges_.min - taken());
  for (WalkArc arc = arcs.begin; arc < arcs.end; ++arc) {
    unsigned fits = used[heads[arc]] ^ 1U;
    if (fewest != nullptr) fits &= static_cast<unsigned>(fewest[arc] <= room);
    if (most != nullptr) fits &= static_cast<unsigned>(most[arc] >= needed);
    *out = arc;
    out += fits;
  }
  return out;
}

inline WalkArc* RuleTree::SelectLast(Arcs arcs, WalkArc* out) const {
  const Vertex* const heads = walks_.heads.data();
  const WalkNode* const to = walks_.to.data();
  const uint32_t* const endings = walks_.endings.data();
  const Flag* const used = this->used();
  const uint32_t bar = Settled() && book_.bound().steps == nullptr ? Bar(height_) : 0;
  for (WalkArc arc = arcs.begin; arc < arcs.end; ++arc) {
    *out = arc;
    out += (used[heads[arc]] ^ 1U) & static_cast<unsigned>(bar < endings[to[arc]]);
  }
  return out;
}

WalkArc* RuleTree::SelectForCycle(Arcs arcs, WalkArc* out) {
  const Vertex* const heads = walks_.heads.data();
  const Vertex start = vertices_[0];
  const uint32_t room = edges_.max - height_;  // After the next arc.
  if (room == 0 && !walks_.timeline) {
    const uint32_t size = arcs.end - arcs.begin;
    steps_ -= size;
    arcs.begin += CountWhile(heads + arcs.begin, size, [&](Vertex v) { return v < start; });
    for (; arcs.begin < arcs.end && heads[arcs.begin] == start; ++steps_) *out++ = arcs.begin++;
    return out;
  }
  if (room > 0) ball_.GrowIfDue(steps_);
  if (settles_) way_back_.FillIfDue(steps_);
  const Vertex least = starts_least_ ? start : 0;
  // Without edges to tell its directions apart, a cycle's last vertex is greater than its second.
  const Graph& graph = book_.instance().graph;
  const bool one_way = height_ == 1 && starts_least_ && !graph.directed() && first_edge_ == 0;
  const Vertex beyond =
      one_way && arcs.begin < arcs.end ? graph.Neighbors(start).back() : kNoVertex;
  const bool may_close = height_ >= edges_.min;
  for (WalkArc arc = arcs.begin; arc < arcs.end; ++arc) {
    const Vertex v = heads[arc];
    const bool goes_on =
        ball_.ToStart(v) <= room && used_[v] == 0 && v >= least && v < beyond &&
        (book_.fewest.empty() || book_.fewest[arc] <= static_cast<int32_t>(room + 1));
    *out = arc;
    out += (v == start ? may_close : goes_on) ? 1 : 0;
  }
  return out;
}

}  // namespace pathlift
