#include "server/engine/kernel/wishes.h"

#include <algorithm>
#include <array>
#include <limits>

#include "server/engine/kernel/anchors.h"
#include "server/engine/kernel/pair_table.h"

namespace pathlift {
namespace {

class Matcher {
 public:
  Matcher(const Graph& graph, const Kernel& kernel, Wishes wishes, Interrupt& interrupt)
      : parts_(kernel.parts),
        wishes_(wishes),
        interrupt_(interrupt),
        anchors_(graph, kernel),
        directed_(graph.directed()),
        nothing_(kernel.modulator.size()),
        grants_(nothing_ + (directed_ ? 1 : 0), directed_),
        matched_(parts_.kind_count()),
        visits_(parts_.kind_count()) {
    const uint64_t size = kernel.modulator.size();
    open_ = directed_ ? (size + 1) * (size + 1) * wishes.per_pair
                      : size * (size - 1) / 2 * wishes.per_pair + size * wishes.per_vertex;
  }

  std::vector<uint32_t> Run() {
    for (uint32_t kind = 0; kind < matched_.size() && Unfinished(); ++kind) GrantGreedily(kind);
    for (uint32_t kind = 0; kind < matched_.size(); ++kind) {
      while (Unfinished() && HasSpare(kind) && Augment(kind)) ++matched_[kind];
    }
    return matched_;
  }

 private:
  // The kinds that fulfil the wishes of one pair. A vertex's own are those of the pair (x, x).
  struct Grant {
    std::array<uint32_t, 3> kinds{};
    uint8_t count = 0;
  };
  // How a search reached a kind: `from` would take over its grant of the pair (a, b).
  struct Visit {
    uint32_t search = 0;
    uint32_t from = 0;
    uint32_t a = 0;
    uint32_t b = 0;
  };
  // What a failed search has reached can be part of no later augmenting path.
  static constexpr uint32_t kExhausted = std::numeric_limits<uint32_t>::max();

  bool Unfinished() const { return open_ > 0 && !interrupt_.stopped(); }
  bool HasSpare(uint32_t kind) const { return matched_[kind] < parts_.Copies(kind); }

  // Calls `visit(a, b)` for the pairs that a kind could serve, until it returns true.
  template <typename VisitPair>
  bool AnyPair(uint32_t kind, VisitPair visit) {
    const Vertex model = parts_.Members(kind).front();
    anchors_.Before(model, near_);
    if (directed_) {
      anchors_.After(model, onward_);
      near_.push_back(nothing_);
      onward_.push_back(nothing_);
      return std::ranges::any_of(near_, [&](uint32_t a) {
        return !interrupt_.After(onward_.size()) &&
               std::ranges::any_of(onward_, [&](uint32_t b) { return visit(a, b); });
      });
    }
    const size_t own = wishes_.per_vertex > 0 ? 1 : 0;
    for (size_t i = 0; i < near_.size() && !interrupt_.After(i + 1); ++i) {
      for (size_t j = 0; j < i + own; ++j) {
        if (visit(near_[i], near_[j])) return true;
      }
    }
    return false;
  }

  bool TryGrant(uint32_t a, uint32_t b, uint32_t kind) {
    Grant& grant = grants_(a, b);
    if (grant.count == (a == b && !directed_ ? wishes_.per_vertex : wishes_.per_pair)) return false;
    grant.kinds[grant.count++] = kind;
    --open_;
    return true;
  }

  void GrantGreedily(uint32_t kind) {
    AnyPair(kind, [&](uint32_t a, uint32_t b) {
      while (HasSpare(kind) && TryGrant(a, b, kind)) ++matched_[kind];
      return !HasSpare(kind);
    });
  }

  bool Augment(uint32_t start) {
    if (visits_[start].search == kExhausted) return false;
    visits_[start].search = ++search_;
    queue_ = {start};
    for (size_t i = 0; i < queue_.size(); ++i) {
      const uint32_t kind = queue_[i];
      if (AnyPair(kind, [&](uint32_t a, uint32_t b) { return GrantOrQueue(a, b, kind); })) {
        HandOver(kind, start);
        return true;
      }
    }
    for (const uint32_t kind : queue_) visits_[kind].search = kExhausted;
    return false;
  }

  bool GrantOrQueue(uint32_t a, uint32_t b, uint32_t kind) {
    if (TryGrant(a, b, kind)) return true;
    const Grant& grant = grants_(a, b);
    for (const uint32_t holder : std::span(grant.kinds).first(grant.count)) {
      if (visits_[holder].search >= search_) continue;
      visits_[holder] = {.search = search_, .from = kind, .a = a, .b = b};
      queue_.push_back(holder);
    }
    return false;
  }

  void HandOver(uint32_t kind, uint32_t start) {
    for (; kind != start; kind = visits_[kind].from) {
      const Visit& visit = visits_[kind];
      *std::ranges::find(grants_(visit.a, visit.b).kinds, kind) = visit.from;
    }
  }

  const Parts& parts_;
  Wishes wishes_;
  Interrupt& interrupt_;
  Anchors anchors_;
  bool directed_;
  uint32_t nothing_;  // Stands for the start or the end of a path.
  PairTable<Grant> grants_;
  uint64_t open_;  // Wishes not yet granted.
  std::vector<uint32_t> matched_;
  std::vector<Visit> visits_;
  uint32_t search_ = 0;
  std::vector<uint32_t> queue_;
  std::vector<uint32_t> near_;
  std::vector<uint32_t> onward_;
};

}  // namespace

std::vector<uint32_t> GrantWishes(const Graph& graph, const Kernel& kernel, Wishes wishes,
                                  Interrupt& interrupt) {
  return Matcher(graph, kernel, wishes, interrupt).Run();
}

}  // namespace pathlift
