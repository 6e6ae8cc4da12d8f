#include "server/engine/ranking/ties.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "server/engine/tree/whole_solutions.h"

namespace pathlift {
namespace {

class TiesCursor final : public Cursor {
 public:
  TiesCursor(std::function<std::unique_ptr<Cursor>()> open, uint64_t limit, bool by_length)
      : open_(std::move(open)),
        inner_(open_()),
        left_(limit),
        by_length_(by_length),
        ended_(limit == 0) {}

  void Fill(Batch& batch, const Quota& quota) override {
    if (done()) return;
    if (left_ == 0) {
      inner_->Fill(batch, quota);
      return KeepTies(batch);
    }
    Quota own = quota;
    own.solutions = std::min(quota.solutions, left_);
    inner_->Fill(batch, own);
    if (resumed_ != nullptr) {
      CountUpToResumePoint(batch);
    } else if ((left_ -= batch.solution_count()) == 0) {
      batch.blocks().ForEachSolution([&](const wire::Solution& one) { NoteLast(one); });
    }
    if (left_ == 0) inner_->EndAfterTies();
  }

  bool done() const override { return ended_ || inner_->done(); }
  uint64_t steps() const override { return earlier_steps_ + inner_->steps(); }

  // Only the solutions before it tell how many are left, so Fill first goes over those within the
  // limit.
  absl::Status SeekAfter(Vertices solution) override { return SeekAfterEdges(solution, {}); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    point_ = {{solution.begin(), solution.end()}, {edges.begin(), edges.end()}};
    resumed_ = open_();
    return resumed_->SeekAfterEdges(solution, edges);
  }

 private:
  // Further totals follow a comma.
  static std::string_view WeightOf(const wire::Solution& solution) {
    return solution.total.substr(0, solution.total.find(','));
  }
  void NoteLast(const wire::Solution& solution) {
    length_ = solution.vertices.size();
    weight_ = WeightOf(solution);
  }

  void CountUpToResumePoint(Batch& batch) {
    bool met = false;
    batch.blocks().ForEachSolution([&](const wire::Solution& one) {
      if (met) return;
      --left_;
      NoteLast(one);
      met = std::ranges::equal(one.vertices, point_.vertices) &&
            (one.edges.empty() || std::ranges::equal(one.edges, point_.rows));
    });
    batch.Clear();
    if (!met && left_ > 0) return;
    earlier_steps_ = inner_->steps();
    inner_ = std::move(resumed_);
  }

  void KeepTies(Batch& batch) {
    const wire::Blocks blocks = batch.blocks();
    const auto has_length = [&](const wire::Shape& shape) {
      return (blocks.has_edges() ? (shape.length + 1) / 2 : shape.length) == length_;
    };
    if (by_length_ && std::ranges::all_of(blocks.shapes, has_length)) return;
    ties_.Clear();
    ties_.set_first_edge(blocks.first_edge);
    blocks.ForEachSolution([&](const wire::Solution& one) {
      ended_ = ended_ || (by_length_ ? one.vertices.size() != length_ : WeightOf(one) != weight_);
      if (ended_) return;
      ties_.Add(one.vertices, one.edges);
      if (!one.total.empty()) ties_.AddText(one.total);
    });
    if (ended_) std::swap(batch, ties_);
  }

  std::function<std::unique_ptr<Cursor>()> open_;
  std::unique_ptr<Cursor> inner_;
  uint64_t left_;  // Up to the limit.
  bool by_length_;
  bool ended_;
  size_t length_ = 0;  // Of the last solution within the limit.
  std::string weight_;
  std::unique_ptr<Cursor> resumed_;  // Just after `point_`, until it takes over.
  Found point_;
  uint64_t earlier_steps_ = 0;
  Batch ties_;
};

}  // namespace

std::unique_ptr<Cursor> WithTies(std::function<std::unique_ptr<Cursor>()> open, uint64_t limit,
                                 bool by_length) {
  return std::make_unique<TiesCursor>(std::move(open), limit, by_length);
}

}  // namespace pathlift
