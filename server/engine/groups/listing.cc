#include "server/engine/groups/listing.h"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "server/base/in_order.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/row_choices.h"
#include "server/engine/groups/group_lister.h"

namespace pathlift {
namespace {

// Solutions on their way from a thread to the cursor: for each, its numbers of vertices and of
// rows, and then those.
using Spelled = std::vector<uint32_t>;

bool SameGroup(Edge a, Edge b) { return a.from == b.from && a.to == b.to; }

class GroupCursor final : public Cursor {
 public:
  GroupCursor(const GroupHeads& heads, unsigned threads)
      : heads_(heads), bound_(heads.questions.bound()), listers_(threads) {}

  void Fill(Batch& batch, const Quota& quota) override {
    if (!work_) Start();
    if (bound_.each()) batch.set_first_edge(bound_.stored->graph.vertex_count());
    while (batch.solution_count() < quota.solutions && batch.slots().size() < quota.slots) {
      if (taken_ == output_.size() && !TakeOutput(/*waits=*/batch.empty())) return;
      const Vertices vertices(&output_[taken_ + 2], output_[taken_]);
      const EdgeRows rows(vertices.data() + vertices.size(), output_[taken_ + 1]);
      taken_ += 2 + vertices.size() + rows.size();
      batch.Add(vertices, rows);
      if (bound_.chooses_rows() && bound_.totals.empty())
        batch.AddText(TotalOfChosenRows(vertices));
    }
    if (taken_ == output_.size()) TakeOutput(/*waits=*/false);
  }

  bool done() const override { return work_ && work_->done() && taken_ == output_.size(); }
  uint64_t steps() const override { return work_ ? work_->steps() : 0; }

  absl::Status SeekAfter(Vertices solution) override { return SeekAfterEdges(solution, {}); }

  // The solution's own group is searched again, from its start.
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    const auto exists = [&](Vertex v) { return v < bound_.stored->graph.vertex_count(); };
    if (solution.empty() || !std::ranges::all_of(solution, exists)) return NotInStream();
    const Edge group = heads_.GroupOf(solution);
    const auto is_head = [&](Edge head) {
      return heads_.per_ends ? head.from == group.from : SameGroup(head, group);
    };
    const auto heads = std::ranges::count_if(heads_.heads, is_head);
    if (heads > 1) {
      return absl::InvalidArgumentError(
          "the listing stopped in a pair that --pairs has twice, so its place is not known");
    }
    Found last = {{solution.begin(), solution.end()}, {edges.begin(), edges.end()}};
    if (!bound_.each()) last.rows.clear();
    if (heads == 0 || !IsSolution(group, last)) return NotInStream();
    first_head_ = std::ranges::find_if(heads_.heads, is_head) - heads_.heads.begin();
    last_ = std::move(last);
    return absl::OkStatus();
  }

 private:
  void Start() {
    const size_t count = heads_.heads.size() - first_head_;
    const size_t size = GroupsPerPart(count, listers_.size());
    work_.emplace((count + size - 1) / size, listers_.size(),
                  [this, size](size_t part, unsigned lane, Interrupt& interrupt, auto emit) {
                    if (!listers_[lane]) listers_[lane].emplace(heads_);
                    const size_t first = first_head_ + part * size;
                    return ListPart(first, std::min(first + size, heads_.heads.size()),
                                    *listers_[lane], interrupt, emit);
                  });
  }

  // A cursor has no way to fail but this.
  bool TakeOutput(bool waits) {
    auto next = work_->Next(std::chrono::milliseconds(waits ? 1 : 0));
    if (!next.ok()) throw std::runtime_error(std::string(next.status().message()));
    output_ = std::move(*next).value_or(Spelled());
    taken_ = 0;
    return !output_.empty();
  }

