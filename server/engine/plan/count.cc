// Plan::Count, Plan::Sample and Plan::EstimateCount. For the first two, the methods that could do
// the job race for it (race.h).

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/race.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/totals.h"
#include "server/engine/engine.h"
#include "server/engine/plan/counters.h"

namespace pathlift {
namespace {

// A job of no more steps than this is over before threads could help.
constexpr uint64_t kHeadStart = 300'000;

// A search that is known to need long lets the others go first for a share of that. If it should
// end within seconds, that share is small, and then it hurries until it should be done. The
// estimate for a kernel is trusted more, and the direct search never hurries past a formula.
void TakeTurn(const Method& method, bool against_formula, Workers& workers) {
  constexpr double kFirstEffort = 200'000;
  constexpr double kLongestWait = 4e9;
  const auto estimate = [&](double effort) {
    return method.Estimate(Task::kCount, static_cast<uint64_t>(effort), workers.interrupt())
        .value_or(0);
  };
  const bool is_direct = method.kernel() == nullptr;
  const bool may_lead = !is_direct || !against_formula;
  double steps = estimate(kFirstEffort);
  const double effort = std::min(steps, kLongestWait) / 1024;
  if (is_direct && may_lead && effort > 4 * kFirstEffort && steps < 8 * kLongestWait)
    steps = estimate(effort);
  const bool leads = may_lead && steps < kLongestWait;
  const double share = leads ? (is_direct ? 32 : 128) : may_lead ? 4 : 1;
  workers.Wait(static_cast<uint64_t>(std::min(steps / share, kLongestWait)));
  if (leads) workers.Hurry(static_cast<uint64_t>(4 * steps));
}

absl::Status Declined(const std::string& counter) {
  return absl::FailedPreconditionError(absl::StrCat(
      "the counter '", counter,
      "' cannot answer this query, or not within its memory; without --counter all are tried"));
}

// What the first of the methods to finish gives for `work(method, workers)`, a std::optional.
template <typename Work>
auto FirstResult(const std::vector<MethodPointer>& methods, const RaceRules& rules,
                 Interrupt& interrupt, Work work) {
  Allowance brief(interrupt, kHeadStart);
  Workers alone(brief);
  auto quick = work(*methods.front(), alone);
  if (quick || interrupt.stopped()) return quick;

  std::vector<decltype(quick)> results(methods.size());
  const bool has_formula = std::ranges::any_of(methods, &Method::is_quick);
  std::vector<Runner> runners;
  for (size_t i = 0; i < methods.size(); ++i) {
    runners.emplace_back([&, i](Workers& workers) {
      if (methods.size() > 1) TakeTurn(*methods[i], has_formula, workers);
      return (results[i] = work(*methods[i], workers)).has_value();
    });
  }
  const std::optional<size_t> winner = Race(runners, rules, interrupt);
  return winner ? std::move(results[*winner]) : std::nullopt;
}

// Gives a row to every vertex of the stored graph.
void SpreadRows(const Instance& instance, Counts& counts) {
  std::vector<std::pair<uint32_t, mpz_class>> rows(instance.stored->graph.vertex_count());
  for (Vertex v = 0; v < rows.size(); ++v) rows[v].first = v;
  for (auto& [v, solutions] : counts.rows) rows[instance.ToStored(v)].second = std::move(solutions);
  counts.rows = std::move(rows);
}

// Gives a row to every edge of the stored graph.
void SpreadEdges(const Instance& instance, Counts& counts) {
  const Graph& stored = instance.stored->graph;
  std::vector<mpz_class> by_arc(stored.arc_count());
  for (const auto& [edge, solutions] : counts.edges) {
    Vertex from = instance.ToStored(edge.from);
    Vertex to = instance.ToStored(edge.to);
    if (instance.directed ? instance.reversed : from > to) std::swap(from, to);
    by_arc[stored.ArcOf(from, to)] += solutions;
  }
  counts.edges.clear();
  for (Vertex from = 0; from < stored.vertex_count(); ++from) {
    for (Arc arc = stored.FirstArc(from); arc < stored.FirstArc(from + 1); ++arc) {
      const Vertex to = stored.HeadOf(arc);
      if (instance.directed || from < to)
        counts.edges.emplace_back(Edge{from, to}, std::move(by_arc[arc]));
    }
  }
}

// Gives a count to every row of the stored graph. A plain method has counted each as the only one
// of its edge.
void SpreadEdgeRows(const LabeledGraph& stored, Counts& counts) {
  counts.edge_rows.resize(stored.columns->row_count());
  for (auto& [edge, solutions] : std::exchange(counts.edges, {})) {
    const EdgeRow row = stored.columns->RowsOf(stored.graph.ArcOf(edge.from, edge.to)).front();
    counts.edge_rows[row] += solutions;
  }
}

// The same solutions with their edges. Requires that those have no parallel ones.
Batch WithOnlyEdges(const BoundRules& bound, const Batch& plain) {
  Batch batch;
  batch.set_first_edge(bound.stored->graph.vertex_count());
  std::vector<EdgeRow> rows;
  plain.ForEach([&](Vertices solution) {
    rows.clear();
    for (size_t i = 0; i + (bound.cycles ? 0 : 1) < solution.size(); ++i)
      bound.AddRows(solution[i], solution[(i + 1) % solution.size()], rows);
    batch.Add(solution, rows);
  });
  return batch;
}

}  // namespace

absl::StatusOr<Counts> Plan::Count(CountBy by, unsigned threads, Interrupt& interrupt,
                                   size_t table_bytes) const {
  if (by == CountBy::kEdge && query_.bound && query_.bound->two_ways && !query_.rules.HasEdges()) {
    return absl::InvalidArgumentError(
        "with ^ a step may be taken by either of two opposite arcs, so --by edge needs --parallel "
        "each");
  }
  if (by == CountBy::kLastEdge && !(query_.rules.ChainsEdges() && query_.rules.HasEdges()))
    return absl::InvalidArgumentError(
        "a count by the last edge needs the edges of --time or --step");
  PATHLIFT_LET(auto methods, CountersFor(query_, method_, table_bytes));
  const Split shard = {query_.shard.index, query_.shard.count, split_depth_};
  std::optional<Counts> counts = Counts();
  if (!method_->empty()) {
    counts = FirstResult(
        methods, {.threads = threads}, interrupt,
        [&](const Method& method, Workers& workers) { return method.Count(by, shard, workers); });
  }
  if (!counts) return interrupt.stopped() ? Interrupt::Error() : Declined(query_.counter);
  if (by == CountBy::kEdge) SpreadEdges(method_->instance(), *counts);
  if (by >= CountBy::kEdge && query_.rules.HasEdges())
    SpreadEdgeRows(*query_.bound->stored, *counts);
  if (by == CountBy::kVertex) SpreadRows(method_->instance(), *counts);
  return *std::move(counts);
}

absl::StatusOr<CountEstimate> Plan::EstimateCount(const EstimateOptions& options,
                                                  Interrupt& interrupt) const {
  if (query_.shard.count > 1) return absl::InvalidArgumentError("a shard cannot be estimated");
  PATHLIFT_LET(auto methods, CountersFor(query_, method_, kTableBytes));
  std::optional<Counts> few;
  if (method_->empty()) {
    few = Counts();
  } else if (query_.counter.empty()) {
    Allowance brief(interrupt, options.steps / 16);
    Workers alone(brief);
    few = method_->Count(CountBy::kTotal, {}, alone);
  }
  if (few) return CountEstimate{few->total, {{few->total, few->total}}, "the search met them all"};
  // The search comes last: it never declines, but its interval is the least certain.
  std::ranges::reverse(methods);
  for (const MethodPointer& method : methods) {
    std::optional<CountEstimate> estimate = method->EstimateCount(options, interrupt);
    if (interrupt.stopped()) return Interrupt::Error();
    if (estimate) return *std::move(estimate);
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "the counter '", query_.counter, "' cannot estimate this query; leave out --counter"));
}

