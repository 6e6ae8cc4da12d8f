#include "server/engine/classes/signature_search.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "server/graph/order.h"

namespace pathlift {
namespace {

constexpr size_t kMostCachedMoves = 1 << 23;
// Steps that a move costs besides its matching.
constexpr uint64_t kStepsPerMove = 8;

// The end of a path is kNoVertex, which wraps to 0 here.
constexpr uint32_t kGapBits = 4;
Choice Encode(Vertex next, uint32_t gap) { return (next + 1) << kGapBits | gap; }
}  // namespace

SignatureSearch::SignatureSearch(const Scope& scope, const LiveSignatures* live)
    : TreeBase(scope.graph.vertex_count()),
      scope_(scope),
      instance_(scope.instance),
      family_(scope.kernel.type.family),
      widest_gap_(family_ == Family::kClique ? 2 : scope.kernel.type.largest_part()),
      live_(live),
      missing_(instance_.through.size()),
      candidates_(Scope::OfKernel(instance_, scope.kernel)),
      matching_(scope.graph.vertex_count()),
      pruner_(scope.graph.vertex_count()) {}

std::span<const Choice> SignatureSearch::Root() {
  if (live_ != nullptr) node_ = live_->root();
  return Moves();
}

SignatureSearch::Move SignatureSearch::Decode(Choice choice) const {
  const Vertex last = cores_.empty() ? kNoVertex : cores_.back();
  const Vertex next = (choice >> kGapBits) - 1;
  const uint32_t size = choice % (1U << kGapBits);
  if (next == kNoVertex) {
    return instance_.cycles ? Move{Move::kRing, {last, Key::kRing, size}}
                            : Move{Move::kEnd, {last, kNoVertex, size}};
  }
  const bool returns = instance_.cycles && !cores_.empty() && next == cores_[0];
  return {returns ? Move::kReturn : Move::kVisit, {last, next, size}};
}

bool SignatureSearch::Push(const Choice* choice, std::span<const Choice>& moves) {
  assert(!closed_);
  const auto [kind, gap] = Decode(*choice);
  const bool allowed = kind == Move::kVisit ? MayVisit(gap.after, gap.size)
                                            : MayClose(gap.size) && IsCanonical(gap.size);
  if (!allowed) return false;

  steps_ += kStepsPerMove;
  const Mark mark = {static_cast<uint32_t>(signature_.cells.size()),
                     static_cast<uint32_t>(signature_.gaps.size()),
                     static_cast<uint32_t>(lists_.size()), node_};
  if (gap.size > 0) {
    if (!Supply(gap)) {
      Restore(mark);
      return false;
    }
    signature_.gaps.push_back({gap, mark.cells});
    signature_.cells.resize(mark.cells + gap.size, kNoVertex);
  }
  trail_.push_back(mark);
  if (live_ != nullptr) node_ = live_->children[choice - live_->moves.data()];
  kind == Move::kVisit ? Visit(gap.after) : Close();
  moves = closed_ ? std::span<const Choice>() : Moves();
  return true;
}

void SignatureSearch::Visit(Vertex next) {
  if (cores_.empty()) {
    const std::vector<Vertex>& core = scope_.kernel.core;
    usable_core_ =
        instance_.cycles ? core.end() - std::ranges::lower_bound(core, next) : core.size();
  }
  if (cores_.size() == Pivot()) {
    greater_left_ = scope_.kernel.core.end() - std::ranges::upper_bound(scope_.kernel.core, next);
  } else if (cores_.size() > Pivot() && next > cores_[Pivot()]) {
    --greater_left_;
  }
  signature_.cells.push_back(next);
  cores_.push_back(next);
  used_[next] = 1;
  missing_ -= instance_.Required(next);
}

void SignatureSearch::Close() {
  closed_ = true;
  const std::vector<Gap>& gaps = signature_.gaps;
  const size_t axis = instance_.cycles ? 2 : 1;  // The most core vertices that reversal can fix.
  signature_.core_count = cores_.size();
  const bool equal_gaps = gaps.size() == 2 && gaps[0].key.size == gaps[1].key.size;
  signature_.symmetric =
      !instance_.directed && (cores_.size() < axis || (cores_.size() == axis && equal_gaps));
}

void SignatureSearch::Pop() {
  if (!std::exchange(closed_, false)) {
    used_[cores_.back()] = 0;
    missing_ += instance_.Required(cores_.back());
    if (cores_.size() > Pivot() && cores_.back() > cores_[Pivot()]) ++greater_left_;
    cores_.pop_back();
  }
  Restore(trail_.back());
  trail_.pop_back();
}

void SignatureSearch::Restore(const Mark& mark) {
  signature_.cells.resize(mark.cells);
  signature_.gaps.resize(mark.gaps);
  matching_.Truncate(mark.lists);
  lists_.resize(mark.lists);
  node_ = mark.node;
}

bool SignatureSearch::MayVisit(Vertex next, uint32_t gap) const {
  const uint64_t length = signature_.cells.size() + gap + 1;
  if (used_[next] != 0 || length > scope_.lengths.max) return false;
  if (cores_.empty()) {
    if (!instance_.MayStart(next)) return false;
    if (instance_.cycles && !instance_.through.empty() && next > instance_.through[0]) return false;
  } else if (instance_.cycles && next < cores_[0]) {
    return false;
  }
  if (IsReversible() && cores_.size() > Pivot() && greater_left_ == 0) return false;
  const auto room = static_cast<uint32_t>(scope_.lengths.max - length);
  if (missing_ - instance_.Required(next) > room || !instance_.InReach(next, room, used())) {
    return false;
  }
  const uint64_t core = cores_.empty() ? scope_.kernel.core.size() : usable_core_;
  const uint64_t core_left = core - cores_.size() - 1;
  if (core + scope_.free.size() < scope_.lengths.min) return false;
  return family_ == Family::kClique ||
         length + core_left * (widest_gap_ + 1) + widest_gap_ >= scope_.lengths.min;
}

bool SignatureSearch::MayClose(uint32_t gap) const {
  if (missing_ > 0) return false;
  uint64_t length = signature_.cells.size() + gap;
  const auto stretches = [](const Gap& other) { return other.key.size == 2; };
  if (family_ == Family::kClique && (gap == 2 || std::ranges::any_of(signature_.gaps, stretches))) {
    length = std::max<uint64_t>(length, scope_.lengths.min);
  }
  return scope_.lengths.Contains(length) && length - cores_.size() <= scope_.free.size();
}

// Whether the signature, once closed with this gap, is the spelling to list.
bool SignatureSearch::IsCanonical(uint32_t gap) const {
  if (cores_.empty() || (instance_.directed && !instance_.has_sources)) return true;
  // With so few core vertices, the one earlier gap tells the two directions apart.
  const uint32_t earlier_gap = signature_.cells.size() - cores_.size();
  if (instance_.cycles) {
    return cores_.size() > 2 ? cores_[1] < cores_.back() : earlier_gap <= gap;
  }
  if (instance_.has_sources) {
    return gap == 0 ? instance_.Completes(cores_[0], cores_.back()) : !instance_.has_targets;
  }
  return cores_.size() > 1 ? cores_[0] < cores_.back() : earlier_gap <= gap;
}

// Whether the kernel can fill this gap besides the earlier ones.
bool SignatureSearch::Supply(Key key) {
  if (family_ == Family::kComponents) {
    // A key that is offered at all is offered by more components than there are gaps.
    return !candidates_.Get(scope_.Normalized(key), steps_)->vertices.empty();
  }
  if (key.size == 1) return Reserve(key);
  // Of a longer gap in the clique, only the blanks next to the core are constrained.
  return (key.before >= Key::kRing || Reserve({key.before, kNoVertex, 1})) &&
         (key.after >= Key::kRing || Reserve({key.after, kNoVertex, 1}));
}

bool SignatureSearch::Reserve(Key key) {
  std::shared_ptr<const CandidateList> list = candidates_.Get(scope_.Normalized(key), steps_);
  if (!matching_.Add(list->vertices, used(), steps_)) return false;
  lists_.push_back(std::move(list));
  return true;
}

std::span<const Choice> SignatureSearch::Moves() {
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
std::vector<Choice> SignatureSearch::FindMoves() {
  const Kernel& kernel = scope_.kernel;
  std::vector<Choice> moves;
  const auto add_gaps = [&](Vertex next, uint32_t least, uint32_t most) {
    for (uint32_t gap = least; gap <= most; ++gap) moves.push_back(Encode(next, gap));
  };
  if (cores_.empty()) {
    const bool starts_in_core = instance_.cycles || instance_.has_sources;
    if (!instance_.has_sources) add_gaps(kNoVertex, 1, widest_gap_);
    for (const Vertex v : kernel.core) add_gaps(v, 0, starts_in_core ? 0 : widest_gap_);
    return moves;
  }
  if (!instance_.cycles) add_gaps(kNoVertex, 0, widest_gap_);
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
void SignatureSearch::AddNeighborsOfFree(Vertex from, std::vector<Vertex>& beyond) {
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

Choice SignatureSearch::Toward(Vertices solution) const {
  size_t start = 0;
  if (!cores_.empty()) {
    const Vertices rest = solution.subspan(std::min(signature_.cells.size() - 1, solution.size()));
    start = std::ranges::find(rest, cores_.back()) - rest.begin() + signature_.cells.size();
  }
  size_t end = start;
  while (end < solution.size() && scope_.kernel.roles[solution[end]] != Role::kCore) ++end;
  // A gap that is too wide is cut too: then the solution matches no stem.
  const auto gap = static_cast<uint32_t>(std::min<size_t>(end - start, widest_gap_));
  if (end < solution.size()) return Encode(solution[end], gap);
  return Encode(instance_.cycles && !cores_.empty() ? cores_[0] : kNoVertex, gap);
}

// Free vertices are all taken to be unused, which can only make a dead end look alive.
bool SignatureSearch::Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
  if (live_ != nullptr || depth > cores_.size() || (depth == 0 && instance_.cycles)) return false;
  const Kernel& kernel = scope_.kernel;
  const auto behind = static_cast<uint32_t>(
      std::max<size_t>(1, depth < trail_.size() ? trail_[depth].cells : signature_.cells.size()));
  // A solution in a clique is longer than its member in the kernel by the dropped vertices at most,
  // and a long gap that lies behind may take any free ones.
  const auto stretches = [&](const Gap& gap) {
    return gap.key.size == 2 && gap.start + 1 < behind;
  };
  uint64_t covered = behind;
  if (family_ == Family::kClique) {
    covered += scope_.free.size() -
               (std::ranges::any_of(signature_.gaps, stretches) ? 0 : kernel.kept_count);
  }
  const Lengths edges = {
      static_cast<uint32_t>(std::max<uint64_t>(scope_.lengths.min, covered) - covered),
      scope_.lengths.max - behind};
  const Vertices later = Vertices(cores_).subspan(depth);
  SetUsed(later, 0);
  const auto open = [&](Vertex v) {
    return used_[v] == 0 && (!instance_.cycles || v > cores_[0] || kernel.IsFree(v));
  };
  const auto last = [&](Vertex v) {
    return instance_.cycles ? kernel.graph.HasEdge(v, cores_[0]) : instance_.MayEnd(v);
  };
  const Vertices starts = instance_.has_sources ? instance_.sources : kernel.vertices;
  const Vertices tips = depth == 0 ? starts : Vertices(&cores_[depth - 1], 1);
  std::vector<Vertex> owed;
  std::ranges::copy_if(instance_.through, std::back_inserter(owed),
                       [&](Vertex v) { return used_[v] == 0; });

  const bool hopeless =
      pruner_.Refutes({kernel.graph, tips, open, last, edges, owed}, rigour, interrupt);
  SetUsed(later, 1);
  return hopeless;
}

}  // namespace pathlift
