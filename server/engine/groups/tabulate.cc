// The work is cut into *parts*, which threads take in turn: some sources, some pairs, or a shard.
// Where one part's groups all come before the next one's, each is sent as soon as it is done.
// Otherwise each thread adds its parts up, and the threads' tables are merged.

#include "server/engine/groups/tabulate.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "server/base/in_order.h"
#include "server/base/status_macros.h"
#include "server/engine/groups/halves.h"
#include "server/engine/groups/state_sums.h"
#include "server/engine/groups/visitor.h"
#include "server/engine/rules/ruled.h"

namespace pathlift {
namespace {

// A search of no more steps than this is over before anything else could help.
constexpr uint64_t kStepsOfBriefSearch = 2'000'000;

absl::Status OkIf(bool finished) { return finished ? absl::OkStatus() : Interrupt::Error(); }

class Tabulation {
 public:
  Tabulation(const Questions& questions, const GroupKeys& keys, unsigned threads, size_t bytes,
             Interrupt& interrupt, GroupedPlan::Deliver deliver)
      : questions_(questions),
        query_(questions.query()),
        keys_(keys),
        threads_(threads),
        bytes_(bytes),
        interrupt_(interrupt),
        deliver_(deliver) {}

  absl::Status Run() {
    if (questions_.grouping().pairs) return ByPairs(*questions_.grouping().pairs);
    if (const std::optional<CountBy> by = KnownToCounters()) return ByCounters(*by);
    const bool by_starts =
        keys_.Has(GroupKey::kSource) ||
        (keys_.Has(GroupKey::kTarget) && HasReversiblePaths(questions_.stored().graph, query_));
    return by_starts ? ByStarts() : AllAtOnce();
  }

 private:
  // Adds the solutions of a part to a table. `lane` is the thread's number.
  using Fill = std::function<absl::Status(size_t part, unsigned lane, GroupTable&, Interrupt&)>;

  size_t bytes_per_table() const { return bytes_ / 2 / (threads_ + 1); }

  // Emits the groups that `fill` finds, in as many passes as their number takes.
  absl::Status InPasses(absl::FunctionRef<absl::Status(GroupTable&)> fill, Interrupt& interrupt,
                        GroupedPlan::Deliver deliver) const {
    for (std::optional floor = GroupTable::Limit(); floor;) {
      GroupTable table(keys_, bytes_per_table(), *floor);
      AddZeros(table);
      PATHLIFT_TRY(fill(table));
      PATHLIFT_TRY(table.Emit(interrupt, deliver));
      floor = table.ceiling();
    }
    return absl::OkStatus();
  }

  void AddZeros(GroupTable& table) const {
    const LabeledGraph& source = questions_.stored();
    if (keys_.Within({})) table.Find({});
    const bool by_edge = keys_.IsOnly(GroupKey::kEdge);
    const bool by_row = by_edge && keys_.bound().each();
    for (EdgeRow row = 0; by_row && row < source.columns->row_count(); ++row)
      table.Find({.row = row});
    if (!keys_.IsOnly(GroupKey::kVertex) && (!by_edge || by_row)) return;
    for (Vertex v = 0; v < source.graph.vertex_count(); ++v) {
      if (!by_edge) table.Find({.vertex = v});
      for (const Vertex w : by_edge ? source.graph.Neighbors(v) : Vertices())
        table.Find({.edge = {v, w}});
    }
  }

  // Requires that a part takes one source or pair after another.
  absl::Status Streamed(size_t parts, const Fill& fill) {
    const auto do_part = [&](size_t part, unsigned lane, Interrupt& interrupt, auto emit) {
      const auto deliver = [&](GroupRows& rows) { return OkIf(emit(std::move(rows))); };
      const auto fill_part = [&](GroupTable& table) {
        table.EmitEarly(interrupt, deliver);
        return fill(part, lane, table, interrupt);
      };
      return InPasses(fill_part, interrupt, deliver);
    };
    return InOrder<GroupRows>(parts, threads_, do_part).Finish(interrupt_, deliver_);
  }

