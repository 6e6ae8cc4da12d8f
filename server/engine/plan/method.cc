#include "server/engine/plan/method.h"

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/random.h"
#include "server/engine/direct/bounds.h"
#include "server/engine/plan/estimate.h"

namespace pathlift {
namespace {

using KernelPointer = std::shared_ptr<const Kernel>;

// With a core this small the walk is short whatever the graph, so the kernel's delay bound holds
// in practice too.
constexpr uint32_t kSmallCore = 12;
// No kernel is tried whose modulator is certain to be larger.
constexpr uint32_t kLargestCover = 2048;
constexpr uint32_t kLargestOtherModulator = 32;
// A kernel costs about so many steps to build, for each vertex and edge.
constexpr double kStepsToBuild = 20;
// A step by classes takes about four times as long as one of the direct search, and estimates are
// rough. A kernel that is needed wins by far more than this.
constexpr double kLeastGain = 8;
// Probes mostly miss the few huge subtrees of a skewed tree. So a kernel that seems to win is
// probed again, for up to this many times as long, and a small share of what is at stake.
constexpr double kMostEffort = 30;
constexpr double kStepsAtStakePerEffort = 2e6;

class Chooser {
 public:
  Chooser(Problem& problem, const Query& query, const PlanOptions& options, Interrupt& interrupt)
      : problem_(problem),
        query_(query),
        options_(options),
        interrupt_(interrupt),
        rest_(problem.present),
        size_(std::ranges::count(rest_, 1)) {
    // A kernel drops vertices, so those that the query names go into the modulator.
    for (const Vertex v : problem.named) rest_[v] = 0;
  }

  absl::StatusOr<std::string> Choose() {
    if (query_.method == Method::kKernel) return Use(Fetch(query_.kernel), "it was asked for");
    if (query_.method == Method::kDirect) return Direct("the direct search was asked for");
    if (problem_.directed) return Direct("the graph is directed, so no kernel applies");
    for (const KernelType type : kAutoKernels) {
      if (Exceeds(type, kSmallCore)) continue;
      absl::StatusOr<KernelPointer> kernel = Fetch(type);
      if (!kernel.ok()) return kernel.status();
      const size_t core = (*kernel)->core.size();
      if (core > kSmallCore || 3 * core > size_) continue;
      return Use(kernel, absl::StrCat("its core has only ", core, " of ", size_,
                                      " vertices, so classes are few and large"));
    }
    return query_.precompute ? Smallest() : Cheapest();
  }

 private:
  bool Exceeds(KernelType type, uint32_t limit) {
    return problem_.named.size() > limit ||
           ModulatorExceeds(problem_.graph(), rest_, type, limit - problem_.named.size(),
                            interrupt_);
  }

  absl::StatusOr<std::string> Smallest() {
    KernelPointer best;
    for (const KernelType type : kAutoKernels) {
      if (best != nullptr && Exceeds(type, best->core.size())) continue;
      absl::StatusOr<KernelPointer> kernel = Fetch(type);
      if (!kernel.ok()) return kernel.status();
      if (best == nullptr || (*kernel)->core.size() < best->core.size()) best = *kernel;
    }
    return Use(best, "precomputing needs a kernel, and this one has the smallest core");
  }

  absl::StatusOr<std::string> Cheapest() {
    Bound();
    if (problem_.empty) return Direct("the graph's structure leaves no solution to search for");
    double cheapest = Estimate() / kLeastGain;
    const Graph& graph = problem_.graph();
    if (cheapest < kStepsToBuild * static_cast<double>(size_ + graph.edge_count())) {
      return Direct("no kernel helps: the direct search costs less than building one");
    }
    KernelPointer best;
    for (const KernelType type : kAutoKernels) {
      const uint32_t limit = type.family == Family::kCover ? kLargestCover : kLargestOtherModulator;
      if (Exceeds(type, std::min<size_t>(limit, size_ / 2))) continue;
      absl::StatusOr<KernelPointer> kernel = Fetch(type);
      if (!kernel.ok()) return kernel.status();
      if (2 * (*kernel)->core.size() > size_) continue;
      problem_.kernel = *kernel;
      if (Estimate() >= cheapest) continue;
      const double effort = std::clamp(cheapest / kStepsAtStakePerEffort, 1.0, kMostEffort);
      if (const double steps = Estimate(static_cast<uint32_t>(effort)); steps < cheapest) {
        cheapest = steps;
        best = *kernel;
      }
    }
    if (best != nullptr) return Use(best, "going by classes is estimated to take the fewest steps");
    return Direct("no kernel helps: every core is large, and so classes are many and small");
  }