  // What has been found is sent on when it is much, or has waited for about a millisecond.
  absl::Status ListPart(size_t first, size_t end, GroupLister& lister, Interrupt& interrupt,
                        InOrder<Spelled>::Emit emit) const {
    constexpr size_t kNumbersOfOutput = 1 << 16;
    Spelled output;
    uint64_t sent_at = interrupt.work();
    const auto send = [&] {
      sent_at = interrupt.work();
      return output.empty() || emit(std::exchange(output, {})) || !interrupt.Now();
    };
    const auto is_due = [&] { return interrupt.work() - sent_at > Quota().steps; };
    for (size_t head = first; head < end; ++head) {
      const bool resumes = last_ && head == first_head_;
      for (const Edge group : lister.GroupsOf(heads_.heads[head], interrupt)) {
        const Edge last_group = resumes ? heads_.GroupOf(last_->vertices) : group;
        if (group.to < last_group.to) continue;
        bool skips = resumes && SameGroup(group, last_group);
        PATHLIFT_TRY(lister.List(group, interrupt, [&](Vertices vertices, EdgeRows rows) {
          if (vertices.empty()) return send();
          if (skips) {
            skips = !std::ranges::equal(vertices, last_->vertices) ||
                    !std::ranges::equal(rows, last_->rows);
            return true;
          }
          output.push_back(vertices.size());
          output.push_back(rows.size());
          output.insert(output.end(), vertices.begin(), vertices.end());
          output.insert(output.end(), rows.begin(), rows.end());
          return (output.size() < kNumbersOfOutput && !is_due()) || send();
        }));
        if (is_due()) send();
      }
    }
    send();
    return interrupt.stopped() ? Interrupt::Error() : absl::OkStatus();
  }

  // A plan spells a cycle in just one of its ways.
  bool IsSolution(Edge group, Found spelling) const {
    const Query& whole = heads_.questions.query();
    if (heads_.per_ends && !whole.targets.empty() &&
        std::ranges::count(whole.targets, group.to) == 0)
      return false;
    Query query = heads_.QueryOf(group);
    query.rules.order = Ranking::kNone;
    query.rules.disjoint = Disjoint::kNone;
    query.rules.max_overlap.clear();
    query.limit.reset();
    Interrupt never;
    const absl::StatusOr<Plan> plan = heads_.questions.PlanOf(query, Task::kList, never);
    if (!plan.ok()) return false;
    auto& [vertices, rows, cost] = spelling;
    for (int side = 0; side < (query.cycles && !bound_.graph().directed() ? 2 : 1); ++side) {
      for (size_t turn = 0; turn < (query.cycles ? vertices.size() : 1); ++turn) {
        if (plan->OpenWithoutTotals()->SeekAfterEdges(vertices, rows).ok()) return true;
        std::ranges::rotate(vertices, vertices.begin() + 1);
        if (!rows.empty()) std::ranges::rotate(rows, rows.begin() + 1);
      }
      std::reverse(vertices.begin() + 1, vertices.end());
      std::ranges::reverse(rows);
    }
    return false;
  }

  // All other totals are added by the plan.
  std::string TotalOfChosenRows(Vertices solution) const {
    std::vector<Decimal> factors;
    bound_.Weigh(solution, ChosenRows(bound_, solution).value_or(std::vector<EdgeRow>()), factors);
    return bound_.weights->Text(factors);
  }

  const GroupHeads& heads_;
  const BoundRules& bound_;
  size_t first_head_ = 0;
  std::optional<Found> last_;  // The solution after which it goes on.
  Spelled output_;
  size_t taken_ = 0;  // Of its numbers.
  std::vector<std::optional<GroupLister>> listers_;
  std::optional<InOrder<Spelled>> work_;  // Its threads use the members above.
};

class GroupListing final : public Method {
 public:
  GroupListing(std::string name, std::shared_ptr<const Instance> whole,
               std::shared_ptr<const Questions> questions, std::unique_ptr<const GroupHeads> heads,
               unsigned threads)
      : Method(std::move(name), std::move(whole)),
        questions_(std::move(questions)),
        heads_(std::move(heads)),
        threads_(std::max(threads, 1U)) {}

  bool empty() const override { return heads_->heads.empty(); }
  std::unique_ptr<Cursor> Open(Split /*shard*/) const override {
    return std::make_unique<GroupCursor>(*heads_, threads_);
  }

 private:
  std::shared_ptr<const Questions> questions_;
  std::unique_ptr<const GroupHeads> heads_;
  unsigned threads_;
};

}  // namespace

absl::StatusOr<MethodPointer> ListGroups(std::string name, std::shared_ptr<const Instance> whole,
                                         std::shared_ptr<const Questions> questions,
                                         unsigned threads, Interrupt& interrupt) {
  PATHLIFT_LET(auto heads, GroupHeads::Of(*questions, interrupt));
  return std::make_shared<GroupListing>(std::move(name), std::move(whole), std::move(questions),
                                        std::move(heads), threads);
}

}  // namespace pathlift
