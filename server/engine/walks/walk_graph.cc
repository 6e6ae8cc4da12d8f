#include "server/engine/walks/walk_graph.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "server/base/in_steps.h"
#include "server/base/sorted.h"
#include "server/base/status_macros.h"
#include "server/engine/walks/pattern_states.h"

namespace pathlift {
namespace {

bool HasPatterns(const BoundRules& bound) { return bound.pattern || bound.vertex_pattern; }

// Whether one graph, in which every vertex is its own node, serves this question and its like.
bool ServesAllSources(const WalkQuestion& question) {
  const Instance& it = *question.instance;
  return it.shares_graph && it.absent.empty() && !it.has_targets && question.stops.empty() &&
         question.via.empty() && question.root == kNoVertex && question.may_end.empty() &&
         !HasPatterns(*question.bound) && (it.directed || it.sources.size() <= 1);
}

// Whether a solution may be one in both directions.
bool IsReversible(const WalkQuestion& question) {
  const Instance& instance = *question.instance;
  return !instance.directed && question.via.empty() &&
         (instance.cycles || !instance.has_sources || instance.sources.size() > 1);
}

// A breadth-first search over nodes, which gives each its arcs in turn.
class WalkGraphBuilder {
 public:
  WalkGraphBuilder(const WalkQuestion& question, std::shared_ptr<const Timeline> timeline)
      : question_(question),
        instance_(*question.instance),
        bound_(*question.bound),
        reversible_(IsReversible(question)),
        edge_states_(bound_.pattern ? &*bound_.pattern : nullptr, reversible_),
        vertex_states_(bound_.vertex_pattern ? &*bound_.vertex_pattern : nullptr, reversible_) {
    walks_.timeline = std::move(timeline);
    walks_.times_rise_strictly = !bound_.rules.same_time;
    walks_.serves_all_sources = ServesAllSources(question);
    // A cycle of two cannot take the best row both ways.
    walks_.optimistic = walks_.passes_over_rows =
        question.MayTurnBack() && !bound_.each() && !bound_.rules.weight.empty();
  }

  absl::StatusOr<WalkGraph> Run(Interrupt& interrupt) && {
    const size_t most_arcs =
        std::min<size_t>(kMostRows, std::max(WalkGraph::kMostArcs, 4 * RowCount()));
    if (question_.has_links) CountLinks(interrupt);
    AddStarts();
    const uint32_t most_edges = walks_.serves_all_sources ? UINT32_MAX : question_.edges().max;
    for (WalkNode node = 0, layer_end = 0, edges = 0; node < walks_.node_count(); ++node) {
      if (node == layer_end) {
        edges += node > 0 ? 1 : 0;
        layer_end = walks_.node_count();
      }
      if (edges < most_edges && GoesOn(node)) AddArcs(node);
      walks_.first.push_back(walks_.arc_count());
      if (interrupt.After(8 + 16 * std::exchange(looks_, 0))) return Interrupt::Error();
      if (walks_.arc_count() > most_arcs) {
        return absl::ResourceExhaustedError(
            absl::StrCat("the edges times the states of the patterns are more than ", most_arcs));
      }
    }
    Finish(interrupt);
    if (interrupt.stopped()) return Interrupt::Error();
    return std::move(walks_);
  }

 private:
  using State = PatternStates::State;

  // What a node remembers.
  struct Memory {
    static constexpr uint32_t kClosed = 1U << WalkGraph::kMostStops;
    bool operator==(const Memory&) const = default;
    State of_edges = PatternStates::kStart;
    State of_vertices = PatternStates::kStart;
    uint32_t passed = 0;  // A bit for each stop, and kClosed for a cycle that is back at the root.
    uint32_t via = 0;     // How many of those it has passed.
  };

  // An arc, with all by which a rule can tell it from a parallel one.
  struct Entry {
    Moment moment = 0;
    Vertex head = 0;
    uint32_t kind = 0;
    EdgeRow row = 0;
    Int128 cost = 0;
    State of_edges = PatternStates::kStart;
    uint32_t link = 0;
  };

  size_t RowCount() const {
    const auto& columns = bound_.stored->columns;
    return columns != nullptr ? 2 * size_t{columns->row_count()} : instance_.graph.arc_count();
  }

