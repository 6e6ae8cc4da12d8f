#include "server/engine/columns/each_edge.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/engine/columns/arc_cache.h"

namespace pathlift {
namespace {

// Finds the edges between two vertices, as slots.
class EdgeFinder {
 public:
  static constexpr Slot kSeveral = wire::kNoSlot;

  explicit EdgeFinder(const BoundRules& bound)
      : bound_(bound), first_edge_(bound.stored->graph.vertex_count()), arcs_(bound.graph()) {}

  Slot first_edge() const { return first_edge_; }

  // The only one, or kSeveral.
  [[gnu::always_inline]] Slot Only(Vertex from, Vertex to) {
    return arcs_.Get(from, to, [this](Vertex a, Vertex b) { return Find(a, b); });
  }

  void Append(Vertex from, Vertex to, std::vector<Slot>& edges) const {
    const size_t before = edges.size();
    bound_.AddRows(from, to, edges);
    for (Slot& edge : std::span(edges).subspan(before)) edge += first_edge_;
  }

 private:
  [[gnu::noinline]] Slot Find(Vertex from, Vertex to) {
    found_.clear();
    Append(from, to, found_);
    return found_.size() == 1 ? found_[0] : kSeveral;
  }

  const BoundRules& bound_;
  const Slot first_edge_;
  ArcCache<Slot> arcs_;
  std::vector<Slot> found_;
};

// Goes through the choices of edges along a walk. A *fork* is a step with several edges.
class EdgeChoices {
 public:
  // Moves to the first choice.
  void Start(Vertices walk, EdgeFinder& finder) {
    forks_.clear();
    edges_.clear();
    slots_.resize(2 * walk.size() + Batch::kOverread);
    for (size_t i = 0; i < walk.size(); ++i) slots_[2 * i] = walk[i];
    for (size_t i = 1; i < walk.size(); ++i) {
      Slot& slot = slots_[2 * i - 1] = finder.Only(walk[i - 1], walk[i]);
      if (slot != EdgeFinder::kSeveral) continue;
      const size_t first = edges_.size();
      finder.Append(walk[i - 1], walk[i], edges_);
      forks_.push_back({static_cast<uint32_t>(2 * i - 1), first, edges_.size(), first});
      slot = edges_[first];
    }
  }

  // The present choice, as vertices and edges in turn, with Batch::kOverread to spare.
  const Slot* slots() const { return slots_.data(); }

  // A slot, and the values that it has in the present choice and in those that follow at once.
  std::pair<uint32_t, Slots> Run() const {
    if (forks_.empty()) return {0, {slots_.data(), 1}};
    const Fork& last = forks_.back();
    return {last.slot, {edges_.data() + last.chosen, edges_.data() + last.end}};
  }

  // Moves on by at most as many choices as Run has values. False at the end.
  bool Skip(size_t count) {
    for (auto fork = forks_.rbegin(); fork != forks_.rend(); ++fork, count = 1) {
      const bool carries = (fork->chosen += count) == fork->end;
      if (carries) fork->chosen = fork->first;
      slots_[fork->slot] = edges_[fork->chosen];
      if (!carries) return true;
    }
    return false;
  }

  // Requires a row for each step. False if they are no choice.
  bool MoveTo(EdgeRows rows, Slot first_edge) {
    for (Fork& fork : forks_) {
      const auto is_before = [&] { return edges_[fork.chosen] - first_edge < rows[fork.slot / 2]; };
      while (fork.chosen + 1 < fork.end && is_before()) ++fork.chosen;
      slots_[fork.slot] = edges_[fork.chosen];
    }
    for (size_t i = 0; i < rows.size(); ++i) {
      if (slots_[2 * i + 1] - first_edge != rows[i]) return false;
    }
    return true;
  }

 private:
  struct Fork {
    uint32_t slot;
    size_t first;  // These three are places in `edges_`.
    size_t end;
    size_t chosen;
  };

  std::vector<Slot> slots_;
  std::vector<Fork> forks_;
  std::vector<Slot> edges_;
};

class EachEdgeCursor final : public Cursor {
 public:
  EachEdgeCursor(std::shared_ptr<const BoundRules> bound, std::unique_ptr<Cursor> plain)
      : bound_(std::move(bound)),
        cycles_(bound_->cycles),
        plain_(std::move(plain)),
        finder_(*bound_),
        is_outer_(Zeroed<uint8_t>::Sparse(finder_.first_edge())) {}

  void Fill(Batch& batch, const Quota& quota) override {
    if (done() || batch.solution_count() >= quota.solutions) return;
    if (!has_pending()) Refill(quota, quota.solutions - batch.solution_count());
    batch.set_first_edge(finder_.first_edge());
    const size_t held = batch.slots().size();
    while (has_pending()) {
      const uint64_t room = quota.solutions - batch.solution_count();
      if (choosing_) {
        WriteChoices(room, batch);
      } else if (inner_ != 0 || !WriteRows(room, batch)) {
        TakeSolution();
        continue;
      }
      if (batch.solution_count() == quota.solutions || batch.slots().size() >= quota.slots) break;
    }
    steps_ += batch.slots().size() - held;
  }

