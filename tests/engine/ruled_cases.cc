#include "tests/engine/ruled_cases.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "tests/graph/with_columns.h"

namespace pathlift::testing {
namespace {

std::string Tenths(int tenths) { return Decimal::Of(tenths, -1).ToString(); }

std::string TextOf(const RuledStep& step) {
  const auto name = [](char column) {
    return column == 'w' ? "w" : column == 'd' ? "day" : "type";
  };
  std::string text = name(step.column) + (" " + step.op);
  if (step.factor != 10) text += " " + Tenths(step.factor) + " *";
  text += std::string(" prev.") + name(step.column_before);
  if (step.offset != 0) text += (step.offset < 0 ? " - " : "+") + Tenths(std::abs(step.offset));
  return text;
}

void AddRandomRules(RuledCase& given, Dice& dice) {
  const Question& question = given.question;
  given.weighs_edges = dice.Chance(55);
  given.weighs_vertices = dice.Chance(20);
  const bool weighs = given.weighs_edges || given.weighs_vertices;
  given.product = weighs && given.product;
  if (weighs && dice.Chance(30)) given.min_weight = static_cast<int>(dice.Roll(0, 15)) - 3;
  if (weighs && dice.Chance(40)) given.max_weight = given.min_weight.value_or(0) + dice.Roll(0, 30);
  given.timed = dice.Chance(25);
  given.parallel =
      given.timed ? "each" : std::vector{"min", "max", "sum", "each", "each"}[dice.Roll(0, 4)];
  given.same_time = given.timed && dice.Chance(50);
  if (given.timed && dice.Chance(30)) given.within = dice.Roll(0, 3);
  if (given.timed && dice.Chance(30)) given.max_gap = dice.Roll(0, 2);
  if (dice.Chance(20)) given.banned_type = 'c';
  if (dice.Chance(12)) given.banned_vertex_type = 'y';
  const bool anchored = !question.cycles || question.through.size() == 1;
  if (anchored && dice.Chance(25) && given.parallel != "sum")
    given.pattern =
        std::vector{"a .*", "(a|b)+ c?", ".* b .", "(a b|c|b)*", "a? (. c)* .?"}[dice.Roll(0, 4)];
  if (anchored && dice.Chance(12))
    given.vertex_pattern = std::vector{"x+ y* x?", ". (x|y x)*"}[dice.Roll(0, 1)];
  given.induced = dice.Chance(15);
  given.maximal = !question.cycles && dice.Chance(15);
  if (anchored && given.sketch.directed && given.parallel != "sum" && dice.Chance(30)) {
    given.pattern = std::vector{"(.|^.)*", ". ^.",      "(a|^a|^b|c)+",
                                "^.+",     "^. .* ^b?", "(.|^a) (b|^.){1,2}"}[dice.Roll(0, 5)];
  }
}

}  // namespace

RuledCase Plain(Sketch sketch, Question question, const std::function<int(size_t)>& weight) {
  RuledCase given;
  for (size_t row = 0; row < sketch.edges.size(); ++row) given.weights.push_back(weight(row));
  given.times.resize(sketch.edges.size());
  given.types.assign(sketch.edges.size(), 'a');
  given.vertex_weights.resize(sketch.size);
  given.vertex_types.assign(sketch.size, 'x');
  given.sketch = std::move(sketch);
  given.question = std::move(question);
  given.weighs_edges = true;
  return given;
}

RuledCase RandomCase(uint32_t seed) {
  Dice dice(seed);
  const uint32_t size = dice.Roll(2, 6);
  Sketch sketch = {size, {}, dice.Chance(50)};
  for (uint32_t rows = dice.Roll(size, 2 * size + 1); rows > 0; --rows)
    sketch.edges.emplace_back(dice.Roll(0, size - 1), dice.Roll(0, size - 1));
  Question question = {dice.Chance(40), dice.Roll(1, 3)};
  if (dice.Chance(50)) question.most = question.least + dice.Roll(0, 2);
  for (Solution* list : {&question.from, &question.to, &question.through}) {
    while ((!question.cycles || list == &question.through) && dice.Chance(list->empty() ? 35 : 20))
      list->push_back(dice.Roll(0, size - 1));
  }
  if (dice.Chance(15)) question.avoid = {dice.Roll(0, size - 1)};
  const bool product = dice.Chance(25);
  const int least = dice.Chance(50) ? 0 : -3;
  const auto weight = [&](size_t) {
    return product ? std::vector{5, 8, 10, 20, 25, 4}[dice.Roll(0, 5)]
                   : least + static_cast<int>(dice.Roll(0, 8));
  };
  RuledCase given = Plain(sketch, question, weight);
  given.product = product;
  for (int& own : given.vertex_weights) own = weight(0);
  for (int& time : given.times) time = dice.Roll(1, 4);
  for (char& type : given.types) type = "abc"[dice.Roll(0, 2)];
  for (char& type : given.vertex_types) type = "xxy"[dice.Roll(0, 2)];
  AddRandomRules(given, dice);
  return given;
}

RuledCase RandomChainedCase(uint32_t seed, bool plain) {
  RuledCase given = RandomCase(seed);
  Dice dice(~seed);
  for (uint32_t more = dice.Roll(0, 8); more > 0; --more) {
    const auto some = [&] { return dice.Roll(0, given.types.size() - 1); };
    const auto [from, to] = given.sketch.edges[some()];
    given.sketch.edges.emplace_back(dice.Chance(70) ? from : dice.Roll(0, given.sketch.size - 1),
                                    to);
    given.weights.push_back(given.weights[some()]);
    given.times.push_back(dice.Roll(1, 4));
    given.types.push_back(given.types[some()]);
  }
  if (plain) {
    given.pattern = given.vertex_pattern = "";
    if (seed % 8 < 4) given.min_weight = given.max_weight = std::nullopt;
    given.induced = given.maximal = false;
    if (dice.Chance(70)) given.question.through = given.question.from = {};
  }
  given.parallel = "each";
  given.timed = given.timed || dice.Chance(75);
  given.same_time = given.timed && dice.Chance(50);
  if (given.timed && dice.Chance(30)) given.within = dice.Roll(1, 3);
  if (given.timed && dice.Chance(15)) given.max_gap = dice.Roll(1, 2);
  if (given.timed && dice.Chance(40)) given.since = dice.Roll(1, 5);
  while (dice.Chance(given.timed || !given.steps.empty() ? 30 : 100)) {
    RuledStep step = {.op = std::vector{"<=", ">=", "!=", "<", ">", "="}[dice.Roll(0, 5)]};
    if (step.op.size() != 2 && dice.Chance(50)) step.op = "!=";
    if ((step.op == "!=" || step.op == "=") && dice.Chance(50)) {
      step.column = step.column_before = 't';
    } else {
      step.column = "wwd"[dice.Roll(0, 2)];
      step.column_before = dice.Chance(80) ? step.column : 'd';
      if (dice.Chance(40)) step.factor = std::vector{8, 5, 15, -10}[dice.Roll(0, 3)];
      if (dice.Chance(30)) step.offset = std::vector{-10, -1, 2, 10}[dice.Roll(0, 3)];
    }
    given.steps.push_back(step);
  }
  given.any = !plain && dice.Chance(50);
  if (!given.any) return given;
  // Totals of edges need a preference for light or for heavy.
  given.parallel = dice.Chance(50) ? "min" : "max";
  if (given.weighs_edges) {
    (given.parallel == "min" ? given.min_weight : given.max_weight) = std::nullopt;
    if (given.parallel == "min") given.max_weight = given.max_weight.value_or(100'000);
    if (given.parallel == "max") given.min_weight = given.min_weight.value_or(-100);
  }
  return given;
}

std::shared_ptr<const LabeledGraph> GraphOf(const RuledCase& given) {
  std::vector<Edge> rows;
  std::vector<TestColumn> columns = {{{"w"}, {}},
                                     {{"day"}, {}},
                                     {{"type"}, {}},
                                     {{.name = "toll", .of_vertices = true}, {}},
                                     {{.name = "kind", .of_vertices = true}, {}}};
  for (size_t row = 0; row < given.types.size(); ++row) {
    rows.push_back({given.sketch.edges[row].first, given.sketch.edges[row].second});
    columns[0].cells.push_back(Tenths(given.weights[row]));
    columns[1].cells.push_back(std::to_string(given.times[row]));
    columns[2].cells.emplace_back(1, given.types[row]);
  }
  for (uint32_t v = 0; v < given.sketch.size; ++v) {
    columns[3].cells.push_back(Tenths(given.vertex_weights[v]));
    columns[4].cells.emplace_back(1, given.vertex_types[v]);
  }
  if (!given.fees.empty()) columns.insert(columns.begin() + 3, TestColumn{{"fee"}, {}});
  for (const int fee : given.fees) columns[3].cells.push_back(std::to_string(fee));
  return std::make_shared<LabeledGraph>(
      WithColumns(given.sketch.size, rows, given.sketch.directed, columns));
}

Query QueryOf(const RuledCase& given, Ranking order) {
  Query query = ToQuery({{}, given.question});
  query.undirected = query.allow_unknown = true;
  Rules& rules = query.rules;
  rules.order = order;
  rules.weight = given.weighs_edges ? "w" : "";
  rules.vertex_weight = given.weighs_vertices ? "toll" : "";
  rules.combine = given.product ? Combine::kProduct : Combine::kSum;
  rules.parallel = std::map<std::string, Parallel>{{"min", Parallel::kMin},
                                                   {"max", Parallel::kMax},
                                                   {"sum", Parallel::kSum},
                                                   {"each", Parallel::kEach}}[given.parallel];
  if (!given.pick.empty()) rules.combine = given.pick == "min" ? Combine::kMin : Combine::kMax;
  query.via = given.via;
  for (const auto& [from, to] : given.through_edges) query.through_edges.push_back({from, to});
  if (!given.fees.empty()) rules.total = {"fee"};
  if (given.min_fee) rules.total.push_back("fee > " + std::to_string(*given.min_fee - 1));
  if (given.max_fee)
    rules.total.push_back("fee<=" + std::to_string(*given.max_fee) +
                          (*given.max_fee < 0 ? "" : ".5"));
  if (given.any) rules.parallel = Parallel::kAny;
  if (given.since) rules.since = std::to_string(*given.since);
  for (const RuledStep& step : given.steps) rules.step.push_back(TextOf(step));
  if (given.min_weight) rules.min_weight = Tenths(*given.min_weight);
  if (given.max_weight) rules.max_weight = Tenths(*given.max_weight);
  if (given.banned_type != 0)
    rules.where = {given.same_time ? "type = a, \"b\"" : "type!=c", "day>=1", "day<5"};
  if (given.banned_vertex_type != 0) rules.vertex_where = {"kind=x"};
  if (!given.pattern.empty()) rules.pattern = "type: " + given.pattern;
  if (!given.vertex_pattern.empty()) rules.vertex_pattern = "kind: " + given.vertex_pattern;
  if (given.timed)
    std::tie(rules.time, rules.within, rules.max_gap) =
        std::tuple("day", std::to_string(given.within), std::to_string(given.max_gap));
  std::tie(rules.same_time, rules.induced, rules.maximal) =
      std::tie(given.same_time, given.induced, given.maximal);
  return query;
}

absl::StatusOr<Plan> PlanFor(const RuledCase& given, const Query& query, Task task) {
  Interrupt never;
  return Plan::Make(GraphOf(given), query, {.task = task}, never);
}

void Gather(const RuledCase& given, const Batch& batch, std::vector<RuledSolution>& all) {
  batch.blocks().ForEachSolution([&](const wire::Solution& solution) {
    const auto& [vertices, rows, text] = solution;
    const std::optional<double> total =
        TotalIfValid(given, all.emplace_back(RuledSolution{{vertices.begin(), vertices.end()},
                                                           {rows.begin(), rows.end()}}));
    ASSERT_TRUE(total.has_value());
    if (!given.fees.empty()) {
      EXPECT_EQ(text.substr(text.find(',') + 1), std::to_string(FeeOf(given, all.back())));
    }
    if (!text.empty() && (given.weighs_edges || given.weighs_vertices)) {
      EXPECT_NEAR(std::stod(std::string(text)), *total, 1e-12 * std::abs(*total));
    }
  });
}

std::vector<RuledSolution> Remaining(const RuledCase& given, Cursor& cursor) {
  std::vector<RuledSolution> all;
  for (Batch batch; !cursor.done(); batch.Clear()) {
    cursor.Fill(batch, {.solutions = 7});
    Gather(given, batch, all);
  }
  return all;
}

std::vector<RuledSolution> Identities(const RuledCase& given, std::vector<RuledSolution> stream) {
  for (RuledSolution& solution : stream) solution = Identity(given, solution);
  std::ranges::sort(stream);
  return stream;
}

void ExpectInOrder(const RuledCase& given, Ranking order,
                   const std::vector<RuledSolution>& stream) {
  const bool by_length = order == Ranking::kShortest || order == Ranking::kLongest;
  const double sign = order == Ranking::kShortest || order == Ranking::kLightest ? 1 : -1;
  const auto key = [&](const RuledSolution& found) {
    return sign *
           (by_length ? static_cast<double>(found.vertices.size()) : *TotalIfValid(given, found));
  };
  for (size_t i = 1; order != Ranking::kNone && i < stream.size(); ++i)
    EXPECT_LE(key(stream[i - 1]), key(stream[i]) + 1e-11);
}

}  // namespace pathlift::testing
