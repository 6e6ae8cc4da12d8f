// Counts in graphs that fall into small pieces: DAGs, trees, and chains or trees of small blocks.
//
// A *piece* is a block of a strong component. A path that leaves a piece never comes back to it, so
// its future depends only on its tip and on what it has left of the tip's piece. In a DAG there are
// no pieces, a state is a vertex, and the count is one pass over the arcs.
//
//   a - b       e       pieces {a, b, c}, {c, d} and {d, e, f}. The paths  a c d  and  b a c d
//    \ /       / \      are in one state: at d, having come by {c, d}
//     c ----- d - f
//
// A piece of p vertices has at most p 2^p states, and far fewer if it is sparse.

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "server/base/bits.h"
#include "server/engine/states/builder.h"
#include "server/engine/states/model.h"
#include "server/graph/pieces.h"

namespace pathlift {
namespace {

constexpr size_t kLargestPiece = 256;
constexpr size_t kMostThroughInBlocks = 32;

// A label is an arc, or after those the vertex at which a solution starts.
template <size_t kWords>
class BlockStates {
 public:
  using Key = std::array<uint64_t, kWords + 2>;
  static constexpr uint64_t kStepsPerStep = 24 + 24 * kWords * kWords;

  BlockStates(const Instance& instance, const Graph& graph, const Pieces& pieces)
      : instance_(instance),
        graph_(graph),
        pieces_(pieces),
        reversals_(instance),
        onward_(pieces.members.size()) {
    for (size_t piece = 0; piece < pieces.count(); ++piece) {
      const Vertices members = pieces.Members(piece);
      for (size_t seat = pieces.starts[piece]; seat < pieces.starts[piece + 1]; ++seat) {
        for (size_t place = 0; place < members.size(); ++place) {
          if (graph.HasEdge(pieces.members[seat], members[place])) onward_[seat].Add(place);
        }
      }
    }
  }

  void Expand(const Key& key, Emitter<Key>& emit) {
    auto state = std::bit_cast<State>(key);
    const Vertex v = state.vertex;
    switch (state.kind) {
      case Kind::kRoot:
        return instance_.cycles ? StartCycles(emit) : StartPaths(emit);
      case Kind::kArrived:
        AcceptPath(state, emit);
        [[fallthrough]];
      case Kind::kStarted:
        return Leave(state, 0, 0, emit);
      case Kind::kEarlierPieces:
      case Kind::kLaterPieces: {
        const auto seats = pieces_.SeatsOf(v);
        Move(state, seats[state.index], AllBut(seats[state.index]), emit);
        state.index += state.kind == Kind::kLaterPieces ? 1 : -1;
        if (state.index < seats.size()) Go(state, {}, emit);
        return;
      }
      case Kind::kInside: {
        const auto seats = pieces_.SeatsOf(v);
        const uint32_t index = std::ranges::lower_bound(seats, state.index) - seats.begin();
        instance_.cycles ? AcceptCycle(state, emit) : AcceptPath(state, emit);
        if (!instance_.cycles) Leave(state, index, index + 1, emit);
        return Move(state, state.index, state.unused, emit);
      }
    }
  }

 private:
  using Set = Bits<kWords>;

  enum class Kind : uint8_t {
    kRoot,
    kStarted,  // At a path's first vertex,
    kArrived,  // or at its first in a strong component.
    // About to enter the vertex's piece at `index`, or an earlier or a later one. These chains save
    // a vertex of many pieces a step for each pair of them.
    kEarlierPieces,
    kLaterPieces,
    kInside,  // In a piece, at the seat `index`.
  };

  struct State {
    Kind kind = Kind::kRoot;
    uint8_t start = 0;  // A cycle's first place in its piece, or what Reversals remembers.
    uint16_t size = 0;  // Of a cycle so far, counted up to 3.
    Vertex vertex = 0;
    uint32_t index = 0;
    uint32_t passed = 0;  // A bit for each through vertex.
    Set unused = {};      // By place in the piece.
  };
  static_assert(sizeof(State) == sizeof(Key));

  static void Go(const State& state, Step step, Emitter<Key>& emit) {
    emit.Go(std::bit_cast<Key>(state), step);
  }

