#ifndef PATHLIFT_SERVER_ENGINE_RULES_CYCLE_DESCENT_H_
#define PATHLIFT_SERVER_ENGINE_RULES_CYCLE_DESCENT_H_

#include <algorithm>
#include <cstdint>
#include <span>

#include "server/engine/rules/closing_arcs.h"
#include "server/engine/rules/descent.h"
#include "server/engine/rules/start_ball.h"
#include "server/engine/rules/way_back.h"

namespace pathlift {

// The descent (descent.h) of a search for cycles. It starts from a path of two arcs at least, whose
// times, if it has any, already rule out every other spelling. Steps need times or a direction.
template <bool kTimed, bool kPriced, typename Sink>
class CycleDescent : public Descent<kTimed, kPriced> {
  using Base = Descent<kTimed, kPriced>;
  using Base::book_, Base::walks_, Base::path_, Base::used_, Base::to_, Base::heads_,
      Base::most_edges_, Base::steps_;

 public:
  // No vertex below `least` may be taken.
  CycleDescent(const RuleBook& book, const SearchPath& path, const StartBall& ball,
               const WayBack& way_back, ClosingArcs& closing, Vertex least, Sink& sink)
      : Base(book, path),
        sink_(sink),
        ball_(ball),
        way_back_(way_back),
        closing_(closing),
        start_(path.vertices[0]),
        least_(least),
        second_(kTimed ? 0 : path.vertices[1]),
        least_last_(walks_.serves_all_sources && !book.instance().directed
                        ? std::max(least, second_)
                        : least),
        chain_(kTimed || book.question.root != kNoVertex ? nullptr : book.bound().steps.get()) {}

  // Visits all that lies after these arcs from the tip, which the rules allow. `free` has room for
  // the choices of the levels below. False if it has given up.
  // NOLINTNEXTLINE(misc-no-recursion): the tree allows it only a few levels.
  bool Take(const Tip& from, std::span<const WalkArc> arcs, WalkArc* free) {
    for (const WalkArc arc : arcs) {
      const Vertex v = heads_[arc];
      if (v == start_) {
        if (!Close(from, arc)) return false;
        continue;
      }
      Tip tip;
      if (!this->template Extend<Sink::kCounts>(from, arc, tip)) return false;
      sink_.Enter(tip, v);
      this->Note(tip.taken, arc);
      steps_ += Base::kStepsPerNode;
      const bool is_last = tip.taken + 1 == most_edges_;
      if (is_last && path_.rules.empty()) {
        for (const WalkArc closing : Closing(tip)) {
          if (!Close(tip, closing)) return false;
        }
        continue;
      }
      if (!sink_.Allows(steps_)) return false;
      this->Mark(v, 1);
      WalkArc* const end =
          is_last ? std::ranges::copy(Closing(tip), free).out : Select(tip, v, free);
      const bool whole = Take(tip, this->Narrow(tip, {free, end}), end);
      this->Mark(v, -1);
      if (!whole) return false;
    }
    return true;
  }

 private:
  [[gnu::always_inline]] std::span<const WalkArc> Closing(const Tip& tip) {
    std::span<const WalkArc> arcs = closing_.From(tip.node);
    if constexpr (kTimed) {
      const WalkArc first = walks_.next_in_time[tip.last];
      const Moment latest = std::min(tip.latest, book_.LatestAfter(tip.last));
      arcs = arcs.subspan(
          CountWhile(arcs.data(), arcs.size(), [&](WalkArc arc) { return arc < first; }));
      arcs = arcs.first(CountWhile(arcs.data(), arcs.size(),
                                   [&](WalkArc arc) { return this->moments_[arc] <= latest; }));
    }
    steps_ += arcs.size();
    return arcs;
  }

  // It takes no branch on an arc. The way back, if it is known, says all that the others do.
  WalkArc* Select(const Tip& tip, Vertex v, WalkArc* const first) {
    const auto arcs = this->RangeAfter(tip);
    const uint32_t room = most_edges_ - tip.taken - 1;
    const Vertex least = room == 1 ? least_last_ : least_;
    const Vertex closer = tip.taken + 1 >= this->least_edges_ ? start_ : kNoVertex;
    steps_ += arcs.size() / 2;
    WalkArc* out = first;
    const auto keep = [&](auto is_near) __attribute__((always_inline)) {
      for (const WalkArc arc : arcs) {
        const Vertex w = heads_[arc];
        *out = arc;
        out += (is_near(arc, w) & (used_[w] ^ 1U) & static_cast<unsigned>(w >= least)) |
               static_cast<unsigned>(w == closer);
      }
    };
    if (const int64_t* const back = kPriced ? way_back_.After(tip.taken + 1) : nullptr) {
      const int64_t sign = way_back_.sign();
      const int64_t left =
          sign * ((sign > 0 ? book_.prices.ceiling() : book_.prices.floor()) - tip.price);
      keep([&](WalkArc arc, Vertex) {
        return static_cast<unsigned>(sign * this->prices_[arc] + back[to_[arc]] <= left);
      });
      return out;
    }
    keep([&](WalkArc, Vertex w) { return static_cast<unsigned>(ball_.ToStart(w) <= room); });
    if (!kPriced && this->fewest_ == nullptr) return out;
    return first + KeepArcs({first, out}, this->MayLeadOn(tip, v));
  }

  [[gnu::always_inline]] bool Close(const Tip& tip, WalkArc arc) {
    const int64_t price = kPriced ? tip.price + this->prices_[arc] : 0;
    const uint32_t ending = this->endings_[to_[arc]];
    if (ending == WalkGraph::kNoEnding || !this->Allows(price)) return true;
    if (ending != WalkGraph::kOnlySpelling && path_.vertices[tip.taken] < second_) return true;
    // If the steps hold all the way round, the cycle is listed from its least vertex.
    if (chain_ != nullptr && chain_->Allow(walks_.rows[arc], walks_.rows[path_.arcs[0]]) &&
        std::ranges::min(Vertices(path_.vertices, tip.taken + 1)) < start_)
      return true;
    return !this->InDoubt(price) && sink_.Close(tip, arc);
  }

  Sink& sink_;
  const StartBall& ball_;
  const WayBack& way_back_;
  ClosingArcs& closing_;
  const Vertex start_;
  const Vertex least_;
  const Vertex second_;       // A cycle that also reads backwards ends with a greater vertex.
  const Vertex least_last_;   // Where all do.
  const Steps* const chain_;  // If they alone say where a cycle may start.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_CYCLE_DESCENT_H_
