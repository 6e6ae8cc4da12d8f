// Ranking on thin graphs. The walks that bound a search are far too cheap wherever a cheap cycle is
// near. The states of a frontier sweep (states/frontier.h) instead give the exact best completion
// of every partial solution, so a ranking over them (ranked_cursor.h) meets no dead end at all.

#include "server/engine/ranking/ranked_sweep.h"

#include <algorithm>
#include <array>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/ranking/ranked_cursor.h"
#include "server/engine/states/sweep.h"

namespace pathlift {
namespace {

constexpr size_t kRankedSweepBytes = 512 << 20;

// A diagram with the cost of each label, and the best completion of each state and length.
struct PricedDiagram {
  Int128 CostOf(const Step& step) const {
    return step.label != Step::kNoLabel ? costs[step.label] : 0;
  }
  // Times the sign. kEndless if there is no completion.
  Int128 Best(size_t layer, uint32_t state, uint32_t length) const {
    const Layer& of = diagram.layers()[layer];
    const Lengths window = of.windows[state];
    return window.Contains(length) ? best[layer][of.offsets[state] + length - window.min]
                                   : kEndless;
  }

  const Instance& instance;
  std::shared_ptr<const BoundRules> bound;
  std::unique_ptr<SweepModel> model;
  int sign;
  Diagram diagram{/*keeps_layers=*/true, kRankedSweepBytes};
  std::vector<Vertex> singles = {};  // The solutions of one vertex, which the diagram leaves out.
  std::vector<Int128> costs = {};
  std::vector<std::vector<Int128>> best = {};
};

// A choice is the index of a step among those of its state, or at the root kFirstSingle plus a
// vertex.
class DiagramTree : public TreeBase {
 public:
  explicit DiagramTree(const PricedDiagram& priced)
      : TreeBase(0),
        priced_(priced),
        window_(priced.bound->rules.RanksByWeight() ? &*priced.bound->weights : nullptr) {}

  Node Root() {
    const std::span<const Choice> steps = Here().choices;
    first_choices_.assign(steps.begin(), steps.end());
    for (const Vertex v : priced_.singles) first_choices_.push_back(kFirstSingle + v);
    return {{}, first_choices_};
  }

  bool Push(const Choice* choice, Node& child) {
    if (*choice >= kFirstSingle) {
      const BoundRules& bound = *priced_.bound;
      single_ = *choice - kFirstSingle;
      const Vertex v = priced_.instance.ToStored(single_);
      places_.push_back({kAccept, 1, Step::kNoLabel,
                         bound.rules.RanksByWeight() ? bound.weights->CostOfVertex(v) : 0});
      child = {Holds() ? kItself : Vertices(), {}};
      return true;
    }
    const size_t layer = places_.size() - 1;
    const Place& here = places_.back();
    const Step& step = priced_.diagram.layers()[layer].StepsOf(here.state)[*choice];
    const Place next = {step.to, here.length + step.length, step.label,
                        here.cost + priced_.CostOf(step)};
    const Int128 best = priced_.Best(layer + 1, next.state, next.length);
    steps_ += 8;
    if (best == kEndless) return false;
    if (!(priced_.sign > 0 ? window_.AllowsAtLeast(next.cost + best)
                           : window_.AllowsAtMost(next.cost - best)))
      return false;
    places_.push_back(next);
    child = next.state != kAccept ? Here() : Node{Holds() ? kItself : Vertices(), {}};
    return true;
  }

  void Pop() {
    places_.pop_back();
    single_ = kNoVertex;
  }
  Window& window() { return window_; }
  Int128 key() const { return key_; }
  static void Add(const Found& solution, Batch& batch) { batch.Add(solution.vertices); }

  void Read(Found& solution) const {
    if (single_ != kNoVertex) {
      solution = {{single_}};
      return;
    }
    std::vector<uint32_t> labels;
    for (const Place& place : places_) {
      if (place.label != Step::kNoLabel) labels.push_back(place.label);
    }
    Random unused(0);
    solution = {priced_.model->SolutionOf(labels, unused), {}};
  }

