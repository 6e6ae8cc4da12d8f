#include "server/engine/plan/choose.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/direct/direct.h"
#include "server/engine/formulas/formulas.h"

namespace pathlift {
namespace {

// With a core this small, the kernel's bound on the delay holds in practice too.
constexpr uint32_t kSmallCore = 12;
// No kernel is tried whose modulator is certain to be larger.
constexpr uint32_t kLargestCover = 2048;
constexpr uint32_t kLargestOtherModulator = 32;

// Costs are in steps of the direct search.
constexpr double kStepsToBuild = 40;  // A kernel, for each vertex and edge.

// Estimates are rough, so a method must seem this much better than one that is preferred.
constexpr double kLeastGain = 1.5;
// A method that seems this much worse than the favourite is not looked at again.
constexpr double kLeastDoubt = 16;
constexpr double kFirstEffort = 10'000;  // In a method's own steps.
// A job of so many steps takes a few milliseconds, and any method will do.
constexpr double kShortJob = 2e6;
constexpr double kEndlessJob = 1e11;
constexpr uint64_t kFirstTrial = 20'000;
constexpr uint64_t kLongestTrial = 32'000'000;
// A listing is under way once it has given so many solutions.
constexpr uint64_t kFirstSolutions = 1000;
// A listing that needs no more steps than this for each solution is bound by its output.
constexpr uint64_t kRichSteps = 12;

// A method, and how it has fared.
class Candidate {
 public:
  explicit Candidate(MethodPointer method) : method_(std::move(method)) {}

  const Method& method() const { return *method_; }
  double cost() const { return cost_; }
  bool done() const { return tried() && cursor_->done(); }
  bool flowing() const { return done() || solutions_ >= kFirstSolutions; }
  bool rich() const { return solutions_ * kRichSteps > cursor_->steps(); }
  uint64_t solutions() const { return solutions_; }

  // Lists on, until `steps` have been spent in all or `solutions` found.
  void Try(uint64_t steps, uint64_t solutions, Interrupt& interrupt) {
    if (cursor_ == nullptr) cursor_ = method_->Open({});
    const auto own = static_cast<uint64_t>(static_cast<double>(steps) / weight());
    for (Batch batch; !done() && solutions_ < solutions && cursor_->steps() < own; batch.Clear()) {
      const uint64_t before = cursor_->steps();
      cursor_->Fill(batch, {.steps = std::min(own - before, Quota().steps),
                            .solutions = solutions - solutions_,
                            .slots = 1 << 12,
                            .interrupt = &interrupt});
      solutions_ += batch.solution_count();
      if (interrupt.After(cursor_->steps() - before)) return;
    }
  }

  // Probes mostly miss the few huge subtrees of a skewed tree, so an estimate tends to be low.
  void Estimate(Task task, double effort, Interrupt& interrupt) {
    effort_ = effort;
    const auto own = static_cast<uint64_t>(std::max(effort / weight(), kFirstEffort));
    cost_ = *method_->Estimate(task, own, interrupt);
    // A trial refutes it by searching for longer than the whole listing should take.
    const double searched = tried() ? spent() - weight() * static_cast<double>(solutions_) : 0;
    refuted_ = cost_ < searched && !done() &&
               (task == Task::kList || *method_->Estimate(Task::kList, own, interrupt) < searched);
    if (refuted_) cost_ = 2 * spent();
    if (done()) cost_ = std::min(cost_, spent());
  }

  // Tries a refuted candidate for longer, and estimates any with more effort. False if that would
  // take more than `affordable`, or tell nothing new.
  bool Reconsider(Task task, double affordable, Interrupt& interrupt) {
    if (done() || interrupt.stopped()) return false;
    if (refuted_ && spent() < kShortJob) {
      Try(static_cast<uint64_t>(2 * spent()), UINT64_MAX, interrupt);
      Estimate(task, std::max(effort_, spent() / 8), interrupt);
      if (refuted_ && spent() >= kShortJob) cost_ *= kLeastDoubt;
      return true;
    }
    const double effort = 4 * std::max(effort_, weight() * kFirstEffort);
    if (refuted_ || effort > affordable) return false;
    Estimate(task, effort, interrupt);
    return true;
  }

