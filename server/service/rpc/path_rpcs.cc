#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/tree/shared_listing.h"
#include "server/graph/label_finder.h"
#include "server/service/rpc/batch_encoder.h"
#include "server/service/rpc/hops.h"
#include "server/service/rpc/label_feed.h"
#include "server/service/rpc/path_source.h"
#include "server/service/rpc/query_groups.h"
#include "server/service/rpc/reply.h"
#include "server/service/rpc/rpcs.h"
#include "server/service/rpc/unknown_label.h"

namespace pathlift::rpc {
namespace {

// Writing this many messages takes about a millisecond.
constexpr uint64_t kPathsPerFlush = 256;
// So does spelling this many paths of blocks.
constexpr uint64_t kPathsPerBlocks = 1 << 20;

// A plan that reads the limit ends its stream by itself.
template <typename Request>
std::optional<uint64_t> LimitOfStream(const Request& request, const Job& job) {
  return job.query.limit ? std::nullopt : LimitOf(request);
}

// Runs a source to its end. `send` writes out one batch, and must leave none of it buffered: the
// search may be silent for long.
template <typename Send>
absl::Status Drain(PathSource& source, Call& call, Send&& send) {
  Interrupt& interrupt = call.interrupt;
  uint64_t steps = 0;
  while (const Batch* batch = source.Next(interrupt)) {
    absl::Status status = call.Deliver(batch->solution_count(), [&] { return send(*batch); });
    if (!status.ok()) return status;
    const uint64_t spent = source.steps() - steps;
    steps += spent;
    if (interrupt.After(spent) || (batch->empty() && interrupt.Now())) return Interrupt::Error();
  }
  return absl::OkStatus();
}

// Writes messages of solutions, with the new labels that they need if the request asks for those.
template <typename Response>
class LabelingWriter {
 public:
  // It has `name_of` name the edges of the first `named_rows` rows too, without being asked.
  template <typename Request>
  LabelingWriter(Reply<Response>& reply, const Job& job, const Request& request,
                 Vertices region = {}, EdgeRow named_rows = 0,
                 BatchEncoder::Namer name_of = nullptr)
      : reply_(reply),
        job_(job),
        name_of_(std::move(name_of)),
        labeled_(request.include_new_labels()) {
    if (labeled_ || named_rows != 0) feed_.emplace(job.graph->labels, region, named_rows);
  }

  // Call it before writing the messages of a batch.
  void Start(Slots slots) {
    if (feed_) feed_->Note(slots);
  }

  absl::Status Write(Response& response, bool more = false) {
    while (feed_ && feed_->due()) {
      v1::NewLabels& labels = *ahead_.mutable_new_labels();
      TakeLabels(labels);
      if (!feed_->due() && labels.ByteSizeLong() + response.ByteSizeLong() <= kMaxPayloadBytes) {
        response.mutable_new_labels()->Swap(&labels);
        absl::Status status = reply_.Write(response, more);
        response.mutable_new_labels()->Swap(&labels);
        response.clear_new_labels();
        return status;
      }
      if (absl::Status status = reply_.Write(ahead_); !status.ok()) return status;
    }
    return reply_.Write(response, more);
  }

 private:
  // Takes about 1 MiB of what is due.
  void TakeLabels(v1::NewLabels& taken) {
    constexpr size_t kTakenBytes = 1 << 20;
    constexpr size_t kFrameBytes = 10;  // A label's number, tag and size.
    const Labels& labels = job_.graph->labels;
    taken.Clear();
    for (size_t bytes = 0; feed_->due() && bytes < kTakenBytes; bytes += kFrameBytes) {
      const Slot slot = feed_->Take();
      if (slot >= labels.size()) {
        const EdgeRow row = slot - labels.size();
        const std::string name = name_of_(row);
        taken.mutable_edges()->append(reinterpret_cast<const char*>(&row), sizeof(row));
        taken.mutable_edge_names()->append(name).push_back(BatchEncoder::kNameEnd);
        bytes += name.size();
      } else if (labeled_) {
        taken.add_vertices(slot);
        bytes += taken.add_labels()->assign(labels[slot]).size();
      }
    }
  }