  uint32_t BitOf(Vertex v) const {
    if (question_.stops.empty() || instance_.Required(v) == 0) return 0;
    const auto stop = std::ranges::find(question_.stops, v);
    return stop != question_.stops.end() ? 1U << (stop - question_.stops.begin()) : 0;
  }

  // Counts a vertex of `via`. False if it is not the one that is due.
  bool PassVia(Vertex v, Memory& memory) const {
    if (question_.via.empty() || instance_.Required(v) == 0) return true;
    const auto place = std::ranges::find(question_.via, v);
    return place == question_.via.end() || place - question_.via.begin() == memory.via++;
  }

  uint32_t EndingOf(Vertex v, const Memory& memory) const {
    const bool closed = (memory.passed & Memory::kClosed) != 0;
    const bool is_end = instance_.cycles ? closed || question_.root == kNoVertex
                                         : instance_.MayEnd(v) && (question_.may_end.empty() ||
                                                                   question_.may_end[v] != 0);
    const bool complete = (memory.passed & ~Memory::kClosed) + 1 == 1U << question_.stops.size() &&
                          memory.via == question_.via.size();
    if (!is_end || !complete || !edge_states_.Matches(memory.of_edges) ||
        !vertex_states_.Matches(memory.of_vertices)) {
      return WalkGraph::kNoEnding;
    }
    const bool both_ways = reversible_ && instance_.MayStart(v) &&
                           edge_states_.MatchesBackwards(memory.of_edges) &&
                           vertex_states_.MatchesBackwards(memory.of_vertices);
    return both_ways ? v + 1 : WalkGraph::kOnlySpelling;
  }

  WalkNode NodeOf(Vertex v, const Memory& memory) {
    if (walks_.serves_all_sources && v < walks_.node_count()) return v;
    if (last_memory_ != memory || tables_.empty()) {
      last_memory_ = memory;
      const auto key = std::tuple(memory.of_edges, memory.of_vertices, memory.passed, memory.via);
      last_table_ = tables_.try_emplace(key, tables_.size()).first->second;
      if (last_table_ == arrays_.size() && arrays_.size() < kMostArrays)
        arrays_.push_back(Zeroed<WalkNode>::Sparse(instance_.graph.vertex_count()));
    }
    WalkNode& place =
        last_table_ < kMostArrays ? arrays_[last_table_][v] : others_[{last_table_, v}];
    if (place == 0) {
      walks_.vertices.push_back(v);
      walks_.endings.push_back(EndingOf(v, memory));
      memories_.push_back(memory);
      place = walks_.node_count();
    }
    return place - 1;
  }

  void AddStarts() {
    const auto add = [&](Vertex v) {
      State state = vertex_states_.After(PatternStates::kStart, VertexKind(v));
      // Spelled backwards, a cycle still starts at its root, which is therefore read last.
      if (instance_.cycles) state = vertex_states_.Crossed(state, PatternStates::kStart);
      const bool allowed = question_.may_start.empty() || question_.may_start[v] != 0;
      Memory memory = {PatternStates::kStart, state, BitOf(v)};
      if (instance_.Has(v) && allowed && vertex_states_.Lives(state) && PassVia(v, memory))
        NodeOf(v, memory);
    };
    if (question_.root != kNoVertex) {
      add(question_.root);
    } else if (instance_.has_sources && !walks_.serves_all_sources) {
      std::ranges::for_each(instance_.sources, add);
    } else {
      for (Vertex v = 0; v < instance_.graph.vertex_count(); ++v) add(v);
    }
    walks_.start_count = walks_.node_count();
  }

  uint32_t VertexKind(Vertex v) const { return vertex_states_.KindOf(instance_.ToStored(v)); }

  bool GoesOn(WalkNode node) const {
    const bool at_only_target =
        instance_.targets.size() == 1 && instance_.targets.front() == walks_.vertices[node];
    return !at_only_target && (memories_[node].passed & Memory::kClosed) == 0;
  }