  // An estimate of a short job has to show itself true. False if there is nothing to show.
  bool Confirm(Task task, Interrupt& interrupt) {
    if (!tried() || done() || 2 * cost_ > kShortJob || spent() > cost_ || interrupt.stopped()) {
      return false;
    }
    Try(static_cast<uint64_t>(2 * cost_ + weight()), UINT64_MAX, interrupt);
    Estimate(task, effort_, interrupt);
    return true;
  }

  // Lists for `steps`. Unless solutions come richly, the job costs at least what `solutions` cost
  // at that rate.
  void Audit(double steps, double solutions, Interrupt& interrupt) {
    Try(static_cast<uint64_t>(steps), UINT64_MAX, interrupt);
    if (done() || rich()) return;
    cost_ = std::max(cost_, solutions * spent() / static_cast<double>(solutions_ + 1));
  }

 private:
  double weight() const { return method_->step_cost(); }
  bool tried() const { return cursor_ != nullptr; }
  double spent() const { return weight() * static_cast<double>(cursor_->steps()); }

  MethodPointer method_;
  std::unique_ptr<Cursor> cursor_;
  uint64_t solutions_ = 0;
  double cost_ = 0;
  double effort_ = 0;  // Of the last estimate.
  bool refuted_ = false;
};

class Chooser {
 public:
  Chooser(Catalog& catalog, const Query& query, Task task, Interrupt& interrupt)
      : catalog_(catalog), query_(query), task_(task), interrupt_(interrupt) {}

  absl::StatusOr<Decision> Run() {
    const bool kernels = query_.strategy == Strategy::kAuto;
    const bool needs_kernel = query_.precompute || task_ == Task::kShrink;
    if (kernels && (needs_kernel || !query_.NamesVertices())) {
      PATHLIFT_TRY(AddSmallCore());
      if (!candidates_.empty() && (needs_kernel || IsSafe(candidates_.front()))) {
        return Explain(candidates_.front());
      }
    }
    if (query_.precompute) return SmallestCore();
    for (const std::string_view name : catalog_.DirectNames()) {
      PATHLIFT_LET(auto search, catalog_.Named(name));
      if (search->empty()) return Decide(*search, "the graph's structure leaves no solution");
      if (task_ == Task::kCount && candidates_.empty() && FormulaIsBest(search->instance())) {
        return Decide(*search, "solutions this short are counted by formulas");
      }
      Candidate& candidate = candidates_.emplace_back(search);
      if (!kernels && catalog_.DirectNames().size() == 1) return Explain(candidate);
      candidate.Try(kFirstTrial, kFirstTrial, interrupt_);
      if (candidate.done()) return Decide(*search, "the job is short, so it is searched directly");
      if (task_ == Task::kList && query_.NamesVertices() && candidate.rich()) {
        return Decide(*search, "the direct search finds solutions as fast as they can be sent");
      }
      Rate(candidate);
    }
    if (kernels) PATHLIFT_TRY(AddKernels(candidates_.back().method().instance()));
    Weigh();
    AuditKernels();
    return Explain(task_ == Task::kCount ? Favourite() : FirstToFlow());
  }

 private:
  static double CostToBuild(const Instance& instance) {
    const Graph& graph = instance.graph;
    return kStepsToBuild * static_cast<double>(graph.vertex_count() + graph.edge_count());
  }
  static size_t CoreOf(const Method& method) {
    return method.kernel()->core.size() - method.instance().named.size();
  }
  static bool HasSmallCore(const Method& method) {
    return method.kernel() != nullptr && CoreOf(method) <= kSmallCore &&
           3 * CoreOf(method) <= method.instance().size();
  }

  absl::StatusOr<MethodPointer> OfKernel(KernelType type) {
    return catalog_.OfKernel(type, Cut::kVertices, /*complete=*/false);
  }

  // Adds the first kernel that has a small core, if any has.
  absl::Status AddSmallCore() {
    PATHLIFT_LET(auto instance, catalog_.InstanceOf(Cut::kVertices));
    for (const KernelType type : kAutoKernels) {
      PATHLIFT_LET(auto exceeds, catalog_.ModulatorExceeds(*instance, type, kSmallCore));
      if (exceeds) continue;
      PATHLIFT_LET(auto method, OfKernel(type));
      if (!HasSmallCore(*method)) continue;
      candidates_.emplace_back(std::move(method));
      break;
    }
    return absl::OkStatus();
  }

