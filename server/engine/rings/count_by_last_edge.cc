// Counts and samples by the searches from last edges. Each thread starts on a stretch of time of
// its own, since what it learns about an edge serves the last edges that follow. It then helps with
// the other stretches, a few last edges at a time. So threads share the work of one busy vertex
// too.

#include <algorithm>
#include <atomic>
#include <type_traits>
#include <utility>
#include <vector>

#include "server/engine/rings/backward_search.h"
#include "server/engine/rings/bundle_search.h"
#include "server/engine/rings/last_edges.h"
#include "server/engine/tree/tally.h"

namespace pathlift {
namespace {

// One thread's searches. They give *lots*: solutions of one length, with consecutive ranks.
class LotFinder {
 public:
  // A lot for `by` vertex has the same vertices, and one by edge is a single solution.
  LotFinder(const LastEdges& last_edges, CountBy by)
      : instance_(*last_edges.instance),
        question_(last_edges.question),
        splits_(by == CountBy::kVertex || by == CountBy::kEdge || !instance_.through.empty()),
        lists_(last_edges),
        edges_(lists_, question_, instance_.graph.vertex_count()) {
    const bool has_two_spellings = question_.cycles && question_.same_time && !question_.directed;
    if (last_edges.bound->steps == nullptr && !lists_.bounds_total() && by != CountBy::kEdge &&
        !has_two_spellings)
      bundles_.emplace(lists_, question_, instance_.graph.vertex_count());
  }

  // Calls `take(ways, length, spell)` for each lot that ends with `last`, where `spell(rank)` gives
  // a solution. False if interrupted, or if they are too many.
  template <typename Take>
  bool ForEachLot(const LastEdges::Arrival& last, Interrupt& interrupt, Take take) {
    const Moment earliest = lists_.EarliestFor(last.link.time);
    if (!bundles_) return Run(edges_, last, earliest, interrupt, take);
    const bool may_be_at_once =
        !question_.cycles || question_.same_time || last.head == last.link.other;
    return (!may_be_at_once || Run(edges_, last, last.link.time, interrupt, take)) &&
           Run(*bundles_, last, earliest, interrupt, take) && !bundles_->overflowed();
  }

 private:
  template <typename Search, typename Take>
  bool Run(Search& search, const LastEdges::Arrival& last, Moment earliest, Interrupt& interrupt,
           Take& take) {
    constexpr uint64_t kStepsPerPoll = 50'000;
    uint64_t reported = search.steps() - kStepsPerLastEdge;
    search.Begin(last.link, last.head, earliest);
    for (Progress progress = Progress::kPaused; progress != Progress::kDone;) {
      const uint64_t until = search.steps() + kStepsPerPoll;
      while ((progress = search.Next(until)) == Progress::kFound) Offer(search, interrupt, take);
      if (interrupt.After(search.steps() - std::exchange(reported, search.steps()))) return false;
    }
    return true;
  }

  template <typename Search, typename Take>
  [[gnu::always_inline]] void Offer(const Search& search, Interrupt& interrupt, Take& take) {
    const size_t length = search.edges() + (question_.cycles ? 0 : 1);
    const bool singly = splits_ && !std::is_same_v<Search, BundleSearch>;
    const Wide ways = search.ways();
    for (Wide first = 0; first < ways; first += singly ? 1 : ways) {
      const auto spell = [&](Wide rank) -> const Spelling<uint32_t>& {
        interrupt.After(4 * length);
        search.Spell(first + rank, solution_);
        return solution_;
      };
      const auto required = [&](Vertex v) { return instance_.Required(v) != 0; };
      if (instance_.through.empty() ||
          std::ranges::count_if(spell(0).vertices, required) == std::ssize(instance_.through))
        take(singly ? 1 : ways, length, spell);
    }
  }

  const Instance& instance_;
  const BackwardQuestion& question_;
  const bool splits_;
  StoredLists lists_;
  BackwardSearch<StoredLists> edges_;
  std::optional<BundleSearch> bundles_;
  Spelling<uint32_t> solution_;
};

bool TallyLastEdge(LotFinder& finder, const LastEdges::Arrival& last, Tally& tally,
                   Interrupt& interrupt) {
  Wide total = 0;
  const bool whole = finder.ForEachLot(last, interrupt, [&](Wide ways, size_t length, auto spell) {
    total += ways;
    tally.AddWide(length, ways);
    if (tally.by_vertex()) {
      for (const Vertex v : spell(0).vertices) tally.CreditWide(v, ways);
    } else if (tally.by_edge()) {
      for (const EdgeRow row : spell(0).edges) tally.CreditRow(row, uint64_t{1});
    }
  });
  if (tally.by_last_edge() && total != 0) tally.CreditRow(last.link.edge, ToBig(total));
  return whole;
}

// Draws ranks, and searches again from the last edges that hold them.
class LastEdgeSampler final : public Sampler {
 public:
  explicit LastEdgeSampler(const LastEdges& last_edges)
      : last_edges_(last_edges), finder_(last_edges, CountBy::kTotal) {}