  std::optional<std::vector<Choice>> ChoicesOf(const Found& solution) const {
    if (solution.vertices.size() == 1) return std::vector{kFirstSingle + solution.vertices.front()};
    std::set<std::pair<Vertex, Vertex>> edges;
    const std::vector<Vertex>& vertices = solution.vertices;
    for (size_t i = 0; i + (priced_.instance.cycles ? 0 : 1) < vertices.size(); ++i) {
      edges.emplace(vertices[i], vertices[(i + 1) % vertices.size()]);
      if (!priced_.instance.directed)
        edges.emplace(vertices[(i + 1) % vertices.size()], vertices[i]);
    }
    std::vector<Choice> choices;
    for (uint32_t state = kRoot; state != kAccept;) {
      const std::span<const Step> steps = StepsOf(choices.size(), state);
      if (steps.empty()) return std::nullopt;
      const Edge decided = priced_.model->EdgeOf(4 * choices.size());
      const bool taken = edges.contains({decided.from, decided.to});
      const auto step = std::ranges::find(
          steps, taken, [](const Step& other) { return other.label != Step::kNoLabel; });
      if (step == steps.end()) return std::nullopt;
      choices.push_back(step - steps.begin());
      state = step->to;
    }
    return choices;
  }

 private:
  static constexpr std::array<Choice, 2> kSkipOrTake = {0, 1};
  static constexpr Choice kFirstSingle = 2;

  struct Place {
    uint32_t state = kRoot;
    uint32_t length = 0;
    uint32_t label = Step::kNoLabel;
    Int128 cost = 0;
  };

  std::span<const Step> StepsOf(size_t layer, uint32_t state) const {
    const auto& layers = priced_.diagram.layers();
    return layer + 1 < layers.size() ? layers[layer].StepsOf(state) : std::span<const Step>();
  }
  Node Here() const {
    return {{},
            std::span(kSkipOrTake).first(StepsOf(places_.size() - 1, places_.back().state).size())};
  }

  bool Holds() {
    const Int128 cost = key_ = places_.back().cost;
    const BoundRules& bound = *priced_.bound;
    if (bound.rules.RanksByWeight() && !bound.weights->adds()) {
      Found solution;
      Read(solution);
      for (Vertex& v : solution.vertices) v = priced_.instance.ToStored(v);
      if (priced_.instance.reversed) std::ranges::reverse(solution.vertices);
      steps_ += 60 * solution.vertices.size();
      std::vector<Decimal> factors;
      bound.Weigh(solution.vertices, {}, factors);
      const std::optional<Int128> key = bound.weights->Key(factors);
      if (!key) return false;
      key_ = *key;
    }
    return window_.Holds(key_, cost);
  }