  // Whether a kernel with a small core need not be compared with anything.
  bool IsSafe(Candidate& candidate) {
    if (candidate.method().empty()) return true;
    Rate(candidate);
    // Shards that are too large to list are there to be counted, which classes do best.
    if (query_.shard.count > 1 && candidate.cost() > kEndlessJob) return true;
    if (candidate.cost() > kShortJob) return false;
    if (task_ == Task::kList) candidate.Try(kShortJob, kFirstSolutions, interrupt_);
    return task_ != Task::kList || candidate.flowing();
  }

  // Adds the kernels that could pay for being built. `searched` is the direct search's instance.
  absl::Status AddKernels(const Instance& searched) {
    for (const KernelType type : kAutoKernels) {
      if (cheapest_ < CostToBuild(searched)) break;
      const auto is_it = [&](const Candidate& other) {
        return other.method().name() == type.Name();
      };
      if (std::ranges::any_of(candidates_, is_it)) continue;
      const uint32_t limit = type.family == Family::kCover ? kLargestCover : kLargestOtherModulator;
      PATHLIFT_LET(auto exceeds,
                   catalog_.ModulatorExceeds(searched, type, std::min(limit, searched.size() / 2)));
      if (exceeds) continue;
      PATHLIFT_LET(auto method, OfKernel(type));
      // A kernel with the core of another has the same classes.
      const auto is_like = [&](const Candidate& other) {
        const Kernel* kernel = other.method().kernel();
        return kernel != nullptr && kernel->core == method->kernel()->core;
      };
      if (method->empty() || 2 * CoreOf(*method) > method->instance().size() ||
          std::ranges::any_of(candidates_, is_like)) {
        continue;
      }
      Rate(candidates_.emplace_back(std::move(method)));
    }
    return absl::OkStatus();
  }

  // The effort for one estimate of a job. Of a long listing, a user may want no more than the
  // start.
  double Affordable(double cost) const {
    return std::min(cost / 20, task_ == Task::kCount ? 3e6 : 2e5);
  }

  // Estimates well enough to tell whether building another kernel could pay.
  void Rate(Candidate& candidate) {
    const double enough = std::min(cheapest_, CostToBuild(candidate.method().instance()));
    candidate.Estimate(task_, kFirstEffort, interrupt_);
    while (candidate.cost() < enough &&
           candidate.Reconsider(task_, Affordable(candidate.cost()), interrupt_)) {
    }
    cheapest_ = std::min(cheapest_, candidate.cost());
  }

  Candidate& Favourite() {
    Candidate* best = &candidates_.front();
    for (Candidate& other : candidates_) {
      if (other.cost() * kLeastGain < best->cost()) best = &other;
    }
    return *best;
  }

  // Looks closer at the favourite and at the methods near it, while that costs little.
  void Weigh() {
    for (bool changed = candidates_.size() > 1; changed;) {
      Candidate& favourite = Favourite();
      const double cost = favourite.cost();
      changed = favourite.Reconsider(task_, Affordable(cost), interrupt_) ||
                favourite.Confirm(task_, interrupt_);
      for (Candidate& other : candidates_) {
        if (&other == &favourite || other.cost() > kLeastDoubt * cost) continue;
        changed = other.Reconsider(task_, Affordable(cost), interrupt_) || changed;
      }
    }
  }

  // The tree of a large core is so skewed that a few probes may miss nearly all of it. So before
  // such a kernel replaces the direct search, it must show a fitting rate of solutions.
  void AuditKernels() {
    const auto is_direct = [](const Candidate& it) { return it.method().kernel() == nullptr; };
    const Candidate& direct = *std::ranges::find_if(candidates_, is_direct);
    const double steps = std::clamp(direct.cost() / 32, kShortJob / 16, kShortJob);
    std::optional<double> solutions;
    for (const Candidate* audited = nullptr; audited != &Favourite() && !interrupt_.stopped();) {
      Candidate& favourite = Favourite();
      if (is_direct(favourite) || HasSmallCore(favourite.method())) return;
      if (!solutions) solutions = EstimateSolutions(direct.method(), steps);
      while (favourite.Reconsider(task_, steps, interrupt_)) {
      }
      favourite.Audit(steps, *solutions, interrupt_);
      audited = &favourite;
    }
  }

