#include "server/engine/prune/survey.h"

#include <utility>

namespace pathlift {

uint32_t Survey::Block::LongestCycle() const {
  const uint32_t most = std::min(bipartite ? 2 * std::min(sides[0], sides[1]) : size(), 2 * cover);
  return most >= 3 ? most : 0;
}

bool Survey::Run(Vertices roots, uint32_t radius, Interrupt& interrupt) {
  if (!Explore(roots, radius, interrupt) || !CopyEdges(roots, interrupt)) return false;
  if (!FindCover(interrupt) || !FindBlocks(interrupt)) return false;
  Accumulate();
  return true;
}

bool Survey::Explore(Vertices roots, uint32_t radius, Interrupt& interrupt) {
  index_.resize(graph_.vertex_count(), kNoVertex);
  for (const Reach& reach : reached_) index_[reach.vertex] = kNoVertex;
  for (const Vertex root : roots_) index_[root] = kNoVertex;
  roots_.assign(roots.begin(), roots.end());
  reached_ = {{.vertex = roots.front()}};
  for (const Vertex root : roots) index_[root] = 0;
  for (size_t i = 0; i < reached_.size() && reached_[i].shortest < radius; ++i) {
    const Reach from = reached_[i];
    for (const Vertex v : i == 0 ? roots : Vertices(&from.vertex, 1)) {
      if (interrupt.After(graph_.Degree(v) + 1)) return false;
      for (const Vertex w : graph_.Neighbors(v)) {
        if (index_[w] != kNoVertex) continue;
        index_[w] = reached_.size();
        reached_.push_back({.vertex = w, .shortest = from.shortest + 1});
      }
    }
  }
  return true;
}

// The undirected graph on what was reached. It may have parallel edges, which change no block.
bool Survey::CopyEdges(Vertices roots, Interrupt& interrupt) {
  starts_ = {0};
  ends_.clear();
  for (uint32_t i = 0; i < reached_.size(); ++i) {
    const auto copy = [&](Vertices neighbors) {
      for (const Vertex w : neighbors) {
        if (index_[w] != kNoVertex && index_[w] != i) ends_.push_back(index_[w]);
      }
      interrupt.After(neighbors.size() + 1);
    };
    for (const Vertex v : i == 0 ? roots : Vertices(&reached_[i].vertex, 1)) {
      copy(graph_.Neighbors(v));
      if (graph_.directed()) copy(graph_.Predecessors(v));
    }
    if (interrupt.stopped()) return false;
    starts_.push_back(ends_.size());
  }
  return true;
}

// The complement of a greedy independent set, local minima of the degree first.
bool Survey::FindCover(Interrupt& interrupt) {
  in_cover_.assign(reached_.size(), 1);
  for (const bool minima_only : {true, false}) {
    for (uint32_t v = 0; v < reached_.size(); ++v) {
      if (interrupt.After(1 + Edges(v).size() / 4)) return false;
      const auto blocks = [&](uint32_t w) {
        return in_cover_[w] == 0 || (minima_only && Edges(w).size() < Edges(v).size());
      };
      if (in_cover_[v] != 0 && std::ranges::none_of(Edges(v), blocks)) in_cover_[v] = 0;
    }
  }
  return true;
}

void Survey::AddToBlock(uint32_t v, Block& block) const {
  ++block.sides[reached_[v].odd ? 1 : 0];
  block.cover += in_cover_[v];
}

// Hopcroft and Tarjan's search, with an explicit stack.
bool Survey::FindBlocks(Interrupt& interrupt) {
  struct State {
    uint32_t number = 0;  // In preorder, from 1.
    uint32_t low = 0;
    uint32_t next = 0;
    bool closes_odd_cycle = false;
  };
  std::vector<State> states(reached_.size());
  std::vector<uint32_t> stack = {0};
  std::vector<uint32_t> unassigned;
  states[0] = {.number = 1, .low = 1};
  preorder_ = {0};
  blocks_.clear();
  while (!interrupt.After(1)) {
    const uint32_t v = stack.back();
    State& state = states[v];
    if (state.next < Edges(v).size()) {
      const uint32_t w = Edges(v)[state.next++];
      if (states[w].number == 0) {
        for (auto* list : {&preorder_, &stack, &unassigned}) list->push_back(w);
        states[w].number = states[w].low = preorder_.size();
        reached_[w].odd = !reached_[v].odd;
      } else if (states[w].number < state.number) {
        state.low = std::min(state.low, states[w].number);
        state.closes_odd_cycle = state.closes_odd_cycle || reached_[w].odd == reached_[v].odd;
      }
      continue;
    }
    stack.pop_back();
    if (stack.empty()) return true;
    State& parent = states[stack.back()];
    parent.low = std::min(parent.low, state.low);
    if (state.low < parent.number) continue;
    Block block = {.entry = stack.back()};
    AddToBlock(block.entry, block);
    for (uint32_t member = kNoVertex; member != v; unassigned.pop_back()) {
      member = unassigned.back();
      reached_[member].block = blocks_.size();
      AddToBlock(member, block);
      block.through += marks_ != nullptr ? marks_[reached_[member].vertex] & 1 : 0;
      block.bipartite = block.bipartite && !states[member].closes_odd_cycle;
    }
    blocks_.push_back(block);
  }
  return false;
}

void Survey::Accumulate() {
  for (const uint32_t v : std::span(preorder_).subspan(1)) {
    Reach& reach = reached_[v];
    const Block& block = BlockOf(reach);
    const Reach& entry = reached_[block.entry];
    // Every edge touches the cover. A cover vertex has two edges of a path, or one at its end.
    uint32_t edges =
        std::min(block.size() - 1, 2 * block.cover - in_cover_[v] - in_cover_[block.entry]);
    if (block.bipartite) {
      const uint32_t own = block.sides[entry.odd ? 1 : 0];
      const uint32_t other = block.size() - own;
      edges = std::min(edges, reach.odd == entry.odd ? 2 * std::min(own - 1, other)
                                                     : 2 * std::min(own, other) - 1);
    }
    reach.longest = entry.longest + edges;
    reach.spread = entry.spread + block.size() - 1;
    reach.through = entry.through + block.through;
    reach.fixed = entry.fixed && block.bipartite;
  }
}

uint32_t Survey::CoverSize() const {
  const size_t greedy = std::ranges::count(in_cover_, 1);
  if (!std::ranges::all_of(blocks_, &Block::bipartite)) return greedy;
  const size_t odd = std::ranges::count(reached_, true, &Reach::odd);
  return std::min({greedy, odd, reached_.size() - odd});
}

void Survey::MarkChains(absl::FunctionRef<bool(const Reach&)> wanted, VertexSet& marked) const {
  std::vector<uint8_t> on_chain(blocks_.size());
  for (uint32_t end = 0; end < reached_.size(); ++end) {
    if (!wanted(reached_[end])) continue;
    marked[reached_.front().vertex] = 1;
    for (uint32_t v = end; v != 0 && on_chain[reached_[v].block] == 0;) {
      on_chain[reached_[v].block] = 1;
      v = BlockOf(reached_[v]).entry;
    }
  }
  for (const Reach& reach : reached().subspan(1)) marked[reach.vertex] |= on_chain[reach.block];
}

bool Survey::AllowsArms(uint32_t left, uint32_t right) const {
  // The two deepest ways on from a vertex, and those from a block's vertices.
  using Deepest = std::array<uint32_t, 2>;
  const auto offer = [](Deepest& deepest, uint32_t depth) {
    deepest = {std::max(deepest[0], depth), std::max(deepest[1], std::min(deepest[0], depth))};
  };
  std::vector<uint32_t> below(reached_.size());
  std::vector<Deepest> exits(blocks_.size());
  for (size_t i = preorder_.size(); i-- > 1;) {
    const uint32_t v = preorder_[i];
    const Block& block = BlockOf(reached_[v]);
    offer(exits[reached_[v].block], below[v]);
    below[block.entry] = std::max(below[block.entry], block.size() - 1 + below[v]);
  }
  const uint32_t longer = std::max(left, right);
  const uint32_t shorter = std::min(left, right);
  const auto inside = [](uint32_t arm, uint32_t outside) {
    return arm - std::min(arm - 1, outside);
  };
  Deepest apart{};
  for (size_t i = 0; i < blocks_.size(); ++i) {
    if (blocks_[i].entry != 0) continue;
    const uint32_t room = blocks_[i].size() - 1;
    if (inside(longer, exits[i][0]) + inside(shorter, exits[i][1]) <= room) return true;
    offer(apart, room + exits[i][0]);
  }
  return apart[0] >= longer && apart[1] >= shorter;
}

}  // namespace pathlift