  // What is remembered on getting to `v`. Nothing if no solution goes there.
  std::optional<Memory> Arrive(Memory memory, Vertex v) {
    const State read = vertex_states_.After(memory.of_vertices, VertexKind(v));
    if (v == question_.root) {
      memory.of_vertices = vertex_states_.Crossed(memory.of_vertices, read);
      memory.passed |= Memory::kClosed;
      return memory;
    }
    const bool may_close = instance_.cycles && question_.root == kNoVertex;
    const bool is_only_source = !walks_.serves_all_sources && instance_.sources.size() == 1 &&
                                instance_.sources.front() == v;
    if (is_only_source || !instance_.Has(v) || ((memory.passed & BitOf(v)) != 0 && !may_close) ||
        !vertex_states_.Lives(read) || !PassVia(v, memory)) {
      return std::nullopt;
    }
    return Memory{memory.of_edges, read, memory.passed | BitOf(v), memory.via};
  }

  // Calls `visit(head, rows)` for each neighbour, and for a cycle's loops. The rows are those that
  // pass the tests, if a rule reads them.
  template <typename Visit>
  void ForEachNeighbor(Vertex v, Visit visit) {
    const bool reads_rows =
        bound_.each() || bound_.pattern || (question_.has_costs && !bound_.rules.weight.empty());
    const bool turned = instance_.reversed && instance_.directed;
    const bool same_arcs = instance_.shares_graph && !turned &&
                           (bound_.filter == nullptr || bound_.two_ways != nullptr);
    const auto rows_of = [&](Arc arc) {
      return bound_.two_ways ? bound_.two_ways->RowsOf(arc) : bound_.stored->columns->RowsOf(arc);
    };
    const auto rows_to = [&](Vertex w) {
      rows_.clear();
      if (reads_rows)
        bound_.AddRows(instance_.ToStored(turned ? w : v), instance_.ToStored(turned ? v : w),
                       rows_);
      return EdgeRows(rows_);
    };
    if (instance_.cycles && bound_.each()) visit(v, rows_to(v));
    const Graph& graph = instance_.graph;
    for (Arc arc = graph.FirstArc(v); arc < graph.FirstArc(v + 1); ++arc) {
      const Vertex w = graph.HeadOf(arc);
      visit(w, reads_rows && same_arcs ? rows_of(arc) : rows_to(w));
    }
    looks_ += graph.Degree(v);
  }

  void CountLinks(Interrupt& interrupt) {
    uint32_t links = 0;
    for (Vertex v = 0; v < instance_.graph.vertex_count(); ++v) {
      first_link_.push_back(links);
      if (interrupt.After(1 + 8 * std::exchange(looks_, 0))) continue;
      ForEachNeighbor(v, [&](Vertex, EdgeRows rows) { links += bound_.each() ? rows.size() : 1; });
    }
  }

  Int128 CostOf(EdgeRows rows, Vertex head) const {
    if (!question_.has_costs) return 0;
    const Weights& weights = *bound_.weights;
    return weights.Join(
        rows.size() == 1 ? weights.CostOfRow(rows.front()) : weights.Cost(weights.OfRows(rows)),
        weights.CostOfVertex(instance_.ToStored(head)));
  }

  uint32_t EdgeKind(EdgeRow row) const {
    return bound_.pattern ? bound_.pattern->KindFrom(row, tail_) : 0;
  }

  // A pass for each column, as their cache misses then overlap.
  void ReadCells(State state) {
    for (Entry& entry : bound_.pattern ? entries_ : std::span<Entry>())
      entry.kind = EdgeKind(entry.row);
    for (Entry& entry : bound_.pattern ? entries_ : std::span<Entry>())
      entry.of_edges = edge_states_.After(state, entry.kind);
    for (Entry& entry : walks_.timeline ? entries_ : std::span<Entry>())
      entry.moment = walks_.timeline->OfRow(entry.row);
    for (Entry& entry : question_.has_costs ? entries_ : std::span<Entry>())
      entry.cost = CostOf({&entry.row, 1}, entry.head);
  }

