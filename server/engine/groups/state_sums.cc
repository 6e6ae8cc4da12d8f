#include "server/engine/groups/state_sums.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "server/engine/rules/walk_states.h"

namespace pathlift {

std::unique_ptr<StateSums> StateSums::Of(std::shared_ptr<const RuleBook> book,
                                         const GroupKeys& keys, size_t most_bytes,
                                         Interrupt& interrupt) {
  if (book->empty || book->walks->passes_over_rows || keys.Has(GroupKey::kCells)) return nullptr;
  std::unique_ptr<StateSums> sums(new StateSums(std::move(book), keys));
  // What lies along a solution is known at one place only.
  const int places = (keys.Has(GroupKey::kVertex) ? 1 : 0) + (keys.Has(GroupKey::kEdge) ? 1 : 0) +
                     (sums->needs_endings() ? 1 : 0);
  const bool ready = places <= 1 && sums->Explore(most_bytes, interrupt) && sums->Rank(interrupt) &&
                     (places == 0 || !keys.Has(GroupKey::kSource) || sums->HasManyPaths()) &&
                     (sums->needs_endings() || sums->SumBackwards(interrupt));
  return ready ? std::move(sums) : nullptr;
}

Vertex StateSums::HeadOf(uint32_t label) const {
  return book_->instance().ToStored(label < walks_.arc_count()
                                        ? walks_.heads[label]
                                        : walks_.vertices[label - walks_.arc_count()]);
}

bool StateSums::Explore(size_t most_bytes, Interrupt& interrupt) {
  constexpr size_t kBytesPerState = 256;
  WalkStates model(*book_);
  if (!model.Prepare(interrupt)) return false;
  using Key = std::pair<WalkStates::Key, uint32_t>;  // With the length.
  struct Explorer {
    void Accept(Step step) {
      if (!counts_length || lengths.Contains(length + 1))
        sums.moves_.push_back({step.label, kAccepted});
    }
    void Go(const WalkStates::Key& next, Step step) {
      if (counts_length && length + 1 >= lengths.max) return;
      const Key key = {next, counts_length ? length + 1 : 0};
      const auto [number, is_new] = numbers.try_emplace(key, keys.size());
      if (is_new) keys.push_back(next);
      if (is_new) sums.states_.push_back({0, sums.HeadOf(step.label), key.second, 0});
      sums.moves_.push_back({step.label, number->second});
    }

    StateSums& sums;
    Lengths lengths;
    bool counts_length;
    uint32_t length = 0;  // Of the state that is being left.
    std::vector<WalkStates::Key> keys = {{}};
    absl::flat_hash_map<Key, uint32_t> numbers = {};
  };
  Explorer explorer = {*this, book_->question.lengths,
                       keys_.Has(GroupKey::kLength) || model.LengthsBind()};
  states_.resize(1);
  for (uint32_t state = 0; state < states_.size(); ++state) {
    states_[state].first_move = moves_.size();
    explorer.length = states_[state].length;
    model.Expand(WalkStates::Key(explorer.keys[state]), explorer);
    const size_t moves = moves_.size() - states_[state].first_move;
    if (interrupt.After(WalkStates::kStepsPerStep * (1 + moves)) ||
        kBytesPerState * states_.size() + 2 * sizeof(Move) * moves_.size() > most_bytes)
      return false;
  }
  states_.push_back({static_cast<uint32_t>(moves_.size()), 0, 0, 0});
  return true;
}

bool StateSums::Rank(Interrupt& interrupt) {
  std::vector<uint32_t> waiting(states_.size());  // By state: the moves into it from unranked ones.
  for (const Move& move : moves_) {
    if (move.to != kAccepted) ++waiting[move.to];
  }
  by_rank_ = {0};
  for (uint32_t rank = 0; rank < by_rank_.size(); ++rank) {
    const uint32_t state = by_rank_[rank];
    states_[state].rank = rank;
    if (interrupt.After(4 + 4 * MovesOf(state).size())) return false;
    for (const Move& move : MovesOf(state)) {
      if (move.to != kAccepted && --waiting[move.to] == 0) by_rank_.push_back(move.to);
    }
  }
  return true;
}

// A pass for each source gains nothing on a search unless many of its paths meet again.
bool StateSums::HasManyPaths() const {
  constexpr size_t kFewMoves = 10'000;
  constexpr double kPathsPerMove = 64;
  std::vector<double> paths(states_.size());
  for (const uint32_t state : by_rank_ | std::views::reverse) {
    for (const Move& move : MovesOf(state))
      paths[state] += move.to == kAccepted ? 1 : paths[move.to];
  }
  return moves_.size() < kFewMoves || paths[0] > kPathsPerMove * static_cast<double>(moves_.size());
}

Subtotal StateSums::Join(const Subtotal& first, const Subtotal& second) const {
  Subtotal joined = {first.count * second.count, {}};
  if (!keys_.sums()) return joined;
  if (keys_.bound().rules.combine == Combine::kProduct) {
    joined.sum = first.sum * second.sum;
  } else {
    joined.sum = first.sum * second.count;
    joined.sum += first.count * second.sum;
  }
  return joined;
}

Subtotal StateSums::OfMove(uint32_t state, const Move& move) const {
  if (!keys_.sums()) return {Exact(1), {}};
  const BoundRules& bound = keys_.bound();
  const Vertex head = HeadOf(move.label);
  Subtotal of_head = {Exact(1), Exact(bound.weights->OfVertex(head))};
  if (state == 0 || bound.rules.weight.empty()) return of_head;
  std::vector<EdgeRow> parallel;
  if (!bound.each()) bound.AddRows(states_[state].vertex, head, parallel);
  const EdgeRows rows = bound.each() ? walks_.RowsOf(move.label) : parallel;
  return Join({Exact(1), Exact(keys_.WeightOf(rows))}, of_head);
}

bool StateSums::SumBackwards(Interrupt& interrupt) {
  after_.resize(states_.size());
  for (size_t rank = by_rank_.size(); rank-- > 1;) {
    const uint32_t state = by_rank_[rank];
    for (const Move& move : MovesOf(state)) {
      const Subtotal own = OfMove(state, move);
      after_[state] += move.to == kAccepted ? own : Join(own, after_[move.to]);
      if (interrupt.After(8 * after_[state].steps())) return false;
    }
  }
  return true;
}

// All of the starts are in the same groups.
bool StateSums::SumForwards(std::span<const WalkNode> starts, uint32_t pair, GroupTable& table,
                            Interrupt& interrupt) const {
  const bool along = keys_.Has(GroupKey::kVertex) || keys_.Has(GroupKey::kEdge);
  std::map<uint32_t, Subtotal> before;  // By rank, for the states that are yet to be left.
  const auto take = [&](uint32_t state, const Move& move, const Subtotal& so_far) {
    const bool ends = move.to == kAccepted;
    const bool has_edge = state != 0;
    const Vertex head = HeadOf(move.label);
    const EdgeRow row = has_edge && keys_.bound().each() ? walks_.rows[move.label] : 0;
    const bool by_source = keys_.Has(GroupKey::kSource);
    const Traits traits = {.pair = pair,
                           .source = by_source ? HeadOf(walks_.arc_count() + starts[0]) : head,
                           .target = head,
                           .length = states_[state].length + 1,
                           .vertex = head,
                           .edge = {states_[state].vertex, head},
                           .row = row,
                           .last_row = row};
    const bool has_keys =
        has_edge || !(keys_.Has(GroupKey::kEdge) || keys_.Has(GroupKey::kLastEdge));
    if (has_keys && ends) table.Add(traits, so_far);
    if (has_keys && !ends && !needs_endings() && !after_[move.to].count.is_zero())
      table.Add(traits, Join(so_far, after_[move.to]));
    if (!ends && (along || needs_endings())) before[states_[move.to].rank] += so_far;
    return !interrupt.After(16 * so_far.steps());
  };
  for (const WalkNode start : starts) {
    for (const Move& move :
         std::ranges::equal_range(MovesOf(0), walks_.arc_count() + start, {}, &Move::label)) {
      if (!take(0, move, OfMove(0, move))) return false;
    }
  }
  while (!before.empty()) {
    const auto next = before.extract(before.begin());
    const uint32_t state = by_rank_[next.key()];
    for (const Move& move : MovesOf(state)) {
      if (!take(state, move, Join(next.mapped(), OfMove(state, move)))) return false;
    }
  }
  return true;
}

bool StateSums::Add(std::span<const WalkNode> starts, uint32_t pair, GroupTable& table,
                    Interrupt& interrupt) const {
  if (!keys_.Has(GroupKey::kSource)) return SumForwards(starts, pair, table, interrupt);
  return std::ranges::all_of(starts, [&](const WalkNode& start) {
    return SumForwards({&start, 1}, pair, table, interrupt);
  });
}

}  // namespace pathlift
