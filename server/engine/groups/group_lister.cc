#include "server/engine/groups/group_lister.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "server/base/status_macros.h"
#include "server/engine/groups/entering.h"
#include "server/engine/rules/ruled.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

std::vector<Edge> AllHeads(const Questions& questions) {
  const Grouping& grouping = questions.grouping();
  if (grouping.pairs) return *grouping.pairs;
  const Query& query = questions.query();
  const bool per_target = grouping.per == "target";
  std::vector<Vertex> vertices = per_target ? query.targets : query.sources;
  SortUnique(vertices);
  if (vertices.empty()) {
    vertices.resize(questions.stored().graph.vertex_count());
    std::iota(vertices.begin(), vertices.end(), 0);
  }
  std::vector<Edge> heads;
  heads.reserve(vertices.size());
  for (const Vertex v : vertices)
    heads.push_back({per_target ? kNoVertex : v, per_target || query.cycles ? v : kNoVertex});
  return heads;
}

absl::Status FindWay(GroupHeads& heads, Interrupt& interrupt) {
  // For so few groups, a plan for each costs little, and its search may be faster.
  constexpr size_t kMostPlannedGroups = 4;
  const Questions& questions = heads.questions;
  const Query& query = questions.query();
  const std::string& per = questions.grouping().per;
  if (questions.grouping().pairs) {
    PATHLIFT_LET(heads.half_ways, HalfWays::Of(questions, HalfWays::kMostEdges, interrupt));
  } else if (query.cycles) {
    heads.strong_components = ShortestCycles::Prepare(questions, interrupt);
  } else if (query.rules.order == Ranking::kNone) {
    if (per != "source" || (!query.sources.empty() && query.sources.size() <= kMostPlannedGroups))
      return absl::OkStatus();
    PATHLIFT_LET(heads.book_of_starts, questions.BookOf(query, interrupt));
  } else if (!heads.per_ends || query.lengths.max >= questions.stored().graph.vertex_count()) {
    PATHLIFT_LET(heads.book_of_best, BestWalkTree::BookFor(questions, interrupt));
    const std::shared_ptr<const RuleBook>& book = heads.book_of_best;
    if (book == nullptr || heads.per_ends) return absl::OkStatus();
    const bool forwards = per == "target" && !book->empty;
    const auto starts = forwards ? book->walks->Starts(book->question) : std::span<WalkNode>();
    if (!forwards || !starts.empty()) heads.best_walks.emplace(book, starts, interrupt);
  }
  return absl::OkStatus();
}

std::span<const WalkNode> StartOfSource(const RuleBook& book, Vertex source) {
  if (book.empty) return {};
  return StartAt(*book.walks, book.walks->Starts(book.question),
                 book.instance().FromStored(source));
}

}  // namespace

absl::StatusOr<std::unique_ptr<const GroupHeads>> GroupHeads::Of(const Questions& questions,
                                                                 Interrupt& interrupt) {
  auto made = std::make_unique<GroupHeads>(GroupHeads{questions});
  made->per_ends = questions.grouping().per == "ends" && !questions.grouping().pairs;
  const std::vector<Edge> all = AllHeads(questions);
  for (size_t i = 0; i < all.size(); ++i) {
    if (questions.Owns(i)) made->heads.push_back(all[i]);
  }
  PATHLIFT_TRY(FindWay(*made, interrupt));
  // A plan that cannot be made is refused now. What it derives from the graph serves all others.
  const bool has_way = made->half_ways || made->book_of_starts || made->book_of_best;
  if (!has_way && !made->heads.empty()) {
    PATHLIFT_TRY(questions.PlanOf(made->QueryOf(made->heads[0]), Task::kList, interrupt).status());
  }
  if (interrupt.stopped()) return Interrupt::Error();
  return made;
}

Query GroupHeads::QueryOf(Edge group) const {
  Query query = questions.query();
  query.shard = {};
  if (query.cycles) {
    query.through.push_back(group.from);
    return query;
  }
  if (group.from != kNoVertex) query.sources = {group.from};
  if (group.to != kNoVertex) query.targets = {group.to};
  return query;
}

Edge GroupHeads::GroupOf(Vertices solution) const {
  const std::string& per = questions.grouping().per;
  if (per == "vertex") return {solution.front(), solution.front()};
  return {per == "target" ? kNoVertex : solution.front(),
          per == "source" ? kNoVertex : solution.back()};
}

