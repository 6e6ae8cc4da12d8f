#ifndef PATHLIFT_SERVER_ENGINE_RULES_WEIGHT_RULE_H_
#define PATHLIFT_SERVER_ENGINE_RULES_WEIGHT_RULE_H_

// --min-weight, --max-weight and the windows of a ranking: a path is refused once its cost so far
// and the outlook (outlook.h) put all its completions outside the window.

#include <memory>
#include <vector>

#include "server/engine/rules/outlook.h"
#include "server/engine/rules/rule.h"
#include "server/engine/rules/window.h"

namespace pathlift {

class WeightRule final : public Rule {
 public:
  // Refers to the course. After an interrupt it means nothing.
  WeightRule(const Course& course, Interrupt& interrupt);

  // A copy that looks for the totals of `window`, which must last.
  std::unique_ptr<WeightRule> Within(Window& window) const;
  std::unique_ptr<Rule> Copy() const override { return Within(*window_); }

  bool Admits(const Trail& trail) override;
  bool Accepts(const Trail& trail) override;
  // Exact for distances: Dijkstra's search among the unused vertices finds no end in the window.
  bool Hopeless(const Trail& trail, Interrupt& interrupt) override;

  // Of the solution that was accepted last.
  Int128 key() const { return key_; }

 private:
  const Course& course_;
  const Weights& weights_;
  std::shared_ptr<const Outlook> cheapest_;  // Either is null if nothing needs it.
  std::shared_ptr<const Outlook> dearest_;
  Window* window_ = nullptr;
  std::vector<Int128> costs_;
  std::vector<Decimal> factors_;
  Int128 key_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_WEIGHT_RULE_H_
