// The merged search grows all paths one vertex at a time, and merges those with the same future.
//
// Twins, which have the same neighbours, form a *group*, and a state only says how many of each
// group are unused; a step into a group stands for that many choices. After each step, the vertices
// that no completion within the bound on k can reach are forgotten. So paths with different pasts
// merge even without twins.
//
//   s - {a, b, c} - x - {d, e} - t       after  s a x,  s b x  and  s c x  the state is the same:
//                                        at x, with 2 of {d, e} left; the other twins lie behind
//
// A state takes a bit for each vertex and a step a breadth-first search over bits, so the instance
// may have 1,024 vertices. The states may be exponentially many.

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "server/base/bits.h"
#include "server/engine/states/builder.h"
#include "server/engine/states/model.h"
#include "server/engine/states/twins.h"

namespace pathlift {
namespace {

constexpr Vertex kMostMergedVertices = 1024;

// Bit g says that group g has an unused member. The bits after those of the groups count the
// further members of each group, in unary.
template <size_t kWords>
class MergedStates {
 public:
  using Set = Bits<kWords>;
  // The unused vertices, and a word with the tip's group plus one, and what is known of the start.
  using Key = std::array<uint64_t, kWords + 1>;
  static constexpr uint64_t kStepsPerStep = 24 + 8 * kWords;

  MergedStates(const Instance& instance, const Groups& groups)
      : instance_(instance), reversals_(instance), groups_(groups.size()) {
    std::vector<uint32_t> group_of(instance.graph.vertex_count(), kNoVertex);
    size_t bit = groups.size();
    for (uint32_t g = 0; g < groups.size(); ++g) {
      Group& group = groups_[g] = {.model = groups[g].front(), .first_extra = bit};
      for (const Vertex v : groups[g]) group_of[v] = g;
      for (size_t i = 1; i < groups[g].size(); ++i) group.extras.Add(bit++);
      all_.Add(g);
      all_ |= group.extras;
      if (groups[g].size() > 1) plural_.Add(g);
      if (instance.Required(group.model) != 0) through_.Add(g);
      if (instance.MayEnd(group.model)) ends_.Add(g);
    }
    for (uint32_t g = 0; g < groups.size(); ++g) {
      if (instance.targets.size() == 1 && ends_.Has(g)) continue;  // No path goes on from there.
      for (const Vertex w : instance.graph.Neighbors(groups_[g].model)) {
        if (group_of[w] == kNoVertex) continue;
        groups_[g].next.Add(group_of[w]);
        groups_[group_of[w]].previous.Add(g);
      }
    }
    next_by_byte_ = Tabulate(&Group::next);
    previous_by_byte_ = Tabulate(&Group::previous);
    balls_.resize(groups.size() + 1);
  }

  bool NextLayer(Interrupt& /*interrupt*/) { return ++size_ <= instance_.lengths.max + 1; }
  static Lengths Allowed(const Key& /*key*/) { return {0, Lengths::kUnbounded}; }

  // A label is a pair of groups; the number of groups stands for the start of a path.
  uint32_t Label(size_t from, size_t to) const { return from * groups_.size() + to; }

  void Expand(const Key& key, Emitter<Key>& emit) {
    if (key.back() == 0) return ExpandRoot(emit);
    Set unused;
    std::copy_n(key.begin(), kWords, unused.words.begin());
    const uint32_t tip = static_cast<uint32_t>(key.back()) - 1;
    const uint32_t start = key.back() >> 32;
    if (CanEnd(tip, start, unused, size_ - 1)) {
      emit.Accept(instance_.cycles
                      ? Step{.label = Label(tip, start)}
                      : Step{.factor = reversals_.Factor(start != 0, groups_[tip].model)});
    }
    (groups_[tip].next & unused).ForEach([&](size_t g) {
      Set rest = unused;
      const uint16_t choices = Take(g, rest);
      Go(g, start, rest, {.label = Label(tip, g), .factor = choices, .length = 1}, emit);
    });
  }

 private:
  struct Group {
    Vertex model = 0;
    size_t first_extra = 0;
    Set extras = {};
    Set next = {};
    Set previous = {};
  };

