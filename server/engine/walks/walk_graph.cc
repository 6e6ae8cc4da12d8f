#include "server/engine/walks/walk_graph.h"

#include <algorithm>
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
#include "server/engine/walks/arc_entries.h"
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
        vertex_states_(bound_.vertex_pattern ? &*bound_.vertex_pattern : nullptr, reversible_),
        entries_(question, timeline.get(), edge_states_) {
    walks_.timeline = std::move(timeline);
    walks_.times_rise_strictly = !bound_.rules.same_time;
    walks_.serves_all_sources = ServesAllSources(question);
  }

  absl::StatusOr<WalkGraph> Run(Interrupt& interrupt) && {
    const size_t most_arcs =
        std::min<size_t>(kMostRows, std::max(WalkGraph::kMostArcs, 4 * RowCount()));
    if (question_.has_links) entries_.CountLinks(interrupt);
    AddStarts();
    const uint32_t most_edges = walks_.serves_all_sources ? UINT32_MAX : question_.edges().max;
    for (WalkNode node = 0, layer_end = 0, edges = 0; node < walks_.node_count(); ++node) {
      if (node == layer_end) {
        edges += node > 0 ? 1 : 0;
        layer_end = walks_.node_count();
      }
      if (edges < most_edges && GoesOn(node)) AddArcs(node);
      walks_.first.push_back(walks_.arc_count());
      if (interrupt.After(8 + 16 * entries_.TakeLooks())) return Interrupt::Error();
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
  using Entry = ArcEntries::Entry;

  // What a node remembers.
  struct Memory {
    static constexpr uint32_t kClosed = 1U << WalkGraph::kMostStops;
    bool operator==(const Memory&) const = default;
    State of_edges = PatternStates::kStart;
    State of_vertices = PatternStates::kStart;
    uint32_t passed = 0;  // A bit for each stop, and kClosed for a cycle that is back at the root.
    uint32_t via = 0;     // How many of those it has passed.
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
    // A path pays for its first vertex, which no arc may lead to.
    for (const Vertex v : question_.has_costs ? walks_.vertices : Vertices()) {
      const Int128 cost = bound_.weights->CostOfVertex(instance_.ToStored(v));
      dearest_ = std::max({dearest_, cost, -cost});
    }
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

  void AddArcs(WalkNode node) {
    const Vertex tail = walks_.vertices[node];
    const Memory memory = memories_[node];
    const Entry* last = nullptr;
    for (const Entry& entry : entries_.Of(tail, memory.of_edges)) {
      const std::optional<Memory> next =
          Arrive({entry.of_edges, memory.of_vertices, memory.passed, memory.via}, entry.head);
      if (!next) continue;
      if (question_.merges) walks_.merged.push_back(entry.row);
      if (question_.merges && last != nullptr && entries_.AreAlike(*last, entry)) continue;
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
    walks_.optimistic = entries_.optimistic();
    walks_.passes_over_rows = entries_.passes_over_rows();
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
  ArcEntries entries_;

  WalkGraph walks_;
  std::vector<Memory> memories_;  // By node.
  // Each memory has a table of its nodes, plus one, by vertex. The first few tables are arrays.
  static constexpr size_t kMostArrays = 32;
  absl::flat_hash_map<std::tuple<State, State, uint32_t, uint32_t>, uint32_t> tables_;
  std::vector<Zeroed<WalkNode>> arrays_;
  absl::flat_hash_map<std::pair<uint32_t, Vertex>, WalkNode> others_;
  Memory last_memory_;
  uint32_t last_table_ = 0;
  Int128 dearest_ = 0;  // Of the costs, without their signs.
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
