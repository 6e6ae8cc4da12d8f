#ifndef PATHLIFT_SERVER_ENGINE_TREE_TALLY_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TALLY_H_

#include <gmpxx.h>

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "platform/zeroed.h"
#include "server/base/big.h"
#include "server/engine/counts.h"
#include "server/graph/graph.h"

namespace pathlift {

// The running sums of one thread of a count. Small amounts never touch GMP.
class Tally {
 public:
  Tally(const Graph& graph, CountBy by)
      : by_(by),
        graph_(graph),
        small_by_vertex_(by_vertex() ? graph.vertex_count() : 0),
        by_arc_(by_edge() ? graph.arc_count() : 0) {}

  bool by_vertex() const { return by_ == CountBy::kVertex; }
  bool by_edge() const { return by_ == CountBy::kEdge; }
  bool by_last_edge() const { return by_ == CountBy::kLastEdge; }
  // Any of the three.
  bool by_part() const { return by_ >= CountBy::kVertex; }

  void Add(size_t length, uint64_t solutions) { AddWide(length, solutions); }
  void AddWide(size_t length, Wide solutions) {
    if (length >= small_by_length_.size()) [[unlikely]] {
      small_by_length_.resize(length + 1);
    }
    small_by_length_[length] += solutions;
  }
  void Add(size_t length, const mpz_class& solutions) { big_by_length_[length] += solutions; }

  // These require by_vertex().
  void Credit(Vertex v, uint64_t solutions) { small_by_vertex_[v] += solutions; }
  void Credit(Vertex v, const mpz_class& solutions) { big_by_vertex_[v] += solutions; }
  void CreditWide(Vertex v, Wide solutions) { small_by_vertex_[v] += solutions; }
  void Debit(Vertex v, uint64_t solutions) { small_by_vertex_[v] -= solutions; }
  // Requires by_edge(), and an arc of the graph.
  void Credit(Edge arc, uint64_t solutions) { CreditWide(arc, solutions); }
  void CreditWide(Edge arc, Wide solutions) {
    // Credits mostly go along a list, and that saves a search.
    const bool is_next = ++last_arc_ >= graph_.FirstArc(arc.from) &&
                         last_arc_ < graph_.FirstArc(arc.from + 1) &&
                         graph_.HeadOf(last_arc_) == arc.to;
    if (!is_next) last_arc_ = graph_.ArcOf(arc.from, arc.to);
    by_arc_[last_arc_] += solutions;
  }

  // The same where solutions have edges.
  void CreditRow(uint32_t row, uint64_t solutions) { CreditRowWide(row, solutions); }
  void CreditRowWide(uint32_t row, Wide solutions) {
    if (row >= small_by_row_.size()) [[unlikely]] {
      small_by_row_.resize(size_t{row} + 1);
    }
    small_by_row_[row] += solutions;
  }
  void CreditRow(uint32_t row, const mpz_class& solutions) {
    CreditRow(row, uint64_t{0});
    big_by_row_[row] += solutions;
  }

  // The sum of the tallies of one count.
  static Counts Sum(std::span<const Tally> tallies);

 private:
  using BigSums = absl::flat_hash_map<uint32_t, mpz_class>;

  void AddVertexRows(Counts& counts) const;
  static void AddEdgeRows(std::span<const Tally> tallies, Counts& counts);

  CountBy by_;
  Graph graph_;
  std::vector<Wide> small_by_length_;
  std::vector<Wide> small_by_vertex_;
  std::vector<Wide> small_by_row_;
  Zeroed<Wide> by_arc_;
  Arc last_arc_ = 0;
  BigSums big_by_length_;
  BigSums big_by_vertex_;
  BigSums big_by_row_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TALLY_H_
