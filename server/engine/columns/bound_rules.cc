#include "server/engine/columns/bound_rules.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/budget.h"
#include "server/engine/columns/conflicts.h"
#include "server/engine/columns/option_values.h"
#include "server/engine/columns/parallel_edges.h"
#include "server/engine/columns/timeline.h"

namespace pathlift {
namespace {

// Reads one option after another. The tests come first, and other columns are read only where they
// pass.
class RuleBinder {
 public:
  RuleBinder(BoundRules& bound, const Query& query, Memo memo, Interrupt& interrupt)
      : bound_(bound),
        stored_(*bound.stored),
        query_(query),
        rules_(query.rules),
        memo_(std::move(memo)),
        interrupt_(interrupt) {}

  absl::Status Run() {
    bound_.rules.parallel = SettledParallel();
    PATHLIFT_LET(auto filter, Filter::Of(stored_, query_, memo_, interrupt_));
    bound_.filter = std::move(filter);
    if (bound_.filter != nullptr) memo_ = memo_.Under(bound_.filter->key);
    if (!rules_.time.empty()) PATHLIFT_TRY(ReadTimes());
    if (!rules_.step.empty()) PATHLIFT_TRY(ReadSteps());
    if (rules_.HasTotals()) PATHLIFT_TRY(ReadWeights());
    PATHLIFT_TRY(ReadPattern(rules_.pattern, /*of_vertices=*/false, bound_.pattern));
    PATHLIFT_TRY(ReadPattern(rules_.vertex_pattern, /*of_vertices=*/true, bound_.vertex_pattern));
    if (bound_.pattern && bound_.pattern->arcs != nullptr) PATHLIFT_TRY(OpenBothWays());
    PATHLIFT_LET(auto totals, TotalText::Parse(rules_.total));
    for (const TotalText& total : totals) PATHLIFT_TRY(ReadTotal(total));
    PATHLIFT_TRY(ReadStops());
    if (rules_.disjoint != Disjoint::kNone || !rules_.max_overlap.empty())
      PATHLIFT_TRY(ReadOverlap());
    if (bound_.times && bound_.any()) {
      PATHLIFT_LET(bound_.timeline, Timeline::Of(bound_, memo_, interrupt_));
    }
    if (!rules_.edge_id.empty()) PATHLIFT_TRY(ReadEdgeIds());
    if (bound_.each() && stored_.columns == nullptr) {
      return absl::InvalidArgumentError(
          "this graph was stored without its parallel edges and loops: submit it with --parallel");
    }
    return absl::OkStatus();
  }

 private:
  struct Checked final : Derived {
    size_t memory_bytes() const override { return sizeof(Checked); }
  };

  bool PrefersLight() const {
    return rules_.order == Ranking::kLightest || !rules_.max_weight.empty();
  }
  bool PrefersHeavy() const {
    return rules_.order == Ranking::kHeaviest || !rules_.min_weight.empty();
  }
  bool DirectionIsUnknown() const { return !stored_.graph.directed() && !query_.undirected; }

  bool SaysWhatParallelEdgesWeigh() const {
    return rules_.parallel != Parallel::kDefault && rules_.parallel != Parallel::kAny;
  }

  Parallel SettledParallel() const {
    if (rules_.HasEdges()) return Parallel::kEach;
    if (SaysWhatParallelEdgesWeigh()) return rules_.parallel;
    return PrefersHeavy() && !PrefersLight() ? Parallel::kMax : Parallel::kMin;
  }

  // By row or by vertex, or empty if all pass.
  std::span<const uint8_t> Passing(bool of_vertices) const {
    if (bound_.filter == nullptr) return {};
    return of_vertices ? bound_.filter->vertices : bound_.filter->rows;
  }

  absl::StatusOr<ValueColumn> ColumnOf(const std::string& name, bool of_vertices,
                                       CellReading reading = {}) {
    if (name.empty()) return ValueColumn();
    PATHLIFT_LET(auto column, (of_vertices ? FindVertexColumn : FindEdgeColumn)(stored_, name));
    reading.wanted = Passing(of_vertices);
    PATHLIFT_LET(auto values, Values::Of(stored_, *column, reading, memo_, interrupt_));
    return ValueColumn{column, std::move(values)};
  }