  // By each byte of a set of groups and its value: the union of `member` over those groups.
  std::vector<Set> Tabulate(Set Group::*member) const {
    std::vector<Set> table((groups_.size() + 7) / 8 * 256);
    for (size_t i = 0; i < table.size(); ++i) {
      const size_t g = i / 256 * 8 + std::countr_zero(i % 256 | 256);
      if (i % 256 == 0 || g >= groups_.size()) continue;
      table[i] = table[i & (i - 1)];
      table[i] |= groups_[g].*member;
    }
    return table;
  }

  static Set Spread(const Set& groups, const std::vector<Set>& by_byte) {
    Set reached;
    for (size_t i = 0; i < kWords; ++i) {
      for (uint64_t word = groups.words[i]; word != 0;) {
        const int shift = std::countr_zero(word) & 56;
        reached |= by_byte[(64 * i + shift) * 32 + (word >> shift & 255)];
        word &= ~(uint64_t{255} << shift);
      }
    }
    return reached;
  }

  // Uses a member of a group, and returns how many there were to choose from.
  uint16_t Take(size_t g, Set& unused) const {
    const uint32_t extras = plural_.Has(g) ? (unused & groups_[g].extras).count() : 0;
    unused.Remove(extras == 0 ? g : groups_[g].first_extra + extras - 1);
    return extras + 1;
  }

  const Set& LastGroups(uint32_t start) const {
    return instance_.cycles ? groups_[start].previous : ends_;
  }

  bool CanEnd(size_t tip, uint32_t start, const Set& unused, uint32_t size) const {
    return size >= std::max(instance_.lengths.min, 2U) && LastGroups(start).Has(tip) &&
           !(unused & through_).any();
  }

  // A cycle starts at its first through vertex, or else at its first vertex in the order of groups.
  void ExpandRoot(Emitter<Key>& emit) {
    Set later = all_;
    for (size_t g = 0; g < groups_.size(); ++g) {
      const Vertex model = groups_[g].model;
      if (instance_.cycles && (instance_.through.empty() || model == instance_.through.front())) {
        while (later.Has(g)) {
          Take(g, later);
          Go(g, g, later, {.label = Label(groups_.size(), g), .length = 1}, emit);
        }
      } else if (!instance_.cycles && instance_.MayStart(model)) {
        Set rest = all_;
        const uint16_t choices = Take(g, rest);
        const Step step = {.label = Label(groups_.size(), g), .factor = choices, .length = 1};
        Go(g, reversals_.Remembers(model) ? 1 : 0, rest, step, emit);
      }
    }
  }

  // The unused groups that lie on a short enough walk from the tip to a last vertex.
  Set Reachable(size_t tip, uint32_t start, const Set& unused, uint32_t edges) {
    size_t radius = 0;
    Set seen = LastGroups(start) & unused;
    if (edges == 0 || !seen.any()) return {};
    balls_[0] = seen;
    for (Set rim = seen; radius + 1 < edges && (instance_.cycles || instance_.has_targets);) {
      rim = (Spread(rim, previous_by_byte_) & unused) - seen;
      if (!rim.any()) break;
      balls_[++radius] = seen |= rim;
    }
    Set rim = groups_[tip].next & balls_[std::min<size_t>(radius, edges - 1)];
    Set kept = rim;
    while (--edges > 0 && rim.any() && (balls_[std::min<size_t>(radius, edges - 1)] - kept).any()) {
      rim = (Spread(rim, next_by_byte_) & balls_[std::min<size_t>(radius, edges - 1)]) - kept;
      kept |= rim;
    }
    return kept;
  }

  void Go(size_t tip, uint32_t start, const Set& unused, Step step, Emitter<Key>& emit) {
    if (size_ > instance_.lengths.max) return;
    Set kept = Reachable(tip, start, unused, instance_.lengths.max - size_);
    if (((unused & through_) - kept).any()) return;
    (kept & plural_).ForEach([&](size_t g) { kept |= unused & groups_[g].extras; });
    if (!kept.any() && !CanEnd(tip, start, kept, size_)) return;
    if (size_ < instance_.lengths.min && size_ + kept.count() < instance_.lengths.min) return;
    Key key;
    std::ranges::copy(kept.words, key.begin());
    key.back() = uint64_t{start} << 32 | (tip + 1);
    emit.Go(key, step);
  }

