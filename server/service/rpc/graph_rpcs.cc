#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <chrono>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "server/base/status_macros.h"
#include "server/formats/text.h"
#include "server/formats/writers/write_graph.h"
#include "server/graph/components.h"
#include "server/graph/subgraph.h"
#include "server/service/gate/named_options.h"
#include "server/service/rpc/file_names.h"
#include "server/service/rpc/query_rules.h"
#include "server/service/rpc/rpcs.h"
#include "server/service/rpc/upload.h"
#include "server/store/graph_id.h"

namespace pathlift::rpc {
namespace {

constexpr int kDefaultPageSize = 100;
constexpr int kMaxPageSize = 1000;
// What a report tells of a header, so that it fits into one message.
constexpr size_t kMostHeaderCells = 200;
constexpr size_t kMostCellBytes = 200;

void Convert(const ColumnHead& head, v1::ColumnHead& proto) {
  proto.set_name(head.name);
  proto.set_number(head.number);
  proto.set_of_vertices(head.of_vertices);
  proto.set_decimal_comma(head.decimal_comma);
}

void Convert(const GraphInfo& info, v1::Graph& graph, bool with_heads = true) {
  graph.set_id(info.id);
  graph.set_vertex_count(info.vertex_count);
  graph.set_edge_count(info.edge_count);
  graph.set_directed(info.directed);
  if (!info.columns) return;
  graph.mutable_kept()->set_row_count(info.columns->row_count);
  if (!with_heads) return;
  for (const ColumnHead& head : info.columns->heads)
    Convert(head, *graph.mutable_kept()->add_columns());
}

void Convert(const ReadReport& report, v1::ReadReport& proto) {
  proto.set_dropped_loops(report.dropped_loops);
  proto.set_merged_edges(report.merged_edges);
  proto.set_format(report.format);
  proto.mutable_notes()->Add(report.notes.begin(), report.notes.end());
  proto.set_compression(report.compression);
  proto.set_encoding(report.encoding);
  for (size_t i = 0; i < std::min(report.header.size(), kMostHeaderCells); ++i) {
    const std::string start = report.header[i].substr(0, kMostCellBytes);
    proto.add_header(start.substr(0, formats::TextPrefix(start)));
  }
  proto.mutable_columns()->Add(report.columns.begin(), report.columns.end());
  proto.mutable_wanted_columns()->Add(report.wanted_columns.begin(), report.wanted_columns.end());
  proto.set_graph_count(report.graph_count);
  proto.set_ignored_weights(report.ignored_weights);
  proto.set_ignored_direction(report.ignored_direction);
  proto.set_direction_known(report.direction_known);
  for (const ColumnHead& head : report.file_columns) Convert(head, *proto.add_file_columns());
}

ColumnHead HeadOf(const v1::ColumnHead& head) {
  return {head.name(), head.number(), head.of_vertices(), head.decimal_comma()};
}

absl::Status AddChunk(const v1::SubmitGraphRequest& request, Upload& upload) {
  if (request.has_vertex_table()) {
    PATHLIFT_TRY(
        upload.AddVertexTable(request.vertex_table().name(), request.vertex_table().data()));
  }
  if (request.has_file()) return upload.AddFile(request.file().name(), request.file().data());
  if (request.has_table()) {
    const v1::TableChunk& table = request.table();
    return upload.AddTable({HeadOf(table.head()), table.integers(), table.partial(), table.texts(),
                            table.lengths(), table.codes()});
  }
  if (!request.has_edges()) return absl::OkStatus();
  if (const auto& header = request.edges().possible_header(); !header.empty()) {
    PATHLIFT_TRY(RefuseHeader(std::vector<std::string_view>(header.begin(), header.end())));
  }
  for (const std::string& label : request.edges().labels()) {
    if (absl::Status status = upload.AddLabel(label); !status.ok()) return status;
  }
  if (request.read_options().keep().ByteSizeLong() != 0) upload.KeepOnlyChosen();
  if (request.edges().keep_rows()) upload.KeepRows();
  for (const v1::ColumnChunk& column : request.edges().columns()) {
    const std::vector<std::string_view> cells(column.cells().begin(), column.cells().end());
    PATHLIFT_TRY(upload.AddCells(HeadOf(column.head()), cells));
  }
  const auto& numbers = request.edges().edge_numbers();
  PATHLIFT_TRY(upload.AddEdgeNumbers({numbers.data(), static_cast<size_t>(numbers.size())}));
  const auto& ends = request.edges().ends();
  return upload.AddEdges({ends.data(), static_cast<size_t>(ends.size())});
}

struct Received {
  ParsedGraph parsed;
  bool temporary = false;
};

absl::StatusOr<Received> Receive(Call& call, grpc::ServerReader<v1::SubmitGraphRequest>& reader) {
  std::optional<Upload> upload;
  bool temporary = false;
  std::optional<std::string> vertex_table;  // Its name.
  v1::SubmitGraphRequest request;
  do {
    if (!call.Read(reader, request)) {
      return absl::InvalidArgumentError("the upload ended before a message with `last` set");
    }
    if (!upload) {
      PATHLIFT_LET(ReadOptions options, ReadOptionsOf(request.read_options()));
      options.directed = request.directed();
      options.undirected = request.undirected();
      upload.emplace(std::move(options), call.options.limits.upload_bytes, call.interrupt);
      temporary = request.temporary();
    }
    if (!vertex_table && request.has_vertex_table()) vertex_table = request.vertex_table().name();
    if (absl::Status status = AddChunk(request, *upload); !status.ok()) return status;
  } while (!request.last());
  if (call.Read(reader, request)) {
    return absl::InvalidArgumentError("the upload went on after the message with `last` set");
  }
  const Admission::Ticket::Build parsing(call.ticket, call.interrupt.work());
  PATHLIFT_LET(ParsedGraph parsed, std::move(*upload).Finish());
  if (call.options.shared) HideFileNames(parsed.graph, vertex_table);
  return Received{std::move(parsed), temporary};
}

// Sends labels, edges and columns in chunks. Each method returns whether the reader is still there.
class ExportWriter {
 public:
  ExportWriter(Call& call, grpc::ServerWriter<v1::ExportGraphResponse>& writer)
      : call_(call), writer_(writer) {}

