#ifndef PATHLIFT_SERVER_ENGINE_RULES_PATH_DESCENT_H_
#define PATHLIFT_SERVER_ENGINE_RULES_PATH_DESCENT_H_

#include <algorithm>
#include <cstdint>
#include <span>

#include "server/engine/rules/descent.h"

namespace pathlift {

// The descent (descent.h) of a search for paths. `free` has room for the choices of the levels
// below.
template <bool kTimed, bool kPriced, typename Sink>
class PathDescent : public Descent<kTimed, kPriced> {
  using Base = Descent<kTimed, kPriced>;
  using Base::book_, Base::walks_, Base::used_, Base::first_, Base::to_, Base::heads_,
      Base::endings_, Base::prices_, Base::most_edges_, Base::steps_;
  using typename Base::Arcs;

 public:
  PathDescent(const RuleBook& book, const SearchPath& path, Sink& sink)
      : Base(book, path),
        sink_(sink),
        most_(book.most.empty() ? nullptr : book.most.data()),
        chain_(kTimed ? nullptr : book.bound().steps.get()),
        is_large_(ArcFetcher::Pays(walks_)) {}

  // Visits all that lies after these arcs from the tip, which lead to unused vertices and which the
  // rules allow. False if it has given up.
  // NOLINTNEXTLINE(misc-no-recursion): the tree allows it only a few levels.
  bool Take(const Tip& from, std::span<const WalkArc> arcs, WalkArc* free) {
    if (from.taken + 1 < most_edges_) return TakeInner(from, arcs, free);
    steps_ += arcs.size() / 2;
    if (AnyInDoubt(from, arcs)) return false;
    return sink_.Last(from, arcs, [&](WalkArc arc) {
      return static_cast<unsigned>(BarAfter(from, arc) < endings_[to_[arc]]) &
             static_cast<unsigned>(!kPriced || this->Allows(from.price + prices_[arc]));
    });
  }

  // The same for all arcs that may follow the tip's last one in time. Its vertex `v` is not yet
  // used. Requires two more levels at least, and no rules.
  bool TakeAll(const Tip& from, Vertex v, WalkArc* free) {
    return TakeSome(from, v, {walks_.Next(from.last), first_[from.node + 1]}, free);
  }

 private:
  // Times that rise, and steps that fail backwards, leave a path one spelling.
  [[gnu::always_inline]] uint32_t BarAfter(const Tip& from, WalkArc arc) const {
    if (from.taken == 0) return from.bar;
    if (kTimed) return 0;
    if (chain_ == nullptr || from.bar == 0) return from.bar;
    return chain_->Allow(walks_.rows[arc], walks_.rows[from.last]) ? from.bar : 0;
  }

  bool AnyInDoubt(const Tip& from, const auto& arcs) const {
    return this->has_doubt_ && std::ranges::any_of(arcs, [&](WalkArc arc) {
             return this->InDoubt(from.price + prices_[arc]);
           });
  }

  bool MayEnd(const Tip& tip) const {
    return tip.taken >= this->least_edges_ && tip.bar < endings_[tip.node] &&
           this->Allows(tip.price);
  }
  bool End(const Tip& tip) { return !this->InDoubt(tip.price) && sink_.One(tip); }