  absl::Status Merged(size_t parts, const Fill& fill) {
    const auto fill_all = [&](GroupTable& table) {
      std::vector<GroupTable> others(threads_ - 1, table.Blank());
      InOrder<GroupRows> work(parts, threads_,
                              [&](size_t part, unsigned lane, Interrupt& own, auto) {
                                return fill(part, lane, lane == 0 ? table : others[lane - 1], own);
                              });
      PATHLIFT_TRY(work.Finish(interrupt_, deliver_));
      for (const GroupTable& other : others) table.Add(other);
      return absl::OkStatus();
    };
    return InPasses(fill_all, interrupt_, deliver_);
  }

  // The counters of Plan::Count know a few keys, each by itself.
  std::optional<CountBy> KnownToCounters() const {
    if (keys_.sums()) return std::nullopt;
    if (keys_.Within({})) return CountBy::kTotal;
    if (keys_.IsOnly(GroupKey::kLength)) return CountBy::kLength;
    if (keys_.IsOnly(GroupKey::kVertex)) return CountBy::kVertex;
    if (keys_.IsOnly(GroupKey::kEdge)) return CountBy::kEdge;
    if (keys_.IsOnly(GroupKey::kLastEdge) && query_.rules.ChainsEdges()) return CountBy::kLastEdge;
    return std::nullopt;
  }

  absl::StatusOr<Counts> Count(CountBy by) const {
    Query query = query_;
    query.strategy = Strategy::kAuto;
    PATHLIFT_LET(auto plan, questions_.PlanOf(query, Task::kCount, interrupt_));
    return plan.Count(by, threads_, interrupt_, bytes_);
  }

  // Whether the one sum follows from the solutions on each edge and vertex.
  bool SumFollowsFromCounts() const {
    const BoundRules& bound = questions_.bound();
    return keys_.sums() && keys_.Within({}) && bound.rules.combine == Combine::kSum &&
           !bound.chooses_rows() && (bound.each() || bound.two_ways == nullptr);
  }

  absl::StatusOr<Subtotal> SumFromCounts() const {
    const BoundRules& bound = questions_.bound();
    Subtotal all;
    const auto add = [&](const mpz_class& count, auto weigh) {
      if (count != 0) all.sum += Exact(count) * Exact(weigh());
    };
    std::vector<EdgeRow> rows;
    for (const CountBy by : {CountBy::kEdge, CountBy::kVertex}) {
      if ((by == CountBy::kEdge ? bound.rules.weight : bound.rules.vertex_weight).empty()) continue;
      PATHLIFT_LET(auto counts, Count(by));
      all.count = Exact(counts.total);
      for (const auto& [v, count] : counts.rows)
        add(count, [&, v = v] { return bound.weights->OfVertex(v); });
      for (EdgeRow row = 0; row < counts.edge_rows.size(); ++row)
        add(counts.edge_rows[row], [&] { return keys_.WeightOf({&row, 1}); });
      for (const auto& [edge, count] : counts.edges) {
        rows.clear();
        bound.AddRows(edge.from, edge.to, rows);
        add(count, [&] { return keys_.WeightOf(rows); });
      }
    }
    return all;
  }

  absl::Status ByCounters(CountBy by) {
    PATHLIFT_LET(auto counts, Count(by));
    const auto fill = [&](GroupTable& table) {
      AddCounts(counts, by, {}, table);
      return absl::OkStatus();
    };
    return InPasses(fill, interrupt_, deliver_);
  }

  static void AddCounts(const Counts& counts, CountBy by, Traits traits, GroupTable& table) {
    const auto add = [&](const mpz_class& count) {
      if (count != 0) table.Add(traits, {Exact(count), {}});
    };
    if (by == CountBy::kTotal) add(counts.total);
    for (const auto& [key, count] : counts.rows) {
      traits.length = traits.vertex = key;
      add(count);
    }
    for (const auto& [edge, count] : counts.edges) {
      traits.edge = edge;
      add(count);
    }
    for (EdgeRow row = 0; row < counts.edge_rows.size(); ++row) {
      traits.row = traits.last_row = row;
      add(counts.edge_rows[row]);
    }
  }