  bool done() const override { return plain_->done() && !has_pending(); }
  uint64_t steps() const override { return steps_ + plain_->steps(); }

  absl::Status SeekAfter(Vertices solution) override { return SeekAfterEdges(solution, {}); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    PATHLIFT_TRY(plain_->SeekAfter(solution));
    walk_.assign(solution.begin(), solution.end());
    StartChoosing();
    if (edges.size() != length_ / 2 || !choices_.MoveTo(edges, finder_.first_edge())) {
      return NotInStream();
    }
    choosing_ = choices_.Skip(1);
    return absl::OkStatus();
  }

 private:
  static constexpr size_t kMostSlotsOfAList = 1 << 15;

  // A list of the plain block, and what it becomes with the edges that touch it.
  struct EdgedList {
    wire::List plain;
    wire::List list;
    std::optional<Vertex> before;  // Its neighbours in the stem.
    std::optional<Vertex> after;
  };

  bool has_pending() const { return choosing_ || !shapes_.empty(); }
  uint32_t SlotsFor(size_t vertices) const { return 2 * vertices - (cycles_ ? 0 : 1); }

  void Refill(Quota quota, uint64_t room) {
    quota.solutions = room;
    quota.slots = quota.slots / 3 + 1;
    pending_.Clear();
    plain_->Fill(pending_, quota);
    pending_.SplitTouchingLists(cycles_);
    shapes_ = pending_.blocks().shapes;
    stem_ = pending_.slots().data();
  }

  wire::Block block() const { return {shapes_.front(), stem_, nullptr}; }

  // A *row* is the solutions of one outer tuple, or of a block that has none.
  void PassRows(uint32_t rows) {
    inner_ = 0;
    if ((outer_ += rows) < shapes_.front().outer.count) return;
    outer_ = 0;
    stem_ += shapes_.front().slot_count();
    shapes_ = shapes_.subspan(1);
  }

  // Passes the next two tuples, and starts on their choices if they make a solution.
  void TakeSolution() {
    const wire::Block plain = block();
    const Slot* const outer = plain.outer_tuples() + size_t{outer_} * plain.outer.width;
    const Slot* const inner = plain.inner_tuples() + size_t{inner_} * plain.inner.width;
    if (++inner_ == plain.inner.count) PassRows(1);
    if (plain.outer.count != 0 && *outer == *inner) return;
    walk_.assign(plain.stem, plain.stem + plain.length);
    std::copy_n(outer, plain.outer.width, walk_.begin() + plain.outer.hole);
    std::copy_n(inner, plain.inner.width, walk_.begin() + plain.inner.hole);
    StartChoosing();
  }

  // For the solution in `walk_`.
  void StartChoosing() {
    length_ = SlotsFor(walk_.size());
    if (cycles_) walk_.push_back(walk_.front());
    choices_.Start(walk_, finder_);
    choosing_ = true;
  }

  void WriteChoices(uint64_t room, Batch& batch) {
    const auto [hole, values] = choices_.Run();
    const auto count = static_cast<uint32_t>(std::min({values.size(), room, kMostSlotsOfAList}));
    std::copy_n(values.begin(), count, batch.Start({choices_.slots(), length_}, count));
    batch.End(length_, {hole, 1, count});
    choosing_ = choices_.Skip(count);
  }

  EdgedList WithEdges(const wire::Block& plain, wire::List list) const {
    EdgedList edged = {list, {2 * list.hole, 2 * list.width - 1, 0}, std::nullopt, std::nullopt};
    if (list.hole != 0) {
      edged.before = plain.stem[list.hole - 1];
      --edged.list.hole;
      ++edged.list.width;
    }
    if (list.end() != plain.length || cycles_) {
      edged.after = plain.stem[list.end() != plain.length ? list.end() : 0];
      ++edged.list.width;
    }
    return edged;
  }

  // These two return false if there are parallel edges.
  [[gnu::always_inline]] bool PutTuple(const EdgedList& edged, const Slot* tuple, Slot* to) {
    Slot most = 0;
    const auto put_edge = [&](Vertex from, Vertex onto) __attribute__((always_inline)) {
      most = std::max(most, *to++ = finder_.Only(from, onto));
    };
    if (edged.before) put_edge(*edged.before, tuple[0]);
    *to++ = tuple[0];
    for (size_t i = 1; i < edged.plain.width; ++i) {
      put_edge(tuple[i - 1], tuple[i]);
      *to++ = tuple[i];
    }
    if (edged.after) put_edge(tuple[edged.plain.width - 1], *edged.after);
    return most != EdgeFinder::kSeveral;
  }
  bool PutStem(const wire::Block& plain, Slot* to) {
    for (size_t i = 0; i < plain.length; ++i) to[2 * i] = to[2 * i + 1] = plain.stem[i];
    Slot most = 0;
    const auto put_edges = [&](size_t from, size_t end) __attribute__((always_inline)) {
      for (size_t i = from + 1; i < end; ++i) {
        most = std::max(most, to[2 * i - 1] = finder_.Only(plain.stem[i - 1], plain.stem[i]));
      }
    };
    const auto [first, second] = plain.InOrder();
    put_edges(0, first.hole);
    put_edges(first.end(), second.hole);
    put_edges(second.end(), plain.length);
    if (cycles_ && second.end() != plain.length) {
      const size_t last = plain.length - 1;
      most = std::max(most, to[2 * last + 1] = finder_.Only(plain.stem[last], plain.stem[0]));
    }
    return most != EdgeFinder::kSeveral;
  }