  Reply<Response>& reply_;
  const Job& job_;
  BatchEncoder::Namer name_of_;
  bool labeled_;
  std::optional<LabelFeed> feed_;
  Response ahead_;  // For labels that do not fit beside their solutions.
};

// Sends batches as a message for each path.
template <typename Response>
class PathWriter {
 public:
  template <typename Request>
  PathWriter(Reply<Response>& reply, const Job& job, const Request& request)
      : writer_(reply, job, request),
        plan_(job.plan),
        labels_(request.include_labels() ? &job.graph->labels : nullptr) {}

  // For the fields that are not the path.
  Response& response() { return response_; }

  absl::Status operator()(const Batch& batch) {
    absl::Status status;
    uint64_t left = batch.solution_count();
    writer_.Start(batch.slots());
    batch.blocks().ForEachSolution([&](const wire::Solution& solution) {
      if (status.ok()) status = Convert(solution.vertices, AddDetails(solution));
      if (status.ok()) status = writer_.Write(response_, /*more=*/--left != 0);
    });
    return status;
  }

 private:
  // Returns a bound on their bytes. Past what a message holds, it stops.
  size_t AddDetails([[maybe_unused]] const wire::Solution& solution) {
    size_t bound = 0;
    if constexpr (requires { response_.total(); }) {
      if (!solution.total.empty()) bound = response_.mutable_total()->assign(solution.total).size();
      response_.clear_edges();
      response_.clear_edge_names();
      size_t text = 0;
      for (const EdgeRow edge : solution.edges) {
        if (text > kMaxPayloadBytes) break;
        response_.add_edges(edge);
        text += response_.add_edge_names()->assign(plan_.EdgeName(edge)).size();
      }
      bound += text + 2 * kNumberBytes * response_.edges_size();
    }
    return bound;
  }

  absl::Status Convert(Vertices path, size_t detail_bytes) {
    response_.clear_vertices();
    response_.mutable_vertices()->Add(path.begin(), path.end());
    size_t bound = path.size() * kNumberBytes;
    if (labels_ != nullptr) {
      response_.clear_labels();
      size_t text = 0;
      for (const Vertex v : path) {
        const std::string_view label = (*labels_)[v];
        text += label.size();
        if (text > kMaxPayloadBytes) return PathTooLarge(path.size());
        response_.add_labels()->assign(label);
      }
      bound = 2 * bound + text;
    }
    const bool fits =
        bound + detail_bytes <= kMaxPayloadBytes || response_.ByteSizeLong() <= kMaxPayloadBytes;
    return fits ? absl::OkStatus() : PathTooLarge(path.size());
  }

