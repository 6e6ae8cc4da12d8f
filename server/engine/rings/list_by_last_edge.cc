// The cursor of the search from last edges. Each find is a block whose list has the first edges.

#include <algorithm>
#include <vector>

#include "server/engine/rings/backward_search.h"
#include "server/engine/rings/last_edges.h"

namespace pathlift {
namespace {

class LastEdgeCursor final : public Cursor {
 public:
  LastEdgeCursor(const LastEdges& last_edges, Split shard)
      : last_edges_(last_edges),
        shard_(shard),
        first_edge_(last_edges.bound->stored->graph.vertex_count()),
        arrivals_(last_edges.arrivals),
        lists_(last_edges),
        search_(lists_, last_edges.question, last_edges.instance->graph.vertex_count()) {}

  void Fill(Batch& batch, const Quota& quota) override {
    batch.set_first_edge(first_edge_);
    const uint64_t until = steps() + std::clamp<uint64_t>(quota.steps, 1, UINT32_MAX);
    for (bool first = true; !done_ && batch.solution_count() < quota.solutions; first = false) {
      if (!first && (steps() >= until || batch.slots().size() >= quota.slots)) return;
      if (!firsts_.empty()) {
        Write(batch, quota.solutions - batch.solution_count());
        continue;
      }
      const Progress progress = search_.Next(until - own_steps_);
      if (progress == Progress::kFound) firsts_ = search_.firsts();
      if (progress != Progress::kDone) continue;
      done_ = arrivals_.empty();
      if (!done_ && quota.handover.choices != nullptr) return HandOver(*quota.handover.choices);
      if (!done_) BeginNext();
    }
  }

  bool done() const override { return done_; }
  uint64_t steps() const override { return own_steps_ + search_.steps(); }

  // Its tree has one level, with a node for each run of last edges.
  uint32_t depth() const override { return 1; }
  void Confine(std::span<const uint32_t> choices) override {
    arrivals_ = last_edges_.arrivals.subspan(choices.front());
    arrivals_ = arrivals_.first(std::min(arrivals_.size(), kLastEdgesPerRun));
    done_ = false;
  }

  absl::Status SeekAfter(Vertices /*solution*/) override { return NotInStream(); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    if (edges.empty()) return NotInStream();
    const Vertex head = last_edges_.question.cycles ? solution.front() : solution.back();
    const auto last = std::ranges::find_if(arrivals_, [&](const LastEdges::Arrival& arrival) {
      return arrival.link.edge == edges.back() && arrival.head == head;
    });
    arrivals_ = {last, arrivals_.end()};
    if (arrivals_.empty() || !BeginNext() || !search_.Seek(edges.subspan(1))) return NotInStream();
    const std::span<const Link> firsts = search_.firsts();
    const size_t index = std::ranges::find(firsts, edges.front(), &Link::edge) - firsts.begin();
    if (index == firsts.size()) return NotInStream();
    search_.Spell(index, solution_);
    firsts_ = firsts.subspan(index + 1);
    return std::ranges::equal(solution_.vertices, solution) ? absl::OkStatus() : NotInStream();
  }

 private:
  using Link = TimedLists::Link;

  static constexpr size_t kLastEdgesPerRun = 8;

  void HandOver(std::vector<uint32_t>& choices) {
    choices.push_back(arrivals_.data() - last_edges_.arrivals.data());
    arrivals_ = arrivals_.subspan(std::min(arrivals_.size(), kLastEdgesPerRun));
    ++own_steps_;
  }

  bool BeginNext() {
    const LastEdges::Arrival last = arrivals_.front();
    arrivals_ = arrivals_.subspan(1);
    own_steps_ += kStepsPerLastEdge;
    if (!last_edges_.Ends(last, shard_)) return false;
    search_.Begin(last.link, last.head, lists_.EarliestFor(last.link.time));
    return true;
  }

  // The tuples are edges for a cycle, and for a path have the first vertex too.
  void Write(Batch& batch, uint64_t room) {
    constexpr uint64_t kMostTuples = 8191;
    const auto count = static_cast<uint32_t>(std::min({firsts_.size(), room, kMostTuples}));
    search_.Spell(search_.ways() - firsts_.size(), solution_);
    const size_t length = solution_.vertices.size() + solution_.edges.size();
    stem_.resize(length + Batch::kOverread);
    for (size_t i = 0; i < length; ++i)
      stem_[i] = i % 2 == 0 ? solution_.vertices[i / 2] : first_edge_ + solution_.edges[i / 2];
    const uint32_t width = last_edges_.question.cycles ? 1 : 2;
    Slot* tuples = batch.Start({stem_.data(), length}, size_t{count} * width);
    for (const Link& first : firsts_.first(count)) {
      if (width == 2) *tuples++ = first.other;
      *tuples++ = first_edge_ + first.edge;
    }
    batch.End(length, {.hole = 2 - width, .width = width, .count = count});
    firsts_ = firsts_.subspan(count);
    own_steps_ += length + count;
  }

  const LastEdges& last_edges_;
  const Split shard_;
  const Slot first_edge_;
  std::span<const LastEdges::Arrival> arrivals_;  // Those that have not been begun.
  StoredLists lists_;
  BackwardSearch<StoredLists> search_;
  std::span<const Link> firsts_;  // Of the present find, as far as they have not been written.
  Spelling<uint32_t> solution_;
  std::vector<Slot> stem_;
  uint64_t own_steps_ = 0;
  bool done_ = false;
};

}  // namespace

std::unique_ptr<Cursor> ListByLastEdge(const LastEdges& last_edges, Split shard) {
  return std::make_unique<LastEdgeCursor>(last_edges, shard);
}

// It searches from last edges all over the timeline. One that is cut off counts many times.
double StepsToListByLastEdge(const LastEdges& last_edges, uint64_t effort, Interrupt& interrupt) {
  constexpr size_t kMostProbes = 256;
  constexpr double kWeightOfUnfinished = 64;
  const std::span<const LastEdges::Arrival> all = last_edges.arrivals;
  const size_t probes = std::min(all.size(), kMostProbes);
  StoredLists lists(last_edges);
  BackwardSearch search(lists, last_edges.question, last_edges.instance->graph.vertex_count());
  double sum = 0;
  for (size_t i = 0; i < probes; ++i) {
    const LastEdges::Arrival& last = all[(2 * i + 1) * all.size() / (2 * probes)];
    if (!last_edges.Ends(last, {})) continue;
    const uint64_t before = search.steps();
    search.Begin(last.link, last.head, lists.EarliestFor(last.link.time));
    Progress progress = Progress::kFound;
    while (progress == Progress::kFound) progress = search.Next(before + effort / 16);
    const auto steps = static_cast<double>(kStepsPerLastEdge + search.steps() - before);
    sum += progress == Progress::kDone ? steps : kWeightOfUnfinished * steps;
    if (interrupt.After(search.steps() - before)) break;
  }
  return probes == 0 ? 0 : sum * static_cast<double>(all.size()) / static_cast<double>(probes);
}

}  // namespace pathlift