absl::Status Plan::Sample(const SampleOptions& options, Interrupt& interrupt,
                          absl::FunctionRef<absl::Status(const Batch&)> deliver) const {
  if (query_.shard.count > 1) return absl::InvalidArgumentError("a shard cannot be sampled");
  if (query_.bound != nullptr) PATHLIFT_TRY(query_.bound->doubt_about_totals);
  if (method_->empty() || options.size == 0) return absl::OkStatus();
  PATHLIFT_LET(auto methods, CountersFor(query_, method_, kTableBytes));
  const RaceRules rules = {
      .threads = options.threads, .repeatable = true, .most_steps = options.allowance};
  const auto sampler =
      FirstResult(methods, rules, interrupt, [&](const Method& method, Workers& workers) {
        return method.PrepareSampler(options.size, workers);
      });
  if (interrupt.stopped()) return Interrupt::Error();
  if (!sampler && !query_.counter.empty()) return Declined(query_.counter);
  if (!sampler) {
    return absl::ResourceExhaustedError(
        absl::StrCat("no exactly uniform sample within ", options.allowance,
                     " steps: the solutions are too many to count and too rare to hit at random"));
  }
  Random random(options.seed);
  Batch batch;
  for (uint64_t left = options.size; left > 0 && *sampler != nullptr; batch = Batch()) {
    (*sampler)->Draw(left, random, interrupt, batch);
    if (interrupt.stopped()) return Interrupt::Error();
    left -= batch.solution_count();
    method_->instance().ToStored(batch);
    if (query_.rules_are_idle && query_.rules.HasEdges())
      batch = WithOnlyEdges(*query_.bound, batch);
    if (query_.rules.ShowsTotals()) AddTotals(*query_.bound, batch);
    if (absl::Status status = deliver(batch); !status.ok()) return status;
  }
  return absl::OkStatus();
}

}  // namespace pathlift
