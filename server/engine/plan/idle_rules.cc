#include "server/engine/plan/idle_rules.h"

#include <algorithm>
#include <set>
#include <utility>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/walks/pattern_states.h"

namespace pathlift {
namespace {

// Whether every sequence of so many of the column's cells matches.
bool MatchesAll(const Pattern& pattern, Lengths cells) {
  constexpr size_t kMostTried = 256;
  std::set<uint32_t> kinds;
  for (CellCode code = 0; code < pattern.column->texts.size(); ++code)
    kinds.insert(pattern.kind_of[code]);
  PatternStates automaton(&pattern, /*reads_backwards=*/false);
  std::set<PatternStates::State> states = {PatternStates::kStart};
  for (uint32_t read = 0; read < kMostTried && states.size() < kMostTried; ++read) {
    const bool matches =
        std::ranges::all_of(states, [&](auto state) { return automaton.Matches(state); });
    if (read >= cells.min && !matches) return false;
    std::set<PatternStates::State> next;
    for (const PatternStates::State state : states) {
      for (const uint32_t kind : kinds) next.insert(automaton.After(state, kind));
    }
    if (read == cells.max || (matches && next == states)) return true;
    states = std::move(next);
  }
  return false;
}

// Only a listing spells out parallel edges. A shard must hold the same whether it is listed or
// counted.
bool EdgesNeedNoSearch(const Query& query, Task task) {
  const LabeledGraph& stored = *query.bound->stored;
  if (stored.columns->row_count() == stored.graph.edge_count()) return true;
  const bool has_short_cycles =
      query.cycles && query.lengths.min < (stored.graph.directed() ? 2 : 3);
  return task == Task::kList && query.shard.count == 1 && !has_short_cycles;
}

}  // namespace

bool RulesAreIdle(const Query& query, Task task) {
  const BoundRules& bound = *query.bound;
  if (query.rules.order != Ranking::kNone || bound.rules.ChainsEdges() || bound.checks_paths() ||
      bound.rules.maximal || bound.two_ways != nullptr)
    return false;
  const Lengths vertices = {query.lengths.min,
                            std::min(query.lengths.max, bound.stored->graph.vertex_count())};
  const uint32_t fewer = query.cycles ? 0 : 1;
  const Lengths edges = {vertices.min - fewer, vertices.max - fewer};
  // A pattern also says where a cycle starts.
  if (vertices.empty() || (query.cycles && (bound.pattern || bound.vertex_pattern))) return false;
  return (!bound.each() || EdgesNeedNoSearch(query, task)) &&
         (!bound.limits_total() || bound.weights->AllowsAll(vertices, edges)) &&
         (!bound.pattern || MatchesAll(*bound.pattern, edges)) &&
         (!bound.vertex_pattern || MatchesAll(*bound.vertex_pattern, vertices));
}

}  // namespace pathlift