  bool Prepare(Interrupt& interrupt) {
    Wide total = 0;
    for (const LastEdges::Arrival& last : last_edges_.arrivals) {
      const auto add = [&](Wide ways, size_t /*length*/, auto /*spell*/) { total += ways; };
      if (last_edges_.Ends(last, {}) && !finder_.ForEachLot(last, interrupt, add)) return false;
      ends_.push_back(total);
    }
    return true;
  }
  bool empty() const { return ends_.empty() || ends_.back() == 0; }

  void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override {
    constexpr uint64_t kSamplesPerPass = 1 << 14;
    std::vector<std::pair<Wide, size_t>> wanted;  // A rank, and its place among the samples.
    while (wanted.size() < std::min(most, kSamplesPerPass))
      wanted.emplace_back(WideBelow(ends_.back(), random), wanted.size());
    std::ranges::sort(wanted);
    std::vector<Spelling<uint32_t>> samples(wanted.size());
    for (auto next = wanted.begin(); next != wanted.end();) {
      const size_t index = std::ranges::upper_bound(ends_, next->first) - ends_.begin();
      Wide passed = index > 0 ? ends_[index - 1] : 0;
      const auto pick = [&](Wide ways, size_t /*length*/, auto spell) {
        for (; next != wanted.end() && next->first < passed + ways; ++next)
          samples[next->second] = spell(next->first - passed);
        passed += ways;
      };
      if (!finder_.ForEachLot(last_edges_.arrivals[index], interrupt, pick)) return;
    }
    batch.set_first_edge(last_edges_.bound->stored->graph.vertex_count());
    for (const Spelling<uint32_t>& sample : samples) batch.Add(sample.vertices, sample.edges);
  }

 private:
  const LastEdges& last_edges_;
  LotFinder finder_;
  std::vector<Wide> ends_;  // By last edge: the solutions up to and with its own.
};

}  // namespace

std::optional<Counts> CountByLastEdge(const LastEdges& last_edges, CountBy by, Split shard,
                                      Workers& workers) {
  const std::span<const LastEdges::Arrival> all = last_edges.arrivals;
  const size_t at_a_time = std::clamp<size_t>(all.size() / 256 / workers.threads(), 1, 64);
  std::vector<Tally> tallies;
  while (tallies.size() < workers.threads()) tallies.emplace_back(last_edges.instance->graph, by);
  const size_t lanes = tallies.size();
  std::vector<std::atomic<size_t>> taken(lanes);  // Of each stretch.
  std::atomic<bool> failed = false;
  workers.Share(lanes, [&](unsigned lane, Interrupt& interrupt) {
    LotFinder finder(last_edges, by);
    for (size_t turn = 0; turn < lanes; ++turn) {
      const size_t stretch = (lane + turn) % lanes;
      const size_t begin = all.size() * stretch / lanes;
      const size_t end = all.size() * (stretch + 1) / lanes;
      for (size_t first = 0;
           !failed && (first = begin + taken[stretch].fetch_add(at_a_time)) < end;) {
        for (const LastEdges::Arrival& last :
             all.subspan(first, std::min(at_a_time, end - first))) {
          if (!failed && last_edges.Ends(last, shard) &&
              !TallyLastEdge(finder, last, tallies[lane], interrupt))
            failed = true;
        }
      }
    }
  });
  if (failed || workers.interrupt().stopped()) return std::nullopt;
  return Tally::Sum(tallies);
}

std::optional<std::unique_ptr<Sampler>> SampleByLastEdge(const LastEdges& last_edges,
                                                         Interrupt& interrupt) {
  auto sampler = std::make_unique<LastEdgeSampler>(last_edges);
  if (!sampler->Prepare(interrupt)) return std::nullopt;
  if (sampler->empty()) return nullptr;
  return sampler;
}

}  // namespace pathlift