  // Leaves one entry for each head.
  void JoinParallelEntries(State state) {
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < entries_.size(); first = end) {
      rows_.clear();
      for (; end < entries_.size() && entries_[end].head == entries_[first].head; ++end)
        rows_.push_back(entries_[end].row);
      entries_[kept++] =
          rows_.size() == 1 ? entries_[first] : EntryOfRows(entries_[first], state, rows_);
    }
    entries_.resize(kept);
  }

  // One arc for all parallel rows, of which `entry` is the first. Any may be the one that matches.
  Entry EntryOfRows(Entry entry, State state, EdgeRows rows) {
    const Vertex head = entry.head;
    const bool others_choose = bound_.any() || (bound_.totals_differ && bound_.bounds_totals());
    if (others_choose && !bound_.rules.weight.empty() && !walks_.optimistic) {
      const auto weight = [&](EdgeRow row) { return bound_.weights->OfRows({&row, 1}); };
      walks_.optimistic =
          std::ranges::adjacent_find(rows, std::not_equal_to(), weight) != rows.end();
      walks_.passes_over_rows |= walks_.optimistic;
    }
    if (!bound_.pattern) return {.head = head, .cost = CostOf(rows, head)};
    const auto after = [&](EdgeRow row) { return edge_states_.After(state, EdgeKind(row)); };
    for (const EdgeRow row : rows) entry.of_edges = edge_states_.Either(entry.of_edges, after(row));
    if (!edge_states_.Lives(entry.of_edges)) return entry;
    if (!bound_.rules.weight.empty()) {
      const Weights& weights = *bound_.weights;
      allowed_.clear();
      for (const EdgeRow row : rows) {
        if (edge_states_.LivesEitherWay(after(row))) allowed_.push_back(row);
      }
      const Decimal best = weights.OfRows(allowed_);
      std::erase_if(allowed_, [&](EdgeRow row) { return weights.OfRows({&row, 1}) != best; });
      State by_best = after(entry.row = allowed_.front());
      for (const EdgeRow row : allowed_) by_best = edge_states_.Either(by_best, after(row));
      walks_.optimistic |= by_best != entry.of_edges;
      walks_.passes_over_rows |= by_best != entry.of_edges || best != weights.OfRows(rows);
    }
    entry.cost = CostOf({&entry.row, 1}, head);
    return entry;
  }

  void SortEntries(Vertex tail) {
    const auto as_links = [](const Entry& a, const Entry& b) {
      return std::tie(a.moment, a.head, a.row) < std::tie(b.moment, b.head, b.row);
    };
    if (question_.has_links) {
      std::ranges::sort(entries_, as_links);
      for (size_t i = 0; i < entries_.size(); ++i) entries_[i].link = first_link_[tail] + i;
    }
    std::erase_if(entries_,
                  [&](const Entry& entry) { return !edge_states_.Lives(entry.of_edges); });
    const bool by_cost = question_.order != ArcOrder::kByHead;
    const bool rising = question_.order != ArcOrder::kDearestFirst;
    const auto before = [&](const Entry& a, const Entry& b) {
      if (a.moment != b.moment) return a.moment < b.moment;
      if (by_cost && a.cost != b.cost) return (a.cost < b.cost) == rising;
      if (a.head != b.head) return a.head < b.head;
      if (!question_.merges) return a.row < b.row;
      return std::tie(a.kind, a.cost, a.row) < std::tie(b.kind, b.cost, b.row);
    };
    if (!std::ranges::is_sorted(entries_, before)) std::ranges::sort(entries_, before);
  }

  bool AreAlike(const Entry& a, const Entry& b) const {
    if (std::tie(a.moment, a.head, a.kind, a.cost) != std::tie(b.moment, b.head, b.kind, b.cost))
      return false;
    // Different factors may have the same logarithm.
    return !question_.has_costs || bound_.weights->adds() ||
           bound_.weights->OfRows({&a.row, 1}) == bound_.weights->OfRows({&b.row, 1});
  }