  // NOLINTNEXTLINE(misc-no-recursion)
  bool TakeInner(const Tip& from, std::span<const WalkArc> arcs, WalkArc* free) {
    if (is_large_) FetchAfter(from, arcs);
    for (const WalkArc arc : arcs) {
      Tip tip;
      if (!this->template Extend<Sink::kCounts>(from, arc, tip)) return false;
      tip.bar = BarAfter(from, arc);
      const Vertex v = heads_[arc];
      if (!sink_.Enter(tip, v)) continue;
      const Arcs next = this->RangeAfter(tip);
      steps_ += Base::kStepsPerNode + next.size() / 2;
      if (!sink_.Allows(steps_)) return false;
      if (!this->path_.rules.empty()) {
        if (!TakeByRules(tip, v, next, free)) return false;
        continue;
      }
      if (MayEnd(tip) && !End(tip)) return false;
      if (!(tip.taken + 1 == most_edges_ ? TakeLast(tip, next) : TakeSome(tip, v, next, free)))
        return false;
    }
    return true;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  [[gnu::always_inline]] bool TakeSome(const Tip& tip, Vertex v, Arcs arcs, WalkArc* free) {
    WalkArc* const end = Select(tip, v, arcs, free);
    used_[v] = 1;
    const bool whole = TakeInner(tip, {free, end}, end);
    used_[v] = 0;
    return whole;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  [[gnu::noinline]] bool TakeByRules(const Tip& tip, Vertex v, Arcs arcs, WalkArc* free) {
    this->Note(tip.taken, tip.last);
    this->Mark(v, 1);
    bool whole = !MayEnd(tip) || !this->AllAccept(tip) || End(tip);
    WalkArc* const end =
        tip.taken + 1 == most_edges_ ? SelectUnused(arcs, free) : Select(tip, v, arcs, free);
    whole = whole && Take(tip, this->Narrow(tip, {free, end}), end);
    this->Mark(v, -1);
    return whole;
  }

  [[gnu::always_inline]] void FetchAfter(const Tip& from, std::span<const WalkArc> arcs) const {
    (from.taken + 2 == most_edges_ ? book_.last_arcs : book_.any_arcs).FetchAfter(walks_, arcs);
    if constexpr (requires { sink_.Expect(0); }) {
      for (const WalkArc arc : arcs) sink_.Expect(walks_.Next(arc));
    }
  }

  // These take no branch on an arc, and neither do the tests below.
  [[gnu::always_inline]] WalkArc* Select(const Tip& tip, Vertex v, Arcs arcs, WalkArc* out) const {
    const auto needed = static_cast<int32_t>(this->least_edges_ - tip.taken);
    const bool has_gaps = !book_.walk_lengths.empty();
    const auto may_lead_on = this->MayLeadOn(tip, v);
    for (const WalkArc arc : arcs) {
      unsigned fits = (used_[heads_[arc]] ^ 1U) & may_lead_on(arc);
      if (most_ != nullptr) fits &= static_cast<unsigned>(most_[arc] >= needed);
      if (has_gaps) fits &= static_cast<unsigned>(book_.HasFittingLength(arc, tip.taken + 1));
      *out = arc;
      out += fits;
    }
    return out;
  }
  WalkArc* SelectUnused(Arcs arcs, WalkArc* out) const {
    for (const WalkArc arc : arcs) {
      *out = arc;
      out += used_[heads_[arc]] ^ 1U;
    }
    return out;
  }

  // The cheapest test that will do. Requires a tip with an arc, and no steps.
  [[gnu::always_inline]] bool TakeLast(const Tip& tip, Arcs arcs) {
    const Vertex* const heads = heads_;
    const Flag* const used = used_;
    const uint32_t bar = kTimed ? 0 : tip.bar;
    if (!kPriced || book_.ranges_fit_window) {
      if (kPriced && !arcs.empty() && this->InDoubt(tip.price + prices_[arcs.back()])) return false;
      if (bar < (walks_.serves_all_sources ? endings_[0] : walks_.least_endings[tip.node]))
        return sink_.Last(tip, arcs, [=](WalkArc arc) { return used[heads[arc]] ^ 1U; });
      if (walks_.serves_all_sources) {
        return sink_.Last(tip, arcs, [=](WalkArc arc) {
          return (used[heads[arc]] ^ 1U) & static_cast<unsigned>(bar <= heads[arc]);
        });
      }
    }
    return !AnyInDoubt(tip, arcs) && sink_.Last(tip, arcs, [&](WalkArc arc) {
      return (used[heads[arc]] ^ 1U) & static_cast<unsigned>(bar < endings_[to_[arc]]) &
             static_cast<unsigned>(!kPriced || this->Allows(tip.price + prices_[arc]));
    });
  }

  Sink& sink_;
  const int32_t* const most_;
  const Steps* const chain_;  // If they alone say whether a path reads backwards.
  const bool is_large_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_PATH_DESCENT_H_
