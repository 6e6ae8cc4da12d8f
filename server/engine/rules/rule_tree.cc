#include "server/engine/rules/rule_tree.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace pathlift {

RuleTree::RuleTree(const RuleBook& book, Window& window)
    : TreeBase(book.course.vertex_count()),
      book_(book),
      course_(book.course),
      network_(*course_.network),
      missing_(course_.instance->through.size()),
      to_start_(course_.cycles ? course_.vertex_count() : 0),
      pruner_(course_.vertex_count()) {
  for (const std::unique_ptr<Rule>& rule : book.rules) rules_.push_back(rule->Copy());
  if (book.weights) {
    std::unique_ptr<WeightRule> weights = book.weights->Within(window);
    weights_ = weights.get();
    rules_.push_back(std::move(weights));
  }
  trail_.used = Zeroed<Flag>(course_.vertex_count());
  for (const Vertex v : course_.instance->absent) trail_.used[v] = 1;
}

Node RuleTree::Root() const {
  if (course_.root != kNoVertex) return {.leaves = {}, .choices = {&course_.root, 1}};
  return {.leaves = {},
          .choices = course_.sources.empty() ? network_.AllVertices() : course_.sources};
}

// Whether a solution can have `v` as its vertex number `size`.
bool RuleTree::InReach(Vertex v, uint32_t size) {
  const Instance& instance = *course_.instance;
  if (trail_.used[v] != 0 || size > course_.lengths.max) return false;
  const uint32_t room = course_.lengths.max - size;
  if (missing_ - instance.Required(v) > room || (!book_.to_end.empty() && book_.to_end[v] > room))
    return false;
  for (size_t i = 0; i < book_.to_through.size(); ++i) {
    if (trail_.used[instance.through[i]] == 0 && book_.to_through[i][v] > room) return false;
  }
  if (!course_.cycles || size == 1) return true;
  if (StartsLeast() && v < trail_.vertices.front()) return false;
  if (size == 2 && OneWay() && v >= course_.graph.Neighbors(trail_.vertices.front()).back())
    return false;
  if (steps_ >= next_growth_) LookFartherBack();
  const uint32_t beyond = rim_ == ball_.size() ? kFar : radius_ + 1;
  return (to_start_[v] != 0 ? to_start_[v] : beyond) <= room + 1;
}

// Adds a layer to the ball. The next is due when the search has cost twice as much as it will.
void RuleTree::LookFartherBack() {
  const Vertex start = trail_.vertices.front();
  ++radius_;
  uint64_t next_cost = 0;
  for (const size_t end = ball_.size(); rim_ < end; ++rim_) {
    const Vertices before = course_.graph.Predecessors(ball_[rim_]);
    steps_ += before.size();
    for (const Vertex w : before) {
      if (to_start_[w] != 0 || w == start || (StartsLeast() && w < start)) continue;
      to_start_[w] = radius_;
      ball_.push_back(w);
      next_cost += course_.graph.Predecessors(w).size();
    }
  }
  const bool suffices = rim_ == ball_.size() || 2 * radius_ > course_.lengths.max;
  next_growth_ = suffices ? UINT64_MAX : steps_ + 2 * next_cost;
}

// Adds the first vertex, or a link and its head, or the link that closes a cycle.
void RuleTree::Add(Vertex v, const Link* link) {
  if (link != nullptr) trail_.links.push_back(*link);
  if (link != nullptr && v == trail_.vertices.front()) return;
  trail_.vertices.push_back(v);
  trail_.used[v] = 1;
  missing_ -= course_.instance->Required(v);
}

void RuleTree::Remove() {
  if (!trail_.closed()) {
    trail_.used[trail_.vertices.back()] = 0;
    missing_ += course_.instance->Required(trail_.vertices.back());
    trail_.vertices.pop_back();
  }
  if (!trail_.links.empty()) trail_.links.pop_back();
}