  LabelingWriter<Response> writer_;
  const Plan& plan_;
  const Labels* labels_;  // Null unless they are wanted.
  Response response_;
};

// Trades the buffers, so that neither side allocates again.
void Convert(EncodedBatch& batch, v1::StreamPathBatchesResponse& response) {
  response.set_path_count(batch.path_count);
  response.set_vertex_width(batch.vertex_width);
  response.set_length(batch.length);
  response.mutable_vertices()->swap(batch.vertices);
  response.mutable_lengths()->swap(batch.lengths);
  response.mutable_runs()->swap(batch.runs);
  response.mutable_totals()->swap(batch.totals);
  response.mutable_edges()->swap(batch.edges);
  response.mutable_edge_names()->swap(batch.edge_names);
  if (batch.shapes.empty()) return;
  v1::Blocks& blocks = *response.mutable_blocks();
  blocks.set_shape_width(batch.shape_width);
  blocks.set_first_edge(batch.first_edge);
  blocks.set_part_width(batch.part_width);
  blocks.set_exponent(batch.exponent);
  blocks.mutable_shapes()->swap(batch.shapes);
  blocks.mutable_parts()->swap(batch.parts);
}

BatchEncoding FromProto(v1::BatchEncoding encoding) {
  if (encoding == v1::BATCH_ENCODING_BLOCKS) return BatchEncoding::kBlocks;
  return encoding == v1::BATCH_ENCODING_RUNS ? BatchEncoding::kRuns : BatchEncoding::kPlain;
}

// The vertices of one solution after another, with kNoVertex for an unknown label.
absl::StatusOr<std::vector<Vertex>> FindSolutions(const v1::LiftSolutionRequest& request,
                                                  const Labels& labels, Call& call) {
  std::vector<std::string_view> names;
  for (const v1::KernelSolution& solution : request.solutions()) {
    names.insert(names.end(), solution.labels().begin(), solution.labels().end());
  }
  return FindVertices(labels, names, call.MemoOf(request.graph_id()), call.interrupt);
}

absl::StatusOr<std::unique_ptr<Cursor>> OpenLift(const Job& job, const v1::KernelSolution& solution,
                                                 Vertices vertices, Interrupt& interrupt) {
  for (int i = 0; i < solution.labels_size(); ++i) {
    if (vertices[i] == kNoVertex)
      return UnknownLabel(solution.labels(i), job.graph->labels, interrupt);
  }
  return job.plan.Lift(vertices);
}

absl::Status Blame(const v1::KernelSolution& solution, int index, const absl::Status& status) {
  const std::string name =
      solution.name().empty() ? absl::StrCat("solution ", index + 1) : solution.name();
  return {status.code(), absl::StrCat(name, ": ", status.message())};
}

absl::StatusOr<CountBy> FromProto(v1::CountBy by) {
  if (by == v1::COUNT_BY_UNSPECIFIED) return CountBy::kTotal;
  if (by == v1::COUNT_BY_LENGTH) return CountBy::kLength;
  if (by == v1::COUNT_BY_VERTEX) return CountBy::kVertex;
  if (by == v1::COUNT_BY_EDGE) return CountBy::kEdge;
  return absl::InvalidArgumentError("this server does not know what to count by");
}

absl::Status SendCounts(const Counts& counts, CountBy by, const Job& job,
                        Reply<v1::CountPathsResponse>& reply) {
  const Labels& labels = job.graph->labels;
  v1::CountPathsResponse response;
  size_t bytes = 0;
  const auto add = [&](uint32_t key, Vertex second, const mpz_class& count,
                       std::optional<std::string> edge_name = {}) {
    v1::CountRow& row = *response.add_rows();
    row.set_key(key);
    if (by != CountBy::kLength) row.mutable_label()->assign(labels[key]);
    if (by == CountBy::kEdge) {
      row.set_second_key(second);
      row.mutable_second_label()->assign(labels[second]);
    }
    if (edge_name) row.set_edge_name(*std::move(edge_name));
    row.set_count(count.get_str());
    bytes += row.ByteSizeLong() + kNumberBytes;
    if (bytes < kChunkBytes) return absl::OkStatus();
    bytes = 0;
    return reply.Write(std::exchange(response, {}));
  };
  for (const auto& [key, count] : counts.rows) PATHLIFT_TRY(add(key, kNoVertex, count));
  for (const auto& [edge, count] : counts.edges) PATHLIFT_TRY(add(edge.from, edge.to, count));
  for (EdgeRow row = 0; row < counts.edge_rows.size(); ++row) {
    const Columns& columns = *job.graph->columns;
    const Edge ends = columns.ends(row);
    mpz_class count = counts.edge_rows[row];
    // An undirected edge among arcs is two rows with one number.
    if (row + 1 < columns.row_count() && columns.number(row + 1) == columns.number(row)) {
      count += counts.edge_rows[++row];
    }
    PATHLIFT_TRY(add(ends.from, ends.to, count, job.plan.EdgeName(row)));
  }
  response.set_total(counts.total.get_str());
  return reply.Write(response);
}

absl::Status SendTable(const Job& job, const v1::TableOptions& wanted, unsigned threads, Call& call,
                       Reply<v1::CountPathsResponse>& reply) {
  LabelingWriter writer(reply, job, wanted);
  uint64_t to_skip = wanted.skip();
  std::vector<Vertex> vertices;
  return job.tabulate(threads, call.options.count_bytes, call.interrupt, [&](GroupRows& rows) {
    const size_t skipped = std::min<uint64_t>(to_skip, rows.size);
    to_skip -= skipped;
    rows.DropFirst(skipped);
    vertices.clear();
    for (const GroupRows::Column& column : rows.columns)
      vertices.insert(vertices.end(), column.vertices.begin(), column.vertices.end());
    writer.Start(vertices);
    v1::CountPathsResponse response;
    *response.mutable_groups() = ToProto(rows);
    if (response.ByteSizeLong() > kMaxPayloadBytes)
      return absl::ResourceExhaustedError("a group's line does not fit into a message");
    return writer.Write(response);
  });
}

absl::Status SendEstimate(const Plan& plan, const v1::EstimateOptions& wanted, Interrupt& interrupt,
                          Reply<v1::CountPathsResponse>& reply) {
  EstimateOptions options = {.seed = wanted.seed()};
  options.steps *= std::max(wanted.effort(), 1U);
  PATHLIFT_LET(auto estimate, plan.EstimateCount(options, interrupt));
  v1::CountPathsResponse response;
  v1::Estimate& proto = *response.mutable_estimate();
  proto.set_value(SpellRounded(estimate.value, Rounding::kNearest));
  if (estimate.interval) {
    proto.set_low(SpellRounded(estimate.interval->low, Rounding::kDown));
    proto.set_high(SpellRounded(estimate.interval->high, Rounding::kUp));
  }
  proto.set_confidence(CountEstimate::kConfidence);
  proto.set_basis(estimate.basis);
  return reply.Write(response);
}

}  // namespace

absl::Status StreamPaths(Call& call, const v1::StreamPathsRequest& request,
                         grpc::ServerWriter<v1::StreamPathsResponse>& writer) {
  Reply reply(call, writer);
  auto listing = reply.BeginListing(request);
  if (!listing.ok()) return listing.status();
  auto& [job, cursor] = *listing;
  PathSource source(std::move(cursor), LimitOfStream(request, job), kPathsPerFlush);
  const absl::Status status = Drain(source, call, PathWriter(reply, job, request));
  return status.ok() ? reply.End(source.complete()) : status;
}

absl::Status StreamPathBatches(Call& call, const v1::StreamPathBatchesRequest& request,
                               grpc::ServerWriter<v1::StreamPathBatchesResponse>& writer) {
  if (!v1::BatchEncoding_IsValid(request.encoding())) {
    return absl::InvalidArgumentError("this server does not know the encoding");
  }
  const BatchEncoding encoding = FromProto(request.encoding());
  const bool blocks = encoding == BatchEncoding::kBlocks;
  if (request.hops() && !blocks) return absl::InvalidArgumentError("hops come only in blocks");
  Reply reply(call, writer);
  auto listing = reply.BeginListing(request, request.hops());
  if (!listing.ok()) return listing.status();
  auto& [job, cursor] = *listing;
  v1::StreamPathBatchesResponse response;
  if (request.include_types()) {
    *response.mutable_types() = TypesOf(job, request.hops(), call.interrupt);
    if (call.interrupt.stopped()) return Interrupt::Error();
    PATHLIFT_TRY(reply.Write(response));
    response.clear_types();
  }
  EdgeRow rows = job.query.rules.HasEdges() ? job.graph->columns->row_count() : 0;
  BatchEncoder::Namer name_of = [&plan = job.plan](EdgeRow row) { return plan.EdgeName(row); };
  std::optional<Hops> hops;
  if (request.hops()) {
    rows = hops.emplace(job).edge_count();
    name_of = [&hops](EdgeRow row) { return hops->Name(row); };
  }
  LabelingWriter batches(reply, job, request, job.plan.region(), blocks ? rows : 0, name_of);
  const auto send = [&](EncodedBatch& message) {
    Convert(message, response);
    return batches.Write(response);
  };
  BatchEncoder encoder(encoding, send, job.graph->graph.vertex_count(), rows, name_of);
  const bool spelled_out = !blocks || hops.has_value();
  const std::optional<uint64_t> limit = LimitOfStream(request, job);
  if (!limit) {
    cursor = ShareListing(std::move(cursor), [&plan = job.plan] { return plan.Open(); },
                          {.threads = call.options.count_threads});
  }
  PathSource source(std::move(cursor), limit, spelled_out ? Quota().solutions : kPathsPerBlocks,
                    spelled_out);
  const absl::Status status = Drain(source, call, [&](const Batch& found) {
    const Batch& batch = hops ? hops->WithEdges(found) : found;
    batches.Start(batch.slots());
    return encoder.Encode(batch);
  });
  return status.ok() ? reply.End(source.complete()) : status;
}

absl::Status LiftSolution(Call& call, const v1::LiftSolutionRequest& request,
                          grpc::ServerWriter<v1::LiftSolutionResponse>& writer) {
  Reply reply(call, writer);
  const absl::StatusOr<Job> job = reply.Begin(request, Task::kShrink);
  if (!job.ok()) return job.status();
  if (job->plan.kernel() == nullptr) {
    return absl::InvalidArgumentError("lifting needs a kernel, but " + job->plan.reason());
  }
  PATHLIFT_LET(auto vertices, FindSolutions(request, job->graph->labels, call));
  Vertices rest = vertices;
  PathWriter paths(reply, *job, request);
  std::optional<uint64_t> limit = LimitOf(request);
  for (int index = 0; index < request.solutions_size(); ++index) {
    if (limit == 0) return reply.End(/*complete=*/false);
    const v1::KernelSolution& solution = request.solutions(index);
    auto cursor = OpenLift(*job, solution, rest.first(solution.labels_size()), call.interrupt);
    if (!cursor.ok()) return Blame(solution, index, cursor.status());
    rest = rest.subspan(solution.labels_size());

    paths.response().set_solution_index(index);
    PathSource source(*std::move(cursor), limit, kPathsPerFlush);
    if (absl::Status status = Drain(source, call, paths); !status.ok()) return status;
    if (!source.complete()) return reply.End(/*complete=*/false);
    limit = source.remaining();
  }
  return reply.End(/*complete=*/true);
}

absl::Status CountPaths(Call& call, const v1::CountPathsRequest& request,
                        grpc::ServerWriter<v1::CountPathsResponse>& writer) {
  const absl::StatusOr<CountBy> by = FromProto(request.by());
  if (!by.ok()) return by.status();
  const bool grouped = request.query().has_grouping();
  if (request.has_estimate() && (*by != CountBy::kTotal || grouped)) {
    return absl::InvalidArgumentError("only the total can be estimated");
  }
  Reply reply(call, writer);
  const absl::StatusOr<Job> job = reply.Begin(request, Task::kCount);
  if (!job.ok()) return job.status();
  if (request.has_estimate()) {
    PATHLIFT_TRY(SendEstimate(job->plan, request.estimate(), call.interrupt, reply));
    return reply.End(/*complete=*/true);
  }
  const uint32_t allowed = call.options.count_threads;
  const uint32_t threads = request.threads() == 0 ? allowed : std::min(allowed, request.threads());
  if (grouped != request.has_table() || (grouped && *by != CountBy::kTotal)) {
    return absl::InvalidArgumentError(
        "with --per, --pairs or keys the answer is a table of groups, and only then");
  }
  if (grouped) {
    PATHLIFT_TRY(SendTable(*job, request.table(), threads, call, reply));
    return reply.End(/*complete=*/true);
  }
  const absl::StatusOr<Counts> counts =
      job->plan.Count(*by, threads, call.interrupt, call.options.count_bytes);
  if (!counts.ok()) return counts.status();
  const absl::Status status = SendCounts(*counts, *by, *job, reply);
  return status.ok() ? reply.End(/*complete=*/true) : status;
}

absl::Status SamplePaths(Call& call, const v1::SamplePathsRequest& request,
                         grpc::ServerWriter<v1::SamplePathsResponse>& writer) {
  if (request.query().has_grouping())
    return absl::InvalidArgumentError("a sample is of all solutions: leave out --per and --pairs");
  Reply reply(call, writer);
  const absl::StatusOr<Job> job = reply.Begin(request, Task::kCount);
  if (!job.ok()) return job.status();
  PathWriter paths(reply, *job, request);
  const absl::Status status = job->plan.Sample(
      {.size = request.size(), .seed = request.seed(), .threads = call.options.count_threads},
      call.interrupt, [&](const Batch& batch) {
        return call.Deliver(batch.solution_count(), [&] { return paths(batch); });
      });
  return status.ok() ? reply.End(/*complete=*/true) : status;
}

}  // namespace pathlift::rpc