  const PricedDiagram& priced_;
  Window window_;
  std::vector<Place> places_ = {Place()};  // By layer.
  std::vector<Choice> first_choices_;
  Vertex single_ = kNoVertex;
  Int128 key_ = 0;
};

// An edge pays for the ends that it is the first to touch. Ranking by length, it costs 1.
void PriceLabels(PricedDiagram& priced) {
  const BoundRules& bound = *priced.bound;
  priced.costs.assign(priced.model->label_count(), 1);
  std::vector<EdgeRow> rows;
  for (uint32_t label = 0; label < priced.costs.size() && bound.rules.RanksByWeight(); ++label) {
    const Weights& weights = *bound.weights;
    const Vertex from = priced.instance.ToStored(priced.model->EdgeOf(label).from);
    const Vertex to = priced.instance.ToStored(priced.model->EdgeOf(label).to);
    rows.clear();
    priced.instance.reversed ? bound.AddRows(to, from, rows) : bound.AddRows(from, to, rows);
    priced.costs[label] = weights.Cost(weights.OfRows(rows)) +
                          ((label & 1) != 0 ? weights.Cost(weights.OfVertex(from)) : 0) +
                          ((label & 2) != 0 ? weights.Cost(weights.OfVertex(to)) : 0);
  }
}

bool PriceStates(PricedDiagram& priced, Interrupt& interrupt) {
  const auto& layers = priced.diagram.layers();
  priced.best.resize(layers.size());
  size_t bytes = 0;
  for (size_t index = layers.size(); index-- > 0;) {
    const Layer& layer = layers[index];
    if (!priced.diagram.Fits(bytes += layer.offsets.back() * sizeof(Int128))) return false;
    std::vector<Int128>& best = priced.best[index] =
        std::vector<Int128>(layer.offsets.back(), kEndless);
    std::fill_n(best.begin(), layer.offsets[kRoot], 0);
    for (uint32_t state = kRoot; state < layer.size() && index + 1 < layers.size(); ++state) {
      const uint32_t width = layer.offsets[state + 1] - layer.offsets[state];
      if (interrupt.After(4 + 8 * width)) return false;
      for (const Step& step : layer.StepsOf(state)) {
        for (uint32_t i = 0; i < width; ++i) {
          const Int128 onward =
              priced.Best(index + 1, step.to, layer.windows[state].min + i + step.length);
          Int128& own = best[layer.offsets[state] + i];
          if (onward != kEndless) own = std::min(own, priced.sign * priced.CostOf(step) + onward);
        }
      }
    }
  }
  return true;
}

class RankedSweep final : public Method {
 public:
  RankedSweep(std::shared_ptr<const Instance> instance, PricedDiagram priced)
      : Method(std::string(kRankedSweep), std::move(instance)), priced_(std::move(priced)) {}

  std::unique_ptr<Cursor> Open(Split shard) const override {
    const BoundRules& bound = *priced_.bound;
    const bool keys_are_costs = !bound.rules.RanksByWeight() || bound.weights->adds();
    return std::make_unique<RankedCursor<DiagramTree>>(
        [this] { return DiagramTree(priced_); },
        RankedCursor<DiagramTree>::Options{
            .sign = priced_.sign, .keys_are_costs = keys_are_costs, .sieve = shard});
  }

 private:
  PricedDiagram priced_;
};

}  // namespace

bool SuitsRankedSweep(const Query& query) {
  Rules rules = query.rules;
  // A bound that the ranking comes to last costs nothing.
  if (rules.order == Ranking::kLightest) rules.max_weight.clear();
  if (rules.order == Ranking::kHeaviest) rules.min_weight.clear();
  const bool selects =
      rules.HasEdges() || rules.ChainsEdges() || query.bound->checks_paths() || rules.maximal ||
      (rules.RanksByWeight() && rules.PicksAWeight()) ||
      !(rules.pattern + rules.vertex_pattern + rules.min_weight + rules.max_weight).empty();
  const bool one_end = query.sources.size() == 1 && query.sources == query.targets;
  return rules.order != Ranking::kNone && !selects && query.strategy == Strategy::kAuto &&
         !query.precompute && !one_end;
}

absl::StatusOr<MethodPointer> RankBySweep(std::shared_ptr<const Instance> instance,
                                          const Query& query, Interrupt& interrupt) {
  Workers workers(interrupt);
  const bool rising =
      query.rules.order == Ranking::kLightest || query.rules.order == Ranking::kShortest;
  PricedDiagram priced = {*instance, query.bound,
                          instance->empty ? nullptr : ModelBySweep(*instance, workers),
                          rising ? 1 : -1};
  bool built = priced.model != nullptr &&
               priced.model->Build(AcceptedLengths(*instance, false), priced.diagram, interrupt);
  if (built) PriceLabels(priced);
  priced.singles = SinglesOf(*instance);
  built = built && PriceStates(priced, interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  if (!built) return nullptr;
  return std::make_shared<RankedSweep>(std::move(instance), std::move(priced));
}

}  // namespace pathlift