void RuleTree::Mark(int change) {
  if (trail_.closed() || !course_.bound->rules.induced) return;
  for (const std::unique_ptr<Rule>& rule : rules_) rule->Mark(trail_, change);
  steps_ += network_.From(trail_.vertices.back()).size();
}

bool RuleTree::Push(const Choice* choice, Node& child) {
  constexpr uint64_t kStepsPerRule = 4;
  const auto size = static_cast<uint32_t>(trail_.vertices.size());
  const Vertex v = size == 0 ? *choice : network_.head(*choice);
  const bool closes = course_.cycles && size > 0 && v == trail_.vertices.front();
  if (closes ? size < course_.lengths.min || missing_ > 0 : !InReach(v, size + 1)) return false;
  Add(v, size == 0 ? nullptr : choice);
  steps_ += kStepsPerRule * (1 + rules_.size());
  if (!std::ranges::all_of(rules_, [&](const auto& rule) { return rule->Admits(trail_); })) {
    Remove();
    return false;
  }
  if (size == 0 && course_.cycles) {
    for (const Vertex near : ball_) to_start_[near] = 0;
    ball_ = {v};
    rim_ = radius_ = 0;
    next_growth_ = steps_ + course_.graph.Predecessors(v).size();
  }
  Mark(1);
  child = {.leaves = IsSolution() ? kItself : Vertices(), .choices = closes ? Links() : Onward()};
  return true;
}

void RuleTree::Pop() {
  Mark(-1);
  Remove();
}

Links RuleTree::Onward() {
  Links links = network_.From(trail_.vertices.back());
  if (trail_.vertices.size() == course_.lengths.max) {
    if (!course_.cycles) return {};
    const auto head = [&](Link link) { return network_.head(link); };
    if (!course_.bound->times)
      links = std::ranges::equal_range(links, trail_.vertices.front(), {}, head);
  }
  for (const std::unique_ptr<Rule>& rule : rules_) {
    if (course_.bound->pattern) steps_ += links.size() / 2;
    links = rule->Narrow(trail_, links);
  }
  return links;
}

bool RuleTree::TakesALinkTwice() const {
  return trail_.closed() && trail_.links.size() == 2 && !course_.graph.directed() &&
         network_.first_row(trail_.links[0]) == network_.first_row(trail_.links[1]);
}

bool RuleTree::IsSolution() {
  const bool ends = course_.cycles ? trail_.closed()
                                   : trail_.vertices.size() >= course_.lengths.min &&
                                         missing_ == 0 && course_.MayEnd(trail_.vertices.back());
  if (!ends || (TakesALinkTwice() && network_.rows(trail_.links[0]).size() < 2)) return false;
  return std::ranges::all_of(rules_, [&](const auto& rule) { return rule->Accepts(trail_); }) &&
         IsLeastSpelling();
}

bool RuleTree::IsLeastSpelling() {
  const std::vector<Vertex>& vertices = trail_.vertices;
  const bool reversible = !course_.graph.directed() && vertices.size() > 1;
  if (!course_.cycles) {
    return !reversible || !course_.MayStart(vertices.back()) || !course_.MayEnd(vertices.front()) ||
           !Precedes(vertices.size() - 1, true);
  }
  const bool turns = course_.root == kNoVertex && !StartsLeast();
  for (size_t start = 0; start < (turns ? vertices.size() : 1); ++start) {
    if ((start > 0 && Precedes(start, false)) || (reversible && Precedes(start, true)))
      return false;
  }
  return true;
}

