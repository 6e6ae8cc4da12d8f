#include "server/engine/classes/class_lister.h"

#include <numeric>

namespace pathlift {

ClassLister::ClassLister(const Scope& scope, bool outside_only)
    : TreeBase(scope.graph.vertex_count()),
      scope_(scope),
      outside_only_(outside_only),
      candidates_(scope) {}

uint64_t ClassLister::StepsToStart(const Signature& signature) const {
  uint64_t steps = 0;
  // A clique's lists are short: its edges grow with the square of its vertices.
  if (scope_.kernel.type.family == Family::kClique) return steps;
  for (const Gap& gap : signature.gaps) {
    const Key key = scope_.Normalized(gap.key);
    if (candidates_.Has(key)) continue;
    steps += key.before == kNoVertex ? scope_.free.size() : scope_.graph.Degree(key.before);
    if (key.after < Key::kRing) steps += scope_.graph.Predecessors(key.after).size();
  }
  return steps;
}

double ClassLister::StepsToCount() const {
  if (!started()) return -1;
  constexpr size_t kMostJoinedGaps = 10;  // More seldom all compete for vertices.
  double subsets = 1;
  for (size_t i = 0; i < std::min(signature_->gaps.size(), kMostJoinedGaps); ++i) subsets *= 3;
  double formula = 200 + subsets / 3;
  double listing = signature_->gaps.size() > lists_.size() ? formula : 1;
  for (const auto& list : lists_) {
    const size_t size = list->vertices.size();
    formula += 2 * static_cast<double>(std::min<size_t>(size, scope_.kernel.parts.kind_count()));
    listing *= static_cast<double>(size);
  }
  return std::min(formula, listing);
}

std::span<const Choice> ClassLister::Numbers(size_t least, size_t most) {
  if (numbers_.empty()) {
    numbers_.resize(scope_.free.size() + 1);
    std::iota(numbers_.begin(), numbers_.end(), 0);
  }
  return std::span(numbers_).subspan(least, most + 1 - least);
}

}  // namespace pathlift