  // Null where a search is the better way, or the only one.
  std::unique_ptr<StateSums> StatesOf(const std::shared_ptr<const RuleBook>& book,
                                      Interrupt& interrupt) const {
    constexpr uint32_t kMostEdgesForSearch = 2;
    if (book->empty || book->edges.max <= kMostEdgesForSearch ||
        (keys_.sums() && query_.rules.PicksAWeight()))
      return nullptr;
    return StateSums::Of(book, keys_, bytes_ / 2 / threads_, interrupt);
  }

  absl::Status ByStarts() {
    PATHLIFT_LET(auto book, questions_.BookOf(query_, interrupt_));
    if (book->empty) return absl::OkStatus();
    std::vector<WalkNode> starts;
    for (const WalkNode start : book->walks->Starts(book->question)) {
      if (questions_.Owns(book->instance().ToStored(book->walks->vertices[start])))
        starts.push_back(start);
    }
    // In an undirected graph, states pay only where times or a pattern give it a direction.
    const BoundRules& bound = questions_.bound();
    const bool has_direction = bound.graph().directed() || bound.times || bound.pattern;
    const std::unique_ptr<StateSums> states = has_direction ? StatesOf(book, interrupt_) : nullptr;
    const size_t size = GroupsPerPart(starts.size(), threads_);
    const Fill fill = [&](size_t part, unsigned, GroupTable& table, Interrupt& interrupt) {
      const auto own =
          std::span(starts).subspan(part * size, std::min(size, starts.size() - part * size));
      if (states != nullptr) return OkIf(states->Add(own, 0, table, interrupt));
      return OkIf(GroupVisitor(query_, table).Drain(*OpenFromStarts(book, own), interrupt));
    };
    const size_t parts = (starts.size() + size - 1) / size;
    return keys_.Has(GroupKey::kSource) ? Streamed(parts, fill) : Merged(parts, fill);
  }

  // Whether a brief search, or else the states, have added all solutions of the query.
  absl::StatusOr<bool> AddQuickly(const Query& query, uint32_t pair, GroupTable& table,
                                  Interrupt& interrupt) const {
    PATHLIFT_LET(auto plan, questions_.PlanOf(query, Task::kList, interrupt));
    GroupTable own = table.Blank();
    if (Allowance brief(interrupt, kStepsOfBriefSearch);
        GroupVisitor(query, own, pair).Drain(*plan.OpenWithoutTotals(), brief)) {
      table.Add(own);
      return true;
    }
    const Graph& graph = questions_.stored().graph;
    if (query.cycles || query.shard.count > 1 || HasReversiblePaths(graph, query)) return false;
    PATHLIFT_LET(auto book, questions_.BookOf(query, interrupt));
    const std::unique_ptr<StateSums> states = StatesOf(book, interrupt);
    if (states == nullptr) return false;
    PATHLIFT_TRY(OkIf(states->Add(book->walks->Starts(book->question), pair, table, interrupt)));
    return true;
  }

  absl::Status AddBySearch(const Query& query, uint32_t pair, GroupTable& table,
                           Interrupt& interrupt) const {
    PATHLIFT_LET(auto plan, questions_.PlanOf(query, Task::kList, interrupt));
    return OkIf(GroupVisitor(query, table, pair).Drain(*plan.OpenWithoutTotals(), interrupt));
  }

  absl::Status AllAtOnce() {
    bool is_quick = false;
    {
      GroupTable table(keys_, bytes_per_table());
      AddZeros(table);
      PATHLIFT_LET(is_quick, AddQuickly(query_, 0, table, interrupt_));
      if (!is_quick && SumFollowsFromCounts()) {
        PATHLIFT_LET(auto all, SumFromCounts());
        table.Add({}, all);
        is_quick = true;
      }
      if (is_quick && !table.ceiling()) return table.Emit(interrupt_, deliver_);
    }
    const uint32_t parts = is_quick || query_.shard.count > 1 ? 1 : threads_;
    return Merged(parts, [&](size_t part, unsigned, GroupTable& own, Interrupt& interrupt) {
      if (is_quick) return AddQuickly(query_, 0, own, interrupt).status();
      Query query = query_;
      if (parts > 1) query.shard = {static_cast<uint32_t>(part), parts};
      return AddBySearch(query, 0, own, interrupt);
    });
  }

