#ifndef PATHLIFT_SERVER_SERVICE_RPC_HOPS_H_
#define PATHLIFT_SERVER_SERVICE_RPC_HOPS_H_

// What a client needs to make a table of a listing. A hop is a step from one vertex of a solution
// to the next. pathlift.proto has the details, at StreamPathBatchesRequest.

#include <string>

#include "pathlift/v1/pathlift.pb.h"
#include "server/base/interrupt.h"
#include "server/engine/batch.h"
#include "server/service/rpc/job.h"

namespace pathlift::rpc {

// Gives every hop an edge. Where the query leaves open which of several it takes, or the graph has
// kept no rows, that is a *blank* edge, which comes after the last row.
class Hops {
 public:
  // The job must outlive it.
  explicit Hops(const Job& job);

  // With the blank one.
  EdgeRow edge_count() const { return blank_ + 1; }
  // Its number and its cells.
  std::string Name(EdgeRow edge) const;
  // The same solutions with edges. The result lasts until the next call.
  const Batch& WithEdges(const Batch& batch);

 private:
  const Job& job_;
  EdgeRow blank_;
  Batch with_edges_;
};

// The types of the totals and, for `hops`, of the edges' columns.
v1::TableTypes TypesOf(const Job& job, bool hops, Interrupt& interrupt);

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_HOPS_H_