  const Instance& instance_;
  const Reversals reversals_;
  std::vector<Group> groups_;
  Set all_;
  Set plural_;
  Set through_;
  Set ends_;
  std::vector<Set> next_by_byte_;
  std::vector<Set> previous_by_byte_;
  std::vector<Set> balls_;  // By radius, around the last vertices.
  uint32_t size_ = 0;       // Of the paths that the present layer's steps make.
};

class MergedModel final : public Model {
 public:
  explicit MergedModel(const Instance& instance)
      : instance_(instance), groups_(FindTwins(instance)) {}

  size_t group_count() const { return groups_.size(); }

  bool Build(std::optional<Lengths> accepted, Diagram& diagram, Interrupt& interrupt) override {
    const auto build = [&](auto states) {
      return BuildLayers(states, accepted, diagram, interrupt);
    };
    const Vertex size = instance_.size();
    if (size <= 64) return build(MergedStates<1>(instance_, groups_));
    if (size <= 128) return build(MergedStates<2>(instance_, groups_));
    if (size <= 256) return build(MergedStates<4>(instance_, groups_));
    return build(MergedStates<kMostMergedVertices / 64>(instance_, groups_));
  }

  uint32_t spellings() const override { return Reversals(instance_).spellings(); }
  size_t label_count() const override { return (groups_.size() + 1) * groups_.size(); }

  // Twins share their group's walks equally. A cycle enters its start by its last edge.
  std::vector<mpz_class> ByVertex(std::span<const mpz_class> by_label) const override {
    std::vector<mpz_class> by_vertex(instance_.graph.vertex_count());
    for (size_t g = 0; g < groups_.size(); ++g) {
      mpz_class walks;
      for (size_t from = 0; from < groups_.size() + (instance_.cycles ? 0 : 1); ++from) {
        walks += by_label[from * groups_.size() + g];
      }
      for (const Vertex v : groups_[g]) by_vertex[v] = walks / groups_[g].size();
    }
    return by_vertex;
  }

  std::vector<std::pair<Edge, mpz_class>> ByEdge(
      std::span<const mpz_class> by_label) const override {
    std::vector<std::pair<Edge, mpz_class>> by_edge;
    const size_t count = groups_.size();
    for (size_t label = 0; label < count * count; ++label) {
      const size_t from = label / count;
      const size_t to = label % count;
      if (!instance_.directed && from > to) continue;
      mpz_class walks = by_label[label];
      if (!instance_.directed) walks += by_label[to * count + from];
      if (walks == 0) continue;
      walks /= groups_[from].size() * (groups_[to].size() - (from == to ? 1 : 0));
      for (const Vertex u : groups_[from]) {
        for (const Vertex v : groups_[to]) {
          if (from != to || (instance_.directed ? u != v : u < v))
            by_edge.emplace_back(Edge{u, v}, walks);
        }
      }
    }
    return by_edge;
  }

  std::vector<Vertex> SolutionOf(std::span<const uint32_t> labels, Random& random) const override {
    std::vector<Vertex> solution;
    std::map<size_t, std::vector<Vertex>> unused;
    for (const uint32_t label : labels.first(labels.size() - (instance_.cycles ? 1 : 0))) {
      const size_t g = label % groups_.size();
      std::vector<Vertex>& members = unused.try_emplace(g, groups_[g]).first->second;
      std::swap(members[random.Below(members.size())], members.back());
      solution.push_back(members.back());
      members.pop_back();
    }
    return solution;
  }

 private:
  const Instance& instance_;
  Groups groups_;
};

}  // namespace

std::unique_ptr<Model> ModelByMerging(const Instance& instance, Workers& workers) {
  if (instance.size() > kMostMergedVertices) return nullptr;
  if (workers.interrupt().After(20 * instance.graph.arc_count())) return nullptr;
  auto model = std::make_unique<MergedModel>(instance);
  // A sparse graph without twins is the sweep's or the search's.
  if (IsSparse(instance) && 8 * model->group_count() > 7 * instance.size())
    workers.Wait(500'000'000);
  return model;
}

}  // namespace pathlift
