#ifndef PATHLIFT_SERVER_ENGINE_RULES_START_BALL_H_
#define PATHLIFT_SERVER_ENGINE_RULES_START_BALL_H_

// For the search for all cycles: the vertices from which the present start is near. The ball grows
// by a layer whenever the search from that start has cost twice as much as the layer will.

#include <cstdint>
#include <vector>

#include "platform/zeroed.h"
#include "server/graph/distances.h"
#include "server/graph/graph.h"

namespace pathlift {

class StartBall {
 public:
  // With `start_is_least`, smaller vertices are left out. No cycle has more than `longest` edges.
  StartBall(Graph graph, Vertex vertex_count, bool start_is_least, uint32_t longest)
      : graph_(std::move(graph)),
        start_is_least_(start_is_least),
        longest_(longest),
        to_start_(vertex_count) {}

  // `steps` are those of the search, here and below.
  void Restart(Vertex start, uint64_t steps) {
    for (const Vertex v : reached_) to_start_[v] = 0;
    reached_.assign(1, start);
    rim_ = radius_ = 0;
    beyond_ = 1;
    next_growth_ = steps + graph_.Predecessors(start).size();
  }

  void GrowIfDue(uint64_t& steps) {
    if (steps < next_growth_) return;
    const Vertex start = reached_.front();
    ++radius_;
    uint64_t next_cost = 0;
    for (const size_t end = reached_.size(); rim_ < end; ++rim_) {
      const Vertices before = graph_.Predecessors(reached_[rim_]);
      steps += before.size();
      for (const Vertex w : before) {
        if (to_start_[w] != 0 || w == start || (start_is_least_ && w < start)) continue;
        to_start_[w] = radius_;
        reached_.push_back(w);
        next_cost += graph_.Predecessors(w).size();
      }
    }
    const bool is_whole = rim_ == reached_.size();
    beyond_ = is_whole ? kFar : radius_ + 1;
    next_growth_ = is_whole || 2 * radius_ > longest_ ? UINT64_MAX : steps + 2 * next_cost;
  }

  // A lower bound on the edges from another vertex back to the start.
  uint32_t ToStart(Vertex v) const { return to_start_[v] != 0 ? to_start_[v] : beyond_; }

 private:
  Graph graph_;
  bool start_is_least_;
  uint32_t longest_;
  Zeroed<uint32_t> to_start_;  // By vertex; 0 outside the ball.
  std::vector<Vertex> reached_;
  size_t rim_ = 0;  // Where the outermost layer starts in `reached_`.
  uint32_t radius_ = 0;
  uint32_t beyond_ = 1;  // The bound for the vertices outside.
  uint64_t next_growth_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_START_BALL_H_
