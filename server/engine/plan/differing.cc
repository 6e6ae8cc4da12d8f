#include "server/engine/plan/differing.h"

#include <algorithm>
#include <deque>
#include <string>
#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/instance/stored_cursor.h"
#include "server/engine/plan/choose.h"
#include "server/engine/ranking/deviations.h"
#include "server/engine/ranking/overlap.h"
#include "server/engine/ranking/route_by_route.h"

namespace pathlift {
namespace {

// It works in the stored graph's numbers.
class DifferingCursor final : public RouteByRoute {
 public:
  DifferingCursor(MethodPointer ranking, std::shared_ptr<const BoundRules> bound)
      : RouteByRoute(bound->each() ? bound->stored->graph.vertex_count() : 0),
        ranking_(std::move(ranking)),
        bound_(std::move(bound)),
        takes_budgets_(TakesOverlaps(*ranking_)),
        candidates_(OpenInStored(ranking_, {})) {}

 private:
  std::optional<Found> Advance(std::string& total, Interrupt& interrupt) override {
    constexpr uint64_t kSiftedAtOnce = 64;
    if (waiting_.empty()) {
      done_ = candidates_->done();
      if (done_) return std::nullopt;
      Batch batch;
      const uint64_t before = candidates_->steps();
      candidates_->Fill(batch,
                        {.solutions = takes_budgets_ ? 1 : kSiftedAtOnce, .interrupt = &interrupt});
      interrupt.After(candidates_->steps() - before);
      batch.blocks().ForEachSolution([&](const wire::Solution& one) {
        waiting_.emplace_back(
            Found{{one.vertices.begin(), one.vertices.end()}, {one.edges.begin(), one.edges.end()}},
            one.total);
      });
    }
    while (!waiting_.empty()) {
      auto [route, text] = std::move(waiting_.front());
      waiting_.pop_front();
      const auto allows = [&, &later = route](const Overlap& earlier) {
        interrupt.After(4 * later.vertices.size());
        return earlier.Allows(later);
      };
      if (!std::ranges::all_of(earlier_, allows)) continue;
      earlier_.emplace_back(*bound_, route);
      if (takes_budgets_) candidates_ = OpenWithin(*ranking_, earlier_);
      total = std::move(text);
      return route;
    }
    return std::nullopt;
  }

  bool MayHave(const Found& route) const override {
    return OpenInStored(ranking_, {})->SeekAfterEdges(route.vertices, route.rows).ok();
  }

  MethodPointer ranking_;
  std::shared_ptr<const BoundRules> bound_;
  bool takes_budgets_;
  std::deque<Overlap> earlier_;
  std::unique_ptr<Cursor> candidates_;  // May refer to `earlier_`.
  std::deque<std::pair<Found, std::string>> waiting_;
};

class Differing final : public Method {
 public:
  Differing(std::shared_ptr<const Instance> whole, MethodPointer ranking,
            std::shared_ptr<const BoundRules> bound)
      : Method(std::string(kDiffering), std::move(whole)),
        ranking_(std::move(ranking)),
        bound_(std::move(bound)) {}

  bool empty() const override { return ranking_->empty(); }
  std::unique_ptr<Cursor> Open(Split /*shard*/) const override {
    return std::make_unique<DifferingCursor>(ranking_, bound_);
  }

 private:
  MethodPointer ranking_;
  std::shared_ptr<const BoundRules> bound_;
};

}  // namespace

absl::StatusOr<MethodPointer> ListDiffering(std::shared_ptr<const LabeledGraph> stored, Query query,
                                            const Memo& memo, Interrupt& interrupt) {
  query.rules.max_overlap.clear();
  const PlanOptions options = {.memo = memo};
  Catalog catalog(stored, query, options, interrupt);
  PATHLIFT_LET(auto decision, ChooseForRules(catalog, query, interrupt));
  PATHLIFT_LET(auto ranking, catalog.Named(decision.method));
  PATHLIFT_LET(auto whole, MakeInstance(std::move(stored), Query(), Cut::kNone, {}, interrupt));
  return std::make_shared<Differing>(std::move(whole), std::move(ranking), query.bound);
}

}  // namespace pathlift
