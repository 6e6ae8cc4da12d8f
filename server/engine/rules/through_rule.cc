// --through, for vertices that are too many for the walk graph to remember: a path needs room for
// all that it still owes, and must keep within reach of the first few.

#include <algorithm>
#include <utility>
#include <vector>

#include "server/engine/rules/rule.h"
#include "server/graph/distances.h"

namespace pathlift {
namespace {

class PassesAll final : public Rule {
 public:
  PassesAll(const WalkQuestion& question, const WalkGraph& walks, Interrupt& interrupt)
      : instance_(*question.instance),
        walks_(walks),
        longest_(question.lengths.max),
        owed_(instance_.through.size()) {
    constexpr size_t kMostTables = 4;
    std::vector<std::vector<uint32_t>> distances;
    for (size_t i = 0; i < std::min(owed_, kMostTables); ++i) {
      distances.push_back(
          Distances(instance_.graph.Reversed(), {&instance_.through[i], 1}, {}, kFar, interrupt));
    }
    distances_ = std::make_shared<const decltype(distances)>(std::move(distances));
  }

  std::unique_ptr<Rule> Copy() const override { return std::make_unique<PassesAll>(*this); }

  uint64_t Mark(Vertex v, int change) override {
    if (instance_.Required(v) != 0) owed_ -= change;
    return 1;
  }

  size_t Narrow(const Prefix& prefix, std::span<WalkArc> arcs) override {
    return KeepArcs(arcs, [&](WalkArc arc) {
      const Vertex v = walks_.heads[arc];
      if (v == prefix.vertices.front()) return owed_ == 0;
      const size_t room = longest_ - prefix.vertices.size() - 1;
      for (size_t i = 0; i < distances_->size(); ++i) {
        if (prefix.used[instance_.through[i]] == 0 && (*distances_)[i][v] > room) return false;
      }
      return owed_ - instance_.Required(v) <= room;
    });
  }

  bool Accepts(const Prefix& /*prefix*/) override { return owed_ == 0; }
  // The search may stop short of the greatest length that the query allows.
  bool judges_solutions() const override { return true; }

 private:
  const Instance& instance_;
  const WalkGraph& walks_;
  uint32_t longest_;
  size_t owed_;
  std::shared_ptr<const std::vector<std::vector<uint32_t>>> distances_;
};

}  // namespace

std::unique_ptr<Rule> ThroughRule(const WalkQuestion& question, const WalkGraph& walks,
                                  Interrupt& interrupt) {
  return std::make_unique<PassesAll>(question, walks, interrupt);
}

}  // namespace pathlift
