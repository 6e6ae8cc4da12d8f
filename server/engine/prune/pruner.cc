#include "server/engine/prune/pruner.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "server/engine/prune/survey.h"
#include "server/engine/prune/tests.h"
#include "server/engine/prune/witness.h"
#include "server/graph/distances.h"

namespace pathlift {

Residue Pruner::ResidueOf(const Rest& rest, Interrupt& interrupt) {
  if (scratch_.size() == 0) scratch_ = Zeroed<uint32_t>(vertex_count_);
  return Residue::Of(rest, scratch_, interrupt);
}

bool Pruner::Refutes(const Rest& rest, Rigour rigour, Interrupt& interrupt) {
  const Residue residue = ResidueOf(rest, interrupt);
  if (interrupt.stopped()) return false;
  if (residue.size() == 0 || residue.edges.empty()) return true;
  const auto binds = [&](Vertex tip) { return residue.to_last[tip] < residue.edges.min; };
  const bool length_binds = std::ranges::all_of(residue.tips, binds);
  if (!length_binds && residue.owed.empty()) return false;  // A shortest walk is such a path.

  constexpr uint32_t kLeastShareForMatching = 8;
  const bool thorough = rigour == Rigour::kThorough && length_binds;
  const auto by = [&](auto test) { return !interrupt.stopped() && test(residue, interrupt); };
  const bool refuted =
      by(BlocksRefute) || by(TourRefutes) || by(FlowRefutes) ||
      (residue.edges.min >= residue.size() / kLeastShareForMatching && by(MatchingRefutes)) ||
      (thorough && residue.graph.directed() && by(WalksRefute)) ||
      (thorough && !interrupt.stopped() && WitnessesRefute(residue, interrupt));
  return refuted && !interrupt.stopped();
}

bool Pruner::RefutesArms(const Graph& graph, Vertex left_end, uint32_t left, Vertex right_end,
                         uint32_t right, absl::FunctionRef<bool(Vertex)> open, Rigour rigour,
                         Interrupt& interrupt) {
  const auto anywhere = [](Vertex) { return true; };
  if (right_end < left_end) {  // A residue sorts its tips.
    std::swap(left_end, right_end);
    std::swap(left, right);
  }
  if (Refutes({graph, {&left_end, 1}, open, anywhere, {left, left}}, Rigour::kQuick, interrupt) ||
      Refutes({graph, {&right_end, 1}, open, anywhere, {right, right}}, Rigour::kQuick,
              interrupt)) {
    return true;
  }
  std::vector<Vertex> ends = {left_end};
  if (right_end != left_end) ends.push_back(right_end);
  const Residue residue =
      ResidueOf({graph, ends, open, anywhere, {0, std::max(left, right)}}, interrupt);
  if (interrupt.stopped()) return false;
  Survey survey(residue.graph, nullptr);
  if (survey.Run(residue.tips, kFar, interrupt) && !survey.AllowsArms(left, right)) return true;
  return rigour == Rigour::kThorough && ends.size() == 2 &&
         WitnessesRefuteArms(residue, left, right, interrupt) && !interrupt.stopped();
}

}  // namespace pathlift
