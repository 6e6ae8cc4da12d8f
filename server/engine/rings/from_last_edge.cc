// The search from last edges as a Method.

#include <algorithm>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/rings/last_edges.h"
#include "server/engine/rings/rings.h"
#include "server/engine/rules/ruled.h"

namespace pathlift {
namespace {

// A counter that is made only when it is asked, since making it takes a pass over the graph.
class DeferredCounter final : public Method {
 public:
  using Make = std::function<absl::StatusOr<MethodPointer>(Interrupt&)>;

  DeferredCounter(std::string_view name, std::shared_ptr<const Instance> instance, bool counts,
                  Make make)
      : Method(std::string(name), std::move(instance)), counts_(counts), make_(std::move(make)) {}

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    if (!counts_ || shard.count > 1) return std::nullopt;
    const absl::StatusOr<MethodPointer> method = make_(workers.interrupt());
    if (!method.ok()) return std::nullopt;
    return (*method)->empty() ? Counts() : (*method)->Count(by, shard, workers);
  }

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t size,
                                                         Workers& workers) const override {
    const absl::StatusOr<MethodPointer> method = make_(workers.interrupt());
    if (!method.ok()) return std::nullopt;
    if ((*method)->empty()) return nullptr;
    std::optional<std::unique_ptr<Sampler>> sampler = (*method)->PrepareSampler(size, workers);
    if (!sampler || *sampler == nullptr) return sampler;
    return std::make_unique<Owning>(*method, *std::move(sampler));
  }

 private:
  struct Owning final : Sampler {
    Owning(MethodPointer method, std::unique_ptr<Sampler> sampler)
        : method(std::move(method)), sampler(std::move(sampler)) {}
    void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override {
      sampler->Draw(most, random, interrupt, batch);
    }

    MethodPointer method;
    std::unique_ptr<Sampler> sampler;
  };

  bool counts_;
  Make make_;
};

// What it cannot do itself, it leaves to the search under rules.
class FromLastEdge final : public Method {
 public:
  FromLastEdge(LastEdges last_edges, Query query)
      : Method(std::string(kFromLastEdge), last_edges.instance),
        last_edges_(std::move(last_edges)),
        query_(std::move(query)) {}

  bool empty() const override { return last_edges_.question.edges.empty(); }

  std::vector<MethodPointer> OwnCounters(size_t /*table_bytes*/) const override {
    const auto rejection = [instance = shared_instance(),
                            query = query_](Interrupt& interrupt) -> absl::StatusOr<MethodPointer> {
      PATHLIFT_LET(auto book, RuleBook::Of(instance, query, {.lists = false}, {}, interrupt));
      return SampleByWalks(std::move(book));
    };
    return {std::make_shared<DeferredCounter>("rejection", shared_instance(), /*counts=*/false,
                                              rejection)};
  }

  std::optional<double> Estimate(Task task, uint64_t effort, Interrupt& interrupt) const override {
    if (task != Task::kList) return std::nullopt;
    return StepsToListByLastEdge(last_edges_, effort, interrupt);
  }

  // Shards hash the last edge, and need no depth.
  std::unique_ptr<Cursor> Open(Split shard) const override {
    return ListByLastEdge(last_edges_, shard);
  }

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    std::optional<Counts> counts = CountByLastEdge(last_edges_, by, shard, workers);
    if (counts || workers.interrupt().stopped() || shard.count > 1) return counts;
    const absl::StatusOr<MethodPointer> general = General(workers.interrupt());
    return general.ok() && !(*general)->empty() ? (*general)->Count(by, shard, workers)
                                                : std::nullopt;
  }

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t /*size*/,
                                                         Workers& workers) const override {
    return SampleByLastEdge(last_edges_, workers.interrupt());
  }

  std::optional<CountEstimate> EstimateCount(const EstimateOptions& options,
                                             Interrupt& interrupt) const override {
    const absl::StatusOr<MethodPointer> general = General(interrupt);
    if (!general.ok()) return std::nullopt;
    if ((*general)->empty()) return CountEstimate{0, {{0, 0}}, "the search met them all"};
    return (*general)->EstimateCount(options, interrupt);
  }

 private:
  absl::StatusOr<MethodPointer> General(Interrupt& interrupt) const {
    return SearchByRules(kRules, shared_instance(), query_, /*lists=*/false, {}, interrupt);
  }

  LastEdges last_edges_;
  Query query_;
};

}  // namespace

bool LastEdgesServe(const Query& query) {
  const BoundRules& bound = *query.bound;
  const Rules& rules = query.rules;
  const bool has_edges = query.cycles || query.lengths.min > 1 || !rules.since.empty();
  return bound.times && bound.each() && has_edges && rules.order == Ranking::kNone &&
         !(bound.pattern || bound.vertex_pattern || bound.checks_paths() || rules.maximal);
}

// A search forwards does better from named vertices, and for the many last edges of all paths.
bool SuitsLastEdges(const Query& query) {
  return LastEdgesServe(query) && query.sources.empty() && query.through.empty() &&
         (query.cycles || !query.rules.since.empty());
}

absl::StatusOr<MethodPointer> SearchFromLastEdges(std::shared_ptr<const Instance> instance,
                                                  const Query& query, const Memo& memo,
                                                  Interrupt& interrupt) {
  PATHLIFT_LET(auto shared,
               StoredLists::Shared::Of(std::move(instance), query.bound, memo, interrupt));
  instance = shared.instance;
  const Moment since = shared.timeline->FirstFrom(query.bound->times->since);
  const auto is_old = [=](const TimedLists::Arrival& last) { return last.link.time < since; };
  const uint32_t longest = std::min(query.lengths.max, instance->size());
  const bool has_no_path = !query.cycles && (instance->empty || longest == 0);
  const BackwardQuestion question = {
      .cycles = query.cycles,
      .directed = instance->directed,
      .same_time = query.rules.same_time,
      .edges = query.cycles
                   ? Lengths{query.lengths.min, longest}
                   : Lengths{std::max(query.lengths.min, 2U) - 1, has_no_path ? 0 : longest - 1},
      .sources = instance->sources,
      .targets = instance->targets,
      .absent = instance->absent};
  const std::span<const TimedLists::Arrival> all = shared.lists->all();
  return std::make_shared<FromLastEdge>(
      LastEdges{shared, all.subspan(CountWhile(all.data(), all.size(), is_old)), question}, query);
}

MethodPointer CountFromLastEdges(std::shared_ptr<const Instance> instance, const Query& query) {
  return std::make_shared<DeferredCounter>(
      kFromLastEdge, instance, /*counts=*/true,
      [=](Interrupt& interrupt) { return SearchFromLastEdges(instance, query, {}, interrupt); });
}

}  // namespace pathlift
