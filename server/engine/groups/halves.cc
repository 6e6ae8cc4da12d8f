#include "server/engine/groups/halves.h"

#include <algorithm>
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
  PATHLIFT_LET(question.instance, MakeInstance(bound.source, whole, Cut::kNone, {}, interrupt));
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

HalfSearch::HalfSearch(const HalfWays& ways)
    : ways_(ways),
      walks_(*ways.walks),
      half_(ways.edges.max / 2),
      lists_(walks_.node_count()),
      used_(ways.vertex_count) {
  for (const Vertex v : ways.avoided) used_[v] = 1;
}

void HalfSearch::Aim(Vertex target, Interrupt& interrupt) {
  for (const WalkNode node : reached_) lists_[node] = {};
  const std::span<const WalkNode> endings = ways_.entering->EndingsAt(target_ = target);
  reached_.assign(endings.begin(), endings.end());
  links_.resize(1);
  size_t next = 0;
  for (uint32_t edges = 1; edges <= half_; ++edges) {
    for (const size_t end = reached_.size(); next < end; ++next) {
      const std::span<const Entering::Way> ways = ways_.entering->Into(reached_[next]);
      if (interrupt.After(4 + 4 * ways.size())) return;
      for (const auto [tail, arc] : ways) {
        if (walks_.vertices[tail] == target) continue;
        List& list = lists_[tail];
        if (list.first == 0) reached_.push_back(tail);
        (list.first == 0 ? list.first : links_[list.last].next) = links_.size();
        list.last = links_.size();
        links_.push_back({arc, edges, 0});
      }
    }
  }
}

// NOLINTBEGIN(misc-no-recursion): at most kMostEdges levels.
[[gnu::always_inline]] inline bool HalfSearch::Take(WalkArc arc, uint32_t taken,
                                                    Interrupt& interrupt, Visit visit) {
  const Vertex v = walks_.heads[arc];
  const WalkNode node = walks_.to[arc];
  const uint32_t room = ways_.edges.max - taken - 1;
  if (v != target_ && ((room <= half_ && lists_[node].first == 0) || room == 0 || used_[v] != 0))
    return true;
  const bool has_rows = !walks_.rows.empty();
  if (has_rows) rows_[taken] = walks_.rows[arc];
  vertices_[++taken] = v;
  if (v != target_) return Leave(node, taken, interrupt, visit);
  return taken < ways_.edges.min || walks_.endings[node] == WalkGraph::kNoEnding ||
         visit({vertices_.data(), taken + 1}, {rows_.data(), has_rows ? taken : 0});
}

bool HalfSearch::Leave(WalkNode node, uint32_t taken, Interrupt& interrupt, Visit visit) {
  const uint32_t room = ways_.edges.max - taken;
  uint64_t steps = 2;
  bool goes_on = true;
  used_[vertices_[taken]] = 1;
  if (room <= half_) {
    for (uint32_t link = lists_[node].first; goes_on && link != 0 && links_[link].edges <= room;
         link = links_[link].next, ++steps)
      goes_on = Take(links_[link].arc, taken, interrupt, visit);
  } else {
    for (WalkArc arc = walks_.first[node]; goes_on && arc < walks_.first[node + 1]; ++arc, ++steps)
      goes_on = Take(arc, taken, interrupt, visit);
  }
  used_[vertices_[taken]] = 0;
  return goes_on && !interrupt.After(steps);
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