  void AddArcs(WalkNode node) {
    const Vertex tail = walks_.vertices[node];
    const Memory memory = memories_[node];
    tail_ = instance_.ToStored(tail);
    entries_.clear();
    ForEachNeighbor(tail, [&](Vertex head, EdgeRows rows) {
      if (rows.empty() && !bound_.each()) entries_.push_back({.head = head});
      for (const EdgeRow row : rows) entries_.push_back({.head = head, .row = row});
    });
    ReadCells(memory.of_edges);
    if (!bound_.each() && entries_.size() > instance_.graph.Degree(tail))
      JoinParallelEntries(memory.of_edges);
    looks_ += entries_.size();
    SortEntries(tail);
    const Entry* last = nullptr;
    for (const Entry& entry : entries_) {
      const std::optional<Memory> next =
          Arrive({entry.of_edges, memory.of_vertices, memory.passed, memory.via}, entry.head);
      if (!next) continue;
      if (question_.merges) walks_.merged.push_back(entry.row);
      if (question_.merges && last != nullptr && AreAlike(*last, entry)) continue;
      AddArc(*(last = &entry), NodeOf(entry.head, *next));
    }
    walks_.highest_degree =
        std::max(walks_.highest_degree, walks_.arc_count() - walks_.first.back());
  }

  void AddArc(const Entry& entry, WalkNode to) {
    walks_.to.push_back(to);
    walks_.heads.push_back(entry.head);
    if (bound_.each()) walks_.rows.push_back(entry.row);
    if (question_.merges) walks_.first_merged.push_back(walks_.merged.size() - 1);
    if (question_.has_links) walks_.links.push_back(entry.link);
    if (walks_.timeline) walks_.moments.push_back(entry.moment);
    if (!question_.has_costs) return;
    walks_.wide_costs.push_back(entry.cost);
    dearest_ = std::max({dearest_, entry.cost, -entry.cost});
  }

  void NarrowCosts() {
    if (dearest_ > walks_.MostNarrowCost(instance_.graph.vertex_count())) return;
    const std::vector<Int128> wide = std::exchange(walks_.wide_costs, {});
    walks_.narrow_costs.assign(wide.begin(), wide.end());
  }

  void Finish(Interrupt& interrupt) {
    NarrowCosts();
    walks_.all_end = std::ranges::count(walks_.endings, WalkGraph::kNoEnding) == 0;
    walks_.least_endings.resize(walks_.node_count(), WalkGraph::kOnlySpelling);
    for (WalkNode node = 0; node < walks_.node_count(); ++node) {
      for (WalkArc arc = walks_.first[node]; arc < walks_.first[node + 1]; ++arc)
        walks_.least_endings[node] =
            std::min(walks_.least_endings[node], walks_.endings[walks_.to[arc]]);
    }
    walks_.numbers.resize(walks_.start_count);
    std::iota(walks_.numbers.begin(), walks_.numbers.end(), 0);
    walks_.first_merged.push_back(walks_.merged.size());
    if (walks_.merged.size() <= walks_.arc_count())
      walks_.merged = walks_.first_merged = std::vector<uint32_t>();
    if (!walks_.timeline) return;
    FindNextInTime(interrupt);
    if (instance_.cycles) FindArrivals(interrupt);
  }

  void FindNextInTime(Interrupt& interrupt) {
    const Moment least_gap = walks_.times_rise_strictly ? 1 : 0;
    const Moment* const moments = walks_.moments.data();
    walks_.next_in_time.resize(walks_.arc_count());
    ForEachInSteps(walks_.arc_count(), interrupt, [&](WalkArc arc) {
      const WalkNode to = walks_.to[arc];
      const WalkArc first = walks_.first[to];
      const auto too_early = [&](Moment moment) { return moment < moments[arc] + least_gap; };
      walks_.next_in_time[arc] =
          first + CountWhile(moments + first, walks_.first[to + 1] - first, too_early);
    });
  }

  void FindArrivals(Interrupt& interrupt) {
    std::vector<uint32_t>& first = walks_.first_arrival;
    first.resize(instance_.graph.vertex_count() + 1);
    for (const Vertex head : walks_.heads) ++first[head];
    std::partial_sum(first.begin(), first.end(), first.begin());
    walks_.arrivals.resize(walks_.arc_count());
    const auto place = [&](WalkArc arc) {
      walks_.arrivals[--first[walks_.heads[arc]]] = walks_.moments[arc];
    };
    if (!ForEachInSteps(walks_.arc_count(), interrupt, place)) return;
    for (Vertex v = 0; v + 1 < first.size() && !interrupt.After(1 + 16 * (first[v + 1] - first[v]));
         ++v)
      std::sort(walks_.arrivals.begin() + first[v], walks_.arrivals.begin() + first[v + 1]);
  }