// Only the targets that are near enough get a group.
std::vector<Edge> GroupLister::GroupsOf(Edge head, Interrupt& interrupt) {
  if (!heads_.per_ends) return {head};
  from_stored_.reset();
  if (const auto& book = heads_.book_of_best) {
    const std::span<const WalkNode> start = StartOfSource(*book, head.from);
    if (start.empty()) return {};
    from_stored_.emplace(book, start, interrupt);
  }
  const Query& query = heads_.questions.query();
  std::vector<Vertex> near = {head.from};
  absl::flat_hash_set<Vertex> reached = {head.from};
  size_t next = 0;
  for (uint32_t length = 1; length < query.lengths.max && next < near.size(); ++length) {
    for (const size_t end = near.size(); next < end; ++next) {
      const Vertices neighbors = heads_.questions.bound().graph().Neighbors(near[next]);
      if (interrupt.After(8 * neighbors.size())) return {};
      for (const Vertex v : neighbors) {
        if (reached.insert(v).second) near.push_back(v);
      }
    }
  }
  if (!query.targets.empty()) near = query.targets;
  SortUnique(near);
  std::vector<Edge> groups;
  for (const Vertex v : near) {
    if (reached.contains(v) && (v != head.from || query.lengths.min == 1))
      groups.push_back({head.from, v});
  }
  return groups;
}

Best GroupLister::FindBest(Edge group, Interrupt& interrupt) {
  if (from_stored_) return from_stored_->Find(group.to, found_);
  if (heads_.best_walks) return heads_.best_walks->Find(std::min(group.from, group.to), found_);
  if (heads_.strong_components.empty()) return Best::kUnknown;
  if (!cycles_) cycles_.emplace(heads_.questions, heads_.strong_components);
  return cycles_->Find(group.from, found_, interrupt);
}

// A cycle is turned to start at `first`.
void GroupLister::Drain(Cursor& cursor, Vertex first, Interrupt& interrupt, Visit visit) {
  constexpr uint64_t kSolutionsAtOnce = 1 << 13;
  const Questions& questions = heads_.questions;
  uint64_t left =
      questions.query().rules.ties ? UINT64_MAX : questions.grouping().limit.value_or(UINT64_MAX);
  for (bool goes_on = true; goes_on && !cursor.done() && left > 0;) {
    const uint64_t before = cursor.steps();
    batch_.Clear();
    cursor.Fill(batch_, {.solutions = std::min(left, kSolutionsAtOnce), .interrupt = &interrupt});
    left -= batch_.solution_count();
    const Slot first_edge = batch_.blocks().first_edge;
    batch_.ForEach([&](Slots slots) {
      std::vector<Vertex>& vertices = found_.vertices;
      std::vector<EdgeRow>& rows = found_.rows;
      vertices.clear();
      rows.clear();
      for (size_t i = 0; i < slots.size(); ++i)
        first_edge != 0 && i % 2 == 1 ? rows.push_back(slots[i] - first_edge)
                                      : vertices.push_back(slots[i]);
      if (questions.query().cycles) {
        const auto turn = std::ranges::find(vertices, first) - vertices.begin();
        std::ranges::rotate(vertices, vertices.begin() + turn);
        if (!rows.empty()) std::ranges::rotate(rows, rows.begin() + turn);
      }
      goes_on = goes_on && visit(vertices, rows);
    });
    const uint64_t steps = cursor.steps() - before;
    goes_on = goes_on && !interrupt.After(1 + steps + 8 * batch_.solution_count()) &&
              (2 * steps < Quota().steps || visit({}, {}));
  }
}

absl::Status GroupLister::List(Edge group, Interrupt& interrupt, Visit visit) {
  const Questions& questions = heads_.questions;
  uint64_t left = questions.grouping().limit.value_or(UINT64_MAX);
  if (left == 0) return absl::OkStatus();
  if (heads_.half_ways != nullptr) {
    if (!halves_) halves_.emplace(*heads_.half_ways);
    halves_->Run(group, interrupt, [&](Vertices vertices, EdgeRows rows) {
      return visit(vertices, rows) && --left > 0;
    });
  } else if (const auto& book = heads_.book_of_starts) {
    const std::span<const WalkNode> start = StartOfSource(*book, group.from);
    if (!start.empty()) Drain(*OpenFromStarts(book, start), group.from, interrupt, visit);
  } else if (const Best best = FindBest(group, interrupt); best == Best::kFound) {
    visit(found_.vertices, found_.rows);
  } else if (best == Best::kUnknown) {
    PATHLIFT_LET(auto plan, questions.PlanOf(heads_.QueryOf(group), Task::kList, interrupt));
    Drain(*plan.OpenWithoutTotals(), group.from, interrupt, visit);
  }
  return interrupt.After(16) ? Interrupt::Error() : absl::OkStatus();
}

}  // namespace pathlift