  uint32_t Passing(uint32_t passed, Vertex v) const {
    if (instance_.Required(v) == 0) return passed;
    return passed |
           1U << (std::ranges::lower_bound(instance_.through, v) - instance_.through.begin());
  }
  bool PassedAll(const State& state) const {
    return std::cmp_equal(std::popcount(state.passed), instance_.through.size());
  }

  Set AllBut(uint32_t seat) const {
    Set all;
    const uint32_t piece = pieces_.piece_of[seat];
    for (size_t place = 0; place < pieces_.Members(piece).size(); ++place) all.Add(place);
    all.Remove(seat - pieces_.starts[piece]);
    return all;
  }

  void StartPaths(Emitter<Key>& emit) const {
    for (Vertex v = 0; v < graph_.vertex_count(); ++v) {
      if (!instance_.MayStart(v) || graph_.Degree(v) == 0) continue;
      Go({.kind = Kind::kStarted,
          .start = reversals_.Remembers(v),
          .vertex = v,
          .passed = Passing(0, v)},
         {.label = static_cast<uint32_t>(graph_.arc_count() + v), .length = 1}, emit);
    }
  }

  // A cycle lies in one piece, and starts at its first through vertex or else at its first place.
  void StartCycles(Emitter<Key>& emit) const {
    for (uint32_t seat = 0; seat < pieces_.members.size(); ++seat) {
      const Vertex v = pieces_.members[seat];
      if (!instance_.through.empty() && v != instance_.through.front()) continue;
      const auto place = static_cast<uint8_t>(seat - pieces_.starts[pieces_.piece_of[seat]]);
      Set unused = AllBut(seat);
      for (size_t earlier = 0; earlier < place && instance_.through.empty(); ++earlier)
        unused.Remove(earlier);
      Go({Kind::kInside, place, 1, v, seat, Passing(0, v), unused},
         {.label = static_cast<uint32_t>(graph_.arc_count() + v), .length = 1}, emit);
    }
  }

  void AcceptPath(const State& state, Emitter<Key>& emit) const {
    if (!instance_.MayEnd(state.vertex) || !PassedAll(state)) return;
    emit.Accept({.factor = reversals_.Factor(state.start != 0, state.vertex)});
  }

  void AcceptCycle(const State& state, Emitter<Key>& emit) const {
    if (!onward_[state.index].Has(state.start) || !PassedAll(state)) return;
    if (!instance_.directed && state.size < 3) return;
    const Vertex first = pieces_.Members(pieces_.piece_of[state.index])[state.start];
    emit.Accept({.label = static_cast<uint32_t>(graph_.ArcOf(state.vertex, first))});
  }

  // Into the vertex's pieces before `earlier` and from `later` on, and into other strong
  // components.
  void Leave(const State& from, uint32_t earlier, uint32_t later, Emitter<Key>& emit) const {
    const Vertex v = from.vertex;
    if (earlier > 0)
      Go({Kind::kEarlierPieces, from.start, 0, v, earlier - 1, from.passed}, {}, emit);
    if (later < pieces_.SeatsOf(v).size())
      Go({Kind::kLaterPieces, from.start, 0, v, later, from.passed}, {}, emit);
    const Vertices next = instance_.directed ? graph_.Neighbors(v) : Vertices();
    for (size_t i = 0; i < next.size(); ++i) {
      if (pieces_.leaders[next[i]] == pieces_.leaders[v]) continue;
      Go({Kind::kArrived, from.start, 0, next[i], 0, Passing(from.passed, next[i])},
         {.label = static_cast<uint32_t>(graph_.FirstArc(v) + i), .length = 1}, emit);
    }
  }