  bool OnlyCountsPairs() const {
    return !keys_.sums() && keys_.Within({GroupKey::kSource, GroupKey::kTarget, GroupKey::kLength,
                                          GroupKey::kComponent});
  }

  absl::Status AddPair(Edge ends, uint32_t pair, GroupTable& table, Interrupt& interrupt) const {
    Query query = questions_.Between(ends);
    if (!OnlyCountsPairs()) {
      PATHLIFT_LET(const bool is_quick, AddQuickly(query, pair, table, interrupt));
      return is_quick ? absl::OkStatus() : AddBySearch(query, pair, table, interrupt);
    }
    const CountBy by = keys_.Has(GroupKey::kLength) ? CountBy::kLength : CountBy::kTotal;
    PATHLIFT_LET(auto plan, questions_.PlanOf(std::move(query), Task::kCount, interrupt));
    PATHLIFT_LET(auto counts,
                 std::move(plan).WithAllCounters().Count(by, 1, interrupt, bytes_ / 2 / threads_));
    AddCounts(counts, by, {.pair = pair, .source = ends.from, .target = ends.to}, table);
    return absl::OkStatus();
  }

  absl::Status ByPairs(const std::vector<Edge>& pairs) {
    // Beyond this, counters that do not visit each path may be far faster.
    constexpr uint32_t kMostEdgesOfPlainCount = 4;
    std::vector<uint32_t> own;
    for (uint32_t pair = 0; pair < pairs.size(); ++pair) {
      if (questions_.Owns(pair)) own.push_back(pair);
    }
    const bool is_plain = OnlyCountsPairs() && !questions_.bound().pattern;
    PATHLIFT_LET(auto ways,
                 HalfWays::Of(questions_, is_plain ? kMostEdgesOfPlainCount : HalfWays::kMostEdges,
                              interrupt_));
    const size_t size = GroupsPerPart(own.size(), threads_);
    const size_t parts = (own.size() + size - 1) / size;
    const auto pairs_of = [&](size_t part) {
      return std::span(own).subspan(part * size, std::min(size, own.size() - part * size));
    };
    if (ways == nullptr) {
      return Streamed(parts, [&](size_t part, unsigned, GroupTable& table, Interrupt& interrupt) {
        for (const uint32_t pair : pairs_of(part))
          PATHLIFT_TRY(AddPair(pairs[pair], pair, table, interrupt));
        return absl::OkStatus();
      });
    }
    std::ranges::stable_sort(own, {}, [&](uint32_t pair) { return pairs[pair].to; });
    std::vector<std::optional<HalfSearch>> searches(threads_);
    return Merged(parts, [&](size_t part, unsigned lane, GroupTable& table, Interrupt& interrupt) {
      if (!searches[lane]) searches[lane].emplace(*ways, keys_.facts());
      GroupVisitor visitor(query_, table);
      for (const uint32_t pair : pairs_of(part)) {
        visitor.set_pair(pair);
        searches[lane]->Run(pairs[pair], interrupt, [&](Vertices vertices, EdgeRows rows) {
          return !interrupt.After(visitor.Visit(vertices, rows));
        });
      }
      return OkIf(!interrupt.stopped());
    });
  }

  const Questions& questions_;
  const Query& query_;
  const GroupKeys& keys_;
  const unsigned threads_;
  const size_t bytes_;
  Interrupt& interrupt_;
  GroupedPlan::Deliver deliver_;
};

}  // namespace

absl::Status Tabulate(const Questions& questions, const GroupKeys& keys, unsigned threads,
                      size_t bytes, Interrupt& interrupt, GroupedPlan::Deliver deliver) {
  bool has_rows = false;
  const auto pass_on = [&](GroupRows& rows) {
    has_rows = true;
    return deliver(rows);
  };
  PATHLIFT_TRY(Tabulation(questions, keys, std::max(threads, 1U), bytes, interrupt, pass_on).Run());
  if (interrupt.stopped()) return Interrupt::Error();
  GroupRows none = keys.NoRows();
  return has_rows ? absl::OkStatus() : deliver(none);
}

}  // namespace pathlift
