// Plan::Advice. It follows the table of guarantees in docs/algorithms.md.

#include "server/engine/columns/bound_rules.h"
#include "server/engine/engine.h"
#include "server/engine/method.h"
#include "server/engine/ranking/deviations.h"
#include "server/engine/ranking/disjoint.h"

namespace pathlift {
namespace {

// For the options of routes that make a question hard. Null without them.
const char* AdviceOnRoutes(const BoundRules& bound, const Instance& instance, bool between_ends) {
  if (bound.max_overlap) {
    return "--max-overlap makes this hard; a larger share, nearer ends or fewer other rules would "
           "help, and --disjoint is always quick";
  }
  if (bound.bounds_totals()) {
    return between_ends ? "the bound of --total makes this hard; nearer ends, or fewer digits in "
                          "that column, would help"
                        : "the bound of --total makes this hard; it is quickest with two ends, "
                          "--order lightest or shortest, upper bounds only and no other rule";
  }
  const size_t places = bound.via.size() + bound.through_edges.size();
  if (between_ends && places > 1)
    return "several stops of --via or --through-edge make this hard where their legs cross; one at "
           "a time is quick";
  if (places > 0 && (!between_ends || instance.directed))
    return "--via or --through-edge makes this hard here; a bound on the total or on k would help";
  if (!between_ends && bound.rules.PicksAWeight() &&
      (bound.limits_total() || bound.rules.RanksByWeight()))
    return "--combine min or max is quick only for the widest route between two ends; a smaller k "
           "would help";
  return nullptr;
}

}  // namespace

std::string Plan::Advice() const {
  const Instance& instance = method_->instance();
  const bool open = query_.lengths.max == Lengths::kUnbounded;
  if (method_->name() == kDisjoint)
    return "each of the disjoint routes takes one search of the graph";
  const bool deviates = method_->name() == kDeviations;
  if (const char* advice =
          query_.bound ? AdviceOnRoutes(*query_.bound, instance, deviates) : nullptr)
    return advice;
  if (deviates) {
    return instance.through.size() > (instance.directed ? 0 : 1 + query_.through_edges.size())
               ? "no wait is guaranteed for several stops, or one among arcs; a bound on the total "
                 "would help"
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
