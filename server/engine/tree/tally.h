#ifndef PATHLIFT_SERVER_ENGINE_TREE_TALLY_H_
#define PATHLIFT_SERVER_ENGINE_TREE_TALLY_H_

#include <gmpxx.h>

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/engine/instance/problem.h"
#include "server/engine/plan/count.h"

namespace pathlift {

// No search lives to count past this in steps of 64 bits.
__extension__ using Wide = unsigned __int128;

inline mpz_class ToBig(const mpz_class& value) { return value; }
inline mpz_class ToBig(uint64_t value) { return value; }
inline mpz_class ToBig(Wide value) {
  return (ToBig(static_cast<uint64_t>(value >> 64)) << 64) + ToBig(static_cast<uint64_t>(value));
}

// The running sums of one thread of a count. Small amounts never touch GMP.
class Tally {
 public:
  Tally(const Problem& problem, CountBy by)
      : problem_(problem), by_(by), small_by_vertex_(by_vertex() ? problem.present.size() : 0) {}

  bool by_vertex() const { return by_ == CountBy::kVertex; }

  void Add(size_t length, uint64_t solutions) {
    if (length >= small_by_length_.size()) [[unlikely]] {
      small_by_length_.resize(length + 1);
    }
    small_by_length_[length] += solutions;
  }
  void Add(size_t length, const mpz_class& solutions) { big_by_length_[length] += solutions; }

  // These require by_vertex().
  void Credit(Vertex v, uint64_t solutions) { small_by_vertex_[v] += solutions; }
  void Credit(Vertex v, const mpz_class& solutions) { big_by_vertex_[v] += solutions; }
  void Debit(Vertex v, uint64_t solutions) { small_by_vertex_[v] -= solutions; }
  // Credits the vertex at the model's place in every part of its kind.
  void CreditAllLike(Vertex model, const mpz_class& solutions) {
    big_by_model_[model] += solutions;
  }

  // The sum of the tallies of one count.
  static Counts Sum(std::span<const Tally> tallies);

 private:
  using BigSums = absl::flat_hash_map<uint32_t, mpz_class>;

  void AddVertexRows(Counts& counts) const;

  const Problem& problem_;
  CountBy by_;
  std::vector<Wide> small_by_length_;
  std::vector<Wide> small_by_vertex_;
  BigSums big_by_length_;
  BigSums big_by_vertex_;
  BigSums big_by_model_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_TREE_TALLY_H_
