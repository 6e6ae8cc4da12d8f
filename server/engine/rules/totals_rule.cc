// The bounds of --total. Each prunes by the walks of the walk graph, as a bound on the weight does,
// with whichever parallel row suits it best. Only a solution shows whether one choice suits all.

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "server/engine/columns/row_choices.h"
#include "server/engine/rules/rule.h"
#include "server/engine/walks/cost_bound.h"

namespace pathlift {
namespace {

// A sum that may not exceed `most`. A floor is one on the negated column.
template <typename Sum>
struct Ceiling {
  Sum most = 0;
  std::vector<Sum> by_arc = {};
  std::optional<CostBound<Sum>> rest = {};  // Refers to `by_arc`.
};

// The amounts by arc, and the most that they may come to.
using Amounts = std::pair<std::vector<Int128>, Int128>;

std::vector<Int128> ArcAmounts(const WalkQuestion& question, const WalkGraph& walks,
                               const Weights& column, int sign, Interrupt& interrupt) {
  const BoundRules& bound = *question.bound;
  const Instance& instance = *question.instance;
  const auto of_row = [&](EdgeRow row) { return sign * column.CostOfRow(row); };
  std::vector<Int128> amounts(walks.arc_count());
  std::vector<EdgeRow> rows;
  for (WalkNode node = 0; node < walks.node_count(); ++node) {
    const Vertex tail = instance.ToStored(walks.vertices[node]);
    if (interrupt.After(1 + 12 * (walks.first[node + 1] - walks.first[node]))) break;
    for (WalkArc arc = walks.first[node]; arc < walks.first[node + 1]; ++arc) {
      const Vertex head = instance.ToStored(walks.heads[arc]);
      if (bound.each()) {
        amounts[arc] = of_row(walks.rows[arc]);
      } else if (bound.totals_differ) {
        rows.clear();
        bound.AddRows(tail, head, rows);
        amounts[arc] = of_row(std::ranges::min(rows, {}, of_row));
      } else {
        amounts[arc] = sign * bound.CostOfHop(column, tail, head);
      }
    }
  }
  return amounts;
}

template <typename Sum>
class KeepsTotals final : public Rule {
 public:
  KeepsTotals(const WalkQuestion& question, const WalkGraph& walks, const std::vector<Amounts>& all,
              uint32_t longest, Interrupt& interrupt)
      : instance_(*question.instance), bound_(*question.bound), choices_(bound_, /*weighs=*/false) {
    BestWalks best(walks, interrupt);
    for (const auto& [by_arc, most] : all) {
      auto ceiling = std::make_shared<Ceiling<Sum>>();
      ceiling->most = static_cast<Sum>(std::clamp<Int128>(most, -kMostRoom, kMostRoom));
      ceiling->by_arc.assign(by_arc.begin(), by_arc.end());
      ceiling->rest.emplace(walks, ceiling->by_arc.data(), question, longest, 1, best, interrupt);
      ceilings_.push_back(std::move(ceiling));
    }
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<KeepsTotals>(*this); }

  uint64_t Mark(Vertex /*v*/, int /*change*/) override { return 1 + choices_.TakeWork(); }

  size_t Narrow(const Prefix& prefix, std::span<WalkArc> arcs) override {
    const Sum* sum = SumsOf(prefix);
    for (const auto& ceiling : ceilings_) {
      const Sum room = std::min(ceiling->most - *sum++, kMostRoom);
      const auto least_with = ceiling->rest->At(prefix.vertices.size(), prefix.vertices.back());
      arcs = arcs.first(KeepArcs(arcs, [=](WalkArc arc) { return least_with(arc) <= room; }));
    }
    return arcs.size();
  }

  bool Accepts(const Prefix& prefix) override {
    const Sum* sum = SumsOf(prefix);
    return std::ranges::all_of(ceilings_, [&](auto& ceiling) { return *sum++ <= ceiling->most; }) &&
           SomeChoiceFits(prefix.vertices, /*backwards=*/false);
  }
  bool AcceptsReverse(const Prefix& prefix) override {
    return SomeChoiceFits(prefix.vertices, /*backwards=*/true);
  }
  bool judges_solutions() const override { return bound_.totals_differ; }

 private:
  static constexpr Sum kMostRoom = kNoWalk<Sum> / 2 - 1;

  // One for each ceiling. Requires that it has been called for all but the prefix's last arc.
  const Sum* SumsOf(const Prefix& prefix) {
    const size_t count = ceilings_.size();
    const size_t first = prefix.arcs.size() * count;
    if (sums_.size() < first + count) sums_.resize(first + count);
    for (size_t i = 0; i < count && first != 0; ++i)
      sums_[first + i] = sums_[first + i - count] + ceilings_[i]->by_arc[prefix.arcs.back()];
    return &sums_[first];
  }

  // With times or steps, another rule has chosen the rows already.
  bool SomeChoiceFits(Vertices walk, bool backwards) {
    if (!bound_.totals_differ || bound_.any()) return true;
    walk_.clear();
    for (const Vertex v : walk) walk_.push_back(instance_.ToStored(v));
    if (backwards) std::ranges::reverse(walk_);
    return choices_.BestFor(walk_).has_value();
  }

  const Instance& instance_;
  const BoundRules& bound_;
  std::vector<std::shared_ptr<const Ceiling<Sum>>> ceilings_;
  std::vector<Sum> sums_;  // By the arcs taken, then by ceiling.
  RowChoices choices_;
  std::vector<Vertex> walk_;
};

}  // namespace

std::unique_ptr<Rule> TotalsRule(const WalkQuestion& question, const WalkGraph& walks,
                                 uint32_t longest, Interrupt& interrupt) {
  std::vector<Amounts> all;
  for (const FurtherTotal& total : question.bound->totals) {
    if (total.has_ceiling())
      all.emplace_back(ArcAmounts(question, walks, total.weights, 1, interrupt), total.most);
    if (total.has_floor())
      all.emplace_back(ArcAmounts(question, walks, total.weights, -1, interrupt), -total.least);
  }
  const Int128 most = walks.MostNarrowCost(question.instance->graph.vertex_count());
  const auto is_narrow = [&](const Amounts& amounts) {
    return std::ranges::all_of(amounts.first,
                               [&](Int128 one) { return one <= most && -one <= most; });
  };
  if (std::ranges::all_of(all, is_narrow))
    return std::make_unique<KeepsTotals<int64_t>>(question, walks, all, longest, interrupt);
  return std::make_unique<KeepsTotals<Int128>>(question, walks, all, longest, interrupt);
}

}  // namespace pathlift
