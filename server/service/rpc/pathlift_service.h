#ifndef PATHLIFT_SERVER_SERVICE_RPC_PATHLIFT_SERVICE_H_
#define PATHLIFT_SERVER_SERVICE_RPC_PATHLIFT_SERVICE_H_

#include <cstdint>
#include <utility>

#include "server/service/gate/gate.h"
#include "server/service/rpc/rpcs.h"
#include "server/store/graph_id.h"

namespace pathlift::rpc {

// Leads each RPC of pathlift.proto through the gate to its handler.
class PathliftService final : public v1::PathliftService::Service {
 public:
  explicit PathliftService(const Gate& gate) : gate_(gate) {}

  grpc::Status SubmitGraph(grpc::ServerContext* context,
                           grpc::ServerReader<v1::SubmitGraphRequest>* reader,
                           v1::SubmitGraphResponse* response) override {
    return Handle(__func__, Weight::kBounded, rpc::SubmitGraph, *context, *reader, *response);
  }
  grpc::Status GetGraph(grpc::ServerContext* context, const v1::GetGraphRequest* request,
                        v1::GetGraphResponse* response) override {
    const Weight weight = request->include_components() ? Weight::kBounded : Weight::kLight;
    return Handle(__func__, weight, rpc::GetGraph, *context, *request, *response);
  }
  grpc::Status ListGraphs(grpc::ServerContext* context, const v1::ListGraphsRequest* request,
                          v1::ListGraphsResponse* response) override {
    return Handle(__func__, Weight::kLight, rpc::ListGraphs, *context, *request, *response);
  }
  grpc::Status DeleteGraph(grpc::ServerContext* context, const v1::DeleteGraphRequest* request,
                           v1::DeleteGraphResponse* response) override {
    return Handle(__func__, Weight::kLight, rpc::DeleteGraph, *context, *request, *response);
  }
  grpc::Status ExportGraph(grpc::ServerContext* context, const v1::ExportGraphRequest* request,
                           grpc::ServerWriter<v1::ExportGraphResponse>* writer) override {
    return Handle(__func__, Weight::kBounded, rpc::ExportGraph, *context, *request, *writer);
  }
  grpc::Status DrawGraph(grpc::ServerContext* context, const v1::DrawGraphRequest* request,
                         v1::DrawGraphResponse* response) override {
    return Handle(__func__, Weight::kBounded, rpc::DrawGraph, *context, *request, *response);
  }
  grpc::Status BuildKernel(grpc::ServerContext* context, const v1::BuildKernelRequest* request,
                           v1::BuildKernelResponse* response) override {
    return Handle(__func__, Weight::kBounded, rpc::BuildKernel, *context, *request, *response);
  }
  grpc::Status StreamPaths(grpc::ServerContext* context, const v1::StreamPathsRequest* request,
                           grpc::ServerWriter<v1::StreamPathsResponse>* writer) override {
    return Handle(__func__, Weight::kEndless, rpc::StreamPaths, *context, *request, *writer);
  }
  grpc::Status StreamPathBatches(
      grpc::ServerContext* context, const v1::StreamPathBatchesRequest* request,
      grpc::ServerWriter<v1::StreamPathBatchesResponse>* writer) override {
    return Handle(__func__, Weight::kEndless, rpc::StreamPathBatches, *context, *request, *writer);
  }
  grpc::Status LiftSolution(grpc::ServerContext* context, const v1::LiftSolutionRequest* request,
                            grpc::ServerWriter<v1::LiftSolutionResponse>* writer) override {
    return Handle(__func__, Weight::kEndless, rpc::LiftSolution, *context, *request, *writer);
  }
  grpc::Status CountPaths(grpc::ServerContext* context, const v1::CountPathsRequest* request,
                          grpc::ServerWriter<v1::CountPathsResponse>* writer) override {
    return Handle(__func__, Weight::kEndless, rpc::CountPaths, *context, *request, *writer);
  }
  grpc::Status SamplePaths(grpc::ServerContext* context, const v1::SamplePathsRequest* request,
                           grpc::ServerWriter<v1::SamplePathsResponse>* writer) override {
    return Handle(__func__, Weight::kEndless, rpc::SamplePaths, *context, *request, *writer);
  }
  grpc::Status WatchCycles(grpc::ServerContext* context, FeedStream* stream) override {
    return Handle(__func__, Weight::kEndless, rpc::WatchCycles, *context, *stream, *stream);
  }

 private:
  template <typename Handler, typename In, typename Out>
  grpc::Status Handle(const char* method, Weight weight, Handler handler,
                      grpc::ServerContext& context, In& in, Out& out) {
    constexpr bool kReads = requires(uint32_t size) { in.NextMessageSize(&size); };
    constexpr bool kWrites = requires { out.SendInitialMetadata(); };
    const char* type = kWrites ? kServerStream : kUnary;
    if (kReads) type = kWrites ? kBothStream : kClientStream;
    CallRecord record = {v1::PathliftService::service_full_name(), method, type};
    if constexpr (requires { in.graph_id(); }) {
      if (IsGraphId(in.graph_id())) record.graph_id = in.graph_id();
    }
    return gate_.Pass(context, std::move(record), weight,
                      [&](Call& call) { return handler(call, in, out); });
  }

  const Gate& gate_;
};

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_PATHLIFT_SERVICE_H_