  // A shard is counted by the plan that lists it, so that the two agree.
  double Estimate(uint32_t effort = 1) {
    const bool counting = options_.for_counting && query_.shard.count == 1;
    return counting ? EstimateCounting(problem_, effort, interrupt_)
                    : EstimateListing(problem_, effort, interrupt_);
  }

  void Bound() {
    if (problem_.bounds != nullptr) return;
    problem_.bounds = std::make_shared<Bounds>(Bounds::Find(problem_, interrupt_));
    problem_.empty = problem_.empty || problem_.bounds->starts.empty() || interrupt_.stopped();
  }

  std::string Direct(std::string reason) {
    problem_.kernel = nullptr;
    Bound();
    return reason;
  }

  absl::StatusOr<std::string> Use(const absl::StatusOr<KernelPointer>& kernel, std::string reason) {
    if (!kernel.ok()) return kernel.status();
    problem_.kernel = *kernel;
    if (problem_.kernel->core.size() > kSmallCore) Bound();
    problem_.bounds = nullptr;
    return reason;
  }

  absl::StatusOr<KernelPointer> Fetch(KernelType type) {
    for (const KernelPointer& kernel : fetched_) {
      if (kernel->type == type) return kernel;
    }
    VertexSet rest = rest_;
    if (query_.modulator) {
      for (const Vertex v : *query_.modulator) rest[v] = 0;
    }
    const KernelBuilder build = [&] { return Build(type, rest); };
    absl::StatusOr<KernelPointer> kernel =
        options_.kernels ? options_.kernels(KeyOf(type, rest), build) : build();
    if (kernel.ok()) fetched_.push_back(*kernel);
    return kernel;
  }

  absl::StatusOr<KernelPointer> Build(KernelType type, const VertexSet& rest) {
    const Graph& graph = problem_.graph();
    if (query_.modulator) {
      absl::Status status = CheckRemainder(graph, problem_.source->labels, rest, type, interrupt_);
      if (!status.ok()) return status;
    }
    const VertexSet remainder =
        query_.modulator ? rest : FindRemainder(graph, rest, type, interrupt_);
    if (interrupt_.stopped()) return Interrupt::Error();
    absl::StatusOr<Kernel> kernel =
        Kernel::Build(graph, problem_.present, remainder, type, interrupt_);
    if (!kernel.ok()) return kernel.status();
    return std::make_shared<const Kernel>(*std::move(kernel));
  }

  // The plain kernel goes by its name. Others add a 128-bit hash of what sets them apart.
  std::string KeyOf(KernelType type, const VertexSet& rest) const {
    if (!query_.modulator && std::ranges::count(rest, 0) == 0) return type.Name();
    uint64_t high = query_.modulator ? 1 : 2;
    uint64_t low = 3;
    for (Vertex v = 0; v < rest.size(); ++v) {
      if (rest[v] != 0) continue;
      high = Mix(high, 2 * uint64_t{v} + problem_.present[v]);
      low = Mix(low, high);
    }
    return absl::StrCat(type.Name(), "/", absl::Hex(high, absl::kZeroPad16),
                        absl::Hex(low, absl::kZeroPad16));
  }

  Problem& problem_;
  const Query& query_;
  const PlanOptions& options_;
  Interrupt& interrupt_;
  VertexSet rest_;
  size_t size_;  // Vertices present.
  std::vector<KernelPointer> fetched_;
};

}  // namespace

absl::StatusOr<std::string> ChooseMethod(Problem& problem, const Query& query,
                                         const PlanOptions& options, Interrupt& interrupt) {
  return Chooser(problem, query, options, interrupt).Choose();
}

}  // namespace pathlift
