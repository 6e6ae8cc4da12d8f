#include "server/engine/classes/route_lister.h"

#include <algorithm>

namespace pathlift {

Node RouteLister::Start(const Signature& signature) {
  signature_ = &signature;
  Lay();
  prelude_ = outside_only_ && !blanks_.empty() ? 1 : 0;
  if (blanks_.empty()) return OnlyMember();
  if (outside_only_) return {.leaves = {}, .choices = Numbers(0, routes_.size() - 1)};
  return NextBlank();
}

void RouteLister::Lay() {
  const Signature& signature = *signature_;
  SetLength(signature.cells.size());
  std::ranges::replace_copy(signature.cells, stem_.begin(), kNoVertex, 0);
  steps_ += 4 * length_;
  lists_.clear();
  routes_.clear();
  for (const Gap& gap : signature.gaps) {
    routes_.emplace_back(Symmetric() && !routes_.empty() ? routes_[0].first : Fetch(gap.key), gap);
  }
  // Single vertices with long lists come last: they make the runs.
  std::ranges::sort(routes_, {}, [](const auto& route) {
    return std::tuple(route.second.key.size == 1, route.first->vertices.size(), route.second.start);
  });
  blanks_.clear();
  for (uint32_t index = 0; index < routes_.size(); ++index) {
    const auto& [list, gap] = routes_[index];
    const bool backward = list->key.before != gap.key.before;
    for (uint32_t i = 0; i < gap.key.size; ++i) {
      blanks_.push_back({.list = list,
                         .route_index = index,
                         .position = gap.start + (backward ? gap.key.size - 1 - i : i),
                         .first = i == 0});
    }
  }
}

bool RouteLister::Push(const Choice* choice, Node& child) {
  if (depth_ < prelude_) {
    exit_ = *choice;
    if (Allowed(*routes_[exit_].first, exit_).empty()) return false;
    ++depth_;
    child = NextBlank();
    return true;
  }
  const Vertex v = *choice;
  if (used_[v] != 0) return false;
  const Parts& parts = scope_.kernel.parts;
  Blank& blank = blanks_[filled()];
  if (!blank.first) {
    blank.route = blanks_[filled() - 1].route.To(parts.PlaceOf(v));
  } else if (blank.list->key.size > 1) {
    const Vertices part = parts.PartOf(v);
    PlaceSet open = 0;
    for (size_t place = 0; place < part.size(); ++place) open |= (used_[part[place]] ^ 1U) << place;
    blank.route = Route(scope_.graph, parts, blank.list->key, v, open);
    steps_ += 2 * part.size();
    if (!blank.route.Feasible()) return false;
  }
  if (filled() == 0) first_chosen_ = choice;
  stem_[blank.position] = v;
  used_[v] = 1;
  ++depth_;
  child = NextBlank();
  return true;
}

Vertices RouteLister::Starts(const Blank& blank) const {
  const Vertices starts = Allowed(*blank.list, blank.route_index);
  return Symmetric() && blank.route_index == 1 ? After(starts, first_chosen_) : starts;
}

Node RouteLister::NextBlank() {
  Blank& blank = blanks_[filled()];
  Vertices open;
  if (blank.first) {
    open = Starts(blank);
  } else {
    size_t count = 0;
    blanks_[filled() - 1].route.ForEachStep(
        [&](const Route& longer) { blank.onward[count++] = longer.last(); });
    steps_ += blank.list->key.size;
    open = Vertices(blank.onward).first(count);
  }
  if (filled() + 1 == blanks_.size()) return {.leaves = open, .choices = {}};
  return {.leaves = {}, .choices = open};
}

bool RouteLister::AsPairs(Pairs& pairs) {
  if (!started() || depth_ < prelude_ || filled() + 2 != blanks_.size()) return false;
  const Blank& outer = blanks_[filled()];
  const Blank& inner = blanks_.back();
  if (!outer.first || !inner.first || Symmetric()) return false;
  pairs = {.stem = {stem_.data(), length_},
           .outer_hole = outer.position,
           .inner_hole = inner.position,
           .outer = Starts(outer),
           .inner = Starts(inner)};
  return true;
}

std::optional<Choice> RouteLister::Toward(Vertices solution) const {
  if (solution.size() != length_) return std::nullopt;
  if (depth_ < prelude_) {
    const auto dropped = std::ranges::find_if(blanks_, [&](const Blank& blank) {
      return scope_.kernel.roles[solution[blank.position]] == Role::kDropped;
    });
    return dropped == blanks_.end() ? kNone : dropped->route_index;
  }
  if (filled() + 1 >= blanks_.size()) return std::nullopt;
  return solution[blanks_[filled()].position];
}

}  // namespace pathlift
