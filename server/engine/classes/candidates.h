#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_CANDIDATES_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_CANDIDATES_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/engine/classes/routes.h"
#include "server/engine/instance/instance.h"
#include "server/engine/kernel/kernel.h"

namespace pathlift {

// The graph in which classes are listed: the instance's, or just its kernel.
struct Scope {
  static Scope OfGraph(const Instance& instance, const Kernel& kernel) {
    return {instance, kernel, instance.graph, kernel.free, instance.lengths};
  }
  static Scope OfKernel(const Instance& instance, const Kernel& kernel) {
    return {instance, kernel, kernel.graph, Vertices(kernel.free).first(kernel.kept_count),
            kernel.Reduce(instance.lengths)};
  }

  // The spelling under which a key is looked up.
  Key Normalized(Key key) const { return instance.directed ? key : key.Normalized(); }

  const Instance& instance;
  const Kernel& kernel;
  const Graph& graph;
  Vertices free;
  Lengths lengths;
};

// The free vertices at which a route of one key can start: the kept ones, then the dropped ones,
// each sorted. For a single blank these are all that can fill it.
struct CandidateList {
  Key key;
  std::vector<Vertex> vertices;
  size_t kept = 0;
};

// Makes candidate lists when they are first needed, and keeps them up to a memory cap.
class Candidates {
 public:
  explicit Candidates(const Scope& scope) : scope_(scope) {}

  // Requires a normalized key. Adds the cost to `steps`.
  std::shared_ptr<const CandidateList> Get(Key key, uint64_t& steps) {
    const auto known = lists_.find(key);
    return known != lists_.end() ? known->second : Make(key, steps);
  }
  bool Has(Key key) const { return lists_.contains(key); }

 private:
  static constexpr size_t kMostBytes = 128 << 20;

  std::shared_ptr<const CandidateList> Make(Key key, uint64_t& steps);
  std::vector<Vertex> Starts(Key key, uint64_t& steps) const;

  Scope scope_;
  absl::flat_hash_map<Key, std::shared_ptr<const CandidateList>> lists_;
  size_t bytes_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_CANDIDATES_H_
