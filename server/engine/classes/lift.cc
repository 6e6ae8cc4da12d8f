#include "server/engine/classes/lift.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "server/engine/plan/trees.h"
#include "server/engine/tree/tree_cursor.h"

namespace pathlift {
namespace {

absl::Status Refuse(const std::string& cause) {
  return absl::InvalidArgumentError(absl::StrCat("not a solution of the kernel: ", cause));
}

absl::Status CheckInKernel(const Problem& problem, Vertices solution) {
  const Kernel& kernel = *problem.kernel;
  const auto name = [&](Vertex v) {
    return absl::StrCat("'", std::string(problem.source->labels[v]), "'");
  };
  absl::flat_hash_set<Vertex> seen;
  for (const Vertex v : solution) {
    if (v >= kernel.roles.size()) return Refuse(absl::StrCat("there is no vertex number ", v));
    if (!std::ranges::binary_search(kernel.vertices, v)) {
      return Refuse(absl::StrCat(name(v), " is not in the kernel"));
    }
    if (!seen.insert(v).second) return Refuse(absl::StrCat(name(v), " comes twice"));
  }
  const Lengths lengths = kernel.Reduce(problem.lengths);
  if (lengths.empty()) return Refuse("the graph has no solution of this length");
  if (!lengths.Contains(solution.size())) {
    return Refuse(absl::StrCat("it has ", solution.size(), " vertices, and the kernel's k is ",
                               lengths.ToString()));
  }
  for (size_t i = problem.cycles ? 0 : 1; i < solution.size(); ++i) {
    const Vertex before = solution[(i == 0 ? solution.size() : i) - 1];
    if (!kernel.graph.HasEdge(before, solution[i])) {
      return Refuse(absl::StrCat("there is no edge ", name(before), " - ", name(solution[i])));
    }
  }
  return absl::OkStatus();
}

// The tree of one class.
template <typename Lister>
class OneClass : public Lister {
 public:
  OneClass(const Scope& scope, bool outside_only, Signature signature)
      : Lister(scope, outside_only), class_(std::move(signature)) {}

  Node Root() { return Lister::Start(class_); }

 private:
  Signature class_;
};

// Puts the filler into kernel solutions, and recognises the results. Both in search spelling.
class Images {
 public:
  explicit Images(const Problem& problem)
      : kernel_(*problem.kernel),
        filler_(kernel_.Filler(problem.lengths)),
        cycles_(problem.cycles) {}

  bool has_filler() const { return !filler_.empty(); }

  std::vector<Vertex> Of(Vertices solution) const {
    std::vector<Vertex> image(solution.begin(), solution.end());
    if (has_filler())
      image.insert(image.begin() + Position(solution), filler_.begin(), filler_.end());
    return image;
  }

  bool Has(Vertices member) const {
    const size_t start = Position(member);
    const size_t end = start + filler_.size();
    const auto dropped = [&](Vertex v) { return kernel_.roles[v] == Role::kDropped; };
    return end < member.size() && kernel_.IsFree(member[end]) &&
           std::ranges::equal(member.subspan(start, filler_.size()), filler_) &&
           std::cmp_equal(std::ranges::count_if(member, dropped), filler_.size());
  }

 private:
  std::ptrdiff_t Position(Vertices solution) const {
    const auto edge = std::ranges::adjacent_find(
        solution, [&](Vertex a, Vertex b) { return kernel_.IsFree(a) && kernel_.IsFree(b); });
    const bool ring = cycles_ && kernel_.IsFree(solution.front());
    return static_cast<std::ptrdiff_t>(FillerPosition(edge - solution.begin(), ring));
  }

  const Kernel& kernel_;
  Vertices filler_;
  bool cycles_;
};

class LiftCursor final : public Cursor {
 public:
  // `rest` is null unless the solution is the first of its class. With a filler it lists the whole
  // class, in which images come at most two in a row and are skipped here.
  LiftCursor(std::shared_ptr<const Problem> problem, Vertices solution,
             std::unique_ptr<Cursor> rest, uint64_t steps)
      : problem_(std::move(problem)),
        images_(*problem_),
        image_(images_.Of(solution)),
        rest_(std::move(rest)),
        steps_(steps) {
    if (problem_->mirrored) std::ranges::reverse(image_);
  }

  void Fill(Batch& batch, const Budget& budget) override {
    if (done() || batch.solution_count() >= budget.solutions) return;
    if (!image_.empty()) {
      batch.Add(std::exchange(image_, {}));
    } else if (images_.has_filler()) {
      FillWithoutImages(batch, budget);
    } else {
      rest_->Fill(batch, budget);
    }
  }

