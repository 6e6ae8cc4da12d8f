#include "server/engine/classes/lift.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/classes/class_tree.h"
#include "server/engine/classes/route_lister.h"
#include "server/engine/classes/slot_lister.h"
#include "server/engine/tree/tree_cursor.h"

namespace pathlift {
namespace {

absl::Status Refuse(const std::string& cause) {
  return absl::InvalidArgumentError(absl::StrCat("not a solution of the kernel: ", cause));
}

// The solution under the instance's numbers.
absl::StatusOr<std::vector<Vertex>> FindInKernel(const Scope& scope, Vertices given) {
  const Instance& instance = scope.instance;
  const Kernel& kernel = scope.kernel;
  const Labels& labels = instance.stored->labels;
  const auto quoted = [&](Vertex v) { return absl::StrCat("'", std::string(labels[v]), "'"); };
  const auto name = [&](Vertex v) { return quoted(instance.ToStored(v)); };
  std::vector<Vertex> solution;
  absl::flat_hash_set<Vertex> seen;
  for (const Vertex v : given) {
    if (v >= labels.size()) return Refuse(absl::StrCat("there is no vertex number ", v));
    if (!std::ranges::binary_search(kernel.vertices,
                                    solution.emplace_back(instance.FromStored(v)))) {
      return Refuse(absl::StrCat(quoted(v), " is not in the kernel"));
    }
    if (!seen.insert(v).second) return Refuse(absl::StrCat(quoted(v), " comes twice"));
  }
  const Lengths lengths = kernel.Reduce(instance.lengths);
  if (lengths.empty()) return Refuse("the graph has no solution of this length");
  if (!lengths.Contains(solution.size())) {
    return Refuse(absl::StrCat("it has ", solution.size(), " vertices, and the kernel's k is ",
                               lengths.ToString()));
  }
  for (size_t i = instance.cycles ? 0 : 1; i < solution.size(); ++i) {
    const Vertex before = solution[(i == 0 ? solution.size() : i) - 1];
    if (!kernel.Unreversed().HasEdge(before, solution[i])) {
      return Refuse(absl::StrCat("there is no edge ", name(before),
                                 instance.directed ? " -> " : " - ", name(solution[i])));
    }
  }
  if (instance.reversed) std::ranges::reverse(solution);
  return solution;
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

// Puts the filler into kernel solutions, and recognises the results.
class Images {
 public:
  explicit Images(const Scope& scope)
      : kernel_(scope.kernel),
        filler_(kernel_.Filler(scope.instance.lengths)),
        cycles_(scope.instance.cycles) {}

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
  LiftCursor(const Scope& scope, Vertices solution, std::unique_ptr<Cursor> rest, uint64_t steps)
      : longest_(scope.instance.lengths.max),
        images_(scope),
        image_(images_.Of(solution)),
        rest_(std::move(rest)),
        steps_(steps) {}

  void Fill(Batch& batch, const Quota& quota) override {
    if (done() || batch.solution_count() >= quota.solutions) return;
    if (!image_.empty()) {
      batch.Add(std::exchange(image_, {}));
    } else if (images_.has_filler()) {
      FillWithoutImages(batch, quota);
    } else {
      rest_->Fill(batch, quota);
    }
  }

  bool done() const override { return image_.empty() && (rest_ == nullptr || rest_->done()); }
  uint64_t steps() const override { return steps_ + (rest_ != nullptr ? rest_->steps() : 0); }
  absl::Status SeekAfter(Vertices /*solution*/) override {
    return absl::InvalidArgumentError("a lift cannot be resumed");
  }

 private:
  void FillWithoutImages(Batch& batch, Quota quota) {
    // Each member becomes a block of its own, of at most this size.
    const uint64_t size = uint64_t{longest_} + 1;
    const uint64_t room = quota.slots - std::min(quota.slots, batch.slots().size());
    quota.solutions =
        std::clamp<uint64_t>(room / size, 1, quota.solutions - batch.solution_count());
    members_.Clear();
    rest_->Fill(members_, quota);
    members_.ForEach([&](Vertices member) {
      steps_ += member.size();
      if (!images_.Has(member)) batch.Add(member);
    });
  }

  uint32_t longest_;
  Images images_;
  std::vector<Vertex> image_;  // Empty once given.
  std::unique_ptr<Cursor> rest_;
  uint64_t steps_;
  Batch members_;
};

// The spellings that a class lister could have: a cycle starts at its smallest core vertex, or else
// at its smallest vertex.
std::vector<std::vector<Vertex>> Spellings(const Scope& scope, Vertices solution) {
  const bool cycle = scope.instance.cycles;
  std::vector<Vertex> forward(solution.begin(), solution.end());
  if (cycle) {
    const auto rank = [&](Vertex v) { return std::pair(scope.kernel.IsFree(v), v); };
    std::ranges::rotate(forward, std::ranges::min_element(forward, {}, rank));
  }
  if (scope.instance.directed) return {forward};
  std::vector<Vertex> backward = forward;
  std::reverse(backward.begin() + (cycle ? 1 : 0), backward.end());
  return {forward, backward};
}

template <typename Lister>
std::unique_ptr<Cursor> OpenClass(const Scope& scope, bool outside_only,
                                  const Signature& signature) {
  return std::make_unique<TreeCursor<OneClass<Lister>>>(
      OneClass<Lister>(scope, outside_only, signature), scope.instance.lengths.max, Split());
}

// A class is never empty.
std::vector<Vertex> FirstMember(Cursor& members) {
  Batch batch;
  while (batch.empty() && !members.done()) members.Fill(batch, {.solutions = 1});
  std::vector<Vertex> first;
  batch.ForEach([&](Vertices member) { first.assign(member.begin(), member.end()); });
  return first;
}

template <typename Lister>
absl::StatusOr<std::unique_ptr<Cursor>> LiftWith(const Scope& whole, Vertices solution) {
  const Scope in_kernel = Scope::OfKernel(whole.instance, whole.kernel);
  for (const std::vector<Vertex>& spelling : Spellings(whole, solution)) {
    Traversal traversal(ClassTree<Lister>(in_kernel, nullptr));
    if (!traversal.SeekAfter(spelling)) continue;
    const Signature& signature = traversal.tree().signature();
    const std::unique_ptr<Cursor> kept = OpenClass<Lister>(in_kernel, false, signature);
    std::unique_ptr<Cursor> rest;
    if (FirstMember(*kept) == spelling) {
      rest = OpenClass<Lister>(whole, /*outside_only=*/!Images(whole).has_filler(), signature);
    }
    return std::make_unique<LiftCursor>(whole, spelling, std::move(rest),
                                        traversal.steps() + kept->steps());
  }
  return Refuse("it does not have the query's ends or through vertices");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Cursor>> LiftSolution(const Instance& instance, const Kernel& kernel,
                                                     Vertices solution) {
  const Scope whole = Scope::OfGraph(instance, kernel);
  PATHLIFT_LET(auto found, FindInKernel(whole, solution));
  return kernel.type.family == Family::kComponents ? LiftWith<RouteLister>(whole, found)
                                                   : LiftWith<SlotLister>(whole, found);
}

}  // namespace pathlift