  // One step inside a piece. What the new tip cannot reach is forgotten, so that states merge.
  void Move(const State& from, uint32_t seat, const Set& unused, Emitter<Key>& emit) const {
    const uint32_t first_seat = pieces_.starts[pieces_.piece_of[seat]];
    (onward_[seat] & unused).ForEach([&](size_t place) {
      Set open = unused;
      open.Remove(place);
      Set kept;
      for (Set rim = onward_[first_seat + place] & open; rim.any();) {
        kept |= rim;
        Set next;
        rim.ForEach([&](size_t other) { next |= onward_[first_seat + other]; });
        rim = (next & open) - kept;
      }
      const Vertex w = pieces_.members[first_seat + place];
      const auto size = static_cast<uint16_t>(instance_.cycles ? std::min(from.size + 1, 3) : 0);
      Go({Kind::kInside, from.start, size, w, static_cast<uint32_t>(first_seat + place),
          Passing(from.passed, w), kept},
         {.label = static_cast<uint32_t>(graph_.ArcOf(from.vertex, w)), .length = 1}, emit);
    });
  }

  const Instance& instance_;
  const Graph& graph_;
  const Pieces& pieces_;
  const Reversals reversals_;
  std::vector<Set> onward_;  // By seat: the places of its successors in the piece.
};

class BlockModel final : public Model {
 public:
  BlockModel(const Instance& instance, Graph graph, Pieces pieces)
      : instance_(instance), graph_(std::move(graph)), pieces_(std::move(pieces)) {}

  bool Build(std::optional<Lengths> accepted, Diagram& diagram, Interrupt& interrupt) override {
    const auto build = [&](auto states) {
      return BuildAtOnce(states, accepted, diagram, interrupt);
    };
    if (pieces_.largest <= 64) return build(BlockStates<1>(instance_, graph_, pieces_));
    return build(BlockStates<kLargestPiece / 64>(instance_, graph_, pieces_));
  }

  uint32_t spellings() const override { return Reversals(instance_).spellings(); }
  size_t label_count() const override { return graph_.arc_count() + graph_.vertex_count(); }

  std::vector<mpz_class> ByVertex(std::span<const mpz_class> by_label) const override {
    std::vector<mpz_class> by_vertex(graph_.vertex_count());
    for (uint32_t label = 0; label < (instance_.cycles ? graph_.arc_count() : label_count());
         ++label) {
      by_vertex[HeadOf(label)] += by_label[label];
    }
    return by_vertex;
  }

  std::vector<std::pair<Edge, mpz_class>> ByEdge(
      std::span<const mpz_class> by_label) const override {
    std::vector<std::pair<Edge, mpz_class>> by_edge;
    for (Vertex u = 0; u < graph_.vertex_count(); ++u) {
      for (const Vertex v : graph_.Neighbors(u)) {
        if (!instance_.directed && v < u) continue;
        by_edge.emplace_back(Edge{u, v}, by_label[graph_.ArcOf(u, v)]);
        if (!instance_.directed) by_edge.back().second += by_label[graph_.ArcOf(v, u)];
      }
    }
    return by_edge;
  }

  std::vector<Vertex> SolutionOf(std::span<const uint32_t> labels,
                                 Random& /*random*/) const override {
    std::vector<Vertex> solution;
    for (const uint32_t label : labels) solution.push_back(HeadOf(label));
    if (instance_.cycles) solution.pop_back();
    return solution;
  }

 private:
  Vertex HeadOf(uint32_t label) const {
    return label < graph_.arc_count() ? graph_.HeadOf(label) : label - graph_.arc_count();
  }

  const Instance& instance_;
  Graph graph_;
  Pieces pieces_;
};

}  // namespace

std::unique_ptr<Model> ModelByBlocks(const Instance& instance, Workers& workers) {
  const Graph& whole = instance.graph;
  if (instance.through.size() > kMostThroughInBlocks) return nullptr;
  if (whole.arc_count() + whole.vertex_count() >= Step::kNoLabel) return nullptr;
  workers.Wait(4 * whole.arc_count());
  Interrupt& interrupt = workers.interrupt();
  Graph graph = instance.PresentGraph(interrupt);
  Pieces pieces = Pieces::Of(graph, interrupt);
  if (interrupt.stopped() || pieces.largest > kLargestPiece) return nullptr;
  // With one large piece it is the merged search, but without twins and bounds.
  constexpr size_t kSmallPiece = 16;
  if (pieces.largest > kSmallPiece && 2 * pieces.largest > instance.size())
    workers.Wait(2'000'000'000);
  return std::make_unique<BlockModel>(instance, std::move(graph), std::move(pieces));
}

}  // namespace pathlift
