#include "server/engine/rules/rule_book.h"

#include <algorithm>
#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/columns/row_choices.h"
#include "server/engine/walks/best_walks.h"
#include "server/graph/order.h"

namespace pathlift {
namespace {

// Each remembered stop doubles the walk graph, and may do so up to this many arcs.
constexpr uint64_t kMostArcsForStops = 8 << 20;
// From one source, a search for so few edges mostly costs less than a pass over the whole graph.
constexpr uint32_t kMostEdgesOfLocalSearch = 8;

WalkQuestion QuestionOf(std::shared_ptr<const Instance> instance, const Query& query,
                        const RuleBook::Options& options) {
  WalkQuestion question;
  // Weights read the same both ways, so that search can start from its targets.
  const BoundRules& bound = *query.bound;
  const bool may_turn = options.order != ArcOrder::kByHead && !bound.pattern &&
                        !bound.vertex_pattern && !bound.checks_paths() && !bound.rules.maximal &&
                        !bound.rules.ChainsEdges();
  question.instance = may_turn ? std::move(instance) : Instance::Forwards(std::move(instance));
  question.bound = query.bound;
  const Instance& it = *question.instance;
  const uint32_t shortest = !it.cycles || bound.each() ? 1 : it.directed ? 2 : 3;
  question.lengths = {std::max(query.lengths.min, shortest),
                      std::min(query.lengths.max, it.size())};

  if (!bound.rules.since.empty() && !it.cycles)
    question.lengths.min = std::max(question.lengths.min, 2U);

  // With times or steps, a cycle starts where those allow, unless a pattern says where.
  const bool anchored = !bound.rules.ChainsEdges() || bound.pattern || bound.vertex_pattern;
  if (it.cycles && anchored && !it.through.empty()) question.root = it.through.front();
  for (const Vertex v : bound.via) question.via.push_back(it.FromStored(v));
  if (question.root != kNoVertex && !bound.via.empty() && !bound.pattern && !bound.vertex_pattern)
    question.root = question.via.front();
  if (it.cycles) question.via.clear();
  for (const Vertex v : it.through) {
    const size_t stops = question.stops.size();
    if (v != question.root && std::ranges::count(question.via, v) == 0 &&
        stops < WalkGraph::kMostStops && it.graph.arc_count() << (stops + 1) <= kMostArcsForStops)
      question.stops.push_back(v);
  }

  question.order = options.order;
  question.has_costs = bound.limits_total() || query.rules.RanksByWeight() ||
                       (options.lists && bound.weights && bound.weights->is_narrow());
  question.merges = !options.lists && bound.each() && !question.MayTurnBack() &&
                    bound.steps == nullptr && !bound.bounds_totals();
  question.has_links = query.shard.count > 1;
  return question;
}

// The cut drops the through vertices that no solution can have. It knows no cycles of one or two.
bool CutLeavesNothing(const WalkQuestion& question, const Query& query) {
  const Instance& it = *question.instance;
  std::vector<Vertex> through = query.through;
  SortUnique(through);
  return question.lengths.empty() || through.size() > it.through.size() || (!it.cycles && it.empty);
}

// Narrows the number of edges to what the walks from the starts have.
void BoundLengths(RuleBook& book, bool wants_most, BestWalks& best) {
  const WalkGraph& walks = *book.walks;
  if (!walks.all_end) book.fewest = best.Fewest();
  if (wants_most && best.Acyclic()) book.most = best.Least<int32_t>([](WalkArc) { return -1; });
  for (int32_t& arcs : book.most) arcs = -arcs;

  int32_t fewest = kNoWalk<int32_t>;
  int32_t most = 0;
  for (const WalkNode start : walks.Starts(book.question)) {
    if (walks.endings[start] != WalkGraph::kNoEnding) fewest = 0;
    for (WalkArc arc = walks.first[start]; arc < walks.first[start + 1]; ++arc) {
      if (!book.fewest.empty()) fewest = std::min(fewest, book.fewest[arc]);
      if (!book.most.empty()) most = std::max(most, book.most[arc]);
    }
  }
  book.edges.min = std::max<uint32_t>(book.edges.min, fewest);
  if (!book.most.empty()) book.edges.max = std::min<uint32_t>(book.edges.max, most);
}

// A pattern such as (a b)+, or a graph with two sides, leaves gaps among the lengths.
void FindGaps(RuleBook& book, Interrupt& interrupt) {
  constexpr size_t kMostLooks = 256 << 20;
  const WalkGraph& walks = *book.walks;
  if (walks.all_end || book.question.edges().min < 3 || book.edges.max >= 63 ||
      size_t{book.edges.max} * walks.arc_count() > kMostLooks)
    return;
  const uint64_t all = (uint64_t{2} << book.edges.max) - 1;
  std::vector<uint64_t> lengths(walks.node_count());
  for (bool grown = true; std::exchange(grown, false) && !interrupt.After(walks.arc_count());) {
    for (WalkNode node = walks.node_count(); node-- > 0;) {
      uint64_t own = walks.endings[node] != WalkGraph::kNoEnding ? 1 : 0;
      for (WalkArc arc = walks.first[node]; arc < walks.first[node + 1]; ++arc)
        own |= lengths[walks.to[arc]] << 1 & all;
      grown = std::exchange(lengths[node], own) != own || grown;
    }
  }
  const auto has_gap = [](uint64_t bits) { return ((bits + (bits & -bits)) & bits) != 0; };
  if (std::ranges::any_of(lengths, has_gap)) book.walk_lengths = std::move(lengths);
}

// The most arcs of a walk that bounds on costs must allow for. If the query's own bound on k is the
// lower, it binds, which one more than that tells them.
uint32_t LongestWalk(const RuleBook& book) {
  const bool binds = book.edges.max == book.question.edges().max &&
                     book.question.lengths.max < book.instance().size();
  return book.edges.max + (binds ? 1 : 0);
}

template <typename Cost>
void BoundCosts(CostBounds<Cost>& bounds, const Cost* costs, const RuleBook& book,
                const Rules& rules, BestWalks& best, Interrupt& interrupt) {
  const WalkGraph& walks = *book.walks;
  const auto holds = [&](Parallel choice) {
    return !walks.optimistic || book.bound().rules.parallel == choice;
  };
  const uint32_t longest = LongestWalk(book);
  if ((!rules.max_weight.empty() || rules.order == Ranking::kLightest) && holds(Parallel::kMin))
    bounds.cheapest.emplace(walks, costs, book.question, longest, 1, best, interrupt);
  if ((!rules.min_weight.empty() || rules.order == Ranking::kHeaviest) && holds(Parallel::kMax))
    bounds.dearest.emplace(walks, costs, book.question, longest, -1, best, interrupt);
}

void BoundTotals(RuleBook& book, const Rules& rules, BestWalks& best, Interrupt& interrupt) {
  const WalkGraph& walks = *book.walks;
  const Weights* const limits = book.limits;
  const bool has_prices =
      limits != nullptr ? !book.ranks && !limits->has_signs() : book.writes_parts;
  if (has_prices) book.prices = Prices(walks, book.instance(), limits);
  if (limits == nullptr) return;
  book.ranges_fit_window =
      (rules.max_weight.empty() || book.question.order == ArcOrder::kCheapestFirst) &&
      (rules.min_weight.empty() || book.question.order == ArcOrder::kDearestFirst);
  auto& [narrow, wide] = book.cost_bounds;
  if (limits->picks()) {
    book.extremes.emplace(walks, *limits, book.edges.max, best, interrupt);
  } else if (walks.narrow()) {
    BoundCosts(narrow, walks.costs<int64_t>(), book, rules, best, interrupt);
  } else {
    BoundCosts(wide, walks.costs<Int128>(), book, rules, best, interrupt);
  }
  if (!book.prices.are_costs())
    BoundCosts(book.own_price_bounds, book.prices.by_arc(), book, rules, best, interrupt);
}

void AddBounds(RuleBook& book, const Rules& rules, bool bounds_length, Interrupt& interrupt) {
  const WalkGraph& walks = *book.walks;
  const Instance& it = book.instance();
  book.edges = book.question.edges();
  const bool is_local =
      walks.serves_all_sources && it.has_sources && book.edges.max <= kMostEdgesOfLocalSearch;
  const bool may_be_acyclic = it.directed || walks.timeline || !walks.all_end;
  const bool gains =
      book.edges.min > 1 || book.edges.max > kMostEdgesOfLocalSearch || !walks.all_end;
  BestWalks best(walks, interrupt);
  BoundLengths(book, may_be_acyclic && (bounds_length || (gains && !is_local)), best);
  book.empty = book.edges.empty();
  if (book.empty) return;
  FindGaps(book, interrupt);
  BoundTotals(book, rules, best, interrupt);
  if (walks.timeline) {
    book.within = walks.timeline->Deadlines(book.bound().times->within);
    book.max_gap = walks.timeline->Deadlines(book.bound().times->max_gap);
  }
}

void AddFetchers(RuleBook& book, bool lists) {
  const WalkGraph& walks = *book.walks;
  ArcFetcher& last = book.last_arcs;
  last.Add(walks.heads.data());
  last.Add(walks.moments.data());
  last.Add(book.prices.by_arc() != nullptr ? book.prices.by_arc() : walks.narrow_costs.data());
  last.Add(lists ? walks.rows.data() : walks.first_merged.data());
  ArcFetcher& any = book.any_arcs = last;
  any.Add(walks.to.data());
  any.Add(walks.next_in_time.data());
  any.Add(book.fewest.data());
  any.Add(book.most.data());
  for (const auto* bound : {&book.price_bounds().cheapest, &book.price_bounds().dearest}) {
    if (bound->has_value()) any.Add((*bound)->At(1, 0).by_arc);
  }
}

// The logarithms by which RowChoices compares products need positive factors.
absl::Status CheckFactors(const BoundRules& bound) {
  if (bound.rules.combine != Combine::kProduct) return absl::OkStatus();
  for (EdgeRow row = 0; row < bound.stored->columns->row_count(); ++row) {
    const bool passes = bound.filter == nullptr || bound.filter->rows[row] != 0;
    if (!passes || bound.weights->OfRows({&row, 1}).mantissa > 0) continue;
    return absl::InvalidArgumentError(
        "rules can choose among parallel edges by their product only if all weights are "
        "positive; use --parallel each");
  }
  return absl::OkStatus();
}

absl::Status AddChainRule(RuleBook& book, const Memo& memo, Interrupt& interrupt) {
  const BoundRules& bound = book.bound();
  if (bound.each() && (bound.steps != nullptr || !bound.rules.since.empty()))
    book.rules.push_back(EachEdgeRule(book.question, *book.walks));
  if (!bound.any()) return absl::OkStatus();
  std::shared_ptr<const TimedLists> lists;
  // A pattern may follow an edge against its direction.
  if (bound.times && !bound.pattern) {
    PATHLIFT_LET(auto found,
                 TimedLists::Of(book.instance(), bound, *bound.timeline, memo, interrupt));
    lists = std::move(found);
  }
  book.rules.push_back(SomeChoiceRule(book.question, *book.walks, std::move(lists)));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::shared_ptr<const RuleBook>> RuleBook::Of(
    std::shared_ptr<const Instance> instance, const Query& query, const Options& options,
    const Memo& memo, Interrupt& interrupt) {
  auto book = std::make_shared<RuleBook>();
  WalkQuestion& question = book->question = QuestionOf(std::move(instance), query, options);
  book->empty = CutLeavesNothing(question, query);
  if (book->empty) return book;

  const BoundRules& bound = *query.bound;
  std::unique_ptr<Rule> maximal =
      bound.rules.maximal ? MaximalRule(question, query.avoid, interrupt) : nullptr;
  if (interrupt.stopped()) return Interrupt::Error();
  PATHLIFT_LET(auto walks, WalkGraph::Of(question, memo, interrupt));
  book->walks = walks;
  if (walks->passes_over_rows) PATHLIFT_TRY(CheckFactors(bound));

  book->every_spelling = options.every_spelling;
  book->ranks = query.rules.RanksByWeight();
  if (bound.limits_total() || book->ranks) book->limits = &*bound.weights;
  book->writes_parts =
      question.has_costs && bound.weights->is_narrow() && walks->narrow() && !walks->optimistic;
  AddBounds(*book, query.rules, options.bounds_length, interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  AddFetchers(*book, options.lists);

  const size_t remembered =
      question.stops.size() + question.via.size() + (question.root != kNoVertex ? 1 : 0);
  if (question.instance->through.size() > remembered)
    book->rules.push_back(ThroughRule(question, *walks, interrupt));
  if (query.cycles && !bound.via.empty()) book->rules.push_back(CyclicViaRule(question, *walks));
  if (!bound.through_edges.empty()) book->rules.push_back(ThroughEdgeRule(question, *walks));
  if (bound.bounds_totals() && !book->empty)
    book->rules.push_back(TotalsRule(question, *walks, LongestWalk(*book), interrupt));
  if (bound.rules.induced) book->rules.push_back(InducedRule(question, *walks));
  if (question.MayTurnBack()) book->rules.push_back(TwoEdgesRule(question, *walks));
  if (maximal != nullptr) book->rules.push_back(std::move(maximal));
  PATHLIFT_TRY(AddChainRule(*book, memo, interrupt));
  book->leaves_edges_open = options.leaves_edges_open;
  if (interrupt.stopped()) return Interrupt::Error();
  return book;
}

std::vector<Decimal> RuleBook::Weigh(const Found& solution) const {
  std::vector<Vertex> walk = solution.vertices;
  for (Vertex& v : walk) v = instance().ToStored(v);
  if (instance().reversed) std::ranges::reverse(walk);
  std::vector<Decimal> factors;
  if (!walks->passes_over_rows) {
    bound().Weigh(walk, solution.rows, factors);
    return factors;
  }
  const Weights& weights = *bound().weights;
  for (const Vertex v : walk) factors.push_back(weights.OfVertex(v));
  uint64_t steps = 0;
  for (const EdgeRow row : BestRows(solution.vertices, steps).value_or(std::vector<EdgeRow>()))
    factors.push_back(weights.OfRows({&row, 1}));
  return factors;
}

std::optional<std::vector<EdgeRow>> RuleBook::BestRows(Vertices spelling, uint64_t& steps) const {
  std::vector<Vertex> walk;
  for (const Vertex v : spelling) walk.push_back(instance().ToStored(v));
  if (instance().cycles) walk.push_back(walk.front());
  RowChoices choices(bound(), /*weighs=*/walks->passes_over_rows);
  std::optional<std::vector<EdgeRow>> rows = choices.BestFor(walk);
  steps += choices.TakeWork();
  return rows;
}

void RuleBook::Add(const Found& solution, Batch& batch) const {
  if (bound().each()) batch.set_first_edge(instance().stored->graph.vertex_count());
  batch.Add(solution.vertices, solution.rows);
  if (writes_parts) {
    batch.set_exponent(bound().weights->unit());
    batch.AddTotal(static_cast<int64_t>(solution.cost));
  } else if (walks->passes_over_rows) {
    batch.AddText(bound().weights->Text(Weigh(solution)));
  }
}

// Loops and parallel edges make cycles that are shorter than a simple graph's.
Query ToCutForRules(Query query) {
  if (query.cycles && query.bound->each()) query.lengths.max = std::max(query.lengths.max, 3U);
  return query;
}

}  // namespace pathlift
