#include "server/engine/rules/ruled.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "server/base/big.h"
#include "server/base/status_macros.h"
#include "server/engine/rules/rule_tree.h"
#include "server/engine/tree/probe.h"
#include "server/engine/tree/tally.h"
#include "server/engine/tree/thinning.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

class RuledMethod final : public Method {
 public:
  RuledMethod(const std::shared_ptr<const Instance>& instance, const Query& query,
              std::shared_ptr<const Network> network, Interrupt& interrupt)
      : Method(std::string(kRules), instance), avoided_(query.avoid) {
    SortUnique(avoided_);
    SetCourse(query, std::move(network));
    if (!empty_) AddRules(interrupt);
  }

  bool empty() const override { return empty_; }

  uint32_t SplitDepth(uint32_t parts, Interrupt& interrupt) const override {
    Window window = WholeWindow();
    RuleTree tree(book_, window);
    return Prober(tree, [](RuleTree&) { return -1.0; })
        .Run(2000, 1'000'000, interrupt)
        .SplitDepth(parts);
  }

  std::unique_ptr<Cursor> Open(Split shard) const override {
    const Ranking order = bound().rules.order;
    const int sign = order == Ranking::kLightest ? 1 : order == Ranking::kHeaviest ? -1 : 0;
    return std::make_unique<SolutionCursor<RuleTree>>(
        [this](Window& window) { return RuleTree(book_, window); },
        SolutionCursor<RuleTree>::Options{sign, weights(), first_edge(), shard});
  }

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    const unsigned lanes = workers.threads();
    const uint32_t depth = lanes > 1 ? SplitDepth(lanes, workers.interrupt()) : 0;
    std::vector<Tally> tallies;
    while (tallies.size() < lanes) {
      tallies.emplace_back(instance().graph, by == CountBy::kEdge ? CountBy::kTotal : by);
    }
    std::vector<std::map<std::pair<Vertex, Vertex>, mpz_class>> edges(lanes);
    workers.Share(lanes, [&](unsigned lane, Interrupt& interrupt) {
      mpz_class ways;
      ForEachSolution(shard, {lane, lanes, depth}, interrupt, [&](const RuleTree& tree) {
        const Trail& trail = tree.trail();
        CountWays(tree, ways);
        ways.fits_ulong_p() ? tallies[lane].Add(trail.vertices.size(), ways.get_ui())
                            : tallies[lane].Add(trail.vertices.size(), ways);
        for (const Vertex v : by == CountBy::kVertex ? trail.vertices : Vertices())
          tallies[lane].Credit(v, ways);
        for (const Link link : by == CountBy::kEdge ? trail.links : Links()) {
          std::pair ends(network().tail(link), network().head(link));
          if (instance().reversed) std::swap(ends.first, ends.second);
          // A loop is no edge of the simple graph, and a cycle of two has one if there are no arcs.
          const bool again = !instance().directed && trail.closed() && trail.links.size() == 2 &&
                             link != trail.links[0];
          if (ends.first != ends.second && !again) edges[lane][ends] += ways;
        }
        return true;
      });
    });
    if (workers.interrupt().stopped()) return std::nullopt;
    Counts counts = Tally::Sum(tallies);
    for (const auto& of_lane : edges) {
      for (const auto& [ends, ways] : of_lane)
        counts.edges.emplace_back(Edge{ends.first, ends.second}, ways);
    }
    return counts;
  }

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t /*size*/,
                                                         Workers& workers) const override {
    const std::optional<Counts> counts = Count(CountBy::kTotal, {}, workers);
    if (!counts) return std::nullopt;
    if (counts->total == 0) return nullptr;
    return std::make_unique<RuledSampler>(*this, counts->total);
  }

  std::optional<CountEstimate> EstimateCount(const EstimateOptions& options,
                                             Interrupt& interrupt) const override {
    Window window = WholeWindow();
    RuleTree tree(book_, window);
    const auto ways_at = [this](const RuleTree& at) {
      mpz_class ways;
      CountWays(at, ways);
      return ways;
    };
    return Thinning<RuleTree>(tree, options.seed, interrupt, ways_at).Run(options.steps);
  }

 private:
  // Draws ranks below the total, and finds them all in one pass.
  class RuledSampler final : public Sampler {
   public:
    RuledSampler(const RuledMethod& method, mpz_class total)
        : method_(method), total_(std::move(total)) {}

    void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override {
      constexpr uint64_t kSamplesPerPass = 1 << 14;
      std::vector<Found> samples(std::min(most, kSamplesPerPass));
      std::vector<std::pair<mpz_class, size_t>> ranks;  // The lowest last.
      for (size_t i = 0; i < samples.size(); ++i)
        ranks.emplace_back(RandomBelow(total_, random), i);
      std::sort(ranks.rbegin(), ranks.rend());
      mpz_class passed;
      mpz_class ways;
      method_.ForEachSolution({}, {}, interrupt, [&](const RuleTree& tree) {
        method_.CountWays(tree, ways);
        for (passed += ways; !ranks.empty() && ranks.back().first < passed; ranks.pop_back()) {
          method_.DrawRows(tree, random, samples[ranks.back().second]);
        }
        return !ranks.empty();
      });
      for (const Found& sample : ranks.empty() ? samples : std::span<const Found>()) {
        batch.set_first_edge(method_.first_edge());
        batch.Add(sample.vertices, sample.rows);
      }
    }

   private:
    const RuledMethod& method_;
    mpz_class total_;
  };

  const BoundRules& bound() const { return *book_.course.bound; }
  const Network& network() const { return *book_.course.network; }
  const Weights* weights() const { return book_.weights ? &*bound().weights : nullptr; }
  Slot first_edge() const { return bound().each() ? instance().source->graph.vertex_count() : 0; }
  Window WholeWindow() const { return Window(weights()); }

  void SetCourse(const Query& query, std::shared_ptr<const Network> network) {
    const Instance& it = instance();
    Course& course = book_.course;
    course.instance = shared_instance();
    course.bound = query.bound;
    course.network = std::move(network);
    course.graph = it.reversed ? it.graph.Reversed() : it.graph;
    course.cycles = it.cycles;
    const uint32_t shortest = !it.cycles || bound().each() ? 1 : it.directed ? 2 : 3;
    course.lengths = {std::max(query.lengths.min, shortest),
                      std::min(query.lengths.max, it.size())};
    course.sources = it.reversed ? it.targets : it.sources;
    course.targets = it.reversed ? it.sources : it.targets;
    // With times, a cycle starts at its earliest link, unless a pattern says where.
    const bool anchored = !bound().times || bound().pattern || bound().vertex_pattern;
    if (it.cycles && anchored && !it.through.empty()) course.root = it.through.front();
    std::vector<Vertex> through = query.through;
    SortUnique(through);
    empty_ =
        course.lengths.empty() || through.size() > it.through.size() || (!it.cycles && it.empty);
  }

  void AddRules(Interrupt& interrupt) {
    constexpr size_t kMostThroughTables = 4;
    const Course& course = book_.course;
    const Graph back = course.graph.Reversed();
    if (!course.targets.empty())
      book_.to_end = Distances(back, course.targets, {}, kFar, interrupt);
    for (size_t i = 0; i < std::min(instance().through.size(), kMostThroughTables); ++i) {
      book_.to_through.push_back(Distances(back, {&instance().through[i], 1}, {}, kFar, interrupt));
    }
    if (bound().times) book_.rules.push_back(TimeRule(course, interrupt));
    for (const std::optional<Pattern>* pattern : {&bound().pattern, &bound().vertex_pattern}) {
      if (*pattern) book_.rules.push_back(PatternRule(course, **pattern, interrupt));
    }
    if (bound().rules.induced) book_.rules.push_back(InducedRule(course));
    if (bound().rules.maximal) book_.rules.push_back(MaximalRule(course, avoided_, interrupt));
    if (bound().limits_total() || bound().rules.RanksByWeight())
      book_.weights.emplace(course, interrupt);
  }

  template <typename Take>
  void ForEachSolution(Split shard, Split lane, Interrupt& interrupt, Take take) const {
    Window window = WholeWindow();
    Traversal traversal(RuleTree(book_, window), shard, lane);
    EachSolution visitor(take, /*holds=*/false);
    traversal.Finish(visitor, interrupt);
  }

  // The choices among parallel edges that the tree's solution stands for.
  void CountWays(const RuleTree& tree, mpz_class& ways) const {
    ways = 1;
    if (!bound().each()) return;
    for (const Link link : tree.trail().links) ways *= network().rows(link).size();
    if (tree.TakesALinkTwice()) ways = (ways - network().rows(tree.trail().links[0]).size()) / 2;
  }

  void DrawRows(const RuleTree& tree, Random& random, Found& sample) const {
    tree.Read(sample);
    do {
      for (size_t i = 0; i < sample.rows.size(); ++i) {
        const EdgeRows rows = network().rows(tree.trail().links[i]);
        sample.rows[i] = rows[random.Below(rows.size())];
      }
    } while (tree.TakesALinkTwice() && sample.rows[0] >= sample.rows[1]);
    if (instance().reversed) std::ranges::reverse(sample.rows);
  }

  std::vector<Vertex> avoided_;
  RuleBook book_;
  bool empty_ = false;
};

}  // namespace

// Loops and parallel edges make cycles that are shorter than a simple graph's.
Query ToCutForRules(Query query) {
  if (query.cycles && query.bound->each()) query.lengths.max = std::max(query.lengths.max, 3U);
  return query;
}

absl::StatusOr<MethodPointer> SearchByRules(std::shared_ptr<const Instance> instance,
                                            const Query& query, bool merges, const Memo& memo,
                                            Interrupt& interrupt) {
  PATHLIFT_LET(auto network, Network::Of(*instance, *query.bound, merges && query.bound->each(),
                                         memo, interrupt));
  auto method = std::make_shared<RuledMethod>(instance, query, std::move(network), interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  return method;
}

}  // namespace pathlift