  uint32_t Longest() const { return std::min(query_.lengths.max, stored_.graph.vertex_count()); }
  bool LeavesParallelEdgesOpen() const { return !SaysWhatParallelEdgesWeigh() && !bound_.each(); }

  absl::Status ReadWeights() {
    PATHLIFT_LET(auto of_edges, ColumnOf(rules_.weight, /*of_vertices=*/false));
    PATHLIFT_LET(auto of_vertices, ColumnOf(rules_.vertex_weight, /*of_vertices=*/true));
    auto parallel = std::make_shared<const ParallelEdges>();
    if (of_edges && (LeavesParallelEdgesOpen() || rules_.parallel == Parallel::kSum)) {
      PATHLIFT_LET(parallel,
                   ParallelEdges::Of(stored_, of_edges, Passing(false), memo_, interrupt_));
    }
    PATHLIFT_LET(
        bound_.weights,
        Weights::Make(stored_, bound_.rules,
                      {of_edges, of_vertices, Longest(), parallel->most_rows}, memo_, interrupt_));
    if (!of_edges || !LeavesParallelEdgesOpen()) return absl::OkStatus();
    return CheckParallelEdges(*parallel, *of_edges.column, HasPreference(), bound_.limits_total());
  }

  // Whether the query tells which of parallel edges it wants. Among factors of both signs, the
  // lightest edge need not give the lightest total.
  bool HasPreference() const {
    return PrefersLight() != PrefersHeavy() && !bound_.weights->has_signs();
  }

  absl::Status ReadTotal(const TotalText& text) {
    PATHLIFT_LET(auto column, ColumnOf(text.column, /*of_vertices=*/false));
    PATHLIFT_LET(auto parallel,
                 ParallelEdges::Of(stored_, column, Passing(false), memo_, interrupt_));
    const bool merges = rules_.parallel == Parallel::kSum;
    PATHLIFT_LET(auto weights,
                 Weights::Make(stored_, {.parallel = merges ? Parallel::kSum : Parallel::kMin},
                               {column, {}, Longest(), parallel->most_rows}, memo_, interrupt_));
    PATHLIFT_LET(auto total, FurtherTotal::Of(text, std::move(weights)));
    const bool is_one_sided = text.has_ceiling() != text.has_floor();
    const bool follows_parallel = rules_.weight.empty() && SaysWhatParallelEdgesWeigh();
    if (follows_parallel ? rules_.parallel == Parallel::kMax : is_one_sided && text.has_floor())
      total.preference = -1;
    bound_.totals.push_back(std::move(total));
    if (merges || bound_.each()) return absl::OkStatus();
    bound_.totals_differ |= parallel->differing || bound_.two_ways != nullptr;
    if (!LeavesParallelEdgesOpen()) return absl::OkStatus();
    const bool has_preference = is_one_sided || (!rules_.weight.empty() && HasPreference());
    return CheckParallelEdges(*parallel, *column.column, has_preference, !text.bounds.empty());
  }

  // An order says nothing about one stop, nor about two on a cycle. Those need only be through
  // vertices (WithBoundRules).
  absl::Status ReadStops() {
    const bool are_through = !query_.cycles || !(bound_.pattern || bound_.vertex_pattern);
    if (!are_through || query_.via.size() > (query_.cycles ? 2 : 1)) bound_.via = query_.via;
    for (const auto [from, to] : query_.through_edges) {
      const bool has_loop = stored_.columns != nullptr && !stored_.columns->LoopsOf(from).empty();
      if (!query_.allow_unknown && !(from == to ? has_loop : stored_.graph.HasEdge(from, to))) {
        return absl::InvalidArgumentError(
            absl::StrCat("--through-edge: the graph has no edge from ",
                         QuotedCell(stored_.labels[from]), " to ", QuotedCell(stored_.labels[to])));
      }
    }
    bound_.through_edges = query_.through_edges;
    return absl::OkStatus();
  }