  double EstimateSolutions(const Method& method, double steps) {
    const std::optional<CountEstimate> estimate =
        method.EstimateCount({.steps = static_cast<uint64_t>(steps / 8)}, interrupt_);
    return estimate ? std::min(estimate->value.get_d(), 1e200) : 0;
  }

  // A plan cannot depend on a limit, or it could not be resumed. So the favourite gives way to a
  // method that is under way first, unless it is about to finish the whole job.
  Candidate& FirstToFlow() {
    Candidate& favourite = Favourite();
    for (uint64_t steps = 500'000; steps <= kLongestTrial && candidates_.size() > 1; steps *= 4) {
      favourite.Try(steps, kFirstSolutions, interrupt_);
      if (favourite.flowing() || interrupt_.stopped()) return favourite;
      const double share = static_cast<double>(steps) / favourite.cost();
      const bool soon_done = share < 1 && share > 1.0 / 16;
      Candidate* fastest = &favourite;
      for (Candidate& other : candidates_) {
        other.Try(steps / 2, kFirstSolutions, interrupt_);
        if (other.done()) return other;
        if (other.solutions() > 2 * fastest->solutions()) fastest = &other;
      }
      if (fastest->solutions() > 0 && !soon_done) {
        overtaken_ = fastest != &favourite;
        return *fastest;
      }
    }
    return favourite;
  }

  absl::StatusOr<Decision> SmallestCore() {
    PATHLIFT_LET(auto instance, catalog_.InstanceOf(Cut::kVertices));
    MethodPointer best;
    for (const KernelType type : kAutoKernels) {
      if (best != nullptr) {
        PATHLIFT_LET(auto exceeds, catalog_.ModulatorExceeds(*instance, type, CoreOf(*best)));
        if (exceeds) continue;
      }
      PATHLIFT_LET(auto method, OfKernel(type));
      if (best == nullptr || CoreOf(*method) < CoreOf(*best)) best = method;
    }
    return Decide(*best, "precomputing needs a kernel, and this one has the smallest core");
  }

  // Shards stay with the search from starts, so that those of all releases fit together.
  const Method& FastestForm(const Method& method) const {
    if (method.name() != kFromStarts || task_ != Task::kList || query_.shard.count > 1)
      return method;
    const absl::StatusOr<MethodPointer> by_arms = catalog_.Named(kByArms);
    return by_arms.ok() ? **by_arms : method;
  }

  Decision Explain(const Candidate& chosen) const {
    const Method& method = FastestForm(chosen.method());
    if (overtaken_)
      return Decide(method, "of the methods tried, it gave its first solutions soonest");
    if (method.kernel() != nullptr) {
      const size_t size = method.instance().size();
      return Decide(method, absl::StrCat(size - method.kernel()->core.size(), " of ", size,
                                         " vertices can stand in for one another, so solutions "
                                         "come in large classes"));
    }
    const auto has_kernel = [](const Candidate& other) {
      return other.method().kernel() != nullptr;
    };
    return Decide(method, std::ranges::any_of(candidates_, has_kernel)
                              ? "no kernel helps: the direct search is estimated to be faster"
                              : "no kernel helps: none would shrink the graph enough to pay");
  }

  Decision Decide(const Method& method, std::string reason) const {
    const bool asked = query_.strategy == Strategy::kDirect;
    return {method.name(), asked ? "the direct search was asked for" : std::move(reason)};
  }

  Catalog& catalog_;
  const Query& query_;
  Task task_;
  Interrupt& interrupt_;
  std::vector<Candidate> candidates_;  // The preferred first.
  double cheapest_ = 1e300;
  bool overtaken_ = false;
};

}  // namespace

absl::StatusOr<Decision> Choose(Catalog& catalog, const Query& query, Task task,
                                Interrupt& interrupt) {
  if (query.strategy == Strategy::kKernel) return Decision(query.kernel.Name(), "it was asked for");
  // A shard is counted by the plan that lists it, so that the two agree.
  if (task == Task::kCount && query.shard.count > 1) task = Task::kList;
  absl::StatusOr<Decision> decision = Chooser(catalog, query, task, interrupt).Run();
  if (interrupt.stopped()) return Interrupt::Error();
  return decision;
}

}  // namespace pathlift
