#include "server/engine/rules/network.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"

namespace pathlift {

class Network::Builder {
 public:
  Builder(const Instance& instance, const BoundRules& bound, bool merges)
      : instance_(instance),
        bound_(bound),
        graph_(instance.reversed ? instance.graph.Reversed() : instance.graph),
        merges_(merges),
        weighs_(bound.limits_total() || bound.rules.RanksByWeight()) {}

  absl::StatusOr<Network> Run(Interrupt& interrupt) {
    for (Vertex v = 0; v < graph_.vertex_count(); ++v) {
      bound_.each() ? AddRowsOf(v) : AddArcsOf(v);
      if (interrupt.After(1 + 16 * (net_.ends_.size() - net_.first_.back())))
        return Interrupt::Error();
      net_.first_.push_back(net_.ends_.size());
    }
    net_.numbers_.resize(std::max<size_t>(net_.ends_.size(), graph_.vertex_count()));
    std::iota(net_.numbers_.begin(), net_.numbers_.end(), 0);
    std::vector<uint32_t>& first = net_.first_entering_;
    first.resize(net_.first_.size());
    for (const Edge ends : net_.ends_) ++first[ends.to];
    std::partial_sum(first.begin(), first.end(), first.begin());
    net_.entering_.resize(net_.ends_.size());
    for (size_t link = net_.ends_.size(); link-- > 0;)
      net_.entering_[--first[net_.head(link)]] = link;
    for (Vertex v = 0; v < graph_.vertex_count() && bound_.times; ++v) {
      if (interrupt.After(1 + 16 * net_.Into(v).size())) return Interrupt::Error();
      FindSuccessors(v);
    }
    return std::move(net_);
  }

 private:
  // A row, after all by which rules can tell it from another.
  struct Entry {
    Int128 time;
    Vertex head;
    CellCode symbol;
    Decimal weight;
    EdgeRow row;

    auto Likeness() const { return std::tie(time, head, symbol, weight); }
  };

  void FindSuccessors(Vertex v) {
    net_.successors_.resize(net_.link_count());
    const std::span into(net_.entering_.data() + net_.first_entering_[v], net_.Into(v).size());
    std::ranges::sort(into, {}, [&](Link link) { return std::pair(net_.time(link), link); });
    Link next = net_.first_[v];
    for (const Link link : into)
      net_.successors_[link] = next =
          net_.FirstAfter(net_.time(link) - 1, next, net_.first_[v + 1]);
  }

  CellCode SymbolOf(EdgeRows rows) const {
    const auto code = [&](EdgeRow row) { return bound_.pattern->column->codes[row]; };
    const auto is_like_first = [&](EdgeRow row) { return code(row) == code(rows.front()); };
    return std::ranges::all_of(rows, is_like_first) ? code(rows.front()) : kMixed;
  }

  void AddLink(Vertex from, Vertex to, Int128 time) {
    net_.ends_.push_back({from, to});
    net_.first_row_.push_back(net_.rows_.size());
    if (bound_.times) net_.times_.push_back(time);
    const EdgeRows rows = net_.rows(net_.ends_.size() - 1);
    if (bound_.pattern) net_.symbols_.push_back(SymbolOf(rows));
    if (!weighs_) return;
    const Weights& weights = *bound_.weights;
    net_.costs_.push_back(weights.Cost(weights.OfRows(bound_.each() ? rows.first(1) : rows)) +
                          weights.Cost(weights.OfVertex(instance_.ToSource(to))));
  }

  void AddArcsOf(Vertex v) {
    for (const Vertex w : graph_.Neighbors(v)) {
      if (weighs_ || bound_.pattern)
        bound_.AddRows(instance_.ToSource(v), instance_.ToSource(w), net_.rows_);
      AddLink(v, w, 0);
    }
  }

  void AddRowsOf(Vertex v) {
    entries_.clear();
    const auto add = [&](Vertex w) {
      rows_.clear();
      bound_.AddRows(instance_.ToSource(v), instance_.ToSource(w), rows_);
      for (const EdgeRow row : rows_) {
        Entry& entry =
            entries_.emplace_back(Entry{bound_.times ? bound_.times->Of(row) : 0, w, 0, {}, row});
        if (merges_ && bound_.pattern) entry.symbol = bound_.pattern->column->codes[row];
        if (merges_ && weighs_) entry.weight = bound_.weights->OfRows({&row, 1});
      }
    };
    if (bound_.cycles) add(v);
    for (const Vertex w : graph_.Neighbors(v)) add(w);
    std::ranges::sort(entries_, [](const Entry& a, const Entry& b) {
      return a.Likeness() != b.Likeness() ? a.Likeness() < b.Likeness() : a.row < b.row;
    });
    for (size_t i = 0; i < entries_.size(); ++i) {
      net_.rows_.push_back(entries_[i].row);
      const bool more = merges_ && i + 1 < entries_.size() &&
                        entries_[i + 1].Likeness() == entries_[i].Likeness();
      if (!more) AddLink(v, entries_[i].head, entries_[i].time);
    }
  }

  const Instance& instance_;
  const BoundRules& bound_;
  const Graph graph_;
  const bool merges_;
  const bool weighs_;
  Network net_;
  std::vector<Entry> entries_;
  std::vector<EdgeRow> rows_;
};

absl::StatusOr<std::shared_ptr<const Network>> Network::Of(const Instance& instance,
                                                           const BoundRules& bound, bool merges,
                                                           const Memo& memo, Interrupt& interrupt) {
  if (instance.graph.arc_count() > kMostRows)
    return absl::ResourceExhaustedError("rules serve up to 2^31 arcs");
  // All that a network depends on, but for the tests, which `memo` tells apart.
  Rules shape;
  const Rules& rules = bound.rules;
  if (bound.limits_total() || rules.RanksByWeight()) shape.weight = bound.weights->name();
  std::tie(shape.parallel, shape.time, shape.date_order, shape.time_unit) =
      std::tie(rules.parallel, rules.time, rules.date_order, rules.time_unit);
  if (bound.pattern)
    shape.pattern = absl::StrCat(bound.pattern->column - bound.source->columns->all().data());
  const std::string key = absl::StrCat("network/", KeyOf(shape), merges, bound.cycles);
  return (instance.shares_graph ? memo : Memo()).Get<Network>(key, [&] {
    return Builder(instance, bound, merges).Run(interrupt);
  });
}

size_t Network::memory_bytes() const {
  const size_t numbers = numbers_.capacity() + first_.capacity() + entering_.capacity() +
                         first_entering_.capacity() + 2 * ends_.capacity() + first_row_.capacity() +
                         rows_.capacity() + successors_.capacity() + symbols_.capacity();
  return numbers * sizeof(uint32_t) + (costs_.capacity() + times_.capacity()) * sizeof(Int128);
}

}  // namespace pathlift