  absl::Status ReadOverlap() {
    const bool reads_weights = !rules_.max_overlap.empty() || rules_.order == Ranking::kLightest;
    if (bound_.weights && reads_weights &&
        (!bound_.weights->adds() || bound_.weights->has_negative())) {
      return absl::InvalidArgumentError(
          "--disjoint and --max-overlap need weights that are not negative, with sums of up to 37 "
          "digits");
    }
    if (rules_.max_overlap.empty()) return absl::OkStatus();
    const std::optional<Decimal> share = ParseDecimal(rules_.max_overlap);
    if (!share || share->mantissa < 0 || *share > Decimal::Of(1)) {
      return absl::InvalidArgumentError(absl::StrCat(
          "--max-overlap ", QuotedCell(rules_.max_overlap), " is not a number from 0 to 1"));
    }
    if (*share != Decimal::Of(1)) bound_.max_overlap = share;
    return absl::OkStatus();
  }

  // A doubt about which edge is meant stops only what shows totals, unless these are `bounded`.
  absl::Status CheckParallelEdges(const ParallelEdges& parallel, const Column& weights,
                                  bool has_preference, bool bounded) {
    const auto refusal = [&](ParallelEdges::RowPair rows, const char* advice) {
      return CellError(stored_, weights, rows.first,
                       absl::StrCat("is ", QuotedCell(weights[rows.first]), ", but that of ",
                                    DescribeRow(stored_, rows.second), " is ",
                                    QuotedCell(weights[rows.second]), ": ", advice));
    };
    if (parallel.opposed && DirectionIsUnknown()) {
      return refusal(*parallel.opposed,
                     "read the graph with --directed if each edge leads one way, or say "
                     "--undirected if these two are parallel");
    }
    if (!parallel.differing || has_preference) return absl::OkStatus();
    bound_.doubt_about_totals = refusal(
        *parallel.differing,
        bound_.any() ? "--parallel any needs a query that prefers only light or only heavy, such "
                       "as --order lightest; or use --parallel each"
                     : "say what parallel edges weigh with --parallel min, max, sum or each");
    return bounded ? bound_.doubt_about_totals : absl::OkStatus();
  }

  absl::Status CheckDirection(const char* option) const {
    if (!DirectionIsUnknown()) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrCat(
        "under ", option,
        " it matters which way an edge leads: read the graph with --directed if each "
        "leads from its first end to its second, or say --undirected if it may be used both "
        "ways"));
  }

  absl::Status ReadSteps() {
    PATHLIFT_LET(auto steps, Steps::Of(stored_, rules_, Passing(false), memo_, interrupt_));
    bound_.steps = std::move(steps);
    return CheckDirection("--step");
  }

  absl::Status ReadTimes() {
    const CellReading reading = {
        .dates = true, .compact_dates = !rules_.time_unit, .order = rules_.date_order};
    PATHLIFT_LET(auto column, ColumnOf(rules_.time, /*of_vertices=*/false, reading));
    PATHLIFT_TRY(CheckDirection("--time"));
    PATHLIFT_LET(auto unit, CommonUnit::Of(stored_, {&column, 1}, /*terms=*/1));
    BoundRules::Times& times = bound_.times.emplace(BoundRules::Times{column, unit.exponent});
    const auto read = [&](const char* option, const std::string& text, Int128& span) {
      return ReadSpan(option, text, column.values->cells, rules_.time_unit, times.unit, span);
    };
    PATHLIFT_TRY(read("--within", rules_.within, times.within));
    PATHLIFT_TRY(read("--max-gap", rules_.max_gap, times.max_gap));
    if (rules_.since.empty()) return absl::OkStatus();
    const absl::StatusOr<Decimal> since =
        column.values->cells.ParseValue(rules_.since, rules_.time_unit);
    if (!since.ok())
      return absl::InvalidArgumentError(absl::StrCat("--since: ", since.status().message()));
    times.since = InUnits(*since, times.unit, Rounding::kUp);
    return absl::OkStatus();
  }

