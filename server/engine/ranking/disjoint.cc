#include "server/engine/ranking/disjoint.h"

#include <string>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/ranking/route_by_route.h"
#include "server/engine/ranking/route_flow.h"

namespace pathlift {
namespace {

template <typename Cost>
class DisjointCursor final : public RouteByRoute {
 public:
  DisjointCursor(const Instance& instance, const BoundRules& bound, const ArcCosts& arcs,
                 uint64_t limit)
      : RouteByRoute(bound.each() ? instance.graph.vertex_count() : 0),
        instance_(instance),
        flow_(instance, bound, arcs.On<Cost>(bound)),
        units_left_(limit) {}

 private:
  std::optional<Found> Advance(std::string& /*total*/, Interrupt& interrupt) override {
    if (units_left_ > 0) {
      const bool added = flow_.AddUnit(interrupt);
      if (!added && interrupt.stopped()) return std::nullopt;
      units_left_ = added ? units_left_ - 1 : 0;
      if (units_left_ > 0) return std::nullopt;
      routes_ = flow_.TakeRoutes();
    }
    done_ = given_ + 1 >= routes_.size();
    return routes_.empty() ? std::nullopt : std::optional(std::move(routes_[given_++]));
  }

  bool MayHave(const Found& route) const override {
    return instance_.MayStart(route.vertices.front()) && instance_.MayEnd(route.vertices.back());
  }

  const Instance& instance_;
  RouteFlow<Cost> flow_;
  uint64_t units_left_;
  std::vector<Found> routes_;
  size_t given_ = 0;
};

class DisjointMethod final : public Method {
 public:
  DisjointMethod(std::shared_ptr<const Instance> instance, const Query& query,
                 std::shared_ptr<const ArcCosts> arcs)
      : Method(std::string(kDisjoint), std::move(instance)),
        bound_(query.bound),
        arcs_(std::move(arcs)),
        limit_(query.limit.value_or(UINT64_MAX)) {}

  bool empty() const override {
    const Instance& it = instance();
    return it.empty || it.sources.empty() || it.targets.empty() || it.sources == it.targets;
  }

  std::unique_ptr<Cursor> Open(Split /*shard*/) const override {
    if (arcs_->Are<int64_t>())
      return std::make_unique<DisjointCursor<int64_t>>(instance(), *bound_, *arcs_, limit_);
    return std::make_unique<DisjointCursor<Int128>>(instance(), *bound_, *arcs_, limit_);
  }

 private:
  std::shared_ptr<const BoundRules> bound_;
  std::shared_ptr<const ArcCosts> arcs_;
  uint64_t limit_;
};

}  // namespace

absl::StatusOr<MethodPointer> FindDisjointRoutes(std::shared_ptr<const Instance> instance,
                                                 const Query& query, const Memo& memo,
                                                 Interrupt& interrupt) {
  PATHLIFT_LET(auto arcs, ArcCosts::Of(*query.bound, memo, interrupt));
  if (!arcs->usable())
    return absl::InvalidArgumentError("the weights are too large for --disjoint");
  return std::make_shared<DisjointMethod>(std::move(instance), query, std::move(arcs));
}

}  // namespace pathlift
