#include "server/engine/plan/catalog.h"

#include <algorithm>
#include <bit>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/classes/classes.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/direct/bounds.h"
#include "server/engine/direct/direct.h"
#include "server/engine/plan/by_length.h"
#include "server/engine/plan/differing.h"
#include "server/engine/ranking/deviations.h"
#include "server/engine/ranking/disjoint.h"
#include "server/engine/ranking/ranked_sweep.h"
#include "server/engine/rings/rings.h"
#include "server/engine/rules/ruled.h"

namespace pathlift {
namespace {

// Up to this length few edges lie on any solution. Beyond it, blocks cut more.
constexpr uint32_t kLongestByEdges = 12;
// The search from a few sources takes the stored graph as it is, unless their surroundings can be
// cut out in so many steps.
constexpr uint64_t kStepsToCutSurroundings = 20'000;
constexpr uint64_t kStepsToCutForRules = 1'000'000;
// The search over so few core vertices ends soon, even if there is no solution.
constexpr size_t kLargestUnprovenCore = 12;

struct Verdict final : Derived {
  explicit Verdict(bool holds) : holds(holds) {}
  size_t memory_bytes() const override { return sizeof(Verdict); }
  bool holds;
};

bool IsOnlyMaximal(const BoundRules& bound) {
  return bound.rules.maximal && bound.rules.order == Ranking::kNone &&
         !(bound.each() || bound.any() || bound.pattern || bound.vertex_pattern ||
           bound.checks_paths() || bound.limits_total());
}

VertexSet PresentIn(const Instance& instance) {
  VertexSet present(instance.graph.vertex_count(), 1);
  for (const Vertex v : instance.absent) present[v] = 0;
  return present;
}

}  // namespace

bool Catalog::IsRuled() const {
  return query_.bound != nullptr && !query_.rules_are_idle &&
         (query_.bound->selects() || query_.rules.order != Ranking::kNone);
}

std::string_view Catalog::OnlyName() const {
  if (query_.rules.disjoint != Disjoint::kNone) return kDisjoint;
  return !query_.rules.max_overlap.empty() && query_.bound->max_overlap ? kDiffering : "";
}

bool Catalog::TryRankedSweep(uint64_t steps) {
  const auto instance = InstanceOf(Cut::kVertices);
  if (!instance.ok()) return false;
  Allowance allowance(interrupt_, steps);
  const absl::StatusOr<MethodPointer> sweep = RankBySweep(*instance, query_, allowance);
  return sweep.ok() && *sweep != nullptr && searches_.emplace(kRankedSweep, *sweep).second;
}

absl::StatusOr<MethodPointer> Catalog::ForRules(std::string_view name) {
  if (const std::string_view only = OnlyName(); !only.empty()) {
    if (name != only) return absl::NotFoundError("no such method serves the query");
    if (name == kDiffering) return ListDiffering(stored_, query_, options_.memo, interrupt_);
    PATHLIFT_LET(auto whole, InstanceOf(Cut::kNone));
    return FindDisjointRoutes(std::move(whole), query_, options_.memo, interrupt_);
  }
  if (name == kRankedSweep && SuitsRankedSweep(query_) && TryRankedSweep(UINT64_MAX))
    return searches_.find(name)->second;
  if (interrupt_.stopped()) return Interrupt::Error();
  if (name == kDeviations && AsksForBestRoutes(query_)) {
    PATHLIFT_LET(auto whole, InstanceOf(Cut::kNone));
    return RankByDeviations(std::move(whole), query_, options_.memo, interrupt_);
  }
  if (std::ranges::count(DirectNames(), name) == 0)
    return absl::NotFoundError("no such method serves the query");
  if (name == kByLength) return ListByLength(stored_, query_, *this, interrupt_);
  if (name == kExtending) {
    PATHLIFT_LET(auto whole, InstanceOf(Cut::kNone));
    return SearchByExtending(std::move(whole));
  }
  PATHLIFT_LET(auto instance, InstanceForRules());
  if (name == kFromLastEdge)
    return SearchFromLastEdges(std::move(instance), query_, options_.memo, interrupt_);
  if (name == kRankedBundles)
    return RankBundles(std::move(instance), query_, options_.memo, interrupt_);
  const bool lists = options_.task != Task::kCount || query_.shard.count > 1;
  return SearchByRules(name, std::move(instance), query_, lists, options_.memo, interrupt_);
}

absl::StatusOr<Lengths> Catalog::LengthsOfWalks() {
  PATHLIFT_LET(auto instance, InstanceForRules());
  PATHLIFT_LET(auto book, RuleBook::Of(std::move(instance), query_, {.bounds_length = true},
                                       options_.memo, interrupt_));
  const uint32_t more = query_.cycles ? 0 : 1;
  return book->empty ? Lengths{1, 0} : Lengths{book->edges.min + more, book->edges.max + more};
}

std::vector<std::string_view> Catalog::DirectNames() const {
  if (query_.rules.RanksByLength()) return {kByLength};
  if (IsRuled()) {
    if (SuitsLastEdges(query_)) {
      return query_.bound->limits_total() ? std::vector{kRules, kFromLastEdge}
                                          : std::vector{kFromLastEdge, kRules};
    }
    if (SuitsRankedBundles(query_)) return {kRankedBundles, kRules};
    if (RankedBundlesServe(query_)) return {kRules, kRankedBundles};
    if (SuitsRulesByWeight(query_)) return {kRulesByWeight, kRules};
    const bool extends = options_.task == Task::kList && IsOnlyMaximal(*query_.bound) &&
                         SuitsExtending(query_, stored_->graph.directed());
    return extends ? std::vector{kRules, kExtending} : std::vector{kRules};
  }
  if (HasTwoAnchors(query_)) return {kBetween};
  if (SuitsTour(query_)) return {kTour, kFromStarts};
  return {kFromStarts};
}

absl::StatusOr<MethodPointer> Catalog::Named(std::string_view name) {
  if (const std::optional<KernelType> type = KernelTypeNamed(name); type && !IsRuled()) {
    const Cut cut = options_.task == Task::kShrink ? Cut::kVerticesInPlace : Cut::kVertices;
    return OfKernel(*type, cut, /*complete=*/true);
  }
  if (const auto made = searches_.find(name); made != searches_.end()) return made->second;
  absl::StatusOr<MethodPointer> search = absl::NotFoundError("no such method serves the query");
  if (IsRuled()) {
    search = ForRules(name);
  } else if (name == kFromStarts) {
    PATHLIFT_LET(auto instance, InstanceForStarts());
    search = SearchFromStarts(std::move(instance), options_.memo, interrupt_);
  } else if (name == kByArms) {
    PATHLIFT_LET(auto instance, InstanceForStarts());
    const bool is_new = options_.plan_id.empty();
    search = SearchByArms(std::move(instance), /*if_faster=*/is_new, options_.memo, interrupt_);
  } else if (name == kBetween && HasTwoAnchors(query_)) {
    const bool is_short = query_.lengths.max <= kLongestByEdges;
    PATHLIFT_LET(auto instance, InstanceOf(is_short ? Cut::kEdges : Cut::kVertices));
    search = SearchBetween(std::move(instance), interrupt_);
  } else if (name == kTour && SuitsTour(query_)) {
    // Paths that grow from their one through vertex need no distances.
    const bool grows =
        query_.through.size() == 1 && query_.sources.empty() && query_.targets.empty();
    PATHLIFT_LET(auto instance,
                 grows ? SurroundingsOrAll(kStepsToCutSurroundings) : InstanceOf(Cut::kVertices));
    search = SearchTour(std::move(instance), interrupt_);
  }
  if (search.ok()) searches_.emplace(name, *search);
  return search;
}

absl::StatusOr<std::shared_ptr<const Instance>> Catalog::InstanceOf(Cut cut) {
  if (!query_.NamesVertices()) cut = Cut::kNone;
  if (!instances_.contains(cut)) {
    PATHLIFT_LET(auto instance, MakeInstance(stored_, query_, cut, options_.memo, interrupt_));
    instances_[cut] = std::move(instance);
  }
  return instances_[cut];
}

absl::StatusOr<std::shared_ptr<const Instance>> Catalog::InstanceForStarts() {
  const size_t ends = (query_.sources.empty() ? 0 : 1) + (query_.targets.empty() ? 0 : 1);
  if (ends == 2 || !query_.through.empty()) return InstanceOf(Cut::kVertices);
  return ends == 1 ? SurroundingsOrAll(kStepsToCutSurroundings) : InstanceOf(Cut::kNone);
}

// The walk graph makes a finer cut of its own, so a costly one is saved. But shards hash the
// numbers of the instance.
absl::StatusOr<std::shared_ptr<const Instance>> Catalog::InstanceForRules() {
  const Query wider = ToCutForRules(query_);
  Catalog cuts(stored_, wider, options_, interrupt_);
  const bool is_pinned_down = !query_.sources.empty() && !query_.targets.empty();
  const bool may_stay_whole =
      query_.shard.count == 1 && !query_.region && (is_pinned_down || !query_.through.empty());
  return may_stay_whole ? cuts.SurroundingsOrAll(kStepsToCutForRules) : cuts.InstanceForStarts();
}

absl::StatusOr<std::shared_ptr<const Instance>> Catalog::SurroundingsOrAll(uint64_t steps) {
  Allowance brief(interrupt_, steps);
  auto instance = MakeInstance(stored_, query_, Cut::kVertices, options_.memo, brief);
  if (instance.ok()) instances_[Cut::kVertices] = *instance;
  return brief.stopped() ? InstanceOf(Cut::kNone) : instance;
}

absl::StatusOr<MethodPointer> Catalog::OfKernel(KernelType type, Cut cut, bool complete) {
  if (!type.Serves(stored_->graph.directed())) return absl::NotFoundError("no such kernel");
  PATHLIFT_LET(auto instance, InstanceOf(cut));
  PATHLIFT_LET(auto kernel, KernelOf(type, *instance));
  ClassOptions options = {.precompute = complete && query_.precompute,
                          .precompute_bytes = options_.precompute_bytes};
  const bool searches = options.precompute || options_.task != Task::kShrink;
  if (complete && searches && kernel->core.size() > kLargestUnprovenCore) {
    PATHLIFT_LET(auto bounds, Bounds::Of(*instance, options_.memo, interrupt_));
    options.empty = bounds->RulesOut(instance->lengths);
  }
  return SearchByClasses(std::move(instance), std::move(kernel), options, interrupt_);
}

absl::StatusOr<bool> Catalog::ModulatorExceeds(const Instance& instance, KernelType type,
                                               uint32_t limit) {
  if (!type.Serves(instance.directed)) return true;
  // In a shared graph, the named and the avoided vertices could each have been in the modulator.
  // Rounding their number up lets queries share the verdict.
  const bool shared = instance.shares_graph;
  const size_t spared = instance.named.size() + instance.absent.size();
  if (shared && spared > 0) limit += std::bit_ceil(spared);
  const auto test = [&]() -> absl::StatusOr<Verdict> {
    VertexSet rest(instance.graph.vertex_count(), 1);
    for (const Vertex v : shared ? Vertices() : instance.named) rest[v] = 0;
    const bool exceeds = pathlift::ModulatorExceeds(instance.graph, rest, type, limit, interrupt_);
    if (interrupt_.stopped()) return Interrupt::Error();
    return Verdict(exceeds);
  };
  const std::string key = absl::StrCat("exceeds/", type.Name(), "/", limit, "/", instance.reversed);
  PATHLIFT_LET(auto verdict, (shared ? options_.memo : Memo()).Get<Verdict>(key, test));
  return verdict->holds;
}

// The kernel of the whole graph goes by its name. Others add a 128-bit hash of the query.
absl::StatusOr<std::shared_ptr<const Kernel>> Catalog::KernelOf(KernelType type,
                                                                const Instance& instance) {
  std::string key = type.Name();
  if (query_.NamesVertices() || query_.modulator) {
    const auto hash = [&](uint64_t seed) {
      return absl::Hex(HashOf(query_, stored_->graph, seed), absl::kZeroPad16);
    };
    absl::StrAppend(&key, "/", hash(1), hash(2), instance.renumbered ? "" : "/in-place");
  }
  if (!kernels_.contains(key)) {
    PATHLIFT_LET(auto kernel,
                 options_.memo.Get<Kernel>(key, [&] { return BuildKernel(type, instance); }));
    kernels_[key] = std::move(kernel);
  }
  return kernels_[key];
}

absl::StatusOr<Kernel> Catalog::BuildKernel(KernelType type, const Instance& instance) {
  const VertexSet present = PresentIn(instance);
  // A kernel drops vertices, so those that the query names go into the modulator.
  VertexSet rest = present;
  for (const Vertex v : instance.named) rest[v] = 0;
  if (query_.modulator) {
    for (const Vertex given : *query_.modulator) {
      if (const Vertex v = instance.FromStored(given); v != kNoVertex) rest[v] = 0;
    }
    const auto label = [&](Vertex v) { return stored_->labels[instance.ToStored(v)]; };
    PATHLIFT_TRY(CheckRemainder(instance.graph, label, rest, type, interrupt_));
  } else {
    rest = FindRemainder(instance.graph, rest, type, interrupt_);
  }
  if (interrupt_.stopped()) return Interrupt::Error();
  PATHLIFT_LET(auto kernel, Kernel::Build(instance.graph, present, rest, type, interrupt_));
  kernel.reversed = instance.reversed;
  return kernel;
}

}  // namespace pathlift