  bool done() const override { return image_.empty() && (rest_ == nullptr || rest_->done()); }
  uint64_t steps() const override { return steps_ + (rest_ != nullptr ? rest_->steps() : 0); }
  absl::Status SeekAfter(Vertices /*solution*/) override {
    return absl::InvalidArgumentError("a lift cannot be resumed");
  }

 private:
  void FillWithoutImages(Batch& batch, Budget budget) {
    // Each member becomes a run of its own, of at most this size.
    const uint64_t size = uint64_t{problem_->lengths.max} + 1;
    const uint64_t room = budget.vertices - std::min(budget.vertices, batch.vertices().size());
    budget.solutions =
        std::clamp<uint64_t>(room / size, 1, budget.solutions - batch.solution_count());
    members_.Clear();
    rest_->Fill(members_, budget);
    members_.ForEach([&](Vertices member) {
      steps_ += member.size();
      searched_.assign(member.begin(), member.end());
      if (problem_->mirrored) std::ranges::reverse(searched_);
      if (!images_.Has(searched_)) batch.Add(member);
    });
  }

  std::shared_ptr<const Problem> problem_;
  Images images_;
  std::vector<Vertex> image_;  // Empty once given.
  std::unique_ptr<Cursor> rest_;
  uint64_t steps_;
  Batch members_;
  std::vector<Vertex> searched_;
};

// The two spellings that a class lister could have: a cycle starts at its smallest core vertex,
// or else at its smallest vertex.
std::array<std::vector<Vertex>, 2> Spellings(const Problem& problem, Vertices solution) {
  std::vector<Vertex> forward(solution.begin(), solution.end());
  if (problem.cycles) {
    const auto rank = [&](Vertex v) { return std::pair(problem.kernel->IsFree(v), v); };
    std::ranges::rotate(forward, std::ranges::min_element(forward, {}, rank));
  }
  std::vector<Vertex> backward = forward;
  std::reverse(backward.begin() + (problem.cycles ? 1 : 0), backward.end());
  return {forward, backward};
}

template <typename Lister>
std::unique_ptr<Cursor> OpenClass(const std::shared_ptr<const Problem>& problem, const Scope& scope,
                                  bool outside_only, const Signature& signature) {
  return std::make_unique<TreeCursor<OneClass<Lister>>>(
      problem, OneClass<Lister>(scope, outside_only, signature), Split());
}

// In search spelling. A class is never empty.
std::vector<Vertex> FirstMember(const Problem& problem, Cursor& members) {
  Batch batch;
  while (batch.empty() && !members.done()) members.Fill(batch, {.solutions = 1});
  std::vector<Vertex> first;
  batch.ForEach([&](Vertices member) { first.assign(member.begin(), member.end()); });
  if (problem.mirrored) std::ranges::reverse(first);
  return first;
}

template <typename Lister>
absl::StatusOr<std::unique_ptr<Cursor>> LiftWith(const std::shared_ptr<const Problem>& problem,
                                                 Vertices solution) {
  const Scope in_kernel = Scope::OfKernel(*problem);
  for (const std::vector<Vertex>& spelling : Spellings(*problem, solution)) {
    Traversal traversal(ClassTree<Lister>(in_kernel, nullptr));
    if (!traversal.SeekAfter(spelling)) continue;
    const Signature& signature = traversal.tree().signature();
    const std::unique_ptr<Cursor> kept = OpenClass<Lister>(problem, in_kernel, false, signature);
    std::unique_ptr<Cursor> rest;
    if (FirstMember(*problem, *kept) == spelling) {
      const bool outside_only = !Images(*problem).has_filler();
      rest = OpenClass<Lister>(problem, Scope::OfGraph(*problem), outside_only, signature);
    }
    return std::make_unique<LiftCursor>(problem, spelling, std::move(rest),
                                        traversal.steps() + kept->steps());
  }
  return Refuse("it does not have the query's ends or through vertices");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Cursor>> Lift(const Plan& plan, Vertices solution) {
  const std::shared_ptr<const Problem>& problem = plan.problem();
  if (problem->kernel == nullptr) return absl::InvalidArgumentError("lifting needs a kernel");
  if (problem->shard.count > 1) return absl::InvalidArgumentError("a lift has no shards");
  if (absl::Status status = CheckInKernel(*problem, solution); !status.ok()) return status;
  return problem->kernel->type.family == Family::kComponents
             ? LiftWith<RouteLister>(problem, solution)
             : LiftWith<SlotLister>(problem, solution);
}

}  // namespace pathlift
