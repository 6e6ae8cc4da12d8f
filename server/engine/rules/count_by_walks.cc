// The counter `walks`: counts and samples without visiting the solutions, where the states of
// walk_states.h hold all that decides about them.

#include <optional>
#include <utility>
#include <vector>

#include "server/engine/rules/ruled.h"
#include "server/engine/rules/walk_states.h"
#include "server/engine/states/builder.h"

namespace pathlift {
namespace {

mpz_class TotalOf(const Diagram& diagram) {
  mpz_class total;
  for (const auto& [length, walks] : diagram.by_length()) total += walks;
  return total;
}

class WalkSampler final : public Sampler {
 public:
  WalkSampler(const RuleBook& book, Diagram diagram)
      : book_(book), diagram_(std::move(diagram)), total_(TotalOf(diagram_)) {}

  void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override {
    const WalkGraph& walks = *book_.walks;
    for (; most > 0 && batch.slots().size() < Quota().slots && !interrupt.After(20); --most) {
      const std::vector<uint32_t> labels = diagram_.WalkAt(RandomBelow(total_, random), interrupt);
      if (interrupt.stopped()) return;
      const Vertex start = walks.vertices[labels.front() - walks.arc_count()];
      Found sample = {{start}, {}, book_.CostOfStart(start)};
      for (const WalkArc arc : std::span(labels).subspan(1)) {
        sample.vertices.push_back(walks.heads[arc]);
        if (book_.bound().each())
          sample.rows.push_back(walks.RowsOf(arc)[random.Below(walks.Ways(arc))]);
        if (book_.question.has_costs) sample.cost += walks.CostOf(arc);
      }
      book_.Add(sample, batch);
    }
  }

 private:
  const RuleBook& book_;
  Diagram diagram_;
  mpz_class total_;
};

class WalkCounter final : public Method {
 public:
  WalkCounter(std::shared_ptr<const RuleBook> book, size_t most_bytes)
      : Method("walks", book->question.instance), book_(std::move(book)), most_bytes_(most_bytes) {}

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    if (by == CountBy::kLastEdge) return std::nullopt;
    const bool by_label = by == CountBy::kVertex || by == CountBy::kEdge;
    Diagram diagram(by_label, most_bytes_);
    if (shard.count > 1 || !Build(by == CountBy::kLength, diagram, workers)) return std::nullopt;
    Counts counts;
    counts.total = TotalOf(diagram);
    if (by == CountBy::kLength)
      counts.rows.assign(diagram.by_length().begin(), diagram.by_length().end());
    if (!by_label) return counts;
    const WalkGraph& walks = *book_->walks;
    if (!diagram.CountBackward(workers.interrupt())) return std::nullopt;
    const auto labels =
        diagram.CountByLabel(size_t{walks.arc_count()} + walks.start_count, workers.interrupt());
    if (!labels) return std::nullopt;
    by == CountBy::kVertex ? AddVertexRows(*labels, counts) : AddEdgeRows(*labels, counts);
    return counts;
  }

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t /*size*/,
                                                         Workers& workers) const override {
    Diagram diagram(/*keeps_layers=*/true, most_bytes_);
    if (!Build(/*by_length=*/false, diagram, workers) ||
        !diagram.CountBackward(workers.interrupt()))
      return std::nullopt;
    if (TotalOf(diagram) == 0) return nullptr;
    return std::make_unique<WalkSampler>(*book_, std::move(diagram));
  }

 private:
  bool Build(bool by_length, Diagram& diagram, Workers& workers) const {
    WalkStates states(*book_);
    workers.Wait(WalkStates::kStepsPerStep * book_->walks->arc_count() / 4);
    if (!states.Prepare(workers.interrupt())) return false;
    const Lengths asked = book_->question.lengths;
    return BuildAtOnce(states,
                       by_length || states.LengthsBind() ? std::optional(asked) : std::nullopt,
                       diagram, workers.interrupt());
  }

  void AddVertexRows(std::span<const mpz_class> by_label, Counts& counts) const {
    const WalkGraph& walks = *book_->walks;
    for (Vertex v = 0; v < instance().graph.vertex_count(); ++v) counts.rows.emplace_back(v, 0);
    for (size_t label = 0; label < by_label.size(); ++label) {
      const bool is_arc = label < walks.arc_count();
      counts.rows[is_arc ? walks.heads[label] : walks.vertices[label - walks.arc_count()]].second +=
          by_label[label];
    }
  }

  void AddEdgeRows(std::span<const mpz_class> by_label, Counts& counts) const {
    const WalkGraph& walks = *book_->walks;
    const bool each = book_->bound().each();
    if (each) counts.edge_rows.resize(instance().stored->columns->row_count());
    for (WalkNode node = 0; node < walks.node_count(); ++node) {
      for (WalkArc arc = walks.first[node]; arc < walks.first[node + 1]; ++arc) {
        if (!each)
          counts.edges.emplace_back(Edge{walks.vertices[node], walks.heads[arc]}, by_label[arc]);
        for (const EdgeRow row : each ? walks.RowsOf(arc) : EdgeRows())
          counts.edge_rows[row] += by_label[arc] / walks.Ways(arc);
      }
    }
  }

  std::shared_ptr<const RuleBook> book_;
  size_t most_bytes_;
};

}  // namespace

MethodPointer CountByWalks(std::shared_ptr<const RuleBook> book, size_t most_bytes) {
  return std::make_shared<WalkCounter>(std::move(book), most_bytes);
}

}  // namespace pathlift
