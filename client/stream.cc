#include "pathlift/client/stream.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "client/connection.h"
#include "client/decoders.h"
#include "client/rpc_stream.h"
#include "pathlift/client/client.h"

namespace pathlift::client {
namespace {

using Stub = v1::PathliftService::Stub;

template <typename Decoder, typename Request>
auto Open(const std::shared_ptr<const Connection>& connection,
          typename RpcStream<Decoder, Request>::Method method, Request request,
          const StreamOptions& options) {
  Connection own = *connection;
  if (options.timeout)
    own.deadline = std::min(own.deadline, Deadline::clock::now() + *options.timeout);
  if (options.reconnect_for != Patience().reconnect_for) {
    own.patience.reconnect_for = options.reconnect_for;
  }
  return std::make_unique<RpcStream<Decoder, Request>>(std::move(own), method, std::move(request),
                                                       options);
}

template <typename Request>
Request MakeRequest(const Connection& connection, const std::string& graph_id, const Query& query,
                    const StreamOptions& options) {
  Request request;
  request.set_graph_id(AsText(graph_id));
  *request.mutable_query() = ToProto(connection, graph_id, query);
  request.set_include_progress(options.on_progress != nullptr);
  if constexpr (requires { request.limit(); }) {
    if (options.limit) request.set_limit(*options.limit);
  }
  if constexpr (requires { request.include_labels(); }) {
    request.set_include_labels(options.include_labels);
  }
  if constexpr (requires { request.include_new_labels(); }) {
    request.set_include_new_labels(options.include_new_labels);
  }
  if constexpr (requires { request.resume_after(); }) {
    if (options.resume_after) ResumeAfter(*options.resume_after, request);
  }
  return request;
}

}  // namespace

std::unique_ptr<PathStream> Client::StreamPaths(const std::string& graph_id, const Query& query,
                                                const StreamOptions& options) const {
  const auto request = MakeRequest<v1::StreamPathsRequest>(*connection_, graph_id, query, options);
  return Open<PathDecoder<v1::StreamPathsResponse>>(connection_, &Stub::StreamPaths, request,
                                                    options);
}

std::unique_ptr<BatchStream> Client::StreamPathBatches(const std::string& graph_id,
                                                       const Query& query,
                                                       const StreamOptions& options) const {
  auto request = MakeRequest<v1::StreamPathBatchesRequest>(*connection_, graph_id, query, options);
  request.set_encoding(v1::BATCH_ENCODING_BLOCKS);
  request.set_hops(options.hops);
  return Open<BatchDecoder>(connection_, &Stub::StreamPathBatches, request, options);
}

std::unique_ptr<PathStream> Client::LiftSolutions(const std::string& graph_id, const Query& query,
                                                  std::span<const KernelSolution> solutions,
                                                  const StreamOptions& options) const {
  auto request = MakeRequest<v1::LiftSolutionRequest>(*connection_, graph_id, query, options);
  for (const KernelSolution& solution : solutions) {
    v1::KernelSolution& proto = *request.add_solutions();
    for (const std::string& label : solution.labels) proto.add_labels(AsText(label));
    proto.set_name(AsText(solution.name));
  }
  return Open<PathDecoder<v1::LiftSolutionResponse>>(connection_, &Stub::LiftSolution, request,
                                                     options);
}

std::unique_ptr<PathStream> Client::SamplePaths(const std::string& graph_id, const Query& query,
                                                Sampling sampling,
                                                const StreamOptions& options) const {
  auto request = MakeRequest<v1::SamplePathsRequest>(*connection_, graph_id, query, options);
  request.set_size(sampling.size);
  request.set_seed(sampling.seed);
  return Open<PathDecoder<v1::SamplePathsResponse>>(connection_, &Stub::SamplePaths, request,
                                                    options);
}

std::unique_ptr<CountStream> Client::CountPaths(const std::string& graph_id, const Query& query,
                                                CountBy by, const StreamOptions& options) const {
  auto request = MakeRequest<v1::CountPathsRequest>(*connection_, graph_id, query, options);
  request.set_threads(options.threads);
  if (by == CountBy::kLength) request.set_by(v1::COUNT_BY_LENGTH);
  if (by == CountBy::kVertex) request.set_by(v1::COUNT_BY_VERTEX);
  if (by == CountBy::kEdge) request.set_by(v1::COUNT_BY_EDGE);
  return Open<CountDecoder>(connection_, &Stub::CountPaths, request, options);
}

std::unique_ptr<GroupStream> Client::CountGroups(const std::string& graph_id, const Query& query,
                                                 const StreamOptions& options) const {
  auto request = MakeRequest<v1::CountPathsRequest>(*connection_, graph_id, query, options);
  request.set_threads(options.threads);
  request.mutable_query()->mutable_grouping();
  request.mutable_table()->set_include_new_labels(options.include_new_labels);
  return Open<GroupDecoder>(connection_, &Stub::CountPaths, request, options);
}

std::unique_ptr<EstimateStream> Client::EstimateCount(const std::string& graph_id,
                                                      const Query& query, Estimating estimating,
                                                      const StreamOptions& options) const {
  auto request = MakeRequest<v1::CountPathsRequest>(*connection_, graph_id, query, options);
  request.mutable_estimate()->set_seed(estimating.seed);
  request.mutable_estimate()->set_effort(estimating.effort);
  return Open<EstimateDecoder>(connection_, &Stub::CountPaths, request, options);
}

}  // namespace pathlift::client
