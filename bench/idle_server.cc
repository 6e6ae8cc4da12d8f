// A StreamPaths server that does no work: it sends one path over and over, with the write hint. It
// prints its address.

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <cstdio>
#include <string>

#include "bench/support.h"
#include "pathlift/v1/pathlift.grpc.pb.h"

namespace pathlift::bench {
namespace {

class IdleProducer final : public v1::PathliftService::Service {
 public:
  grpc::Status StreamPaths(grpc::ServerContext* context, const v1::StreamPathsRequest* request,
                           grpc::ServerWriter<v1::StreamPathsResponse>* writer) override {
    constexpr uint64_t kPathsPerFlush = 256;  // As in the real server.
    v1::StreamPathsResponse response;
    for (Vertex v = 0; v < request->query().lengths().min(); ++v) response.add_vertices(v);
    const v1::Rules& rules = request->query().rules();
    if (!rules.weight().empty()) response.set_total("3000");
    for (int i = 1; i < response.vertices_size() && !rules.time().empty(); ++i) {
      response.add_edges(100 + i);
      response.add_edge_names(std::to_string(101 + i));
    }
    context->AddInitialMetadata("pathlift-version", PATHLIFT_VERSION);
    writer->SendInitialMetadata();
    for (uint64_t left = request->limit(); left-- > 0;) {
      grpc::WriteOptions options;
      if (left % kPathsPerFlush != 0) options.set_buffer_hint();
      if (!writer->Write(response, options)) return grpc::Status::CANCELLED;
    }
    context->AddTrailingMetadata("pathlift-end", "limit");
    return grpc::Status::OK;
  }
};

void Serve() {
  IdleProducer service;
  int port = 0;
  grpc::ServerBuilder builder;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port);
  const auto server = builder.RegisterService(&service).BuildAndStart();
  if (server == nullptr) Fail("cannot listen");
  std::printf("127.0.0.1:%d\n", port);
  std::fflush(stdout);
  server->Wait();
}

}  // namespace
}  // namespace pathlift::bench

int main() { pathlift::bench::Serve(); }
