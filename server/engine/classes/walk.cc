#include "server/engine/classes/walk.h"

#include <algorithm>
#include <utility>

#include "server/graph/order.h"

namespace pathlift {
namespace {

constexpr size_t kMostCachedMoves = 1 << 23;
// Steps that a move costs besides its matching.
constexpr uint64_t kStepsPerMove = 8;

// The end of a path is kNoVertex, which wraps to 0 here.
constexpr uint32_t kGapBits = 4;
Choice Move(Vertex next, uint32_t gap) { return (next + 1) << kGapBits | gap; }
Vertex NextOf(Choice move) { return (move >> kGapBits) - 1; }
uint32_t GapOf(Choice move) { return move % (1U << kGapBits); }

}  // namespace

Walk::Walk(const Scope& scope, const LiveSignatures* live)
    : TreeBase(scope.graph.vertex_count()),
      scope_(scope),
      problem_(scope.problem),
      family_(scope.kernel.type.family),
      widest_gap_(family_ == Family::kClique ? 2 : scope.kernel.type.largest_part()),
      live_(live),
      missing_(problem_.through.size()),
      candidates_(Scope::OfKernel(problem_)),
      matching_(scope.graph.vertex_count()),
      survey_(scope.kernel.graph, problem_) {}

std::span<const Choice> Walk::Root() {
  if (live_ != nullptr) node_ = live_->root();
  return Moves();
}

bool Walk::Push(const Choice* move, std::span<const Choice>& moves) {
  const Vertex next = NextOf(*move);
  const uint32_t gap = GapOf(*move);
  const bool closes =
      next == kNoVertex || (problem_.cycles && !cores_.empty() && next == cores_[0]);
  if (closes ? !MayClose(gap) || !IsCanonical(gap) : !MayVisit(next, gap)) return false;

  steps_ += kStepsPerMove;
  const Mark mark = {static_cast<uint32_t>(signature_.cells.size()),
                     static_cast<uint32_t>(signature_.gaps.size()),
                     static_cast<uint32_t>(lists_.size()), node_};
  const bool ring = problem_.cycles && next == kNoVertex;
  const Key key = {cores_.empty() ? kNoVertex : cores_.back(), ring ? Key::kRing : next, gap};
  if (gap > 0) {
    if (!Supply(key)) {
      Restore(mark);
      return false;
    }
    signature_.gaps.push_back({key, mark.cells});
    signature_.cells.resize(mark.cells + gap, kNoVertex);
  }
  trail_.push_back(mark);
  if (live_ != nullptr) node_ = live_->children[move - live_->moves.data()];
  closed_ = closes;
  if (closes) {
    const std::vector<Gap>& gaps = signature_.gaps;
    const size_t mirrored_core = problem_.cycles ? 2 : 1;
    signature_.core_count = cores_.size();
    signature_.symmetric =
        cores_.size() < mirrored_core || (cores_.size() == mirrored_core && gaps.size() == 2 &&
                                          gaps[0].key.size == gaps[1].key.size);
    moves = {};
    return true;
  }
  if (cores_.empty()) {
    const std::vector<Vertex>& core = scope_.kernel.core;
    usable_core_ =
        problem_.cycles ? core.end() - std::ranges::lower_bound(core, next) : core.size();
  }
  signature_.cells.push_back(next);
  cores_.push_back(next);
  used_[next] = 1;
  missing_ -= problem_.Required(next);
  moves = Moves();
  return true;
}

void Walk::Pop() {
  if (!std::exchange(closed_, false)) {
    used_[cores_.back()] = 0;
    missing_ += problem_.Required(cores_.back());
    cores_.pop_back();
  }
  Restore(trail_.back());
  trail_.pop_back();
}

void Walk::Restore(const Mark& mark) {
  signature_.cells.resize(mark.cells);
  signature_.gaps.resize(mark.gaps);
  matching_.Truncate(mark.lists);
  lists_.resize(mark.lists);
  node_ = mark.node;
}

bool Walk::MayVisit(Vertex next, uint32_t gap) const {
  const uint64_t length = signature_.cells.size() + gap + 1;
  if (used_[next] != 0 || length > scope_.lengths.max) return false;
  if (cores_.empty()) {
    if (!problem_.MayStart(next)) return false;
    if (problem_.cycles && !problem_.through.empty() && next > problem_.through[0]) return false;
  } else if (problem_.cycles && next < cores_[0]) {
    return false;
  }
  const auto room = static_cast<uint32_t>(scope_.lengths.max - length);
  if (missing_ - problem_.Required(next) > room || !problem_.InReach(next, room, used())) {
    return false;
  }
  const uint64_t core = cores_.empty() ? scope_.kernel.core.size() : usable_core_;
  const uint64_t core_left = core - cores_.size() - 1;
  if (core + scope_.free.size() < scope_.lengths.min) return false;
  return family_ == Family::kClique ||
         length + core_left * (widest_gap_ + 1) + widest_gap_ >= scope_.lengths.min;
}

bool Walk::MayClose(uint32_t gap) const {
  if (missing_ > 0) return false;
  uint64_t length = signature_.cells.size() + gap;
  const auto stretches = [](const Gap& other) { return other.key.size == 2; };
  if (family_ == Family::kClique && (gap == 2 || std::ranges::any_of(signature_.gaps, stretches))) {
    length = std::max<uint64_t>(length, scope_.lengths.min);
  }
  return scope_.lengths.Contains(length) && length - cores_.size() <= scope_.free.size();
}

// Whether the signature, once closed with this gap, is the spelling to list.
bool Walk::IsCanonical(uint32_t gap) const {
  if (cores_.empty()) return true;
  // With so few core vertices, the one earlier gap tells the two directions apart.
  const uint32_t earlier_gap = signature_.cells.size() - cores_.size();
  if (problem_.cycles) {
    return cores_.size() > 2 ? cores_[1] < cores_.back() : earlier_gap <= gap;
  }
  if (problem_.has_sources) {
    return gap == 0 ? problem_.Completes(cores_[0], cores_.back()) : !problem_.has_targets;
  }
  return cores_.size() > 1 ? cores_[0] < cores_.back() : earlier_gap <= gap;
}

// Whether the kernel can fill this gap besides the earlier ones.
bool Walk::Supply(Key key) {
  if (family_ == Family::kComponents) {
    // A key that is offered at all is offered by more components than there are gaps.
    return !candidates_.Get(key.Normalized(), steps_)->vertices.empty();
  }
  if (key.size == 1) return Reserve(key);
  // Of a longer gap in the clique, only the blanks next to the core are constrained.
  return (key.before >= Key::kRing || Reserve({key.before, kNoVertex, 1})) &&
         (key.after >= Key::kRing || Reserve({key.after, kNoVertex, 1}));
}

bool Walk::Reserve(Key key) {
  std::shared_ptr<const CandidateList> list = candidates_.Get(key.Normalized(), steps_);
  if (!matching_.Add(list->vertices, used(), steps_)) return false;
  lists_.push_back(std::move(list));
  return true;
}

std::span<const Choice> Walk::Moves() {
  if (live_ != nullptr) return live_->Moves(node_);
  const Vertex from = cores_.empty() ? kNoVertex : cores_.back();
  if (const auto known = moves_.find(from); known != moves_.end()) return known->second;
  std::vector<Choice> moves = FindMoves();
  steps_ += moves.size();
  if (cached_moves_ + moves.size() <= kMostCachedMoves) {
    cached_moves_ += moves.size();
    return moves_[from] = std::move(moves);
  }
  uncached_moves_.resize(std::max(uncached_moves_.size(), depth() + 1));
  return uncached_moves_[depth()] = std::move(moves);
}

// Every move from the last core vertex that could be possible. Push tests each.
std::vector<Choice> Walk::FindMoves() {
  const Kernel& kernel = scope_.kernel;
  std::vector<Choice> moves;
  const auto add_gaps = [&](Vertex next, uint32_t least, uint32_t most) {
    for (uint32_t gap = least; gap <= most; ++gap) moves.push_back(Move(next, gap));
  };
  if (cores_.empty()) {
    const bool starts_in_core = problem_.cycles || problem_.has_sources;
    if (!problem_.has_sources) add_gaps(kNoVertex, 1, widest_gap_);
    for (const Vertex v : kernel.core) add_gaps(v, 0, starts_in_core ? 0 : widest_gap_);
    return moves;
  }
  if (!problem_.cycles) add_gaps(kNoVertex, 0, widest_gap_);
  for (const Vertex v : kernel.graph.Neighbors(cores_.back())) {
    if (kernel.roles[v] == Role::kCore) add_gaps(v, 0, 0);
  }
  std::vector<Vertex> beyond;
  AddNeighborsOfFree(cores_.back(), beyond);
  SortUnique(beyond);
  for (const Vertex v : beyond) add_gaps(v, 1, widest_gap_);
  return moves;
}

// Adds the core vertices that some route next to `from` may lead to.
void Walk::AddNeighborsOfFree(Vertex from, std::vector<Vertex>& beyond) {
  const Kernel& kernel = scope_.kernel;
  const auto in_core = [&](Vertex v) { return kernel.roles[v] == Role::kCore; };
  for (const Vertex first : kernel.graph.Neighbors(from)) {
    if (in_core(first)) continue;
    const bool clique = family_ == Family::kClique;
    for (const Vertex last :
         clique ? Vertices(kernel.free).first(kernel.kept_count) : kernel.parts.PartOf(first)) {
      steps_ += kernel.graph.Degree(last);
      std::ranges::copy_if(kernel.graph.Neighbors(last), std::back_inserter(beyond), in_core);
    }
    if (clique) return;
  }
}

Choice Walk::Toward(Vertices solution) const {
  size_t start = 0;
  if (!cores_.empty()) {
    const Vertices rest = solution.subspan(std::min(signature_.cells.size() - 1, solution.size()));
    start = std::ranges::find(rest, cores_.back()) - rest.begin() + signature_.cells.size();
  }
  size_t end = start;
  while (end < solution.size() && scope_.kernel.roles[solution[end]] != Role::kCore) ++end;
  // A gap that is too wide is cut too: then the solution matches no pattern.
  const auto gap = static_cast<uint32_t>(std::min<size_t>(end - start, widest_gap_));
  if (end < solution.size()) return Move(solution[end], gap);
  return Move(problem_.cycles && !cores_.empty() ? cores_[0] : kNoVertex, gap);
}

// Free vertices are all taken to be unused, which can only make a dead end look alive.
bool Walk::Hopeless(size_t depth) {
  if (live_ != nullptr || depth > cores_.size()) return false;
  const uint32_t length = depth < trail_.size() ? trail_[depth].cells : signature_.cells.size();
  const Vertices later = Vertices(cores_).subspan(depth);
  uint32_t missing = missing_;
  for (const Vertex v : later) missing += problem_.Required(v);
  Lengths edges = {0, scope_.lengths.max - length};
  if (family_ != Family::kClique) edges.min = std::max(scope_.lengths.min, length) - length;
  const Kernel& kernel = scope_.kernel;
  const auto open = [&](Vertex v) {
    return used_[v] == 0 && (!problem_.cycles || v > cores_[0] || kernel.IsFree(v));
  };
  SetUsed(later, 0);
  const bool surveyed = survey_.RunBriefly({&cores_[depth - 1], 1}, edges.max, open, steps_);
  SetUsed(later, 1);
  return surveyed && std::ranges::none_of(survey_.reached(), [&](const Survey::Reach& end) {
           return end.Allows(edges, missing) &&
                  (problem_.cycles ? kernel.graph.HasEdge(end.vertex, cores_[0])
                                   : problem_.MayEnd(end.vertex));
         });
}

}  // namespace pathlift
