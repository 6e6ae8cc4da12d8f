// Usage: bench-messages serve
//        bench-messages read ADDRESS GRAPH_ID K KERNEL LIMIT [weight|time]
//
// `serve` is a StreamPaths server that does no work: it sends one path over and over, with the
// write hint. `read` times any server's StreamPaths, and the gaps between its messages. Its last
// word names a rule, and the column for it.

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "bench/support.h"
#include "pathlift/client/client.h"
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

void Read(const std::string& address, const std::string& graph_id, uint32_t k,
          const std::string& kernel, uint64_t limit, const std::string& rule) {
  client::Query query;
  query.lengths = client::Lengths::Exactly(k);
  query.kernel = kernel;
  if (!rule.empty()) (rule == "time" ? query.rules.time : query.rules.weight) = rule;
  if (rule == "weight") query.rules.parallel = "min";
  query.undirected = rule == "time";
  const client::Client client(address);
  std::vector<double> times;
  times.reserve(limit);
  const Stopwatch watch;
  const auto stream = client.StreamPaths(graph_id, query, {.limit = limit});
  while (stream->Next() != nullptr) times.push_back(watch.Seconds());
  OrFail(stream->Finish());
  if (times.size() < 2) Fail("too few paths");

  std::vector<double> gaps;
  for (size_t i = 1; i < times.size(); ++i) gaps.push_back(times[i] - times[i - 1]);
  std::ranges::sort(gaps);
  Report({{"count", times.size()},
          {"seconds", times.back()},
          {"first", times.front()},
          {"median_gap", gaps[gaps.size() / 2]},
          {"p999_gap", gaps[gaps.size() * 999 / 1000]},
          {"largest_gap", gaps.back()}});
  std::_Exit(0);  // gRPC's shutdown can stall.
}

}  // namespace
}  // namespace pathlift::bench

int main(int argc, char** argv) {
  namespace bench = pathlift::bench;
  const std::vector<std::string> args(argv + 1, argv + argc);
  if (args.size() == 1 && args[0] == "serve") {
    bench::Serve();
  } else if ((args.size() == 6 || args.size() == 7) && args[0] == "read") {
    bench::Read(args[1], args[2], std::stoi(args[3]), args[4], std::stoull(args[5]),
                args.size() == 7 ? args[6] : "");
  } else {
    bench::Fail("usage: bench-messages serve | read ADDRESS GRAPH_ID K KERNEL LIMIT [weight|time]");
  }
}
