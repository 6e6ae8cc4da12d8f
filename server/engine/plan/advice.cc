// Plan::Advice. It follows the table of guarantees in docs/algorithms.md.

#include "server/engine/columns/bound_rules.h"
#include "server/engine/engine.h"
#include "server/engine/method.h"
#include "server/engine/ranking/deviations.h"

namespace pathlift {

std::string Plan::Advice() const {
  const Instance& instance = method_->instance();
  const bool open = query_.lengths.max == Lengths::kUnbounded;
  if (method_->name() == kDeviations) {
    return instance.directed && !instance.through.empty()
               ? "no wait is guaranteed for a stop among arcs; a bound on the total would help"
               : "after a resume, or past its memory, a ranking first goes over the earlier routes";
  }
  if (query_.rules.order != Ranking::kNone ||
      (query_.bound && query_.bound->selects() && !query_.rules_are_idle)) {
    return std::string("no wait is guaranteed with an order or with rules; ") +
           (open ? "an upper bound on k would help" : "a smaller k, or named ends, would help");
  }
  if (instance.through.size() > (instance.cycles ? 1 : 0)) {
    return std::string("no wait is guaranteed with through vertices; ") +
           (open ? "an upper bound on k would help" : "fewer of them, or a smaller k, would help");
  }
  const uint32_t least_possible = instance.cycles && !instance.directed ? 3 : 2;
  if (instance.lengths.min > least_possible) {
    return "long solutions may be hard to find or rule out; a lower least k would help";
  }
  if (kernel() != nullptr) return "the wait depends on the kernel's core; --kernel none bounds it";
  return open ? "the wait is polynomial in the graph's size; an upper bound on k would shorten it"
              : "the wait is polynomial in the graph's size; naming the ends would shorten it";
}

}  // namespace pathlift
