#include "pathlift/client/client.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "client/attempts.h"
#include "client/connection.h"
#include "client/edge_chunks.h"
#include "client/rereader.h"

namespace pathlift::client {
namespace {

std::vector<ColumnHead> HeadsOf(const google::protobuf::RepeatedPtrField<v1::ColumnHead>& protos) {
  std::vector<ColumnHead> heads;
  for (const v1::ColumnHead& proto : protos) heads.push_back(HeadOf(proto));
  return heads;
}

GraphInfo FromProto(const v1::Graph& graph) {
  GraphInfo info = {.id = graph.id(),
                    .vertex_count = graph.vertex_count(),
                    .edge_count = graph.edge_count(),
                    .directed = graph.directed()};
  if (graph.has_kept()) info.kept = {graph.kept().row_count(), HeadsOf(graph.kept().columns())};
  return info;
}

Lengths FromProto(const v1::LengthRange& range) {
  return {range.min(), range.has_max() ? std::optional(range.max()) : std::nullopt};
}

ReadReport FromProto(const v1::ReadReport& report) {
  return {.dropped_loops = report.dropped_loops(),
          .merged_edges = report.merged_edges(),
          .format = report.format(),
          .compression = report.compression(),
          .encoding = report.encoding(),
          .header = {report.header().begin(), report.header().end()},
          .columns = {report.columns().begin(), report.columns().end()},
          .graph_count = report.graph_count(),
          .ignored_weights = report.ignored_weights(),
          .ignored_direction = report.ignored_direction(),
          .notes = {report.notes().begin(), report.notes().end()},
          .file_columns = HeadsOf(report.file_columns()),
          .direction_known = report.direction_known()};
}

v1::SubmitGraphRequest FirstRequest(const SubmitOptions& options) {
  v1::SubmitGraphRequest request;
  request.set_directed(options.directed);
  request.set_undirected(options.undirected);
  request.set_temporary(options.temporary);
  *request.mutable_read_options() = ToProto(options);
  return request;
}

template <typename Description>
KernelSize SizeOf(const Description& kernel) {
  return {.kernel = kernel.kernel(),
          .modulator_size = kernel.modulator_size(),
          .vertex_count = kernel.vertex_count(),
          .edge_count = kernel.edge_count(),
          .lengths = FromProto(kernel.lengths())};
}

absl::StatusOr<Submission> Upload(const Connection& connection, const SubmitOptions& options,
                                  const NextChunk& next_chunk) {
  CallContext context(connection);
  v1::SubmitGraphResponse response;
  const auto writer = connection.stub->SubmitGraph(&context, &response);
  const std::optional<VertexTable>& table = options.vertex_table;
  size_t table_sent = 0;
  for (v1::SubmitGraphRequest request = FirstRequest(options);; request.Clear()) {
    if (table && table_sent <= table->bytes.size()) {
      request.mutable_vertex_table()->set_name(AsText(table->name));
      request.mutable_vertex_table()->set_data(table->bytes.substr(table_sent, kChunkBytes));
      table_sent += kChunkBytes;
    } else if (absl::Status status = next_chunk(request); !status.ok()) {
      context.TryCancel();
      writer->Finish();
      return status;
    }
    if (!writer->Write(request) || request.last()) break;
  }
  writer->WritesDone();
  if (absl::Status end = connection.Explain(writer->Finish(), context); !end.ok()) return end;
  return Submission{.graph = FromProto(response.graph()), .report = FromProto(response.report())};
}

// `start` gives the messages of an upload from the beginning, each time that it is called.
absl::StatusOr<Submission> Submit(const Connection& connection, const std::string& name,
                                  const SubmitOptions& options,
                                  const std::function<NextChunk()>& start) {
  const Sender send = [=](const Connection& to) { return Upload(to, options, start()); };
  absl::StatusOr<Submission> stored = Persist(connection, "", [&] { return send(connection); });
  if (!stored.ok()) return stored;
  const std::scoped_lock lock(connection.history->mutex);
  UploadFacts& facts = connection.history->uploads[stored->graph.id];
  if (options.resubmit) facts.send = send;
  if (stored->report.direction_known && !stored->graph.directed) facts.known_undirected = true;
  facts.file_name = AsText(name);
  facts.vertex_file_name = options.vertex_table ? AsText(options.vertex_table->name) : "";
  return stored;
}

template <typename Request, typename Response>
using UnaryMethod = grpc::Status (v1::PathliftService::Stub::*)(grpc::ClientContext*,
                                                                const Request&, Response*);

template <typename Request, typename Response>
absl::StatusOr<Response> AskOnce(const Connection& connection,
                                 UnaryMethod<Request, Response> method, const Request& request) {
  CallContext context(connection);
  Response response;
  const absl::Status end = connection.Explain(
      std::invoke(method, *connection.stub, &context, request, &response), context);
  if (!end.ok()) return end;
  return response;
}

template <typename Request, typename Response>
absl::StatusOr<Response> Ask(const Connection& connection, UnaryMethod<Request, Response> method,
                             const Request& request) {
  std::string graph_id;
  if constexpr (requires { request.graph_id(); }) graph_id = request.graph_id();
  return Persist(connection, graph_id, [&] { return AskOnce(connection, method, request); });
}

absl::StatusOr<v1::GetGraphResponse> Describe(const Connection& connection,
                                              const std::string& graph_id,
                                              bool include_components) {
  v1::GetGraphRequest request;
  request.set_graph_id(AsText(graph_id));
  request.set_include_components(include_components);
  return Ask(connection, &v1::PathliftService::Stub::GetGraph, request);
}

// `add` puts a response into the result.
template <typename Result, typename Add>
absl::StatusOr<Result> Download(const Connection& connection, const v1::ExportGraphRequest& request,
                                Add add) {
  return Persist(connection, request.graph_id(), [&]() -> absl::StatusOr<Result> {
    CallContext context(connection);
    const auto reader = connection.stub->ExportGraph(&context, request);
    Result result;
    for (v1::ExportGraphResponse response; reader->Read(&response);) add(response, result);
    if (absl::Status end = connection.Explain(reader->Finish(), context); !end.ok()) return end;
    return result;
  });
}

absl::StatusOr<EdgeList> Export(const Connection& connection, const std::string& graph_id,
                                bool include_edges, const Query* kernel_query = nullptr) {
  v1::ExportGraphRequest request;
  request.set_graph_id(AsText(graph_id));
  request.set_include_edges(include_edges);
  if (kernel_query != nullptr)
    *request.mutable_kernel_query() = ToProto(connection, graph_id, *kernel_query);
  return Download<EdgeList>(connection, request, [](auto& response, EdgeList& graph) {
    AddChunk(*response.mutable_chunk(), graph);
  });
}

}  // namespace

std::string AsText(const std::string& name) {
  return google::protobuf::internal::IsStructurallyValidUTF8(name) ? name : absl::CHexEscape(name);
}

absl::StatusOr<Submission> Client::SubmitFile(const std::string& path,
                                              const SubmitOptions& options) const {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return absl::ErrnoToStatus(errno, path);
  const absl::Cleanup closer = [descriptor] { close(descriptor); };
  return SubmitDescriptor(path, descriptor, options);
}

absl::StatusOr<Submission> Client::SubmitDescriptor(const std::string& name, int descriptor,
                                                    const SubmitOptions& options) const {
  const Patience& patience = connection_->patience;
  const bool repeats = options.resubmit || patience.reconnect_for.count() > 0 ||
                       patience.busy_for != std::chrono::milliseconds(0);
  const auto input = std::make_shared<Rereader>(name, descriptor, /*copy=*/repeats);
  return Submit(*connection_, name, options, [name, input, deadline = deadline()] {
    return [=, offset = uint64_t{0},
            buffer = std::string(kChunkBytes / 4, '\0')](v1::SubmitGraphRequest& request) mutable {
      const absl::StatusOr<size_t> size = input->Read(offset, buffer, deadline);
      if (!size.ok()) return size.status();
      offset += *size;
      request.mutable_file()->set_name(AsText(name));
      request.mutable_file()->set_data(buffer.data(), *size);
      request.set_last(*size == 0);
      return absl::OkStatus();
    };
  });
}

absl::StatusOr<Submission> Client::SubmitBytes(const std::string& name, std::string_view bytes,
                                               const SubmitOptions& options) const {
  const auto kept = options.resubmit ? std::make_shared<const std::string>(bytes) : nullptr;
  return Submit(*connection_, name, options, [name, bytes, kept] {
    return [&name, rest = kept ? std::string_view(*kept)
                               : bytes](v1::SubmitGraphRequest& request) mutable {
      const size_t size = std::min(rest.size(), kChunkBytes);
      request.mutable_file()->set_name(AsText(name));
      request.mutable_file()->set_data(rest.data(), size);
      rest.remove_prefix(size);
      request.set_last(rest.empty());
      return absl::OkStatus();
    };
  });
}

absl::StatusOr<Submission> Client::SubmitEdges(const EdgeList& graph,
                                               const SubmitOptions& options) const {
  const auto kept = options.resubmit ? std::make_shared<const EdgeList>(graph) : nullptr;
  return Submit(*connection_, "", options,
                [&graph, kept] { return ChunksOf(kept ? *kept : graph); });
}

absl::StatusOr<GraphInfo> Client::GetGraph(const std::string& graph_id) const {
  const auto response = Describe(*connection_, graph_id, /*include_components=*/false);
  if (!response.ok()) return response.status();
  return FromProto(response->graph());
}

absl::StatusOr<Components> Client::GetComponents(const std::string& graph_id) const {
  const auto response = Describe(*connection_, graph_id, /*include_components=*/true);
  if (!response.ok()) return response.status();
  const v1::Components& found = response->components();
  return Components{
      .count = found.count(), .largest = found.largest(), .isolated = found.isolated()};
}

absl::StatusOr<std::vector<GraphInfo>> Client::ListGraphs() const {
  std::vector<GraphInfo> graphs;
  v1::ListGraphsRequest request;
  do {
    const auto page = Ask(*connection_, &v1::PathliftService::Stub::ListGraphs, request);
    if (!page.ok()) return page.status();
    for (const v1::Graph& graph : page->graphs()) graphs.push_back(FromProto(graph));
    request.set_page_token(page->next_page_token());
  } while (!request.page_token().empty());
  return graphs;
}

absl::Status Client::DeleteGraph(const std::string& graph_id) const {
  {
    const std::scoped_lock lock(connection_->history->mutex);
    connection_->history->uploads.erase(graph_id);
  }
  v1::DeleteGraphRequest request;
  request.set_graph_id(AsText(graph_id));
  bool lost = false;  // A call that was lost may have done the job.
  const absl::Status status =
      Persist(*connection_, "", [&] {
        auto response = AskOnce(*connection_, &v1::PathliftService::Stub::DeleteGraph, request);
        lost = lost || absl::IsUnavailable(response.status());
        return response;
      }).status();
  return lost && absl::IsNotFound(status) ? absl::OkStatus() : status;
}

absl::StatusOr<std::vector<std::string>> Client::GetLabels(const std::string& graph_id) const {
  absl::StatusOr<EdgeList> graph = Export(*connection_, graph_id, /*include_edges=*/false);
  if (!graph.ok()) return graph.status();
  return std::move(graph->labels);
}

absl::StatusOr<EdgeList> Client::ExportGraph(const std::string& graph_id) const {
  return Export(*connection_, graph_id, /*include_edges=*/true);
}

absl::StatusOr<KernelInfo> Client::BuildKernel(const std::string& graph_id, const Query& query,
                                               bool include_candidates) const {
  v1::BuildKernelRequest request;
  request.set_graph_id(AsText(graph_id));
  *request.mutable_query() = ToProto(*connection_, graph_id, query);
  request.set_include_candidates(include_candidates);
  const auto answer = Ask(*connection_, &v1::PathliftService::Stub::BuildKernel, request);
  if (!answer.ok()) return answer.status();
  const v1::BuildKernelResponse& response = *answer;
  KernelInfo info = {SizeOf(response),
                     response.reason(),
                     std::chrono::seconds(response.build_time().seconds()) +
                         std::chrono::nanoseconds(response.build_time().nanos()),
                     {}};
  for (const auto& candidate : response.candidates()) info.candidates.push_back(SizeOf(candidate));
  return info;
}

absl::StatusOr<EdgeList> Client::ExportKernel(const std::string& graph_id,
                                              const Query& query) const {
  return Export(*connection_, graph_id, /*include_edges=*/true, &query);
}

absl::StatusOr<std::string> Client::ExportFile(const std::string& graph_id,
                                               const std::string& format,
                                               const std::optional<Query>& kernel_query) const {
  if (format.empty()) return absl::InvalidArgumentError("a file needs a format");
  v1::ExportGraphRequest request;
  request.set_graph_id(AsText(graph_id));
  request.set_format(AsText(format));
  if (kernel_query)
    *request.mutable_kernel_query() = ToProto(*connection_, graph_id, *kernel_query);
  return Download<std::string>(*connection_, request,
                               [](auto& response, std::string& file) { file += response.data(); });
}

absl::StatusOr<Drawing> Client::DrawGraph(const std::string& graph_id,
                                          const DrawOptions& options) const {
  v1::DrawGraphRequest request;
  request.set_graph_id(AsText(graph_id));
  if (options.kernel_query)
    *request.mutable_kernel_query() = ToProto(*connection_, graph_id, *options.kernel_query);
  request.set_kernel_only(options.kernel_only);
  for (const std::string& label : options.path) request.add_path(AsText(label));
  request.set_path_has_total(options.path_has_total);
  request.set_path_has_edges(options.path_has_edges);
  request.set_cycle(options.cycle);
  *request.mutable_rules() = ToProto(options.rules);
  if (options.context) request.set_context(*options.context);
  for (const std::string& name : options.edge_labels) request.add_edge_labels(AsText(name));
  const auto response = Ask(*connection_, &v1::PathliftService::Stub::DrawGraph, request);
  if (!response.ok()) return response.status();
  return Drawing{.dot = response->dot(), .kernel = response->kernel()};
}

}  // namespace pathlift::client
