#include "server/engine/walks/pattern_states.h"

#include <algorithm>

namespace pathlift {
namespace {

// What may follow cells that have matched these positions.
Pattern::Positions Onwards(const Pattern& pattern, const Pattern::Positions& matched) {
  Pattern::Positions next = pattern.After(matched);
  if ((matched & pattern.last).any()) next.Add(0);
  return next;
}

}  // namespace

PatternStates::PatternStates(const Pattern* pattern, bool reads_backwards) : pattern_(pattern) {
  if (pattern == nullptr) {
    states_.push_back({Pattern::Start(), Pattern::Start(), {kStart}});
  } else {
    Number(Onwards(*pattern, Pattern::Start()), reads_backwards ? pattern->last : Positions());
  }
}

PatternStates::State PatternStates::Either(State first, State second) {
  if (first == second) return first;
  Positions forwards = states_[first].forwards;
  Positions backwards = states_[first].backwards;
  return Number(forwards |= states_[second].forwards, backwards |= states_[second].backwards);
}

PatternStates::State PatternStates::Crossed(State forwards, State backwards) {
  if (forwards == backwards) return forwards;
  return Number(states_[forwards].forwards, states_[backwards].backwards);
}

PatternStates::State PatternStates::Learn(State state, uint32_t kind) {
  const Positions& matching = pattern_->kinds[kind];
  const State next = Number(Onwards(*pattern_, states_[state].forwards & matching),
                            pattern_->Before(states_[state].backwards & matching));
  std::vector<State>& known = states_[state].by_kind;
  known.resize(std::max<size_t>(known.size(), kind + 1), kUnknown);
  return known[kind] = next;
}

PatternStates::State PatternStates::Number(const Positions& forwards, const Positions& backwards) {
  const auto [place, fresh] =
      numbers_.try_emplace({forwards.words, backwards.words}, states_.size());
  if (fresh) states_.push_back({forwards, backwards});
  return place->second;
}

}  // namespace pathlift
