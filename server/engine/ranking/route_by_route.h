#ifndef PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_BY_ROUTE_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_BY_ROUTE_H_

// A cursor for routes that each depend on those before. So it resumes by finding them all again.

#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "server/engine/cursor.h"
#include "server/engine/tree/whole_solutions.h"

namespace pathlift {

class RouteByRoute : public Cursor {
 public:
  void Fill(Batch& batch, const Quota& quota) final {
    if (done_ || batch.solution_count() >= quota.solutions) return;
    uint64_t polled = 0;
    Interrupt interrupt([&] {
      const uint64_t work = interrupt.work() - std::exchange(polled, interrupt.work());
      return quota.interrupt != nullptr && quota.interrupt->After(work);
    });
    std::string total;
    const std::optional<Found> route = Advance(total, interrupt);
    steps_ += interrupt.work() + 1;
    if (route && !resume_after_) {
      batch.set_first_edge(first_edge_);
      batch.Add(route->vertices, route->rows);
      if (!total.empty()) batch.AddText(total);
    } else if (route && route->vertices == resume_after_->vertices &&
               route->rows == resume_after_->rows) {
      resume_after_.reset();
    }
    // A cursor has no way to fail but this.
    if (done_ && resume_after_) throw std::runtime_error(std::string(NotInStream().message()));
  }

  bool done() const final { return done_; }
  uint64_t steps() const final { return steps_; }

  absl::Status SeekAfter(Vertices solution) final { return SeekAfterEdges(solution, {}); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) final {
    resume_after_ = {{solution.begin(), solution.end()}, {edges.begin(), edges.end()}};
    if (first_edge_ == 0) resume_after_->rows.clear();
    return MayHave(*resume_after_) ? absl::OkStatus() : NotInStream();
  }

 protected:
  // `first_edge` is as in a batch.
  explicit RouteByRoute(Slot first_edge) : first_edge_(first_edge) {}

  // Does some work, which may give the next route. It may set the text of that one's total.
  virtual std::optional<Found> Advance(std::string& total, Interrupt& interrupt) = 0;
  // A quick test of a resume point. Any input is safe.
  virtual bool MayHave(const Found& route) const = 0;

  bool done_ = false;

 private:
  const Slot first_edge_;
  std::optional<Found> resume_after_;
  uint64_t steps_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_BY_ROUTE_H_