  bool AddLabel(std::string_view label) {
    response_.mutable_chunk()->add_labels(label.data(), label.size());
    return Added(label.size() + kNumberBytes);
  }

  bool AddEdge(Vertex from, Vertex to) {
    response_.mutable_chunk()->add_ends(from);
    response_.mutable_chunk()->add_ends(to);
    return Added(2 * kNumberBytes);
  }

  // The rows, in place of the simple graph's edges.
  bool AddRows(const Columns::Parts& parts) {
    response_.mutable_chunk()->set_keep_rows(true);
    bytes_ += kNumberBytes;
    const auto add_edge = [this](Edge edge) { return AddEdge(edge.from, edge.to); };
    const auto add_number = [this](uint32_t number) {
      response_.mutable_chunk()->add_edge_numbers(number);
      return Added(kNumberBytes);
    };
    return std::ranges::all_of(parts.ends, add_edge) &&
           std::ranges::all_of(parts.numbers, add_number) &&
           std::ranges::all_of(parts.columns,
                               [this](const Column& column) { return AddColumn(column); });
  }

  bool Flush() {
    const bool written = std::exchange(bytes_, 0) == 0 || call_.Write(writer_, response_);
    response_.mutable_chunk()->Clear();
    return written;
  }

 private:
  bool AddColumn(const Column& column) {
    size_t next = 0;
    do {
      v1::ColumnChunk& part = *response_.mutable_chunk()->add_columns();
      Convert(column.head, *part.mutable_head());
      bytes_ += column.head.name.size() + 5 * kNumberBytes;
      for (; next < column.codes.size() && bytes_ < kChunkBytes; ++next) {
        part.add_cells()->assign(column[next]);
        bytes_ += column[next].size() + kNumberBytes;
      }
      if (!Added(0)) return false;
    } while (next < column.codes.size());
    return true;
  }