  absl::Status ReadPattern(const std::string& text, bool of_vertices,
                           std::optional<Pattern>& pattern) {
    if (text.empty()) return absl::OkStatus();
    PATHLIFT_LET(auto parsed,
                 Pattern::Parse(stored_, text, of_vertices, query_.allow_unknown, interrupt_));
    pattern = std::move(parsed);
    return absl::OkStatus();
  }

  // Two opposite arcs are then parallel edges, wherever the pattern allows either.
  absl::Status OpenBothWays() {
    PATHLIFT_LET(bound_.two_ways, TwoWays::Of(stored_, bound_.filter.get(), memo_, interrupt_));
    if (rules_.weight.empty() || !LeavesParallelEdgesOpen() || HasPreference())
      return absl::OkStatus();
    PATHLIFT_LET(auto weights, ColumnOf(rules_.weight, /*of_vertices=*/false));
    const TwoWays& both = *bound_.two_ways;
    const Pattern& pattern = *bound_.pattern;
    for (Vertex v = 0; v < both.graph.vertex_count(); ++v) {
      if (interrupt_.After(both.graph.Degree(v))) return Interrupt::Error();
      for (Arc arc = both.graph.FirstArc(v); arc < both.graph.FirstArc(v + 1); ++arc) {
        std::optional<EdgeRow> first;
        for (const EdgeRow row : both.RowsOf(arc).size() > 1 ? both.RowsOf(arc) : EdgeRows()) {
          if (!pattern.kinds[pattern.KindFrom(row, v)].any()) continue;
          if (!first) first = row;
          if (weights[row] == weights[*first]) continue;
          ParallelEdges parallel;
          parallel.differing = {*first, row};
          return CheckParallelEdges(parallel, *weights.column, false, bound_.limits_total());
        }
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadEdgeIds() {
    PATHLIFT_LET(auto ids, FindEdgeColumn(stored_, rules_.edge_id));
    bound_.edge_ids = ids;
    const Columns& columns = *stored_.columns;
    const Graph& graph = stored_.graph;
    const auto check = [&]() -> absl::StatusOr<Checked> {
      absl::flat_hash_map<CellCode, EdgeRow> seen;
      for (Arc group = 0; group < graph.arc_count() + graph.vertex_count(); ++group) {
        const EdgeRows rows = group < graph.arc_count()
                                  ? columns.RowsOf(group)
                                  : columns.LoopsOf(group - graph.arc_count());
        if (interrupt_.After(rows.size())) return Interrupt::Error();
        if (rows.size() < 2) continue;
        seen.clear();
        for (const EdgeRow row : rows) {
          if (bound_.filter != nullptr && bound_.filter->rows[row] == 0) continue;
          const EdgeRow first = seen.try_emplace(ids->codes[row], row).first->second;
          if (first == row) continue;
          return CellError(stored_, *ids, row,
                           absl::StrCat("is also that of the parallel edge ", columns.number(first),
                                        ", so it cannot be the --edge-id"));
        }
      }
      return Checked();
    };
    return memo_.Get<Checked>(absl::StrCat("edge-ids/", ids - columns.all().data()), check)
        .status();
  }

  BoundRules& bound_;
  const LabeledGraph& stored_;
  const Query& query_;
  const Rules& rules_;  // As they were given.
  Memo memo_;           // Of the graph that the tests leave, once they are read.
  Interrupt& interrupt_;
};

}  // namespace

absl::StatusOr<std::shared_ptr<const BoundRules>> BoundRules::Of(
    std::shared_ptr<const LabeledGraph> stored, const Query& query, Task task, const Memo& memo,
    Interrupt& interrupt) {
  if (const char* conflict = Conflict(query, task)) return absl::InvalidArgumentError(conflict);
  auto bound = std::make_shared<BoundRules>();
  bound->stored = std::move(stored);
  bound->cycles = query.cycles;
  bound->rules = query.rules;
  PATHLIFT_TRY(RuleBinder(*bound, query, memo, interrupt).Run());
  if (task == Task::kList) PATHLIFT_TRY(bound->doubt_about_totals);
  const bool needs_kernel =
      query.strategy == Strategy::kKernel || query.precompute || task == Task::kShrink;
  if (needs_kernel && (bound->selects() || query.rules.RanksByWeight())) {
    return absl::InvalidArgumentError(
        "a kernel cannot be used with a bound on a total, an order by weight, a pattern, --time, "
        "--step, --parallel each, --via, --through-edge, --induced or --maximal: leave out "
        "--kernel");
  }
  return bound;
}

Memo BoundRules::MemoOfGraph(const Memo& of_stored) const {
  const Memo tested = filter != nullptr ? of_stored.Under(filter->key) : of_stored;
  return two_ways != nullptr ? tested.Under("both-ways") : tested;
}

bool BoundRules::MayFollow(EdgeRow before, EdgeRow next) const {
  if (steps != nullptr && !steps->Allow(before, next)) return false;
  if (!times) return true;
  const Int128 gap = times->Of(next) - times->Of(before);
  return gap >= (rules.same_time ? 0 : 1) && gap <= times->max_gap;
}

bool BoundRules::Chains(EdgeRows rows) const {
  const auto breaks = [&](EdgeRow before, EdgeRow next) { return !MayFollow(before, next); };
  return std::ranges::adjacent_find(rows, breaks) == rows.end();
}

void BoundRules::AddRows(Vertex from, Vertex to, std::vector<EdgeRow>& rows) const {
  if (two_ways != nullptr && from != to) {
    const EdgeRows both = two_ways->RowsOf(two_ways->graph.ArcOf(from, to));
    rows.insert(rows.end(), both.begin(), both.end());
    return;
  }
  const Columns& columns = *stored->columns;
  for (const EdgeRow row :
       from == to ? columns.LoopsOf(from) : columns.RowsOf(stored->graph.ArcOf(from, to))) {
    if (filter == nullptr || filter->rows[row] != 0) rows.push_back(row);
  }
}

std::string BoundRules::EdgeName(EdgeRow row) const {
  return edge_ids != nullptr ? std::string((*edge_ids)[row])
                             : std::to_string(stored->columns->number(row));
}

void BoundRules::Weigh(Vertices solution, EdgeRows rows, std::vector<Decimal>& found) const {
  found.clear();
  for (size_t i = 0; i < solution.size() && !rules.vertex_weight.empty(); ++i)
    found.push_back(weights->OfVertex(solution[i]));
  thread_local std::vector<EdgeRow> parallel;
  for (size_t i = 0; i + (cycles ? 0 : 1) < solution.size() && !rules.weight.empty(); ++i) {
    parallel.clear();
    if (rows.empty()) AddRows(solution[i], solution[(i + 1) % solution.size()], parallel);
    found.push_back(weights->OfRows(rows.empty() ? parallel : rows.subspan(i, 1)));
  }
}

Int128 BoundRules::CostOfHop(const Weights& of, Vertex from, Vertex to) const {
  thread_local std::vector<EdgeRow> parallel;
  parallel.clear();
  AddRows(from, to, parallel);
  return parallel.size() == 1 ? of.CostOfRow(parallel[0]) : of.Cost(of.OfRows(parallel));
}

Query WithBoundRules(Query query, std::shared_ptr<const BoundRules> bound, Interrupt& interrupt) {
  if (bound->filter != nullptr || bound->two_ways != nullptr) query.subgraph = bound->graph();
  if (bound->filter != nullptr) {
    // A vertex without edges can still be a path by itself.
    const std::vector<Vertex>& failed = bound->filter->failed;
    if (query.lengths.min == 1) query.avoid.insert(query.avoid.end(), failed.begin(), failed.end());
  }
  // A pattern on cycles is read from the one through vertex.
  if (!query.cycles || !(bound->pattern || bound->vertex_pattern)) {
    query.through.insert(query.through.end(), query.via.begin(), query.via.end());
    for (const auto [from, to] : query.through_edges)
      query.through.insert(query.through.end(), {from, to});
  }
  query.bound = std::move(bound);
  ApplyBudget(query, interrupt);
  return query;
}

}  // namespace pathlift
