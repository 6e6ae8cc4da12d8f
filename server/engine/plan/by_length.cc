#include "server/engine/plan/by_length.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/instance/stored_cursor.h"
#include "server/engine/plan/plan_id.h"
#include "server/engine/rules/ruled.h"

namespace pathlift {
namespace {

// It works in the stored graph's numbers: its own instance is the whole graph.
class ByLength final : public Method {
 public:
  ByLength(std::shared_ptr<const Instance> whole, Query query, Lengths lengths)
      : Method(std::string(kByLength), std::move(whole)),
        query_(std::move(query)),
        lengths_(lengths) {}

  bool empty() const override { return lengths_.empty(); }
  bool chooses_edges() const override {
    const BoundRules& bound = *query_.bound;
    return bound.pattern && !bound.each() && !bound.rules.weight.empty() &&
           bound.stored->columns->row_count() > bound.stored->graph.edge_count();
  }
  std::unique_ptr<Cursor> Open(Split /*shard*/) const override {
    return std::make_unique<Lengthwise>(*this);
  }

 private:
  class Lengthwise final : public Cursor {
   public:
    explicit Lengthwise(const ByLength& method)
        : method_(method),
          rises_(method.query_.rules.order == Ranking::kShortest),
          lengths_(method.lengths_),
          length_(rises_ ? method.lengths_.min : method.lengths_.max),
          patience_(kPassesBeforeScouting *
                    (method.instance().size() + method.instance().stored->graph.edge_count())),
          credit_(-patience_),
          scouted_(method.query_.strategy == Strategy::kKernel) {}

    void Fill(Batch& batch, const Quota& quota) override {
      if (done()) return;
      Interrupt watch([&] { return quota.interrupt != nullptr && quota.interrupt->Now(); });
      const uint64_t held = batch.solution_count();
      const uint64_t before = steps();
      const bool scouts = credit_ > 0 && !scouted_;
      if (scouts) {
        Scout(quota, watch);
      } else if (inner_ == nullptr) {
        // These fail only when interrupted, and are then tried again.
        (missed_ && !narrowed_ ? Narrow(watch) : OpenLength(watch)).IgnoreError();
      } else {
        inner_->Fill(batch, quota);
        if (batch.solution_count() != held) last_length_ = length_;
        missed_ = missed_ && batch.solution_count() == held;
        if (inner_->done()) {
          CloseLength();
          length_ += rises_ ? 1 : -1;
        }
      }
      const auto spent = static_cast<int64_t>(steps() - before);
      credit_ += scouts ? -kStepsPerScoutedStep * spent : spent;
      if (batch.solution_count() != held) credit_ = -patience_;
    }

    bool done() const override { return !lengths_.Contains(length_); }
    uint64_t steps() const override {
      return earlier_steps_ + (inner_ != nullptr ? inner_->steps() : 0);
    }

    absl::Status SeekAfter(Vertices solution) override { return SeekAfterEdges(solution, {}); }
    absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
      last_length_ = length_ = solution.size();
      if (done()) return NotInStream();
      Interrupt never;
      PATHLIFT_TRY(OpenLength(never));
      return inner_->SeekAfterEdges(solution, edges);
    }
    void EndAfterTies() override { lengths_ = {last_length_, last_length_}; }

   private:
    static constexpr int64_t kPassesBeforeScouting = 32;  // Over the graph, without a solution.
    static constexpr int64_t kStepsPerScoutedStep = 3;

    // What belongs to the whole graph serves every length. The rest would only pile up.
    PlanOptions Options() {
      return {.memo = Memo([this](const std::string& key, const DerivedBuilder& build) {
                const std::string kind = key.substr(0, key.find('/'));
                if (kind != key && (KernelTypeNamed(kind) || kind == "walks-up-to")) return build();
                DerivedOr& kept = derived_[key];
                return kept.ok() ? kept : kept = build();
              })};
    }

    // After a length without solutions, skips those that no walk has.
    absl::Status Narrow(Interrupt& interrupt) {
      const PlanOptions options = Options();
      const absl::StatusOr<Lengths> walks =
          Catalog(method_.instance().stored, method_.query_, options, interrupt).LengthsOfWalks();
      earlier_steps_ += interrupt.work() + 1;
      if (interrupt.stopped()) return Interrupt::Error();
      KeepTo(walks.value_or(lengths_));
      return absl::OkStatus();
    }

