#ifndef PATHLIFT_SERVER_ENGINE_WALKS_PATTERN_STATES_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_PATTERN_STATES_H_

// The deterministic automaton of a pattern, of which only the states that a graph reaches are made.
//
// A state also reads the same cells as if they came in the opposite order. So it knows whether a
// path matches when it is spelled backwards, and an undirected path can be listed just once.

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "server/engine/columns/pattern.h"

namespace pathlift {

class PatternStates {
 public:
  using State = uint32_t;
  static constexpr State kStart = 0;

  // Without a `pattern` there is one state, which matches. Refers to the pattern.
  PatternStates(const Pattern* pattern, bool reads_backwards);

  // Cells that match the same positions are of one kind. `index` is a row or a vertex.
  uint32_t KindOf(size_t index) const {
    return pattern_ != nullptr ? pattern_->kind_of[pattern_->column->codes[index]] : 0;
  }
  State After(State state, uint32_t kind) {
    const std::vector<State>& known = states_[state].by_kind;
    return kind < known.size() && known[kind] != kUnknown ? known[kind] : Learn(state, kind);
  }
  // For a step that may be taken by either of two edges.
  State Either(State first, State second);
  // Reads forwards as the one has, and backwards as the other has.
  State Crossed(State forwards, State backwards);

  // Whether a match is still possible, forwards; and in some direction.
  bool Lives(State state) const { return states_[state].forwards.any(); }
  bool LivesEitherWay(State state) const { return Lives(state) || states_[state].backwards.any(); }
  bool Matches(State state) const { return states_[state].forwards.Has(0); }
  bool MatchesBackwards(State state) const { return states_[state].backwards.Has(0); }

 private:
  using Positions = Pattern::Positions;
  static constexpr State kUnknown = UINT32_MAX;

  // Each has the positions that the next cell may match, and position 0 after a whole match.
  struct Entry {
    Positions forwards;
    Positions backwards;
    std::vector<State> by_kind = {};
  };

  State Learn(State state, uint32_t kind);
  State Number(const Positions& forwards, const Positions& backwards);

  const Pattern* pattern_;
  std::vector<Entry> states_;
  std::map<std::pair<decltype(Positions::words), decltype(Positions::words)>, State> numbers_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_PATTERN_STATES_H_
