// Two exact methods take turns: counting, which enables sampling by rank once it is done, and
// rejection. Turns end only between trials and are measured in steps, so they bias nothing, and a
// seed fixes the result.

#include "server/engine/plan/sample.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_cat.h"
#include "server/engine/direct/rejection.h"
#include "server/engine/tree/picker.h"

namespace pathlift {
namespace {

constexpr uint64_t kStepsPerTurn = 200'000;
// One pass over the tree picks at most so many samples, with at most so many vertices.
constexpr uint64_t kSamplesPerPass = 1 << 16;
constexpr uint64_t kVerticesPerPass = 1 << 20;

class Sampler {
 public:
  Sampler(const Problem& problem, const SampleOptions& options, Interrupt& interrupt,
          absl::FunctionRef<absl::Status(const Batch&)> deliver)
      : problem_(problem),
        options_(options),
        interrupt_(interrupt),
        deliver_(deliver),
        random_(options.seed),
        left_(options.size) {}

  absl::Status Run() {
    const std::optional<mpz_class> total =
        WithSizedTree(problem_, [&](auto tree) { return CountOrReject(std::move(tree)); });
    while (total && *total > 0 && Going()) {
      WithSizedTree(problem_, [&](auto tree) { Pick(std::move(tree), *total); });
    }
    return interrupt_.stopped() ? Interrupt::Error() : status_;
  }

 private:
  bool Going() const { return left_ > 0 && status_.ok() && !interrupt_.stopped(); }

  // The number of solutions, unless the work ends before it is known.
  template <typename Tree>
  std::optional<mpz_class> CountOrReject(Tree tree) {
    Traversal traversal(std::move(tree));
    Tally tally(problem_, CountBy::kTotal);
    Counter<Tree> counter(problem_, tally);
    // Counting goes first, for about as long as the table for rejection would take.
    const uint64_t head_start = std::min<uint64_t>(problem_.lengths.max, 64) *
                                (problem_.graph().edge_count() + problem_.present.size());
    std::optional<RejectionSampler> rejection;
    for (uint64_t fruitless = 0; Going();) {
      traversal.Advance(counter, kStepsPerTurn);
      if (traversal.done()) return Tally::Sum({&tally, 1}).total;
      if (!rejection && traversal.steps() > head_start) rejection.emplace(problem_, interrupt_);
      const bool rejects = rejection && rejection->usable();
      const uint64_t steps = kStepsPerTurn * (rejects ? 2 : 1);
      fruitless = rejects && Reject(*rejection) ? 0 : fruitless + steps;
      interrupt_.After(steps);
      if (fruitless > options_.budget) {
        status_ = absl::ResourceExhaustedError(absl::StrCat(
            "no exactly uniform sample within ", options_.budget,
            " steps: the solutions are too many to count and too rare to hit at random"));
      }
    }
    return std::nullopt;
  }

  // One turn. Whether it gave a sample.
  bool Reject(RejectionSampler& rejection) {
    std::vector<Vertex> solution;
    for (uint64_t steps = 0; steps < kStepsPerTurn && batch_.solution_count() < left_;) {
      if (rejection.Try(random_, solution, steps)) batch_.Add(solution);
    }
    const bool found = !batch_.empty();
    Flush();
    return found;
  }

  template <typename Tree>
  void Pick(Tree tree, const mpz_class& total) {
    const uint64_t most = std::clamp<uint64_t>(kVerticesPerPass / problem_.lengths.max,
                                               kSamplesPerPass / 64, kSamplesPerPass);
    Picker<Tree> picker(problem_, total, std::min(left_, most), random_);
    Traversal traversal(std::move(tree));
    while (!picker.full()) {
      traversal.Advance(picker, kStepsPerTurn);
      if (interrupt_.After(kStepsPerTurn)) return;
    }
    for (const std::vector<Vertex>& sample : picker.samples()) {
      batch_.Add(sample);
      if (batch_.vertices().size() >= Budget().vertices) Flush();
    }
    Flush();
  }

  void Flush() {
    if (problem_.mirrored) batch_.Reverse(0, 0);
    if (status_.ok() && !batch_.empty()) status_ = deliver_(batch_);
    left_ -= batch_.solution_count();
    batch_.Clear();
  }

  const Problem& problem_;
  const SampleOptions& options_;
  Interrupt& interrupt_;
  absl::FunctionRef<absl::Status(const Batch&)> deliver_;
  Random random_;
  uint64_t left_;
  Batch batch_;
  absl::Status status_;
};

}  // namespace

absl::Status Sample(const Plan& plan, const SampleOptions& options, Interrupt& interrupt,
                    absl::FunctionRef<absl::Status(const Batch&)> deliver) {
  const Problem& problem = *plan.problem();
  if (problem.shard.count > 1) return absl::InvalidArgumentError("a shard cannot be sampled");
  return Sampler(problem, options, interrupt, deliver).Run();
}

}  // namespace pathlift