    // In a silence, one search for all lengths takes turns with those for each. If it ends, it has
    // seen which lengths exist.
    void Scout(Quota quota, Interrupt& interrupt) {
      if (scout_ == nullptr) {
        absl::StatusOr<std::unique_ptr<Cursor>> opened = OpenFor(lengths_, {}, interrupt);
        scouted_ = !opened.ok() && !interrupt.stopped();
        if (opened.ok()) scout_ = *std::move(opened);
        return;
      }
      Batch found;
      quota.solutions = Quota().solutions;
      quota.spelled_out = false;
      const uint64_t before = scout_->steps();
      scout_->Fill(found, quota);
      earlier_steps_ += scout_->steps() - before + 1;
      const wire::Blocks blocks = found.blocks();
      for (const wire::Shape& shape : blocks.shapes) {
        const uint32_t length = blocks.first_edge != 0 ? (shape.length + 1) / 2 : shape.length;
        seen_ = {std::min(seen_.min, length), std::max(seen_.max, length)};
      }
      if (!scout_->done()) return;
      scouted_ = true;
      scout_ = nullptr;
      KeepTo(seen_);
    }

    void KeepTo(Lengths lengths) {
      narrowed_ = true;
      lengths_ = {std::max(lengths_.min, lengths.min), std::min(lengths_.max, lengths.max)};
      if (lengths_.Contains(length_)) return;
      CloseLength();
      length_ = rises_ ? std::max(length_, lengths_.min) : std::min(length_, lengths_.max);
    }

    absl::Status OpenLength(Interrupt& interrupt) {
      PATHLIFT_LET(inner_, OpenFor({length_, length_}, method_.query_.shard, interrupt));
      missed_ = true;
      return absl::OkStatus();
    }

    void CloseLength() {
      earlier_steps_ = steps();
      inner_ = nullptr;
    }

    absl::StatusOr<std::unique_ptr<Cursor>> OpenFor(Lengths lengths, Shard shard,
                                                    Interrupt& interrupt) {
      Query query = method_.query_;
      query.lengths = lengths;
      query.shard = shard;
      query.rules.order = Ranking::kNone;
      query.rules.max_overlap.clear();
      const PlanOptions options = Options();
      Catalog catalog(method_.instance().stored, query, options, interrupt);
      const std::string name(query.strategy == Strategy::kKernel ? query.kernel.Name()
                             : catalog.IsRuled()                 ? kRules
                                                                 : catalog.DirectNames().front());
      PATHLIFT_LET(auto method, catalog.Named(name));
      const uint32_t depth = NewOrder(method, query, "", interrupt).split_depth;
      earlier_steps_ += interrupt.work() + 1;
      if (interrupt.stopped()) return Interrupt::Error();
      return OpenInStored(method, {shard.index, shard.count, depth});
    }

    const ByLength& method_;
    const bool rises_;
    Lengths lengths_;
    uint32_t length_;
    uint32_t last_length_ = 0;  // Of the last solution.
    bool missed_ = false;  // Whether the last length that was opened has had no solution so far.
    bool narrowed_ = false;
    std::unique_ptr<Cursor> inner_;
    const int64_t patience_;
    int64_t credit_;  // The scout has a turn while this is positive.
    bool scouted_;
    std::unique_ptr<Cursor> scout_;
    Lengths seen_ = {UINT32_MAX, 0};
    uint64_t earlier_steps_ = 0;
    std::map<std::string, DerivedOr> derived_;
  };

  Query query_;
  Lengths lengths_;
};

}  // namespace

absl::StatusOr<MethodPointer> ListByLength(std::shared_ptr<const LabeledGraph> stored,
                                           const Query& query, Catalog& catalog,
                                           Interrupt& interrupt) {
  // A kernel's modulator is checked here, where a mistake can still be told.
  if (query.precompute)
    return absl::InvalidArgumentError("--precompute cannot be combined with --order");
  if (query.strategy == Strategy::kKernel)
    PATHLIFT_TRY(catalog.OfKernel(query.kernel, Cut::kVertices, false).status());
  Lengths lengths = {query.lengths.min, std::min(query.lengths.max, stored->graph.vertex_count())};
  const bool short_cycles = query.cycles && query.bound->each();
  PATHLIFT_LET(auto instance, catalog.InstanceOf(Cut::kVertices));
  lengths.max = std::min(lengths.max, instance->size());
  if (instance->empty && !short_cycles) lengths.max = 0;
  PATHLIFT_LET(auto whole, MakeInstance(std::move(stored), Query(), Cut::kNone, {}, interrupt));
  return std::make_shared<ByLength>(std::move(whole), query, lengths);
}

}  // namespace pathlift