  // Adds a tuple for each choice, after the first `start` free slots of the batch. False if the
  // list would be too long.
  bool PutChoices(EdgedList& edged, const Slot* tuple, size_t start, Batch& batch) {
    walk_.assign(tuple, tuple + edged.plain.width);
    if (edged.before) walk_.insert(walk_.begin(), *edged.before);
    if (edged.after) walk_.push_back(*edged.after);
    choices_.Start(walk_, finder_);
    do {
      if (edged.list.size() > kMostSlotsOfAList) return false;
      batch.Reserve(1,
                    start + edged.list.size() + (1 + size_t{edged.plain.count}) * edged.list.width);
      std::copy_n(choices_.slots() + (edged.before ? 1 : 0), edged.list.width,
                  batch.free_slots() + start + edged.list.size());
      ++edged.list.count;
    } while (choices_.Skip(1));
    return true;
  }

  // Writes the next rows as one block, as far as their stem and outer tuples have no parallel
  // edges. False if it cannot.
  bool WriteRows(uint64_t room, Batch& batch) {
    const wire::Block plain = block();
    // The closing edge of a cycle is not next to its first vertex.
    if (cycles_ && plain.InOrder().first.hole == 0) return false;
    wire::Shape shape = {.length = SlotsFor(plain.length)};
    batch.Reserve(1, 3 * plain.slot_count());
    if (!PutStem(plain, batch.free_slots())) return false;
    const Slot* const outers = plain.outer_tuples() + size_t{outer_} * plain.outer.width;
    if (plain.outer.count != 0) {
      EdgedList outer = WithEdges(plain, plain.outer);
      while (outer_ + outer.list.count < plain.outer.count &&
             PutTuple(outer, outers + size_t{outer.list.count} * plain.outer.width,
                      batch.free_slots() + shape.length + outer.list.size())) {
        ++outer.list.count;
      }
      if (outer.list.count == 0) return false;
      shape.outer = outer.list;
    }
    EdgedList inner = WithEdges(plain, plain.inner);
    const size_t start = shape.slot_count();
    const Slot* tuple = plain.inner_tuples();
    for (size_t i = 0; i < plain.inner.count; ++i, tuple += plain.inner.width) {
      if (PutTuple(inner, tuple, batch.free_slots() + start + inner.list.size())) [[likely]] {
        ++inner.list.count;
      } else if (!PutChoices(inner, tuple, start, batch)) {
        return false;
      }
    }
    shape.inner = inner.list;
    const uint64_t solutions = CountSolutions({shape, batch.free_slots(), nullptr});
    if (solutions > room) return false;
    batch.End(shape, solutions);
    PassRows(std::max(shape.outer.count, 1U));
    return true;
  }

  // Requires that the outer tuples have different first vertices.
  uint64_t CountSolutions(const wire::Block& edged) {
    const auto& [length, outer, inner] = static_cast<const wire::Shape&>(edged);
    if (outer.count == 0) return inner.count;
    const auto mark = [&](uint8_t value) {
      const Slot* const vertices = edged.outer_tuples() + edged.outer.hole % 2;
      for (size_t i = 0; i < edged.outer.count; ++i)
        is_outer_[vertices[i * edged.outer.width]] = value;
    };
    mark(1);
    uint64_t solutions = uint64_t{outer.count} * inner.count;
    const Slot* const vertices = edged.inner_tuples() + inner.hole % 2;
    for (size_t i = 0; i < inner.count; ++i) solutions -= is_outer_[vertices[i * inner.width]];
    mark(0);
    return solutions;
  }

  const std::shared_ptr<const BoundRules> bound_;
  const bool cycles_;
  std::unique_ptr<Cursor> plain_;
  EdgeFinder finder_;
  uint64_t steps_ = 0;

  // What `plain_` has given, the blocks of it that are left, and the next tuples of the first.
  Batch pending_;
  std::span<const wire::Shape> shapes_;
  const Slot* stem_ = nullptr;
  uint32_t outer_ = 0;
  uint32_t inner_ = 0;

  bool choosing_ = false;  // Whether `choices_` has more for a solution of `length_` slots.
  uint32_t length_ = 0;
  EdgeChoices choices_;
  std::vector<Vertex> walk_;
  Zeroed<uint8_t> is_outer_;  // By vertex.
};

}  // namespace

std::unique_ptr<Cursor> WithEachEdge(std::shared_ptr<const BoundRules> bound,
                                     std::unique_ptr<Cursor> plain) {
  return std::make_unique<EachEdgeCursor>(std::move(bound), std::move(plain));
}

}  // namespace pathlift
