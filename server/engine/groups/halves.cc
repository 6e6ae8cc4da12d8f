#include "server/engine/groups/halves.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/instance/cut.h"

namespace pathlift {
namespace {

// The most cells that a match has, or more than `limit`.
uint32_t LongestMatch(const Pattern& pattern, uint32_t limit) {
  uint32_t cells = 0;
  for (Pattern::Positions state = pattern.next[0]; state.any() && cells <= limit; ++cells)
    state = pattern.After(state);
  return cells;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const HalfWays>> HalfWays::Of(const Questions& questions,
                                                             uint32_t most_edges,
                                                             Interrupt& interrupt) {
  // With fewer pairs than this allows, cutting out each costs less than one pass over the graph.
  constexpr uint64_t kMostArcsPerPair = 20'000;
  const BoundRules& bound = questions.bound();
  const Query& asked = questions.query();
  const Vertex vertex_count = bound.graph().vertex_count();
  Lengths lengths = {asked.lengths.min, std::min(asked.lengths.max, vertex_count)};
  if (bound.pattern)
    lengths.max = std::min(lengths.max, 1 + LongestMatch(*bound.pattern, most_edges));
  if (bound.vertex_pattern)
    lengths.max = std::min(lengths.max, LongestMatch(*bound.vertex_pattern, most_edges + 1));
  if (!questions.OnlyWalksDecide() || bound.limits_total() || !asked.through.empty() ||
      asked.rules.order != Ranking::kNone || lengths.empty() || lengths.max > most_edges + 1 ||
      bound.graph().arc_count() > kMostArcsPerPair * questions.grouping().pairs->size())
    return nullptr;

  Query whole = questions.Bound(asked, interrupt);
  auto ways = std::make_shared<HalfWays>();
  ways->avoided = std::exchange(whole.avoid, {});
  WalkQuestion question;
  question.bound = whole.bound;
  question.lengths = lengths;
  PATHLIFT_LET(question.instance, MakeInstance(bound.stored, whole, Cut::kNone, {}, interrupt));
  absl::StatusOr<std::shared_ptr<const WalkGraph>> walks =
      WalkGraph::Of(question, questions.memo(), interrupt);
  if (absl::IsResourceExhausted(walks.status())) return nullptr;
  PATHLIFT_LET(ways->walks, std::move(walks));
  const auto index = [&]() -> absl::StatusOr<Entering> {
    Entering entering(*ways->walks, vertex_count, interrupt);
    if (interrupt.stopped()) return Interrupt::Error();
    return entering;
  };
  const std::string key = absl::StrCat("entering/", lengths.max, "/", KeyOf(bound.rules));
  PATHLIFT_LET(ways->entering, questions.memo().Get<Entering>(key, index));
  ways->edges = question.edges();
  ways->vertex_count = vertex_count;
  return ways;
}

HalfSearch::HalfSearch(const HalfWays& ways, const RowFacts* facts)
    : ways_(ways),
      walks_(*ways.walks),
      facts_(facts),
      half_(ways.edges.max / 2),
      lists_(walks_.node_count()),
      used_(ways.vertex_count) {
  for (const Vertex v : ways.avoided) used_[v] = 1;
}

void HalfSearch::Aim(Vertex target, Interrupt& interrupt) {
  for (const WalkNode node : reached_) lists_[node] = {};
  const std::span<const WalkNode> endings = ways_.entering->EndingsAt(target_ = target);
  reached_.assign(endings.begin(), endings.end());
  unsorted_.clear();
  size_t next = 0;
  for (uint32_t edges = 1; edges <= half_; ++edges) {
    for (const size_t end = reached_.size(); next < end; ++next) {
      const WalkNode node = reached_[next];
      const std::span<const Entering::Way> ways = ways_.entering->Into(node);
      if (interrupt.After(4 + 8 * ways.size())) return;
      for (const Entering::Way& way : ways) {
        if (walks_.vertices[way.tail] == target) continue;
        if (lists_[way.tail].size++ == 0) reached_.push_back(way.tail);
        unsorted_.push_back({way.tail, {node, walks_.vertices[node], way.row, edges}});
      }
    }
  }
  uint32_t end = 0;
  for (const WalkNode node : reached_) lists_[node].first = end += lists_[node].size;
  links_.resize(end);
  for (const auto& [tail, link] : unsorted_ | std::views::reverse)
    links_[--lists_[tail].first] = link;
}

// NOLINTBEGIN(misc-no-recursion): at most kMostEdges levels.
[[gnu::always_inline]] inline bool HalfSearch::Take(const Link& link, uint32_t taken,
                                                    Interrupt& interrupt, Visit visit) {
  const uint32_t room = ways_.edges.max - taken - 1;
  const bool arrives = link.head == target_;
  if (!arrives &&
      (room == 0 || (room <= half_ && lists_[link.to].size == 0) || used_[link.head] != 0))
    return true;
  rows_[taken] = link.row;
  vertices_[++taken] = link.head;
  if (!arrives) return Leave(link.to, taken, interrupt, visit);
  return taken < ways_.edges.min || walks_.endings[link.to] == WalkGraph::kNoEnding ||
         visit({vertices_.data(), taken + 1}, {rows_.data(), walks_.rows.empty() ? 0 : taken});
}

bool HalfSearch::Leave(WalkNode node, uint32_t taken, Interrupt& interrupt, Visit visit) {
  const uint32_t room = ways_.edges.max - taken;
  const std::span<const Link> links(links_.data() + lists_[node].first, lists_[node].size);
  const WalkArc first = room <= half_ ? 0 : walks_.first[node];
  const WalkArc end = room <= half_ ? 0 : walks_.first[node + 1];
  const auto row_of = [&](WalkArc arc) { return walks_.rows.empty() ? 0 : walks_.rows[arc]; };
  if (facts_ != nullptr && room <= half_) {
    for (const Link& link : links) facts_->Prefetch(link.row);
  }
  for (WalkArc arc = first; arc < end && room - 1 <= half_; ++arc) {
    const List list = lists_[walks_.to[arc]];
    if (list.size == 0) continue;
    __builtin_prefetch(links_.data() + list.first);
    if (facts_ != nullptr) facts_->Prefetch(row_of(arc));
  }
  bool goes_on = true;
  used_[vertices_[taken]] = 1;
  for (size_t i = 0; goes_on && room <= half_ && i < links.size() && links[i].edges <= room; ++i)
    goes_on = Take(links[i], taken, interrupt, visit);
  for (WalkArc arc = first; goes_on && arc < end; ++arc)
    goes_on = Take({walks_.to[arc], walks_.heads[arc], row_of(arc), 0}, taken, interrupt, visit);
  used_[vertices_[taken]] = 0;
  return goes_on && !interrupt.After(2 + links.size() + end - first);
}
// NOLINTEND(misc-no-recursion)

void HalfSearch::Run(Edge ends, Interrupt& interrupt, Visit visit) {
  const std::span<const WalkNode> start = StartAt(walks_, walks_.numbers, ends.from);
  if (start.empty() || used_[ends.from] != 0 || used_[ends.to] != 0) return;
  vertices_[0] = ends.from;
  if (ends.from == ends.to) {
    if (ways_.edges.min == 0 && walks_.endings[start[0]] != WalkGraph::kNoEnding)
      visit({vertices_.data(), 1}, {});
    return;
  }
  if (ends.to != target_) Aim(ends.to, interrupt);
  if (!interrupt.stopped()) Leave(start[0], 0, interrupt, visit);
}

}  // namespace pathlift
