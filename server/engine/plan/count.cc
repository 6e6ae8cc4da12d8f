// Plan::Count and Plan::Sample. The methods that could do the job race for it (race.h).

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/race.h"
#include "server/engine/direct/direct.h"
#include "server/engine/engine.h"

namespace pathlift {
namespace {

// A job of no more steps than this is over before threads could help.
constexpr uint64_t kHeadStart = 300'000;

// What the first of the methods to finish gives for `work(method, crew)`, a std::optional.
template <typename Work>
auto FirstResult(const std::vector<MethodPointer>& methods, const RaceRules& rules,
                 Interrupt& interrupt, Work work) {
  Allowance brief(interrupt, kHeadStart);
  Crew alone(brief);
  auto quick = work(*methods.front(), alone);
  if (quick || interrupt.stopped()) return quick;

  std::vector<decltype(quick)> results(methods.size());
  std::vector<Runner> runners;
  for (size_t i = 0; i < methods.size(); ++i) {
    runners.emplace_back(
        [&, i](Crew& crew) { return (results[i] = work(*methods[i], crew)).has_value(); });
  }
  const std::optional<size_t> winner = Race(runners, rules, interrupt);
  return winner ? std::move(results[*winner]) : std::nullopt;
}

// Gives a row to every vertex of the source.
void SpreadRows(const Instance& instance, Counts& counts) {
  std::vector<std::pair<uint32_t, mpz_class>> rows(instance.source->graph.vertex_count());
  for (Vertex v = 0; v < rows.size(); ++v) rows[v].first = v;
  for (auto& [v, solutions] : counts.rows) rows[instance.ToSource(v)].second = std::move(solutions);
  counts.rows = std::move(rows);
}

}  // namespace

absl::StatusOr<Counts> Plan::Count(CountBy by, unsigned threads, Interrupt& interrupt) const {
  const Split shard = {query_.shard.index, query_.shard.count, split_depth_};
  std::optional<Counts> counts = Counts();
  if (!method_->empty()) {
    counts = FirstResult(
        {method_}, {.threads = threads}, interrupt,
        [&](const Method& method, Crew& crew) { return method.Count(by, shard, crew); });
  }
  if (!counts) return Interrupt::Error();
  if (by == CountBy::kVertex) SpreadRows(method_->instance(), *counts);
  return *std::move(counts);
}

absl::Status Plan::Sample(const SampleOptions& options, Interrupt& interrupt,
                          absl::FunctionRef<absl::Status(const Batch&)> deliver) const {
  if (query_.shard.count > 1) return absl::InvalidArgumentError("a shard cannot be sampled");
  if (method_->empty() || options.size == 0) return absl::OkStatus();
  const std::vector<MethodPointer> methods = {method_,
                                              SampleByRejection(method_->shared_instance())};
  const RaceRules rules = {
      .threads = options.threads, .repeatable = true, .most_steps = options.budget};
  const auto sampler = FirstResult(
      methods, rules, interrupt,
      [&](const Method& method, Crew& crew) { return method.PrepareSampler(options.size, crew); });
  if (interrupt.stopped()) return Interrupt::Error();
  if (!sampler) {
    return absl::ResourceExhaustedError(
        absl::StrCat("no exactly uniform sample within ", options.budget,
                     " steps: the solutions are too many to count and too rare to hit at random"));
  }
  Random random(options.seed);
  Batch batch;
  for (uint64_t left = options.size; left > 0 && *sampler != nullptr; batch.Clear()) {
    (*sampler)->Draw(left, random, interrupt, batch);
    if (interrupt.stopped()) return Interrupt::Error();
    left -= batch.solution_count();
    method_->instance().ToSource(batch, 0, 0);
    if (absl::Status status = deliver(batch); !status.ok()) return status;
  }
  return absl::OkStatus();
}

}  // namespace pathlift
