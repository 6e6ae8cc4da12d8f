#include "server/engine/direct/direct.h"

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/direct/between.h"
#include "server/engine/direct/middle_out.h"
#include "server/engine/direct/one_ended.h"
#include "server/engine/direct/rejection.h"
#include "server/engine/direct/tour.h"
#include "server/engine/tree/tree_method.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

template <Tree T>
class BoundedSearch final : public TreeMethod<T> {
 public:
  BoundedSearch(std::shared_ptr<const Instance> instance, std::shared_ptr<const Bounds> bounds)
      : TreeMethod<T>(std::string(kFromStarts), std::move(instance)), bounds_(std::move(bounds)) {}

  bool empty() const override {
    return this->instance().empty || bounds_->RulesOut(this->instance().lengths);
  }

 private:
  T MakeTree() const override { return T(this->instance(), *bounds_); }

  std::shared_ptr<const Bounds> bounds_;
};

// For a tree that is made from an instance and a T::Map of it.
template <Tree T>
class MappedSearch final : public TreeMethod<T> {
 public:
  MappedSearch(std::string_view name, std::shared_ptr<const Instance> instance,
               Interrupt& interrupt)
      : TreeMethod<T>(std::string(name), std::move(instance)) {
    if (!this->instance().empty) map_.emplace(this->instance(), interrupt);
  }

 private:
  T MakeTree() const override { return T(this->instance(), *map_); }

  std::optional<typename T::Map> map_;
};

class Rejection final : public Method {
 public:
  using Method::Method;

  // A pilot run measures what a sample costs. Its samples are thrown away: which of them come
  // before a rival finishes depends on what they are.
  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t size,
                                                         Workers& workers) const override {
    constexpr uint64_t kPilotSamples = 16;
    constexpr uint64_t kStepsPerTurn = 2'000'000;
    constexpr double kLongestWait = 2e9;
    Interrupt& interrupt = workers.interrupt();
    // Rivals go first, for about as long as the table would take.
    const Graph& graph = instance().graph;
    workers.Wait(std::min<uint64_t>(instance().lengths.max, 64) *
                 (graph.edge_count() + graph.vertex_count()));
    if (interrupt.stopped()) return std::nullopt;
    auto sampler = std::make_unique<RejectionSampler>(instance(), interrupt);
    if (!sampler->usable()) return std::nullopt;
    const uint64_t before = interrupt.work();
    const uint64_t pilot = std::min(size, kPilotSamples);
    Random random(0);
    for (Batch batch; batch.solution_count() < pilot && !interrupt.stopped();) {
      // The longer it draws in vain, the smaller is its share.
      Allowance turn(interrupt, kStepsPerTurn);
      sampler->Draw(1, random, turn, batch);
      if (turn.stopped()) workers.Wait(kStepsPerTurn * 7);
    }
    // Rivals may go on for as long as drawing all samples would take.
    const double each = static_cast<double>(interrupt.work() - before) / static_cast<double>(pilot);
    workers.Wait(static_cast<uint64_t>(std::min(each * static_cast<double>(size), kLongestWait)));
    if (interrupt.stopped()) return std::nullopt;
    return sampler;
  }

  std::optional<CountEstimate> EstimateCount(const EstimateOptions& options,
                                             Interrupt& interrupt) const override {
    RejectionSampler sampler(instance(), interrupt);
    return sampler.usable() ? sampler.EstimateCount(options, interrupt) : std::nullopt;
  }
};

}  // namespace

absl::StatusOr<MethodPointer> SearchFromStarts(std::shared_ptr<const Instance> instance,
                                               const Memo& memo, Interrupt& interrupt) {
  PATHLIFT_LET(auto bounds, Bounds::Of(*instance, memo, interrupt));
  if (MiddleOutTree::Suits(*instance, *bounds)) {
    return std::make_shared<BoundedSearch<MiddleOutTree>>(std::move(instance), std::move(bounds));
  }
  return std::make_shared<BoundedSearch<OneEndedTree>>(std::move(instance), std::move(bounds));
}

absl::StatusOr<MethodPointer> SearchBetween(std::shared_ptr<const Instance> instance,
                                            Interrupt& interrupt) {
  auto method =
      std::make_shared<MappedSearch<BetweenTree>>(kBetween, std::move(instance), interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  return method;
}

bool SuitsTour(const Query& query) {
  std::vector<Vertex> through = query.through;
  SortUnique(through);
  return through.size() >= (query.cycles ? 2 : 1) && through.size() <= TourTree::kMostThrough;
}

absl::StatusOr<MethodPointer> SearchTour(std::shared_ptr<const Instance> instance,
                                         Interrupt& interrupt) {
  auto method = std::make_shared<MappedSearch<TourTree>>(kTour, std::move(instance), interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  return method;
}

MethodPointer SampleByRejection(std::shared_ptr<const Instance> instance) {
  return std::make_shared<Rejection>("rejection", std::move(instance));
}

}  // namespace pathlift
