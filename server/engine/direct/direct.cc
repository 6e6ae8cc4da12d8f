#include "server/engine/direct/direct.h"

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/direct/between.h"
#include "server/engine/direct/maximal.h"
#include "server/engine/direct/middle_out.h"
#include "server/engine/direct/one_ended.h"
#include "server/engine/direct/rejection.h"
#include "server/engine/direct/tour.h"
#include "server/engine/tree/pilot.h"
#include "server/engine/tree/tree_method.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

template <Tree T>
class BoundedSearch final : public TreeMethod<T> {
 public:
  BoundedSearch(std::string_view name, std::shared_ptr<const Instance> instance,
                std::shared_ptr<const Bounds> bounds)
      : TreeMethod<T>(std::string(name), std::move(instance)), bounds_(std::move(bounds)) {}

  bool empty() const override {
    return this->instance().empty || bounds_->RulesOut(this->instance().lengths);
  }

 private:
  T MakeTree() const override {
    if constexpr (HasArms<T>) {
      return T(this->instance(), *bounds_, this->name() == kByArms);
    } else {
      return T(this->instance(), *bounds_);
    }
  }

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

class MaximalSearch final : public TreeMethod<MaximalTree> {
 public:
  using TreeMethod::TreeMethod;

 private:
  MaximalTree MakeTree() const override { return MaximalTree(instance()); }
};

class Rejection final : public Method {
 public:
  using Method::Method;

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t size,
                                                         Workers& workers) const override {
    const Graph& graph = instance().graph;
    if (!WaitForTable(instance().lengths.max, graph.edge_count() + graph.vertex_count(), workers))
      return std::nullopt;
    auto sampler = std::make_unique<RejectionSampler>(instance(), workers.interrupt());
    if (!sampler->usable() || !RunPilot(*sampler, size, workers)) return std::nullopt;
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
    return std::make_shared<BoundedSearch<MiddleOutTree>>(kFromStarts, std::move(instance),
                                                          std::move(bounds));
  }
  return std::make_shared<BoundedSearch<OneEndedTree>>(kFromStarts, std::move(instance),
                                                       std::move(bounds));
}

absl::StatusOr<MethodPointer> SearchByArms(std::shared_ptr<const Instance> instance, bool if_faster,
                                           const Memo& memo, Interrupt& interrupt) {
  PATHLIFT_LET(auto bounds, Bounds::Of(*instance, memo, interrupt));
  if (!MiddleOutTree::ArmsServe(*instance, *bounds) ||
      (if_faster && !MiddleOutTree::ArmsPay(*bounds)))
    return absl::NotFoundError("the search by arms does not suit the query");
  return std::make_shared<BoundedSearch<MiddleOutTree>>(kByArms, std::move(instance),
                                                        std::move(bounds));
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

bool SuitsExtending(const Query& query, bool directed) {
  const size_t ends = query.sources.size() + query.targets.size();
  return query.through.empty() && (query.sources.empty() || query.targets.empty()) &&
         (directed || ends <= 1);
}

MethodPointer SearchByExtending(std::shared_ptr<const Instance> instance) {
  return std::make_shared<MaximalSearch>(std::string(kExtending), std::move(instance));
}

MethodPointer SampleByRejection(std::shared_ptr<const Instance> instance) {
  return std::make_shared<Rejection>("rejection", std::move(instance));
}

}  // namespace pathlift