  bool Added(size_t bytes) {
    bytes_ += bytes;
    return bytes_ < kChunkBytes || Flush();
  }

  Call& call_;
  grpc::ServerWriter<v1::ExportGraphResponse>& writer_;
  v1::ExportGraphResponse response_;
  size_t bytes_ = 0;
};

bool SendGraph(const LabeledGraph& source, bool include_edges, ExportWriter& chunks) {
  const Graph& graph = source.graph;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (!chunks.AddLabel(source.labels[v])) return false;
  }
  if (include_edges && source.columns)
    return chunks.AddRows(source.columns->parts()) && chunks.Flush();
  for (Vertex from = 0; include_edges && from < graph.vertex_count(); ++from) {
    for (const Vertex to : graph.Neighbors(from)) {
      if ((graph.directed() || from < to) && !chunks.AddEdge(from, to)) return false;
    }
  }
  return chunks.Flush();
}

absl::Status SendFile(const LabeledGraph& graph, const std::string& format,
                      grpc::ServerWriter<v1::ExportGraphResponse>& writer, Call& call) {
  const absl::StatusOr<std::string> file = WriteGraph(graph, format, call.interrupt);
  if (!file.ok()) return file.status();
  v1::ExportGraphResponse response;
  for (size_t at = 0; at < file->size(); at += kChunkBytes) {
    response.set_data(file->substr(at, kChunkBytes));
    if (!call.Write(writer, response)) return Interrupt::Error();
  }
  return absl::OkStatus();
}

// The kernel as a graph of its own.
LabeledGraph Extract(const Kernel& kernel, const Labels& labels) {
  LabeledGraph result;
  std::vector<Vertex> numbers(labels.size());
  Interrupt never;
  for (const Vertex v : kernel.vertices) result.labels.Append(labels[v]);
  result.graph = CutOut(kernel.Unreversed(), kernel.vertices, numbers, never);
  return result;
}

// Fills the fields that BuildKernelResponse and KernelCandidate share.
template <typename Description>
void Describe(const Job& job, Description& description) {
  description.set_kernel(job.plan.kernel_name());
  Lengths lengths = job.query.lengths;
  if (const Kernel* kernel = job.plan.kernel()) {
    description.set_modulator_size(kernel->modulator.size());
    description.set_vertex_count(kernel->vertices.size());
    description.set_edge_count(kernel->graph.edge_count());
    lengths = kernel->Reduce(lengths);
  } else {
    description.set_vertex_count(job.graph->graph.vertex_count());
    description.set_edge_count(job.graph->graph.edge_count());
  }
  description.mutable_lengths()->set_min(lengths.min);
  if (lengths.max != Lengths::kUnbounded) description.mutable_lengths()->set_max(lengths.max);
}

absl::Status AddCandidates(Call& call, const v1::BuildKernelRequest& request, bool directed,
                           v1::BuildKernelResponse& response) {
  for (const KernelType type : kAutoKernels) {
    if (!type.Serves(directed)) continue;
    v1::Query query = request.query();
    query.set_kernel(type.Name());
    query.clear_modulator();
    query.clear_precompute();
    const absl::StatusOr<Job> job = call.Prepare(request.graph_id(), query, Task::kShrink);
    if (!job.ok()) return job.status();
    Describe(*job, *response.add_candidates());
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status SubmitGraph(Call& call, grpc::ServerReader<v1::SubmitGraphRequest>& reader,
                         v1::SubmitGraphResponse& response) {
  PATHLIFT_LET(Received received, Receive(call, reader));
  const ReadReport& report = received.parsed.report;
  Convert(report, *response.mutable_report());
  if (!report.wanted_columns.empty()) return absl::OkStatus();
  LabeledGraph& graph = received.parsed.graph;
  PATHLIFT_LET(const GraphInfo info, received.temporary
                                         ? call.store.PutTemporary(std::move(graph), call.interrupt)
                                         : call.store.Put(std::move(graph), call.interrupt));
  Convert(info, *response.mutable_graph());
  AddOptionMetadata(absl::StrJoin(report.notes, "; "), call.context);
  return absl::OkStatus();
}

absl::Status GetGraph(Call& call, const v1::GetGraphRequest& request,
                      v1::GetGraphResponse& response) {
  const absl::StatusOr<GraphInfo> info = call.store.Describe(request.graph_id());
  if (!info.ok()) return info.status();
  Convert(*info, *response.mutable_graph());
  if (!request.include_components()) return absl::OkStatus();

  const auto graph = call.store.Get(request.graph_id(), call.interrupt);
  if (!graph.ok()) return graph.status();
  const absl::StatusOr<ComponentCensus> census = CountComponents((*graph)->graph, call.interrupt);
  if (!census.ok()) return census.status();
  response.mutable_components()->set_count(census->count);
  response.mutable_components()->set_largest(census->largest);
  response.mutable_components()->set_isolated(census->isolated);
  return absl::OkStatus();
}

absl::Status ListGraphs(Call& call, const v1::ListGraphsRequest& request,
                        v1::ListGraphsResponse& response) {
  if (request.page_size() < 0) return absl::InvalidArgumentError("page_size is negative");
  if (!request.page_token().empty() && !IsGraphId(request.page_token())) {
    return absl::InvalidArgumentError("page_token is not from an earlier page");
  }
  const size_t size =
      request.page_size() == 0 ? kDefaultPageSize : std::min(request.page_size(), kMaxPageSize);
  std::vector<GraphInfo> page = call.store.List(request.page_token(), size + 1);
  if (page.size() > size) {
    page.pop_back();
    response.set_next_page_token(page.back().id);
  }
  for (const GraphInfo& info : page) Convert(info, *response.add_graphs(), /*with_heads=*/false);
  return absl::OkStatus();
}

absl::Status DeleteGraph(Call& call, const v1::DeleteGraphRequest& request,
                         v1::DeleteGraphResponse& /*response*/) {
  return call.store.Delete(request.graph_id(), call.interrupt);
}

absl::Status ExportGraph(Call& call, const v1::ExportGraphRequest& request,
                         grpc::ServerWriter<v1::ExportGraphResponse>& writer) {
  const auto send = [&](const LabeledGraph& graph) {
    if (!request.format().empty()) return SendFile(graph, request.format(), writer, call);
    ExportWriter chunks(call, writer);
    return SendGraph(graph, request.include_edges(), chunks) ? absl::OkStatus()
                                                             : Interrupt::Error();
  };
  if (!request.has_kernel_query()) {
    const auto graph = call.store.Get(request.graph_id(), call.interrupt);
    return graph.ok() ? send(**graph) : graph.status();
  }
  const absl::StatusOr<Job> job =
      call.Prepare(request.graph_id(), request.kernel_query(), Task::kShrink);
  if (!job.ok()) return job.status();
  const Kernel* kernel = job->plan.kernel();
  return kernel != nullptr ? send(Extract(*kernel, job->graph->labels)) : send(*job->graph);
}

absl::Status BuildKernel(Call& call, const v1::BuildKernelRequest& request,
                         v1::BuildKernelResponse& response) {
  const auto start = std::chrono::steady_clock::now();
  const absl::StatusOr<Job> job = call.Prepare(request.graph_id(), request.query(), Task::kShrink);
  if (!job.ok()) return job.status();
  *response.mutable_build_time() = google::protobuf::util::TimeUtil::NanosecondsToDuration(
      (std::chrono::steady_clock::now() - start) / std::chrono::nanoseconds(1));
  response.set_reason(job->plan.reason());
  Describe(*job, response);
  if (request.include_candidates()) {
    PATHLIFT_TRY(AddCandidates(call, request, job->graph->graph.directed(), response));
  }
  AddOptionMetadata(response.reason(), call.context);
  return absl::OkStatus();
}

}  // namespace pathlift::rpc
