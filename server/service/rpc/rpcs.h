#ifndef PATHLIFT_SERVER_SERVICE_RPC_RPCS_H_
#define PATHLIFT_SERVER_SERVICE_RPC_RPCS_H_

// The handlers of pathlift.proto's RPCs. They validate, delegate and convert; gate.h does what
// is common to all calls.

#include "absl/status/status.h"
#include "pathlift/v1/pathlift.grpc.pb.h"
#include "server/service/gate/call.h"

namespace pathlift::rpc {

absl::Status SubmitGraph(Call& call, grpc::ServerReader<v1::SubmitGraphRequest>& reader,
                         v1::SubmitGraphResponse& response);
absl::Status GetGraph(Call& call, const v1::GetGraphRequest& request,
                      v1::GetGraphResponse& response);
absl::Status ListGraphs(Call& call, const v1::ListGraphsRequest& request,
                        v1::ListGraphsResponse& response);
absl::Status DeleteGraph(Call& call, const v1::DeleteGraphRequest& request,
                         v1::DeleteGraphResponse& response);
absl::Status ExportGraph(Call& call, const v1::ExportGraphRequest& request,
                         grpc::ServerWriter<v1::ExportGraphResponse>& writer);
absl::Status DrawGraph(Call& call, const v1::DrawGraphRequest& request,
                       v1::DrawGraphResponse& response);

absl::Status BuildKernel(Call& call, const v1::BuildKernelRequest& request,
                         v1::BuildKernelResponse& response);
absl::Status StreamPaths(Call& call, const v1::StreamPathsRequest& request,
                         grpc::ServerWriter<v1::StreamPathsResponse>& writer);
absl::Status StreamPathBatches(Call& call, const v1::StreamPathBatchesRequest& request,
                               grpc::ServerWriter<v1::StreamPathBatchesResponse>& writer);
absl::Status LiftSolution(Call& call, const v1::LiftSolutionRequest& request,
                          grpc::ServerWriter<v1::LiftSolutionResponse>& writer);
absl::Status CountPaths(Call& call, const v1::CountPathsRequest& request,
                        grpc::ServerWriter<v1::CountPathsResponse>& writer);
absl::Status SamplePaths(Call& call, const v1::SamplePathsRequest& request,
                         grpc::ServerWriter<v1::SamplePathsResponse>& writer);

using FeedStream = grpc::ServerReaderWriter<v1::WatchCyclesResponse, v1::WatchCyclesRequest>;
absl::Status WatchCycles(Call& call, FeedStream& reader, FeedStream& writer);

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_RPCS_H_