// Whether the spelling from the vertex at `start` is accepted too, and less than the present one.
bool RuleTree::Precedes(size_t start, bool backwards) {
  const size_t size = trail_.vertices.size();
  if (trail_.vertices[start] > trail_.vertices.front()) return false;
  spelling_.vertices.clear();
  spelling_.links.clear();
  for (size_t i = 0; i < size; ++i) {
    const size_t place = (backwards ? start + size - i : start + i) % size;
    spelling_.vertices.push_back(trail_.vertices[place]);
    if (i < trail_.links.size())
      spelling_.links.push_back(trail_.links[backwards ? (place + size - 1) % size : place]);
  }
  steps_ += size;
  // Only a cycle of two has spellings that differ by their links alone.
  const auto first_row = [&](const Trail& trail) {
    return network_.first_row(trail.links.front());
  };
  const bool less = spelling_.vertices != trail_.vertices
                        ? spelling_.vertices < trail_.vertices
                        : first_row(spelling_) < first_row(trail_);
  return less &&
         std::ranges::all_of(rules_, [&](const auto& rule) { return rule->AcceptsToo(spelling_); });
}

void RuleTree::Read(Found& solution) const {
  solution.vertices = trail_.vertices;
  if (course_.instance->reversed) std::ranges::reverse(solution.vertices);
  solution.rows.resize(course_.bound->each() ? trail_.links.size() : 0);
  for (size_t i = 0; i < solution.rows.size(); ++i)
    solution.rows[i] = network_.first_row(trail_.links[i]);
  if (course_.instance->reversed) std::ranges::reverse(solution.rows);
}

std::optional<std::vector<Choice>> RuleTree::ChoicesOf(const Found& solution) const {
  std::vector<Vertex> vertices = solution.vertices;
  std::vector<EdgeRow> rows = solution.rows;
  if (course_.instance->reversed) std::ranges::reverse(vertices);
  if (course_.instance->reversed) std::ranges::reverse(rows);
  if (course_.cycles) vertices.push_back(vertices.front());
  const bool each = course_.bound->each();
  if (solution.rows.size() != (each ? vertices.size() - 1 : 0)) return std::nullopt;
  std::vector<Choice> choices = {vertices.front()};
  for (size_t i = 1; i < vertices.size(); ++i) {
    const Links links = network_.From(vertices[i - 1]);
    const auto link = std::ranges::find_if(links, [&](Link other) {
      return network_.head(other) == vertices[i] &&
             (!each || network_.first_row(other) == rows[i - 1]);
    });
    if (link == links.end()) return std::nullopt;
    choices.push_back(*link);
  }
  return choices;
}

bool RuleTree::Hopeless(size_t depth, Rigour rigour, Interrupt& interrupt) {
  const auto size = static_cast<uint32_t>(depth);
  if (size == 0 || size > trail_.links.size() ||
      (course_.cycles && size < 2 && course_.lengths.min < 2))
    return false;
  const std::vector<Link> undone(trail_.links.begin() + size - 1, trail_.links.end());
  for (size_t i = 0; i < undone.size(); ++i) Pop();
  const Vertex start = trail_.vertices.front();
  const auto open = [&](Vertex v) {
    return trail_.used[v] == 0 && !(StartsLeast() && v < start) &&
           std::ranges::all_of(rules_, [&](const auto& rule) { return rule->Opens(trail_, v); });
  };
  const auto last = [&](Vertex v) {
    return course_.cycles ? course_.graph.HasEdge(v, start) : course_.MayEnd(v);
  };
  std::vector<Vertex> owed;
  std::ranges::copy_if(course_.instance->through, std::back_inserter(owed),
                       [&](Vertex v) { return trail_.used[v] == 0; });
  // A cycle may still close from the tip itself.
  const Lengths edges = {std::max(course_.lengths.min, size + (course_.cycles ? 0 : 1)) - size,
                         course_.lengths.max - size};
  const bool hopeless =
      std::ranges::any_of(rules_,
                          [&](const auto& rule) { return rule->Hopeless(trail_, interrupt); }) ||
      pruner_.Refutes({course_.graph, {&trail_.vertices.back(), 1}, open, last, edges, owed},
                      rigour, interrupt);
  for (const Link link : undone) {
    Add(network_.head(link), &link);
    Mark(1);
  }
  return hopeless;
}

}  // namespace pathlift
