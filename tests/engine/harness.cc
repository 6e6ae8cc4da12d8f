#include "tests/engine/harness.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>

#include "absl/strings/str_join.h"

namespace pathlift::testing {
namespace {

KernelType TypeOf(std::string_view name) {
  if (name == "vertex-cover") return {Family::kCover};
  if (name == "clique") return {Family::kClique};
  return {Family::kComponents, name == "dissociation" ? 2U : name.back() - '0'};
}

// Returns a length that solutions are likely to reach.
uint32_t Plant(Trial& trial, bool constrained, Dice& dice) {
  if (trial.method == "none" || trial.method == "auto") {
    const bool directed = constrained && dice.Chance(35);
    const uint32_t size = dice.Roll(1, 12);
    trial.sketch = RandomSketch(size, dice.Roll(100, 380) / size, directed, dice);
    return size;
  }
  const KernelType type = TypeOf(trial.method);
  const uint32_t largest = type.largest_part();
  uint32_t hubs = dice.Roll(0, largest == 1 ? 3 : largest <= 3 ? 2 : 1);
  uint32_t longest = (largest + 1) * (hubs + 1) - 1;
  if (type.family == Family::kClique) {
    hubs = dice.Roll(0, 2);
    trial.sketch = PlantedClique(hubs, dice.Roll(1, hubs == 1 ? 7 : 6), dice);
    longest = trial.sketch.size;
  } else {
    const uint32_t parts = dice.Roll(0, largest == 1 ? 14 : 12 - 2 * hubs);
    trial.sketch = PlantedComponents(hubs, parts, largest, dice);
  }
  if (type.Serves(/*directed=*/true) && constrained && dice.Chance(35)) Direct(trial.sketch, dice);
  if (dice.Chance(50)) {
    trial.hubs = static_cast<int>(hubs);
  } else {
    trial.sketch = Shuffled(trial.sketch, dice);
  }
  trial.precompute = dice.Chance(25);
  return std::max(longest, 1U);
}

void Constrain(Question& question, uint32_t size, Dice& dice) {
  for (auto* list : {&question.from, &question.to, &question.through, &question.avoid}) {
    const bool is_end = list == &question.from || list == &question.to;
    if ((is_end && question.cycles) || !dice.Chance(45)) continue;
    const uint32_t most = dice.Chance(10) ? 6 : 2;
    for (uint32_t i = dice.Roll(1, most); i > 0; --i) list->push_back(dice.Roll(0, size - 1));
  }
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Trial& trial) {
  const Question& question = trial.question;
  const auto join = [](const std::vector<uint32_t>& list) { return absl::StrJoin(list, ","); };
  return out << trial.method << (question.cycles ? " cycles" : " paths") << " k=" << question.least
             << ".." << question.most << " hubs=" << trial.hubs << " from=" << join(question.from)
             << " to=" << join(question.to) << " through=" << join(question.through)
             << " avoid=" << join(question.avoid) << " n=" << trial.sketch.size
             << (trial.sketch.directed ? " arcs " : " edges ")
             << absl::StrJoin(trial.sketch.edges, " ", absl::PairFormatter("-"));
}

std::string TestName(std::string_view method) {
  std::string name(method);
  std::ranges::replace_if(
      name, [](char c) { return c == '-' || c == ':'; }, '_');
  return name;
}

Trial RandomTrial(std::string_view method, uint32_t seed, bool constrained) {
  Dice dice(seed);
  Trial trial = {{}, {}, method};
  const uint32_t longest = Plant(trial, constrained, dice);
  Question& question = trial.question;
  question.cycles = dice.Chance(40);
  question.least = dice.Roll(1, longest + (dice.Chance(20) ? 1 : 0));
  const uint32_t kind = dice.Roll(0, 3);
  if (kind > 0) question.most = question.least + (kind == 1 ? dice.Roll(1, 3) : 0);
  if (constrained && trial.sketch.size > 0) Constrain(question, trial.sketch.size, dice);
  return trial;
}

std::shared_ptr<const LabeledGraph> ToGraph(const Sketch& sketch) {
  std::vector<Edge> edges;
  edges.reserve(sketch.edges.size());
  for (const auto& [a, b] : sketch.edges) edges.push_back({a, b});
  auto graph = std::make_shared<LabeledGraph>();
  graph->graph = Graph::FromEdges(sketch.size, std::move(edges), sketch.directed);
  for (uint32_t v = 0; v < sketch.size; ++v) graph->labels.Append(std::to_string(v));
  return graph;
}

Query ToQuery(const Trial& trial) {
  Query query;
  query.cycles = trial.question.cycles;
  query.lengths = {trial.question.least, trial.question.most};
  if (trial.method == "none") {
    query.strategy = Strategy::kDirect;
  } else if (trial.method != "auto") {
    query.strategy = Strategy::kKernel;
    query.kernel = TypeOf(trial.method);
  }
  if (trial.hubs >= 0) {
    query.modulator.emplace(trial.hubs);
    std::iota(query.modulator->begin(), query.modulator->end(), 0);
  }
  query.precompute = trial.precompute;
  query.sources = trial.question.from;
  query.targets = trial.question.to;
  query.through = trial.question.through;
  query.avoid = trial.question.avoid;
  query.shard = trial.shard;
  query.counter = trial.counter;
  return query;
}

absl::StatusOr<Plan> TryPlan(const Trial& trial, const PlanOptions& options) {
  Interrupt never;
  return Plan::Make(ToGraph(trial.sketch), ToQuery(trial), options, never);
}

Plan PlanOf(const Trial& trial, const PlanOptions& options) {
  absl::StatusOr<Plan> plan = TryPlan(trial, options);
  if (!plan.ok()) throw std::runtime_error(plan.status().ToString());
  return *std::move(plan);
}

Plan KeptGraph::PlanOf(const Trial& trial, Interrupt& interrupt, PlanOptions options) {
  options.memo = Memo([this](const std::string& key, const DerivedBuilder& build) {
    if (!derived_[key].ok()) derived_[key] = build();
    return derived_[key];
  });
  absl::StatusOr<Plan> plan = Plan::Make(graph_, ToQuery(trial), options, interrupt);
  if (!plan.ok()) throw std::runtime_error(plan.status().ToString());
  return *std::move(plan);
}

uint64_t KeptGraph::StepsFor(const Trial& trial, size_t most, size_t& found, uint64_t patience) {
  Interrupt planning;
  const std::unique_ptr<Cursor> cursor = PlanOf(trial, planning).Open();
  found = 0;
  for (Batch batch; !cursor->done() && found < most && cursor->steps() < patience; batch.Clear()) {
    cursor->Fill(batch, {.solutions = std::min<uint64_t>(most - found, Quota().solutions)});
    found += batch.solution_count();
  }
  return planning.work() + cursor->steps();
}

std::vector<Solution> Drain(Cursor& cursor, const Quota& quota, size_t most) {
  std::vector<Solution> solutions;
  Batch batch;
  while (!cursor.done() && solutions.size() < most) {
    batch.Clear();
    Quota allowed = quota;
    allowed.solutions = std::min<uint64_t>(quota.solutions, most - solutions.size());
    cursor.Fill(batch, allowed);
    const size_t before = solutions.size();
    batch.ForEach([&](Vertices found) { solutions.emplace_back(found.begin(), found.end()); });
    if (solutions.size() - before != batch.solution_count() ||
        batch.solution_count() > allowed.solutions ||
        batch.slots().size() > quota.slots + Quota::kMostOverrun ||
        (!batch.empty() && !batch.blocks().WellFormed())) {
      throw std::logic_error("a batch is miscounted, over its quota or malformed");
    }
  }
  return solutions;
}

std::vector<Solution> List(const Trial& trial) { return Drain(*PlanOf(trial).Open()); }

std::vector<Solution> Normalized(std::vector<Solution> solutions, const Trial& trial) {
  for (Solution& solution : solutions) {
    solution = Canonical(std::move(solution), trial.question.cycles, trial.sketch.directed);
  }
  std::ranges::sort(solutions);
  return solutions;
}

}  // namespace pathlift::testing
