// With ^ in a pattern, a walk may go along an arc and come straight back against it. That is no
// cycle: a cycle of two needs two edges.

#include <array>

#include "server/engine/columns/row_choices.h"
#include "server/engine/rules/rule.h"

namespace pathlift {
namespace {

class TwoEdges final : public Rule {
 public:
  TwoEdges(const WalkQuestion& question, const WalkGraph& walks)
      : instance_(*question.instance), bound_(*question.bound), walks_(walks) {}

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<TwoEdges>(*this); }

  bool Accepts(const Prefix& prefix) override {
    if (prefix.arcs.size() != 2) return true;
    if (bound_.each()) return walks_.rows[prefix.arcs[0]] != walks_.rows[prefix.arcs[1]];
    const Vertex start = instance_.ToStored(prefix.vertices[0]);
    const std::array walk = {start, instance_.ToStored(prefix.vertices[1]), start};
    return bound_.any() || RowChoices(bound_, /*weighs=*/false).BestFor(walk).has_value();
  }
  bool judges_solutions() const override { return true; }

 private:
  const Instance& instance_;
  const BoundRules& bound_;
  const WalkGraph& walks_;
};

}  // namespace

std::unique_ptr<Rule> TwoEdgesRule(const WalkQuestion& question, const WalkGraph& walks) {
  return std::make_unique<TwoEdges>(question, walks);
}

}  // namespace pathlift