  const WalkQuestion& question_;
  const Instance& instance_;
  const BoundRules& bound_;
  const bool reversible_;
  PatternStates edge_states_;
  PatternStates vertex_states_;

  WalkGraph walks_;
  std::vector<Memory> memories_;  // By node.
  // Each memory has a table of its nodes, plus one, by vertex. The first few tables are arrays.
  static constexpr size_t kMostArrays = 32;
  absl::flat_hash_map<std::tuple<State, State, uint32_t, uint32_t>, uint32_t> tables_;
  std::vector<Zeroed<WalkNode>> arrays_;
  absl::flat_hash_map<std::pair<uint32_t, Vertex>, WalkNode> others_;
  Memory last_memory_;
  uint32_t last_table_ = 0;
  std::vector<uint32_t> first_link_;  // By vertex.
  Int128 dearest_ = 0;                // Of the costs, without their signs.
  uint64_t looks_ = 0;                // At edges, since the interrupt was last told.

  Vertex tail_ = 0;  // Of the entries, in the stored graph.
  std::vector<Entry> entries_;
  std::vector<EdgeRow> rows_;
  std::vector<EdgeRow> allowed_;
};

// All that a walk graph of the whole stored graph depends on, but for the tests, which its memo
// tells apart.
std::string KeyOfWalks(const WalkQuestion& question) {
  Rules rules = question.bound->rules;
  rules.order = Ranking::kNone;
  rules.induced = rules.ties = false;
  rules.step.clear();
  rules.total.clear();
  if (question.has_costs) rules.weight = question.bound->weights->name();
  for (std::string* unread : {&rules.min_weight, &rules.max_weight, &rules.within, &rules.max_gap,
                              &rules.since, &rules.edge_id, &rules.max_overlap})
    unread->clear();
  const Instance& instance = *question.instance;
  const std::string kind =
      ServesAllSources(question) ? "walks" : absl::StrCat("walks-up-to/", question.lengths.max);
  return absl::StrCat(kind, "/", KeyOf(rules), instance.cycles, IsReversible(question),
                      instance.reversed && instance.directed, static_cast<int>(question.order),
                      question.has_costs, question.merges, question.has_links,
                      question.bound->any(),
                      question.bound->totals_differ && question.bound->bounds_totals());
}

}  // namespace

absl::StatusOr<std::shared_ptr<const WalkGraph>> WalkGraph::Of(const WalkQuestion& question,
                                                               const Memo& memo,
                                                               Interrupt& interrupt) {
  const Instance& instance = *question.instance;
  std::shared_ptr<const Timeline> timeline;
  if (question.bound->times && question.bound->each()) {
    PATHLIFT_LET(auto found, Timeline::Of(*question.bound, memo, interrupt));
    timeline = std::move(found);
  }
  const bool is_whole = instance.shares_graph && instance.named.empty() &&
                        instance.absent.empty() && !instance.has_sources && !instance.has_targets;
  return (is_whole || ServesAllSources(question) ? memo : Memo())
      .Get<WalkGraph>(KeyOfWalks(question), [&] {
        return WalkGraphBuilder(question, std::move(timeline)).Run(interrupt);
      });
}

std::span<const WalkNode> WalkGraph::Starts(const WalkQuestion& question) const {
  return serves_all_sources && question.instance->has_sources ? question.instance->sources
                                                              : numbers;
}

size_t WalkGraph::memory_bytes() const {
  size_t bytes = narrow_costs.capacity() * sizeof(int64_t) + wide_costs.capacity() * sizeof(Int128);
  for (const auto* array :
       {&vertices, &endings, &least_endings, &first, &to, &heads, &rows, &first_merged, &merged,
        &moments, &next_in_time, &links, &numbers, &first_arrival, &arrivals}) {
    bytes += array->capacity() * sizeof(uint32_t);
  }
  return bytes;
}

}  // namespace pathlift
